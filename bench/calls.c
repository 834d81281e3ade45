// SPDX-License-Identifier: MIT
/*
 * Calls over binder that are all alike. The server is its device's context manager.
 */
#include <err.h>
#include <semaphore.h>

#include "bench.h"
#include "exchange.h"

static sem_t *burst_received;
static int device_fd;
static struct ipc client;

static void prepare(void)
{
	exchange_prepare();
	burst_received = shared_semaphore();
}

static void count_oneway(__u64 serial)
{
	static __u64 received;

	if (serial != ++received)
		errx(1, "oneway call %llu is out of order", serial);
	if (serial % ONEWAY_BURST == 0)
		sem_post(burst_received);
}

static void *looper(void *unused)
{
	const unsigned int nr_fds = workload.fd ? 1 : 0;
	struct ipc ipc = { .fd = device_fd };
	__u64 answer;

	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	for (;;) {
		const struct arrival call = take_call(&ipc);

		if (!call.keep && (call.nr_handles != workload.objects || call.nr_fds != nr_fds))
			errx(1, "call %llu arrived with the wrong objects", call.serial);
		answer = call.serial;
		if (call.oneway)
			count_oneway(call.serial);
		else if (workload.defer)
			queue_deferred_reply(&ipc, &answer);
		else
			send_reply(&ipc, call.serial);
	}
	return unused;
}

static void serve(const char *device)
{
	device_fd = ipc_open(device);
	ipc_become_manager(device_fd);
	for (unsigned int i = 1; i < workload.clients; i++)
		start_thread(looper);
	announce_ready();
	looper(NULL);
}

/* Makes @count new nodes in this client, each with one ref in the server. */
void hand_over_objects(unsigned int count)
{
	static __u64 *payload;

	payload = payload ?: payload_alloc();
	payload_fill(payload, UINT32_MAX, true);
	while (count) {
		const struct call call = {
			.code = CALL_KEEP,
			.payload = payload,
			.new_objects = count < MAX_OBJECTS ? count : MAX_OBJECTS,
		};

		make_call(&client, &call);
		count -= call.new_objects;
	}
}

static void connect_client(const char *device)
{
	device_fd = ipc_open(device);
	client.fd = device_fd;
	/* Only a looper is told that an object is no longer used. */
	if (workload.objects)
		start_thread(looper);
	hand_over_objects(workload.live);
}

static void call_server(__u64 *payload)
{
	const struct call call = {
		.code = CALL_PLAIN,
		.payload = payload,
		.new_objects = workload.objects,
		.fd = workload.fd,
		.oneway = workload.oneway,
	};

	make_call(&client, &call);
	if (call.oneway && payload_serial(payload) % ONEWAY_BURST == 0)
		sem_wait(burst_received);
}

const struct transport binder_transport = { prepare, serve, connect_client, call_server };

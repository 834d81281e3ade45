// SPDX-License-Identifier: MIT
/*
 * Calls over binder. The server is its device's context manager.
 */
#include <err.h>
#include <fcntl.h>
#include <semaphore.h>
#include <unistd.h>

#include "bench.h"
#include "ipc.h"

enum call_code {
	CALL_PLAIN = 1,
	CALL_KEEP,	/* hold on to the objects */
};

static sem_t *burst_received;
static int device_fd;

static struct ipc client;
static binder_size_t offsets[MAX_OBJECTS];
static int fd_to_send;

static void prepare(void)
{
	burst_received = shared_alloc(sizeof(*burst_received));
	sem_init(burst_received, true, 0);
}

static const void *data_of(const struct binder_transaction_data *txn)
{
	return (const void *)(uintptr_t)txn->data.ptr.buffer;
}

static void take_object(struct ipc *ipc, const struct flat_binder_object *object, bool keep)
{
	if (object->hdr.type == BINDER_TYPE_FD) {
		const int fd = ((const struct binder_fd_object *)object)->fd;

		if (close(fd))
			err(1, "received fd %d", fd);
	} else if (object->hdr.type != BINDER_TYPE_HANDLE || !object->handle) {
		errx(1, "an object arrived untranslated");
	} else if (keep) {
		ipc_queue(ipc, BC_INCREFS, &object->handle);
		ipc_queue(ipc, BC_ACQUIRE, &object->handle);
	} else if (object->handle <= workload.live) {
		errx(1, "a new object got handle %u, which is in use", object->handle);
	}
}

/* Checks a call, frees its buffer and returns its serial number. */
static __u64 take_call(struct ipc *ipc, const struct binder_transaction_data *txn)
{
	const struct flat_binder_object *objects = data_of(txn) + workload.size;
	const size_t count = txn->offsets_size / sizeof(binder_size_t);
	const bool keep = txn->code == CALL_KEEP;
	__u64 serial;

	if (txn->data_size != workload.size + count * sizeof(*objects) ||
	    (!keep && count != workload.objects + workload.fd))
		errx(1, "a call arrived with the wrong size");
	serial = payload_check(data_of(txn));
	for (size_t i = 0; i < count; i++)
		take_object(ipc, &objects[i], keep);
	ipc_queue(ipc, BC_FREE_BUFFER, &txn->data.ptr.buffer);
	return serial;
}

static void reply(struct ipc *ipc, __u64 serial)
{
	const struct binder_transaction_data txn = {
		.data_size = sizeof(serial),
		.data.ptr.buffer = (uintptr_t)&serial,
	};

	ipc_queue(ipc, BC_REPLY, &txn);
	ipc_await(ipc, BR_TRANSACTION_COMPLETE, NULL);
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
	struct ipc ipc = { .fd = device_fd };
	struct binder_transaction_data txn;

	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	for (;;) {
		ipc_await(&ipc, BR_TRANSACTION, &txn);
		if (txn.flags & TF_ONE_WAY)
			count_oneway(take_call(&ipc, &txn));
		else
			reply(&ipc, take_call(&ipc, &txn));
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

static void take_reply(__u64 serial)
{
	struct binder_transaction_data txn;

	ipc_await(&client, BR_REPLY, &txn);
	if (txn.data_size != sizeof(serial) || *(const __u64 *)data_of(&txn) != serial)
		errx(1, "the reply to call %llu is corrupt", serial);
	ipc_queue(&client, BC_FREE_BUFFER, &txn.data.ptr.buffer);
}

static void pace_oneway(__u64 serial)
{
	ipc_await(&client, BR_TRANSACTION_COMPLETE, NULL);
	if (serial % ONEWAY_BURST == 0)
		sem_wait(burst_received);
}

static void transact(enum call_code code, __u64 *payload, unsigned int new_objects, bool fd)
{
	static binder_uintptr_t last_object;
	struct flat_binder_object *objects = (void *)payload + workload.size;
	const bool oneway = workload.oneway && code == CALL_PLAIN;
	const struct binder_transaction_data txn = {
		.code = code,
		.flags = TF_ACCEPT_FDS | (oneway ? TF_ONE_WAY : 0),
		.data_size = workload.size + (new_objects + fd) * sizeof(*objects),
		.offsets_size = (new_objects + fd) * sizeof(*offsets),
		.data.ptr = { (uintptr_t)payload, (uintptr_t)offsets },
	};

	for (unsigned int i = 0; i < new_objects; i++) {
		last_object += 64;
		objects[i] = (struct flat_binder_object) {
			.hdr.type = BINDER_TYPE_BINDER,
			.binder = last_object,
			.cookie = last_object,
		};
	}
	if (fd)
		*(struct binder_fd_object *)&objects[new_objects] = (struct binder_fd_object) {
			.hdr.type = BINDER_TYPE_FD,
			.fd = fd_to_send,
		};

	ipc_queue(&client, BC_TRANSACTION, &txn);
	if (oneway)
		pace_oneway(payload_serial(payload));
	else
		take_reply(payload_serial(payload));
}

/* Makes @count new nodes in this client, each with one ref in the server. */
void hand_over_objects(unsigned int count)
{
	static __u64 *payload;

	payload = payload ?: payload_alloc();
	payload_fill(payload, UINT32_MAX, true);
	while (count) {
		const unsigned int now = count < MAX_OBJECTS ? count : MAX_OBJECTS;

		transact(CALL_KEEP, payload, now, false);
		count -= now;
	}
}

static void connect_client(const char *device)
{
	device_fd = ipc_open(device);
	client.fd = device_fd;
	for (size_t i = 0; i < MAX_OBJECTS; i++)
		offsets[i] = workload.size + i * sizeof(struct flat_binder_object);
	fd_to_send = open("/dev/null", O_RDONLY | O_CLOEXEC);
	if (fd_to_send < 0)
		err(1, "/dev/null");
	/* Only a looper is told that an object is no longer used. */
	if (workload.objects)
		start_thread(looper);
	hand_over_objects(workload.live);
}

static void call(__u64 *payload)
{
	transact(CALL_PLAIN, payload, workload.objects, workload.fd);
}

const struct transport binder_transport = { prepare, serve, connect_client, call };

// SPDX-License-Identifier: MIT
/*
 * Apps that live one after another. Each opens and maps the device, hands the
 * server objects whose death it then watches for, calls it, and exits. A life
 * is over when the server has let go of the last of them.
 */
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"
#include "exchange.h"

#define LIFE_OBJECTS	20
#define LIFE_CALLS	50

/* As the server counts them. */
struct tally {
	unsigned int calls;
	unsigned int deaths;
	unsigned int cleared;
};

static struct tally *tally;
static sem_t *may_start, *life_over;

/* The cookie of a death notice is its handle. */
static void take_notice(struct ipc *ipc, __u32 code, binder_uintptr_t cookie)
{
	const struct binder_handle_cookie watch = { cookie, cookie };
	const __u32 handle = cookie;

	if (code == BR_DEAD_BINDER) {
		tally->deaths++;
		ipc_queue(ipc, BC_CLEAR_DEATH_NOTIFICATION, &watch);
		ipc_queue(ipc, BC_DEAD_BINDER_DONE, &cookie);
		ipc_queue(ipc, BC_RELEASE, &handle);
		ipc_queue(ipc, BC_DECREFS, &handle);
	} else if (++tally->cleared % LIFE_OBJECTS == 0) {
		sem_post(life_over);
	}
}

static void watch_objects(struct ipc *ipc, const struct arrival *call)
{
	for (unsigned int i = 0; i < call->nr_handles; i++) {
		const __u32 handle = call->objects[i].handle;
		const struct binder_handle_cookie watch = { handle, handle };

		ipc_queue(ipc, BC_REQUEST_DEATH_NOTIFICATION, &watch);
	}
}

static void run_server(unsigned int device)
{
	struct ipc ipc = { .fd = ipc_open(workload.devices[device]), .take_notice = take_notice };

	ipc_become_manager(ipc.fd);
	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	announce_ready();
	for (;;) {
		const struct arrival call = take_call(&ipc);

		if (call.keep)
			watch_objects(&ipc, &call);
		else
			tally->calls++;
		send_reply(&ipc, call.serial);
	}
}

static void run_app(unsigned int device)
{
	__u64 *payload = payload_alloc();
	const struct call plain = { .code = CALL_PLAIN, .payload = payload };
	const struct call objects = {
		.code = CALL_KEEP,
		.payload = payload,
		.new_objects = LIFE_OBJECTS,
	};
	struct ipc ipc = { 0 };

	payload_fill(payload, UINT32_MAX, true);
	announce_ready();
	sem_wait(may_start);

	ipc.fd = ipc_open(workload.devices[device]);
	make_call(&ipc, &objects);
	for (unsigned int serial = 1; serial <= LIFE_CALLS; serial++) {
		payload_fill(payload, serial, false);
		make_call(&ipc, &plain);
	}
	_exit(0);
}

/* Returns how long they took. The apps are forked before the clock starts. */
static __u64 live(unsigned int lives)
{
	__u64 start;

	for (unsigned int i = 0; i < lives; i++) {
		start_child(run_app, 0);
		await_ready();
	}
	memset(tally, 0, sizeof(*tally));
	start = now_ns();
	for (unsigned int i = 0; i < lives; i++) {
		sem_post(may_start);
		sem_wait(life_over);
	}
	return now_ns() - start;
}

void measure_lives(void)
{
	__u64 time;

	exchange_prepare();
	tally = shared_alloc(sizeof(*tally));
	may_start = shared_semaphore();
	life_over = shared_semaphore();
	start_child(run_server, 0);
	await_ready();

	live(1);	/* warms the server up */
	time = live(workload.clients);
	end_children();
	printf("calls %u\ndeaths %u\n", tally->calls, tally->deaths);
	printf("time %llu\n", time / workload.clients);
}

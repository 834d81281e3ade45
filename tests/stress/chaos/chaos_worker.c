// SPDX-License-Identifier: MIT
/* A worker: one thread that calls, a pool that serves, and one that takes orders. */
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "chaos.h"

#define MAX_HOPS 6
#define SERVICE 0x5e71ce00

struct peer {
	__u32 handle;
	__u32 life;
};

struct thread {
	struct dice dice;
	struct commands out;
	struct returns in;
	struct payload reply;
	struct peer peers[WORKERS];
	unsigned int unacknowledged;	/* replies whose COMPLETE is still to come */
	unsigned int depth;		/* calls of its own that are under way */
	bool pooled;
};

static struct device device;
static struct identity me;

static void start_thread(void *(*run)(void *));
static void *serve_pool(void *argument);
static void serve(struct thread *thread, const struct binder_transaction_data *txn);

static bool doomed(struct identity who)
{
	return ledger->slots[who.slot].life != who.life;
}

static void exchange(struct thread *thread, struct returns *in)
{
	const int error = write_read(&device, &thread->out, in);

	if (error == -EINTR)
		ledger->tallies[TALLY_INTERRUPTED]++;
	else
		must(error);
}

/* True if @event needs nothing more. */
static bool keep_house(struct thread *thread, const struct event *event)
{
	switch (event->code) {
	case BR_INCREFS:
		put(&thread->out, BC_INCREFS_DONE, &event->node);
		return true;
	case BR_ACQUIRE:
		put(&thread->out, BC_ACQUIRE_DONE, &event->node);
		return true;
	case BR_DEAD_BINDER:
		put_value(&thread->out, BC_DEAD_BINDER_DONE, event->cookie);
		return true;
	case BR_SPAWN_LOOPER:
		start_thread(serve_pool);
		return true;
	case BR_RELEASE:
	case BR_DECREFS:
		expect(event->node.ptr != SERVICE, "the service was let go while it was in use");
		return true;
	case BR_CLEAR_DEATH_NOTIFICATION_DONE:
		return true;
	case BR_TRANSACTION_COMPLETE:
		if (!thread->unacknowledged)
			return false;
		thread->unacknowledged--;
		return true;
	default:
		return false;
	}
}

static struct event await_event(struct thread *thread)
{
	struct event event;

	do {
		while (!next_event(&thread->in, &event))
			exchange(thread, &thread->in);
	} while (keep_house(thread, &event));
	return event;
}

/* Gives the event that ended the call. A second end would be taken for that of the next. */
static struct event transact(struct thread *thread, __u32 handle, __u32 code, __u32 flags,
			     const struct payload *payload)
{
	bool accepted = false;

	put_call(&thread->out, handle, code, flags | TF_ACCEPT_FDS, payload);
	exchange(thread, thread->in.consumed < thread->in.size ? NULL : &thread->in);
	for (;;) {
		const struct event event = await_event(thread);

		switch (event.code) {
		case BR_TRANSACTION_COMPLETE:
			expect(!accepted, "a call was accepted twice");
			accepted = true;
			if (flags & TF_ONE_WAY)
				return event;
			break;
		case BR_TRANSACTION:
			expect(accepted && !(event.txn.flags & TF_ONE_WAY),
			       "a thread that waits for a reply got other work");
			ledger->tallies[TALLY_CALLBACKS]++;
			thread->depth++;
			serve(thread, &event.txn);
			thread->depth--;
			break;
		default:
			expect(accepted || event.code != BR_REPLY, "a reply overtook its COMPLETE");
			return event;
		}
	}
}

static void expect_no_space(void)
{
	struct binder_extended_error error;

	must(device_ioctl(&device, BINDER_GET_EXTENDED_ERROR, &error));
	expect(error.param == -ENOSPC || doomed(me), "a call failed with %s",
	       strerror(-error.param));
	ledger->tallies[TALLY_NO_SPACE]++;
}

/* NULL if the slot is vacant. */
static const struct peer *find_peer(struct thread *thread, __u32 slot)
{
	struct peer *peer = &thread->peers[slot];
	struct identity who = { .slot = slot, .life = peer->life };
	struct flat_binder_object object;
	struct payload request;
	struct event end;

	if (peer->handle && (!doomed(who) || !one_in(&thread->dice, 2)))
		return peer;
	if (peer->handle)
		put_value(&thread->out, BC_RELEASE, peer->handle);
	peer->handle = 0;

	payload_reset(&request);
	payload_bytes(&request, &who, sizeof(who));
	end = transact(thread, 0, CALL_LOOK_UP, 0, &request);
	if (end.code != BR_REPLY) {
		expect(end.code == BR_FAILED_REPLY || doomed(me), "a lookup ended in %s",
		       code_name(end.code));
		expect_no_space();
		return NULL;
	}
	if (end.txn.data_size) {
		memcpy(&who, to_pointer(end.txn.data.ptr.buffer), sizeof(who));
		memcpy(&object, transaction_object(&end.txn, 0), sizeof(object));
		*peer = (struct peer){ .handle = object.handle, .life = who.life };
		put_value(&thread->out, BC_ACQUIRE, peer->handle);
	}
	put_value(&thread->out, BC_FREE_BUFFER, end.txn.data.ptr.buffer);
	return peer->handle ? peer : NULL;
}

static void take_reply(struct thread *thread, const struct binder_transaction_data *txn,
		       __u32 id, struct identity server)
{
	const struct note reply = message_check(txn, &thread->out);

	expect(reply.id == id && reply.from.slot == server.slot && reply.from.life == server.life,
	       "call %u got the reply to call %u", id, reply.id);
	put_value(&thread->out, BC_FREE_BUFFER, txn->data.ptr.buffer);
	ledger->tallies[TALLY_REPLIES]++;
}

static void make_call(struct thread *thread, __u32 slot, __u32 flags, __u32 hops)
{
	const struct peer *peer = find_peer(thread, slot);
	struct slot *target = &ledger->slots[slot];
	atomic_ullong *sent = &ledger->slots[me.slot].sent[slot];
	const __u32 freezes = target->freezes, desertions = target->desertions;
	struct note note = { .id = ledger->next_id++, .from = me, .hops = hops };
	struct identity server = { .slot = slot };
	struct payload payload;
	struct event end;

	if (!peer)
		return;
	server.life = peer->life;
	note.mark = mark_after(*sent, stream_of(me.life, server.life));
	ledger->deliveries[note.id % CALL_IDS] = 0;
	message_build(&payload, note, &thread->dice, peer->handle, true);
	end = transact(thread, peer->handle, CALL_WORK, flags, &payload);

	switch (end.code) {
	case BR_REPLY:
		expect(!(flags & TF_ONE_WAY), "a oneway call got a reply");
		take_reply(thread, &end.txn, note.id, server);
		break;
	case BR_TRANSACTION_PENDING_FROZEN:
	case BR_TRANSACTION_COMPLETE:
		expect(flags & TF_ONE_WAY, "a synchronous call was held for a frozen process");
		*sent = note.mark;
		break;
	case BR_DEAD_REPLY:
		expect(doomed(server) || doomed(me) || target->desertions != desertions,
		       "call %u found a living worker dead", note.id);
		ledger->tallies[TALLY_DEAD]++;
		break;
	case BR_FROZEN_REPLY:
		expect(freezes % 2 || target->freezes != freezes || doomed(server),
		       "call %u found a running worker frozen", note.id);
		ledger->tallies[TALLY_FROZEN]++;
		break;
	default:
		expect(end.code == BR_FAILED_REPLY, "a call ended in %s", code_name(end.code));
		expect_no_space();
	}
}

static __u32 someone_else(struct thread *thread)
{
	return (me.slot + 1 + below(&thread->dice, WORKERS - 1)) % WORKERS;
}

[[gnu::noreturn]] static void leave_pool(struct thread *thread)
{
	struct event event;

	while (next_event(&thread->in, &event))
		expect(keep_house(thread, &event), "%s came unasked", code_name(event.code));
	for (size_t i = 0; i < WORKERS; i++) {
		if (thread->peers[i].handle)
			put_value(&thread->out, BC_RELEASE, thread->peers[i].handle);
	}
	exchange(thread, NULL);
	must(device_ioctl(&device, BINDER_THREAD_EXIT, NULL));
	ledger->tallies[TALLY_THREAD_EXITS]++;
	free(thread);
	pthread_exit(NULL);
}

static void serve_oneway(const struct note *note)
{
	atomic_ullong *served = &ledger->slots[note->from.slot].served[me.slot];

	expect(note->mark == mark_after(*served, note->mark), "oneway call %llx came after %llx",
	       note->mark, *served);
	*served = note->mark;
	ledger->tallies[TALLY_ONEWAY]++;
}

static void serve(struct thread *thread, const struct binder_transaction_data *txn)
{
	struct note note = message_check(txn, &thread->out);
	struct dice *dice = &thread->dice;

	expect(txn->target.ptr == SERVICE && txn->cookie == me.slot, "a call went astray");
	expect(!ledger->deliveries[note.id % CALL_IDS]++, "call %u came twice", note.id);
	put_value(&thread->out, BC_FREE_BUFFER, txn->data.ptr.buffer);
	if (txn->flags & TF_ONE_WAY) {
		serve_oneway(&note);
		return;
	}

	if (note.hops) {
		ledger->tallies[TALLY_NESTED]++;
		make_call(thread, one_in(dice, 3) ? note.from.slot : someone_else(thread), 0,
			  note.hops - 1);
	}
	if (thread->pooled && one_in(dice, thread->depth ? 30 : 300)) {
		ledger->slots[me.slot].desertions++;
		leave_pool(thread);
	}
	note.from = me;
	message_build(&thread->reply, note, dice, 0, false);
	put_reply(&thread->out, one_in(dice, 2) ? TF_DEFER_COMPLETE : 0, &thread->reply);
	thread->unacknowledged++;
}

static void *serve_pool(void *argument)
{
	static atomic_flag started;
	struct thread *thread = argument;

	thread->pooled = true;
	put_value(&thread->out,
		  atomic_flag_test_and_set(&started) ? BC_REGISTER_LOOPER : BC_ENTER_LOOPER, 0);
	do {
		const struct event event = await_event(thread);

		expect(event.code == BR_TRANSACTION, "%s came unasked", code_name(event.code));
		serve(thread, &event.txn);
	} while (!one_in(&thread->dice, 200));
	leave_pool(thread);
}

/* A few services run their calls in real time, and lend that to those whom they call. */
static __u32 service_flags(void)
{
	return FLAT_BINDER_FLAG_ACCEPTS_FDS | (me.slot % 2 ? FLAT_BINDER_FLAG_INHERIT_RT : 0) |
	       (me.slot % 8 ? 0 : REAL_TIME_OBJECT);
}

static void introduce_myself(struct thread *thread)
{
	struct payload payload;
	struct event end;

	payload_reset(&payload);
	payload_bytes(&payload, &me, sizeof(me));
	payload_binder(&payload, BINDER_TYPE_BINDER, service_flags(), SERVICE, me.slot);
	end = transact(thread, 0, CALL_REGISTER, 0, &payload);
	expect(end.code == BR_REPLY, "registering ended in %s", code_name(end.code));
	put_value(&thread->out, BC_FREE_BUFFER, end.txn.data.ptr.buffer);
	ledger->slots[me.slot].registered = me.life;
}

static void *make_calls(void *argument)
{
	struct slot *slot = &ledger->slots[me.slot];
	struct thread *thread = argument;
	struct dice *dice = &thread->dice;

	/* Replies carry this handle. */
	put_value(&thread->out, BC_ACQUIRE, 0);
	introduce_myself(thread);
	while (!ledger->stop) {
		const __u32 target = someone_else(thread);
		const __u32 flags = one_in(dice, 8) ? TF_CLEAR_BUF : 0;

		for (int burst = one_in(dice, 4) ? below(dice, 8) : 0; burst; burst--)
			make_call(thread, target, flags | TF_ONE_WAY, 0);
		make_call(thread, target, flags, one_in(dice, 3) ? below(dice, MAX_HOPS + 1) : 0);
		slot->rounds++;
	}
	slot->stopped = !doomed(me);
	return NULL;
}

static void start_thread(void *(*run)(void *))
{
	static atomic_ullong started;
	struct thread *thread = calloc(1, sizeof(*thread));
	pthread_attr_t attributes;
	pthread_t id;

	expect(thread, "out of memory");
	thread->dice.state = ledger->seed ^ (stream_of(me.life, me.slot) + started++);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 256 << 10);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	must(-pthread_create(&id, &attributes, run, thread));
}

/* The child shares the open but not the mapping, and must do its parent no harm. */
static void fork_child(void)
{
	struct binder_version version;
	const pid_t child = must(fork());

	if (!child) {
		device_ioctl(&device, BINDER_VERSION, &version);
		expect(mmap(NULL, MAP_BYTES, PROT_READ, MAP_PRIVATE, device.fd, 0) == MAP_FAILED,
		       "a child mapped its parent's buffers");
		close(device.fd);
		_exit(0);
	}
	while (waitpid(child, NULL, 0) < 0 && errno == EINTR)
		;
}

/* Nothing else may take the address, for the other threads go on reading there. */
[[gnu::noreturn]] static void unmap(void)
{
	expect(mmap(device.map, MAP_BYTES, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED,
		    -1, 0) != MAP_FAILED, "mmap: %m");
	usleep(100000);
	_exit(0);
}

static void on_fault(int signal)
{
	expect(doomed(me), "a worker's memory was taken from it");
	_exit(0);
}

static void on_interrupt(int signal)
{
}

void worker_exec(__u32 slot)
{
	char text[16];

	snprintf(text, sizeof(text), "%u", slot);
	execl("/proc/self/exe", "chaos", "worker", text, NULL);
	fail("exec: %m");
}

void worker_main(__u32 slot)
{
	struct dice dice = { ledger->seed + slot };
	__u32 max_threads = 1 << 30;
	sigset_t orders;

	me = (struct identity){ .slot = slot, .life = ledger->slots[slot].life };
	sigemptyset(&orders);
	sigaddset(&orders, ORDER_FORK);
	sigaddset(&orders, ORDER_EXEC);
	sigaddset(&orders, ORDER_UNMAP);
	sigprocmask(SIG_BLOCK, &orders, NULL);
	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = on_interrupt }, NULL);
	sigaction(SIGSEGV, &(struct sigaction){ .sa_handler = on_fault }, NULL);

	message_init(&dice);
	open_arena(&device, 0);
	must(device_ioctl(&device, BINDER_SET_MAX_THREADS, &max_threads));
	start_thread(serve_pool);
	start_thread(make_calls);

	for (;;) {
		const int order = sigwaitinfo(&orders, NULL);

		if (order == ORDER_FORK)
			fork_child();
		else if (order == ORDER_EXEC)
			worker_exec(slot);
		else if (order == ORDER_UNMAP)
			unmap();
	}
}

// SPDX-License-Identifier: MIT
/*
 * usage: differential SEED STEPS
 *
 * Plays a random sequence of commands among three processes of two threads each,
 * and prints all that the driver answers, but for addresses, pids and ids. Two
 * drivers that behave alike print the same for the same seed.
 */
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "rig/protocol.h"

#define PLAYERS		3
#define THREADS		2
#define OBJECTS		4
#define HANDLES		10
#define MAX_LIVES	50

/* Commands that answer a return, to be written some time later. */
struct duties {
	struct event due[256];
	size_t count;
};

/* What the game knows of a thread. */
struct mind {
	/* A guess at its calls, the latest in the lowest bits, to make most moves legal. */
	__u64 stack;
};

struct player {
	struct actor *threads[THREADS];
	/* Only counts that it took itself are given back, never those of a buffer. */
	unsigned int strong[HANDLES], weak[HANDLES];
	struct duties duties;
	struct mind minds[THREADS];
	bool frozen;
};

enum frame {
	WAITING = 1,
	SERVING = 2,
	FRAME_BITS = 2,
	FRAME_MASK = 3,
};

static struct player players[PLAYERS];
/* Whose turn it is. */
static struct player *player;
static struct actor *thread;
static struct mind *mind;
static unsigned int lives;
static __u64 dice;

static __u32 roll(__u32 sides)
{
	dice = dice * 6364136223846793005ULL + 1442695040888963407ULL;
	return (dice >> 33) % sides;
}

static bool rarely(void)
{
	return !roll(20);
}

static __u32 any_handle(void)
{
	__u32 handle = roll(HANDLES);

	if (rarely())
		return handle;
	for (int tries = 0; tries < 20 && !player->strong[handle]; tries++)
		handle = roll(HANDLES);
	return player->strong[handle] ? handle : 0;
}

static bool is_at(enum frame frame)
{
	return (mind->stack & FRAME_MASK) == frame;
}

static void push(enum frame frame)
{
	mind->stack = mind->stack << FRAME_BITS | frame;
}

static void pop(enum frame frame)
{
	if (is_at(frame))
		mind->stack >>= FRAME_BITS;
}

static int read_returns(void);

/* Returns whether the driver took the command. */
static bool write_out(struct commands *commands)
{
	const int error = try_write(thread, commands);
	const bool taken = commands->consumed == commands->size;
	__u32 code;

	memcpy(&code, commands->data, sizeof(code));
	printf(" %s=%d%s", code_name(code), error, taken ? "" : "(not taken)");
	return taken;
}

static bool write_value(__u32 code, __u64 value)
{
	struct commands commands = {};

	put_value(&commands, code, value);
	return write_out(&commands);
}

static bool write_pair(__u32 code, __u64 first, binder_uintptr_t cookie)
{
	struct commands commands = {};

	put_pair(&commands, code, first, cookie);
	printf(" (%llx %llx)", first, cookie);
	return write_out(&commands);
}

static void add_object(struct payload *payload)
{
	const binder_uintptr_t ptr = 1 + roll(OBJECTS);
	const __u32 handle = any_handle(), kind = roll(12);
	size_t parent;

	if (kind < 6) {
		printf(" %sbinder:%llx", kind ? "" : "weak-", ptr);
		payload_binder(payload, kind ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER,
			       ptr % 4 ? FLAT_BINDER_FLAG_ACCEPTS_FDS : 0, ptr, COOKIE_OF(ptr));
	} else if (kind < 10) {
		printf(" %shandle:%u", kind > 6 ? "" : "weak-", handle);
		payload_handle(payload, kind > 6 ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE,
			       handle);
	} else if (kind < 11) {
		printf(" fd");
		payload_fd(payload, roll(8) ? STDIN_FILENO : -1);
	} else {
		printf(" blocks");
		parent = payload_block(payload, shared(16), 16);
		payload_child(payload, pattern(99), roll(99), parent, 0);
		payload_fd_array(payload, roll(3), parent, 8);
	}
}

static const struct payload *any_payload(void)
{
	static struct payload *payload;

	payload = payload ?: new_payload();
	payload_reset(payload);
	payload_bytes(payload, pattern(1000) + roll(100), 4 + roll(2) * 400);
	for (__u32 count = roll(1 + roll(4)); count; count--)
		add_object(payload);
	return payload;
}

/* A failure that comes alone, right after a send, is that send's own. */
static void maybe_read_outcome(void)
{
	if (!roll(4))
		return;
	read_returns();
	if (thread->event_count == 1 && thread->events[0].code == BR_FAILED_REPLY)
		printf(" extended:%d", extended_error(thread).param);
}

static void make_call(void)
{
	static const __u32 flags[] = {
		0, TF_ACCEPT_FDS, TF_ACCEPT_FDS | TF_CLEAR_BUF, TF_ONE_WAY,
		TF_ONE_WAY | TF_UPDATE_TXN,
	};
	const __u32 handle = any_handle(), code = roll(2), flag = flags[roll(ARRAY_LENGTH(flags))];
	struct commands commands = {};

	if ((is_at(WAITING) || (player == players && !handle)) && !rarely())
		return;
	printf(" to:%u flags:%x", handle, flag);
	put_call(&commands, handle, code, flag, any_payload());
	if (!write_out(&commands))
		return;
	if (!(flag & TF_ONE_WAY))
		push(WAITING);
	maybe_read_outcome();
}

static void make_reply(void)
{
	struct commands commands = {};

	if (!is_at(SERVING) && !rarely())
		return;
	put_reply(&commands, 0, any_payload());
	if (!write_out(&commands))
		return;
	pop(SERVING);
	maybe_read_outcome();
}

static void take_count(__u32 handle, bool strong)
{
	if (handle < HANDLES && write_value(strong ? BC_ACQUIRE : BC_INCREFS, handle))
		(strong ? player->strong : player->weak)[handle]++;
}

static void drop_count(void)
{
	const bool strong = roll(3);
	unsigned int *counts = strong ? player->strong : player->weak;
	__u32 handle = roll(HANDLES);

	for (int tries = 0; tries < 3 && !counts[handle]; tries++)
		handle = roll(HANDLES);
	printf(" handle:%u", handle);
	/* The count on the manager that each player starts with stays. */
	if (counts[handle] > !handle && write_value(strong ? BC_RELEASE : BC_DECREFS, handle))
		counts[handle]--;
}

static void show_object(union object object)
{
	const __u32 type = object.hdr.type;

	printf(" %c%c:", type >> 24, type >> 16 & 0xff);
	if (type == BINDER_TYPE_PTR) {
		printf("%llu", object.block.length);
	} else if (type == BINDER_TYPE_FDA) {
		printf("%llu", object.array.num_fds);
	} else if (type == BINDER_TYPE_FD) {
		printf("%lld", remote(thread, SYS_close, object.fd.fd));
	} else {
		printf("%llx/%llx/%x", object.flat.binder, object.flat.cookie, object.flat.flags);
		if ((type == BINDER_TYPE_HANDLE || type == BINDER_TYPE_WEAK_HANDLE) && roll(3))
			take_count(object.flat.handle, type == BINDER_TYPE_HANDLE && roll(4));
	}
}

static int player_with(pid_t pid)
{
	for (int i = 0; i < PLAYERS; i++) {
		if (players[i].threads[0]->pid == pid)
			return i;
	}
	return pid ? -2 : -1;
}

static void show_transaction(const struct binder_transaction_data *txn)
{
	printf("(%llx %llx code:%u flags:%x from:%d uid:%u size:%llu data:%x", txn->target.ptr,
	       txn->cookie, txn->code, txn->flags, player_with(txn->sender_pid), txn->sender_euid,
	       txn->data_size, *(__u32 *)received_data(thread));
	for (size_t i = 0; i < txn->offsets_size / sizeof(binder_size_t); i++)
		show_object(received_object(thread, i));
	printf(")");
}

static __u32 answer_to(__u32 code)
{
	switch (code) {
	case BR_TRANSACTION:
	case BR_REPLY:
		return BC_FREE_BUFFER;
	case BR_INCREFS:
		return BC_INCREFS_DONE;
	case BR_ACQUIRE:
		return BC_ACQUIRE_DONE;
	case BR_DEAD_BINDER:
		return BC_DEAD_BINDER_DONE;
	case BR_FROZEN_BINDER:
		return BC_FREEZE_NOTIFICATION_DONE;
	case BR_SPAWN_LOOPER:
		return BC_REGISTER_LOOPER;
	}
	return 0;
}

static void follow_stack(const struct event *event)
{
	if (event->code == BR_TRANSACTION && !(event->txn.flags & TF_ONE_WAY))
		push(SERVING);
	else if (event->code == BR_REPLY || event->code == BR_DEAD_REPLY ||
		 event->code == BR_FAILED_REPLY || event->code == BR_FROZEN_REPLY)
		pop(WAITING);
}

static int read_returns(void)
{
	struct duties *duties = &player->duties;
	const int error = read_once(thread);

	printf(" read=%d", error);
	for (size_t i = 0; i < thread->event_count; i++) {
		const struct event *event = &thread->events[i];

		printf(" %s", code_name(event->code));
		follow_stack(event);
		if (answer_to(event->code) == BC_FREE_BUFFER)
			show_transaction(&event->txn);
		else if (_IOC_SIZE(event->code) == sizeof(event->node))
			printf("(%llx %llx)", event->node.ptr, event->node.cookie);
		else if (_IOC_SIZE(event->code))
			printf("(%llx)", event->cookie);
		if (answer_to(event->code) && duties->count < ARRAY_LENGTH(duties->due))
			duties->due[duties->count++] = *event;
	}
	return error;
}

/* Now and then it polls first. Both drivers can be ready for news that comes to nothing. */
static void make_read(void)
{
	const struct pollfd wanted = { thread->fd, POLLIN, 0 };
	__s64 ready;

	if (roll(6)) {
		read_returns();
		return;
	}
	ready = remote(thread, SYS_ppoll, to_address(share(&wanted, sizeof(wanted))), 1,
		       to_address(shared(sizeof(struct timespec))));
	if (read_returns() == -EAGAIN)
		ready = 0;
	printf(" poll=%lld", ready);
}

static void do_duty(void)
{
	struct duties *duties = &player->duties;
	struct event *event;
	__u32 code;
	bool done;

	if (!duties->count)
		return;
	event = &duties->due[roll(duties->count)];
	code = answer_to(event->code);
	if (code == BC_FREE_BUFFER)
		done = write_value(code, event->txn.data.ptr.buffer);
	else if (_IOC_SIZE(code) == sizeof(event->node))
		done = write_pair(code, event->node.ptr, event->node.cookie);
	else
		done = write_value(code, event->cookie);
	if (done || code == BC_FREEZE_NOTIFICATION_DONE)
		*event = duties->due[--duties->count];
}

static void change_notice(void)
{
	static const __u32 codes[] = {
		BC_REQUEST_DEATH_NOTIFICATION, BC_REQUEST_DEATH_NOTIFICATION,
		BC_CLEAR_DEATH_NOTIFICATION, BC_REQUEST_FREEZE_NOTIFICATION,
		BC_CLEAR_FREEZE_NOTIFICATION,
	};
	const __u32 handle = any_handle();

	write_pair(codes[roll(ARRAY_LENGTH(codes))], handle, handle);
}

/* The drivers differ on purpose in who hears that a frozen process failed to freeze again. */
static void change_frozen(void)
{
	const __u32 target = roll(PLAYERS), busy = 2;
	struct binder_frozen_status_info info = { .pid = players[target].threads[0]->pid };
	bool frozen = !roll(4);
	int error;

	must(ask(thread, BINDER_GET_FROZEN_INFO, &info), "BINDER_GET_FROZEN_INFO");
	if (players[target].frozen && info.sync_recv & busy)
		frozen = false;
	error = set_frozen(thread, info.pid, frozen, 0);
	players[target].frozen = frozen && !error;
	printf(" player:%u received:%u/%u frozen:%u=%d", target, info.sync_recv, info.async_recv,
	       frozen, error);
}

static void inspect(void)
{
	struct binder_node_info_for_ref info = { .handle = any_handle() };
	const int error = ask(thread, BINDER_GET_NODE_INFO_FOR_REF, &info);

	printf(" info:%u=%d strong:%u weak:%u", info.handle, error, info.strong_count,
	       info.weak_count);
}

/*
 * The drivers differ on purpose in what becomes of an exiting thread's unread work,
 * so it leaves none. An error behind it makes even deferred work readable.
 */
static void exit_thread(void)
{
	struct commands commands = {};

	put_call(&commands, HANDLES * 1000, 0, 0, NULL);
	write_out(&commands);
	do
		read_returns();
	while (thread->event_count);
	printf(" exit=%d", ask(thread, BINDER_THREAD_EXIT, &(int){ 0 }));
	*mind = (struct mind){};
}

static void enter(struct player *newcomer)
{
	struct actor *first = process();

	*newcomer = (struct player){ .threads = { first, looper_of(first) } };
	set_nonblocking(first, true);
	must(ask(first, BINDER_SET_MAX_THREADS, &(__u32){ 1 }), "BINDER_SET_MAX_THREADS");
	if (newcomer == players) {
		make_manager(first, FLAT_BINDER_FLAG_ACCEPTS_FDS);
		return;
	}
	command(first, BC_ACQUIRE, 0);
	newcomer->strong[0] = 1;
}

static void die(void)
{
	if (player == players || ++lives > MAX_LIVES)
		return;
	printf(" dies");
	bury(player->threads[0]);
	enter(player);
}

static void take_turn(void)
{
	static const struct {
		void (*move)(void);
		__u32 weight;
	} moves[] = {
		{ make_read, 100 }, { do_duty, 80 }, { make_call, 70 }, { make_reply, 70 },
		{ drop_count, 30 }, { change_notice, 16 }, { inspect, 12 }, { change_frozen, 8 },
		{ exit_thread, 1 }, { die, 1 },
	};
	__u32 total = 0, pick;
	size_t i;

	for (i = 0; i < ARRAY_LENGTH(moves); i++)
		total += moves[i].weight;
	for (i = 0, pick = roll(total); pick >= moves[i].weight; i++)
		pick -= moves[i].weight;
	moves[i].move();
}

int main(int argc, char **argv)
{
	if (argc != 3) {
		fputs("usage: differential SEED STEPS\n", stderr);
		return 2;
	}
	dice = strtoull(argv[1], NULL, 0);
	cast_begin();
	for (int i = 0; i < PLAYERS; i++)
		enter(&players[i]);
	for (int step = 0; step < atoi(argv[2]); step++) {
		const __u32 who = roll(PLAYERS), which = roll(THREADS);

		player = &players[who];
		thread = player->threads[which];
		mind = &player->minds[which];
		printf("%d %u.%u:", step, who, which);
		take_turn();
		putchar('\n');
	}
	cast_end();
	return 0;
}

// SPDX-License-Identifier: MIT
/* What a thread can do with its turn. A move returns false if it has done nothing. */
#include <poll.h>
#include <sched.h>
#include <stdio.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "game.h"

#define MAX_LIVES 30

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

static void add_object(struct payload *payload)
{
	static const __u8 minimums[OBJECTS] = { 0x7f, 3, -6, 0 };
	const binder_uintptr_t ptr = 1 + roll(OBJECTS);
	const __u32 handle = any_handle(), kind = roll(12);
	size_t parent;

	if (kind < 6) {
		mind->sent_objects |= 1 << ptr;
		printf(" %sbinder:%llx", kind ? "" : "weak-", ptr);
		payload_binder(payload, kind ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER,
			       (ptr % 4 ? FLAT_BINDER_FLAG_ACCEPTS_FDS : 0) | minimums[ptr - 1],
			       ptr, COOKIE_OF(ptr));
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

/*
 * Mainline keeps one failed call for each thread and drops the next. So a thread that
 * sends out of turn first reads how its last call ended.
 */
static void prepare_to_send(void)
{
	if (is_at(WAITING) || mind->refused)
		read_all();
	if (!roll(2))
		start_race();
}

/* Returns whether the driver accepted the call, or took the reply as one. */
static bool send_out(struct commands *commands)
{
	struct binder_extended_error error;

	if (!write_out(commands))
		return false;
	error = extended_error(thread);
	mind->refused = error.command != BR_OK;
	if (mind->refused)
		printf(" refused:%s/%d", code_name(error.command), error.param);
	return !mind->refused;
}

static bool read_outcome_mostly(void)
{
	look_after_sleepers();
	if (roll(4))
		read_returns();
	return true;
}

static bool make_call(void)
{
	static const __u32 flags[] = {
		0, TF_ACCEPT_FDS, TF_ACCEPT_FDS | TF_CLEAR_BUF, TF_ONE_WAY,
		TF_ONE_WAY | TF_UPDATE_TXN,
	};
	const __u32 handle = any_handle(), code = roll(2), flag = flags[roll(ARRAY_LENGTH(flags))];
	struct commands commands = {};

	if ((is_at(WAITING) || (player == players && !handle)) && !rarely())
		return false;
	prepare_to_send();
	printf(" to:%u flags:%x", handle, flag);
	put_call(&commands, handle, code, flag, any_payload());
	if (send_out(&commands) && !(flag & TF_ONE_WAY))
		push(WAITING);
	return read_outcome_mostly();
}

static bool make_reply(void)
{
	struct commands commands = {};

	if (!is_at(SERVING) && roll(50))
		return false;
	prepare_to_send();
	put_reply(&commands, 0, any_payload());
	if (send_out(&commands))
		pop(SERVING);
	return read_outcome_mostly();
}

static bool drop_count(void)
{
	const bool strong = roll(3);
	unsigned int *counts = strong ? player->strong : player->weak;
	__u32 handle = roll(HANDLES);

	for (int tries = 0; tries < 3 && !counts[handle]; tries++)
		handle = roll(HANDLES);
	/* The count on the manager that each player starts with stays. */
	if (counts[handle] <= (handle ? 0 : 1))
		return false;
	printf(" handle:%u", handle);
	if (write_value(strong ? BC_RELEASE : BC_DECREFS, handle))
		counts[handle]--;
	return true;
}

static bool make_read(void)
{
	read_returns();
	return true;
}

/* Both drivers can be ready for news that comes to nothing, but neither may miss work. */
static bool poll_and_read(void)
{
	const struct pollfd wanted = { thread->fd, POLLIN, 0 };
	const __s64 ready = remote(thread, SYS_ppoll, to_address(share(&wanted, sizeof(wanted))), 1,
				   to_address(shared(sizeof(struct timespec))));

	printf(" polls");
	if (read_returns() && !ready)
		fail("poll missed what a read found");
	return true;
}

static bool do_duty(void)
{
	struct duties *duties = &player->duties;
	struct event *event;
	__u64 value;
	__u32 code;

	if (!duties->count)
		return false;
	event = &duties->due[roll(duties->count)];
	code = answer_to(event->code);
	value = code == BC_FREE_BUFFER ? event->txn.data.ptr.buffer : event->cookie;
	if (write_value(code, value) || code == BC_FREEZE_NOTIFICATION_DONE)
		*event = duties->due[--duties->count];
	return true;
}

static bool change_notice(void)
{
	static const __u32 codes[] = {
		BC_REQUEST_DEATH_NOTIFICATION, BC_REQUEST_DEATH_NOTIFICATION,
		BC_CLEAR_DEATH_NOTIFICATION, BC_REQUEST_FREEZE_NOTIFICATION,
		BC_CLEAR_FREEZE_NOTIFICATION,
	};
	const __u32 handle = any_handle();

	write_pair(codes[roll(ARRAY_LENGTH(codes))], handle, handle);
	return true;
}

/* The drivers differ on purpose in who hears that a frozen process failed to freeze again. */
static bool change_frozen(void)
{
	const __u32 target = roll(PLAYERS), busy = 2;
	struct binder_frozen_status_info info = { .pid = players[target].threads[0]->pid };
	bool frozen = !roll(4);
	int error;

	must(ask(thread, BINDER_GET_FROZEN_INFO, &info));
	if (players[target].frozen && info.sync_recv & busy)
		frozen = false;
	error = set_frozen(thread, info.pid, frozen, 0);
	players[target].frozen = frozen && !error;
	printf(" player:%u received:%u/%u frozen:%u=%d", target, info.sync_recv, info.async_recv,
	       frozen, error);
	return true;
}

/* As an administrator would, and so beyond the thread's own limits. */
static bool change_priority(void)
{
	static const int policies[] = { SCHED_OTHER, SCHED_OTHER, SCHED_BATCH, SCHED_FIFO };
	const int policy = policies[roll(ARRAY_LENGTH(policies))];

	set_priority(thread, policy, policy == SCHED_FIFO ? 1 : (int)roll(21) - 10);
	printf(" is set");
	return true;
}

static bool inspect(void)
{
	struct binder_node_info_for_ref info = { .handle = any_handle() };
	const int error = ask(thread, BINDER_GET_NODE_INFO_FOR_REF, &info);

	printf(" info:%u=%d strong:%u weak:%u", info.handle, error, info.strong_count,
	       info.weak_count);
	return true;
}

/*
 * The drivers differ on purpose in what becomes of an exiting thread's unread work,
 * so it leaves none. An error behind it makes even deferred work readable.
 */
bool leave_thread(void)
{
	struct commands commands = {};

	read_all();
	put_call(&commands, HANDLES * 1000, 0, 0, NULL);
	send_out(&commands);
	read_all();
	printf(" exits");
	exit_thread(thread);
	*mind = (struct mind){};
	return true;
}

/* The first player has CAP_SYS_NICE, and the others an RLIMIT_NICE of one kind or another. */
static struct actor *start_process(bool is_privileged)
{
	static const rlim_t limits[] = { 0, 15, 25, 40 };
	struct actor *actor = spawn(0);

	set_priority(actor, SCHED_OTHER, (int)roll(7) - 3);
	if (!is_privileged)
		limit_priority(actor, limits[roll(ARRAY_LENGTH(limits))], 0);
	open_device(actor, DEVICE, default_map_size());
	return actor;
}

void enter(struct player *newcomer)
{
	struct actor *first = start_process(newcomer == players);

	*newcomer = (struct player){
		.threads = { first, looper_of(first) },
		.clerk = thread_of(first),
	};
	for (int i = 0; i < THREADS; i++)
		newcomer->vigils[i] = vigil_begin(newcomer->threads[i]);
	set_nonblocking(first, true);
	if (newcomer == players) {
		make_manager(first, FLAT_BINDER_FLAG_ACCEPTS_FDS | MINIMUM(SCHED_OTHER, 7));
		return;
	}
	command(first, BC_ACQUIRE, 0);
	newcomer->strong[0] = 1;
}

static bool die(void)
{
	static unsigned int lives;

	if (player == players || ++lives > MAX_LIVES)
		return false;
	printf(" dies");
	for (int i = 0; i < THREADS; i++)
		vigil_end(&player->vigils[i]);
	bury(player->threads[0]);
	enter(player);
	give_turn(player - players, 0);
	return true;
}

static bool be_interrupted(void)
{
	if (roll(8))
		return false;
	interrupt_sleeper();
	return true;
}

bool make_move(void)
{
	static const struct {
		bool (*move)(void);
		__u32 weight;
	} moves[] = {
		{ make_read, 50 }, { poll_and_read, 12 }, { go_to_sleep, 30 }, { do_duty, 120 },
		{ make_call, 100 }, { make_reply, 200 }, { drop_count, 40 }, { change_notice, 16 },
		{ inspect, 8 }, { change_frozen, 8 }, { change_priority, 24 }, { leave_thread, 2 },
		{ die, 1 },
	};
	__u32 total = 0, pick;
	size_t i;

	if (mind->asleep)
		return be_interrupted();
	for (i = 0; i < ARRAY_LENGTH(moves); i++)
		total += moves[i].weight;
	for (i = 0, pick = roll(total); pick >= moves[i].weight; i++)
		pick -= moves[i].weight;
	return moves[i].move();
}

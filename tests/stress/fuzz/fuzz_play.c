// SPDX-License-Identifier: MIT
/* The steps of a program. */
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include "fuzz.h"
#include "party.h"

/* Every fd from here on belongs to the program that is being played. */
static int first_fd;

static void queue_transaction(struct player *player, struct actor *actor, __u32 plain, __u32 gather)
{
	const struct binder_transaction_data_sg sg = choose_transaction(player, actor);

	queue(player, actor, sg.buffers_size ? gather : plain, &sg);
	exchange(player, actor, choose(player, 16) ? RETURNS_BYTES : 0);
	for (size_t i = choose(player, 2) ? 0 : ACTORS; i < ACTORS; i++) {
		if (&player->actors[i] != actor)
			exchange(player, &player->actors[i], RETURNS_BYTES);
	}
}

static void do_call(struct player *player, struct actor *actor)
{
	queue_transaction(player, actor, BC_TRANSACTION, BC_TRANSACTION_SG);
}

static void do_reply(struct player *player, struct actor *actor)
{
	for (size_t i = 0; i < ACTORS && !actor->owed; i++) {
		if (player->actors[i].owed)
			actor = &player->actors[i];
	}
	if (!actor->owed && choose(player, 8))
		return;
	actor->owed -= !!actor->owed;
	queue_transaction(player, actor, BC_REPLY, BC_REPLY_SG);
}

static void do_read(struct player *player, struct actor *actor)
{
	exchange(player, actor, choose(player, 8) ? RETURNS_BYTES : choose(player, 100));
}

static void do_free(struct player *player, struct actor *actor)
{
	queue_value(player, actor, BC_FREE_BUFFER, recall(player, &actor->buffers));
}

static void do_count(struct player *player, struct actor *actor)
{
	static const __u32 codes[] = { BC_INCREFS, BC_ACQUIRE, BC_RELEASE, BC_DECREFS };

	for (int count = 1 + choose(player, 8); count; count--) {
		const __u32 code = codes[choose(player, ARRAY_LENGTH(codes))];

		queue_value(player, actor, code, recall(player, &actor->handles));
	}
}

static void do_acknowledge(struct player *player, struct actor *actor)
{
	const __u64 node = choose_node(player);
	const struct binder_ptr_cookie pair = { node, mostly(player, node) };

	queue(player, actor, choose(player, 2) ? BC_INCREFS_DONE : BC_ACQUIRE_DONE, &pair);
}

static void do_notice(struct player *player, struct actor *actor)
{
	static const __u32 codes[] = {
		BC_REQUEST_DEATH_NOTIFICATION, BC_CLEAR_DEATH_NOTIFICATION, BC_DEAD_BINDER_DONE,
		BC_REQUEST_FREEZE_NOTIFICATION, BC_CLEAR_FREEZE_NOTIFICATION,
		BC_FREEZE_NOTIFICATION_DONE,
	};

	for (int count = 1 + choose(player, 4); count; count--) {
		const __u32 code = codes[choose(player, ARRAY_LENGTH(codes))];
		const __u32 handle = recall(player, &actor->handles);
		const struct binder_handle_cookie pair = { handle, mostly(player, handle) };

		if (_IOC_SIZE(code) == sizeof(pair))
			queue(player, actor, code, &pair);
		else
			queue_value(player, actor, code, recall(player, &actor->cookies));
	}
}

static void do_looper(struct player *player, struct actor *actor)
{
	queue(player, actor, BC_REGISTER_LOOPER + choose(player, 3), NULL);
}

/* Any number and size, with the genes themselves as the argument. */
static void do_garbage(struct player *player, struct actor *actor)
{
	const __u32 size = 4 * choose(player, sizeof(*player->step) / 4 + 1);

	queue(player, actor, _IOC(choose(player, 4), 'c', choose(player, 24), size), player->step);
	exchange(player, actor, 0);
}

static void do_ioctl(struct player *player, struct actor *actor)
{
	static const __u32 requests[] = {
		BINDER_SET_MAX_THREADS, BINDER_SET_CONTEXT_MGR, BINDER_SET_CONTEXT_MGR_EXT,
		BINDER_THREAD_EXIT, BINDER_VERSION, BINDER_GET_NODE_DEBUG_INFO,
		BINDER_GET_NODE_INFO_FOR_REF, BINDER_ENABLE_ONEWAY_SPAM_DETECTION,
		BINDER_GET_EXTENDED_ERROR, BINDER_SET_IDLE_TIMEOUT, BINDER_GET_FROZEN_INFO,
	};
	const __u32 request = requests[choose(player, ARRAY_LENGTH(requests))];
	__u64 argument[3] = { choose(player, 4), mostly(player, 0), mostly(player, 0) };

	if (request == BINDER_GET_FROZEN_INFO)
		argument[0] = mostly(player, getpid());
	if (errs(player))
		expect_known(device_ioctl(actor->device, request, NULL));
	else
		expect_known(guarded_ioctl(actor->device, request, argument));
}

static void do_freeze(struct player *player, struct actor *actor)
{
	struct binder_freeze_info request = { .pid = getpid(), .enable = !choose(player, 3) };

	expect_known(guarded_ioctl(actor->device, BINDER_FREEZE, &request));
}

static void do_poll(struct player *player, struct actor *actor)
{
	must(poll(&(struct pollfd){ .fd = actor->device->fd, .events = POLLIN }, 1, 0));
}

static void open_actor(struct device *device)
{
	must(device_open(device, party_device, O_NONBLOCK, MAP_BYTES));
}

/* The actor dies, unless its fd is in flight or was received, and another takes its place. */
static void do_die(struct player *player, struct actor *actor)
{
	struct device *device = actor->device;

	if (!player->alone)
		return;
	device_close(device);
	open_actor(device);
	*actor = (struct actor){ .device = device };
	queue(player, actor, BC_ENTER_LOOPER, NULL);
}

static void limit_fds(rlim_t count)
{
	struct rlimit limit;

	must(getrlimit(RLIMIT_NOFILE, &limit));
	limit.rlim_cur = count ?: limit.rlim_max;
	must(setrlimit(RLIMIT_NOFILE, &limit));
}

static void do_read_without_fds(struct player *player, struct actor *actor)
{
	int lowest;

	if (!player->alone)
		return;
	lowest = must(dup(STDIN_FILENO));
	close(lowest);
	limit_fds(lowest + choose(player, 3));
	exchange(player, actor, RETURNS_BYTES);
	limit_fds(0);
}

static void do_rarely(struct player *player, struct actor *actor)
{
	static const char *const files[] = {
		STATE_FILES "/state", STATE_FILES "/snapshot", STATE_FILES "/failures",
		STATE_FILES "/transactions", STATE_FILES "/transaction_log",
		STATE_FILES "/failed_transaction_log",
	};

	switch (choose(player, 16)) {
	case 0:
		free(read_text(AT_FDCWD, files[choose(player, ARRAY_LENGTH(files))]));
		break;
	case 1 ... 3:
		close(must(dup(actor->device->fd)));
		break;
	case 4 ... 5:
		madvise(actor->device->map, MAP_BYTES, MADV_DONTNEED);
		break;
	case 6 ... 7:
		must(setpriority(PRIO_PROCESS, 0, (int)choose(player, 5) - 2));
		break;
	case 8 ... 10:
		do_read_without_fds(player, actor);
		break;
	default:
		do_die(player, actor);
	}
}

static const struct {
	unsigned int weight;
	void (*run)(struct player *player, struct actor *actor);
} moves[] = {
	{ 40, do_call },
	{ 44, do_reply },
	{ 20, do_read },
	{ 20, do_free },
	{ 52, do_count },
	{ 14, do_acknowledge },
	{ 38, do_notice },
	{ 6, do_looper },
	{ 3, do_garbage },
	{ 8, do_ioctl },
	{ 4, do_freeze },
	{ 3, do_poll },
	{ 4, do_rarely },
};

void play(struct player *player, const struct program *program)
{
	for (size_t i = 0; i < program->length; i++) {
		size_t move = 0;
		__u32 lot;

		player->step = &program->steps[i];
		player->gene = 0;
		lot = choose(player, 256);
		while (move < ARRAY_LENGTH(moves) - 1 && lot >= moves[move].weight)
			lot -= moves[move++].weight;
		moves[move].run(player, &player->actors[choose(player, ACTORS)]);
	}
	for (size_t i = 0; i < ACTORS; i++)
		exchange(player, &player->actors[i], RETURNS_BYTES);
	/* A call that was never answered leaves the thread with a borrowed priority. */
	must(sched_setscheduler(0, SCHED_OTHER, &(struct sched_param){}));
	must(setpriority(PRIO_PROCESS, 0, 0));
}

/* The stage gives each actor a handle for each other one. The first is the manager. */
void player_reset(struct player *player, struct device *devices)
{
	for (size_t i = 0; i < ACTORS; i++) {
		struct actor *actor = &player->actors[i];

		*actor = (struct actor){ .device = &devices[i] };
		remember(&actor->handles, 1);
		remember(&actor->handles, i ? 0 : 2);
		if (i)
			queue_value(player, actor, BC_ACQUIRE, 0);
		queue(player, actor, BC_ENTER_LOOPER, NULL);
	}
}

/* Sends @payload, and has the receiver keep the first handle in it. */
static void introduce(struct device *from, __u32 handle, struct device *to, struct payload *payload)
{
	struct commands out = {};
	struct flat_binder_object object;
	struct returns in;
	struct event event = {};

	put_call(&out, handle, 0, TF_ONE_WAY, payload);
	must(write_read(from, &out, &in));
	put_value(&out, BC_ENTER_LOOPER, 0);
	must(write_read(to, &out, &in));
	while (next_event(&in, &event) && event.code != BR_TRANSACTION)
		;
	expect(event.code == BR_TRANSACTION, "a plain call no longer works");
	memcpy(&object, transaction_object(&event.txn, 0), sizeof(object));
	/* A few counts, so that the first stray release does not end the program's calls. */
	for (int i = 0; i < 3; i++)
		put_value(&out, BC_ACQUIRE, object.handle);
	put_value(&out, BC_FREE_BUFFER, event.txn.data.ptr.buffer);
	must(write_read(to, &out, NULL));
}

void stage_open(struct device *devices, struct player *player)
{
	struct payload *payload = &player->parcels[0].payload;

	limit_fds(0);
	manager_open(&devices[0], MAP_BYTES);
	first_fd = devices[0].fd;
	for (size_t i = 1; i < ACTORS; i++)
		open_actor(&devices[i]);

	for (size_t i = 1; i < ACTORS; i++) {
		payload_reset(payload);
		payload_binder(payload, BINDER_TYPE_BINDER,
			       FLAT_BINDER_FLAG_ACCEPTS_FDS | (i == 1 ? REAL_TIME_OBJECT : 0),
			       0x100, 0x100);
		introduce(&devices[i], 0, &devices[0], payload);
	}
	for (size_t i = 1; i < ACTORS; i++) {
		payload_reset(payload);
		payload_handle(payload, BINDER_TYPE_HANDLE, ACTORS - i);
		introduce(&devices[0], i, &devices[i], payload);
	}
	player_reset(player, devices);
}

void stage_close(struct device *devices)
{
	for (size_t i = 0; i < ACTORS; i++)
		device_close(&devices[i]);
	must(close_range(first_fd, ~0U, 0));
}

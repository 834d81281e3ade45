/* SPDX-License-Identifier: MIT */
/*
 * An actor is a thread in another process that a test directs step by step, so
 * that a scene among several processes reads from top to bottom and needs no
 * sleeps. A function that returns nothing ends the test if its step fails; one
 * that returns a number gives a negative errno.
 */
#ifndef ACTOR_H
#define ACTOR_H

#include <time.h>

#include "expect.h"
#include "puppet.h"

/* How long anything that is bound to happen may take, on a slow and busy machine. */
#define PATIENCE_SECONDS 30

#define MAX_EVENTS 64

struct actor {
	struct mailbox *box;
	pid_t pid, tid;
	int fd;
	binder_uintptr_t map;
	size_t map_size;

	/* The rest belongs to protocol.c. */
	struct desk *desk;
	bool reading;
	/* What the last reads() saw, and the last call or reply of all. */
	struct event events[MAX_EVENTS];
	size_t event_count;
	struct binder_transaction_data txn;
};

/* The open files of /proc that tell whether an actor sleeps. */
struct vigil {
	struct actor *actor;
	int stat, syscall;
};

void cast_begin(void);
/* Kills every actor, as a test that exits does too. */
void cast_end(void);

/* For what raises no event to wait on: polls until @condition holds, and says if it did. */
#define eventually(condition) ({							\
	const time_t deadline_ = time(NULL) + PATIENCE_SECONDS;				\
	bool holds_;									\
											\
	while (!(holds_ = (condition)) && time(NULL) < deadline_)			\
		usleep(1000);								\
	holds_;										\
})

/* Memory that the test and all actors see, until the test ends. */
void *shared(size_t size);
void *share(const void *bytes, size_t size);
binder_uintptr_t share_text(const char *text);

/* A process, in new namespaces if @clone_flags names any. */
struct actor *spawn(int clone_flags);
/* A process that runs the foreigner at @path. */
struct actor *spawn_foreigner(const char *path);
struct actor *thread_of(struct actor *actor);
struct actor *fork_of(struct actor *actor);
void kill_process(struct actor *actor);

void post(struct actor *actor, enum order order, const __s64 *arguments);
__s64 collect(struct actor *actor);
/* Waits until the order that was posted has put the actor to sleep. */
void await_sleep(struct actor *actor);
/*
 * The same, but the order may also come to its end instead. A vigil can be asked again
 * and again, since opening its files is most of the cost.
 */
struct vigil vigil_begin(struct actor *actor);
bool vigil_sees_sleep(const struct vigil *vigil);
void vigil_end(const struct vigil *vigil);
bool is_busy(const struct actor *actor);
/* The letter that ps would show. */
char run_state(const struct actor *actor);

static inline __s64 carry_out(struct actor *actor, enum order order, const __s64 *arguments)
{
	post(actor, order, arguments);
	return collect(actor);
}

#define ARGUMENTS(...)		((const __s64[ORDER_ARGUMENTS]) { __VA_ARGS__ })
#define remote(actor, ...)	carry_out(actor, ORDER_SYSCALL, ARGUMENTS(__VA_ARGS__))

int open_file(struct actor *actor, const char *path, int flags);
__s64 map_device(struct actor *actor, size_t size, int protection, int flags);
/* Opens and maps as libbinder does. A @map_size of 0 maps nothing. */
void open_device(struct actor *actor, const char *path, size_t map_size);
/* A copy of the actor's memory, as the actor itself reads it. */
void *peek(struct actor *actor, binder_uintptr_t address, size_t size);
/* The signal that the actor gets for reading that byte, or 0. */
int fault_at(struct actor *actor, binder_uintptr_t address);
/* A new file that nobody else has. Returns the actor's fd. */
int new_file(struct actor *actor);
bool same_file(const struct actor *actor, int fd, const struct actor *other, int other_fd);
size_t count_fds(const struct actor *actor);
/* Takes away root, and with it every capability. */
void become_user(struct actor *actor, uid_t uid);
void become_user_with(struct actor *actor, uid_t uid, int capability);
/* Under SCHED_FIFO, so that a thread runs only while all the stronger ones there wait. */
void run_on_cpu_0(pid_t tid, int priority);
void set_label(struct actor *actor, const char *label);

#endif

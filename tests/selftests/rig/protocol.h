/* SPDX-License-Identifier: MIT */
/* The steps of the binder protocol, as an actor takes them. Writing never reads. */
#ifndef PROTOCOL_H
#define PROTOCOL_H

#include "actor.h"

#define DEVICE		"/dev/binder"
#define DEBUGFS		"/sys/kernel/debug/binder"
#define TRACING		"/sys/kernel/tracing"
#define CGROUPS		"/sys/fs/cgroup"
#define CODE		0x5e1f
/* The context manager's object, and two for the tests' own use. */
#define MANAGER		0x1000
#define OBJECT		0x2000
#define OTHER_OBJECT	0x3000
/* Wider than a 32-bit pointer, as the ABI allows. */
#define COOKIE_OF(ptr)	(0xc00c1e0000000000ULL | (ptr))

union object {
	struct binder_object_header hdr;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_buffer_object block;
	struct binder_fd_array_object array;
};

/* A process with DEVICE open and mapped. */
struct actor *process(void);
/* Makes @actor the context manager, and a looper. */
struct actor *make_manager(struct actor *actor, __u32 node_flags);
/* A new thread that is in the pool. */
struct actor *looper_of(struct actor *actor);

/* An ioctl whose argument, of the size that @request names, is in the test's memory. */
int ask(struct actor *actor, __u32 request, void *argument);
struct binder_extended_error extended_error(struct actor *actor);
int set_frozen(struct actor *actor, pid_t pid, bool frozen, __u32 timeout_ms);
void exit_thread(struct actor *actor);
void set_nonblocking(struct actor *actor, bool nonblocking);

/* Leaves in @commands how much was consumed. */
int try_write(struct actor *actor, struct commands *commands);
int try_command(struct actor *actor, __u32 code, __u64 value);
int try_pair(struct actor *actor, __u32 code, __u64 first, binder_uintptr_t cookie);
void command(struct actor *actor, __u32 code, __u64 value);
void command_pair(struct actor *actor, __u32 code, __u64 first, binder_uintptr_t cookie);

/* Payloads, and the blocks that they point to, have to be in shared memory. */
struct payload *new_payload(void);
struct payload *with_bytes(const void *bytes, size_t size);
struct payload *with_binder(binder_uintptr_t ptr, __u32 node_flags);
struct payload *with_handle(__u32 handle);
struct payload *with_fd(int fd);
/* Object 0 is the block. It follows a word of data, as any parent must on mainline. */
struct payload *with_block(const void *block, size_t size);

void transact(struct actor *actor, __u32 code, struct binder_transaction_data_sg sg);
void call(struct actor *actor, __u32 handle, __u32 flags, const struct payload *payload);
void reply(struct actor *actor, __u32 flags, const struct payload *payload);
/* Calls handle 0 with @size bytes of pattern(). */
void call_sized(struct actor *actor, __u32 flags, size_t size);
const __u8 *pattern(size_t size);

/* Starts a write that may not end at once; collect() takes its result. */
void begin_write(struct actor *actor, const struct commands *commands);
/* Starts a read and waits until it sleeps. The next reads() or end_read() takes its result. */
void begin_read(struct actor *actor);
/* Starts a read and waits for nothing, so that it races with what comes next. */
void launch_read(struct actor *actor);
/* As begin_read(), with @commands in the same ioctl, as real clients do it. */
void begin_write_read(struct actor *actor, const struct commands *commands);
int end_read(struct actor *actor);
/* The counts that the actor's last BINDER_WRITE_READ left. */
const struct binder_write_read *last_io(struct actor *actor);
/* One read; its returns are the actor's events. */
int read_once(struct actor *actor);
/* Reads until as many returns have come as @codes, which ends in 0, has; says if they are those. */
bool reads(struct actor *actor, const __u32 *codes);
bool reads_nothing(struct actor *actor);
#define CODES(...) ((const __u32[]){ __VA_ARGS__, 0 })

/* Of the last call or reply that the actor read. */
void *received_data(struct actor *actor);
union object received_object(struct actor *actor, size_t index);
void free_received(struct actor *actor);

/* Whole scenes, for the tests that are about something else. */

/* Frees the call that @server has read, and gets an empty reply to @caller. */
void finish_call(struct actor *server, struct actor *caller);
void round_trip(struct actor *caller, __u32 handle, struct actor *server);
void acknowledge(struct actor *owner, binder_uintptr_t ptr);
/* Gives @manager one strong count on a new object of @owner. Returns the handle. */
__u32 publish(struct actor *owner, struct actor *manager, binder_uintptr_t ptr, __u32 node_flags);
/* Gives @client one strong count on what @manager knows as @handle. Returns the client's. */
__u32 look_up(struct actor *client, struct actor *manager, __u32 handle);
/* @client calls @manager, which calls back to OBJECT. Neither call has been answered. */
void enter_callback(struct actor *client, struct actor *manager);
/* Kills a process, and waits until the driver has taken it apart. */
void bury(struct actor *actor);

#endif

// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "protocol.h"
#include "text.h"

#define PATTERN_MAX (5 << 20)

#define GUARD		0xa5
#define GUARD_SIZE	96

/* Where an actor's ioctls find their arguments. All around those are guard bytes. */
struct desk {
	__u8 guard_0[GUARD_SIZE];
	struct binder_write_read io;
	__u8 guard_1[GUARD_SIZE];
	__u8 argument[sizeof(struct binderfs_device) + GUARD_SIZE];
	__u8 written[COMMANDS_BYTES + GUARD_SIZE];
	__u8 read[RETURNS_BYTES];
	__u8 guard_2[GUARD_SIZE];
};

static struct desk *desk_of(struct actor *actor)
{
	if (!actor->desk)
		actor->desk = memset(shared(sizeof(*actor->desk)), GUARD, sizeof(*actor->desk));
	return actor->desk;
}

static void check_guard(const __u8 *guard, const char *place)
{
	for (size_t i = 0; i < GUARD_SIZE; i++) {
		if (guard[i] != GUARD)
			fail("the driver wrote %s", place);
	}
}

static int collect_ioctl(struct actor *actor)
{
	const struct desk *desk = desk_of(actor);
	const int result = collect(actor);

	check_guard(desk->guard_0, "before struct binder_write_read");
	check_guard(desk->guard_1, "after struct binder_write_read, or before an argument");
	check_guard(desk->read - GUARD_SIZE, "before the read buffer");
	check_guard(desk->guard_2, "after the read buffer");
	return result;
}

struct actor *process(void)
{
	struct actor *actor = spawn(0);

	open_device(actor, DEVICE, default_map_size());
	return actor;
}

struct actor *make_manager(struct actor *actor, __u32 node_flags)
{
	struct flat_binder_object object = {
		.flags = node_flags, .binder = MANAGER, .cookie = COOKIE_OF(MANAGER),
	};
	int error;

	/* The last manager's place falls vacant a moment after its death. */
	eventually((error = ask(actor, BINDER_SET_CONTEXT_MGR_EXT, &object)) != -EBUSY);
	must(error);
	command(actor, BC_ENTER_LOOPER, 0);
	return actor;
}

struct actor *looper_of(struct actor *actor)
{
	struct actor *thread = thread_of(actor);

	command(thread, BC_ENTER_LOOPER, 0);
	return thread;
}

static int ask_sized(struct actor *actor, __u32 request, void *argument, size_t size)
{
	__u8 *copy = memcpy(desk_of(actor)->argument, argument, size);
	int result;

	memset(copy + size, GUARD, GUARD_SIZE);
	post(actor, ORDER_IOCTL, ARGUMENTS(actor->fd, request, to_address(copy)));
	result = collect_ioctl(actor);
	check_guard(copy + size, "after an ioctl's argument");
	memcpy(argument, copy, size);
	return result;
}

int ask(struct actor *actor, __u32 request, void *argument)
{
	return ask_sized(actor, request, argument, _IOC_SIZE(request));
}

struct binder_extended_error extended_error(struct actor *actor)
{
	struct binder_extended_error error = {};

	must(ask(actor, BINDER_GET_EXTENDED_ERROR, &error));
	return error;
}

int set_frozen(struct actor *actor, pid_t pid, bool frozen, __u32 timeout_ms)
{
	return ask(actor, BINDER_FREEZE, &(struct binder_freeze_info){ pid, frozen, timeout_ms });
}

void exit_thread(struct actor *actor)
{
	must(ask(actor, BINDER_THREAD_EXIT, &(int){ 0 }));
}

void set_nonblocking(struct actor *actor, bool nonblocking)
{
	must(ask_sized(actor, FIONBIO, &(int){ nonblocking }, sizeof(int)));
}

static void post_io(struct actor *actor, const struct commands *commands, bool read)
{
	struct desk *desk = desk_of(actor);

	if (commands)
		memcpy(desk->written, commands->data, commands->size);
	desk->io = (struct binder_write_read){
		.write_buffer = to_address(desk->written),
		.write_size = commands ? commands->size : 0,
		.read_buffer = to_address(desk->read),
		.read_size = read ? sizeof(desk->read) : 0,
	};
	actor->reading = read;
	post(actor, ORDER_IOCTL, ARGUMENTS(actor->fd, BINDER_WRITE_READ, to_address(&desk->io)));
}

const struct binder_write_read *last_io(struct actor *actor)
{
	return &desk_of(actor)->io;
}

int try_write(struct actor *actor, struct commands *commands)
{
	int result;

	post_io(actor, commands, false);
	result = collect_ioctl(actor);
	if (memcmp(desk_of(actor)->written, commands->data, commands->size))
		fail("the driver wrote to the write buffer");
	commands->consumed = last_io(actor)->write_consumed;
	return result;
}

static int write_whole(struct actor *actor, struct commands *commands)
{
	const int result = try_write(actor, commands);

	if (!result && commands->consumed != commands->size)
		fail("thread %d: %zu of %zu bytes were consumed", actor->tid, commands->consumed,
		     commands->size);
	return result;
}

int try_command(struct actor *actor, __u32 code, __u64 value)
{
	struct commands commands = {};

	put_value(&commands, code, value);
	return write_whole(actor, &commands);
}

int try_pair(struct actor *actor, __u32 code, __u64 first, binder_uintptr_t cookie)
{
	struct commands commands = {};

	put_pair(&commands, code, first, cookie);
	return write_whole(actor, &commands);
}

void command(struct actor *actor, __u32 code, __u64 value)
{
	must(try_command(actor, code, value));
}

void command_pair(struct actor *actor, __u32 code, __u64 first, binder_uintptr_t cookie)
{
	must(try_pair(actor, code, first, cookie));
}

struct payload *new_payload(void)
{
	return shared(sizeof(struct payload));
}

struct payload *with_bytes(const void *bytes, size_t size)
{
	struct payload *payload = new_payload();

	payload_bytes(payload, bytes, size);
	return payload;
}

struct payload *with_binder(binder_uintptr_t ptr, __u32 node_flags)
{
	struct payload *payload = new_payload();

	payload_binder(payload, BINDER_TYPE_BINDER, node_flags, ptr, COOKIE_OF(ptr));
	return payload;
}

struct payload *with_handle(__u32 handle)
{
	struct payload *payload = new_payload();

	payload_handle(payload, BINDER_TYPE_HANDLE, handle);
	return payload;
}

struct payload *with_fd(int fd)
{
	struct payload *payload = new_payload();

	payload_fd(payload, fd);
	return payload;
}

struct payload *with_block(const void *block, size_t size)
{
	struct payload *payload = with_bytes("head", 4);

	payload_block(payload, block, size);
	return payload;
}

void transact(struct actor *actor, __u32 code, struct binder_transaction_data_sg sg)
{
	struct commands commands = {};

	put(&commands, code, &sg);
	must(write_whole(actor, &commands));
}

void call(struct actor *actor, __u32 handle, __u32 flags, const struct payload *payload)
{
	struct commands commands = {};

	put_call(&commands, handle, CODE, flags, payload);
	must(write_whole(actor, &commands));
}

void reply(struct actor *actor, __u32 flags, const struct payload *payload)
{
	struct commands commands = {};

	put_reply(&commands, flags, payload);
	must(write_whole(actor, &commands));
}

/* No byte is 0, and the period is prime, so that no two pages are alike. */
const __u8 *pattern(size_t size)
{
	static size_t filled;
	static __u8 *bytes;

	if (!bytes)
		bytes = shared(PATTERN_MAX);
	for (; filled < size && filled < PATTERN_MAX; filled++)
		bytes[filled] = 1 + filled % 251;
	return bytes;
}

void call_sized(struct actor *actor, __u32 flags, size_t size)
{
	struct binder_transaction_data_sg sg = transaction_of(0, CODE, flags, NULL);

	sg.transaction_data.data.ptr.buffer = to_address(pattern(size));
	sg.transaction_data.data_size = size;
	transact(actor, BC_TRANSACTION, sg);
}

void begin_write(struct actor *actor, const struct commands *commands)
{
	post_io(actor, commands, false);
}

void begin_write_read(struct actor *actor, const struct commands *commands)
{
	post_io(actor, commands, true);
	await_sleep(actor);
}

void launch_read(struct actor *actor)
{
	post_io(actor, NULL, true);
}

void begin_read(struct actor *actor)
{
	begin_write_read(actor, NULL);
}

static bool is_transaction(__u32 code)
{
	return code == BR_TRANSACTION || code == BR_TRANSACTION_SEC_CTX || code == BR_REPLY;
}

static int read_more(struct actor *actor)
{
	struct returns returns = {};
	struct event event;
	int result;

	if (!actor->reading)
		post_io(actor, NULL, true);
	result = collect_ioctl(actor);
	actor->reading = false;
	returns.size = last_io(actor)->read_consumed;
	memcpy(returns.data, desk_of(actor)->read, sizeof(returns.data));
	while (next_event(&returns, &event)) {
		if (actor->event_count == MAX_EVENTS)
			fail("thread %d has too many returns", actor->tid);
		actor->events[actor->event_count++] = event;
		if (is_transaction(event.code))
			actor->txn = event.txn;
	}
	return result;
}

int read_once(struct actor *actor)
{
	actor->event_count = 0;
	return read_more(actor);
}

int end_read(struct actor *actor)
{
	if (!actor->reading)
		fail("thread %d is not reading", actor->tid);
	return read_once(actor);
}

static bool events_begin(const struct actor *actor, const __u32 *codes)
{
	for (size_t i = 0; i < actor->event_count; i++) {
		if (!codes[i] || codes[i] != actor->events[i].code)
			return false;
	}
	return true;
}

static bool complain(const struct actor *actor, const __u32 *codes, int error)
{
	fprintf(stderr, "# thread %d should read [", actor->tid);
	for (; *codes; codes++)
		fprintf(stderr, " %s", code_name(*codes));
	fputs(" ] but read [", stderr);
	for (size_t i = 0; i < actor->event_count; i++)
		fprintf(stderr, " %s", code_name(actor->events[i].code));
	fprintf(stderr, " ]: %s\n", strerror(-error));
	return false;
}

bool reads(struct actor *actor, const __u32 *codes)
{
	actor->event_count = 0;
	do {
		const int error = read_more(actor);

		if (error || !events_begin(actor, codes))
			return complain(actor, codes, error);
	} while (codes[actor->event_count]);
	return true;
}

bool reads_nothing(struct actor *actor)
{
	int error;

	set_nonblocking(actor, true);
	error = read_once(actor);
	/* A thread's first read, and the first after a flush, return empty-handed. */
	if (!error && !actor->event_count)
		error = read_once(actor);
	set_nonblocking(actor, false);
	return (error == -EAGAIN && !actor->event_count) || complain(actor, CODES(0), error);
}

void *received_data(struct actor *actor)
{
	return peek(actor, actor->txn.data.ptr.buffer, actor->txn.data_size);
}

union object received_object(struct actor *actor, size_t index)
{
	const struct binder_transaction_data *txn = &actor->txn;
	const binder_size_t *offsets = peek(actor, txn->data.ptr.offsets, txn->offsets_size);
	union object object = {};
	size_t size;

	if (index >= txn->offsets_size / sizeof(*offsets) || offsets[index] >= txn->data_size)
		fail("thread %d received no object %zu", actor->tid, index);
	size = txn->data_size - offsets[index];
	if (size > sizeof(object))
		size = sizeof(object);
	memcpy(&object, peek(actor, txn->data.ptr.buffer + offsets[index], size), size);
	return object;
}

void free_received(struct actor *actor)
{
	command(actor, BC_FREE_BUFFER, actor->txn.data.ptr.buffer);
}

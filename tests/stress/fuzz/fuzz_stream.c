// SPDX-License-Identifier: MIT
/* Writes the commands, and holds what comes back to rules that no input may break. */
#include <fcntl.h>
#include <string.h>

#include "fuzz.h"

struct totals totals;

void expect_known(int error)
{
	static const int known[] = { 0, EAGAIN, EINVAL, EFAULT, EBUSY, EPERM };

	for (size_t i = 0; i < ARRAY_LENGTH(known); i++) {
		if (error == -known[i])
			return;
	}
	fail("an ioctl failed with %s", strerror(-error));
}

void queue(struct player *player, struct actor *actor, __u32 code, const void *argument)
{
	if (actor->queued == ARRAY_LENGTH(actor->starts) ||
	    actor->out.size + sizeof(code) + _IOC_SIZE(code) > sizeof(actor->out.data))
		exchange(player, actor, 0);
	actor->starts[actor->queued++] = actor->out.size;
	put(&actor->out, code, argument);
}

void queue_value(struct player *player, struct actor *actor, __u32 code, __u64 value)
{
	const __u32 narrow = value;

	queue(player, actor, code, _IOC_SIZE(code) == sizeof(narrow) ? (void *)&narrow : &value);
}

static bool within(__u64 start, __u64 size, __u64 outer, __u64 outer_size)
{
	return start >= outer && size <= outer_size && start - outer <= outer_size - size;
}

static bool is_mapped(const struct actor *actor, __u64 start, __u64 size)
{
	return within(start, size, to_address(actor->device->map), MAP_BYTES);
}

/* Gives the object's size. */
static size_t take_object(struct player *player, struct actor *actor, const void *at, bool keep)
{
	struct binder_buffer_object block;
	struct flat_binder_object flat;

	memcpy(&flat, at, sizeof(flat));
	switch (flat.hdr.type) {
	case BINDER_TYPE_HANDLE:
	case BINDER_TYPE_WEAK_HANDLE:
		expect(flat.binder == flat.handle && !flat.cookie,
		       "a handle came with its owner's pointers");
		remember(&actor->handles, flat.handle);
		if (keep)
			queue_value(player, actor, flat.hdr.type == BINDER_TYPE_HANDLE ?
				    BC_ACQUIRE : BC_INCREFS, flat.handle);
		return sizeof(flat);
	case BINDER_TYPE_BINDER:
	case BINDER_TYPE_WEAK_BINDER:
		return sizeof(flat);
	case BINDER_TYPE_FD:
		expect(fcntl(flat.handle, F_GETFD) == FD_CLOEXEC, "fd %u was not installed",
		       flat.handle);
		return sizeof(struct binder_fd_object);
	case BINDER_TYPE_FDA:
		return sizeof(struct binder_fd_array_object);
	case BINDER_TYPE_PTR:
		memcpy(&block, at, sizeof(block));
		expect(is_mapped(actor, block.buffer, block.length),
		       "a block is outside the mapping");
		return sizeof(block);
	default:
		fail("an object of type %#x was delivered", flat.hdr.type);
	}
}

static void take_transaction(struct player *player, struct actor *actor,
			     const struct binder_transaction_data *txn, bool keep)
{
	const binder_size_t *offsets = to_pointer(txn->data.ptr.offsets);
	__u64 end = 0;

	expect(is_mapped(actor, txn->data.ptr.buffer, txn->data_size) &&
	       is_mapped(actor, txn->data.ptr.offsets, txn->offsets_size),
	       "a buffer is outside the mapping");
	totals.delivered++;
	remember(&actor->buffers, txn->data.ptr.buffer);
	/* Another thread's stray free could hand the space to the next call. */
	if (!player->alone)
		return;

	for (size_t i = 0; i < txn->offsets_size / sizeof(*offsets); i++) {
		expect(offsets[i] >= end && offsets[i] < txn->data_size && !(offsets[i] % 4),
		       "an object at %llu was delivered", offsets[i]);
		end = offsets[i] + take_object(player, actor, transaction_object(txn, i), keep);
		expect(end <= txn->data_size, "an object that is cut off was delivered");
		totals.objects++;
	}
}

/* A @dutiful reader gives the answers that a real client would. */
static void take_event(struct player *player, struct actor *actor, const struct event *event,
		       bool dutiful)
{
	switch (event->code) {
	case BR_TRANSACTION:
	case BR_TRANSACTION_SEC_CTX:
	case BR_REPLY:
		take_transaction(player, actor, &event->txn, dutiful);
		actor->owed += event->code != BR_REPLY && !(event->txn.flags & TF_ONE_WAY);
		if (dutiful && choose(player, 4))
			queue_value(player, actor, BC_FREE_BUFFER, event->txn.data.ptr.buffer);
		break;
	case BR_INCREFS:
	case BR_ACQUIRE:
		if (dutiful)
			queue(player, actor,
			      event->code == BR_INCREFS ? BC_INCREFS_DONE : BC_ACQUIRE_DONE,
			      &event->node);
		break;
	case BR_DEAD_BINDER:
	case BR_FROZEN_BINDER:
		remember(&actor->cookies, event->cookie);
		if (dutiful)
			queue_value(player, actor, event->code == BR_DEAD_BINDER ?
				    BC_DEAD_BINDER_DONE : BC_FREEZE_NOTIFICATION_DONE,
				    event->cookie);
		break;
	default:
		expect(!strncmp(code_name(event->code), "BR_", 3), "the driver sent %#x",
		       event->code);
	}
}

/* Only commands that the driver got to are counted. The rest is dropped. */
static void count_commands(struct actor *actor, size_t consumed, bool refused)
{
	for (size_t i = 0; i < actor->queued && actor->starts[i] < consumed + refused; i++) {
		__u32 code;

		memcpy(&code, actor->out.data + actor->starts[i], sizeof(code));
		totals.commands++;
		totals.transactions += _IOC_SIZE(code) >= sizeof(struct binder_transaction_data);
	}
	actor->queued = 0;
	commands_reset(&actor->out);
}

void exchange(struct player *player, struct actor *actor, size_t read_size)
{
	__u8 *buffer = guarded_new(read_size, choose(player, 128), read_size && !choose(player, 8));
	struct returns in = {};
	struct binder_write_read io = {
		.write_buffer = to_address(actor->out.data),
		.write_size = actor->out.size,
		.read_buffer = to_address(buffer),
		.read_size = read_size,
	};
	const bool dutiful = choose(player, 8);
	struct event event;
	int error;

	if (errs(player) && errs(player))
		io.read_buffer = 8;
	if (errs(player) && io.write_size)
		io.write_size -= 1 + choose(player, 4);
	player->writing = (uintptr_t)actor;
	error = guarded_ioctl(actor->device, BINDER_WRITE_READ, &io);
	player->writing = 0;

	expect_known(error);
	expect(io.write_consumed <= io.write_size && io.read_consumed <= read_size,
	       "the driver went past the end of a stream");
	guarded_check(buffer, read_size);
	count_commands(actor, io.write_consumed, error == -EINVAL);
	in.size = io.read_consumed;
	memcpy(in.data, buffer, in.size);
	while (next_event(&in, &event))
		take_event(player, actor, &event, dutiful);
}

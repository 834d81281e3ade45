// SPDX-License-Identifier: MIT
/*
 * The calls and replies of a plan, on the wire. The first word is the call's serial
 * number, the others follow from it, and the cargo comes last. The receiver holds
 * all of it against the plan.
 */
#include <err.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"
#include "message.h"

/* The address of the one object that each process keeps. New ones lie above it. */
#define OWN_OBJECT	64

bool *messages_thorough;

/* By client: the handle for the object at the other end, or 0 before the greeting. */
static __u32 peers[MAX_CLIENTS];
static int fd_to_send;

/* Runs once, before any process is forked. */
void message_prepare(void)
{
	messages_thorough = shared_alloc(sizeof(*messages_thorough));
	fd_to_send = open("/dev/null", O_RDONLY | O_CLOEXEC);
	if (fd_to_send < 0)
		err(1, "/dev/null");
}

static size_t plain_bytes(const struct message *message)
{
	return message->size - (message->cargo ? sizeof(struct flat_binder_object) : 0);
}

static size_t stride(size_t last)
{
	return *messages_thorough || !last ? 1 : last;
}

static __u32 word(__u32 serial, size_t index)
{
	return serial + index * 0x9e3779b9U;
}

static struct flat_binder_object make_cargo(enum cargo cargo, __u32 peer)
{
	static atomic_ulong last_new = OWN_OBJECT;
	struct flat_binder_object object = { .hdr.type = BINDER_TYPE_BINDER };

	if (cargo == CARGO_FD) {
		object.hdr.type = BINDER_TYPE_FD;
		object.handle = fd_to_send;
	} else if (cargo == CARGO_RETURNED) {
		object.hdr.type = BINDER_TYPE_HANDLE;
		object.handle = peer;
	} else {
		object.binder = cargo == CARGO_NEW ? last_new += OWN_OBJECT : OWN_OBJECT;
		object.cookie = object.binder;
	}
	return object;
}

static void queue_message(struct player *player, __u32 command, __u32 serial,
			  const struct message *message)
{
	const size_t last = plain_bytes(message) / sizeof(__u32) - 1, step = stride(last);
	const struct binder_transaction_data txn = {
		.target.handle = peers[plan[serial].client],
		.flags = TF_ACCEPT_FDS | (plan[serial].kind == KIND_ONEWAY ? TF_ONE_WAY : 0),
		.data_size = message->size,
		.offsets_size = message->cargo ? sizeof(player->cargo_offset) : 0,
		.data.ptr = { (uintptr_t)player->words, (uintptr_t)&player->cargo_offset },
	};

	for (size_t i = 0; i <= last; i += step)
		player->words[i] = word(serial, i);
	if (serial == workload.spoil_call)
		((__u8 *)player->words)[workload.spoil_byte] ^= 1;
	if (message->cargo) {
		const struct flat_binder_object object =
			make_cargo(message->cargo, txn.target.handle);

		player->cargo_offset = plain_bytes(message);
		memcpy(&player->words[last + 1], &object, sizeof(object));
	}
	ipc_queue(&player->ipc, command, &txn);
}

static void hold(struct ipc *ipc, __u32 handle)
{
	ipc_queue(ipc, BC_INCREFS, &handle);
	ipc_queue(ipc, BC_ACQUIRE, &handle);
}

/* As libbinder would, the receiver holds a new object while it has a proxy for it. */
static bool take_cargo(struct ipc *ipc, enum cargo cargo, const void *place, __u32 *peer)
{
	struct flat_binder_object object;

	memcpy(&object, place, sizeof(object));
	if (cargo == CARGO_FD)
		return object.hdr.type == BINDER_TYPE_FD && !close(object.handle);
	if (cargo == CARGO_RETURNED)
		return object.hdr.type == BINDER_TYPE_BINDER && object.binder == OWN_OBJECT;
	if (object.hdr.type != BINDER_TYPE_HANDLE)
		return false;
	if (cargo == CARGO_NEW) {
		hold(ipc, object.handle);
		ipc_queue(ipc, BC_RELEASE, &object.handle);
		ipc_queue(ipc, BC_DECREFS, &object.handle);
		return object.handle != *peer;
	}
	if (!*peer) {
		*peer = object.handle;
		hold(ipc, object.handle);
	}
	return object.handle == *peer;
}

static const __u32 *words_of(const struct binder_transaction_data *txn)
{
	return (const __u32 *)(uintptr_t)txn->data.ptr.buffer;
}

/* The next ioctl frees its buffer. */
static void take_message(struct ipc *ipc, const struct binder_transaction_data *txn, __u32 serial,
			 const struct message *message)
{
	const size_t last = plain_bytes(message) / sizeof(__u32) - 1, step = stride(last);
	const bool oneway = plan[serial].kind == KIND_ONEWAY;
	const __u32 *words = words_of(txn);

	if (txn->data_size != message->size || !txn->offsets_size != !message->cargo ||
	    !(txn->flags & TF_ONE_WAY) != !oneway)
		errx(1, "call %u did not arrive as planned", serial);
	for (size_t i = 0; i <= last; i += step)
		if (words[i] != word(serial, i))
			errx(1, "the payload of call %u is corrupt", serial);
	if (message->cargo &&
	    !take_cargo(ipc, message->cargo, &words[last + 1], &peers[plan[serial].client]))
		errx(1, "call %u arrived with the wrong object", serial);
	ipc_queue(ipc, BC_FREE_BUFFER, &txn->data.ptr.buffer);
}

/* bench/profile counts the calls of a mix by the entries into this function. */
void send_request(struct player *player, __u32 serial)
{
	queue_message(player, BC_TRANSACTION, serial, &plan[serial].request);
}

/* Returns its serial number. */
__u32 take_request(struct player *player)
{
	struct binder_transaction_data txn;
	__u32 serial;

	ipc_await(&player->ipc, BR_TRANSACTION, &txn);
	serial = *words_of(&txn);
	if (!serial || serial >= plan_greeting(workload.clients))
		errx(1, "call %u is not in the plan", serial);
	take_message(&player->ipc, &txn, serial, &plan[serial].request);
	return serial;
}

void send_answer(struct player *player, __u32 serial)
{
	queue_message(player, BC_REPLY, serial, &plan[serial].reply);
	ipc_await(&player->ipc, BR_TRANSACTION_COMPLETE, NULL);
}

void take_answer(struct player *player, __u32 serial)
{
	struct binder_transaction_data txn;

	ipc_await(&player->ipc, BR_REPLY, &txn);
	take_message(&player->ipc, &txn, serial, &plan[serial].reply);
}

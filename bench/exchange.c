// SPDX-License-Identifier: MIT
/*
 * Both ends of one call over binder. A call is a payload with its objects
 * behind it, and the reply is the payload's serial number.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "bench.h"
#include "exchange.h"

static binder_size_t offsets[MAX_OBJECTS];
static int fd_to_send;

/* Runs once, before any process is forked. */
void exchange_prepare(void)
{
	for (size_t i = 0; i < MAX_OBJECTS; i++)
		offsets[i] = workload.size + i * sizeof(struct flat_binder_object);
	fd_to_send = open("/dev/null", O_RDONLY | O_CLOEXEC);
	if (fd_to_send < 0)
		err(1, "/dev/null");
}

static const void *data_of(const struct binder_transaction_data *txn)
{
	return (const void *)(uintptr_t)txn->data.ptr.buffer;
}

/* Only one thread of a process may send objects. */
void queue_call(struct ipc *ipc, const struct call *call)
{
	static binder_uintptr_t last_object;
	struct flat_binder_object *objects = (void *)call->payload + workload.size;
	const size_t count = call->new_objects + (call->fd ? 1 : 0);
	const struct binder_transaction_data txn = {
		.target.handle = call->handle,
		.code = call->code,
		.flags = TF_ACCEPT_FDS | (call->oneway ? TF_ONE_WAY : 0),
		.data_size = workload.size + count * sizeof(*objects),
		.offsets_size = count * sizeof(*offsets),
		.data.ptr = { (uintptr_t)call->payload, (uintptr_t)offsets },
	};

	for (unsigned int i = 0; i < call->new_objects; i++) {
		last_object += 64;
		objects[i] = (struct flat_binder_object) {
			.hdr.type = BINDER_TYPE_BINDER,
			.binder = last_object,
			.cookie = last_object,
		};
	}
	if (call->fd)
		*(struct binder_fd_object *)&objects[count - 1] = (struct binder_fd_object) {
			.hdr.type = BINDER_TYPE_FD,
			.fd = fd_to_send,
		};
	ipc_queue(ipc, BC_TRANSACTION, &txn);
}

void take_reply(struct ipc *ipc, __u64 serial)
{
	struct binder_transaction_data txn;

	ipc_await(ipc, BR_REPLY, &txn);
	if (txn.data_size != sizeof(serial) || *(const __u64 *)data_of(&txn) != serial)
		errx(1, "the reply to call %llu is corrupt", serial);
	ipc_queue(ipc, BC_FREE_BUFFER, &txn.data.ptr.buffer);
}

void make_call(struct ipc *ipc, const struct call *call)
{
	queue_call(ipc, call);
	if (call->oneway)
		ipc_await(ipc, BR_TRANSACTION_COMPLETE, NULL);
	else
		take_reply(ipc, payload_serial(call->payload));
}

static void take_fd(const struct binder_fd_object *object)
{
	if (close(object->fd))
		err(1, "received fd %u", object->fd);
}

static void take_handle(struct ipc *ipc, const struct flat_binder_object *object, bool keep)
{
	if (object->hdr.type != BINDER_TYPE_HANDLE || !object->handle)
		errx(1, "an object arrived untranslated");
	if (keep) {
		ipc_queue(ipc, BC_INCREFS, &object->handle);
		ipc_queue(ipc, BC_ACQUIRE, &object->handle);
	} else if (object->handle <= workload.live) {
		errx(1, "a new object got handle %u, which is in use", object->handle);
	}
}

static void turn_away(struct ipc *ipc, const struct binder_transaction_data *call)
{
	const __s32 status = -EBADMSG;
	const struct binder_transaction_data reply = {
		.flags = TF_STATUS_CODE,
		.data_size = sizeof(status),
		.data.ptr.buffer = (uintptr_t)&status,
	};

	ipc_queue(ipc, BC_FREE_BUFFER, &call->data.ptr.buffer);
	if (call->flags & TF_ONE_WAY)
		return;
	ipc_queue(ipc, BC_REPLY, &reply);
	ipc_await(ipc, BR_TRANSACTION_COMPLETE, NULL);
}

/* Waits for a call and checks it. The next ioctl frees its buffer. */
struct arrival take_call(struct ipc *ipc)
{
	struct binder_transaction_data txn;
	struct arrival call = { 0 };
	size_t count;

	for (;;) {
		ipc_await(ipc, BR_TRANSACTION, &txn);
		if (txn.code == CALL_PLAIN || txn.code == CALL_KEEP)
			break;
		turn_away(ipc, &txn);
	}
	count = txn.offsets_size / sizeof(binder_size_t);
	if (txn.data_size != workload.size + count * sizeof(*call.objects))
		errx(1, "a call arrived with the wrong size");
	call.serial = payload_check(data_of(&txn));
	call.objects = data_of(&txn) + workload.size;
	call.oneway = txn.flags & TF_ONE_WAY;
	call.keep = txn.code == CALL_KEEP;
	for (size_t i = 0; i < count; i++) {
		if (call.objects[i].hdr.type == BINDER_TYPE_FD) {
			take_fd((const struct binder_fd_object *)&call.objects[i]);
			call.nr_fds++;
		} else {
			take_handle(ipc, &call.objects[i], call.keep);
			call.nr_handles++;
		}
	}
	ipc_queue(ipc, BC_FREE_BUFFER, &txn.data.ptr.buffer);
	return call;
}

static void queue_reply(struct ipc *ipc, const __u64 *serial, __u32 flags)
{
	const struct binder_transaction_data txn = {
		.flags = flags,
		.data_size = sizeof(*serial),
		.data.ptr.buffer = (uintptr_t)serial,
	};

	ipc_queue(ipc, BC_REPLY, &txn);
}

void send_reply(struct ipc *ipc, __u64 serial)
{
	queue_reply(ipc, &serial, 0);
	ipc_await(ipc, BR_TRANSACTION_COMPLETE, NULL);
}

/* The ioctl that waits for the next call sends it, so @serial has to last until then. */
void queue_deferred_reply(struct ipc *ipc, const __u64 *serial)
{
	queue_reply(ipc, serial, TF_DEFER_COMPLETE);
}

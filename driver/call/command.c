// SPDX-License-Identifier: GPL-2.0
/* The BC_ stream: what a thread writes. */
#include <linux/nospec.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/base/trace.h"
#include "driver/call/command.h"
#include "driver/call/payload.h"
#include "driver/call/send.h"
#include "driver/call/transaction.h"
#include "driver/object/node.h"
#include "driver/object/notice.h"
#include "driver/object/ref.h"
#include "driver/proc/thread.h"
#include "driver/report/report.h"

union argument {
	struct binder_request request;
	struct binder_ptr_cookie object;
	struct binder_handle_cookie watch;
	binder_uintptr_t address;
	binder_uintptr_t cookie;
	u32 handle;
};

static enum binder_reason send_transaction(struct binder_thread *thread, u32 code,
					   union argument *arg)
{
	arg->request.is_reply = code == BC_REPLY || code == BC_REPLY_SG;
	if (code == BC_TRANSACTION || code == BC_REPLY)
		arg->request.sg.buffers_size = 0;
	binder_send(thread, &arg->request);
	return BINDER_OK;
}

static enum binder_reason free_buffer(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_txn_free_buffer(thread, arg->address);
}

static enum binder_reason get_ref(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_ref_get(thread, arg->handle, code == BC_ACQUIRE);
}

static enum binder_reason put_ref(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_ref_put(thread->proc, arg->handle, code == BC_RELEASE);
}

static enum binder_reason ack_node(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_node_ack(thread->proc, &arg->object, code == BC_ACQUIRE_DONE);
}

static enum binder_reason join_pool(struct binder_thread *thread, u32 code, union argument *arg)
{
	if (code == BC_ENTER_LOOPER)
		return binder_thread_join_pool(thread, BINDER_LOOPER_ENTERED);
	if (code == BC_EXIT_LOOPER)
		return binder_thread_join_pool(thread, BINDER_LOOPER_EXITED);
	return binder_thread_join_pool(thread, BINDER_LOOPER_REGISTERED);
}

static enum binder_reason watch_death(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_ref_watch(thread, BINDER_NOTICE_DEATH, &arg->watch,
				code == BC_REQUEST_DEATH_NOTIFICATION);
}

static enum binder_reason watch_freeze(struct binder_thread *thread, u32 code, union argument *arg)
{
	return binder_ref_watch(thread, BINDER_NOTICE_FREEZE, &arg->watch,
				code == BC_REQUEST_FREEZE_NOTIFICATION);
}

static enum binder_reason ack_notice(struct binder_thread *thread, u32 code, union argument *arg)
{
	bool death = code == BC_DEAD_BINDER_DONE;

	return binder_notice_ack(thread, death ? BINDER_NOTICE_DEATH : BINDER_NOTICE_FREEZE,
				 arg->cookie);
}

/* Clients rely on a mistake in most commands being passed over. */
enum mistakes { IGNORED, FATAL };

/* In the order of their numbers. */
static const struct command {
	u32 code;
	enum mistakes mistakes;
	enum binder_reason (*run)(struct binder_thread *thread, u32 code, union argument *arg);
} commands[BINDER_NR_COMMANDS] = {
	{ BC_TRANSACTION,			IGNORED, send_transaction },
	{ BC_REPLY,				IGNORED, send_transaction },
	{ BC_ACQUIRE_RESULT },
	{ BC_FREE_BUFFER,			IGNORED, free_buffer },
	{ BC_INCREFS,				IGNORED, get_ref },
	{ BC_ACQUIRE,				IGNORED, get_ref },
	{ BC_RELEASE,				IGNORED, put_ref },
	{ BC_DECREFS,				IGNORED, put_ref },
	{ BC_INCREFS_DONE,			IGNORED, ack_node },
	{ BC_ACQUIRE_DONE,			IGNORED, ack_node },
	{ BC_ATTEMPT_ACQUIRE },
	{ BC_REGISTER_LOOPER,			IGNORED, join_pool },
	{ BC_ENTER_LOOPER,			IGNORED, join_pool },
	{ BC_EXIT_LOOPER,			IGNORED, join_pool },
	{ BC_REQUEST_DEATH_NOTIFICATION,	IGNORED, watch_death },
	{ BC_CLEAR_DEATH_NOTIFICATION,		IGNORED, watch_death },
	{ BC_DEAD_BINDER_DONE,			IGNORED, ack_notice },
	{ BC_TRANSACTION_SG,			IGNORED, send_transaction },
	{ BC_REPLY_SG,				IGNORED, send_transaction },
	{ BC_REQUEST_FREEZE_NOTIFICATION,	FATAL,   watch_freeze },
	{ BC_CLEAR_FREEZE_NOTIFICATION,		FATAL,   watch_freeze },
	{ BC_FREEZE_NOTIFICATION_DONE,		FATAL,   ack_notice },
};

static const struct command *find_command(u32 code)
{
	const struct command *command;

	if (_IOC_NR(code) >= ARRAY_SIZE(commands))
		return NULL;
	command = &commands[array_index_nospec(_IOC_NR(code), ARRAY_SIZE(commands))];
	return command->run && command->code == code ? command : NULL;
}

/*
 * Only a client's mistakes (EINVAL) are ever passed over. After a lack of resources
 * the client must learn that a valid command was not carried out. As on mainline, a
 * manager that acquires handle 0 gets the error too.
 */
static bool is_passed_over(const struct command *command, enum binder_reason why, int error)
{
	return command->mistakes != FATAL && error == -EINVAL && why != BINDER_CALL_TO_SELF;
}

static int refuse_command(struct binder_thread *thread, u32 code, enum binder_reason why)
{
	return binder_refuse(thread->proc->context, BINDER_OP_COMMAND, code, why);
}

#define MAX_COMMAND (sizeof(u32) + sizeof(union argument))

/* A copy of the next part of the stream, so that a batch of commands costs one fetch. */
struct batch {
	const u8 *next;
	u32 size;		/* from @next on */
	u8 bytes[256];
};

static u64 bytes_to_write(const struct binder_write_read *bwr)
{
	return bwr->write_size - bwr->write_consumed;
}

static bool has_unfetched(const struct batch *batch, const struct binder_write_read *bwr)
{
	return batch->size < bytes_to_write(bwr);
}

/* Stops short at a bad address, so that the commands before it still run. */
static void fetch_batch(struct batch *batch, const struct binder_write_read *bwr)
{
	const u8 __user *from = u64_to_user_ptr(bwr->write_buffer + bwr->write_consumed);
	size_t wanted = min_t(u64, bytes_to_write(bwr), sizeof(batch->bytes));
	size_t size = wanted - copy_from_user(batch->bytes, from, wanted);

	/* A copy that fails may give up well before the bad address, as arm64's does. */
	while (unlikely(size < wanted) && !get_user(batch->bytes[size], from + size))
		size++;
	batch->next = batch->bytes;
	batch->size = size;
}

/* Runs the command at the start of @batch, and consumes it unless that is an error. */
static int run_command(struct binder_thread *thread, struct batch *batch,
		       struct binder_write_read *bwr)
{
	const struct command *command = NULL;
	u32 code = 0, size = sizeof(code);
	union argument arg __uninitialized;
	enum binder_reason why;

	if (batch->size >= size) {
		memcpy(&code, batch->next, sizeof(code));
		trace_binder_command(code);
		command = find_command(code);
		if (!command)
			return refuse_command(thread, code, BINDER_BAD_COMMAND);
		size += _IOC_SIZE(command->code);
	}
	if (batch->size < size)
		return refuse_command(thread, code, bytes_to_write(bwr) < size ?
				      BINDER_BAD_COMMAND : BINDER_BAD_ADDRESS);

	memcpy(&arg, batch->next + sizeof(code), size - sizeof(code));
	binder_traffic_count(thread->traffic.commands, command->code);
	why = command->run(thread, code, &arg);
	if (unlikely(why)) {
		int err = refuse_command(thread, code, why);

		if (err && !is_passed_over(command, why, err))
			return err;
	}
	batch->next += size;
	batch->size -= size;
	bwr->write_consumed += size;
	return 0;
}

/**
 * binder_write() - run commands until they end, or one fails, or a transaction does
 * @thread: the current one
 * @bwr: write_consumed is advanced past each command that was run
 *
 * Return: 0, also after a failed transaction, or an error.
 */
int binder_write(struct binder_thread *thread, struct binder_write_read *bwr)
{
	struct batch batch __uninitialized;

	batch.size = 0;
	while (bwr->write_consumed < bwr->write_size && !thread->last_result.outcome.command) {
		int err;

		if (has_unfetched(&batch, bwr) && batch.size < MAX_COMMAND)
			fetch_batch(&batch, bwr);
		err = run_command(thread, &batch, bwr);
		if (err)
			return err;
		if (has_unfetched(&batch, bwr)) {
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
	}
	return 0;
}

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

#define BATCH 16	/* commands between chances to reschedule */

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

/*
 * Returns how many bytes of the next command, of at most @left, could be read. Commands are
 * so short that copy_from_user() would take longer over checking than copying.
 */
static u32 fetch_command(const u8 __user *from, u64 left, u32 *code, union argument *arg)
{
	u32 size = min_t(u64, left, sizeof(*code) + sizeof(arg->request.sg)) & ~3, done = 0;
	u8 *to = (u8 *)arg;

	if (!size || !user_read_access_begin(from, size))
		return 0;
	unsafe_get_user(*code, (const u32 __user *)from, fault);
	size = min_t(u32, size, sizeof(*code) + _IOC_SIZE(*code));
	for (done = sizeof(*code); done + sizeof(long) <= size; done += sizeof(long)) {
		unsafe_get_user(*(long *)to, (const long __user *)(from + done), fault);
		to += sizeof(long);
	}
	if (done < size)
		unsafe_get_user(*(u32 *)to, (const u32 __user *)(from + done), fault);
	done = size;
fault:
	user_read_access_end();
	return done;
}

/* Runs the next command, and consumes it unless that is an error. */
static int run_command(struct binder_thread *thread, struct binder_write_read *bwr)
{
	const u8 __user *from = u64_to_user_ptr(bwr->write_buffer + bwr->write_consumed);
	u64 left = bwr->write_size - bwr->write_consumed;
	u32 code = 0, size = sizeof(code), fetched;
	const struct command *command = NULL;
	union argument arg __uninitialized;
	enum binder_reason why;

	fetched = fetch_command(from, left, &code, &arg);
	if (fetched) {
		trace_binder_command(code);
		command = find_command(code);
		if (!command)
			return refuse_command(thread, code, BINDER_BAD_COMMAND);
		size += _IOC_SIZE(command->code);
	}
	if (fetched < size)
		return refuse_command(thread, fetched ? code : 0,
				      left < size ? BINDER_BAD_COMMAND : BINDER_BAD_ADDRESS);

	binder_traffic_count(thread->traffic.commands, command->code);
	why = command->run(thread, code, &arg);
	if (unlikely(why)) {
		int err = refuse_command(thread, code, why);

		if (err && !is_passed_over(command, why, err))
			return err;
	}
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
	unsigned int count = 0;

	while (bwr->write_consumed < bwr->write_size && !thread->last_result.outcome.command) {
		int err;

		if (++count % BATCH == 0) {
			if (fatal_signal_pending(current))
				return -EINTR;
			cond_resched();
		}
		err = run_command(thread, bwr);
		if (err)
			return err;
	}
	return 0;
}

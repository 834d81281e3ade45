// SPDX-License-Identifier: GPL-2.0
/* The ioctls of a device. */
#include <linux/file.h>
#include <linux/poll.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "driver/base/reason.h"
#include "driver/base/trace.h"
#include "driver/call/command.h"
#include "driver/call/exit.h"
#include "driver/call/freeze.h"
#include "driver/call/ioctl.h"
#include "driver/call/return.h"
#include "driver/object/context.h"
#include "driver/object/node.h"
#include "driver/object/ref.h"
#include "driver/proc/wait.h"
#include "driver/report/report.h"

/* Rule 3 of driver/proc/wait.c: an ioctl can make its own thread ready. */
static void wake_own_poll(struct binder_thread *thread)
{
	struct binder_proc *proc = thread->proc;

	spin_lock(&proc->lock);
	if (binder_is_ready(thread))
		wake_up_interruptible_poll(&proc->poll_wait, EPOLLIN);
	spin_unlock(&proc->lock);
}

/* A read that is interrupted, or would block, has not been refused. */
static int read_returns(struct binder_thread *thread, struct binder_write_read *bwr)
{
	int err = binder_read(thread, bwr, !(thread->file->f_flags & O_NONBLOCK));

	trace_binder_read_done(err);
	if (err == -EFAULT)
		return binder_refuse_ioctl(thread, BINDER_BAD_ADDRESS);
	if (err == -EINVAL)
		return binder_refuse_ioctl(thread, BINDER_BAD_ARGUMENT);
	return err;
}

static bool write_counts(struct binder_write_read __user *arg, const struct binder_write_read *bwr)
{
	if (!user_write_access_begin(arg, sizeof(*arg)))
		return false;
	unsafe_put_user(bwr->write_consumed, &arg->write_consumed, fault);
	unsafe_put_user(bwr->read_consumed, &arg->read_consumed, fault);
	user_write_access_end();
	return true;
fault:
	user_write_access_end();
	return false;
}

/* The counts are written back on errors too, since clients retry with the same struct. */
static int ioctl_write_read(struct binder_thread *thread, struct binder_write_read __user *arg)
{
	struct binder_write_read bwr __uninitialized;
	int err = 0;

	if (copy_from_user(&bwr, arg, sizeof(bwr)))
		return binder_refuse_ioctl(thread, BINDER_BAD_ADDRESS);
	if (bwr.write_size) {
		err = binder_write(thread, &bwr);
		trace_binder_write_done(err);
	}
	if (err)
		bwr.read_consumed = 0;
	else if (bwr.read_size)
		err = read_returns(thread, &bwr);
	if (thread->looper & BINDER_LOOPER_POLLS)
		wake_own_poll(thread);
	if (!write_counts(arg, &bwr))
		return binder_refuse_ioctl(thread, BINDER_BAD_ADDRESS);
	return err;
}

union argument {
	u32 number;
	struct binder_version version;
	struct flat_binder_object object;
	struct binder_node_debug_info node;
	struct binder_node_info_for_ref ref;
	struct binder_freeze_info freeze;
	struct binder_frozen_status_info status;
	struct binder_extended_error error;
};

static int get_version(struct binder_thread *thread, union argument *arg)
{
	arg->version.protocol_version = BINDER_CURRENT_PROTOCOL_VERSION;
	return 0;
}

static int set_max_threads(struct binder_thread *thread, union argument *arg)
{
	spin_lock(&thread->proc->lock);
	thread->proc->max_threads = arg->number;
	spin_unlock(&thread->proc->lock);
	return 0;
}

static int set_manager(struct binder_thread *thread, union argument *arg)
{
	return binder_context_set_manager(thread, &arg->object);
}

static int get_next_node(struct binder_thread *thread, union argument *arg)
{
	binder_uintptr_t after = arg->node.ptr;
	struct binder_proc *proc = thread->proc;
	const struct binder_node *node;

	arg->node = (struct binder_node_debug_info) {};
	spin_lock(&proc->lock);
	node = after == U64_MAX ? NULL : binder_node_find_from(proc, after + 1);
	if (node) {
		arg->node.ptr = node->ptr;
		arg->node.cookie = node->cookie;
		arg->node.has_strong_ref = node->told_strong;
		arg->node.has_weak_ref = node->told_weak;
	}
	spin_unlock(&proc->lock);
	return 0;
}

static int get_node_users(struct binder_thread *thread, union argument *arg)
{
	enum binder_reason why = binder_ref_node_info(thread->proc, &arg->ref);

	return why ? binder_refuse_ioctl(thread, why) : 0;
}

static int freeze_process(struct binder_thread *thread, union argument *arg)
{
	return binder_freeze(thread, &arg->freeze);
}

static int get_frozen_info(struct binder_thread *thread, union argument *arg)
{
	return binder_freeze_status(thread, &arg->status);
}

static int set_spam_reports(struct binder_thread *thread, union argument *arg)
{
	WRITE_ONCE(thread->proc->wants_spam_reports, arg->number);
	return 0;
}

static int get_extended_error(struct binder_thread *thread, union argument *arg)
{
	arg->error = thread->extended_error;
	thread->extended_error = (struct binder_extended_error) { .command = BR_OK };
	return 0;
}

/* The direction in an ioctl's number, and its errno for a bad pointer, are historical. */
static const struct ioctl {
	u32 code;
	enum { IN = BIT(0), OUT = BIT(1) } copies;
	int bad_pointer;
	int (*run)(struct binder_thread *thread, union argument *arg);
} ioctls[] = {
	{ BINDER_VERSION,			OUT,	  -EINVAL, get_version },
	{ BINDER_SET_MAX_THREADS,		IN,	  -EINVAL, set_max_threads },
	{ BINDER_SET_CONTEXT_MGR,		0,	  0,	   set_manager },
	{ BINDER_SET_CONTEXT_MGR_EXT,		IN,	  -EINVAL, set_manager },
	{ BINDER_GET_NODE_DEBUG_INFO,		IN | OUT, -EFAULT, get_next_node },
	{ BINDER_GET_NODE_INFO_FOR_REF,		IN | OUT, -EFAULT, get_node_users },
	{ BINDER_FREEZE,			IN,	  -EFAULT, freeze_process },
	{ BINDER_GET_FROZEN_INFO,		IN | OUT, -EFAULT, get_frozen_info },
	{ BINDER_ENABLE_ONEWAY_SPAM_DETECTION,	IN,	  -EFAULT, set_spam_reports },
	{ BINDER_GET_EXTENDED_ERROR,		OUT,	  -EFAULT, get_extended_error },
};

static noinline int run_ioctl(struct binder_thread *thread, u32 code, void __user *user)
{
	const struct ioctl *ioctl = ioctls;
	union argument arg;
	int err;

	while (ioctl->code != code) {
		if (++ioctl == ioctls + ARRAY_SIZE(ioctls))
			return binder_refuse_ioctl(thread, BINDER_BAD_IOCTL);
	}
	memset(&arg, 0, sizeof(arg));
	if ((ioctl->copies & IN) && copy_from_user(&arg, user, _IOC_SIZE(code)))
		return binder_refuse_ioctl_with(thread, BINDER_BAD_ADDRESS, ioctl->bad_pointer);
	err = ioctl->run(thread, &arg);
	if (!err && (ioctl->copies & OUT) && copy_to_user(user, &arg, _IOC_SIZE(code)))
		return binder_refuse_ioctl_with(thread, BINDER_BAD_ADDRESS, ioctl->bad_pointer);
	return err;
}

/**
 * binder_thread_ioctl() - run one ioctl on a device
 * @thread: the current one; it is gone after BINDER_THREAD_EXIT
 * @file: the device's
 * @code: the request
 * @arg: its argument
 *
 * Return: 0 or a negative errno.
 */
int binder_thread_ioctl(struct binder_thread *thread, struct file *file, u32 code, void __user *arg)
{
	int err;

	if (code == BINDER_THREAD_EXIT) {
		binder_exit_thread(thread);
		return 0;
	}
	thread->ioctl = code;
	thread->file = file;
	if (code == BINDER_WRITE_READ)
		err = ioctl_write_read(thread, arg);
	else
		err = run_ioctl(thread, code, arg);
	WRITE_ONCE(thread->must_return, false);
	/* See binder_fd_close_arrays(). */
	if (unlikely(thread->holds_file)) {
		thread->holds_file = false;
		fput(file);
	}
	return err;
}

// SPDX-License-Identifier: GPL-2.0
/*
 * The capture file. uapi/binder_capture.h describes it.
 *
 * Each reader has a ring of its own, which callers fill as they go. They never wait for it,
 * and allocate nothing: when it is full, the record is lost.
 */
#include <linux/miscdevice.h>
#include <linux/pid_namespace.h>
#include <linux/poll.h>
#include <linux/rculist.h>

#include "binder_internal.h"
#include "driver/proc/map.h"
#include "driver/report/capture.h"
#include "driver/report/ring.h"

/**
 * struct capture - one open of the file
 * @entry: [captures_lock, or RCU to read] in binder_captures once it has started
 * @setup: [once] set as it starts
 * @ring: made as it starts
 * @wait: for a record to be complete
 * @lock: for starting, and for reading the ring
 * @started: [@lock] by BINDER_CAPTURE_START
 */
struct capture {
	struct list_head entry;
	struct binder_capture_setup setup;
	struct binder_ring ring;
	wait_queue_head_t wait;
	struct mutex lock;		/* one reader at a time */
	bool started;
};

LIST_HEAD(binder_captures);
static DEFINE_MUTEX(captures_lock);

static bool wants_device(const struct binder_capture_setup *setup,
			 const struct binder_context *context)
{
	u32 i;

	for (i = 0; i < setup->nr_devices; i++) {
		dev_t dev = new_decode_dev(setup->devices[i]);

		if (dev == context->dev || (dev && dev == context->alias))
			return true;
	}
	return !setup->nr_devices;
}

static bool wants_process(const struct binder_capture_setup *setup,
			  const struct binder_summary *summary)
{
	u32 i;

	for (i = 0; i < setup->nr_pids; i++) {
		if (setup->pids[i] == summary->from.pid || setup->pids[i] == summary->to.pid)
			return true;
	}
	return !setup->nr_pids;
}

static bool is_withheld(const struct binder_txn *txn)
{
	return (txn->flags | txn->answers.flags) & TF_CLEAR_BUF;
}

/* Of what may follow the record. The sender's security label is no part of a payload. */
static u32 length_of(const struct binder_txn *txn, enum binder_capture_event event,
		     enum binder_reason why)
{
	if (event == BINDER_CAPTURE_FAILED)
		return strlen(binder_reasons[why].name);
	if (event == BINDER_CAPTURE_TAKEN || is_withheld(txn))
		return 0;
	return txn->label_offset;
}

static void describe_ends(struct binder_capture_record *record, const struct binder_txn *txn,
			  enum binder_capture_event event)
{
	const struct binder_thread *to = READ_ONCE(txn->to_thread);
	const struct binder_summary *summary = &txn->summary;

	record->context = binder_txn_context(txn)->id;
	record->from_pid = summary->from.pid;
	record->from_tid = summary->from_tid;
	record->from_euid = __kuid_val(txn->euid);
	record->to_pid = summary->to.pid;
	if (event == BINDER_CAPTURE_TAKEN)
		record->to_tid = current->pid;
	else
		record->to_tid = to ? to->tid : 0;

	if (current->tgid != summary->from.pid) {
		memset(record->from_comm, 0, sizeof(record->from_comm));
		return;
	}
	/* Like a tracepoint, this takes no lock against a change of name. */
	data_race(memcpy(record->from_comm, current->group_leader->comm, TASK_COMM_LEN));
}

static void describe_txn(struct binder_capture_record *record, const struct binder_txn *txn)
{
	static const u8 kinds[BINDER_TXN_KINDS] = {
		[BINDER_SYNC] = BINDER_CAPTURE_CALL,
		[BINDER_ONEWAY] = BINDER_CAPTURE_ONEWAY,
		[BINDER_REPLY] = BINDER_CAPTURE_REPLY,
	};
	const struct binder_summary *summary = &txn->summary;
	bool is_reply = summary->kind == BINDER_REPLY;

	record->kind = kinds[summary->kind];
	record->id = summary->id;
	record->call_id = txn->answers.id;
	record->node = is_reply ? txn->answers.node : summary->node;
	record->handle = summary->handle;
	record->code = is_reply ? txn->answers.code : txn->code;
	record->flags = txn->flags;
	record->data_size = summary->data_size;
	record->offsets_size = summary->offsets_size;
	record->withheld = is_withheld(txn);
}

/* The padding after the data is whatever an earlier buffer left, which may have been withheld. */
static void copy_payload(u8 *to, const struct binder_txn *txn, u32 size)
{
	u32 i;

	binder_map_read(txn, to, size);
	for (i = txn->summary.data_size; i < size && !IS_ALIGNED(i, 8); i++)
		to[i] = 0;
}

static void add_record(struct capture *capture, const struct binder_txn *txn,
		       enum binder_capture_event event, enum binder_reason why)
{
	bool failed = event == BINDER_CAPTURE_FAILED;
	u32 length = length_of(txn, event, why);
	u32 captured = failed ? length : min(length, capture->setup.max_payload);
	struct binder_capture_record *record;
	u32 size = sizeof(*record) + ALIGN(captured, 8);

	record = binder_ring_reserve(&capture->ring, size);
	if (!record)
		return;
	/* The padding would show an older record's bytes. */
	memset((u8 *)record + size - 8, 0, 8);
	record->header_size = sizeof(*record);
	record->event = event;
	record->length = length;
	record->captured = captured;
	record->result = failed ? binder_txn_result(txn, why) : 0;
	describe_txn(record, txn);
	describe_ends(record, txn, event);
	if (failed)
		memcpy(record + 1, binder_reasons[why].name, captured);
	else if (captured)
		copy_payload((u8 *)(record + 1), txn, captured);
	binder_ring_commit(record, size);

	/* Its barrier pairs with those of capture_poll() and capture_read(). */
	if (wq_has_sleeper(&capture->wait))
		wake_up_interruptible_poll(&capture->wait, EPOLLIN);
}

void binder_capture_record(const struct binder_txn *txn, enum binder_capture_event event,
			   enum binder_reason why)
{
	struct capture *capture;

	rcu_read_lock();
	list_for_each_entry_rcu(capture, &binder_captures, entry) {
		if (wants_device(&capture->setup, binder_txn_context(txn)) &&
		    wants_process(&capture->setup, &txn->summary))
			add_record(capture, txn, event, why);
	}
	rcu_read_unlock();
}

/* A kernel can be locked down at any time, so this is asked at each read too. */
static int check_lockdown(void)
{
	return security_locked_down(LOCKDOWN_TRACEFS);
}

/* A privileged container's root has every capability, so it is told by its pid namespace. */
static int capture_open(struct inode *inode, struct file *file)
{
	struct capture *capture;
	int err;

	if (binder_is_loading())
		return restart_syscall();
	if (task_active_pid_ns(current) != &init_pid_ns || !capable(CAP_SYS_ADMIN))
		return -EPERM;
	err = check_lockdown();
	if (err)
		return err;

	capture = kzalloc(sizeof(*capture), BINDER_GFP);
	if (!capture)
		return -ENOMEM;
	init_waitqueue_head(&capture->wait);
	mutex_init(&capture->lock);
	file->private_data = capture;
	return stream_open(inode, file);
}

static bool is_valid_setup(const struct binder_capture_setup *setup)
{
	return is_power_of_2(setup->ring_size) && setup->ring_size >= BINDER_CAPTURE_MIN_RING &&
	       setup->ring_size <= BINDER_CAPTURE_MAX_RING &&
	       setup->max_payload <= min(setup->ring_size / 2, BINDER_CAPTURE_MAX_PAYLOAD) &&
	       setup->nr_devices <= BINDER_CAPTURE_MAX_FILTERS &&
	       setup->nr_pids <= BINDER_CAPTURE_MAX_FILTERS;
}

static int start_capture(struct capture *capture, const struct binder_capture_setup __user *arg)
{
	struct binder_capture_setup *setup = &capture->setup;
	u32 largest;

	if (capture->started)
		return -EBUSY;
	if (copy_from_user(setup, arg, sizeof(*setup)))
		return -EFAULT;
	if (!is_valid_setup(setup))
		return -EINVAL;
	largest = sizeof(struct binder_capture_record) +
		  ALIGN(max_t(u32, setup->max_payload, BINDER_REASON_NAME_SIZE), 8);
	if (!binder_ring_alloc(&capture->ring, setup->ring_size, largest))
		return -ENOMEM;

	capture->started = true;
	mutex_lock(&captures_lock);
	list_add_tail_rcu(&capture->entry, &binder_captures);
	mutex_unlock(&captures_lock);
	return 0;
}

static int get_lost(struct capture *capture, u64 __user *arg)
{
	u64 lost = capture->started ? binder_ring_lost(&capture->ring) : 0;

	return copy_to_user(arg, &lost, sizeof(lost)) ? -EFAULT : 0;
}

static long capture_ioctl(struct file *file, unsigned int code, unsigned long arg)
{
	struct capture *capture = file->private_data;
	int err = -ENOTTY;

	if (mutex_lock_interruptible(&capture->lock))
		return -ERESTARTSYS;
	if (code == BINDER_CAPTURE_START)
		err = start_capture(capture, (void __user *)arg);
	else if (code == BINDER_CAPTURE_GET_LOST)
		err = get_lost(capture, (u64 __user *)arg);
	mutex_unlock(&capture->lock);
	return err;
}

static ssize_t read_records(struct capture *capture, char __user *buffer, size_t size)
{
	ssize_t ret = check_lockdown();

	if (ret)
		return ret;
	if (mutex_lock_interruptible(&capture->lock))
		return -ERESTARTSYS;
	ret = capture->started ? binder_ring_read(&capture->ring, buffer, size) : -EINVAL;
	mutex_unlock(&capture->lock);
	return ret;
}

static ssize_t capture_read(struct file *file, char __user *buffer, size_t size, loff_t *position)
{
	struct capture *capture = file->private_data;
	ssize_t ret;

	while ((ret = read_records(capture, buffer, size)) == -EAGAIN &&
	       !(file->f_flags & O_NONBLOCK)) {
		ret = wait_event_interruptible(capture->wait,
					       binder_ring_is_readable(&capture->ring));
		if (ret)
			break;
	}
	return ret;
}

static __poll_t capture_poll(struct file *file, struct poll_table_struct *table)
{
	struct capture *capture = file->private_data;

	poll_wait(file, &capture->wait, table);
	/* Pairs with wq_has_sleeper() in add_record(). */
	smp_mb();
	return binder_ring_is_readable(&capture->ring) ? EPOLLIN | EPOLLRDNORM : 0;
}

static int capture_release(struct inode *inode, struct file *file)
{
	struct capture *capture = file->private_data;

	if (capture->started) {
		mutex_lock(&captures_lock);
		list_del_rcu(&capture->entry);
		mutex_unlock(&captures_lock);
		synchronize_rcu();
		binder_ring_free(&capture->ring);
	}
	kfree(capture);
	return 0;
}

static const struct file_operations capture_fops = {
	.owner = THIS_MODULE,
	.open = capture_open,
	.unlocked_ioctl = capture_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
	.read = capture_read,
	.poll = capture_poll,
	.release = capture_release,
};

static struct miscdevice capture_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = BINDER_CAPTURE_NAME,
	.fops = &capture_fops,
	.mode = 0600,
};

int __init binder_capture_init(void)
{
	return misc_register(&capture_device);
}

void binder_capture_exit(void)
{
	misc_deregister(&capture_device);
}

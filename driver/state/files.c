// SPDX-License-Identifier: GPL-2.0
/* The state files as files, in binderfs and in debugfs alike. */
#include <linux/debugfs.h>
#include <linux/magic.h>
#include <linux/module.h>
#include <linux/pid_namespace.h>

#include "binder_internal.h"
#include "driver/proc/proc.h"
#include "driver/state/files.h"
#include "driver/state/legacy.h"
#include "driver/state/snapshot.h"
#include "driver/state/view.h"

/* A file is its title, its head, something for each proc, and its end. Any can be missing. */
struct layout {
	const char *name;
	const char *title;
	void (*head)(struct seq_file *m);
	void (*proc)(struct seq_file *m, struct binder_proc *proc);
	const char *end;
};

static const struct layout layouts[] = {
	{
		.name = "state",
		.title = "binder state:\n",
		.proc = binder_legacy_state,
	}, {
		.name = "stats",
		.title = "binder stats:\n",
		.head = binder_legacy_totals,
		.proc = binder_legacy_stats,
	}, {
		.name = "transactions",
		.title = "binder transactions:\n",
		.proc = binder_legacy_transactions,
	}, {
		.name = "transaction_log",
		.proc = binder_legacy_log,
	}, {
		.name = "failed_transaction_log",
		.head = binder_legacy_failures,
	}, {
		.name = "snapshot",
		.title = "snapshot version=1 end=1\n",
		.head = binder_snapshot_head,
		.proc = binder_snapshot_proc,
		.end = "end\n",
	}, {
		.name = "failures",
		.title = "failures version=1 end=1\n",
		.head = binder_snapshot_failures,
		.end = "end\n",
	},
};

static const struct layout proc_layout = {
	.title = "binder proc state:\n",
	.proc = binder_legacy_state,
};

struct reading {
	struct binder_view view;	/* first, so that m->private is the view too */
	const struct layout *layout;
};

/* Returns NULL past the last. */
const char *binder_files_name(unsigned int index)
{
	return index < ARRAY_SIZE(layouts) ? layouts[index].name : NULL;
}

/* The position is 0 for the head, then the key of a proc, and last one that no proc can have. */
#define END_POSITION	((loff_t)binder_proc_key(INT_MAX, 0))
#define END_TOKEN	((void *)2)

static void *state_seq_start(struct seq_file *m, loff_t *position)
{
	const struct reading *reading = m->private;
	struct binder_proc *proc;
	u64 key = *position;

	if (*position == 0)
		return SEQ_START_TOKEN;
	if (*position > END_POSITION)
		return NULL;
	proc = reading->layout->proc ? binder_view_next_proc(&reading->view, &key) : NULL;
	*position = proc ? key : END_POSITION;
	return proc ?: END_TOKEN;
}

static void state_seq_stop(struct seq_file *m, void *item)
{
	if (item && item != SEQ_START_TOKEN && item != END_TOKEN)
		binder_proc_put(item);
}

static void *state_seq_next(struct seq_file *m, void *item, loff_t *position)
{
	state_seq_stop(m, item);
	++*position;
	return state_seq_start(m, position);
}

static int state_seq_show(struct seq_file *m, void *item)
{
	struct reading *reading = m->private;
	const struct layout *layout = reading->layout;

	if (item == END_TOKEN) {
		if (layout->end)
			seq_puts(m, layout->end);
		return 0;
	}
	if (item != SEQ_START_TOKEN) {
		layout->proc(m, item);
		return 0;
	}
	reading->view.began = get_jiffies_64();
	if (layout->title)
		seq_puts(m, layout->title);
	if (layout->head)
		layout->head(m);
	return 0;
}

static const struct seq_operations seq_ops = {
	.start = state_seq_start,
	.next = state_seq_next,
	.stop = state_seq_stop,
	.show = state_seq_show,
};

static int open_layout(struct file *file, const struct layout *layout, pid_t only_pid)
{
	struct reading *reading;

	if (binder_is_loading())
		return restart_syscall();
	reading = __seq_open_private(file, &seq_ops, sizeof(*reading));
	if (!reading)
		return -ENOMEM;
	reading->layout = layout;
	reading->view = binder_view_of_current(file_inode(file)->i_sb);
	reading->view.only_pid = only_pid;
	reading->view.file = file;
	get_pid_ns(reading->view.pid_ns);
	return 0;
}

static int state_file_open(struct inode *inode, struct file *file)
{
	return open_layout(file, &layouts[(unsigned long)inode->i_private], 0);
}

/* The names in debugfs are the same for all, and so those of the initial namespace. */
static int state_proc_file_open(struct inode *inode, struct file *file)
{
	if (inode->i_sb->s_magic == DEBUGFS_MAGIC && task_active_pid_ns(current) != &init_pid_ns)
		return -ENOENT;
	return open_layout(file, &proc_layout, (unsigned long)inode->i_private);
}

static int state_file_release(struct inode *inode, struct file *file)
{
	const struct seq_file *m = file->private_data;
	const struct reading *reading = m->private;

	put_pid_ns(reading->view.pid_ns);
	return seq_release_private(inode, file);
}

const struct file_operations binder_files_fops = {
	.owner = THIS_MODULE,
	.open = state_file_open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = state_file_release,
};

const struct file_operations binder_files_proc_fops = {
	.owner = THIS_MODULE,
	.open = state_proc_file_open,
	.read = seq_read,
	.llseek = seq_lseek,
	.release = state_file_release,
};

static struct dentry *debugfs_root, *debugfs_procs;
static DEFINE_MUTEX(proc_files_lock);

/*
 * debugfs has no directories that are made up as they are read, so it gets a real file for
 * as long as @pid has a proc. An open does not fail for want of that file.
 */
void binder_files_update(pid_t pid)
{
	u64 key = binder_proc_key(pid, 0);
	struct binder_proc *proc;
	struct dentry *dentry;
	char name[12];

	if (IS_ERR(debugfs_procs))
		return;
	snprintf(name, sizeof(name), "%d", pid);
	mutex_lock(&proc_files_lock);
	proc = binder_proc_next(&key, pid);
	dentry = debugfs_lookup(name, debugfs_procs);
	/* Its data is only a number, so removal need not wait for a reader, who may be stalled. */
	if (proc && !dentry)
		debugfs_create_file_unsafe(name, 0444, debugfs_procs, (void *)(long)pid,
					   &binder_files_proc_fops);
	if (!proc)
		debugfs_remove(dentry);
	dput(dentry);
	mutex_unlock(&proc_files_lock);
	if (proc)
		binder_proc_put(proc);
}

int __init binder_files_init(void)
{
	unsigned long i;

	debugfs_root = debugfs_create_dir("binder", NULL);
	debugfs_procs = debugfs_create_dir("proc", debugfs_root);
	for (i = 0; i < ARRAY_SIZE(layouts); i++)
		debugfs_create_file(layouts[i].name, 0444, debugfs_root, (void *)i,
				    &binder_files_fops);
	return 0;
}

void binder_files_exit(void)
{
	debugfs_remove(debugfs_root);
}

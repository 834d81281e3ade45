// SPDX-License-Identifier: GPL-2.0
/* The read-only parts of a binderfs mount: features/ and binder_logs/. */
#include <linux/pid_namespace.h>
#include <linux/sched/signal.h>

#include "binder_internal.h"
#include "driver/fs/dir.h"
#include "driver/fs/logs.h"
#include "driver/proc/proc.h"
#include "driver/state/files.h"
#include "driver/state/view.h"

static const char *const features[] = {
	"oneway_spam_detection",
	"extended_error",
	"freeze_notification",
#ifdef CONFIG_NET
	"transaction_report",
#endif
};

static ssize_t read_feature(struct file *file, char __user *buffer, size_t size, loff_t *position)
{
	return simple_read_from_buffer(buffer, size, position, "1\n", 2);
}

static const struct file_operations feature_fops = {
	.read = read_feature,
	.llseek = default_llseek,
};

static struct inode *new_read_only_file(struct super_block *sb, const struct file_operations *fops,
					unsigned long data)
{
	struct inode *inode = binderfs_new_inode(sb, S_IFREG | 0444);

	if (inode) {
		inode->i_fop = fops;
		inode->i_private = (void *)data;
	}
	return inode;
}

int binderfs_add_features(struct inode *root)
{
	struct inode *dir = binderfs_new_dir(root->i_sb);
	int err = binderfs_link(root, BINDERFS_FEATURES, dir);
	unsigned int i;

	for (i = 0; !err && i < ARRAY_SIZE(features); i++)
		err = binderfs_link(dir, features[i],
				    new_read_only_file(root->i_sb, &feature_fops, 0));
	return err;
}

/* The pid of the first proc from @key on that the current task can see, or 0. */
static pid_t first_visible(const struct super_block *sb, pid_t only_pid, u64 key)
{
	struct binder_view view = binder_view_of_current(sb);
	struct binder_proc *proc;
	pid_t pid;

	view.only_pid = only_pid;
	proc = binder_view_next_proc(&view, &key);
	if (!proc)
		return 0;
	pid = pid_nr_ns(proc->pid, view.pid_ns);
	binder_proc_put(proc);
	return pid;
}

/* The lowest such pid from @pid on. A container goes through its own pids, as /proc does. */
static pid_t next_visible_pid(const struct super_block *sb, pid_t pid)
{
	struct pid_namespace *ns = task_active_pid_ns(current);
	bool exists;

	if (ns == &init_pid_ns)
		return first_visible(sb, 0, binder_proc_key(pid, 0));
	for (;; pid++) {
		rcu_read_lock();
		exists = idr_get_next(&ns->idr, &pid);
		rcu_read_unlock();
		if (!exists || first_visible(sb, pid, 0))
			return exists ? pid : 0;
		cond_resched();
	}
}

/* What proc/ holds depends on who looks, so none of it is cached. */
static struct dentry *lookup_proc(struct inode *dir, struct dentry *dentry, unsigned int flags)
{
	const char *name = dentry->d_name.name;
	struct inode *inode;
	pid_t pid;

	if (name[0] < '1' || name[0] > '9' || name[dentry->d_name.len - 1] == '\n' ||
	    kstrtoint(name, 10, &pid) || !first_visible(dir->i_sb, pid, 0))
		return ERR_PTR(-ENOENT);
	inode = new_read_only_file(dir->i_sb, &binder_files_proc_fops, pid);
	if (!inode)
		return ERR_PTR(-ENOMEM);
	d_add(dentry, inode);
	d_drop(dentry);
	return NULL;
}

/* The position after pid N is N + 2. */
static int iterate_procs(struct file *file, struct dir_context *ctx)
{
	const struct super_block *sb = file_inode(file)->i_sb;
	char name[12];
	pid_t pid;

	if (!dir_emit_dots(file, ctx))
		return 0;
	while (ctx->pos <= INT_MAX && !fatal_signal_pending(current) &&
	       (pid = next_visible_pid(sb, ctx->pos - 1))) {
		if (!dir_emit(ctx, name, snprintf(name, sizeof(name), "%d", pid), pid, DT_REG))
			break;
		ctx->pos = pid + 2;
	}
	return 0;
}

static const struct inode_operations proc_dir_iops = {
	.lookup = lookup_proc,
};

static const struct file_operations proc_dir_fops = {
	.llseek = generic_file_llseek,
	.read = generic_read_dir,
	.iterate_shared = iterate_procs,
};

int binderfs_add_logs(struct inode *root)
{
	struct super_block *sb = root->i_sb;
	struct inode *dir = binderfs_new_dir(sb), *procs;
	int err = binderfs_link(root, BINDERFS_LOGS, dir);
	unsigned int i;

	for (i = 0; !err && binder_files_name(i); i++)
		err = binderfs_link(dir, binder_files_name(i),
				    new_read_only_file(sb, &binder_files_fops, i));
	if (err)
		return err;

	procs = binderfs_new_inode(sb, S_IFDIR | 0755);
	if (procs) {
		procs->i_op = &proc_dir_iops;
		procs->i_fop = &proc_dir_fops;
	}
	return binderfs_link(dir, "proc", procs);
}

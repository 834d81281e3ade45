/* SPDX-License-Identifier: GPL-2.0 */
/* What a reader of the state files may see. In their functions m->private is a view. */
#ifndef BINDER_VIEW_H
#define BINDER_VIEW_H

#include <linux/seq_file.h>

#include "binder_internal.h"

struct binder_failure;

/* What one reader may see, and in whose numbers. */
struct binder_view {
	struct pid_namespace *pid_ns;
	const struct super_block *only_sb;	/* or NULL for all devices */
	pid_t only_pid;				/* or 0 for all that @pid_ns has */
	const struct file *file;
	u64 began;				/* when the file's head was read, in jiffies */
};

/* Prints a proc's parts. Each is called with the lock that keeps its object still. */
struct binder_visitor {
	void (*thread)(struct seq_file *m, const struct binder_thread *thread);
	void (*node)(struct seq_file *m, const struct binder_node *node, bool show_pointers);
	void (*ref)(struct seq_file *m, const struct binder_ref *ref);
	void (*buffer)(struct seq_file *m, const struct binder_txn *txn);
};

struct binder_view binder_view_of_current(const struct super_block *sb);
pid_t binder_view_identity(const struct seq_file *m, struct binder_identity who);
pid_t binder_view_tid(const struct seq_file *m, struct binder_identity who, pid_t tid);
pid_t binder_view_party(const struct seq_file *m, struct pid *pid, pid_t nr);
u64 binder_view_age_ms(const struct seq_file *m, u64 then);
struct binder_proc *binder_view_next_proc(const struct binder_view *view, u64 *key);
struct binder_context *binder_view_next_context(const struct binder_view *view, unsigned long *id);
void binder_view_walk(struct seq_file *m, struct binder_proc *proc,
		      const struct binder_visitor *visitor);
void binder_view_traffic(struct binder_proc *proc, struct binder_traffic *sum);
void binder_view_failures(struct seq_file *m,
			  void (*show)(struct seq_file *m, const struct binder_context *context,
				       const struct binder_failure *failure));
void binder_view_text(struct seq_file *m, const char *text);

/* 0 for a process that is not the reader's to see. */
static inline pid_t pid_of(const struct seq_file *m, struct pid *pid)
{
	const struct binder_view *view = m->private;

	return pid_nr_ns(pid, view->pid_ns);
}

#endif

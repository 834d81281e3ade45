// SPDX-License-Identifier: GPL-2.0
/*
 * What a reader of the state files may see, and the walks that find it. A walk
 * locks for one object at a time, so that no reader holds up a call for long.
 */
#include <linux/capability.h>
#include <linux/jiffies.h>
#include <linux/pid_namespace.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/stats.h"
#include "driver/object/context.h"
#include "driver/object/handles.h"
#include "driver/object/node.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/report/report.h"
#include "driver/state/view.h"

/* For a file on @sb. The view borrows the current task's namespace. */
struct binder_view binder_view_of_current(const struct super_block *sb)
{
	return (struct binder_view) {
		.pid_ns = task_active_pid_ns(current),
		.only_sb = sb->s_user_ns == &init_user_ns ? NULL : sb,
	};
}

/* As pid_of(), for a proc that may be gone. Then only the initial namespace has its pid. */
pid_t binder_view_identity(const struct seq_file *m, struct binder_identity who)
{
	const struct binder_view *view = m->private;
	struct pid *pid;
	pid_t nr;

	if (view->pid_ns == &init_pid_ns)
		return who.pid;
	pid = binder_proc_find_pid(who);
	nr = pid_nr_ns(pid, view->pid_ns);
	put_pid(pid);
	return nr;
}

/* The same for its thread @tid. */
pid_t binder_view_tid(const struct seq_file *m, struct binder_identity who, pid_t tid)
{
	const struct binder_view *view = m->private;
	pid_t nr;

	if (view->pid_ns == &init_pid_ns)
		return tid;
	if (!binder_view_identity(m, who))
		return 0;
	rcu_read_lock();
	nr = pid_nr_ns(find_pid_ns(tid, &init_pid_ns), view->pid_ns);
	rcu_read_unlock();
	return nr;
}

/* The same for a failure's @pid, which is NULL if the task @nr had gone by then. */
pid_t binder_view_party(const struct seq_file *m, struct pid *pid, pid_t nr)
{
	const struct binder_view *view = m->private;

	return view->pid_ns == &init_pid_ns ? nr : pid_nr_ns(pid, view->pid_ns);
}

/* All ages in a file count back from one moment, so that a reader can compare them. */
u64 binder_view_age_ms(const struct seq_file *m, u64 then)
{
	const struct binder_view *view = m->private;

	return then < view->began ? jiffies64_to_msecs(view->began - then) : 0;
}

static bool shows_context(const struct binder_view *view, const struct binder_context *context)
{
	return !view->only_sb || view->only_sb == context->sb;
}

/* As binder_proc_next(). */
struct binder_proc *binder_view_next_proc(const struct binder_view *view, u64 *key)
{
	pid_t last = view->only_pid ?: PID_MAX_LIMIT;
	struct binder_proc *proc;

	if (view->only_pid && view->pid_ns != &init_pid_ns) {
		rcu_read_lock();
		last = pid_nr(find_pid_ns(view->only_pid, view->pid_ns));
		rcu_read_unlock();
	}
	if (view->only_pid)
		*key = max(*key, binder_proc_key(last, 0));
	for (; (proc = binder_proc_next(key, last)); ++*key) {
		cond_resched();
		if (pid_nr_ns(proc->pid, view->pid_ns) && shows_context(view, proc->context))
			break;
		binder_proc_put(proc);
	}
	return proc;
}

/* As binder_context_next(). */
struct binder_context *binder_view_next_context(const struct binder_view *view, unsigned long *id)
{
	struct binder_context *context;

	for (; (context = binder_context_next(id)); ++*id) {
		cond_resched();
		if (shows_context(view, context))
			break;
		binder_context_put(context);
	}
	return context;
}

/* Where a process keeps its objects would help an attack on it. */
static bool shows_pointers(const struct binder_view *view, const struct binder_proc *proc)
{
	return file_ns_capable(view->file, proc->cred->user_ns, CAP_SYS_PTRACE);
}

/* Returns whether to go on: seq_file starts over with more room once it has run out. */
static bool take_a_break(struct seq_file *m, spinlock_t *lock)
	__must_hold(lock)
{
	binder_relax(lock);
	return !seq_has_overflowed(m);
}

static void walk_threads(struct seq_file *m, struct binder_proc *proc,
			 const struct binder_visitor *visitor)
{
	const struct binder_thread *thread;
	pid_t tid = 0;

	spin_lock(&proc->lock);
	while (take_a_break(m, &proc->lock) && (thread = binder_thread_find_from(proc, tid))) {
		tid = thread->tid + 1;
		visitor->thread(m, thread);
	}
	spin_unlock(&proc->lock);
}

static void walk_nodes(struct seq_file *m, struct binder_proc *proc,
		       const struct binder_visitor *visitor)
{
	bool show_pointers = shows_pointers(m->private, proc);
	const struct binder_node *node;
	binder_uintptr_t ptr = 0;

	spin_lock(&proc->lock);
	while (take_a_break(m, &proc->lock) && (node = binder_node_find_from(proc, ptr))) {
		visitor->node(m, node, show_pointers);
		if (check_add_overflow(node->ptr, 1ULL, &ptr))
			break;
	}
	spin_unlock(&proc->lock);
}

static void walk_refs(struct seq_file *m, struct binder_proc *proc,
		      const struct binder_visitor *visitor)
{
	const struct binder_ref *ref;

	spin_lock(&proc->refs_lock);
	binder_for_each_ref(ref, &proc->handles) {
		visitor->ref(m, ref);
		if (!take_a_break(m, &proc->refs_lock))
			break;
	}
	spin_unlock(&proc->refs_lock);
}

static void walk_buffers(struct seq_file *m, struct binder_proc *proc,
			 const struct binder_visitor *visitor)
{
	const struct binder_range *range;
	u32 offset = 0;

	spin_lock(&proc->lock);
	while (take_a_break(m, &proc->lock) && (range = binder_alloc_find(&proc->alloc, offset))) {
		offset = range->offset + range->size;
		visitor->buffer(m, binder_txn_of(range));
	}
	spin_unlock(&proc->lock);
}

void binder_view_walk(struct seq_file *m, struct binder_proc *proc,
		      const struct binder_visitor *visitor)
{
	if (visitor->thread)
		walk_threads(m, proc, visitor);
	if (visitor->node)
		walk_nodes(m, proc, visitor);
	if (visitor->ref)
		walk_refs(m, proc, visitor);
	if (visitor->buffer)
		walk_buffers(m, proc, visitor);
}

/* Adds @proc's counts of commands and returns to @sum. */
void binder_view_traffic(struct binder_proc *proc, struct binder_traffic *sum)
{
	const struct binder_thread *thread;

	spin_lock(&proc->lock);
	binder_traffic_add(sum, &proc->retired);
	binder_for_each_thread(thread, proc)
		binder_traffic_add(sum, &thread->traffic);
	spin_unlock(&proc->lock);
}

/* Shows each failure that one of the reader's processes had a part in. */
void binder_view_failures(struct seq_file *m,
			  void (*show)(struct seq_file *m, const struct binder_context *context,
				       const struct binder_failure *failure))
{
	const struct binder_view *view = m->private;
	struct binder_context *context;
	struct binder_failure failure;
	unsigned long id = 0;
	unsigned int i;

	for (; (context = binder_view_next_context(view, &id)); id++) {
		for (i = 0; i < BINDER_MAX_FAILURES; i++) {
			if (!binder_report_get(context, i, &failure))
				continue;
			if (binder_view_party(m, failure.from.pid, failure.summary.from.pid) ||
			    binder_view_party(m, failure.to.pid, failure.summary.to.pid))
				show(m, context, &failure);
			binder_report_put(&failure);
		}
		binder_context_put(context);
	}
}

/* Prints a name as one word of plain ASCII, whatever is in it. */
void binder_view_text(struct seq_file *m, const char *text)
{
	const u8 *c;

	for (c = text; *c; c++) {
		if (*c <= ' ' || *c > '~' || *c == '\\' || *c == '"')
			seq_printf(m, "\\x%02x", *c);
		else
			seq_putc(m, *c);
	}
}

// SPDX-License-Identifier: GPL-2.0
/* The state files that mainline's driver has too, in its line shapes: Android parses them. */
#include <linux/pid_namespace.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/limits.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/object/handles.h"
#include "driver/object/node.h"
#include "driver/proc/priority.h"
#include "driver/proc/proc.h"
#include "driver/report/report.h"
#include "driver/state/legacy.h"
#include "driver/state/view.h"

static void show_title(struct seq_file *m, const struct binder_proc *proc)
{
	seq_printf(m, "proc %d\ncontext ", pid_of(m, proc->pid));
	binder_view_text(m, proc->context->name);
	seq_putc(m, '\n');
}

/* Where mainline has a kernel address, this has zeroes. */
static void show_txn(struct seq_file *m, const char *prefix, const struct binder_txn *txn,
		     const struct binder_thread *to)
{
	struct binder_priority priority = txn->wish.priority;

	seq_printf(m, "%s transaction %u: %016x from %d:%d to %d:%d", prefix, txn->summary.id, 0,
		   binder_view_identity(m, txn->summary.from),
		   binder_view_tid(m, txn->summary.from, txn->summary.from_tid),
		   pid_of(m, txn->to->pid), to ? binder_view_tid(m, txn->summary.to, to->tid) : 0);
	seq_printf(m, " code %x flags %x pri %u:%d r%d elapsed %llums node %u size %u:%u\n",
		   txn->code, txn->flags, priority.policy, binder_priority_rank(priority),
		   txn->summary.kind == BINDER_SYNC, binder_view_age_ms(m, txn->sent_at),
		   txn->summary.node, txn->summary.data_size, txn->summary.offsets_size);
}

static void show_thread(struct seq_file *m, const struct binder_thread *thread)
{
	const struct binder_txn *call;

	seq_printf(m, "  thread %d: l %02x need_return %d tr 0\n", pid_of(m, thread->pid),
		   thread->looper, READ_ONCE(thread->must_return));
	for (call = thread->stack; call; call = binder_stack_next(thread, call)) {
		if (call->from == thread)
			show_txn(m, "    outgoing", call, READ_ONCE(call->to_thread));
		else
			show_txn(m, "    incoming", call, thread);
	}
}

static void show_busy_thread(struct seq_file *m, const struct binder_thread *thread)
{
	if (thread->stack)
		show_thread(m, thread);
}

static void show_holders(struct seq_file *m, const struct binder_node *node)
{
	const char *prefix = " proc";
	const struct binder_ref *ref;
	unsigned int seen = 0;

	hlist_for_each_entry(ref, &node->refs, node_entry) {
		pid_t pid = pid_of(m, ref->holder->pid);

		if (pid) {
			seq_printf(m, "%s %d", prefix, pid);
			prefix = "";
		}
		if (++seen == BINDER_MAX_SCAN)
			break;
	}
}

static void show_node(struct seq_file *m, const struct binder_node *node, bool show_pointers)
{
	struct binder_priority minimum = binder_priority_minimum(node).priority;

	seq_printf(m, "  node %u: u%016llx c%016llx pri %u:%d", node->id,
		   show_pointers ? node->ptr : 0, show_pointers ? node->cookie : 0, minimum.policy,
		   binder_priority_rank(minimum));
	seq_printf(m, " hs %d hw %d ls %u lw %u is %u iw %u tr 0", node->told_strong,
		   node->told_weak, binder_node_local_count(node, true),
		   binder_node_local_count(node, false), node->strong_refs, node->nr_refs);
	show_holders(m, node);
	seq_putc(m, '\n');
}

static void show_ref(struct seq_file *m, const struct binder_ref *ref)
{
	seq_printf(m, "  ref %u: desc %u %snode %u s %u w %u d %016x\n", ref->id, ref->handle,
		   READ_ONCE(ref->node->owner->dead) ? "dead " : "", ref->node->id, ref->strong,
		   ref->weak, !!ref->notices[BINDER_NOTICE_DEATH]);
}

static void show_buffer(struct seq_file *m, const struct binder_txn *txn)
{
	bool active = txn->state != BINDER_TXN_DONE;

	seq_printf(m, "  buffer %u: %x size %u:%u:%u %s\n", txn->summary.id, txn->range.offset,
		   txn->summary.data_size, txn->summary.offsets_size, binder_txn_extra_size(txn),
		   active ? "active" : "delivered");
	if (binder_txn_is_unread(txn))
		show_txn(m, txn->state == BINDER_TXN_HELD ? "    pending async" : "  pending", txn,
			 txn->to_thread);
}

void binder_legacy_state(struct seq_file *m, struct binder_proc *proc)
{
	static const struct binder_visitor all = {
		.thread = show_thread,
		.node = show_node,
		.ref = show_ref,
		.buffer = show_buffer,
	};

	show_title(m, proc);
	binder_view_walk(m, proc, &all);
}

/* A proc with nothing under way has no section. */
void binder_legacy_transactions(struct seq_file *m, struct binder_proc *proc)
{
	static const struct binder_visitor busy = {
		.thread = show_busy_thread,
		.buffer = show_buffer,
	};
	size_t before = m->count, titled;

	show_title(m, proc);
	titled = m->count;
	binder_view_walk(m, proc, &busy);
	if (m->count == titled && !seq_has_overflowed(m))
		m->count = before;
}

static void show_traffic(struct seq_file *m, const char *indent,
			 const struct binder_traffic *traffic)
{
	unsigned int i;

	for (i = 0; i < BINDER_NR_COMMANDS; i++) {
		if (traffic->commands[i])
			seq_printf(m, "%s%s: %u\n", indent, binder_command_name(i),
				   traffic->commands[i]);
	}
	for (i = 0; i < BINDER_NR_RETURNS; i++) {
		if (traffic->returns[i])
			seq_printf(m, "%s%s: %u\n", indent, binder_return_name(i),
				   traffic->returns[i]);
	}
}

/* The counts of objects are the whole machine's, and so only for those who see all of it. */
void binder_legacy_totals(struct seq_file *m)
{
	const struct binder_view *view = m->private;
	struct binder_traffic traffic = {};
	struct binder_proc *proc;
	struct binder_stats sum;
	enum binder_stat stat;
	u64 key;

	for (key = 0; (proc = binder_view_next_proc(view, &key)); key++) {
		binder_view_traffic(proc, &traffic);
		binder_proc_put(proc);
	}
	show_traffic(m, "", &traffic);
	if (view->only_sb || view->pid_ns != &init_pid_ns)
		return;
	sum = binder_stats_sum();
	for (stat = 0; stat < BINDER_NR_STATS; stat++)
		seq_printf(m, "%s: active %ld total %lu\n", binder_stat_names[stat],
			   sum.created[stat] - sum.destroyed[stat], sum.created[stat]);
	seq_printf(m, "busy polls: won %lu lost %lu\n", sum.spins_won, sum.spins_lost);
}

static void show_threads(struct seq_file *m, const struct binder_proc *proc)
{
	const struct binder_thread *thread;
	unsigned int idle = 0;

	list_for_each_entry(thread, &proc->idle, idle)
		idle++;
	seq_printf(m, "  threads: %u\n  requested threads: %u+%u/%u\n  ready threads %u\n",
		   proc->nr_threads, proc->spawns_requested, proc->spawns_done, proc->max_threads,
		   idle);
}

static void show_ref_totals(struct seq_file *m, struct binder_proc *proc)
{
	const struct binder_ref *ref;
	u64 strong = 0, weak = 0;

	spin_lock(&proc->refs_lock);
	binder_for_each_ref(ref, &proc->handles) {
		strong += ref->strong;
		weak += ref->weak;
		binder_relax(&proc->refs_lock);
	}
	seq_printf(m, "  refs: %u s %llu w %llu\n", proc->nr_refs, strong, weak);
	spin_unlock(&proc->refs_lock);
}

/* In use, free for the shrinker, and absent. */
static void show_pages(struct seq_file *m, struct binder_proc *proc)
{
	unsigned int present = atomic_read(&proc->map.nr_present), used = 0, i;

	for (i = 0; i < proc->map.nr_pages; i++) {
		if (!binder_alloc_is_free(&proc->alloc, i << PAGE_SHIFT, PAGE_SIZE))
			used++;
	}
	used = min(used, present);
	seq_printf(m, "  pages: %u:%u:%u\n", used, present - used, proc->map.nr_pages - present);
}

void binder_legacy_stats(struct seq_file *m, struct binder_proc *proc)
{
	struct binder_traffic traffic = {};

	show_title(m, proc);
	spin_lock(&proc->lock);
	show_threads(m, proc);
	seq_printf(m, "  free async space %u\n  nodes: %u\n",
		   binder_alloc_capacity(&proc->alloc, true) - proc->alloc.oneway_used,
		   proc->nr_nodes);
	spin_unlock(&proc->lock);

	show_ref_totals(m, proc);

	spin_lock(&proc->lock);
	seq_printf(m, "  buffers: %u\n", proc->alloc.count);
	show_pages(m, proc);
	seq_printf(m, "  pending transactions: %u\n", proc->outstanding);
	spin_unlock(&proc->lock);

	binder_view_traffic(proc, &traffic);
	show_traffic(m, "  ", &traffic);
}

/* The start of a line in either log. */
static void show_entry(struct seq_file *m, const struct binder_context *context,
		       const struct binder_summary *summary, pid_t from, pid_t thread, pid_t to)
{
	static const char *const kinds[] = {
		[BINDER_SYNC] = "call ",
		[BINDER_ONEWAY] = "async",
		[BINDER_REPLY] = "reply",
	};

	seq_printf(m, "%u: %s from %d:%d to %d:0 context ", summary->id, kinds[summary->kind],
		   from, thread, to);
	binder_view_text(m, context->name);
	seq_printf(m, " node %u handle %u size %u:%u", summary->node, summary->handle,
		   summary->data_size, summary->offsets_size);
}

static void show_last_sent(struct seq_file *m, const struct binder_thread *thread)
{
	const struct binder_proc *proc = thread->proc;

	if (!thread->last_sent.id)
		return;
	show_entry(m, proc->context, &thread->last_sent, pid_of(m, proc->pid),
		   pid_of(m, thread->pid), binder_view_identity(m, thread->last_sent.to));
	seq_puts(m, " ret 0/0 l=0\n");
}

/* One log of all calls would be one cache line that all of them fight over. */
void binder_legacy_log(struct seq_file *m, struct binder_proc *proc)
{
	static const struct binder_visitor last = { .thread = show_last_sent };

	binder_view_walk(m, proc, &last);
}

static void show_failure(struct seq_file *m, const struct binder_context *context,
			 const struct binder_failure *failure)
{
	const struct binder_reason_info *reason = &binder_reasons[failure->reason];
	const struct binder_summary *summary = &failure->summary;

	if (!binder_is_failed_call(failure))
		return;
	show_entry(m, context, summary, binder_view_party(m, failure->from.pid, summary->from.pid),
		   binder_view_party(m, failure->from_thread, summary->from_tid),
		   binder_view_party(m, failure->to.pid, summary->to.pid));
	seq_printf(m, " ret %u/%d l=0 reason %s\n", failure->result, reason->error, reason->name);
}

void binder_legacy_failures(struct seq_file *m)
{
	binder_view_failures(m, show_failure);
}

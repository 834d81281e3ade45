// SPDX-License-Identifier: GPL-2.0
/* The files for programs: snapshot and failures. Fields may be added, and never changed. */
#include <linux/sched/signal.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/account.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/proc/proc.h"
#include "driver/report/report.h"
#include "driver/state/snapshot.h"
#include "driver/state/view.h"

static const char *const kinds[] = {
	[BINDER_SYNC] = "sync",
	[BINDER_ONEWAY] = "oneway",
	[BINDER_REPLY] = "reply",
};

static void put_text(struct seq_file *m, const char *key, const char *text)
{
	seq_printf(m, " %s=", key);
	binder_view_text(m, text);
}

static s64 uid_or_none(struct seq_file *m, kuid_t uid)
{
	if (!uid_valid(uid))
		return -1;
	return from_kuid_munged(seq_user_ns(m), uid);
}

static u32 id_if_alive(struct binder_identity who)
{
	struct pid *pid = binder_proc_find_pid(who);
	u32 id = pid ? who.id : 0;

	put_pid(pid);
	return id;
}

static void snapshot_call(struct seq_file *m, const struct binder_txn *txn, const char *state,
			  const struct binder_thread *to)
{
	const struct binder_summary *summary = &txn->summary;

	seq_printf(m, "call id=%u kind=%s state=%s from_proc=%u from_pid=%d from_tid=%d",
		   summary->id, kinds[summary->kind], state, id_if_alive(summary->from),
		   binder_view_identity(m, summary->from),
		   binder_view_tid(m, summary->from, summary->from_tid));
	seq_printf(m, " to_proc=%u to_pid=%d to_tid=%d node=%u code=%u size=%llu",
		   txn->to->who.id, pid_of(m, txn->to->pid),
		   to ? binder_view_tid(m, summary->to, to->tid) : 0, summary->node,
		   txn->code, txn->size);
	seq_printf(m, " age_ms=%llu parent=%u\n", binder_view_age_ms(m, txn->sent_at),
		   txn->parent ? txn->parent->summary.id : 0);
}

static const char *state_of(const struct binder_thread *thread)
{
	if (thread->stack)
		return binder_thread_serving(thread) ? "serving" : "waiting";
	return thread->looper & BINDER_LOOPER_WAITING ? "idle" : "outside";
}

static void snapshot_thread(struct seq_file *m, const struct binder_thread *thread)
{
	const struct binder_txn *call;

	seq_printf(m, "thread proc=%u tid=%d looper=%d polls=%d state=%s\n", thread->proc->who.id,
		   pid_of(m, thread->pid),
		   binder_thread_is_looper(thread) && !(thread->looper & BINDER_LOOPER_EXITED),
		   !!(thread->looper & BINDER_LOOPER_POLLS), state_of(thread));
	for (call = thread->stack; call; call = binder_stack_next(thread, call)) {
		if (call->from != thread)
			snapshot_call(m, call, "serving", thread);
	}
}

static void snapshot_node(struct seq_file *m, const struct binder_node *node, bool show_pointers)
{
	seq_printf(m, "node id=%u proc=%u ptr=0x%llx cookie=0x%llx refs=%u oneway_queued=%u\n",
		   node->id, node->owner->who.id, show_pointers ? node->ptr : 0,
		   show_pointers ? node->cookie : 0, node->nr_refs, node->nr_oneway_held);
}

static void snapshot_ref(struct seq_file *m, const struct binder_ref *ref)
{
	const struct binder_proc *owner = ref->node->owner;

	seq_printf(m, "ref proc=%u handle=%u node=%u owner=%u owner_pid=%d", ref->holder->who.id,
		   ref->handle, ref->node->id, READ_ONCE(owner->dead) ? 0 : owner->who.id,
		   binder_view_identity(m, owner->who));
	seq_printf(m, " strong=%u weak=%u death=%d\n", ref->strong, ref->weak,
		   !!ref->notices[BINDER_NOTICE_DEATH]);
}

static void snapshot_buffer(struct seq_file *m, const struct binder_txn *txn)
{
	seq_printf(m, "buffer id=%u proc=%u offset=%u size=%u kind=%s delivered=%d",
		   txn->summary.id, txn->to->who.id, txn->range.offset, txn->range.size,
		   kinds[txn->summary.kind], txn->delivered);
	seq_printf(m, " node=%u from_pid=%d age_ms=%llu\n", txn->summary.node,
		   binder_view_identity(m, txn->summary.from), binder_view_age_ms(m, txn->sent_at));
	if (txn->state == BINDER_TXN_HELD)
		snapshot_call(m, txn, "held", NULL);
	else if (txn->state == BINDER_TXN_QUEUED)
		snapshot_call(m, txn, txn->to_thread ? "assigned" : "queued", txn->to_thread);
}

void binder_snapshot_head(struct seq_file *m)
{
	struct binder_context *context;
	unsigned long id = 0;

	for (; (context = binder_view_next_context(m->private, &id)); id++) {
		seq_printf(m, "context id=%u", context->id);
		put_text(m, "name", context->name);
		spin_lock(&context->lock);
		seq_printf(m, " dev=%u:%u binderfs=%d manager=%u manager_uid=%lld",
			   MAJOR(context->dev), MINOR(context->dev), !!context->sb,
			   context->manager ? context->manager->id : 0,
			   uid_or_none(m, context->manager_uid));
		spin_unlock(&context->lock);
		if (context->alias)
			seq_printf(m, " alias=%u:%u", MAJOR(context->alias), MINOR(context->alias));
		seq_putc(m, '\n');
		binder_context_put(context);
	}
}

static void show_process(struct seq_file *m, const struct binder_proc *proc)
{
	char comm[TASK_COMM_LEN];
	struct task_struct *task;
	kuid_t uid = proc->cred->euid;
	bool stopped = false;

	rcu_read_lock();
	task = pid_task(proc->pid, PIDTYPE_PID);
	if (task) {
		uid = __task_cred(task)->euid;
		stopped = task_is_stopped_or_traced(task);
	}
	rcu_read_unlock();
	binder_pid_comm(proc->pid, comm);
	seq_printf(m, " pid=%d uid=%u", pid_of(m, proc->pid),
		   from_kuid_munged(seq_user_ns(m), uid));
	put_text(m, "comm", comm);
	seq_printf(m, " stopped=%d", stopped);
}

void binder_snapshot_proc(struct seq_file *m, struct binder_proc *proc)
{
	static const struct binder_visitor visitor = {
		.thread = snapshot_thread,
		.node = snapshot_node,
		.ref = snapshot_ref,
		.buffer = snapshot_buffer,
	};
	const struct binder_alloc *alloc = &proc->alloc;
	struct binder_traffic traffic = {};
	u32 reserve_used;

	seq_printf(m, "proc id=%u context=%u", proc->who.id, proc->context->id);
	show_process(m, proc);
	binder_view_traffic(proc, &traffic);

	spin_lock(&proc->refs_lock);
	spin_lock(&proc->lock);
	seq_printf(m, " frozen=%d max_threads=%u spawned=%u mapped=%u used=%u", proc->frozen,
		   proc->max_threads, proc->spawns_done,
		   proc->mapped ? binder_alloc_capacity(alloc, false) : 0, alloc->used);
	seq_printf(m, " oneway_used=%u oneway_limit=%u pages=%u nodes=%u refs=%u",
		   alloc->oneway_used, binder_alloc_capacity(alloc, true),
		   atomic_read(&proc->map.nr_present), proc->nr_nodes, proc->nr_refs);
	reserve_used = alloc->reserve_used;
	spin_unlock(&proc->lock);
	spin_unlock(&proc->refs_lock);

	seq_printf(m, " sent=%u received=%u oneway_reserve_used=%u allowance_left=%ld\n",
		   traffic.commands[_IOC_NR(BC_TRANSACTION)] +
		   traffic.commands[_IOC_NR(BC_TRANSACTION_SG)],
		   traffic.returns[_IOC_NR(BR_TRANSACTION)], reserve_used,
		   binder_account_room(proc->payer.account));
	binder_view_walk(m, proc, &visitor);
}

/* Prints NAME_pid and NAME_comm. */
static void show_party(struct seq_file *m, const char *name, const struct binder_party *party,
		       pid_t nr)
{
	pid_t pid = binder_view_party(m, party->pid, nr);

	seq_printf(m, " %s_pid=%d %s_comm=", name, pid, name);
	binder_view_text(m, pid ? party->comm : "");
}

static s64 unfreed_ms(const struct binder_failure *failure)
{
	u64 since = failure->census.unfreed_since;

	return since ? jiffies64_to_msecs(failure->when - since) : -1;
}

static void snapshot_failure(struct seq_file *m, const struct binder_context *context,
			     const struct binder_failure *failure)
{
	const struct binder_reason_info *reason = &binder_reasons[failure->reason];
	const struct binder_census *census = &failure->census;
	bool is_transaction = failure->operation == BINDER_OP_TRANSACTION;
	u32 result = failure->result;

	seq_printf(m, "failure seq=%llu count=%u age_ms=%llu reason=%s", failure->seq,
		   failure->count, binder_view_age_ms(m, failure->when), reason->name);
	put_text(m, "text", reason->text);
	seq_printf(m, " return=%s errno=%d", result ? binder_return_name(_IOC_NR(result)) : "none",
		   -failure->error);
	put_text(m, "context", context->name);
	seq_printf(m, " context_id=%u kind=%s", context->id,
		   is_transaction ? kinds[failure->summary.kind] : "command");
	show_party(m, "from", &failure->from, failure->summary.from.pid);
	seq_printf(m, " from_tid=%d",
		   binder_view_party(m, failure->from_thread, failure->summary.from_tid));
	show_party(m, "to", &failure->to, failure->summary.to.pid);
	seq_printf(m, " id=%u handle=%u code=%u size=%llu capacity=%u used=%u", failure->summary.id,
		   failure->summary.handle, failure->code, failure->size, census->capacity,
		   census->used);
	show_party(m, "holder", &failure->holder, census->holder.pid);
	seq_printf(m, " holder_bytes=%u holder_buffers=%u unfreed_ms=%lld", census->holder_bytes,
		   census->holder_buffers, unfreed_ms(failure));
	seq_printf(m, " holder_kind=%s operation=%s manager_uid=%lld node=%u\n",
		   census->holder_buffers ? kinds[census->holder_kind] : "none",
		   binder_operation_names[failure->operation],
		   uid_or_none(m, failure->manager_uid), failure->summary.node);
}

void binder_snapshot_failures(struct seq_file *m)
{
	binder_view_failures(m, snapshot_failure);
}

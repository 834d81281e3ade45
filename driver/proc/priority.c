// SPDX-License-Identifier: GPL-2.0
/*
 * The priority at which a call is served. There are two rules.
 *
 * A plain object gets mainline's. A thread takes its caller's nice value as it reads a
 * call, its earlier one as it replies, and its process's when it is free again.
 *
 * An object that names a policy, or inherits real time, asks for a loan instead. A loan
 * only raises a thread, as far as the thread could raise itself, so repaying it only lowers.
 *
 * A thread changes its own priority. The one exception is the boost: a real-time caller
 * raises the thread that it wakes, which might otherwise never get a CPU.
 */
#include <linux/capability.h>
#include <linux/sched/signal.h>
#include <linux/sched/task.h>
#include <linux/seccomp.h>
#include <uapi/linux/sched/types.h>

#include "binder_internal.h"
#include "driver/base/trace.h"
#include "driver/proc/priority.h"

static bool is_rt(unsigned int policy)
{
	return policy == SCHED_FIFO || policy == SCHED_RR;
}

/* The scheduler's own scale, on which a lower number is a higher priority. */
int binder_priority_rank(struct binder_priority priority)
{
	if (is_rt(priority.policy))
		return MAX_RT_PRIO - 1 - priority.rt_priority;
	return NICE_TO_PRIO(priority.nice);
}

static struct binder_priority priority_of(const struct task_struct *task)
{
	return (struct binder_priority) {
		.policy = READ_ONCE(task->policy),
		.rt_priority = READ_ONCE(task->rt_priority),
		.nice = task_nice(task),
		/* The scheduler writes to this bit's neighbours. */
		.reset_on_fork = data_race(!!task->sched_reset_on_fork),
	};
}

static bool has_same_policy(struct binder_priority a, struct binder_priority b)
{
	return a.policy == b.policy && a.rt_priority == b.rt_priority &&
	       a.reset_on_fork == b.reset_on_fork;
}

/* A change of policy would reset the time slice and the timer slack, which are not ours. */
static void set_policy(struct task_struct *task, struct binder_priority new)
{
	u64 slack_ns = task->timer_slack_ns;
	struct sched_attr attr = {
		.sched_policy = new.policy,
		.sched_flags = new.reset_on_fork ? SCHED_FLAG_RESET_ON_FORK : 0,
		.sched_nice = new.nice,
		.sched_priority = new.rt_priority,
		.sched_runtime = binder_custom_slice(task),
	};

	sched_setattr_nocheck(task, &attr);
	if (slack_ns)
		task->timer_slack_ns = slack_ns;
}

/* Takes @task from @old, which it has just been seen at, to @new. */
static void change_priority(struct task_struct *task, struct binder_priority old,
			    struct binder_priority new, int wanted)
{
	if (has_same_policy(old, new) && old.nice == new.nice)
		return;
	trace_binder_set_priority(task->tgid, task->pid, binder_priority_rank(old),
				  binder_priority_rank(new), wanted);
	if (!has_same_policy(old, new))
		set_policy(task, new);
	if (old.nice != new.nice)
		set_user_nice(task, new.nice);
}

static bool may_exceed_rlimits(struct task_struct *task)
{
	const struct cred *cred;
	bool may;

	if (task == current)
		return ns_capable_noaudit(&init_user_ns, CAP_SYS_NICE);
	rcu_read_lock();
	cred = __task_cred(task);
	may = cred->user_ns == &init_user_ns && cap_raised(cred->cap_effective, CAP_SYS_NICE);
	rcu_read_unlock();
	return may;
}

/* The lowest nice value that RLIMIT_NICE allows. Above MAX_NICE if it allows none. */
static int nice_limit(const struct task_struct *task)
{
	return rlimit_to_nice(min_t(unsigned long, task_rlimit(task, RLIMIT_NICE), NICE_WIDTH));
}

static int allowed_nice(struct task_struct *task, int nice)
{
	return nice >= nice_limit(task) || may_exceed_rlimits(task) ? nice : nice_limit(task);
}

/* Whether change_nice() has nothing to do, as far as that shows without a capability check. */
static inline bool is_at_nice(int nice)
{
	return nice == task_nice(current) &&
	       (nice >= nice_limit(current) || nice_limit(current) > MAX_NICE);
}

/* Mainline's rule: beyond its limit a thread gets the limit, and with a limit of 0 it stays. */
static noinline void change_nice(int nice)
{
	struct binder_priority old = priority_of(current), new = old;

	new.nice = allowed_nice(current, nice);
	if (new.nice <= MAX_NICE)
		change_priority(current, old, new, NICE_TO_PRIO(nice));
}

void binder_priority_set_nice(int nice)
{
	if (unlikely(!is_at_nice(nice)))
		change_nice(nice);
}

/*
 * sched_setattr_nocheck() checks nothing. We cannot ask a seccomp filter what it would allow,
 * and RLIMIT_RTTIME would kill a server for a long call that it never meant to run that way.
 */
static unsigned int allowed_rt_priority(struct task_struct *task, unsigned int wanted)
{
	unsigned long limit = task_rlimit(task, RLIMIT_RTPRIO);

	if (task->policy != SCHED_NORMAL && task->policy != SCHED_BATCH && !is_rt(task->policy))
		return 0;
	if (seccomp_mode(&task->seccomp) || task_rlimit(task, RLIMIT_RTTIME) != RLIM_INFINITY ||
	    (!is_rt(task->policy) && !binder_has_rt_budget(task)))
		return 0;
	return wanted <= limit || may_exceed_rlimits(task) ? wanted : limit;
}

/* @own, raised towards @wanted as far as @task may go. */
static struct binder_priority raised(struct task_struct *task, struct binder_priority own,
				     struct binder_priority wanted)
{
	struct binder_priority new = own;

	if (wanted.nice < own.nice)
		new.nice = min_t(int, allowed_nice(task, wanted.nice), own.nice);
	if (wanted.rt_priority > own.rt_priority)
		wanted.rt_priority = allowed_rt_priority(task, wanted.rt_priority);
	if (wanted.rt_priority > own.rt_priority) {
		new.policy = wanted.policy;
		new.rt_priority = wanted.rt_priority;
		/* What the thread starts meanwhile must not keep the loan. */
		new.reset_on_fork = true;
	}
	return new;
}

/* @now without @loan. What somebody else has set since stays. A loan of all zeroes is none. */
static struct binder_priority repaid(struct binder_priority now, struct binder_loan loan)
{
	struct binder_priority due = has_same_policy(now, loan.lent) ? loan.own : now;

	due.nice = now.nice == loan.lent.nice ? loan.own.nice : now.nice;
	/* sched_setparam() keeps the flag, which an unprivileged thread could never clear. */
	if (now.policy == loan.lent.policy && loan.lent.reset_on_fork && !loan.own.reset_on_fork)
		due.reset_on_fork = false;
	return due;
}

void binder_priority_repay(struct binder_loan loan)
{
	struct binder_priority now = priority_of(current), due = repaid(now, loan);

	change_priority(current, now, due, binder_priority_rank(due));
}

/* The least that @node's calls run at. A value out of range asks for nothing. */
struct binder_wish binder_priority_minimum(const struct binder_node *node)
{
	u8 policy = (node->flags & FLAT_BINDER_FLAG_SCHED_POLICY_MASK) >>
		    FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT;
	s8 value = node->flags & FLAT_BINDER_FLAG_PRIORITY_MASK;
	struct binder_wish wish = {
		.priority = { .policy = SCHED_NORMAL, .nice = MAX_NICE },
		.is_loan = policy || node->flags & FLAT_BINDER_FLAG_INHERIT_RT,
	};

	if (is_rt(policy) && value > 0 && value < MAX_RT_PRIO) {
		wish.priority.policy = policy;
		wish.priority.rt_priority = value;
	}
	/* Mainline takes the value as unsigned. */
	if (!is_rt(policy) && value >= (wish.is_loan ? MIN_NICE : 0) && value <= MAX_NICE)
		wish.priority.nice = value;
	return wish;
}

/* Sets the priority of a call that the current task is sending. */
void binder_priority_choose(struct binder_txn *txn)
{
	struct binder_priority caller = priority_of(current), *wanted = &txn->wish.priority;

	txn->wish = binder_priority_minimum(txn->node);
	if (txn->summary.kind == BINDER_ONEWAY)
		return;
	wanted->nice = min(wanted->nice, caller.nice);
	if (txn->node->flags & FLAT_BINDER_FLAG_INHERIT_RT && is_rt(caller.policy) &&
	    caller.rt_priority > wanted->rt_priority) {
		wanted->policy = caller.policy;
		wanted->rt_priority = caller.rt_priority;
	}
}

/**
 * binder_priority_boost() - raise a thread that was woken for a call, unless it has run since
 * @thread: was woken with boost_offered set
 * @priority: the call's
 *
 * A caller must not wait for a low-priority thread, and one that holds the lock is seeing
 * to its own priority anyway. The thread closes the offer under the lock before it leaves
 * binder_read(), so thread->pid is valid while it is open.
 */
void binder_priority_boost(struct binder_thread *thread, struct binder_priority priority)
{
	struct task_struct *task;

	if (!mutex_trylock(&thread->boost_lock))
		return;
	task = READ_ONCE(thread->boost_offered) ? get_pid_task(thread->pid, PIDTYPE_PID) : NULL;
	if (task) {
		struct binder_priority now = priority_of(task);

		thread->boost.own = repaid(now, thread->boost);
		thread->boost.lent = raised(task, now, priority);
		change_priority(task, now, thread->boost.lent, binder_priority_rank(priority));
		put_task_struct(task);
	}
	mutex_unlock(&thread->boost_lock);
}

/* Closes any offer of a boost, and returns the loan that the current thread has had from it. */
static struct binder_loan take_boost(struct binder_thread *thread)
{
	struct binder_loan boost = {};

	if (READ_ONCE(thread->boost_offered)) {
		mutex_lock(&thread->boost_lock);
		swap(boost, thread->boost);
		WRITE_ONCE(thread->boost_offered, false);
		mutex_unlock(&thread->boost_lock);
	}
	return boost;
}

/* For a read that ends without the call for which its thread may have been boosted. */
void binder_priority_unboost(struct binder_thread *thread)
{
	if (unlikely(READ_ONCE(thread->boost_offered)))
		binder_priority_repay(take_boost(thread));
}

/* The loan takes the place of any boost in one step, or the thread could lose its CPU between. */
static noinline struct binder_loan borrow(struct binder_thread *thread,
					  struct binder_priority wanted, bool spawns)
{
	struct binder_loan boost = take_boost(thread);
	struct binder_priority now = priority_of(current);
	struct binder_loan loan = { .own = repaid(now, boost) };
	int rank = binder_priority_rank(wanted);

	/* A thread that is born during a real-time loan starts at nice 0. */
	if (spawns && binder_priority_rank(loan.own) < DEFAULT_PRIO)
		wanted.rt_priority = 0;
	loan.lent = raised(current, loan.own, wanted);
	change_priority(current, now, loan.lent, rank);
	return loan;
}

/**
 * binder_priority_inherit() - the current thread has read a call
 * @thread: the current one
 * @wish: the call's
 * @call: the call, or NULL if it is oneway
 * @spawns: the thread has read BR_SPAWN_LOOPER too
 */
void binder_priority_inherit(struct binder_thread *thread, struct binder_wish wish,
			     struct binder_txn *call, bool spawns)
{
	/* No reply marks the end of a oneway call: that is binder_priority_idle(). */
	struct binder_loan *loan = call ? &call->loan : &thread->oneway_loan;

	if (wish.is_loan) {
		*loan = borrow(thread, wish.priority, spawns);
		return;
	}
	binder_priority_unboost(thread);
	*loan = (struct binder_loan) { .is_plain = true, .nice = task_nice(current) };
	if (call || wish.priority.nice < task_nice(current))
		binder_priority_set_nice(wish.priority.nice);
}

/* The current thread leaves its calls unanswered, and repays all its loans. */
void binder_priority_leave(struct binder_thread *thread)
{
	struct binder_priority now = priority_of(current), due = now;
	const struct binder_txn *call;

	spin_lock(&thread->proc->lock);
	for (call = thread->stack; call; call = binder_stack_next(thread, call)) {
		if (call->from != thread)
			due = repaid(due, call->loan);
	}
	spin_unlock(&thread->proc->lock);
	due = repaid(due, thread->oneway_loan);
	change_priority(current, now, due, binder_priority_rank(due));
}

/* Whether binder_priority_idle() has nothing to do. */
bool binder_priority_is_idle(const struct binder_thread *thread)
{
	const struct binder_loan *loan = &thread->oneway_loan;

	return !memcmp(&loan->own, &loan->lent, sizeof(loan->own)) &&
	       !READ_ONCE(thread->boost_offered) && is_at_nice(thread->proc->nice);
}

/* The current thread is free for a new call, whatever the last one did to it. */
void binder_priority_idle(struct binder_thread *thread)
{
	binder_priority_unboost(thread);
	binder_priority_repay(thread->oneway_loan);
	thread->oneway_loan = (struct binder_loan) {};
	binder_priority_set_nice(thread->proc->nice);
}

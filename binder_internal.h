/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The objects that the driver's layers share, and their locks. Kbuild lists the layers.
 *
 * A context is a device. A proc is one open of it, and has threads, the nodes
 * (objects) that it owns, refs (handles) to other procs' nodes, and a mapping in
 * which it receives transactions.
 *
 * Locks are taken in this order, and never two of one kind:
 *
 *   freeze_lock		freezing all of a process at once
 *   map->lock		removing pages, and mapping a run of them
 *   proc->refs_lock	its refs
 *   proc->watch_lock	who wants to hear of its death or freezing
 *   context->lock	the manager, the failures
 *   proc->lock		threads, queues, ranges, and the nodes it owns
 *
 * The locks of the global lists (procs, offered pages, accounts) come last.
 *
 * All but the first two are spinlocks: processes take each other's, and a low-priority
 * task must not be able to sit on a lock that a high-priority one needs.
 *
 * A field without a comment on its lock is set once, before anyone
 * else can see the object. A pointer owns a reference unless it says otherwise.
 */
#ifndef BINDER_INTERNAL_H
#define BINDER_INTERNAL_H

#undef pr_fmt
#define pr_fmt(fmt) "binder: " fmt

#include <linux/cred.h>
#include <linux/fs.h>
#include <linux/list.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/pid.h>
#include <linux/rbtree.h>
#include <linux/refcount.h>
#include <linux/sched/signal.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/xarray.h>

#include "binder_alloc.h"
#include "compat/compat.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/object/handles.h"
#include "uapi/binder.h"

/* Something for a thread to read. Under the lock of the proc that is to read it. */
struct binder_work {
	struct list_head entry;
	enum binder_work_type {
		BINDER_WORK_RESULT,	/* struct binder_result */
		BINDER_WORK_TXN,	/* struct binder_txn */
		BINDER_WORK_NODE,	/* struct binder_node */
		BINDER_WORK_NOTICE,	/* struct binder_notice */
	} type;
};

/*
 * What became of a transaction: BR_TRANSACTION_COMPLETE, or an error. A synchronous call
 * takes a second one along, so that failing later needs no memory and costs the server none.
 */
struct binder_result {
	struct binder_work work;
	struct binder_extended_error outcome;	/* .command is the code; .id is 0 but for a reply */
};

struct binder_priority {
	u8 policy;
	u8 rt_priority;		/* 0 unless the policy is a real-time one */
	s8 nice;
	bool reset_on_fork;
};

/* What a call is to be served at. */
struct binder_wish {
	struct binder_priority priority;
	bool is_loan;		/* its object asks for more than mainline's rule */
};

/* What a thread has to undo when it is done with a call. See driver/proc/priority.c. */
struct binder_loan {
	struct binder_priority own;
	struct binder_priority lent;
	bool is_plain;		/* nothing was lent, and the thread goes back to @nice */
	s8 nice;
};

struct binder_context {
	refcount_t users;
	u32 id;
	dev_t dev;
	dev_t alias;			/* a static device's second number, or 0 */
	const struct super_block *sb;	/* its binderfs, if any; only ever compared */

	spinlock_t lock;		/* the rest */
	struct binder_node *manager;	/* kept alive by its is_manager */
	kuid_t manager_uid;		/* outlives the manager */
	struct binder_failure *failures;	/* NULL once the device is gone */
	char name[];
};

/* The pages behind a proc's mapping. */
struct binder_map {
	struct address_space mapping;
	struct mutex lock;		/* keeps pages from leaving @pages; adding needs no lock */
	struct page **pages;		/* those under a reserved range stay put */
	atomic_t nr_present;
	unsigned int offered_end;	/* no page from here on is offered; under proc->lock */
	struct list_head offer;		/* in the shrinker's list while @offered_end is not 0 */

	/* Set once, under proc->lock, by mmap. */
	unsigned long start;
	pgoff_t pgoff;
	unsigned int nr_pages;
};

enum binder_notice_kind {
	BINDER_NOTICE_DEATH,
	BINDER_NOTICE_FREEZE,
	BINDER_NOTICE_KINDS
};

/*
 * Names a proc without keeping anything of it alive, as a struct pid would its
 * namespaces. All zeroes is nobody.
 */
struct binder_identity {
	u32 id;
	pid_t pid;			/* in the initial namespace */
};

enum binder_txn_kind {
	BINDER_SYNC,
	BINDER_ONEWAY,
	BINDER_REPLY,
	BINDER_TXN_KINDS
};

/* Who takes up a receiver's space. The times are in jiffies. */
struct binder_census {
	u32 capacity;
	u32 used;
	struct binder_identity holder;
	enum binder_txn_kind holder_kind;	/* of most of its bytes */
	u32 holder_bytes;
	u32 holder_buffers;
	u32 changes;			/* the allocator's count of them */
	u64 taken_at;
	u64 unfreed_since;		/* of the oldest buffer that has been read, or 0 */
};

/*
 * When its last user goes, a proc lets go of all that it points to. Its nodes and threads
 * keep only the struct, for its locks, @who and @dead: a stale handle or an unanswered
 * call can last for ever. @pid goes a grace period later than the rest: see caller_pid().
 */
struct binder_proc {
	refcount_t users;
	refcount_t keepers;		/* its nodes and threads, and one for all @users */
	struct binder_identity who;
	union {
		struct rb_node by_pid;	/* under the lock of the list of procs, until it is dead */
		struct rcu_head rcu;
	};
	struct binder_context *context;
	struct pid *pid;
	const struct cred *cred;
	s8 nice;			/* the opener's, and so that of idle threads */
	bool wants_spam_reports;	/* READ_ONCE() */
	atomic_t fds_in_flight;
	struct binder_payer payer;	/* its keepers keep the account, and its users the mm */
	void *spare_txn;
	void *spare_ref;

	spinlock_t lock;		/* from here to @retired */
	bool dead;			/* set under @refs_lock too, so either will do to read it */
	bool mapped;
	bool frozen;
	bool sync_while_frozen;
	bool oneway_while_frozen;
	bool spam_reported;
	bool has_pollers;
	struct list_head todo;		/* for any thread that is free */
	struct list_head idle;		/* threads that wait for @todo, latest first */
	u32 nr_summoned;		/* threads that were woken for @todo and have yet to look */
	struct binder_alloc alloc;
	u32 outstanding;		/* transactions to it that are unread or unanswered */
	struct rb_root threads;		/* by tid */
	u32 nr_threads;
	u32 max_threads;
	u32 spawns_requested;
	u32 spawns_done;
	struct rb_root nodes;		/* by ptr */
	u32 nr_nodes;
	u32 nr_notices;
	struct rb_root unacked[BINDER_NOTICE_KINDS];	/* notices, by cookie */
	struct binder_census censuses[2]; /* the last, of all its space and of the oneway half */
	struct binder_traffic retired;	/* of threads that have gone */

	wait_queue_head_t poll_wait;
	wait_queue_head_t drained;	/* @outstanding has fallen to 0 while @frozen */

	spinlock_t refs_lock;		/* the next three */
	struct binder_handles handles;
	struct rb_root refs;		/* by node */
	u32 nr_refs;

	spinlock_t watch_lock;		/* @watchers, and changes to @frozen */
	struct rb_root watchers[BINDER_NOTICE_KINDS];	/* notices, by their node's ptr */

	struct binder_map map;
};

/* These values show in the state files, which Android parses. */
enum binder_looper {
	BINDER_LOOPER_REGISTERED	= 0x01,
	BINDER_LOOPER_ENTERED		= 0x02,
	BINDER_LOOPER_EXITED		= 0x04,
	BINDER_LOOPER_INVALID		= 0x08,
	BINDER_LOOPER_WAITING		= 0x10,
	BINDER_LOOPER_POLLS		= 0x20,
};

/* The time that a thread may spend spinning. */
struct binder_credit {
	s64 ns;
	u64 updated_at;
};

enum binder_wait_state {
	BINDER_RUNNING,
	BINDER_SPINNING,
	BINDER_SLEEPING,
};

/* The outline of a transaction, for the logs. */
struct binder_summary {
	u32 id;
	enum binder_txn_kind kind;
	struct binder_identity from;
	struct binder_identity to;
	pid_t from_tid;			/* in the initial namespace */
	u32 node;			/* its id */
	u32 handle;
	u32 data_size;
	u32 offsets_size;
};

struct binder_thread {
	refcount_t users;
	pid_t tid;			/* in the initial namespace */
	struct pid *pid;		/* NULL once it is dead */
	struct binder_proc *proc;	/* as one of its keepers */

	/* Under proc->lock. */
	struct rb_node rb;
	struct list_head idle;
	struct list_head todo;
	struct binder_txn *stack;	/* the innermost call that it makes or serves */
	unsigned int looper;		/* enum binder_looper; only the thread changes it */
	bool dead;
	bool urgent;			/* @todo holds more than what can wait */
	bool defers_reply;		/* @todo holds the COMPLETE of a TF_DEFER_COMPLETE */
	bool summoned;			/* counts in proc->nr_summoned */
	bool must_return;		/* its read is not to block; READ_ONCE() */
	struct binder_summary last_sent;

	/* See driver/proc/wait.c. */
	atomic_t wait_state;		/* enum binder_wait_state */
	wait_queue_head_t wait;
	wait_queue_entry_t waiter;

	/* See driver/proc/spin.c. */
	u64 woken_at;
	int waker_cpu;
	pid_t peer;			/* the thread that its next work should come from */
	struct binder_credit call_credit;	/* for waits as a free thread */
	struct binder_credit reply_credit;

	/* See driver/proc/priority.c. */
	bool boost_offered;
	struct binder_loan boost;
	struct binder_loan oneway_loan;
	struct mutex boost_lock;	/* @boost; takes no other lock of ours */

	/* Only the thread itself uses the rest, or whoever cleans up after it. */
	struct binder_result last_result; /* queued, and no command runs, while it has a code */
	struct binder_extended_error extended_error;
	u32 nr_unread;			/* results that are queued, or with a call */
	u32 ioctl;			/* the number of the one under way */
	struct file *file;		/* of that ioctl; no reference unless... */
	bool holds_file;		/* ...this says so */
	struct binder_result *spare_results[2];
	u32 nr_spare_results;
	struct binder_node *spare_node;
	struct binder_traffic traffic;
};

/* A use of a node by a buffer or a command. */
enum binder_pin {
	BINDER_PIN_WEAK,
	BINDER_PIN_STRONG,
	BINDER_PIN_EXPORT,		/* by the owner's own thread; see binder_node_export() */
	BINDER_PIN_KINDS
};

/* Under owner->lock. It lives until nobody uses it and its owner has been told so. */
struct binder_node {
	struct rb_node rb;
	struct binder_work work;	/* queued while the owner has something to learn */
	struct binder_proc *owner;	/* as one of its keepers */
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
	u32 id;
	u16 flags;			/* enum flat_binder_object_flags */

	bool is_manager:1;
	bool oneway_out:1;		/* a oneway call is queued, or its buffer unfreed */
	bool told_weak:1;		/* BR_INCREFS was sent, and no BR_DECREFS since */
	bool told_strong:1;
	bool unacked_weak:1;		/* BC_INCREFS_DONE is due */
	bool unacked_strong:1;

	u32 pins[BINDER_PIN_KINDS];
	u32 nr_refs;
	u32 strong_refs;		/* how many of @refs are strong */
	u32 nr_oneway_held;
	struct hlist_head refs;
	struct list_head oneway_todo;	/* calls behind the one that is out */
};

/* Under holder->refs_lock. */
struct binder_ref {
	struct rb_node rb;
	struct hlist_node node_entry;	/* under node->owner->lock */
	struct binder_node *node;
	struct binder_proc *holder;	/* no reference: a proc drops its refs as it dies */
	u32 id;
	u32 handle;
	u32 strong;
	u32 weak;
	struct binder_notice *notices[BINDER_NOTICE_KINDS];
};

/* What translating one object acquired. */
struct binder_held {
	enum binder_held_type {
		BINDER_HELD_NOTHING,
		BINDER_HELD_NODE,	/* a pin */
		BINDER_HELD_HANDLE,	/* a count on the receiver's ref */
		BINDER_HELD_BLOCK,	/* nothing to undo, but later objects refer to it */
	} type;
	bool strong;
	enum binder_pin pin;
	union {
		struct binder_node *node;
		u32 handle;
		struct binder_block {
			binder_uintptr_t source;
			struct binder_block *parent;
			u32 offset;
			u32 length;
			u32 copied;
		} block;
	};
};

struct binder_fd {
	struct file *file;		/* until it is installed */
	u32 offset;			/* where in the buffer its number goes */
	int number;
	bool in_array;			/* so freeing the buffer closes it */
};

/* The private record of a buffer's objects; the buffer itself is never read back. */
struct binder_payload {
	struct binder_held *held;
	struct binder_fd *fds;
	u32 nr_held;
	u32 max_held;
	u32 nr_fds;
	u32 max_fds;
	struct binder_held one_held;	/* so that the common case allocates nothing */
	struct binder_fd one_fd;
};

enum binder_txn_state {
	BINDER_TXN_DRAFT,		/* on its sender's stack, until it has a receiver */
	BINDER_TXN_NEW,			/* its sender is building it */
	BINDER_TXN_HELD,		/* on node->oneway_todo */
	BINDER_TXN_QUEUED,		/* on the todo of @to_thread, or else of @to */
	BINDER_TXN_TAKEN,		/* off its queue, to be read or aborted */
	BINDER_TXN_SERVING,		/* on the receiver's stack */
	BINDER_TXN_DONE,
};

/*
 * A call or a reply, with its buffer. The buffer has a reference until it is
 * freed, and a synchronous call has one more until it is answered.
 *
 * It is the receiver who decides how long a transaction lasts. So the receiver pays
 * for it, and only an unanswered synchronous call holds anything of its sender.
 *
 * A chain of nested calls is answered strictly from the inside out, even when
 * threads on it die. So @parent and @below need no references of their own, and
 * whoever serves a call may walk its ancestors without a lock. Both dangle once the
 * call is answered, though its buffer may live on.
 */
struct binder_txn {
	struct binder_work work;
	refcount_t users;
	struct binder_summary summary;
	u32 code;
	u32 flags;
	kuid_t euid;
	u64 size;			/* all the space that it asks for */
	u32 label_offset;
	bool has_label;
	bool accepts_fds;
	bool is_spam;
	bool hides_freezing;		/* its sender is not to read PENDING_FROZEN */
	u16 depth;
	u64 sent_at;			/* in jiffies */
	struct binder_thread *from;	/* while it is sent; an open call has a reference */
	struct binder_proc *to;
	struct binder_thread *to_thread; /* if any will do, NULL until one is serving it */
	struct binder_node *node;	/* a call's, pinned; NULL once the buffer is freed */
	struct binder_txn *parent;	/* what @from was serving when it made this call */
	struct binder_wish wish;

	/* Under to->lock. */
	enum binder_txn_state state;
	bool delivered;			/* the receiver may free the buffer */
	bool is_oneway_out;		/* freeing the buffer lets the node's next call go */
	struct binder_range range;	/* its size is 0 until it is reserved, and then stays */
	struct binder_txn *below;	/* the call that the server was waiting on */

	/* These belong to whoever sends, reads, answers or frees it, in turn. */
	struct binder_loan loan;
	struct binder_result *call_error;	/* of an open call, and then of its reply */
	struct binder_payload payload;
};

/*
 * A load that fails frees the module, in use or not. So nothing may be opened or mounted
 * until it is over, and nobody may wait for that in the module's code: the system call is
 * restarted instead.
 */
static inline bool binder_is_loading(void)
{
#ifdef MODULE
	/* Whoever sees the module live sees all that the load has set up. */
	return smp_load_acquire(&THIS_MODULE->state) != MODULE_STATE_LIVE;
#else
	return false;
#endif
}

static inline void binder_context_put(struct binder_context *context)
{
	if (refcount_dec_and_test(&context->users))
		kfree(context);
}

static inline struct binder_txn *binder_txn_of(const struct binder_range *range)
{
	return range ? container_of(range, struct binder_txn, range) : NULL;
}

/* The room for blocks and the label. */
static inline u32 binder_txn_extra_size(const struct binder_txn *txn)
{
	u32 size = ALIGN(txn->summary.data_size, 8) + ALIGN(txn->summary.offsets_size, 8);

	/* The 8 bytes that an empty buffer takes are not extra. */
	if (!size && !txn->label_offset && !txn->has_label)
		return 0;
	return txn->size - size;
}

/* The BR_ code that the sender of @txn reads for @why. */
static inline u32 binder_txn_result(const struct binder_txn *txn, enum binder_reason why)
{
	if (why == BINDER_HELD_FROZEN && txn->hides_freezing)
		return BR_TRANSACTION_COMPLETE;
	return binder_reasons[why].result;
}

/* The device that @txn is sent on. A transaction always has one end or the other. */
static inline struct binder_context *binder_txn_context(const struct binder_txn *txn)
{
	return txn->to ? txn->to->context : txn->from->proc->context;
}

static inline bool binder_txn_is_unread(const struct binder_txn *txn)
{
	lockdep_assert_held(&txn->to->lock);
	return txn->state == BINDER_TXN_HELD || txn->state == BINDER_TXN_QUEUED;
}

static inline bool binder_thread_is_looper(const struct binder_thread *thread)
{
	return thread->looper & (BINDER_LOOPER_REGISTERED | BINDER_LOOPER_ENTERED);
}

static inline bool binder_thread_is_woken(const struct binder_thread *thread)
{
	return atomic_read(&thread->wait_state) == BINDER_RUNNING;
}

/* The call that @thread owes a reply to right now, or NULL. */
static inline struct binder_txn *binder_thread_serving(const struct binder_thread *thread)
{
	lockdep_assert_held(&thread->proc->lock);
	return thread->stack && thread->stack->from != thread ? thread->stack : NULL;
}

/* Goes down a thread's stack. The proc's lock keeps every call on it unanswered. */
static inline const struct binder_txn *binder_stack_next(const struct binder_thread *thread,
							 const struct binder_txn *call)
{
	return call->from == thread ? call->parent : call->below;
}

/* Between the steps of a long job: lets others have the lock, and the CPU. */
static inline void binder_relax(spinlock_t *lock)
	__must_hold(lock)
{
	spin_unlock(lock);
	cond_resched();
	spin_lock(lock);
}

/* For the comparison functions of trees. */
static inline int binder_compare(u64 a, u64 b)
{
	if (a < b)
		return -1;
	return a > b ? 1 : 0;
}

/* Like rb_find() on a tree of unique keys, but settles for the next node above @key. */
static __always_inline struct rb_node *
binder_rb_find_from(const void *key, const struct rb_root *tree,
		    int (*compare)(const void *key, const struct rb_node *rb))
{
	struct rb_node *rb = tree->rb_node, *above = NULL;

	while (rb) {
		int order = compare(key, rb);

		if (!order)
			return rb;
		if (order < 0)
			above = rb;
		rb = order < 0 ? rb->rb_left : rb->rb_right;
	}
	return above;
}

#endif

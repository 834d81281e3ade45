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
 * The locks of the global lists (procs, offered pages, accounts) and of a capture's ring come last.
 *
 * All but the first two are spinlocks: processes take each other's, and a low-priority
 * task must not be able to sit on a lock that a high-priority one needs.
 *
 * A field's lock is named in [brackets]. [once] is set before anyone else can see the object,
 * and [atomic] needs no lock. A flag or a pointer may be glanced at with READ_ONCE(), where a
 * stale value does no harm. A pointer owns a reference unless it says otherwise.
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
#include "driver/base/spares.h"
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

/**
 * struct binder_context - a device, and the manager that its handle 0 leads to
 * @users: [atomic] the device, its procs, and readers of the state files
 * @id: [once] names it in the state files
 * @dev: [once] its device number
 * @alias: [once] a static device's second number, or 0
 * @sb: [once] its binderfs, if any; only ever compared
 * @lock: for the fields that name it
 * @manager: [@lock] kept alive by its is_manager
 * @manager_uid: [@lock] who alone may be the manager; it outlives the manager
 * @failures: [@lock] the latest refusals; NULL once the device is gone
 * @name: [once] the device's
 */
struct binder_context {
	refcount_t users;
	u32 id;
	dev_t dev;
	dev_t alias;
	const struct super_block *sb;

	spinlock_t lock;		/* the manager and the failures */
	struct binder_node *manager;
	kuid_t manager_uid;
	struct binder_failure *failures;
	char name[];
};

/**
 * struct binder_map - the pages behind a proc's mapping
 * @mapping: [once] the file's own address space, so that a page can be unmapped by its offset
 * @lock: keeps pages from leaving @pages; adding one needs no lock
 * @pages: [atomic to fill; @lock, proc->lock and the page's lock to empty] a slot for each
 *   page; those under a reserved range stay put
 * @nr_present: [atomic] how many slots are filled
 * @offered_end: [proc->lock] no page from here on is offered to the shrinker
 * @offer: [the lock of that list] in the shrinker's list while @offered_end is not 0
 * @start: [proc->lock] the mapping's address; set once, by mmap, as the next two are
 * @pgoff: [proc->lock] its offset in the file
 * @nr_pages: [proc->lock] its length, or 0 before mmap
 */
struct binder_map {
	struct address_space mapping;
	struct mutex lock;		/* against the removal of pages */
	struct page **pages;
	atomic_t nr_present;
	unsigned int offered_end;
	struct list_head offer;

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

/**
 * struct binder_proc - one open of a device
 * @users: [atomic] its file, transactions to it, and whoever looks at it
 * @keepers: [atomic] its nodes and threads, and one for all @users
 * @who: [once] names it in logs
 * @by_pid: [the lock of the list of procs] in that list until it is dead
 * @rcu: after its last user has gone, for dropping @pid
 * @context: [once] its device
 * @pid: [once] the opener's process
 * @cred: [once] the opener's
 * @nice: [once] the opener's, and so that of idle threads
 * @wants_spam_reports: [atomic] BINDER_ENABLE_ONEWAY_SPAM_DETECTION
 * @fds_in_flight: [atomic] files on their way to it
 * @payer: [once] its keepers keep the account, and its users the mm
 * @spare_txn: [atomic] a freed transaction, for the next sender
 * @lock: for the fields that name it, and for its threads' queues and its nodes
 * @dead: [@lock or @refs_lock to read, both to set] its file is released
 * @mapped: [@lock] it can receive
 * @frozen: [@lock or @watch_lock to read, both to set] by BINDER_FREEZE
 * @sync_while_frozen: [@lock] a synchronous call came while it was
 * @oneway_while_frozen: [@lock] a oneway call did
 * @spam_reported: [@lock] a sender has been warned since the oneway space ran low
 * @has_pollers: [@lock] someone has called poll()
 * @todo: [@lock] work for any thread that is free
 * @idle: [@lock] threads that wait for @todo, latest first
 * @nr_summoned: [@lock] threads that were woken for @todo and have yet to look
 * @alloc: [@lock] the ranges of its mapping
 * @outstanding: [@lock] transactions to it that are unread or unanswered
 * @threads: [@lock] by tid
 * @nr_threads: [@lock] in @threads
 * @max_threads: [@lock] how many it may be asked to spawn
 * @spawns_requested: [@lock] asked for, and not yet registered
 * @spawns_done: [@lock] registered
 * @nodes: [@lock] by ptr
 * @nr_nodes: [@lock] in @nodes
 * @spare_nodes: [@lock] freed ones; none is added once it is dead
 * @nr_notices: [@lock] that it has asked for
 * @unacked: [@lock] notices that it has read, by cookie
 * @censuses: [@lock] the last of all its space, and of the oneway half
 * @retired: [@lock] the traffic of threads that have gone
 * @poll_wait: for poll()
 * @drained: woken when @outstanding falls to 0 while @frozen, or it thaws
 * @refs_lock: for the fields that name it, and for its refs
 * @handles: [@refs_lock] its refs, by handle
 * @refs: [@refs_lock] the same, by node
 * @spare_refs: [@refs_lock] freed ones
 * @nr_refs: [@refs_lock] in @refs
 * @watch_lock: for the fields that name it
 * @watchers: [@watch_lock] others' notices about its nodes, by the node's ptr
 * @map: the pages behind its mapping
 *
 * When its last user goes, a proc lets go of all that it points to. Its nodes and threads
 * keep only the struct, for its locks, @who and @dead: a stale handle or an unanswered call
 * can last for ever. @pid goes a grace period later than the rest: see caller_pid().
 */
struct binder_proc {
	refcount_t users;
	refcount_t keepers;
	struct binder_identity who;
	union {
		struct rb_node by_pid;
		struct rcu_head rcu;
	};
	struct binder_context *context;
	struct pid *pid;
	const struct cred *cred;
	s8 nice;
	bool wants_spam_reports;
	atomic_t fds_in_flight;
	struct binder_payer payer;
	struct binder_txn *spare_txn;

	spinlock_t lock;		/* from here to @retired */
	bool dead;
	bool mapped;
	bool frozen;
	bool sync_while_frozen;
	bool oneway_while_frozen;
	bool spam_reported;
	bool has_pollers;
	struct list_head todo;
	struct list_head idle;
	u32 nr_summoned;
	struct binder_alloc alloc;
	u32 outstanding;
	struct rb_root threads;
	u32 nr_threads;
	u32 max_threads;
	u32 spawns_requested;
	u32 spawns_done;
	struct rb_root nodes;
	struct binder_spare *spare_nodes;
	u32 nr_nodes;
	u32 nr_notices;
	struct rb_root unacked[BINDER_NOTICE_KINDS];
	struct binder_census censuses[2];
	struct binder_traffic retired;

	wait_queue_head_t poll_wait;
	wait_queue_head_t drained;

	spinlock_t refs_lock;		/* the next four */
	struct binder_handles handles;
	struct rb_root refs;
	struct binder_spare *spare_refs;
	u32 nr_refs;

	spinlock_t watch_lock;		/* @watchers, and changes to @frozen */
	struct rb_root watchers[BINDER_NOTICE_KINDS];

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

/**
 * struct binder_thread - a task that has used a proc
 * @users: [atomic] the proc until the thread is dead, and transactions
 * @tid: [once] in the initial namespace
 * @pid: [proc->lock, or @boost_lock while @boost_offered] NULL once it is dead
 * @proc: [once] as one of its keepers
 * @rb: [proc->lock] in proc->threads
 * @idle: [proc->lock] in proc->idle
 * @todo: [proc->lock] work for this thread alone
 * @stack: [proc->lock] the innermost call that it makes or serves
 * @looper: [proc->lock] enum binder_looper; only the thread changes it
 * @dead: [proc->lock] nothing more is queued to it
 * @urgent: [proc->lock] @todo holds more than what can wait
 * @defers_reply: [proc->lock] @todo holds the COMPLETE of a TF_DEFER_COMPLETE
 * @summoned: [proc->lock] it counts in proc->nr_summoned
 * @must_return: [atomic] its read is not to block
 * @last_sent: [proc->lock] for the transaction log
 * @wait_state: [atomic] enum binder_wait_state; see driver/proc/wait.c
 * @wait: where it sleeps
 * @waiter: [proc->lock] its entry in @wait
 * @woken_at: [proc->lock] when it was last woken; see driver/proc/spin.c
 * @waker_cpu: [proc->lock] and from where
 * @peer: [own] the thread that its next work should come from
 * @call_credit: [own] the time that it may spin as a free thread
 * @reply_credit: [own] and for a reply
 * @boost_offered: [proc->lock to set, @boost_lock to clear] its waker may raise it
 * @boost: [@boost_lock] what its waker has lent it; see driver/proc/priority.c
 * @oneway_loan: [own] what it was lent for its last oneway call
 * @boost_lock: takes no other lock of ours
 * @last_result: [own] queued, and no command runs, while it has a code
 * @extended_error: [own] for BINDER_GET_EXTENDED_ERROR
 * @nr_unread: [own] results that are queued, or with a call
 * @ioctl: [own] the number of the one under way
 * @file: [own] of that ioctl; no reference unless @holds_file
 * @holds_file: [own] see binder_fd_close_arrays()
 * @spare_results: [own] set aside, so that a send can always be answered
 * @nr_spare_results: [own] in @spare_results
 * @traffic: [own] its commands and returns; anyone may read them
 *
 * Only the thread itself uses what is [own], or whoever cleans up after it.
 */
struct binder_thread {
	refcount_t users;
	pid_t tid;
	struct pid *pid;
	struct binder_proc *proc;

	struct rb_node rb;
	struct list_head idle;
	struct list_head todo;
	struct binder_txn *stack;
	unsigned int looper;
	bool dead;
	bool urgent;
	bool defers_reply;
	bool summoned;
	bool must_return;
	struct binder_summary last_sent;

	atomic_t wait_state;
	wait_queue_head_t wait;
	wait_queue_entry_t waiter;

	u64 woken_at;
	int waker_cpu;
	pid_t peer;
	struct binder_credit call_credit;
	struct binder_credit reply_credit;

	bool boost_offered;
	struct binder_loan boost;
	struct binder_loan oneway_loan;
	struct mutex boost_lock;	/* @boost */

	struct binder_result last_result;
	struct binder_extended_error extended_error;
	u32 nr_unread;
	u32 ioctl;
	struct file *file;
	bool holds_file;
	struct binder_result *spare_results[2];
	u32 nr_spare_results;
	struct binder_traffic traffic;
};

/* A use of a node by a buffer or a command. */
enum binder_pin {
	BINDER_PIN_WEAK,
	BINDER_PIN_STRONG,
	BINDER_PIN_EXPORT,		/* by the owner's own thread; see binder_node_export() */
	BINDER_PIN_KINDS
};

/**
 * struct binder_node - an object that a proc has handed out
 * @rb: [owner->lock] in owner->nodes, until the owner is dead
 * @work: [owner->lock] queued while the owner has something to learn
 * @owner: [once] as one of its keepers
 * @ptr: [once] the owner's name for it
 * @cookie: [once] goes with @ptr
 * @id: [once] names it in logs
 * @flags: [once] enum flat_binder_object_flags
 * @is_manager: [owner->lock] handle 0 leads to it
 * @oneway_out: [owner->lock] a oneway call is queued, or its buffer unfreed
 * @told_weak: [owner->lock] BR_INCREFS was sent, and no BR_DECREFS since
 * @told_strong: [owner->lock] the same for BR_ACQUIRE and BR_RELEASE
 * @unacked_weak: [owner->lock] BC_INCREFS_DONE is due
 * @unacked_strong: [owner->lock] BC_ACQUIRE_DONE is due
 * @pins: [owner->lock] uses by buffers and commands, for each enum binder_pin
 * @nr_refs: [owner->lock] in @refs
 * @strong_refs: [owner->lock] how many of those are strong
 * @nr_oneway_held: [owner->lock] in @oneway_todo
 * @refs: [owner->lock] other procs' handles to it
 * @oneway_todo: [owner->lock] calls behind the one that is out
 *
 * It lives until nobody uses it and its owner has been told so.
 */
struct binder_node {
	struct rb_node rb;
	struct binder_work work;
	struct binder_proc *owner;
	binder_uintptr_t ptr;
	binder_uintptr_t cookie;
	u32 id;
	u16 flags;

	bool is_manager:1;
	bool oneway_out:1;
	bool told_weak:1;
	bool told_strong:1;
	bool unacked_weak:1;
	bool unacked_strong:1;

	u32 pins[BINDER_PIN_KINDS];
	u32 nr_refs;
	u32 strong_refs;
	u32 nr_oneway_held;
	struct hlist_head refs;
	struct list_head oneway_todo;
};

/**
 * struct binder_ref - a proc's handle to another's node
 * @rb: [holder->refs_lock] in holder->refs
 * @node_entry: [node->owner->lock] in node->refs
 * @node: [once] what it leads to
 * @holder: [once] no reference: a proc drops its refs as it dies
 * @id: [once] names it in logs
 * @handle: [once] the holder's number for it
 * @strong: [holder->refs_lock] from BC_ACQUIRE, and from buffers that carry it
 * @weak: [holder->refs_lock] the same from BC_INCREFS; it lives while either is not 0
 * @notices: [holder->refs_lock] of the node's death, and of its freezing
 */
struct binder_ref {
	struct rb_node rb;
	struct hlist_node node_entry;
	struct binder_node *node;
	struct binder_proc *holder;
	u32 id;
	u32 handle;
	u32 strong;
	u32 weak;
	struct binder_notice *notices[BINDER_NOTICE_KINDS];
};

/* Names a ref that may be gone by now. */
struct binder_ref_name {
	u32 id;
	u32 handle;
};

/* An object on its way from one proc to another, for the tracepoints. */
struct binder_passage {
	u32 node;			/* its id */
	binder_uintptr_t ptr;
	struct binder_ref_name from;	/* unless its owner sends it */
	struct binder_ref_name to;	/* unless its owner gets it */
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

/* The private record of a buffer's objects; no decision rests on the buffer's own bytes. */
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

/* What a capture tells of the call that a reply answers. */
struct binder_question {
	u32 id;
	u32 node;
	u32 code;
	u32 flags;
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

/**
 * struct binder_txn - a call or a reply, with its buffer
 * @work: [to->lock] on a queue while it is held or queued
 * @users: [atomic] its buffer until that is freed, and a synchronous call until it is answered
 * @summary: [sender] for the logs
 * @code: [sender] as it was sent
 * @flags: [sender] as they were sent
 * @euid: [sender] the sender's
 * @size: [sender] all the space that it asks for
 * @label_offset: [sender] where in the buffer the sender's security label is
 * @has_label: [sender] its object asked for one
 * @accepts_fds: [sender] its receiver allows them
 * @is_spam: [sender] its sender is to read BR_ONEWAY_SPAM_SUSPECT
 * @hides_freezing: [sender] its sender is not to read BR_TRANSACTION_PENDING_FROZEN
 * @depth: [sender] of the chain of nested calls
 * @sent_at: [sender] in jiffies
 * @from: [in turn] set while it is sent; an open call has a reference
 * @to: [sender] its receiver
 * @to_thread: [to->lock] if any will do, NULL until one is serving it
 * @node: [to->lock] a call's, pinned; NULL once the buffer is freed
 * @parent: [sender] what @from was serving when it made this call
 * @answers: [sender] in a reply, copied from the call, which may be freed first
 * @wish: [sender] the priority that it is to be served at
 * @state: [to->lock] how far it has got
 * @delivered: [to->lock] the receiver may free the buffer
 * @is_oneway_out: [to->lock] freeing the buffer lets the node's next call go
 * @range: [to->lock] its size is 0 until it is reserved, and then stays
 * @below: [to->lock] the call that the server was waiting on
 * @loan: [in turn] what its server has to repay
 * @call_error: [in turn] of an open call, and then of its reply
 * @payload: [in turn] the objects and files in its buffer
 *
 * The sender sets what is [sender] before it queues the transaction, and then nobody does.
 * What is [in turn] belongs to whoever sends, reads, answers or frees it.
 *
 * It is the receiver who decides how long a transaction lasts. So the receiver pays for it,
 * and only an unanswered synchronous call holds anything of its sender.
 *
 * A chain of nested calls is answered strictly from the inside out, even when threads on it
 * die. So @parent and @below need no references of their own, and whoever serves a call may
 * walk its ancestors without a lock. Both dangle once the call is answered, though its
 * buffer may live on.
 */
struct binder_txn {
	struct binder_work work;
	refcount_t users;
	struct binder_summary summary;
	u32 code;
	u32 flags;
	kuid_t euid;
	u64 size;
	u32 label_offset;
	bool has_label;
	bool accepts_fds;
	bool is_spam;
	bool hides_freezing;
	u16 depth;
	u64 sent_at;
	struct binder_thread *from;
	struct binder_proc *to;
	struct binder_thread *to_thread;
	struct binder_node *node;
	struct binder_txn *parent;
	struct binder_question answers;
	struct binder_wish wish;

	enum binder_txn_state state;
	bool delivered;
	bool is_oneway_out;
	struct binder_range range;
	struct binder_txn *below;

	struct binder_loan loan;
	struct binder_result *call_error;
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

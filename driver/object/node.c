// SPDX-License-Identifier: GPL-2.0
/*
 * Nodes: the objects that a proc has handed out.
 *
 * A node is used by refs in other procs and by pins. Its owner keeps the real
 * object alive as we tell it to, so all that happens here is a comparison of what
 * the users need with what the owner was last told.
 */
#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/object/node.h"
#include "driver/proc/proc.h"
#include "driver/proc/wait.h"

static struct binder_node *node_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_node, rb);
}

/* The uses that are not refs, counted as mainline does. */
u32 binder_node_local_count(const struct binder_node *node, bool strong)
{
	u32 count;

	lockdep_assert_held(&node->owner->lock);
	count = node->pins[binder_pin_of(strong)];
	if (strong ? node->unacked_strong : node->unacked_weak)
		count++;
	if (node->is_manager)
		count++;
	return count;
}

/* An unanswered BR_ACQUIRE is a use, so BR_RELEASE waits for its DONE. */
static inline bool needs_strong(const struct binder_node *node)
{
	return node->strong_refs || node->pins[BINDER_PIN_STRONG] || node->unacked_strong ||
	       node->is_manager;
}

static inline bool needs_weak(const struct binder_node *node)
{
	if (node->pins[BINDER_PIN_EXPORT] && node->told_weak)
		return true;
	return node->nr_refs || node->pins[BINDER_PIN_WEAK] || node->unacked_weak ||
	       needs_strong(node);
}

/**
 * binder_node_news() - compare what a node needs with what its owner has been told
 * @node: under its owner's lock
 *
 * Return: the next BR_ code that the owner should read about it, or 0.
 */
u32 binder_node_news(const struct binder_node *node)
{
	bool strong = needs_strong(node), weak = strong || needs_weak(node);

	if (weak && !node->told_weak)
		return BR_INCREFS;
	if (strong != node->told_strong)
		return strong ? BR_ACQUIRE : BR_RELEASE;
	return !weak && node->told_weak ? BR_DECREFS : 0;
}

/* Work that follows a node's is read along with it, and needs no wake-up of its own. */
static void queue_news(struct binder_node *node)
{
	struct binder_proc *owner = node->owner;

	if (!list_empty(&owner->todo) &&
	    list_last_entry(&owner->todo, struct binder_work, entry)->type == BINDER_WORK_NODE)
		list_add_tail(&node->work.entry, &owner->todo);
	else
		binder_queue_proc(owner, &node->work, false);
}

/* Call after any loss of a user. If it frees the node it returns true: unkeep the owner then. */
static bool settle_node(struct binder_node *node)
{
	struct binder_proc *owner = node->owner;
	bool queued = !list_empty(&node->work.entry);

	if (!owner->dead && binder_node_news(node)) {
		if (!queued)
			queue_news(node);
		return false;
	}
	if (queued)
		list_del_init(&node->work.entry);
	if (node->told_weak || needs_weak(node) || node->pins[BINDER_PIN_EXPORT])
		return false;
	if (!RB_EMPTY_NODE(&node->rb)) {
		rb_erase(&node->rb, &owner->nodes);
		owner->nr_nodes--;
	}
	if (owner->dead)
		binder_memory_free(&owner->payer, node, sizeof(*node));
	else
		binder_spares_give(&owner->spare_nodes, node, &owner->payer, BINDER_BYTES,
				   sizeof(*node));
	binder_stat_destroyed(BINDER_STAT_NODE);
	return true;
}

/* The node may be the last thing that keeps a dead owner, and so its lock, in being. */
static void settle_and_unlock(struct binder_node *node)
	__releases(&node->owner->lock)
{
	struct binder_proc *owner = node->owner;
	bool gone = settle_node(node);

	spin_unlock(&owner->lock);
	if (gone)
		binder_proc_unkeep(owner);
}

/* For a caller that has a reference to the owner. */
static void settle_locked(struct binder_node *node)
{
	struct binder_proc *owner = node->owner;

	if (settle_node(node))
		binder_proc_unkeep(owner);
}

static int ptr_compare(const void *key, const struct rb_node *rb)
{
	binder_uintptr_t ptr = rb_entry(rb, struct binder_node, rb)->ptr;
	const binder_uintptr_t *wanted = key;

	return binder_compare(*wanted, ptr);
}

/* Returns the node with the lowest address from @ptr on, or NULL. */
struct binder_node *binder_node_find_from(struct binder_proc *proc, binder_uintptr_t ptr)
{
	lockdep_assert_held(&proc->lock);
	return node_of(binder_rb_find_from(&ptr, &proc->nodes, ptr_compare));
}

/* Finds the node of @obj or makes it from a spare. NULL at the limit. */
static struct binder_node *find_or_add_node(struct binder_proc *proc,
					    const struct flat_binder_object *obj)
{
	struct rb_node *parent = NULL, **link = &proc->nodes.rb_node;
	struct binder_node *node;

	while (*link) {
		parent = *link;
		node = node_of(parent);
		if (node->ptr == obj->binder)
			return node;
		link = obj->binder < node->ptr ? &parent->rb_left : &parent->rb_right;
	}
	if (proc->nr_nodes >= BINDER_MAX_NODES)
		return NULL;

	node = binder_spares_pop(&proc->spare_nodes);
	*node = (struct binder_node) {
		.work = { LIST_HEAD_INIT(node->work.entry), BINDER_WORK_NODE },
		.owner = binder_proc_keep(proc),
		.ptr = obj->binder,
		.cookie = obj->cookie,
		.id = binder_new_id(),
		.flags = obj->flags,
		.oneway_todo = LIST_HEAD_INIT(node->oneway_todo),
	};
	binder_stat_created(BINDER_STAT_NODE);
	rb_link_node(&node->rb, parent, link);
	rb_insert_color(&node->rb, &proc->nodes);
	proc->nr_nodes++;
	return node;
}

/**
 * binder_node_unpin() - end one use of a node
 * @node: may be gone afterwards, and its owner with it
 * @pin: the kind of use
 *
 * Context: takes the owner's lock. A caller that holds it, and a reference to the owner,
 * has binder_node_unpin_locked().
 */
void binder_node_unpin(struct binder_node *node, enum binder_pin pin)
{
	spin_lock(&node->owner->lock);
	node->pins[pin]--;
	settle_and_unlock(node);
}

void binder_node_unpin_locked(struct binder_node *node, enum binder_pin pin)
{
	lockdep_assert_held(&node->owner->lock);
	node->pins[pin]--;
	settle_locked(node);
}

static enum binder_reason pin_for_export(struct binder_proc *proc,
					 const struct flat_binder_object *obj,
					 struct binder_node **node)
{
	struct binder_node *found = find_or_add_node(proc, obj);

	if (!found)
		return BINDER_TOO_MANY_NODES;
	if (found->cookie != obj->cookie)
		return BINDER_BAD_COOKIE;
	binder_node_pin(found, BINDER_PIN_EXPORT);
	*node = found;
	return BINDER_OK;
}

/**
 * binder_node_export() - pin the node of an object that its owner is handing out
 * @thread: the current one
 * @obj: the object
 * @node: the result, with a BINDER_PIN_EXPORT
 *
 * That pin is never news to the owner. Any of its threads could read such news, while
 * only the sender keeps the object alive, and only until its BR_TRANSACTION_COMPLETE.
 * The news comes with the receiver's ref, and goes to the sender in the same step.
 *
 * Return: BINDER_OK, or why there is no node.
 */
enum binder_reason binder_node_export(struct binder_thread *thread,
				      const struct flat_binder_object *obj,
				      struct binder_node **node)
{
	struct binder_proc *proc = thread->proc;
	enum binder_reason why = BINDER_NO_MEMORY;

	spin_lock(&proc->lock);
	if (binder_spares_stock(&proc->spare_nodes, &proc->lock, &proc->payer, BINDER_BYTES,
				sizeof(**node)))
		why = pin_for_export(proc, obj, node);
	spin_unlock(&proc->lock);
	return why;
}

/* A context manager keeps its object alive unasked, for as long as it lives. */
void binder_node_appoint(struct binder_node *node)
{
	spin_lock(&node->owner->lock);
	node->is_manager = true;
	node->told_weak = true;
	node->told_strong = true;
	spin_unlock(&node->owner->lock);
}

/*
 * What the owner has to learn goes to its sending thread, ahead of the acknowledgment
 * of the send: until then userspace keeps the object alive on its own account.
 */
static void queue_news_to_sender(struct binder_node *node, struct binder_thread *sender,
				 bool strong)
{
	if (strong ? node->told_strong : node->told_weak)
		return;
	if (!list_empty(&node->work.entry)) {
		if (!strong)
			return;
		list_del(&node->work.entry);
	}
	binder_queue_deferred(sender, &node->work);
}

/* Turns the @pin of @thread, the current one, into @ref's use of the node, once its count rose. */
void binder_node_ref_raised(struct binder_ref *ref, struct binder_thread *thread, bool strong,
			    enum binder_pin pin)
{
	struct binder_node *node = ref->node;

	lockdep_assert_held(&ref->holder->refs_lock);
	spin_lock(&node->owner->lock);
	if (hlist_unhashed(&ref->node_entry)) {
		hlist_add_head(&ref->node_entry, &node->refs);
		node->nr_refs++;
	}
	if (strong && ref->strong == 1)
		node->strong_refs++;
	if (pin == BINDER_PIN_EXPORT && (strong ? ref->strong : ref->weak) == 1)
		queue_news_to_sender(node, thread, strong);
	node->pins[pin]--;
	spin_unlock(&node->owner->lock);
}

/* @ref has lost its last strong count, or its last of all and with that its node. */
void binder_node_ref_lowered(struct binder_ref *ref, bool was_strong)
{
	struct binder_node *node = ref->node;

	lockdep_assert_held(&ref->holder->refs_lock);
	spin_lock(&node->owner->lock);
	if (was_strong)
		node->strong_refs--;
	if (!ref->weak) {
		hlist_del(&ref->node_entry);
		node->nr_refs--;
	}
	settle_and_unlock(node);
}

/**
 * binder_node_told() - note that the owner has read what binder_node_news() gave
 * @node: under its owner's lock
 * @news: that code, or 0
 *
 * Return: the next one. If that is 0, @node may be gone.
 */
u32 binder_node_told(struct binder_node *node, u32 news)
{
	if (news == BR_INCREFS || news == BR_DECREFS) {
		node->told_weak = news == BR_INCREFS;
		node->unacked_weak = node->told_weak;
	} else if (news) {
		node->told_strong = news == BR_ACQUIRE;
		node->unacked_strong = node->told_strong;
	}
	news = binder_node_news(node);
	if (!news)
		settle_locked(node);
	return news;
}

/* BC_INCREFS_DONE and BC_ACQUIRE_DONE. */
enum binder_reason binder_node_ack(struct binder_proc *proc, const struct binder_ptr_cookie *obj,
				   bool strong)
{
	struct binder_node *node;

	spin_lock(&proc->lock);
	node = binder_node_find_from(proc, obj->ptr);
	if (!node || node->ptr != obj->ptr || node->cookie != obj->cookie ||
	    !(strong ? node->unacked_strong : node->unacked_weak)) {
		spin_unlock(&proc->lock);
		return BINDER_BAD_ACK;
	}
	if (strong)
		node->unacked_strong = false;
	else
		node->unacked_weak = false;
	settle_and_unlock(node);
	return BINDER_OK;
}

/* Leaves a dead proc's nodes to those who still use them. */
void binder_node_orphan_all(struct binder_proc *proc)
{
	struct binder_node *node;

	spin_lock(&proc->lock);
	while ((node = node_of(rb_first(&proc->nodes)))) {
		rb_erase(&node->rb, &proc->nodes);
		RB_CLEAR_NODE(&node->rb);
		proc->nr_nodes--;
		node->is_manager = false;
		node->told_weak = false;
		node->told_strong = false;
		node->unacked_weak = false;
		node->unacked_strong = false;
		settle_and_unlock(node);
		cond_resched();
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);
}

// SPDX-License-Identifier: GPL-2.0
/* Refs: a proc's handles to other procs' nodes. It has at most one for each node. */
#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/object/context.h"
#include "driver/object/handles.h"
#include "driver/object/node.h"
#include "driver/object/notice.h"
#include "driver/object/ref.h"

static struct binder_ref *ref_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_ref, rb);
}

/* A weak handle never turns strong by itself: the object may be half destroyed. */
static enum binder_reason look_up_handle(struct binder_proc *holder, u32 handle, bool strong,
					 struct binder_ref **ref)
{
	lockdep_assert_held(&holder->refs_lock);
	*ref = binder_handles_get(&holder->handles, handle);
	if (!*ref)
		return BINDER_BAD_HANDLE;
	return strong && !(*ref)->strong ? BINDER_WEAK_HANDLE : BINDER_OK;
}

/**
 * binder_ref_pin_node() - find what a handle leads to
 * @holder: whose handle it is
 * @handle: here 0 is a handle like any other
 * @strong: the handle must be strong, and the pin is
 * @node: gets the node, which the caller must unpin
 *
 * Return: BINDER_OK, BINDER_BAD_HANDLE or BINDER_WEAK_HANDLE.
 */
enum binder_reason binder_ref_pin_node(struct binder_proc *holder, u32 handle, bool strong,
				       struct binder_node **node)
{
	enum binder_reason why;
	struct binder_ref *ref;

	spin_lock(&holder->refs_lock);
	why = look_up_handle(holder, handle, strong, &ref);
	if (!why) {
		*node = ref->node;
		spin_lock(&ref->node->owner->lock);
		binder_node_pin(ref->node, binder_pin_of(strong));
		spin_unlock(&ref->node->owner->lock);
	}
	spin_unlock(&holder->refs_lock);
	return why;
}

/* The id of the ref behind @handle, or 0. */
u32 binder_ref_id(struct binder_proc *holder, u32 handle)
{
	const struct binder_ref *ref;
	u32 id;

	spin_lock(&holder->refs_lock);
	ref = binder_handles_get(&holder->handles, handle);
	id = ref ? ref->id : 0;
	spin_unlock(&holder->refs_lock);
	return id;
}

/*
 * Finds @holder's ref to @node, or makes one with no counts from a spare.
 * It sets *@found to NULL if the table of handles has to grow first.
 */
static enum binder_reason find_or_add_ref(struct binder_proc *holder, struct binder_node *node,
					  struct binder_ref **found)
{
	struct rb_node *parent = NULL, **link = &holder->refs.rb_node;
	struct binder_ref *ref;
	u32 handle;

	if (holder->dead)
		return BINDER_TARGET_DIED;
	while (*link) {
		parent = *link;
		*found = ref_of(parent);
		if ((*found)->node == node)
			return BINDER_OK;
		link = node < (*found)->node ? &parent->rb_left : &parent->rb_right;
	}
	if (holder->nr_refs >= BINDER_MAX_HANDLES)
		return BINDER_TOO_MANY_HANDLES;

	ref = binder_spares_pop(&holder->spare_refs);
	if (!binder_handles_add(&holder->handles, ref, node == READ_ONCE(holder->context->manager),
				&handle)) {
		binder_spares_push(&holder->spare_refs, ref);
		*found = NULL;
		return BINDER_OK;
	}
	*ref = (struct binder_ref) {
		.node = node,
		.holder = holder,
		.id = binder_new_id(),
		.handle = handle,
	};
	binder_stat_created(BINDER_STAT_REF);
	rb_link_node(&ref->rb, parent, link);
	rb_insert_color(&ref->rb, &holder->refs);
	holder->nr_refs++;
	*found = ref;
	return BINDER_OK;
}

static enum binder_reason raise_count(struct binder_ref *ref, bool strong)
{
	u32 *count = strong ? &ref->strong : &ref->weak;

	if (*count == INT_MAX)
		return BINDER_BAD_COUNT;
	++*count;
	return BINDER_OK;
}

/* Drops the lock meanwhile. */
static enum binder_reason grow_handle_table(struct binder_proc *holder)
	__must_hold(&holder->refs_lock)
{
	u32 size = holder->handles.size;
	struct binder_handles larger;
	bool grown;

	spin_unlock(&holder->refs_lock);
	grown = binder_handles_alloc(&larger, size, &holder->payer);
	if (grown) {
		spin_lock(&holder->refs_lock);
		if (!holder->dead && larger.size > holder->handles.size)
			binder_handles_move(&holder->handles, &larger);
		spin_unlock(&holder->refs_lock);
		binder_handles_free(&larger, &holder->payer);
	}
	spin_lock(&holder->refs_lock);
	return grown ? BINDER_OK : BINDER_NO_MEMORY;
}

/* May drop the lock. */
static enum binder_reason obtain_ref(struct binder_proc *holder, struct binder_node *node,
				     struct binder_ref **ref)
	__must_hold(&holder->refs_lock)
{
	enum binder_reason why;

	do {
		if (!binder_spares_stock(&holder->spare_refs, &holder->refs_lock, &holder->payer,
					 BINDER_A_REF, sizeof(**ref)))
			return BINDER_NO_MEMORY;
		why = find_or_add_ref(holder, node, ref);
		if (why || *ref)
			return why;
		why = grow_handle_table(holder);
	} while (!why);
	return why;
}

/**
 * binder_ref_adopt() - give a proc one more count on a node
 * @holder: the proc, which is not the node's owner, and pays for a new ref
 * @thread: the current one, of any proc
 * @node: pinned by the caller
 * @pin: how; the pin is gone afterwards, whatever the outcome
 * @strong: the kind of the count
 * @handle: what @holder calls the node
 *
 * Return: BINDER_OK, or why not.
 */
enum binder_reason binder_ref_adopt(struct binder_proc *holder, struct binder_thread *thread,
				    struct binder_node *node, enum binder_pin pin, bool strong,
				    u32 *handle)
{
	enum binder_reason why;
	struct binder_ref *ref;

	spin_lock(&holder->refs_lock);
	why = obtain_ref(holder, node, &ref);
	if (!why)
		why = raise_count(ref, strong);
	if (!why) {
		binder_node_ref_raised(ref, thread, strong, pin);
		*handle = ref->handle;
	}
	spin_unlock(&holder->refs_lock);

	if (why)
		binder_node_unpin(node, pin);
	return why;
}

/**
 * binder_ref_get() - BC_INCREFS and BC_ACQUIRE
 * @thread: the current one
 * @handle: any proc may take 0 without having been sent it
 * @strong: which count to raise
 *
 * Return: BINDER_OK, or why nothing was changed.
 */
enum binder_reason binder_ref_get(struct binder_thread *thread, u32 handle, bool strong)
{
	struct binder_proc *holder = thread->proc;
	struct binder_node *manager;
	enum binder_reason why;
	struct binder_ref *ref;

	manager = handle ? NULL : binder_context_pin_manager(holder->context, strong);
	if (manager && manager->owner == holder) {
		binder_node_unpin(manager, binder_pin_of(strong));
		return BINDER_CALL_TO_SELF;
	}
	if (manager)
		return binder_ref_adopt(holder, thread, manager, binder_pin_of(strong), strong,
					&handle);

	spin_lock(&holder->refs_lock);
	why = look_up_handle(holder, handle, strong, &ref) ?: raise_count(ref, strong);
	spin_unlock(&holder->refs_lock);
	return why == BINDER_BAD_HANDLE && !handle ? BINDER_NO_MANAGER : why;
}

static void free_ref(struct binder_ref *ref, bool was_strong)
{
	struct binder_proc *holder = ref->holder;

	if (ref->notices[BINDER_NOTICE_DEATH] || ref->notices[BINDER_NOTICE_FREEZE])
		binder_notice_cancel(ref);
	binder_node_ref_lowered(ref, was_strong);
	binder_handles_remove(&holder->handles, ref->handle);
	rb_erase(&ref->rb, &holder->refs);
	holder->nr_refs--;
	binder_spares_give(&holder->spare_refs, ref, &holder->payer, BINDER_A_REF, sizeof(*ref));
	binder_stat_destroyed(BINDER_STAT_REF);
}

static enum binder_reason lower_count(struct binder_ref *ref, bool strong)
{
	u32 *count = strong ? &ref->strong : &ref->weak;

	if (!*count)
		return BINDER_BAD_COUNT;
	--*count;
	if (!ref->strong && !ref->weak)
		free_ref(ref, strong);
	else if (strong && !ref->strong)
		binder_node_ref_lowered(ref, true);
	return BINDER_OK;
}

/**
 * binder_ref_put() - BC_DECREFS and BC_RELEASE, and the same for a buffer that is freed
 * @holder: whose handle it is; it may be dead
 * @handle: goes with its last count
 * @strong: which count to lower
 *
 * Return: BINDER_OK, or why nothing was changed.
 */
enum binder_reason binder_ref_put(struct binder_proc *holder, u32 handle, bool strong)
{
	enum binder_reason why = BINDER_OK;
	struct binder_ref *ref;

	spin_lock(&holder->refs_lock);
	/* A dead proc's refs all go together, once its peers have heard of its death. */
	if (!holder->dead)
		why = look_up_handle(holder, handle, false, &ref) ?: lower_count(ref, strong);
	spin_unlock(&holder->refs_lock);
	return why;
}

/**
 * binder_ref_watch() - request or clear a notice
 * @thread: the current one
 * @kind: of death or of freezing
 * @target: the handle, and the cookie that the notice carries
 * @enable: false clears it
 *
 * Return: BINDER_OK, or why nothing was changed.
 */
enum binder_reason binder_ref_watch(struct binder_thread *thread, enum binder_notice_kind kind,
				    const struct binder_handle_cookie *target, bool enable)
{
	struct binder_proc *holder = thread->proc;
	struct binder_notice *notice = enable ? binder_notice_alloc(holder) : NULL;
	enum binder_reason why;
	struct binder_ref *ref;

	spin_lock(&holder->refs_lock);
	why = look_up_handle(holder, target->handle, false, &ref);
	if (!why && enable)
		why = binder_notice_request(notice, ref, kind, target->cookie);
	else if (!why)
		why = binder_notice_clear(thread, ref, kind, target->cookie);
	spin_unlock(&holder->refs_lock);
	if (why)
		binder_notice_free(holder, notice);
	return why;
}

/* BINDER_GET_NODE_INFO_FOR_REF, by which a manager finds services that nobody uses. */
enum binder_reason binder_ref_node_info(struct binder_proc *holder,
					struct binder_node_info_for_ref *info)
{
	enum binder_reason why;
	struct binder_ref *ref;

	if (info->strong_count || info->weak_count ||
	    info->reserved1 || info->reserved2 || info->reserved3)
		return BINDER_BAD_ARGUMENT;
	if (!binder_context_managed_by(holder->context, holder))
		return BINDER_NOT_MANAGER;

	spin_lock(&holder->refs_lock);
	why = look_up_handle(holder, info->handle, true, &ref);
	if (!why) {
		const struct binder_node *node = ref->node;

		spin_lock(&node->owner->lock);
		info->strong_count = node->strong_refs + binder_node_local_count(node, true);
		info->weak_count = binder_node_local_count(node, false);
		spin_unlock(&node->owner->lock);
	}
	spin_unlock(&holder->refs_lock);
	return why;
}

/* @holder is dead, so no ref is added behind us. */
void binder_ref_drop_all(struct binder_proc *holder)
{
	struct binder_handles empty = {};
	struct binder_ref *ref;

	spin_lock(&holder->refs_lock);
	binder_for_each_ref(ref, &holder->handles) {
		ref->weak = 0;
		free_ref(ref, ref->strong);
		binder_relax(&holder->refs_lock);
	}
	swap(holder->handles, empty);
	spin_unlock(&holder->refs_lock);
	binder_handles_free(&empty, &holder->payer);
}

/* SPDX-License-Identifier: GPL-2.0 */
/* The objects that a proc has handed out. */
#ifndef BINDER_NODE_H
#define BINDER_NODE_H

#include "binder_internal.h"

enum binder_reason binder_node_export(struct binder_thread *thread,
				      const struct flat_binder_object *obj,
				      struct binder_node **node);
void binder_node_appoint(struct binder_node *node);
void binder_node_unpin(struct binder_node *node, enum binder_pin pin);
void binder_node_unpin_locked(struct binder_node *node, enum binder_pin pin);
void binder_node_ref_raised(struct binder_ref *ref, struct binder_thread *thread, bool strong,
			    enum binder_pin pin);
void binder_node_ref_lowered(struct binder_ref *ref, bool was_strong);
u32 binder_node_news(const struct binder_node *node);
u32 binder_node_told(struct binder_node *node, u32 news);
enum binder_reason binder_node_ack(struct binder_proc *proc, const struct binder_ptr_cookie *obj,
				   bool strong);
struct binder_node *binder_node_find_from(struct binder_proc *proc, binder_uintptr_t ptr);
u32 binder_node_local_count(const struct binder_node *node, bool strong);
void binder_node_orphan_all(struct binder_proc *proc);

/* The caller must know of another user that is at least as strong. */
static inline void binder_node_pin(struct binder_node *node, enum binder_pin pin)
{
	lockdep_assert_held(&node->owner->lock);
	node->pins[pin]++;
}

static inline enum binder_pin binder_pin_of(bool strong)
{
	return strong ? BINDER_PIN_STRONG : BINDER_PIN_WEAK;
}

#endif

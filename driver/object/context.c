// SPDX-License-Identifier: GPL-2.0
/* Contexts, one for each device, and the manager that handle 0 leads to. */
#include "binder_internal.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/object/context.h"
#include "driver/object/node.h"
#include "driver/report/report.h"

/* For the state files. Calls never look here. */
static DEFINE_XARRAY_FLAGS(contexts, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
static u32 next_id;

/**
 * binder_context_add() - make the context of a new device, until binder_context_remove()
 * @name: is copied
 * @sb: its binderfs, or NULL
 * @dev: its number
 *
 * Return: the context, or NULL for lack of memory.
 */
struct binder_context *binder_context_add(const char *name, const struct super_block *sb,
					  dev_t dev)
{
	size_t size = strlen(name) + 1;
	struct binder_context *context = kzalloc(struct_size(context, name, size), BINDER_GFP);

	if (!context)
		return NULL;
	refcount_set(&context->users, 1);
	context->dev = dev;
	context->sb = sb;
	spin_lock_init(&context->lock);
	context->manager_uid = INVALID_UID;
	memcpy(context->name, name, size);

	if (!binder_report_prepare(context) ||
	    xa_alloc_cyclic(&contexts, &context->id, context, xa_limit_31b, &next_id,
			    BINDER_GFP) < 0) {
		binder_report_forget(context);
		binder_context_put(context);
		return NULL;
	}
	return context;
}

/* Its device is gone, and nobody has it open. */
void binder_context_remove(struct binder_context *context)
{
	xa_erase(&contexts, context->id);
	binder_report_forget(context);
	binder_context_put(context);
}

/* Returns the first context from *@id on, with a reference, and sets *@id to its own. */
struct binder_context *binder_context_next(unsigned long *id)
{
	struct binder_context *context;

	xa_lock(&contexts);
	context = xa_find(&contexts, id, ULONG_MAX, XA_PRESENT);
	if (context)
		refcount_inc(&context->users);
	xa_unlock(&contexts);
	return context;
}

/* Once a uid has been the manager, no other can be: clients trust whoever answers. */
static enum binder_reason appoint_manager(struct binder_context *context, struct binder_node *node)
{
	lockdep_assert_held(&context->lock);
	if (context->manager)
		return BINDER_MANAGER_EXISTS;
	if (uid_valid(context->manager_uid) && !uid_eq(context->manager_uid, current_euid()))
		return BINDER_MANAGER_UID;
	binder_node_appoint(node);
	context->manager_uid = current_euid();
	WRITE_ONCE(context->manager, node);
	return BINDER_OK;
}

int binder_context_set_manager(struct binder_thread *thread, const struct flat_binder_object *obj)
{
	struct binder_context *context = thread->proc->context;
	struct binder_node *node;
	enum binder_reason why;
	int err;

	if (READ_ONCE(context->manager))
		return binder_refuse_ioctl(thread, BINDER_MANAGER_EXISTS);
	err = BINDER_LSM_HOOKS ? security_binder_set_context_mgr(thread->proc->cred) : 0;
	if (err)
		return binder_refuse_ioctl_with(thread, BINDER_DENIED, err);
	why = binder_node_export(thread, obj, &node);
	if (why)
		return binder_refuse_ioctl(thread, why);

	spin_lock(&context->lock);
	why = appoint_manager(context, node);
	spin_unlock(&context->lock);
	binder_node_unpin(node, BINDER_PIN_EXPORT);
	return why ? binder_refuse_ioctl(thread, why) : 0;
}

/**
 * binder_context_pin_manager() - find what handle 0 leads to
 * @context: the device
 * @strong: which kind of pin to take
 *
 * Return: the manager's node, which the caller must unpin, or NULL.
 */
struct binder_node *binder_context_pin_manager(struct binder_context *context, bool strong)
{
	struct binder_node *node;

	spin_lock(&context->lock);
	node = context->manager;
	if (node) {
		spin_lock(&node->owner->lock);
		binder_node_pin(node, binder_pin_of(strong));
		spin_unlock(&node->owner->lock);
	}
	spin_unlock(&context->lock);
	return node;
}

bool binder_context_managed_by(struct binder_context *context, const struct binder_proc *proc)
{
	bool managed;

	spin_lock(&context->lock);
	managed = context->manager && context->manager->owner == proc;
	spin_unlock(&context->lock);
	return managed;
}

/* @proc is dying, so nothing can appoint it anew. */
void binder_context_resign(struct binder_proc *proc)
{
	struct binder_context *context = proc->context;

	spin_lock(&context->lock);
	if (context->manager && context->manager->owner == proc)
		WRITE_ONCE(context->manager, NULL);
	spin_unlock(&context->lock);
}

// SPDX-License-Identifier: GPL-2.0
/*
 * Copying a payload to its receiver, and translating the objects in it.
 *
 * A buffer is the data, the offsets, the blocks and the label, each aligned to 8.
 * Every byte is read from the sender once. Plain bytes go straight into the
 * buffer; an object is read aside, checked, and written in its translated form, so
 * the sender's pointers never show. What it acquires goes into txn->payload.
 */
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/trace.h"
#include "driver/call/fd.h"
#include "driver/call/payload.h"
#include "driver/object/node.h"
#include "driver/object/ref.h"
#include "driver/proc/map.h"

union object {
	struct binder_object_header hdr;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_buffer_object block;
	struct binder_fd_array_object array;
};

#define MIN_OBJECT_SIZE	sizeof(struct flat_binder_object)
#define BATCH		16	/* offsets or fds read at once */

struct copy {
	struct binder_txn *txn;
	struct binder_block data;	/* the data is copied like any block */
	u32 next_block;			/* where the next one goes */
	u32 blocks_end;
	struct binder_block *open;	/* it and its ancestors can still be parents */

	/* The object at hand. */
	union object obj;
	u32 offset;
	struct binder_held *held;
};

/* Copies @block as far as @offset, and leaves the next @size bytes to the caller. */
static enum binder_reason copy_up_to(const struct copy *copy, struct binder_block *block,
				     u32 offset, u32 size)
{
	u32 from = block->copied;

	block->copied = offset + size;
	if (offset == from)
		return BINDER_OK;
	return binder_map_copy_user(copy->txn, block->offset + from, block->source + from,
				    offset - from);
}

static enum binder_reason finish_block(const struct copy *copy, struct binder_block *block)
{
	return copy_up_to(copy, block, block->length, 0);
}

static bool traces_objects(void)
{
	return trace_binder_transaction_node_to_ref_enabled() ||
	       trace_binder_transaction_ref_to_node_enabled() ||
	       trace_binder_transaction_ref_to_ref_enabled();
}

/* The object has been translated, so its node may be gone, and the sender's handle too. */
static noinline void trace_object(const struct copy *copy, u32 node, binder_uintptr_t ptr,
				  u32 sent_handle, bool from_owner)
{
	struct binder_passage object = { node, ptr, .from.handle = sent_handle };
	const struct binder_txn *txn = copy->txn;
	bool to_owner = copy->held->type == BINDER_HELD_NODE;

	if (!from_owner)
		object.from.id = binder_ref_id(txn->from->proc, object.from.handle);
	if (to_owner) {
		trace_binder_transaction_ref_to_node(txn->summary.id, &object);
		return;
	}
	object.to.handle = copy->held->handle;
	object.to.id = binder_ref_id(txn->to, object.to.handle);
	if (from_owner)
		trace_binder_transaction_node_to_ref(txn->summary.id, &object);
	else
		trace_binder_transaction_ref_to_ref(txn->summary.id, &object);
}

/* Hands over the @pin on @node, as a handle or, if the node is coming home, as itself. */
static enum binder_reason hand_over_node(struct copy *copy, struct binder_node *node,
					 enum binder_pin pin, bool strong)
{
	struct flat_binder_object *flat = &copy->obj.flat;
	u32 id = node->id, sent_handle = flat->handle;
	struct binder_txn *txn = copy->txn;
	binder_uintptr_t ptr = node->ptr;
	enum binder_reason why;

	if (BINDER_LSM_HOOKS &&
	    security_binder_transfer_binder(txn->from->proc->cred, txn->to->cred)) {
		binder_node_unpin(node, pin);
		return BINDER_DENIED;
	}
	copy->held->strong = strong;
	if (node->owner == txn->to) {
		copy->held->type = BINDER_HELD_NODE;
		copy->held->node = node;
		copy->held->pin = pin;
		flat->hdr.type = strong ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER;
		flat->binder = node->ptr;
		flat->cookie = node->cookie;
	} else {
		why = binder_ref_adopt(txn->to, txn->from, node, pin, strong, &copy->held->handle);
		if (why)
			return why;
		copy->held->type = BINDER_HELD_HANDLE;
		flat->hdr.type = strong ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE;
		flat->binder = 0;
		flat->handle = copy->held->handle;
		flat->cookie = 0;
	}
	if (traces_objects())
		trace_object(copy, id, ptr, sent_handle, pin == BINDER_PIN_EXPORT);
	return BINDER_OK;
}

static enum binder_reason translate_binder(struct copy *copy)
{
	bool strong = copy->obj.hdr.type == BINDER_TYPE_BINDER;
	struct binder_node *node;

	return binder_node_export(copy->txn->from, &copy->obj.flat, &node) ?:
	       hand_over_node(copy, node, BINDER_PIN_EXPORT, strong);
}

static enum binder_reason translate_handle(struct copy *copy)
{
	bool strong = copy->obj.hdr.type == BINDER_TYPE_HANDLE;
	struct binder_node *node;

	return binder_ref_pin_node(copy->txn->from->proc, copy->obj.flat.handle, strong, &node) ?:
	       hand_over_node(copy, node, binder_pin_of(strong), strong);
}

static enum binder_reason translate_fd(struct copy *copy)
{
	u32 fd = copy->obj.fd.fd;

	copy->obj.fd.pad_binder = 0;
	return binder_fd_add(copy->txn, fd, copy->offset + offsetof(struct binder_fd_object, fd),
			     false);
}

/*
 * Blocks come as a depth-first walk of a tree, and each is patched from its start
 * to its end. That is what lets a parent be copied around its patches in one pass.
 * Going back up to a parent closes the blocks on the way.
 */
static struct binder_block *reopen_parent(struct copy *copy, u64 index, u64 offset)
{
	struct binder_held *first = copy->txn->payload.held;
	struct binder_block *parent;

	if (index >= copy->held - first)
		return NULL;
	parent = &first[index].block;
	while (copy->open && copy->open != parent)
		copy->open = copy->open->parent;
	return copy->open && offset >= parent->copied ? parent : NULL;
}

static bool can_patch(const struct binder_block *parent, u64 offset, u64 size)
{
	return parent && size <= parent->length && offset <= parent->length - size &&
	       IS_ALIGNED(offset, sizeof(u32));
}

static enum binder_reason translate_block(struct copy *copy)
{
	struct binder_buffer_object *obj = &copy->obj.block;
	struct binder_block *block = &copy->held->block, *parent;

	if (obj->length > copy->blocks_end - copy->next_block)
		return BINDER_BAD_BLOCK;
	*block = (struct binder_block) {
		.source = obj->buffer,
		.offset = copy->next_block,
		.length = obj->length,
	};
	copy->held->type = BINDER_HELD_BLOCK;
	copy->next_block += ALIGN(block->length, 8);
	obj->buffer = binder_map_address(copy->txn, block->offset);

	if (!(obj->flags & BINDER_BUFFER_FLAG_HAS_PARENT)) {
		copy->open = block;
		return BINDER_OK;
	}
	parent = reopen_parent(copy, obj->parent, obj->parent_offset);
	if (!can_patch(parent, obj->parent_offset, sizeof(obj->buffer)))
		return BINDER_BAD_PARENT;
	block->parent = parent;
	copy->open = block;
	return copy_up_to(copy, parent, obj->parent_offset, sizeof(obj->buffer)) ?:
	       binder_map_write(copy->txn, parent->offset + obj->parent_offset, &obj->buffer,
				sizeof(obj->buffer));
}

static enum binder_reason add_fds(struct copy *copy, const struct binder_block *parent, u32 offset,
				  u32 count)
{
	enum binder_reason why = BINDER_OK;
	u32 fds[BATCH], i;

	for (i = 0; i < count && !why; i++, offset += sizeof(u32)) {
		if (i % BATCH == 0 &&
		    copy_from_user(fds, u64_to_user_ptr(parent->source + offset),
				   min_t(u32, count - i, BATCH) * sizeof(u32)))
			return BINDER_BAD_ADDRESS;
		why = binder_fd_add(copy->txn, fds[i % BATCH], parent->offset + offset, true);
	}
	return why;
}

static enum binder_reason translate_fd_array(struct copy *copy)
{
	const struct binder_fd_array_object *obj = &copy->obj.array;
	struct binder_block *parent = reopen_parent(copy, obj->parent, obj->parent_offset);

	/*
	 * An empty fd array has no bytes to check, so its offset may be its parent's end,
	 * where Android puts it.
	 */
	if (parent && !obj->num_fds)
		return copy_up_to(copy, parent, min_t(u64, obj->parent_offset, parent->length), 0);

	if (obj->num_fds > BINDER_MAX_MAPPING ||
	    !can_patch(parent, obj->parent_offset, obj->num_fds * sizeof(u32)) ||
	    !IS_ALIGNED(parent->source, sizeof(u32)))
		return BINDER_BAD_PARENT;
	return copy_up_to(copy, parent, obj->parent_offset, obj->num_fds * sizeof(u32)) ?:
	       add_fds(copy, parent, obj->parent_offset, obj->num_fds);
}

static const struct object_type {
	u32 type;
	u32 size;
	enum binder_reason (*translate)(struct copy *copy);
} object_types[] = {
	{ BINDER_TYPE_BINDER,	   sizeof(struct flat_binder_object),	  translate_binder },
	{ BINDER_TYPE_HANDLE,	   sizeof(struct flat_binder_object),	  translate_handle },
	{ BINDER_TYPE_FD,	   sizeof(struct binder_fd_object),	  translate_fd },
	{ BINDER_TYPE_PTR,	   sizeof(struct binder_buffer_object),	  translate_block },
	{ BINDER_TYPE_FDA,	   sizeof(struct binder_fd_array_object), translate_fd_array },
	{ BINDER_TYPE_WEAK_BINDER, sizeof(struct flat_binder_object),	  translate_binder },
	{ BINDER_TYPE_WEAK_HANDLE, sizeof(struct flat_binder_object),	  translate_handle },
};

static const struct object_type *find_type(u32 type)
{
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(object_types); i++) {
		if (object_types[i].type == type)
			return &object_types[i];
	}
	return NULL;
}

static bool object_fits(const struct binder_block *data, binder_size_t offset, u32 size)
{
	return offset >= data->copied && can_patch(data, offset, size);
}

static enum binder_reason copy_object(struct copy *copy, binder_size_t offset)
{
	const void __user *source = u64_to_user_ptr(copy->data.source + offset);
	struct binder_payload *payload = &copy->txn->payload;
	const struct object_type *type;

	if (!object_fits(&copy->data, offset, MIN_OBJECT_SIZE))
		return BINDER_BAD_OFFSET;
	if (copy_from_user(&copy->obj, source, MIN_OBJECT_SIZE))
		return BINDER_BAD_ADDRESS;
	type = find_type(copy->obj.hdr.type);
	if (!type)
		return BINDER_BAD_OBJECT;
	if (!object_fits(&copy->data, offset, type->size))
		return BINDER_BAD_OFFSET;
	if (type->size > MIN_OBJECT_SIZE &&
	    copy_from_user((u8 *)&copy->obj + MIN_OBJECT_SIZE, source + MIN_OBJECT_SIZE,
			   type->size - MIN_OBJECT_SIZE))
		return BINDER_BAD_ADDRESS;

	copy->offset = offset;
	copy->held = &payload->held[payload->nr_held++];
	copy->held->type = BINDER_HELD_NOTHING;
	return copy_up_to(copy, &copy->data, offset, type->size) ?: type->translate(copy) ?:
	       binder_map_write(copy->txn, offset, &copy->obj, type->size);
}

static enum binder_reason copy_batch(struct copy *copy, binder_uintptr_t source, u32 first,
				     u32 count)
{
	u32 at = first * sizeof(binder_size_t), size = count * sizeof(binder_size_t), i;
	binder_size_t offsets[BATCH];
	enum binder_reason why;

	if (copy_from_user(offsets, u64_to_user_ptr(source + at), size))
		return BINDER_BAD_ADDRESS;
	why = binder_map_write(copy->txn, ALIGN(copy->data.length, 8) + at, offsets, size);
	for (i = 0; i < count && !why; i++)
		why = copy_object(copy, offsets[i]);
	return why;
}

static enum binder_reason copy_objects(struct copy *copy, binder_uintptr_t offsets, u32 count)
{
	struct binder_payload *payload = &copy->txn->payload;
	/* More objects than this would overlap, and the first that does is refused. */
	u32 most = min_t(u32, count, copy->data.length / MIN_OBJECT_SIZE), i;
	enum binder_reason why = BINDER_OK;

	if (most <= 1)
		payload->held = &payload->one_held;
	else
		payload->held = binder_memory_alloc(&copy->txn->to->payer,
						    most * sizeof(*payload->held));
	if (!payload->held)
		return BINDER_NO_MEMORY;
	payload->max_held = most;

	for (i = 0; i < count && !why; i += BATCH) {
		if (i)
			cond_resched();
		why = copy_batch(copy, offsets, i, min_t(u32, count - i, BATCH));
	}
	for (i = 0; i < payload->nr_held && !why; i++) {
		if (payload->held[i].type == BINDER_HELD_BLOCK)
			why = finish_block(copy, &payload->held[i].block);
	}
	return why ?: finish_block(copy, &copy->data);
}

/* Not inlined, so that a call without objects does not set up this frame. */
static noinline enum binder_reason copy_with_objects(struct binder_txn *txn,
						     const struct binder_transaction_data_sg *sg)
{
	const struct binder_transaction_data *tr = &sg->transaction_data;
	u32 blocks = ALIGN(tr->data_size, 8) + tr->offsets_size;
	struct copy copy = {
		.txn = txn,
		.data = { .source = tr->data.ptr.buffer, .length = tr->data_size },
		.next_block = blocks,
		.blocks_end = blocks + sg->buffers_size,
	};

	return copy_objects(&copy, tr->data.ptr.offsets, tr->offsets_size / sizeof(binder_size_t));
}

/**
 * binder_payload_copy() - fill a buffer from the current task's memory
 * @txn: with a range of the size that @request adds up to
 * @request: what to send
 *
 * Return: BINDER_OK, or why not. Either way binder_payload_release() undoes it.
 */
enum binder_reason binder_payload_copy(struct binder_txn *txn,
				       const struct binder_request *request)
{
	const struct binder_transaction_data *tr = &request->sg.transaction_data;

	if (!IS_ALIGNED(tr->offsets_size | request->sg.buffers_size, 8))
		return BINDER_BAD_SIZE;
	if (tr->offsets_size)
		return copy_with_objects(txn, &request->sg);
	return binder_map_copy_user(txn, 0, tr->data.ptr.buffer, tr->data_size);
}

void binder_payload_release(struct binder_txn *txn)
{
	struct binder_payload *payload = &txn->payload;
	u32 i;

	if (!payload->held)
		return;
	for (i = 0; i < payload->nr_held; i++) {
		struct binder_held *held = &payload->held[i];

		if (held->type == BINDER_HELD_NODE)
			binder_node_unpin(held->node, held->pin);
		else if (held->type == BINDER_HELD_HANDLE)
			binder_ref_put(txn->to, held->handle, held->strong);
		if (i % BATCH == BATCH - 1)
			cond_resched();
	}
	if (payload->held != &payload->one_held)
		binder_memory_free(&txn->to->payer, payload->held,
				   payload->max_held * sizeof(*payload->held));
	binder_fd_release(txn);
}

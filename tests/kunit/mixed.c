// SPDX-License-Identifier: GPL-2.0
/*
 * Random payloads with objects of every type: their translation, and its undo.
 *
 * The model copies everything first and patches it in place, where the driver makes one pass.
 */
#include <linux/fdtable.h>

#include "driver/call/fd.h"
#include "driver/proc/map.h"
#include "tests/kunit/module.h"
#include "tests/kunit/rig.h"

#define MOST_OBJECTS	40
#define MOST_LENGTH	200
#define OWN_OBJECTS	8

/* Alice's handles. */
enum { TO_BOB = 1, TO_CAROL };

union object {
	struct binder_object_header hdr;
	struct flat_binder_object flat;
	struct binder_fd_object fd;
	struct binder_buffer_object block;
	struct binder_fd_array_object array;
};

struct mix {
	struct rnd_state random;

	/* The blocks that can still be parents, outermost first. */
	struct open_block {
		binder_uintptr_t address;
		u32 index;
		u32 length;
		u32 patched;
	} open[MOST_OBJECTS];
	u32 depth;

	/* The model. */
	u8 buffer[MOST_OBJECTS * (56 + MOST_LENGTH)];
	u32 block_at[MOST_OBJECTS];
	u32 next_block;
	u32 handles[OWN_OBJECTS + 1];	/* Bob's, for Alice's objects and then Carol's */
	u32 nr_handles;
};

/* Picks a place for @size bytes in a block that is open. NULL if that one has no room. */
static struct open_block *pick_patch(struct mix *mix, u32 size, u32 *offset)
{
	struct open_block *parent;

	if (!mix->depth)
		return NULL;
	if (!random_below(&mix->random, 3))
		mix->depth -= random_below(&mix->random, mix->depth);
	parent = &mix->open[mix->depth - 1];
	*offset = parent->patched + 4 * random_below(&mix->random, 4);
	if (*offset + size > parent->length)
		return NULL;
	parent->patched = *offset + size;
	return parent;
}

static void add_block(struct kunit *test, struct mix *mix)
{
	u32 length = random_below(&mix->random, MOST_LENGTH), offset = 0;
	const struct open_block *parent = pick_patch(mix, sizeof(u64), &offset);
	binder_uintptr_t address = rig_put_pattern(test, length);
	const struct rig *rig = test->priv;

	parcel_block(test, address, length, parent ? parent->index : NO_PARENT, offset);
	if (!parent)
		mix->depth = 0;
	mix->open[mix->depth++] = (struct open_block) { address, rig->parcel.count - 1, length };
}

static void add_array(struct kunit *test, struct mix *mix)
{
	u32 count = random_below(&mix->random, RIG_FILES + 1), offset;
	const struct open_block *parent = pick_patch(mix, count * sizeof(u32), &offset);
	const struct rig *rig = test->priv;

	if (!parent) {
		add_block(test, mix);
		return;
	}
	rig_write(test, parent->address + offset, rig->fds, count * sizeof(u32));
	parcel_array(test, count, parent->index, offset);
}

static void add_object(struct kunit *test, struct mix *mix)
{
	u32 which = random_below(&mix->random, OWN_OBJECTS);
	bool strong = random_below(&mix->random, 2);
	const struct rig *rig = test->priv;

	switch (random_below(&mix->random, 6)) {
	case 0:
		parcel_flat(test, strong ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER,
			    PTR + which, COOKIE + which);
		break;
	case 1:
		parcel_flat(test, strong ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE,
			    which % 2 ? TO_BOB : TO_CAROL, which);
		break;
	case 2:
		parcel_fd(test, rig->fds[which % RIG_FILES]);
		break;
	case 3:
		add_array(test, mix);
		break;
	default:
		add_block(test, mix);
	}
}

/* Starts a parcel of @count objects, in place of the last. */
static void compose(struct kunit *test, struct mix *mix, u32 count)
{
	struct rig *rig = test->priv;

	rig->user_taken = sizeof(rig->parcel);
	mix->depth = 0;
	while (count--)
		add_object(test, mix);
}

static struct mix *set_stage(struct kunit *test)
{
	struct mix *mix = kunit_kzalloc(test, sizeof(*mix), GFP_KERNEL);

	KUNIT_ASSERT_NOT_NULL(test, mix);
	binder_test_seed(test, &mix->random);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	KUNIT_ASSERT_EQ(test, parcel_send(test, BOB, ALICE), BINDER_OK);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	KUNIT_ASSERT_EQ(test, parcel_send(test, CAROL, ALICE), BINDER_OK);
	return mix;
}

static void model_flat(struct mix *mix, struct flat_binder_object *flat)
{
	bool own = flat->hdr.type == BINDER_TYPE_BINDER ||
		   flat->hdr.type == BINDER_TYPE_WEAK_BINDER;
	bool strong = flat->hdr.type == BINDER_TYPE_BINDER || flat->hdr.type == BINDER_TYPE_HANDLE;
	u32 *handle = &mix->handles[own ? flat->binder - PTR : OWN_OBJECTS];

	if (!own && flat->binder == TO_BOB) {
		flat->hdr.type = strong ? BINDER_TYPE_BINDER : BINDER_TYPE_WEAK_BINDER;
		flat->binder = PTR;
		flat->cookie = COOKIE;
		return;
	}
	if (!*handle)
		*handle = ++mix->nr_handles;
	flat->hdr.type = strong ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE;
	flat->binder = *handle;
	flat->cookie = 0;
}

/* Any number will do that leads to the file at @index. Returns the one at @offset, closed. */
static u32 model_fd(struct kunit *test, u32 offset, unsigned int index)
{
	u32 number = *(const u32 *)parcel_seen(test, offset, sizeof(number));

	KUNIT_ASSERT_TRUE(test, rig_is_new_fd(test, number, index));
	close_fd(number);
	return number;
}

static void model_block(struct kunit *test, struct mix *mix, struct binder_buffer_object *block,
			u32 index)
{
	mix->block_at[index] = mix->next_block;
	memcpy(mix->buffer + mix->next_block, rig_read(test, block->buffer, block->length),
	       block->length);
	block->buffer = binder_map_address(parcel_sent(test), mix->next_block);
	mix->next_block += ALIGN(block->length, 8);
	if (block->flags)
		memcpy(mix->buffer + mix->block_at[block->parent] + block->parent_offset,
		       &block->buffer, sizeof(block->buffer));
}

static void model_array(struct kunit *test, struct mix *mix,
			const struct binder_fd_array_object *array)
{
	u32 offset = mix->block_at[array->parent] + array->parent_offset, i;

	for (i = 0; i < array->num_fds; i++, offset += sizeof(u32))
		*(u32 *)(mix->buffer + offset) = model_fd(test, offset, i);
}

static void model_object(struct kunit *test, struct mix *mix, u32 index)
{
	const struct rig *rig = test->priv;
	u32 offset = rig->parcel.offsets[index], size = sizeof(struct flat_binder_object), file = 0;
	union object object;

	memcpy(&object, mix->buffer + offset, sizeof(object));
	switch (object.hdr.type) {
	case BINDER_TYPE_FD:
		while (rig->fds[file] != object.fd.fd)
			file++;
		object.fd.pad_binder = 0;
		object.fd.fd = model_fd(test, offset + offsetof(struct binder_fd_object, fd), file);
		break;
	case BINDER_TYPE_PTR:
		model_block(test, mix, &object.block, index);
		break;
	case BINDER_TYPE_FDA:
		model_array(test, mix, &object.array);
		break;
	default:
		model_flat(mix, &object.flat);
	}
	/* What is translated lies within the size of the smallest object. */
	memcpy(mix->buffer + offset, &object, size);
}

static void check_against_model(struct kunit *test, struct mix *mix, u32 size, u32 count)
{
	const struct rig *rig = test->priv;
	u32 i;

	memset(mix->buffer, 0, sizeof(mix->buffer));
	memset(mix->handles, 0, sizeof(mix->handles));
	mix->nr_handles = 0;
	memcpy(mix->buffer, rig->parcel.data, size);
	memcpy(mix->buffer + ALIGN(size, 8), rig->parcel.offsets, count * sizeof(binder_size_t));
	mix->next_block = ALIGN(size, 8) + count * sizeof(binder_size_t);
	for (i = 0; i < count; i++)
		model_object(test, mix, i);
	KUNIT_ASSERT_EQ(test, memcmp(parcel_seen(test, 0, mix->next_block), mix->buffer,
				     mix->next_block), 0);
}

static void random_payloads_arrive_as_the_model_says(struct kunit *test)
{
	struct mix *mix = set_stage(test);
	const struct rig *rig = test->priv;
	struct binder_txn *spacer, *txn;
	struct holdings before;
	u32 round, count, size;

	rig_count(test, &before);
	for (round = 0; round < 150; round++) {
		count = random_below(&mix->random, MOST_OBJECTS) + 1;
		compose(test, mix, count);
		size = rig->parcel.size;
		spacer = rig_buffer(test, BOB, PAGE_SIZE - 8 * random_below(&mix->random, 256));
		KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
		txn = parcel_sent(test);
		KUNIT_ASSERT_EQ(test, binder_fd_reserve(txn), BINDER_OK);
		binder_fd_install(txn);
		check_against_model(test, mix, size, count);

		/* So that the padding of the next is blank too. */
		txn->flags |= TF_CLEAR_BUF;
		rig_release(test, txn);
		rig_release(test, spacer);
		rig_expect_holdings(test, &before);
	}
}

static const enum binder_reason faults[] = {
	BINDER_BAD_OBJECT, BINDER_BAD_OFFSET, BINDER_BAD_HANDLE, BINDER_BAD_COOKIE, BINDER_BAD_FD,
	BINDER_BAD_BLOCK, BINDER_BAD_PARENT, BINDER_BAD_ADDRESS,
};

static void add_faulty_object(struct kunit *test, struct mix *mix, enum binder_reason why)
{
	struct rig *rig = test->priv;

	switch (why) {
	case BINDER_BAD_OFFSET:
		parcel_fd(test, rig->fds[0]);
		rig->parcel.offsets[rig->parcel.count - 1]++;
		break;
	case BINDER_BAD_HANDLE:
		parcel_flat(test, BINDER_TYPE_HANDLE, TO_CAROL + 1, 0);
		break;
	case BINDER_BAD_COOKIE:
		parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE - 1);
		break;
	case BINDER_BAD_FD:
		parcel_fd(test, INT_MAX);
		break;
	case BINDER_BAD_BLOCK:
		parcel_block(test, rig->user, SZ_1M, NO_PARENT, 0);
		rig->parcel.buffers_size -= SZ_1M;
		break;
	case BINDER_BAD_PARENT:
		parcel_block(test, rig->user, 8, PARCEL_OBJECTS, 0);
		break;
	case BINDER_BAD_ADDRESS:
		/* This one is noticed last, when all the objects have been translated. */
		parcel_block(test, rig->hole, 8, NO_PARENT, 0);
		mix->depth = 0;
		break;
	default:
		parcel_flat(test, 0, 0, 0);
	}
}

/* Bob has some of the objects already, and must keep just the counts that he had. */
static void a_failure_at_any_object_undoes_those_before(struct kunit *test)
{
	struct mix *mix = set_stage(test);
	const u32 count = 34;
	u32 fault, good, i;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_flat(test, BINDER_TYPE_WEAK_BINDER, PTR + 1, COOKIE + 1);
	parcel_flat(test, BINDER_TYPE_WEAK_HANDLE, TO_CAROL, 0);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);

	for (fault = 0; fault < ARRAY_SIZE(faults); fault++) {
		for (good = 0; good < count; good++) {
			compose(test, mix, good);
			add_faulty_object(test, mix, faults[fault]);
			for (i = good + 1; i < count; i++)
				add_object(test, mix);
			KUNIT_ASSERT_EQ_MSG(test, parcel_try(test), faults[fault],
					    "object %u", good);
		}
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(random_payloads_arrive_as_the_model_says),
	KUNIT_CASE(a_failure_at_any_object_undoes_those_before),
	{}
};

static struct kunit_suite mixed_suite = {
	.name = "binder_mixed",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(mixed_suite);

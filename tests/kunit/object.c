// SPDX-License-Identifier: GPL-2.0
/* Binders and handles, strong and weak, on their way out and on their way home. */
#include "driver/call/transaction.h"
#include "driver/object/context.h"
#include "driver/object/node.h"
#include "driver/object/ref.h"
#include "tests/kunit/rig.h"

static void expect_flat(struct kunit *test, u32 offset, u32 type, u64 value, u64 cookie)
{
	const struct flat_binder_object expected = { { type }, FLAGS, { value }, cookie };

	KUNIT_EXPECT_MEMEQ(test, parcel_seen(test, offset, sizeof(expected)), &expected,
			   sizeof(expected));
}

/* Sends one object, which is then at ONLY. */
static struct binder_txn *pass(struct kunit *test, enum party from, enum party to, u32 type,
			       u64 value, u64 cookie)
{
	parcel_flat(test, type, value, cookie);
	KUNIT_ASSERT_EQ(test, parcel_send(test, from, to), BINDER_OK);
	return parcel_sent(test);
}

#define ONLY sizeof(u32)

static struct binder_ref *ref_at(struct kunit *test, enum party party, u32 handle)
{
	struct binder_ref *ref = binder_handles_get(&rig_proc(test, party)->handles, handle);

	KUNIT_ASSERT_NOT_NULL(test, ref);
	return ref;
}

static void travel(struct kunit *test, u32 binder, u32 handle)
{
	pass(test, ALICE, BOB, binder, PTR, COOKIE);
	expect_flat(test, ONLY, handle, 1, 0);

	/* The same address in another proc is another object. */
	pass(test, BOB, CAROL, binder, PTR, COOKIE + 1);
	pass(test, BOB, CAROL, handle, 1, 99);
	expect_flat(test, ONLY, handle, 2, 0);

	pass(test, CAROL, ALICE, handle, 2, 0);
	expect_flat(test, ONLY, binder, PTR, COOKIE);
	pass(test, CAROL, BOB, handle, 1, 0);
	expect_flat(test, ONLY, binder, PTR, COOKIE + 1);
	pass(test, CAROL, BOB, handle, 2, 0);
	expect_flat(test, ONLY, handle, 1, 0);
}

static void a_strong_object_goes_round_and_comes_home(struct kunit *test)
{
	travel(test, BINDER_TYPE_BINDER, BINDER_TYPE_HANDLE);
}

static void a_weak_object_goes_round_and_comes_home(struct kunit *test)
{
	travel(test, BINDER_TYPE_WEAK_BINDER, BINDER_TYPE_WEAK_HANDLE);
}

static void a_strong_handle_can_be_sent_as_weak(struct kunit *test)
{
	pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	pass(test, BOB, CAROL, BINDER_TYPE_WEAK_HANDLE, 1, 0);
	expect_flat(test, ONLY, BINDER_TYPE_WEAK_HANDLE, 1, 0);
	KUNIT_EXPECT_EQ(test, ref_at(test, CAROL, 1)->strong, 0);
	pass(test, BOB, ALICE, BINDER_TYPE_WEAK_HANDLE, 1, 0);
	expect_flat(test, ONLY, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
}

static void a_weak_handle_cannot_be_sent_as_strong(struct kunit *test)
{
	pass(test, CAROL, ALICE, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
	parcel_flat(test, BINDER_TYPE_HANDLE, 1, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_WEAK_HANDLE);
}

static void a_handle_that_the_sender_lacks_is_refused(struct kunit *test)
{
	static const u32 bad[] = { 0, 2, 1000, U32_MAX };
	u32 i;

	pass(test, CAROL, ALICE, BINDER_TYPE_BINDER, PTR, COOKIE);
	pass(test, CAROL, BOB, BINDER_TYPE_BINDER, PTR + 1, COOKIE);
	pass(test, CAROL, BOB, BINDER_TYPE_BINDER, PTR + 2, COOKIE);
	for (i = 0; i < 2 * ARRAY_SIZE(bad); i++) {
		parcel_flat(test, i % 2 ? BINDER_TYPE_HANDLE : BINDER_TYPE_WEAK_HANDLE,
			    bad[i / 2], 0);
		KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_HANDLE);
	}
}

static void an_object_keeps_its_first_cookie_and_flags(struct kunit *test)
{
	struct rig *rig = test->priv;
	u32 at;

	pass(test, ALICE, CAROL, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE ^ BIT_ULL(63));
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_COOKIE);
	at = parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	memset(rig->parcel.data + at + offsetof(struct flat_binder_object, flags), 0, sizeof(u32));
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_OK);
	KUNIT_EXPECT_EQ(test, ref_at(test, CAROL, 1)->node->flags, FLAGS);
}

static void an_object_that_its_owner_receives_stays_as_it_is(struct kunit *test)
{
	pass(test, ALICE, ALICE, BINDER_TYPE_BINDER, PTR, COOKIE);
	expect_flat(test, ONLY, BINDER_TYPE_BINDER, PTR, COOKIE);
	pass(test, ALICE, ALICE, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
	expect_flat(test, ONLY, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
	KUNIT_EXPECT_EQ(test, rig_proc(test, ALICE)->nr_refs, 0);
}

static void each_buffer_holds_a_count_of_its_own_kind(struct kunit *test)
{
	struct binder_txn *first = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	struct binder_txn *second = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	struct binder_txn *weak = pass(test, ALICE, BOB, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
	const struct binder_ref *ref = ref_at(test, BOB, 1);

	KUNIT_ASSERT_TRUE(test, ref->strong == 2 && ref->weak == 1);
	KUNIT_EXPECT_TRUE(test, ref->node->nr_refs == 1 && ref->node->strong_refs == 1);
	rig_release(test, first);
	KUNIT_EXPECT_TRUE(test, ref->strong == 1 && ref->node->strong_refs == 1);
	rig_release(test, second);
	KUNIT_EXPECT_TRUE(test, ref->weak == 1 && ref->node->strong_refs == 0);
	rig_release(test, weak);
	KUNIT_EXPECT_EQ(test, rig_proc(test, ALICE)->nr_nodes, 0);
}

static void a_handle_that_is_acquired_outlasts_its_buffer(struct kunit *test)
{
	struct binder_txn *txn = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);

	KUNIT_ASSERT_EQ(test, binder_ref_get(rig_thread(test, BOB), 1, true), BINDER_OK);
	rig_release(test, txn);
	KUNIT_EXPECT_EQ(test, ref_at(test, BOB, 1)->strong, 1);
	KUNIT_EXPECT_EQ(test, binder_ref_put(rig_proc(test, BOB), 1, false), BINDER_BAD_COUNT);
	KUNIT_EXPECT_EQ(test, binder_ref_put(rig_proc(test, BOB), 1, true), BINDER_OK);
}

static void an_object_that_comes_home_is_pinned_by_its_buffer(struct kunit *test)
{
	struct binder_txn *out = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	struct binder_txn *strong = pass(test, BOB, ALICE, BINDER_TYPE_HANDLE, 1, 0);
	const struct binder_node *node = ref_at(test, BOB, 1)->node;

	pass(test, BOB, ALICE, BINDER_TYPE_WEAK_HANDLE, 1, 0);
	rig_release(test, out);
	KUNIT_ASSERT_EQ(test, rig_proc(test, ALICE)->nr_nodes, 1);
	KUNIT_EXPECT_TRUE(test, node->pins[BINDER_PIN_STRONG] == 1 &&
			  node->pins[BINDER_PIN_WEAK] == 1);
	rig_release(test, strong);
	KUNIT_ASSERT_EQ(test, rig_proc(test, ALICE)->nr_nodes, 1);
	KUNIT_EXPECT_EQ(test, node->pins[BINDER_PIN_STRONG], 0);
}

/* More than are read at once, and than the first table of handles takes. */
static void many_objects_get_a_handle_each_and_keep_it(struct kunit *test)
{
	const struct rig *rig = test->priv;
	const u32 count = 61;
	u32 i;

	for (i = 0; i < count; i++)
		parcel_flat(test, BINDER_TYPE_BINDER, (u64)(i * 7 % count) << 40, i);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	for (i = count; i--;)
		parcel_flat(test, BINDER_TYPE_BINDER, (u64)(i * 7 % count) << 40, i);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	for (i = 0; i < count; i++)
		expect_flat(test, rig->parcel.offsets[i], BINDER_TYPE_HANDLE, count - i, 0);
	KUNIT_EXPECT_EQ(test, rig_proc(test, ALICE)->nr_nodes, count);
	KUNIT_EXPECT_EQ(test, rig_proc(test, BOB)->nr_refs, count);
}

static u32 height_of(const struct rb_node *rb)
{
	u32 left, right;

	if (!rb)
		return 0;
	left = height_of(rb->rb_left);
	right = height_of(rb->rb_right);
	return max(left, right) + 1;
}

/* Objects come in the order of their addresses, and are looked up under a spinlock. */
static void the_trees_of_nodes_and_refs_stay_balanced(struct kunit *test)
{
	const u32 count = 63, highest = 2 * ilog2(count + 1);
	u32 i;

	for (i = 0; i < count; i++)
		parcel_flat(test, BINDER_TYPE_BINDER, PTR + i, COOKIE);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_EXPECT_LE(test, height_of(rig_proc(test, ALICE)->nodes.rb_node), highest);
	KUNIT_EXPECT_LE(test, height_of(rig_proc(test, BOB)->refs.rb_node), highest);
}

static void the_manager_arrives_as_handle_0(struct kunit *test)
{
	const struct flat_binder_object manager = { .binder = PTR, .cookie = COOKIE };

	KUNIT_ASSERT_EQ(test, binder_context_set_manager(rig_thread(test, CAROL), &manager), 0);
	pass(test, CAROL, ALICE, BINDER_TYPE_BINDER, PTR + 1, COOKIE);
	expect_flat(test, ONLY, BINDER_TYPE_HANDLE, 1, 0);
	pass(test, CAROL, ALICE, BINDER_TYPE_BINDER, PTR, COOKIE);
	expect_flat(test, ONLY, BINDER_TYPE_HANDLE, 0, 0);
	pass(test, ALICE, BOB, BINDER_TYPE_HANDLE, 0, 0);
	expect_flat(test, ONLY, BINDER_TYPE_HANDLE, 0, 0);
	pass(test, BOB, CAROL, BINDER_TYPE_HANDLE, 0, 0);
	expect_flat(test, ONLY, BINDER_TYPE_BINDER, PTR, COOKIE);
	rig_close(test, CAROL);
}

static void a_handle_to_a_dead_object_can_be_passed_on(struct kunit *test)
{
	pass(test, CAROL, ALICE, BINDER_TYPE_BINDER, PTR, COOKIE);
	rig_close(test, CAROL);
	pass(test, ALICE, BOB, BINDER_TYPE_HANDLE, 1, 0);
	expect_flat(test, ONLY, BINDER_TYPE_HANDLE, 1, 0);
	KUNIT_EXPECT_PTR_EQ(test, ref_at(test, BOB, 1)->node, ref_at(test, ALICE, 1)->node);
}

static void a_receiver_that_dies_in_mid_copy_gets_no_handle(struct kunit *test)
{
	struct binder_txn *txn = rig_buffer(test, BOB, 64);
	struct binder_request request;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	request = parcel_finish(test);
	rig_close(test, BOB);
	KUNIT_EXPECT_EQ(test, binder_payload_copy(txn, &request), BINDER_TARGET_DIED);
	KUNIT_EXPECT_EQ(test, rig_proc(test, ALICE)->nr_nodes, 0);
}

/* Tries for two new objects, with *@count set so that @room more fit under @limit. */
static enum binder_reason try_near_limit(struct kunit *test, u32 *count, u32 limit, u32 room)
{
	enum binder_reason why;

	*count += limit - room;
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR + 1, COOKIE);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	why = parcel_try(test);
	*count -= limit - room;
	return why;
}

static void nodes_and_handles_stop_exactly_at_their_limits(struct kunit *test)
{
	u32 *nodes = &rig_proc(test, ALICE)->nr_nodes, *refs = &rig_proc(test, BOB)->nr_refs;

	KUNIT_EXPECT_EQ(test, try_near_limit(test, nodes, BINDER_MAX_NODES, 2), BINDER_OK);
	KUNIT_EXPECT_EQ(test, try_near_limit(test, nodes, BINDER_MAX_NODES, 1),
			BINDER_TOO_MANY_NODES);
	KUNIT_EXPECT_EQ(test, try_near_limit(test, refs, BINDER_MAX_HANDLES, 2), BINDER_OK);
	KUNIT_EXPECT_EQ(test, try_near_limit(test, refs, BINDER_MAX_HANDLES, 1),
			BINDER_TOO_MANY_HANDLES);
}

static void a_count_does_not_overflow(struct kunit *test)
{
	struct binder_ref *ref;

	pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	ref = ref_at(test, BOB, 1);
	ref->strong = INT_MAX;
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_COUNT);
	ref->strong = 1;
}

/* Reads the news of the first node in Alice's @queue, and acknowledges it. */
static void expect_news(struct kunit *test, struct list_head *queue, u32 first, u32 second)
{
	const struct binder_ptr_cookie object = { PTR, COOKIE };
	struct binder_proc *alice = rig_proc(test, ALICE);
	struct binder_node *node;
	u32 news[3] = {}, i = 0;

	KUNIT_ASSERT_TRUE(test, list_is_singular(queue));
	node = list_first_entry(queue, struct binder_node, work.entry);
	spin_lock(&alice->lock);
	for (news[0] = binder_node_news(node); news[i] && i < 2; i++)
		news[i + 1] = binder_node_told(node, news[i]);
	spin_unlock(&alice->lock);
	KUNIT_ASSERT_TRUE(test, news[0] == first && news[1] == second && !news[2]);

	if (first == BR_INCREFS)
		KUNIT_EXPECT_EQ(test, binder_node_ack(alice, &object, false), BINDER_OK);
	if (first == BR_ACQUIRE || second == BR_ACQUIRE)
		KUNIT_EXPECT_EQ(test, binder_node_ack(alice, &object, true), BINDER_OK);
	KUNIT_EXPECT_TRUE(test, list_empty(queue));
}

static void the_sender_hears_of_the_first_ref_and_its_proc_of_the_last(struct kunit *test)
{
	struct list_head *own = &rig_thread(test, ALICE)->todo;
	struct list_head *shared = &rig_proc(test, ALICE)->todo;
	struct binder_txn *to_bob, *to_carol;

	to_bob = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	expect_news(test, own, BR_INCREFS, BR_ACQUIRE);
	to_carol = pass(test, ALICE, CAROL, BINDER_TYPE_BINDER, PTR, COOKIE);
	rig_release(test, to_bob);
	KUNIT_EXPECT_TRUE(test, list_empty(own) && list_empty(shared));
	rig_release(test, to_carol);
	expect_news(test, shared, BR_RELEASE, BR_DECREFS);
}

static void weak_and_strong_refs_are_news_each_in_its_turn(struct kunit *test)
{
	struct list_head *own = &rig_thread(test, ALICE)->todo;
	struct list_head *shared = &rig_proc(test, ALICE)->todo;
	struct binder_txn *weak, *strong;

	weak = pass(test, ALICE, BOB, BINDER_TYPE_WEAK_BINDER, PTR, COOKIE);
	expect_news(test, own, BR_INCREFS, 0);
	strong = pass(test, ALICE, BOB, BINDER_TYPE_BINDER, PTR, COOKIE);
	expect_news(test, own, BR_ACQUIRE, 0);
	rig_release(test, strong);
	expect_news(test, shared, BR_RELEASE, 0);
	rig_release(test, weak);
	expect_news(test, shared, BR_DECREFS, 0);
}

/* Any of the owner's threads could read such news, and only the sender may. */
static void an_object_is_no_news_until_it_has_a_ref(struct kunit *test)
{
	const struct flat_binder_object object = { .binder = PTR, .cookie = COOKIE };
	struct binder_thread *thread = rig_thread(test, ALICE);
	struct binder_proc *owner = thread->proc;
	struct binder_node *node, *again;

	KUNIT_ASSERT_EQ(test, binder_node_export(thread, &object, &node), BINDER_OK);
	KUNIT_ASSERT_EQ(test, binder_node_export(thread, &object, &again), BINDER_OK);
	binder_node_unpin(again, BINDER_PIN_EXPORT);
	KUNIT_ASSERT_EQ(test, owner->nr_nodes, 1);
	KUNIT_EXPECT_EQ(test, binder_node_news(node), 0);
	KUNIT_EXPECT_TRUE(test, list_empty(&owner->todo));
	binder_node_unpin(node, BINDER_PIN_EXPORT);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_strong_object_goes_round_and_comes_home),
	KUNIT_CASE(a_weak_object_goes_round_and_comes_home),
	KUNIT_CASE(a_strong_handle_can_be_sent_as_weak),
	KUNIT_CASE(a_weak_handle_cannot_be_sent_as_strong),
	KUNIT_CASE(a_handle_that_the_sender_lacks_is_refused),
	KUNIT_CASE(an_object_keeps_its_first_cookie_and_flags),
	KUNIT_CASE(an_object_that_its_owner_receives_stays_as_it_is),
	KUNIT_CASE(each_buffer_holds_a_count_of_its_own_kind),
	KUNIT_CASE(a_handle_that_is_acquired_outlasts_its_buffer),
	KUNIT_CASE(an_object_that_comes_home_is_pinned_by_its_buffer),
	KUNIT_CASE(many_objects_get_a_handle_each_and_keep_it),
	KUNIT_CASE(the_trees_of_nodes_and_refs_stay_balanced),
	KUNIT_CASE(the_manager_arrives_as_handle_0),
	KUNIT_CASE(a_handle_to_a_dead_object_can_be_passed_on),
	KUNIT_CASE(a_receiver_that_dies_in_mid_copy_gets_no_handle),
	KUNIT_CASE(nodes_and_handles_stop_exactly_at_their_limits),
	KUNIT_CASE(a_count_does_not_overflow),
	KUNIT_CASE(the_sender_hears_of_the_first_ref_and_its_proc_of_the_last),
	KUNIT_CASE(weak_and_strong_refs_are_news_each_in_its_turn),
	KUNIT_CASE(an_object_is_no_news_until_it_has_a_ref),
	{}
};

static struct kunit_suite object_suite = {
	.name = "binder_object",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(object_suite);

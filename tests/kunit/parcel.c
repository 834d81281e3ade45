// SPDX-License-Identifier: GPL-2.0
/* Building a payload, and having the driver copy it into a buffer. */
#include "driver/call/transaction.h"
#include "driver/proc/map.h"
#include "tests/kunit/parcel.h"
#include "tests/kunit/rig.h"

static struct parcel *parcel_of(struct kunit *test)
{
	struct rig *rig = test->priv;

	return &rig->parcel;
}

static u32 add(struct kunit *test, const void *object, size_t size)
{
	struct parcel *parcel = parcel_of(test);
	const u32 filler = FILLER, offset = parcel->size + sizeof(filler);

	KUNIT_ASSERT_LT(test, parcel->count, PARCEL_OBJECTS);
	memcpy(parcel->data + parcel->size, &filler, sizeof(filler));
	memcpy(parcel->data + offset, object, size);
	parcel->offsets[parcel->count++] = offset;
	parcel->size = offset + size;
	return offset;
}

u32 parcel_flat(struct kunit *test, u32 type, u64 value, u64 cookie)
{
	const struct flat_binder_object flat = { { type }, FLAGS, { value }, cookie };

	return add(test, &flat, sizeof(flat));
}

/* Half of a pointer is left in the padding, as a careless sender's would be. */
u32 parcel_fd(struct kunit *test, u32 fd)
{
	struct binder_fd_object object = { { BINDER_TYPE_FD }, FLAGS, { PTR }, COOKIE };

	object.fd = fd;
	return add(test, &object, sizeof(object));
}

u32 parcel_block(struct kunit *test, binder_uintptr_t address, u64 length, u64 parent, u64 offset)
{
	const struct binder_buffer_object block = {
		.hdr.type = BINDER_TYPE_PTR,
		.flags = parent == NO_PARENT ? 0 : BINDER_BUFFER_FLAG_HAS_PARENT,
		.buffer = address,
		.length = length,
		.parent = parent,
		.parent_offset = offset,
	};

	parcel_of(test)->buffers_size += ALIGN(length, 8);
	return add(test, &block, sizeof(block));
}

u32 parcel_array(struct kunit *test, u64 count, u64 parent, u64 offset)
{
	struct binder_fd_array_object array = { { BINDER_TYPE_FDA }, 0, count, parent, offset };

	return add(test, &array, sizeof(array));
}

/* Puts the parcel into user memory, and starts a new one. */
struct binder_request parcel_finish(struct kunit *test)
{
	struct rig *rig = test->priv;
	struct parcel *parcel = &rig->parcel;
	const struct binder_request request = {
		.sg.transaction_data = {
			.data_size = parcel->size,
			.offsets_size = parcel->count * sizeof(binder_size_t),
			.data.ptr.buffer = rig->user + offsetof(struct parcel, data),
			.data.ptr.offsets = rig->user + offsetof(struct parcel, offsets),
		},
		.sg.buffers_size = parcel->buffers_size,
	};

	rig_write(test, rig->user, parcel, offsetofend(struct parcel, offsets));
	parcel->size = 0;
	parcel->count = 0;
	parcel->buffers_size = 0;
	return request;
}

/* Fills a buffer of @to's, which stays until it is released, whatever the outcome. */
enum binder_reason parcel_send_request(struct kunit *test, enum party from, enum party to,
				       const struct binder_request *request)
{
	const struct binder_transaction_data *tr = &request->sg.transaction_data;
	struct binder_txn *txn = rig_txn(test, from, to, request);
	struct parcel *parcel = parcel_of(test);

	parcel->sent = txn;
	txn->accepts_fds = !parcel->refuses_fds;
	txn->size = ALIGN(tr->data_size, 8) + ALIGN(tr->offsets_size, 8) +
		    ALIGN(request->sg.buffers_size, 8);
	KUNIT_ASSERT_EQ(test, binder_txn_reserve(txn), BINDER_OK);
	return binder_payload_copy(txn, request);
}

enum binder_reason parcel_send(struct kunit *test, enum party from, enum party to)
{
	const struct binder_request request = parcel_finish(test);

	return parcel_send_request(test, from, to, &request);
}

/* Sends from Alice to Bob, releases the buffer, and expects all to be as it was. */
enum binder_reason parcel_try_request(struct kunit *test, const struct binder_request *request)
{
	struct holdings before;
	enum binder_reason why;

	rig_count(test, &before);
	why = parcel_send_request(test, ALICE, BOB, request);
	rig_release(test, parcel_sent(test));
	rig_expect_holdings(test, &before);
	return why;
}

enum binder_reason parcel_try(struct kunit *test)
{
	const struct binder_request request = parcel_finish(test);

	return parcel_try_request(test, &request);
}

struct binder_txn *parcel_sent(struct kunit *test)
{
	return parcel_of(test)->sent;
}

/* As rig_read(), in the last buffer. */
const void *parcel_seen(struct kunit *test, u32 offset, u32 size)
{
	return rig_read(test, binder_map_address(parcel_sent(test), offset), size);
}

/* Where the receiver finds the block whose object is at @offset. */
binder_uintptr_t parcel_seen_block(struct kunit *test, u32 offset)
{
	const struct binder_buffer_object *block = parcel_seen(test, offset, sizeof(*block));

	return block->buffer;
}

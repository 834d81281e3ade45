/* SPDX-License-Identifier: GPL-2.0 */
/* Building a payload, and having the driver copy it into a buffer. */
#ifndef BINDER_TEST_PARCEL_H
#define BINDER_TEST_PARCEL_H

#include <kunit/test.h>

#include "binder_internal.h"
#include "driver/call/payload.h"

#define PTR		0x5ec2e75ec2e70000ULL
#define COOKIE		0xc00c1ec00c1e0000ULL
#define FLAGS		0x7f
#define FILLER		0x11111111	/* a word of it goes before each object */
#define NO_PARENT	U64_MAX
#define PARCEL_OBJECTS	64

enum party { ALICE, BOB, CAROL, PARTIES };

/* Built here, and copied to the start of the senders' memory to be sent. */
struct parcel {
	u8 data[PARCEL_OBJECTS * 48];
	binder_size_t offsets[PARCEL_OBJECTS];
	u32 size;
	u32 count;
	u64 buffers_size;
	bool refuses_fds;
	struct binder_txn *sent;	/* the last */
};

/* Each returns where in the data its object is. */
u32 parcel_flat(struct kunit *test, u32 type, u64 value, u64 cookie);
u32 parcel_fd(struct kunit *test, u32 fd);
u32 parcel_block(struct kunit *test, binder_uintptr_t address, u64 length, u64 parent, u64 offset);
u32 parcel_array(struct kunit *test, u64 count, u64 parent, u64 offset);

struct binder_request parcel_finish(struct kunit *test);
enum binder_reason parcel_send_request(struct kunit *test, enum party from, enum party to,
				       const struct binder_request *request);
enum binder_reason parcel_send(struct kunit *test, enum party from, enum party to);
enum binder_reason parcel_try_request(struct kunit *test, const struct binder_request *request);
enum binder_reason parcel_try(struct kunit *test);

struct binder_txn *parcel_sent(struct kunit *test);
const void *parcel_seen(struct kunit *test, u32 offset, u32 size);
binder_uintptr_t parcel_seen_block(struct kunit *test, u32 offset);

#endif

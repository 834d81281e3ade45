/* SPDX-License-Identifier: GPL-2.0 */
/* Three procs on a device of their own, and the memory and files that they send. */
#ifndef BINDER_TEST_RIG_H
#define BINDER_TEST_RIG_H

#include <kunit/test.h>

#include "binder_internal.h"
#include "driver/call/payload.h"
#include "tests/kunit/parcel.h"

#define RIG_PAGES	64		/* in a mapping; a page table ends half way */
#define RIG_SIZE	(RIG_PAGES * PAGE_SIZE)
#define RIG_FILES	3
#define RIG_TXNS	32

/* In test->priv. */
struct rig {
	struct vfsmount *mount;
	struct mm_struct *mm;
	struct binder_account *account;
	long room;			/* of @account, while it is empty */
	struct binder_thread *threads[PARTIES];
	struct file *opens[PARTIES];
	struct binder_txn *txns[RIG_TXNS];
	struct file *files[RIG_FILES];
	int fds[RIG_FILES];

	binder_uintptr_t user;		/* RIG_SIZE bytes for the senders */
	binder_uintptr_t hole;		/* an unreadable page after them, and before a good one */
	u32 user_taken;
	u8 *copy;			/* see rig_read() */
	struct parcel parcel;
};

/* The sums of all that buffers can hold on to in one proc. */
struct holding {
	u32 bytes;
	u32 fds;
	u32 work;
	u32 nodes;
	u32 pins[BINDER_PIN_KINDS];
	u32 node_refs;
	u32 node_strong_refs;
	u32 refs;
	u32 strong;
	u32 weak;
};

struct holdings {
	struct holding of[PARTIES];
	u32 file_refs[RIG_FILES];
};

int rig_init(struct kunit *test);
void rig_exit(struct kunit *test);
void rig_open(struct kunit *test, enum party party, unsigned long size);
void rig_close(struct kunit *test, enum party party);

struct binder_txn *rig_txn(struct kunit *test, enum party from, enum party to,
			   const struct binder_request *request);
struct binder_txn *rig_buffer(struct kunit *test, enum party to, u32 size);
void rig_release(struct kunit *test, struct binder_txn *txn);
void rig_release_all(struct kunit *test);
void rig_count(struct kunit *test, struct holdings *holdings);
void rig_expect_holdings(struct kunit *test, const struct holdings *expected);

void rig_write(struct kunit *test, binder_uintptr_t address, const void *bytes, u32 size);
binder_uintptr_t rig_put(struct kunit *test, const void *bytes, u32 size);
binder_uintptr_t rig_put_pattern(struct kunit *test, u32 size);
const void *rig_read(struct kunit *test, binder_uintptr_t address, u32 size);
bool rig_is_readable(binder_uintptr_t address);
bool rig_is_copy(struct kunit *test, binder_uintptr_t copy, binder_uintptr_t source, u32 size);
bool rig_is_zero(struct kunit *test, binder_uintptr_t address, u32 size);
bool rig_is_new_fd(struct kunit *test, u32 fd, unsigned int index);

static inline struct binder_thread *rig_thread(const struct kunit *test, enum party party)
{
	const struct rig *rig = test->priv;

	return rig->threads[party];
}

static inline struct binder_proc *rig_proc(const struct kunit *test, enum party party)
{
	return rig_thread(test, party)->proc;
}

/* Where @party sees the page at @index of its mapping. */
static inline binder_uintptr_t rig_page(const struct kunit *test, enum party party, u32 index)
{
	return rig_proc(test, party)->map.start + index * PAGE_SIZE;
}

/* The references to a file, beyond its fd's and the rig's own. */
static inline long rig_file_refs(const struct kunit *test, unsigned int index)
{
	const struct rig *rig = test->priv;

	return file_count(rig->files[index]) - 2;
}

#endif

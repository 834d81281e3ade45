// SPDX-License-Identifier: GPL-2.0
/*
 * Three procs on a device of their own, and the memory and files that they send.
 *
 * The case's thread mounts binderfs, and opens and maps the device as a process would, so
 * this works before there is any userspace. It reads buffers through those mappings.
 * Every case ends with a check that releasing its buffers undoes all that they did.
 */
#include <linux/anon_inodes.h>
#include <linux/fdtable.h>
#include <linux/file.h>
#include <linux/kthread.h>
#include <linux/mman.h>
#include <linux/mount.h>
#include <linux/sched/mm.h>
#include <linux/uaccess.h>

#include "driver/base/account.h"
#include "driver/call/transaction.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "tests/kunit/rig.h"
#include "uapi/binderfs.h"

#define DEVICE		"kunit"
#define UNUSED_UID	KUIDT_INIT(0x7e57b1d0)
#define FILE_OFFSET	(3 * PAGE_SIZE)	/* of the mappings */

static const struct file_operations plain_fops = { .owner = THIS_MODULE };

/* The thread ends with the case. As a user of its own it has an allowance to itself. */
static void become_tenant(struct kunit *test)
{
	struct cred *cred = prepare_creds();
	struct rig *rig = test->priv;

	KUNIT_ASSERT_NOT_NULL(test, cred);
	cred->uid = UNUSED_UID;
	commit_creds(cred);
	rig->account = binder_account_of_current();
	KUNIT_ASSERT_NOT_NULL(test, rig->account);
	rig->room = binder_account_room(rig->account);
}

static unsigned long map(struct kunit *test, struct file *file, unsigned long address,
			 unsigned long size, unsigned long protection)
{
	unsigned long flags = MAP_PRIVATE | (file ? 0 : MAP_ANONYMOUS) | (address ? MAP_FIXED : 0);

	address = kunit_vm_mmap(test, file, address, size, protection, flags,
				file ? FILE_OFFSET : 0);
	KUNIT_ASSERT_TRUE(test, address && !IS_ERR_VALUE(address));
	return address;
}

static void map_user_memory(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->user = map(test, NULL, 0, RIG_SIZE + 2 * PAGE_SIZE, PROT_READ | PROT_WRITE);
	rig->hole = map(test, NULL, rig->user + RIG_SIZE, PAGE_SIZE, PROT_NONE);
	rig->user_taken = sizeof(rig->parcel);
	rig->mm = current->mm;
	mmget(rig->mm);
}

static void add_device(struct kunit *test)
{
	struct file_system_type *type = get_fs_type("binder");
	struct binderfs_device device = { .name = DEVICE };
	unsigned long argument = rig_put(test, &device, sizeof(device));
	struct rig *rig = test->priv;
	struct file *control;
	long err;

	KUNIT_ASSERT_NOT_NULL(test, type);
	rig->mount = kern_mount(type);
	module_put(type->owner);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, rig->mount);

	control = file_open_root_mnt(rig->mount, "binder-control", O_RDWR, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, control);
	err = control->f_op->unlocked_ioctl(control, BINDER_CTL_ADD, argument);
	__fput_sync(control);
	KUNIT_ASSERT_EQ(test, err, 0);
}

static unsigned long start_of(enum party party)
{
	return (2 * party + 1) * PMD_SIZE + SZ_1G - RIG_SIZE / 2;
}

/* Only the last party has room for more than RIG_SIZE. */
void rig_open(struct kunit *test, enum party party, unsigned long size)
{
	struct rig *rig = test->priv;
	struct binder_thread *thread;
	struct file *file;

	file = file_open_root_mnt(rig->mount, DEVICE, O_RDWR, 0);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, file);
	rig->opens[party] = file;
	map(test, file, start_of(party), size, PROT_READ);
	thread = binder_thread_new(file->private_data);
	KUNIT_ASSERT_NOT_ERR_OR_NULL(test, thread);
	thread->file = file;
	rig->threads[party] = thread;
}

/* A kernel thread's fput() would leave the proc's death to a workqueue. */
void rig_close(struct kunit *test, enum party party)
{
	struct rig *rig = test->priv;

	vm_munmap(start_of(party), party == PARTIES - 1 ? 2 * BINDER_MAX_MAPPING : RIG_SIZE);
	__fput_sync(rig->opens[party]);
	rig->opens[party] = NULL;
	rig->threads[party] = NULL;
}

/* A kernel thread has no fds open. These leave 0 for a receiver, as a number like any other. */
static void add_files(struct kunit *test)
{
	int lowest = get_unused_fd_flags(0);
	struct rig *rig = test->priv;
	unsigned int i;

	KUNIT_ASSERT_GE(test, lowest, 0);
	for (i = 0; i < RIG_FILES; i++) {
		rig->fds[i] = anon_inode_getfd(DEVICE, &plain_fops, NULL, 0);
		KUNIT_ASSERT_GE(test, rig->fds[i], 0);
		rig->files[i] = fget(rig->fds[i]);
	}
	put_unused_fd(lowest);
}

int rig_init(struct kunit *test)
{
	struct rig *rig = kunit_kzalloc(test, sizeof(*rig), GFP_KERNEL);
	unsigned int i;

	KUNIT_ASSERT_NOT_NULL(test, rig);
	test->priv = rig;
	rig->copy = kvmalloc(2 * RIG_SIZE, GFP_KERNEL);
	KUNIT_ASSERT_NOT_NULL(test, rig->copy);
	map_user_memory(test);
	become_tenant(test);
	add_device(test);
	for (i = 0; i < PARTIES; i++)
		rig_open(test, i, RIG_SIZE);
	add_files(test);
	return 0;
}

/* KUnit runs this in another thread, which has no mm. */
static void close_procs(struct kunit *test)
{
	struct rig *rig = test->priv;
	enum party party;

	kthread_use_mm(rig->mm);
	for (party = 0; party < PARTIES; party++) {
		if (rig->opens[party])
			rig_close(test, party);
	}
	kthread_unuse_mm(rig->mm);
	mmput(rig->mm);
}

void rig_exit(struct kunit *test)
{
	static const struct holdings nothing;
	struct rig *rig = test->priv;
	unsigned int i;

	if (!rig)
		return;
	rig_release_all(test);
	rig_expect_holdings(test, &nothing);
	if (rig->mm)
		close_procs(test);
	if (rig->account)
		KUNIT_EXPECT_EQ(test, binder_account_room(rig->account), rig->room);
	binder_account_put(rig->account);
	for (i = 0; i < RIG_FILES && rig->files[i]; i++) {
		close_fd(rig->fds[i]);
		__fput_sync(rig->files[i]);
	}
	if (!IS_ERR_OR_NULL(rig->mount))
		kern_unmount(rig->mount);
	kvfree(rig->copy);
}

/* Returns a transaction that has its receiver, and no buffer yet. */
struct binder_txn *rig_txn(struct kunit *test, enum party from, enum party to,
			   const struct binder_request *request)
{
	struct binder_txn draft, *txn = &draft;
	struct rig *rig = test->priv;
	unsigned int slot = 0;

	while (rig->txns[slot])
		KUNIT_ASSERT_LT(test, ++slot, RIG_TXNS);
	binder_txn_draft(&draft, rig->threads[from], request);
	draft.to = rig_proc(test, to);
	KUNIT_ASSERT_EQ(test, binder_txn_allocate(&txn), BINDER_OK);
	binder_proc_get(txn->to);
	rig->txns[slot] = txn;
	return txn;
}

/* Returns a call with a buffer that has its pages, and nothing copied into it. */
struct binder_txn *rig_buffer(struct kunit *test, enum party to, u32 size)
{
	const struct binder_request request = { .sg.transaction_data.data_size = size };
	struct binder_txn *txn = rig_txn(test, ALICE, to, &request);

	KUNIT_ASSERT_EQ(test, binder_txn_reserve(txn), BINDER_OK);
	return txn;
}

void rig_release(struct kunit *test, struct binder_txn *txn)
{
	struct rig *rig = test->priv;
	unsigned int slot = 0;

	while (rig->txns[slot] != txn)
		KUNIT_ASSERT_LT(test, ++slot, RIG_TXNS);
	rig->txns[slot] = NULL;
	binder_txn_release(txn);
}

void rig_release_all(struct kunit *test)
{
	struct rig *rig = test->priv;
	unsigned int slot;

	for (slot = 0; slot < RIG_TXNS; slot++) {
		if (rig->txns[slot])
			rig_release(test, rig->txns[slot]);
	}
}

static void count_party(struct binder_thread *thread, struct holding *sum)
{
	struct binder_proc *proc = thread->proc;
	const struct binder_node *node, *next;
	const struct binder_ref *ref;
	enum binder_pin pin;

	sum->bytes = proc->alloc.used;
	sum->fds = atomic_read(&proc->fds_in_flight);
	sum->work = list_count_nodes(&proc->todo) + list_count_nodes(&thread->todo);
	sum->nodes = proc->nr_nodes;
	sum->refs = proc->nr_refs;
	rbtree_postorder_for_each_entry_safe(node, next, &proc->nodes, rb) {
		for (pin = 0; pin < BINDER_PIN_KINDS; pin++)
			sum->pins[pin] += node->pins[pin];
		sum->node_refs += node->nr_refs;
		sum->node_strong_refs += node->strong_refs;
	}
	binder_for_each_ref(ref, &proc->handles) {
		sum->strong += ref->strong;
		sum->weak += ref->weak;
	}
}

void rig_count(struct kunit *test, struct holdings *holdings)
{
	const struct rig *rig = test->priv;
	unsigned int i;

	memset(holdings, 0, sizeof(*holdings));
	for (i = 0; i < PARTIES; i++) {
		if (rig->threads[i])
			count_party(rig->threads[i], &holdings->of[i]);
	}
	for (i = 0; i < RIG_FILES && rig->files[i]; i++)
		holdings->file_refs[i] = rig_file_refs(test, i);
}

void rig_expect_holdings(struct kunit *test, const struct holdings *expected)
{
	struct holdings actual;

	rig_count(test, &actual);
	KUNIT_EXPECT_MEMEQ(test, &actual, expected, sizeof(actual));
}

void rig_write(struct kunit *test, binder_uintptr_t address, const void *bytes, u32 size)
{
	KUNIT_ASSERT_EQ(test, copy_to_user(u64_to_user_ptr(address), bytes, size), 0);
}

/* Returns the address of a copy of @bytes in the senders' memory, aligned to 8. */
binder_uintptr_t rig_put(struct kunit *test, const void *bytes, u32 size)
{
	struct rig *rig = test->priv;
	binder_uintptr_t address = rig->user + ALIGN(rig->user_taken, 8);

	rig_write(test, address, bytes, size);
	rig->user_taken = address - rig->user + size;
	return address;
}

/* The same for bytes that are not 0, and do not repeat at any power of two. */
binder_uintptr_t rig_put_pattern(struct kunit *test, u32 size)
{
	struct rig *rig = test->priv;
	u32 i;

	KUNIT_ASSERT_LE(test, size, RIG_SIZE);
	for (i = 0; i < size; i++)
		rig->copy[i] = (rig->user_taken + i) % 251 + 1;
	return rig_put(test, rig->copy, size);
}

/* Returns a copy of user memory, which lasts until the next call. */
const void *rig_read(struct kunit *test, binder_uintptr_t address, u32 size)
{
	struct rig *rig = test->priv;

	KUNIT_ASSERT_LE(test, size, RIG_SIZE);
	KUNIT_ASSERT_EQ(test, copy_from_user(rig->copy, u64_to_user_ptr(address), size), 0);
	return rig->copy;
}

bool rig_is_readable(binder_uintptr_t address)
{
	u8 byte;

	return !get_user(byte, (u8 __user *)u64_to_user_ptr(address));
}

/* Whether the same @size bytes are at both addresses. */
bool rig_is_copy(struct kunit *test, binder_uintptr_t copy, binder_uintptr_t source, u32 size)
{
	struct rig *rig = test->priv;
	const u8 *original = rig_read(test, source, size);

	return !copy_from_user(rig->copy + RIG_SIZE, u64_to_user_ptr(copy), size) &&
	       !memcmp(rig->copy + RIG_SIZE, original, size);
}

bool rig_is_zero(struct kunit *test, binder_uintptr_t address, u32 size)
{
	return !memchr_inv(rig_read(test, address, size), 0, size);
}

/* Whether @fd leads to the file at @index, and is not the number that the sender has for it. */
bool rig_is_new_fd(struct kunit *test, u32 fd, unsigned int index)
{
	const struct rig *rig = test->priv;
	struct file *file = fget(fd);

	if (file)
		fput(file);
	return file == rig->files[index] && fd != rig->fds[index];
}

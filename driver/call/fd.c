// SPDX-License-Identifier: GPL-2.0
/*
 * Files in a transaction. The sender takes a reference to each; the receiver
 * gives them numbers in its own context, all of them or none.
 */
#include <linux/fdtable.h>
#include <linux/file.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/trace.h"
#include "driver/call/fd.h"
#include "driver/proc/map.h"

static void free_fd_list(struct binder_txn *txn)
{
	const struct binder_payload *payload = &txn->payload;

	if (payload->max_fds > 1)
		binder_memory_free(&txn->to->payer, payload->fds,
				   payload->max_fds * sizeof(*payload->fds));
}

static bool grow_fd_list(struct binder_txn *txn)
{
	struct binder_payload *payload = &txn->payload;
	struct binder_fd *fds;

	if (payload->nr_fds < payload->max_fds)
		return true;
	if (!payload->max_fds) {
		payload->fds = &payload->one_fd;
		payload->max_fds = 1;
		return true;
	}
	fds = binder_memory_alloc(&txn->to->payer, payload->max_fds * 4 * sizeof(*fds));
	if (!fds)
		return false;
	memcpy(fds, payload->fds, payload->nr_fds * sizeof(*fds));
	free_fd_list(txn);
	payload->fds = fds;
	payload->max_fds *= 4;
	return true;
}

static enum binder_reason admit_file(struct binder_txn *txn, struct file *file)
{
	if (BINDER_LSM_HOOKS &&
	    security_binder_transfer_file(txn->from->proc->cred, txn->to->cred, file) < 0)
		return BINDER_DENIED;
	if (!grow_fd_list(txn))
		return BINDER_NO_MEMORY;
	if (!atomic_add_unless(&txn->to->fds_in_flight, 1, BINDER_MAX_FDS))
		return BINDER_TOO_MANY_FDS;
	return BINDER_OK;
}

/* Sends the current task's @fd, whose number in the receiver is to go at @offset. */
enum binder_reason binder_fd_add(struct binder_txn *txn, u32 fd, u32 offset, bool in_array)
{
	struct binder_payload *payload = &txn->payload;
	enum binder_reason why;
	struct file *file;

	if (!txn->accepts_fds)
		return BINDER_FDS_REFUSED;
	file = fget(fd);
	if (!file)
		return BINDER_BAD_FD;
	why = admit_file(txn, file);
	if (why) {
		fput(file);
		return why;
	}
	payload->fds[payload->nr_fds++] = (struct binder_fd) { file, offset, -1, in_array };
	trace_binder_transaction_fd_send(txn->summary.id, fd, offset);
	return BINDER_OK;
}

/* Sets numbers aside in the current task, and writes them into the buffer. */
enum binder_reason binder_fd_reserve(struct binder_txn *txn)
{
	struct binder_fd *fd, *end = txn->payload.fds + txn->payload.nr_fds;

	for (fd = txn->payload.fds; fd < end; fd++) {
		fd->number = get_unused_fd_flags(O_CLOEXEC);
		if (fd->number < 0) {
			bool full = fd->number == -EMFILE;

			binder_fd_unreserve(txn);
			return full ? BINDER_FD_TABLE_FULL : BINDER_NO_MEMORY;
		}
		trace_binder_transaction_fd_recv(txn->summary.id, fd->number, fd->offset);
		binder_map_write(txn, fd->offset, &fd->number, sizeof(fd->number));
	}
	return BINDER_OK;
}

void binder_fd_unreserve(struct binder_txn *txn)
{
	struct binder_fd *fd, *end = txn->payload.fds + txn->payload.nr_fds;

	for (fd = txn->payload.fds; fd < end && fd->number >= 0; fd++) {
		put_unused_fd(fd->number);
		fd->number = -1;
	}
}

void binder_fd_install(struct binder_txn *txn)
{
	struct binder_fd *fd, *end = txn->payload.fds + txn->payload.nr_fds;

	for (fd = txn->payload.fds; fd < end; fd++) {
		fd_install(fd->number, fd->file);
		fd->file = NULL;
	}
	atomic_sub(txn->payload.nr_fds, &txn->to->fds_in_flight);
}

/*
 * The receiver has freed the buffer. It may since have put the binder file itself
 * at one of these numbers, and fdget() takes no reference in a process with one
 * thread. So the ioctl holds its file from here until it returns.
 */
void binder_fd_close_arrays(struct binder_txn *txn, struct binder_thread *thread)
{
	struct binder_fd *fd, *end = txn->payload.fds + txn->payload.nr_fds;

	for (fd = txn->payload.fds; fd < end; fd++) {
		if (!fd->in_array)
			continue;
		if (!thread->holds_file)
			get_file(thread->file);
		thread->holds_file = true;
		close_fd(fd->number);
	}
}

/* Drops the files that were never installed, and the record. */
void binder_fd_release(struct binder_txn *txn)
{
	struct binder_payload *payload = &txn->payload;
	struct binder_fd *fd, *end = payload->fds + payload->nr_fds;

	for (fd = payload->fds; fd < end && fd->file; fd++) {
		fput(fd->file);
		atomic_dec(&txn->to->fds_in_flight);
	}
	free_fd_list(txn);
}

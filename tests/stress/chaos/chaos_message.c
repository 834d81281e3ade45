// SPDX-License-Identifier: MIT
/* What workers send each other: a note, filler, and objects of every type. */
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "chaos.h"

#define MAX_FILLER 3000
#define MAX_BULK (40 << 10)

static __u8 noise[2 * MAX_BULK];
/* Twice the same file, by whose inode a receiver knows that it got the right one. */
static int token[2];

static __u64 inode_of(int fd)
{
	struct stat status;

	must(fstat(fd, &status));
	return status.st_ino;
}

static __u64 checksum(__u64 sum, const __u8 *bytes, size_t size)
{
	while (size--)
		sum = sum * 1000003 + *bytes++;
	return sum;
}

static __u64 checksum_note(const struct note *note)
{
	return checksum(1, (const __u8 *)note, offsetof(struct note, checksum));
}

void message_init(struct dice *dice)
{
	for (size_t i = 0; i < sizeof(noise); i++)
		noise[i] = roll(dice);
	token[0] = must(memfd_create("token", MFD_CLOEXEC));
	token[1] = token[0];
}

void message_build(struct payload *payload, struct note note, struct dice *dice, __u32 handle,
		   bool fresh)
{
	const __u8 *filler = noise + below(dice, MAX_BULK), *bulk = noise + below(dice, MAX_BULK);
	const size_t bulk_size = one_in(dice, 8) ? MAX_BULK - below(dice, MAX_BULK / 2) : 0;

	note.filler = below(dice, one_in(dice, 4) ? MAX_FILLER : 64);
	payload_reset(payload);
	payload_bytes(payload, &note, sizeof(note));
	payload_bytes(payload, filler, note.filler);
	if (bulk_size)
		payload_block(payload, bulk, bulk_size);
	if (one_in(dice, 6)) {
		note.inode = inode_of(token[0]);
		payload_fd(payload, token[0]);
		if (one_in(dice, 2))
			payload_fd_array(payload, ARRAY_LENGTH(token),
					 payload_block(payload, token, sizeof(token)), 0);
	}
	/* So few addresses that a node is often sent again while it is being let go. */
	if (fresh && one_in(dice, 4))
		payload_binder(payload,
			       one_in(dice, 3) ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER,
			       0, 0x1000 + below(dice, 4), 0);
	if (one_in(dice, 6))
		payload_handle(payload, BINDER_TYPE_HANDLE, handle);

	note.objects = payload->objects;
	note.checksum = checksum(checksum(checksum_note(&note), filler, note.filler),
				 bulk, bulk_size);
	memcpy(payload->data, &note, sizeof(note));
}

static void check_fd(const struct note *note, int fd)
{
	expect(inode_of(fd) == note->inode, "call %u brought the wrong file", note->id);
	ledger->tallies[TALLY_FDS]++;
}

/* Other threads may do the same to the same handle, so some of this is refused. */
static void toy_with(__u32 handle, __u32 cookie, struct commands *out)
{
	put_value(out, BC_INCREFS, handle);
	put_pair(out, BC_REQUEST_DEATH_NOTIFICATION, handle, cookie);
	if (cookie % 4)
		put_pair(out, BC_CLEAR_DEATH_NOTIFICATION, handle, cookie);
	put_value(out, BC_DECREFS, handle);
}

struct note message_check(const struct binder_transaction_data *txn, struct commands *out)
{
	const __u8 *data = to_pointer(txn->data.ptr.buffer);
	const int *block = NULL;
	struct note note;
	__u64 sum;

	expect(txn->data_size >= sizeof(note), "a message of %llu bytes", txn->data_size);
	memcpy(&note, data, sizeof(note));
	expect(note.filler < MAX_FILLER && note.objects == txn->offsets_size / sizeof(__u64),
	       "call %u is garbled", note.id);
	sum = checksum(checksum_note(&note), data + sizeof(note), note.filler);

	for (size_t i = 0; i < note.objects; i++) {
		const struct binder_object_header *object = transaction_object(txn, i);
		struct binder_buffer_object buffer;
		struct flat_binder_object flat;

		memcpy(&flat, object, sizeof(flat));
		switch (object->type) {
		case BINDER_TYPE_PTR:
			memcpy(&buffer, object, sizeof(buffer));
			block = to_pointer(buffer.buffer);
			if (buffer.length != sizeof(token))
				sum = checksum(sum, (const __u8 *)block, buffer.length);
			break;
		case BINDER_TYPE_FD:
			check_fd(&note, flat.handle);
			must(close(flat.handle));
			break;
		case BINDER_TYPE_FDA:
			for (size_t j = 0; j < ARRAY_LENGTH(token); j++)
				check_fd(&note, block[j]);
			break;
		case BINDER_TYPE_HANDLE:
		case BINDER_TYPE_WEAK_HANDLE:
			toy_with(flat.handle, note.id, out);
			break;
		default:
			expect(object->type == BINDER_TYPE_BINDER, "an object of type %#x",
			       object->type);
		}
	}
	expect(sum == note.checksum, "call %u has the wrong checksum", note.id);
	return note;
}

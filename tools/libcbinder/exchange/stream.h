/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_STREAM_H
#define CB_EXCHANGE_STREAM_H

#include "cbinder.h"
#include "uapi/binder.h"

/* Commands that are not yet written, and returns that are not yet handled. */
struct cb_stream {
	struct cbinder *binder;
	uint8_t out[128];
	size_t out_size;
	uint8_t in[256];
	size_t in_size, in_position;
};

struct cb_message {
	uint32_t code;
	union {
		struct binder_transaction_data txn;
		struct binder_transaction_data_secctx labelled;
		struct binder_ptr_cookie node;
		binder_uintptr_t cookie;
	};
};

enum cb_read {
	CB_READ_WAITING,
	CB_READ_POLLED,		/* after a poll; if its work is gone, do not wait for other work */
	CB_READ_IF_ANY,
};

static inline bool cb_stream_has_input(const struct cb_stream *stream)
{
	return stream->in_position < stream->in_size;
}

/* There is room for a free and one call or reply between two writes. */
void cb_stream_queue(struct cb_stream *stream, uint32_t command, const void *argument);
void cb_stream_queue_parcel(struct cb_stream *stream, uint32_t command,
			    struct binder_transaction_data *txn,
			    const struct cbinder_parcel *parcel, unsigned int dialect);

int cb_stream_flush(struct cb_stream *stream);

/* Writes what is queued, and reads in the same system call. The input must be used up. */
int cb_stream_read(struct cb_stream *stream, enum cb_read how);

/* Writes what is queued, and takes the next return, for which it waits if need be. */
int cb_stream_next(struct cb_stream *stream, struct cb_message *message);

/* Sends one command that has no result. */
int cb_command(struct cbinder *binder, uint32_t command, const void *argument);

#endif

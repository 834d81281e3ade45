// SPDX-License-Identifier: MIT
/* The bytes that go to the driver and come from it. */
#include <errno.h>
#include <string.h>

#include "core/driver.h"
#include "exchange/stream.h"
#include "exchange/visit.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

void cb_stream_queue(struct cb_stream *stream, uint32_t command, const void *argument)
{
	uint8_t *to = stream->out + stream->out_size;

	memcpy(to, &command, sizeof(command));
	if (argument)
		memcpy(to + sizeof(command), argument, _IOC_SIZE(command));
	stream->out_size += sizeof(command) + _IOC_SIZE(command);
}

void cb_stream_queue_parcel(struct cb_stream *stream, uint32_t command,
			    struct binder_transaction_data *txn,
			    const struct cbinder_parcel *parcel, unsigned int dialect)
{
	cb_parcel_translate(parcel, dialect);
	txn->data_size = parcel->size;
	txn->offsets_size = parcel->objects * sizeof(*parcel->offsets);
	txn->data.ptr.buffer = (uintptr_t)parcel->data;
	txn->data.ptr.offsets = (uintptr_t)parcel->offsets;
	cb_stream_queue(stream, command, txn);
}

static struct binder_write_read take_output(struct cb_stream *stream)
{
	struct binder_write_read io = {
		.write_size = stream->out_size,
		.write_buffer = (uintptr_t)stream->out,
	};

	stream->out_size = 0;
	return io;
}

int cb_stream_flush(struct cb_stream *stream)
{
	struct binder_write_read io;

	if (!stream->out_size)
		return 0;
	io = take_output(stream);
	return cb_driver_talk(stream->binder, &io);
}

int cb_stream_read(struct cb_stream *stream, enum cb_read how)
{
	static const uint32_t padding[] = { BR_NOOP, BR_NOOP };
	struct binder_write_read io = take_output(stream);
	int error;

	io.read_size = sizeof(stream->in);
	io.read_buffer = (uintptr_t)stream->in;
	/* The driver goes back to sleep only if all that it has to return is one BR_NOOP. */
	if (how == CB_READ_POLLED) {
		memcpy(stream->in, padding, sizeof(padding));
		io.read_consumed = sizeof(padding);
	}
	if (how == CB_READ_IF_ANY)
		error = cb_driver_try(stream->binder, &io);
	else
		error = cb_driver_talk(stream->binder, &io);
	stream->in_size = error ? 0 : io.read_consumed;
	stream->in_position = 0;
	return error == -EAGAIN ? 0 : error;
}

int cb_stream_next(struct cb_stream *stream, struct cb_message *message)
{
	int error = cb_stream_has_input(stream) ? cb_stream_flush(stream) : 0;
	const uint8_t *from;
	size_t size;

	while (!error && !cb_stream_has_input(stream))
		error = cb_stream_read(stream, CB_READ_WAITING);
	if (error)
		return error;

	from = stream->in + stream->in_position;
	memcpy(&message->code, from, sizeof(message->code));
	size = _IOC_SIZE(message->code);
	stream->in_position += sizeof(message->code) + size;
	if (size > sizeof(message->labelled) || stream->in_position > stream->in_size)
		return -EPROTONOSUPPORT;
	if (size)
		memcpy(&message->labelled, from + sizeof(message->code), size);
	return 0;
}

int cb_command(struct cbinder *binder, uint32_t command, const void *argument)
{
	struct cb_stream stream = { .binder = binder };

	/* Even without the memory to enter, a free or a release must not be lost. */
	cb_thread_enter(binder);
	cb_stream_queue(&stream, command, argument);
	return cb_stream_flush(&stream);
}

// SPDX-License-Identifier: MIT
#include <assert.h>
#include <err.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/terminal.h"
#include "trace/pcapng.h"
#include "trace/writer.h"

#define BUFFER_SIZE	(2 * MAX_PACKET_SIZE)
#define NANOSECONDS	9

static_assert(sizeof(struct packet_head) + MAX_NAMES_SIZE + sizeof(struct binder_capture_record) +
	      MAX_SAVED_PAYLOAD <= MAX_PACKET_SIZE, "a packet must suit Wireshark");

struct writer {
	const char *path;
	int fd;
	uint64_t epoch_ns;	/* of the last event */
	size_t size;
	uint8_t buffer[BUFFER_SIZE];
};

void writer_flush(struct writer *writer)
{
	ssize_t written;

	for (size_t at = 0; at < writer->size; at += written) {
		written = write(writer->fd, writer->buffer + at, writer->size - at);
		if (written < 0)
			err(STATUS_FAILED, "cannot write %s", printable(writer->path));
	}
	writer->size = 0;
}

/* Frames a block, and returns where its body goes. */
static uint8_t *add_block(struct writer *writer, enum block_type type, uint32_t body_size)
{
	struct block_head head = { type, sizeof(head) + padded_to_4(body_size) + sizeof(uint32_t) };
	const uint32_t padding_and_size[] = { 0, head.size };
	uint8_t *block;

	if (writer->size + head.size > BUFFER_SIZE)
		writer_flush(writer);
	block = writer->buffer + writer->size;
	writer->size += head.size;
	memcpy(block + head.size - sizeof(padding_and_size), padding_and_size,
	       sizeof(padding_and_size));
	return mempcpy(block, &head, sizeof(head));
}

static struct block_stamp stamp(uint64_t epoch_ns)
{
	return (struct block_stamp) { .time_high = epoch_ns >> 32, .time_low = epoch_ns };
}

void writer_add(struct writer *writer, const struct event *event)
{
	struct packet_head head = {
		DISSECTOR_TAGS, PACKET_VERSION, event->source, event->names.size, event->epoch_ns
	};
	struct packet_body body = { stamp(event->epoch_ns) };
	struct binder_capture_record record = event->record;
	uint8_t *to;

	if (record.captured > MAX_SAVED_PAYLOAD)
		record.captured = MAX_SAVED_PAYLOAD;
	record.header_size = sizeof(record);
	body.length = sizeof(head) + head.names_size + sizeof(record) + record.captured;
	body.captured = body.length;

	to = add_block(writer, BLOCK_PACKET, sizeof(body) + body.length);
	to = mempcpy(to, &body, sizeof(body));
	to = mempcpy(to, &head, sizeof(head));
	to = mempcpy(to, event->names.bytes, head.names_size);
	to = mempcpy(to, &record, sizeof(record));
	memcpy(to, event->bytes, record.captured);
	writer->epoch_ns = event->epoch_ns;
}

void writer_add_lost(struct writer *writer, uint64_t lost)
{
	struct {
		struct block_stamp stamp;
		struct block_option option;
		uint8_t lost[sizeof(lost)];
		struct block_option end;
	} body = { stamp(writer->epoch_ns), { OPTION_DROPPED, sizeof(lost) } };

	memcpy(body.lost, &lost, sizeof(lost));
	memcpy(add_block(writer, BLOCK_STATISTICS, sizeof(body)), &body, sizeof(body));
}

static void add_preamble(struct writer *writer)
{
	const struct section_body section = { BYTE_ORDER_MAGIC, PCAPNG_MAJOR, 0, -1 };
	const struct {
		struct interface_body body;
		struct block_option option;
		uint8_t resolution[4];
		struct block_option end;
	} interface = {
		{ .link_type = LINKTYPE_UPPER_PDU, .max_packet_size = MAX_PACKET_SIZE },
		{ OPTION_RESOLUTION, 1 }, { NANOSECONDS }
	};

	memcpy(add_block(writer, BLOCK_SECTION, sizeof(section)), &section, sizeof(section));
	memcpy(add_block(writer, BLOCK_INTERFACE, sizeof(interface)), &interface,
	       sizeof(interface));
}

struct writer *writer_open(const char *path)
{
	struct writer *writer = checked(calloc(1, sizeof(*writer)));

	if (strcmp(path, "-")) {
		writer->path = path;
		writer->fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	} else {
		writer->path = "the output";
		writer->fd = dup(STDOUT_FILENO);
	}
	if (writer->fd < 0)
		err(STATUS_FAILED, "cannot create %s", printable(writer->path));
	add_preamble(writer);
	writer_flush(writer);
	return writer;
}

void writer_close(struct writer *writer)
{
	writer_flush(writer);
	if (close(writer->fd))
		err(STATUS_FAILED, "cannot write %s", printable(writer->path));
	free(writer);
}

// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "trace/pcapng.h"
#include "trace/reader.h"

#define MAX_BLOCK_SIZE	(16 << 20)
#define MIN_BLOCK_SIZE	(sizeof(struct block_head) + sizeof(uint32_t))
#define PCAP_MAGIC	0xa1b2		/* the high half; the low one gives the resolution */
#define GZIP_MAGIC	0x8b1f

/* What is left of a block's body. */
struct span {
	const uint8_t *at;
	size_t size;
};

static bool skip(struct span *span, size_t size)
{
	if (size > span->size)
		return false;
	span->at += size;
	span->size -= size;
	return true;
}

static bool take(struct span *span, void *to, size_t size)
{
	if (size <= span->size)
		memcpy(to, span->at, size);
	return skip(span, size);
}

/* This and the next two return false, for their callers to pass on. */
static FORMATS(2, 3) bool refuse(struct reader *reader, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reader->fault, sizeof(reader->fault), format, arguments);
	va_end(arguments);
	return false;
}

static bool refuse_damage(struct reader *reader, const char *what)
{
	return refuse(reader, "is damaged in the block at byte %llu: %s", reader->offset, what);
}

static bool refuse_short_read(struct reader *reader)
{
	if (ferror(reader->file))
		return refuse(reader, "cannot be read: %s", strerror(errno));
	return refuse(reader, "is cut off in the block at byte %llu", reader->offset);
}

static bool check_file_type(struct reader *reader, uint32_t first_word)
{
	if (first_word >> 16 == PCAP_MAGIC)
		return refuse(reader, "is in the old pcap format; 'editcap -F pcapng' converts it");
	if ((first_word & 0xffff) == GZIP_MAGIC)
		return refuse(reader, "is compressed; unpack it with gunzip");
	if (first_word != BLOCK_SECTION)
		return refuse(reader, "is not a pcapng file, such as 'trace --write' makes");
	return true;
}

static bool check_end(struct reader *reader)
{
	if (!reader->offset)
		return refuse(reader, "is empty");
	if (!reader->has_our_link_type || (reader->other_packets && !reader->our_packets))
		return refuse(reader, "is not a capture of binder calls");
	return false;
}

static bool read_block(struct reader *reader, struct block_head *head, struct span *body)
{
	size_t got = fread(head, 1, sizeof(*head), reader->file), rest;

	if (!got && !ferror(reader->file))
		return check_end(reader);
	if (got < sizeof(*head))
		return refuse_short_read(reader);
	if (!reader->offset && !check_file_type(reader, head->type))
		return false;
	if (head->type == BLOCK_SECTION && head->size && !(head->size & 0xffff))
		return refuse(reader, "was written in the other byte order");
	if (head->size < MIN_BLOCK_SIZE || head->size > MAX_BLOCK_SIZE || head->size % 4)
		return refuse_damage(reader, "its length is impossible");

	rest = head->size - sizeof(*head);
	reader->body = checked(realloc(reader->body, rest));
	if (fread(reader->body, 1, rest, reader->file) < rest)
		return refuse_short_read(reader);
	*body = (struct span) { reader->body, rest - sizeof(head->size) };
	if (memcmp(body->at + body->size, &head->size, sizeof(head->size)))
		return refuse_damage(reader, "its two lengths differ");
	return true;
}

static void parse_section(struct reader *reader, struct span body)
{
	struct section_body section;

	if (!take(&body, &section, sizeof(section)) || section.magic != BYTE_ORDER_MAGIC)
		refuse_damage(reader, "it is no section header");
	else if (section.major != PCAPNG_MAJOR)
		refuse(reader, "is in version %d of pcapng, which is not known", section.major);
}

static void parse_interface(struct reader *reader, struct span body)
{
	struct interface_body interface;

	if (!take(&body, &interface, sizeof(interface)))
		refuse_damage(reader, "it is too short for an interface");
	else if (interface.link_type == LINKTYPE_UPPER_PDU)
		reader->has_our_link_type = true;
}

static void parse_statistics(struct reader *reader, struct span body)
{
	struct block_option option;

	if (!skip(&body, sizeof(struct block_stamp)))
		return;
	while (take(&body, &option, sizeof(option)) && option.code != OPTION_END) {
		if (option.code == OPTION_DROPPED && option.size == sizeof(reader->lost))
			take(&body, &reader->lost, sizeof(reader->lost));
		else if (!skip(&body, padded_to_4(option.size)))
			return;
	}
}

static bool parse_event(struct reader *reader, struct span packet, struct event *event)
{
	struct binder_capture_record *record = &event->record;
	const char *short_packet = "the packet ends before its payload begins";
	struct packet_head head;

	if (!take(&packet, &head, sizeof(head)))
		return refuse_damage(reader, short_packet);
	if (head.version != PACKET_VERSION)
		return refuse(reader, "has a packet of version %d, which takes a newer binderctl",
			      head.version);
	event->source = head.source;
	event->epoch_ns = head.epoch_ns;
	event->names = (struct packed_names) { (const char *)packet.at, head.names_size };
	if (!skip(&packet, head.names_size) || !take(&packet, record, sizeof(*record)))
		return refuse_damage(reader, short_packet);
	if (head.names_size > MAX_NAMES_SIZE ||
	    (head.names_size && event->names.bytes[head.names_size - 1]))
		return refuse_damage(reader, "the packet's names have no end");
	if (record->header_size < sizeof(*record) || record->captured > record->length ||
	    !skip(&packet, record->header_size - sizeof(*record)))
		return refuse_damage(reader, "the packet's sizes are impossible");

	/* "editcap -s" cuts packets. */
	if (record->captured > packet.size)
		record->captured = packet.size;
	event->bytes = packet.at;
	return is_known_record(record);
}

/* Returns whether there is an @event. A merged file also has packets of other protocols. */
static bool parse_packet(struct reader *reader, struct span body, struct event *event)
{
	struct packet_body packet;

	if (!take(&body, &packet, sizeof(packet)) || packet.captured > body.size)
		return refuse_damage(reader, "the packet is longer than the block");
	body.size = packet.captured;
	if (body.size < sizeof(DISSECTOR_TAGS) ||
	    memcmp(body.at, DISSECTOR_TAGS, sizeof(DISSECTOR_TAGS))) {
		reader->other_packets++;
		return false;
	}
	reader->our_packets++;
	return parse_event(reader, body, event);
}

bool reader_next(struct reader *reader, struct event *event)
{
	struct block_head head;
	struct span body = { 0 };
	bool found = false;

	while (!found && !*reader->fault && read_block(reader, &head, &body)) {
		if (head.type == BLOCK_SECTION)
			parse_section(reader, body);
		else if (head.type == BLOCK_INTERFACE)
			parse_interface(reader, body);
		else if (head.type == BLOCK_STATISTICS)
			parse_statistics(reader, body);
		else if (head.type == BLOCK_PACKET)
			found = parse_packet(reader, body, event);
		reader->offset += head.size;
	}
	return found;
}

void reader_free(struct reader *reader)
{
	free(reader->body);
}

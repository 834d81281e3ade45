/* SPDX-License-Identifier: MIT */
/*
 * A saved capture: pcapng, with a packet for each event. binder.lua reads it too.
 *
 * A packet is a struct packet_head, the names, a struct binder_capture_record, and the bytes
 * that follow that. Each has its own names, so that it is whole whatever a filter drops round it.
 */
#ifndef TRACE_PCAPNG_H
#define TRACE_PCAPNG_H

#include <stdint.h>

enum block_type {
	BLOCK_INTERFACE = 1,
	BLOCK_STATISTICS = 5,
	BLOCK_PACKET = 6,
	BLOCK_SECTION = 0x0a0d0d0a,
};

enum block_option_code {
	OPTION_END = 0,
	OPTION_DROPPED = 5,		/* of statistics */
	OPTION_RESOLUTION = 9,		/* of an interface */
};

#define BYTE_ORDER_MAGIC	0x1a2b3c4d
#define PCAPNG_MAJOR		1

/* A packet of this type begins with tags that name its dissector. */
#define LINKTYPE_UPPER_PDU	252
#define DISSECTOR_TAGS		"\0\14\0\10binder\0\0\0\0\0"

#define PACKET_VERSION		1
/* Wireshark takes a file with a larger packet for a damaged one. */
#define MAX_PACKET_SIZE		(256 << 10)
#define MAX_SAVED_PAYLOAD	(240 << 10)

/* The body follows, padded to 4, and then @size again. */
struct block_head {
	uint32_t type, size;
};

struct block_option {
	uint16_t code, size;
};

struct section_body {
	uint32_t magic;
	uint16_t major, minor;
	int64_t size;
};

struct interface_body {
	uint16_t link_type, reserved;
	uint32_t max_packet_size;
};

/* The bodies of packets and of statistics begin so. */
struct block_stamp {
	uint32_t interface, time_high, time_low;
};

struct packet_body {
	struct block_stamp stamp;
	uint32_t captured, length;
};

struct packet_head {
	char tags[sizeof(DISSECTOR_TAGS)];
	uint16_t version;
	uint16_t source;	/* enum event_source */
	uint32_t names_size;
	uint64_t epoch_ns;
};

static inline uint32_t padded_to_4(uint32_t size)
{
	return (size + 3) & ~3U;
}

#endif

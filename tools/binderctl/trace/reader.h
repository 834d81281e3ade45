/* SPDX-License-Identifier: MIT */
/* Reading a saved capture, as binderctl wrote it or as Wireshark's tools have rewritten it. */
#ifndef TRACE_READER_H
#define TRACE_READER_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "trace/event.h"

/* Set @file, and zero the rest. */
struct reader {
	FILE *file;
	uint64_t lost;		/* by the statistics that have been read */
	char fault[160];	/* what follows the file's name in a message; "" if all is well */

	unsigned long long offset;	/* of the next block */
	uint8_t *body;
	bool has_our_link_type;
	uint64_t our_packets, other_packets;
};

/* False at the end of the file, and at a fault. */
bool reader_next(struct reader *reader, struct event *event);
void reader_free(struct reader *reader);

#endif

// SPDX-License-Identifier: MIT
/*
 * Payloads that the receiver can verify. The first word is the call's serial
 * number and the others follow from it, so stale bytes fail as wrong ones do.
 *
 * Going through every word of a large payload costs more than the call. Timed
 * calls therefore cover a sample: eight words or more, one in every 4 KiB, and
 * the last. The thorough calls before and after them cover all.
 */
#include <err.h>
#include <stdlib.h>

#include "bench.h"
#include "uapi/binder.h"

#define THOROUGH	0x8000000000000000ULL
#define MIN_SAMPLES	8
#define MAX_STRIDE	(4096 / sizeof(__u64))

static size_t nr_words(void)
{
	return workload.size / sizeof(__u64);
}

static size_t stride(__u64 head)
{
	const size_t even = nr_words() / MIN_SAMPLES;

	if (head & THOROUGH)
		return 1;
	return even < MAX_STRIDE ? even : MAX_STRIDE;
}

static __u64 word(__u64 head, size_t index)
{
	return head + index * 0x9e3779b97f4a7c15ULL;
}

__u64 *payload_alloc(void)
{
	void *payload = calloc(1, workload.size + MAX_OBJECTS * sizeof(struct flat_binder_object));

	if (!payload)
		err(1, "no memory for a payload");
	return payload;
}

/* bench/profile counts calls by the entries into this function. */
void payload_fill(__u64 *payload, __u64 serial, bool thorough)
{
	const __u64 head = serial | (thorough ? THOROUGH : 0);
	const size_t last = nr_words() - 1, step = stride(head);

	for (size_t i = 0; i < last; i += step)
		payload[i] = word(head, i);
	payload[last] = word(head, last);
	if (serial == workload.spoil_call)
		((__u8 *)payload)[workload.spoil_byte] ^= 1;
}

__u64 payload_serial(const __u64 *payload)
{
	return payload[0] & ~THOROUGH;
}

/* Returns the serial number, which is what a server replies. */
__u64 payload_check(const __u64 *payload)
{
	const __u64 head = payload[0];
	const size_t last = nr_words() - 1, step = stride(head);
	__u64 wrong = payload[last] ^ word(head, last);

	for (size_t i = 0; i < last; i += step)
		wrong |= payload[i] ^ word(head, i);
	if (wrong)
		errx(1, "the payload of call %llu is corrupt", payload_serial(payload));
	return payload_serial(payload);
}

// SPDX-License-Identifier: MIT
#include <stdlib.h>

#include "base/memory.h"
#include "trace/histogram.h"

/* Each power of two has this many buckets, up to 12 days in microseconds. */
#define STEPS		16
#define MAX_VALUE	((1ULL << 40) - 1)

static size_t bucket_of(uint64_t value)
{
	unsigned int shift = 0;

	if (value > MAX_VALUE)
		value = MAX_VALUE;
	while (value >> shift >= 2 * STEPS)
		shift++;
	return shift * STEPS + (value >> shift);
}

static uint64_t middle_of(size_t bucket)
{
	unsigned int shift = bucket < 2 * STEPS ? 0 : bucket / STEPS - 1;

	return ((uint64_t)(bucket - shift * STEPS) << shift) + (1ULL << shift) / 2;
}

void histogram_add(struct histogram *histogram, uint64_t value)
{
	if (!histogram->count++) {
		histogram->buckets = checked(calloc(bucket_of(MAX_VALUE) + 1, sizeof(uint64_t)));
		histogram->least = value;
	}
	if (value < histogram->least)
		histogram->least = value;
	if (value > histogram->most)
		histogram->most = value;
	histogram->buckets[bucket_of(value)]++;
}

void histogram_free(struct histogram *histogram)
{
	free(histogram->buckets);
}

uint64_t histogram_percentile(const struct histogram *histogram, unsigned int percent)
{
	uint64_t rank = (histogram->count * percent + 99) / 100, value;
	size_t bucket = 0;

	if (rank == histogram->count)
		return histogram->most;
	while (rank > histogram->buckets[bucket])
		rank -= histogram->buckets[bucket++];
	value = middle_of(bucket);
	if (value < histogram->least)
		return histogram->least;
	return value < histogram->most ? value : histogram->most;
}

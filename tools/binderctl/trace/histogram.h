/* SPDX-License-Identifier: MIT */
/* Percentiles of any number of times, in a few kilobytes. */
#ifndef TRACE_HISTOGRAM_H
#define TRACE_HISTOGRAM_H

#include <stdint.h>

/* It starts zeroed. */
struct histogram {
	uint64_t count, least, most;
	uint64_t *buckets;
};

void histogram_add(struct histogram *histogram, uint64_t value);
void histogram_free(struct histogram *histogram);

/* The least value that @percent of them do not exceed, to within 1/32. There must be one. */
uint64_t histogram_percentile(const struct histogram *histogram, unsigned int percent);

#endif

// SPDX-License-Identifier: MIT
/*
 * The figures that sum up many latencies.
 */
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"

static int compare_latencies(const void *a, const void *b)
{
	const __u32 left = *(const __u32 *)a, right = *(const __u32 *)b;

	return (left > right) - (left < right);
}

/* Sorts @latencies, of which there is one at least. */
struct percentiles find_percentiles(__u32 *latencies, size_t count)
{
	qsort(latencies, count, sizeof(*latencies), compare_latencies);
	return (struct percentiles) { latencies[count / 2], latencies[count * 99 / 100] };
}

void print_percentiles(struct percentiles percentiles)
{
	printf("median %u\np99 %u\n", percentiles.median_ns, percentiles.p99_ns);
}

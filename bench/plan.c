// SPDX-License-Identifier: MIT
/*
 * What a phone's mix consists of. The numbers are our assumption, not a trace.
 * All is drawn beforehand from the seed, so each driver gets the same calls at
 * the same times, however fast it is.
 */
#include <err.h>
#include <stdlib.h>

#include "bench.h"
#include "plan.h"

#define MAX_BURST	20

/* From the start of one burst to that of the next, whoever makes them. */
#define MIN_GAP_US	1000
#define MAX_GAP_US	50000

static const unsigned int percent[NR_KINDS] = {
	[KIND_PLAIN] = 65,
	[KIND_ONEWAY] = 20,
	[KIND_OBJECTS] = 5,
	[KIND_FD] = 5,
	[KIND_NESTED] = 5,
};

static unsigned int draw(unsigned int min, unsigned int max)
{
	return min + drand48() * (max - min + 1);
}

static enum call_kind draw_kind(void)
{
	unsigned int lot = draw(0, 99);
	enum call_kind kind = KIND_PLAIN;

	while (lot >= percent[kind])
		lot -= percent[kind++];
	return kind;
}

static void *resize(void *array, size_t count, size_t size)
{
	array = reallocarray(array, count, size);
	if (!array)
		err(1, "no memory for the plan");
	return array;
}

static void draw_burst(struct plan *plan, struct part *part, __u64 due_ns)
{
	struct burst burst = { .due_ns = due_ns, .first_call = plan->last_call + 1 };

	burst.client = draw(0, workload.clients - 1);
	burst.nr_calls = draw(1, MAX_BURST);
	part->bursts = resize(part->bursts, part->nr_bursts + 1, sizeof(burst));
	part->bursts[part->nr_bursts++] = burst;

	plan->calls = resize(plan->calls, burst.first_call + burst.nr_calls, sizeof(*plan->calls));
	for (unsigned int i = 0; i < burst.nr_calls; i++) {
		const enum call_kind kind = draw_kind();

		plan->calls[++plan->last_call] = (struct planned_call) { kind, burst.client };
		part->calls[kind]++;
	}
}

static void draw_part(struct plan *plan, struct part *part, __u64 length_ns)
{
	__u64 elapsed = 0;

	while (elapsed < length_ns) {
		elapsed += draw(MIN_GAP_US, MAX_GAP_US) * NSEC_PER_USEC;
		draw_burst(plan, part, elapsed);
	}
}

void plan_draw(struct plan *plan)
{
	const __u64 length_ns = workload.duration_ms * NSEC_PER_MSEC;

	srand48(workload.seed);
	draw_part(plan, &plan->warm_up, length_ns / 4);
	draw_part(plan, &plan->timed, length_ns);
}

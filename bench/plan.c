// SPDX-License-Identifier: MIT
/*
 * Android's traffic, as it was recorded, and a plan of calls with the same statistics.
 * Each property is dealt from a shuffled deck that holds its exact shares, so a short
 * plan matches as well as a long one. Every driver gets the same plan from the same seed.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "bench.h"
#include "plan.h"
#include "uapi/binder.h"

/* What was not recorded, and is assumed. */
#define SMALLEST_CALL		48
#define SMALLEST_REPLY		4
#define SHORTEST_GAP_NS		5000
#define LONGEST_GAP_MEDIANS	30
#define WORK_SPREAD		4	/* times the median, either way */

/* A serial number, and one object. */
#define ROOM_FOR_CARGO		(sizeof(__u32) + sizeof(struct flat_binder_object))

struct recorded_messages {
	unsigned int objects_percent;
	unsigned int fds_percent;
	unsigned int median, p90, p99, largest;
};

struct recording {
	unsigned int oneway_percent;
	unsigned int nested_percent;
	struct recorded_messages requests;
	struct recorded_messages replies;
	unsigned int short_gaps_percent;
	unsigned int median_gap_ns;
	unsigned int median_work;
};

/* Android 5.1.1 in a container, from the tracepoints, at one instruction per nanosecond. */
static const struct recording booting = {
	.oneway_percent = 15,
	.nested_percent = 8,
	.requests = { 26, 0, 104, 252, 4504, 5824 },
	.replies = { 20, 1, 8, 80, 1264, 10236 },
	.short_gaps_percent = 7,
	.median_gap_ns = 600000,
	.median_work = 180000,
};

static const struct recording using_apps = {
	.oneway_percent = 37,
	.nested_percent = 7,
	.requests = { 36, 0, 96, 428, 6016, 15044 },
	.replies = { 10, 2, 4, 156, 1256, 19224 },
	.short_gaps_percent = 15,
	.median_gap_ns = 1400000,
	.median_work = 200000,
};

/* A distribution is an array of these, from 0 to 100 percent. */
struct quantile {
	unsigned int percent;
	unsigned int value;
};

struct deck {
	unsigned int *cards;
	unsigned int count;
};

struct planned_call *plan;

static void *allocate(size_t count, size_t size)
{
	void *array = calloc(count, size);

	if (!array)
		err(1, "no memory for the plan");
	return array;
}

static unsigned int share(unsigned int percent, unsigned int count)
{
	return (percent * count + 50) / 100;
}

static struct deck empty_deck(void)
{
	return (struct deck) { .cards = allocate(workload.calls, sizeof(unsigned int)) };
}

static void add_cards(struct deck *deck, unsigned int card, unsigned int count)
{
	while (count--)
		deck->cards[deck->count++] = card;
}

static unsigned int deal(struct deck *deck)
{
	unsigned int *place = &deck->cards[lrand48() % deck->count];
	const unsigned int card = *place;

	*place = deck->cards[--deck->count];
	return card;
}

/* Between two quantiles, values grow geometrically. */
static struct deck deck_of_values(const struct quantile *low, unsigned int count)
{
	struct deck deck = empty_deck();

	for (unsigned int i = 0; i < count; i++) {
		const double percent = 100.0 * i / (count - 1);
		double way;

		while (percent > low[1].percent)
			low++;
		way = (percent - low->percent) / (low[1].percent - low->percent);
		add_cards(&deck, lround(low->value * pow(1.0 * low[1].value / low->value, way)), 1);
	}
	return deck;
}

/* Half of the objects are taken to be new, and the others to go both ways alike. */
static void draw_cargo(struct message *const *messages, unsigned int count,
		       const struct recorded_messages *recorded)
{
	const unsigned int objects = share(recorded->objects_percent, count);
	struct deck deck = empty_deck();
	unsigned int roomy = 0;

	for (unsigned int i = 0; i < count; i++)
		roomy += messages[i]->size >= ROOM_FOR_CARGO;
	add_cards(&deck, CARGO_KNOWN, objects / 4);
	add_cards(&deck, CARGO_RETURNED, objects / 4);
	add_cards(&deck, CARGO_NEW, objects - deck.count);
	add_cards(&deck, CARGO_FD, share(recorded->fds_percent, count));
	add_cards(&deck, CARGO_NONE, roomy - deck.count);
	for (unsigned int i = 0; i < count; i++)
		if (messages[i]->size >= ROOM_FOR_CARGO)
			messages[i]->cargo = deal(&deck);
	free(deck.cards);
}

static void draw_messages(struct message *const *messages, unsigned int count,
			  const struct recorded_messages *recorded, unsigned int smallest)
{
	const struct quantile bytes[] = {
		{ 0, smallest }, { 50, recorded->median }, { 90, recorded->p90 },
		{ 99, recorded->p99 }, { 100, recorded->largest },
	};
	struct deck sizes = deck_of_values(bytes, count);

	for (unsigned int i = 0; i < count; i++)
		messages[i]->size = (deal(&sizes) + 2) / sizeof(__u32) * sizeof(__u32);
	free(sizes.cards);
	draw_cargo(messages, count, recorded);
}

static void draw_requests_and_replies(const struct recording *recording)
{
	struct message **requests = allocate(workload.calls, sizeof(*requests));
	struct message **replies = allocate(workload.calls, sizeof(*replies));
	unsigned int nr_replies = 0;

	for (unsigned int serial = 1; serial <= workload.calls; serial++) {
		requests[serial - 1] = &plan[serial].request;
		if (plan[serial].kind != KIND_ONEWAY)
			replies[nr_replies++] = &plan[serial].reply;
	}
	draw_messages(requests, workload.calls, &recording->requests, SMALLEST_CALL);
	draw_messages(replies, nr_replies, &recording->replies, SMALLEST_REPLY);
	free(requests);
	free(replies);
}

static void draw_kinds_and_gaps(const struct recording *recording)
{
	const unsigned int nested = share(recording->nested_percent, workload.calls);
	const struct quantile gap_ns[] = {
		{ 0, SHORTEST_GAP_NS }, { recording->short_gaps_percent, SHORT_GAP_NS },
		{ 50, recording->median_gap_ns },
		{ 100, LONGEST_GAP_MEDIANS * recording->median_gap_ns },
	};
	struct deck kinds = empty_deck(), gaps = deck_of_values(gap_ns, workload.calls - nested);
	struct planned_call *call = plan;

	add_cards(&kinds, KIND_ONEWAY, share(recording->oneway_percent, workload.calls));
	add_cards(&kinds, KIND_CALLED_BACK, nested);
	add_cards(&kinds, KIND_PLAIN, gaps.count - kinds.count);
	while (kinds.count) {
		const unsigned int client = kinds.count % workload.clients;

		*++call = (struct planned_call) { .kind = deal(&kinds), .client = client };
		call->gap_ns = deal(&gaps);
		if (call->kind == KIND_CALLED_BACK)
			*++call = (struct planned_call) { .kind = KIND_NESTED, .client = client };
	}
	free(kinds.cards);
	free(gaps.cards);
}

static void draw_work(const struct recording *recording)
{
	const struct quantile instructions[] = {
		{ 0, recording->median_work / WORK_SPREAD },
		{ 100, recording->median_work * WORK_SPREAD },
	};
	struct deck work = deck_of_values(instructions, workload.calls);

	for (unsigned int serial = 1; serial <= workload.calls; serial++)
		plan[serial].work = deal(&work);
	free(work.cards);
}

unsigned int plan_greeting(unsigned int client)
{
	return workload.calls + 1 + client;
}

void plan_draw(void)
{
	const struct recording *recording = workload.booting ? &booting : &using_apps;

	srand48(workload.seed);
	plan = allocate(plan_greeting(workload.clients), sizeof(*plan));
	draw_kinds_and_gaps(recording);
	draw_requests_and_replies(recording);
	draw_work(recording);
	for (unsigned int client = 0; client < workload.clients; client++)
		plan[plan_greeting(client)] = (struct planned_call) {
			.client = client,
			.request = { ROOM_FOR_CARGO, CARGO_KNOWN },
			.reply = { ROOM_FOR_CARGO, CARGO_KNOWN },
		};
}

void print_plan(void)
{
	static const char *const kinds[] = { "plain", "oneway", "called-back", "nested" };
	static const char *const cargoes[] = { "none", "new", "known", "returned", "fd" };

	plan_draw();
	puts("kind client gap work size cargo reply-size reply-cargo");
	for (const struct planned_call *call = plan + 1; call <= plan + workload.calls; call++)
		printf("%s %u %u %u %u %s %u %s\n", kinds[call->kind], call->client, call->gap_ns,
		       call->work, call->request.size, cargoes[call->request.cargo],
		       call->reply.size, cargoes[call->reply.cargo]);
}

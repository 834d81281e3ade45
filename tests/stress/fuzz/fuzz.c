// SPDX-License-Identifier: MIT
/*
 * usage: fuzz SEED COMMANDS guided|blind
 *
 * Plays programs (see fuzz.h) until the driver has run COMMANDS commands. Those
 * that reach a new edge of the module, as KCOV tells, are kept and mutated. In
 * some, a second thread rewrites what the driver is reading, or plays along.
 */
#include <fcntl.h>
#include <linux/kcov.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"
#include "watcher.h"

#define TRACE_WORDS 262144
#define EDGE_BITS 18
#define CORPUS_SIZE 2048
#define MIN_STEPS 96

enum company {
	ALONE,
	WITH_REWRITER,
	WITH_TWIN,
	COMPANIES
};

static struct dice dice;
static struct device devices[ACTORS];
static struct player player;

static struct program corpus[CORPUS_SIZE];
static size_t kept, edges;
static __u64 *trace;

static struct {
	sem_t start;
	sem_t ready;
	atomic_bool stop;
	enum company role;
	struct dice dice;
	struct program program;
	struct player player;
} second;

static void start_tracing(void)
{
	const int fd = must(open("/sys/kernel/debug/kcov", O_RDWR));

	must(ioctl(fd, KCOV_INIT_TRACE, TRACE_WORDS));
	trace = mmap(NULL, TRACE_WORDS * sizeof(*trace), PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
	expect(trace != MAP_FAILED, "mapping the trace: %m");
	must(ioctl(fd, KCOV_ENABLE, KCOV_TRACE_PC));
}

/* The trace is its own length, followed by the addresses of the blocks that ran. */
static bool found_new_edges(void)
{
	static bool seen[1 << EDGE_BITS];
	const size_t before = edges;

	for (size_t i = 1; trace && i < trace[0]; i++) {
		const __u64 edge = (trace[i] << 24 ^ trace[i + 1]) * 0x9e3779b97f4a7c15;

		edges += !seen[edge >> (64 - EDGE_BITS)];
		seen[edge >> (64 - EDGE_BITS)] = true;
	}
	if (trace)
		trace[0] = 0;
	return edges > before;
}

static void invent_step(struct step *step)
{
	for (size_t i = 0; i < sizeof(step->genes); i += sizeof(__u64)) {
		const __u64 genes = roll(&dice);

		memcpy(step->genes + i, &genes, sizeof(genes));
	}
}

static void mutate(struct program *program)
{
	const struct program *other = &corpus[below(&dice, kept)];
	const size_t at = below(&dice, program->length), rest = program->length - at - 1;
	struct step *step = &program->steps[at];

	switch (below(&dice, 8)) {
	case 0:
		invent_step(step);
		break;
	case 1:
		memmove(step, step + 1, rest * sizeof(*step));
		program->length -= program->length > MIN_STEPS;
		break;
	case 2:
		if (program->length == MAX_STEPS)
			break;
		memmove(step + 1, step, (rest + 1) * sizeof(*step));
		program->length++;
		break;
	case 3:
		for (size_t i = 0, from = below(&dice, other->length); i <= rest && i < 16; i++)
			step[i] = other->steps[(from + i) % other->length];
		break;
	case 4:
		step->genes[2 + below(&dice, sizeof(step->genes) - 2)] = 255;
		break;
	default:
		step->genes[below(&dice, sizeof(step->genes))] = roll(&dice);
	}
}

static void breed(struct program *program)
{
	if (kept && !one_in(&dice, 4)) {
		/* The better of two, for later finds are the rarer ones. */
		const size_t one = below(&dice, kept), two = below(&dice, kept);

		*program = corpus[one > two ? one : two];
		for (int count = 4 << below(&dice, 5); count; count--)
			mutate(program);
		return;
	}
	program->length = MIN_STEPS + below(&dice, MAX_STEPS - MIN_STEPS);
	for (size_t i = 0; i < program->length; i++)
		invent_step(&program->steps[i]);
}

/* Flips a bit for a moment, so that two reads of one byte are likely to differ. */
static void rewrite(void *start, size_t size)
{
	atomic_uchar *byte = (atomic_uchar *)start + below(&second.dice, size ?: 1);
	const __u8 bit = 1 << below(&second.dice, 8);

	*byte ^= bit;
	for (int spins = below(&second.dice, 256); spins && player.writing; spins--)
		;
	*byte ^= bit;
}

static void rewrite_in_mid_call(void)
{
	while (!second.stop) {
		struct actor *actor = (struct actor *)player.writing;
		struct parcel *parcel = &player.parcels[below(&second.dice,
							      ARRAY_LENGTH(player.parcels))];

		if (!actor)
			continue;
		rewrite(parcel->payload.data, parcel->payload.size);
		rewrite(parcel->payload.offsets, parcel->payload.objects * sizeof(binder_size_t));
		rewrite(parcel->block, sizeof(parcel->block));
		if (one_in(&second.dice, 4))
			rewrite(actor->out.data, actor->out.size);
	}
}

static void *second_thread(void *unused)
{
	for (;;) {
		must(sem_wait(&second.start));
		must(sem_post(&second.ready));
		if (second.role == WITH_REWRITER) {
			rewrite_in_mid_call();
		} else {
			player_reset(&second.player, devices);
			play(&second.player, &second.program);
		}
		must(sem_post(&second.ready));
	}
	return NULL;
}

static void run(const struct program *program, enum company company)
{
	stage_open(devices, &player);
	player.alone = company != WITH_TWIN;
	if (company == WITH_TWIN)
		breed(&second.program);
	if (company != ALONE) {
		second.role = company;
		second.stop = false;
		must(sem_post(&second.start));
		must(sem_wait(&second.ready));
	}
	play(&player, program);
	if (company != ALONE) {
		second.stop = true;
		must(sem_wait(&second.ready));
	}
	stage_close(devices);
}

int main(int argc, char **argv)
{
	static struct program program;
	const __u64 start = now_ns();
	size_t runs[COMPANIES] = {};
	pthread_t thread;

	expect(argc == 4, "usage: fuzz SEED COMMANDS guided|blind");
	dice.state = parse_number(argv[1]);
	second.dice.state = roll(&dice);
	watcher_start(dice.state);
	if (!strcmp(argv[3], "guided"))
		start_tracing();
	must(sem_init(&second.start, 0, 0));
	must(sem_init(&second.ready, 0, 0));
	must(-pthread_create(&thread, NULL, second_thread, NULL));

	while (totals.commands < parse_number(argv[2])) {
		const enum company company = one_in(&dice, 4) ? ALONE : below(&dice, COMPANIES);

		breed(&program);
		run(&program, company);
		runs[company]++;
		if (found_new_edges())
			corpus[kept < CORPUS_SIZE ? kept++ : below(&dice, kept)] = program;
	}

	watcher_stop();
	printf("# figure: fuzz: commands=%llu transactions=%llu delivered=%llu objects=%llu\n",
	       totals.commands, totals.transactions, totals.delivered, totals.objects);
	printf("# figure: fuzz programs: alone=%zu rewritten=%zu twinned=%zu kept=%zu edges=%zu\n",
	       runs[ALONE], runs[WITH_REWRITER], runs[WITH_TWIN], kept, edges);
	printf("# figure: fuzz speed: %llu commands a second\n",
	       totals.commands * 1000 / ((now_ns() - start) / 1000000));
	expect(edges || !trace, "KCOV saw nothing: was the module built with BINDER_KCOV=y?");
	expect(totals.objects, "no object was ever delivered");
	await_no_objects();
	return 0;
}

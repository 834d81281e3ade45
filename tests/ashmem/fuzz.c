// SPDX-License-Identifier: MIT
/*
 * usage: fuzz SEED ROUNDS
 *
 * Random calls on ashmem regions: from several threads at once, against a model of
 * pinning, and with each allocation failing in turn.
 */
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/uio.h>
#include <unistd.h>

#include "ashmem/uapi/ashmem.h"
#include "tests.h"

#define PAGE		4096UL
#define PAGES		8
#define SIZE		(PAGES * PAGE)
#define THREADS		3
#define CALLS_A_ROUND	40
/* Far from where the kernel puts anything by itself, since a failed mmap() leaves a gap. */
#define ARENA		((char *)0x200000000)
#define ARENA_PAGES	(2 * PAGES)
#define ARENA_SIZE	((ARENA_PAGES + 2 * PAGES) * PAGE)
#define FAILSLAB	"/sys/kernel/debug/failslab"

/* What one thread knows of the round's region. */
struct player {
	struct dice dice;
	int mask;
	bool mapped;
	int size;
	unsigned long calls, successes;
};

static __u64 seed, rounds;
static pthread_barrier_t barrier;
static int region, memory;

static int new_region(size_t size)
{
	const int fd = must(open("/dev/ashmem", O_RDWR));

	must(ioctl(fd, ASHMEM_SET_SIZE, size));
	return fd;
}

static char *any_page(struct dice *dice)
{
	return ARENA + below(dice, ARENA_PAGES) * PAGE;
}

static size_t any_length(struct dice *dice)
{
	return (1 + below(dice, one_in(dice, 4) ? PAGES + 1 : 3)) * PAGE;
}

/* Mostly a few pages; else next to one, or anything. */
static __u64 any_number(struct dice *dice)
{
	switch (below(dice, 8)) {
	case 0:
		return roll(dice) >> below(dice, 64);
	case 1:
		return (below(dice, 4) - 2UL) * PAGE + below(dice, 3) - 1;
	default:
		return below(dice, PAGES + 1) * PAGE;
	}
}

static long any_ioctl(struct dice *dice)
{
	const unsigned int with_address[] = {
		ASHMEM_SET_NAME, ASHMEM_GET_NAME, ASHMEM_PIN, ASHMEM_UNPIN, ASHMEM_GET_PIN_STATUS,
		ASHMEM_GET_FILE_ID, ASHMEM_PURGE_ALL_CACHES,
	};
	union {
		struct ashmem_pin range;
		char name[2 * ASHMEM_NAME_LEN];
	} argument = {};

	switch (below(dice, 8)) {
	case 0:
		return ioctl(region, ASHMEM_SET_SIZE, any_number(dice));
	case 1:
		return ioctl(region, ASHMEM_SET_PROT_MASK, below(dice, 8) | below(dice, 9) | 1);
	case 2:
		return ioctl(region, _IOC(below(dice, 4), 0x77, below(dice, 13), below(dice, 9)),
			     any_page(dice));
	case 3:
		memset(argument.name, roll(dice), below(dice, sizeof(argument.name)));
		break;
	default:
		argument.range.offset = any_number(dice);
		argument.range.len = any_number(dice);
	}
	return ioctl(region, with_address[below(dice, ARRAY_LENGTH(with_address))],
		     one_in(dice, 4) ? any_page(dice) - below(dice, 9) : argument.name);
}

static long any_mmap(struct player *player)
{
	struct dice *dice = &player->dice;
	const int flags = MAP_FIXED | (one_in(dice, 3) ? MAP_PRIVATE : MAP_SHARED) |
			  (one_in(dice, 4) ? MAP_POPULATE : 0);
	const int protection = one_in(dice, 2) ? player->mask : below(dice, 8);
	const off_t offset = one_in(dice, 2) ? 0 : any_number(dice);

	if (mmap(any_page(dice), any_length(dice), protection, flags, region, offset) == MAP_FAILED)
		return -1;
	expect(!(protection & ~player->mask), "mapped %d under mask %d", protection, player->mask);
	if (!player->mapped)
		player->size = ioctl(region, ASHMEM_GET_SIZE);
	player->mapped = true;
	return 0;
}

static long any_advice(struct dice *dice)
{
	const int advice[] = {
		MADV_DONTNEED, MADV_REMOVE, MADV_FREE, MADV_WILLNEED, MADV_PAGEOUT,
		MADV_POPULATE_READ, MADV_POPULATE_WRITE,
	};

	return madvise(any_page(dice), PAGE, advice[below(dice, ARRAY_LENGTH(advice))]);
}

static long open_backing_file(struct dice *dice)
{
	const char *start = any_page(dice);
	char path[64];
	int fd;

	snprintf(path, sizeof(path), "/proc/self/map_files/%lx-%lx", (unsigned long)start,
		 (unsigned long)start + any_length(dice));
	expect(open(path, O_RDWR) < 0, "opened %s to write", path);
	fd = open(path, O_RDONLY);
	return fd < 0 ? -1 : close(fd);
}

static long read_fdinfo(void)
{
	char path[64];

	snprintf(path, sizeof(path), "/proc/self/fdinfo/%d", region);
	free(read_text(AT_FDCWD, path));
	return 0;
}

/* Only the kernel touches the arena, so no access ends in a signal. */
static long any_call(struct player *player)
{
	struct dice *dice = &player->dice;

	switch (below(dice, 20)) {
	case 0 ... 4:
		return any_ioctl(dice);
	case 5 ... 8:
		return any_mmap(player);
	case 9:
		return munmap(any_page(dice), PAGE);
	case 10:
		return mprotect(any_page(dice), PAGE, below(dice, 8));
	case 11:
		return (long)mremap(any_page(dice), below(dice, 2) * PAGE, any_length(dice),
				    MREMAP_MAYMOVE | MREMAP_FIXED, any_page(dice));
	case 12:
		return remap_file_pages(any_page(dice), PAGE, 0, below(dice, PAGES), 0);
	case 13 ... 14:
		return any_advice(dice);
	case 15:
		return pwrite(memory, "x", 1, (uintptr_t)any_page(dice));
	case 16:
		return read(region, any_page(dice), any_length(dice));
	case 17:
		return lseek(region, any_number(dice), below(dice, SEEK_HOLE + 2));
	case 18:
		return open_backing_file(dice);
	default:
		return read_fdinfo();
	}
}

static void play_round(struct player *player)
{
	player->mask = must(ioctl(region, ASHMEM_GET_PROT_MASK));
	player->mapped = false;
	for (int i = 0; i < CALLS_A_ROUND; i++) {
		int mask;

		player->calls++;
		player->successes += any_call(player) != -1;
		mask = must(ioctl(region, ASHMEM_GET_PROT_MASK));
		expect(!(mask & ~player->mask), "the mask grew from %d to %d", player->mask, mask);
		player->mask = mask;
		expect(!player->mapped || ioctl(region, ASHMEM_GET_SIZE) == player->size,
		       "the size changed after a mapping");
	}
}

static void *play(void *player)
{
	for (__u64 round = 0; round < rounds; round++) {
		pthread_barrier_wait(&barrier);
		play_round(player);
		pthread_barrier_wait(&barrier);
	}
	return NULL;
}

/* Fills the region with @contents, and leaves no mapping that may write. */
static void seal(const char *contents)
{
	char *map = mmap(NULL, SIZE, PROT_WRITE, MAP_SHARED, region, 0);

	must((long)map);
	memcpy(map, contents, SIZE);
	must(munmap(map, SIZE));
	must(ioctl(region, ASHMEM_SET_PROT_MASK, PROT_READ | PROT_EXEC));
}

TEST_APART(no_race_of_calls_changes_a_read_only_region_or_harms_the_kernel)
{
	static char contents[SIZE], found[SIZE + 1];
	struct player players[THREADS] = {};
	unsigned long calls = 0, successes = 0;
	pthread_t threads[THREADS];

	memset(contents, 'a', SIZE);
	memory = must(open("/proc/self/mem", O_RDWR));
	must(-pthread_barrier_init(&barrier, NULL, THREADS + 1));
	for (int i = 0; i < THREADS; i++) {
		players[i].dice.state = seed * THREADS + i;
		must(-pthread_create(&threads[i], NULL, play, &players[i]));
	}
	for (__u64 round = 0; round < rounds; round++) {
		const bool sealed = round % 2;

		region = new_region(SIZE);
		if (sealed)
			seal(contents);
		pthread_barrier_wait(&barrier);
		pthread_barrier_wait(&barrier);
		expect(!sealed || (pread(region, found, sizeof(found), 0) == SIZE &&
				   !memcmp(found, contents, SIZE)),
		       "a read-only region changed in round %llu", round);
		must(close(region));
		/* In every other round, the mappings outlive their region. */
		if (!sealed)
			must(munmap(ARENA, ARENA_SIZE));
	}
	for (int i = 0; i < THREADS; i++) {
		must(-pthread_join(threads[i], NULL));
		calls += players[i].calls;
		successes += players[i].successes;
	}
	printf("# figure: ashmem fuzz: calls=%lu successes=%lu\n", calls, successes);
	expect(successes > calls / 4, "too few calls succeeded to prove much");
}

/* What a call on @count pages from @first must return; it also updates @unpinned. */
static int model(bool *unpinned, size_t pages, unsigned int request, size_t first, size_t count)
{
	const size_t end = count ? first + count : pages;
	int status = ASHMEM_IS_PINNED;

	if (first > pages || end > pages)
		return -1;
	for (size_t i = first; i < end; i++) {
		if (request != ASHMEM_GET_PIN_STATUS)
			unpinned[i] = request == ASHMEM_UNPIN;
		else if (unpinned[i])
			status = ASHMEM_IS_UNPINNED;
	}
	return request == ASHMEM_GET_PIN_STATUS ? status : 0;
}

TEST_APART(pinning_agrees_with_a_model)
{
	const unsigned int requests[] = { ASHMEM_PIN, ASHMEM_UNPIN, ASHMEM_GET_PIN_STATUS };
	struct dice dice = { seed };

	for (__u64 round = 0; round < rounds; round++) {
		bool unpinned[200] = {};
		const size_t pages = 1 + below(&dice, ARRAY_LENGTH(unpinned));
		const int fd = new_region(pages * PAGE - below(&dice, PAGE));

		must((long)mmap(ARENA, PAGE, PROT_READ, MAP_SHARED | MAP_FIXED, fd, 0));
		for (int i = 0; i < CALLS_A_ROUND; i++) {
			const unsigned int request = requests[below(&dice, ARRAY_LENGTH(requests))];
			const size_t first = below(&dice, pages + 2);
			const size_t count = below(&dice, one_in(&dice, 2) ? 3 : pages);
			struct ashmem_pin range = { .offset = first * PAGE, .len = count * PAGE };

			expect(ioctl(fd, request, &range) ==
			       model(unpinned, pages, request, first, count),
			       "%#x on %zu+%zu of %zu pages", request, first, count, pages);
		}
		must(close(fd));
	}
}

/* Leaves a new region in "region". A step that fails is tried again; returns how many did. */
static int live_a_life(void)
{
	const struct ashmem_pin all = {};
	int failures = 0, fd = -1;

	for (int step = 0; step < 4; step++) {
		long result;

		if (step == 0)
			result = open("/dev/ashmem", O_RDWR);
		else if (step == 3)
			result = ioctl(fd, ASHMEM_UNPIN, &all);
		else
			result = (long)mmap(ARENA + step * SIZE, SIZE, PROT_READ,
					    step == 1 ? MAP_SHARED : MAP_PRIVATE, fd, 0);
		if (result == -1) {
			/* shmem says ENOSPC if it gets no inode. */
			expect(errno == ENOMEM || errno == ENOSPC || errno == EFAULT,
			       "step %d: %m", step);
			expect(!failures++, "step %d failed with no fault left", step);
			step--;
		} else if (step == 0) {
			fd = result;
			must(ioctl(fd, ASHMEM_SET_SIZE, SIZE));
		}
	}
	region = fd;
	return failures;
}

TEST_APART(each_allocation_may_fail_and_the_next_try_works)
{
	const int control = must(open("/proc/thread-self/fail-nth", O_RDWR));
	const struct ashmem_pin all = {};
	int failures = 0;

	write_text(FAILSLAB "/ignore-gfp-wait", "N");
	write_text(FAILSLAB "/verbose", "0");
	write_text("/sys/kernel/debug/fail_usercopy/verbose", "0");
	for (int nth = 1; nth <= 100; nth++) {
		char text[16];

		must(pwrite(control, text, snprintf(text, sizeof(text), "%d", nth), 0));
		failures += live_a_life();
		/* This is a user copy too, which may be the one to fail. */
		while (pwrite(control, "0", 1, 0) < 0)
			;
		expect(ioctl(region, ASHMEM_GET_PIN_STATUS, &all) == ASHMEM_IS_UNPINNED,
		       "the books are wrong after fault %d", nth);
		must(close(region));
		must(munmap(ARENA, ARENA_SIZE));
	}
	printf("# figure: ashmem faults: failures=%d\n", failures);
	/* The allocator makes allocations of its own, so the count varies. */
	expect(failures >= 5 && failures < 90, "the faults did not span the calls");
}

int main(int argc, char **argv)
{
	expect(argc == 3, "usage: fuzz SEED ROUNDS");
	seed = parse_number(argv[1]);
	rounds = parse_number(argv[2]);
	return run_tests(1, argv);
}

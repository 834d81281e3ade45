// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/klog.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "stress.h"

#define PATIENCE_NS (150 * 1000000000ULL)
#define SKIPPED 4

static const struct test *running;

void give_up(void)
{
	exit(1);
}

long succeeded(long result, const char *call, const char *file, int line)
{
	if (result >= 0)
		return result;
	fprintf(stderr, "%s:%d: %s: %s\n", file, line, call,
		strerror(result == -1 ? errno : -result));
	give_up();
}

__u64 roll(struct dice *dice)
{
	__uint128_t product;

	dice->state += 0x9e3779b97f4a7c15;
	product = (__uint128_t)dice->state * (dice->state ^ 0xd1b54a32d192ed03);
	return product ^ product >> 64;
}

__u64 parse_number(const char *text)
{
	char *end;
	const __u64 value = strtoull(text, &end, 10);

	expect(*text && !*end, "'%s' is not a number", text);
	return value;
}

__u64 now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000ULL + now.tv_nsec;
}

void be_patient(struct patience *patience, const char *awaited)
{
	if (!patience->deadline)
		patience->deadline = now_ns() + PATIENCE_NS;
	expect(now_ns() < patience->deadline, "waited in vain for %s", awaited);
	usleep(2000);
}

void mute_console(bool mute)
{
	const int set_console_level = 8;

	must(klogctl(set_console_level, NULL, mute ? 1 : 7));
}

void write_text(const char *path, const char *text)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC);

	expect(fd >= 0 && write(fd, text, strlen(text)) >= 0, "writing %s: %m", path);
	close(fd);
}

void write_number(const char *path, __u64 number)
{
	char text[24];

	snprintf(text, sizeof(text), "%llu", number);
	write_text(path, text);
}

char *read_text(int dir, const char *path)
{
	const int fd = openat(dir, path, O_RDONLY | O_CLOEXEC);
	const size_t portion = 16384;
	size_t size = 0;
	char *text = NULL;
	ssize_t got;

	expect(fd >= 0, "opening %s: %m", path);
	do {
		text = realloc(text, size + portion + 1);
		expect(text, "out of memory");
		got = must(read(fd, text + size, portion));
		size += got;
	} while (got);
	text[size] = '\0';
	close(fd);
	return text;
}

__u64 read_number(const char *path, const char *key)
{
	char *text = read_text(AT_FDCWD, path);
	const char *at = strstr(text, key);
	__u64 value;

	expect(at, "%s has no '%s':\n%s", path, key, text);
	value = strtoull(at + strlen(key), NULL, 10);
	free(text);
	return value;
}

bool ours(void)
{
	return strcmp(getenv("DRIVER") ?: "ours", "mainline");
}

void set_allowance(__u64 bytes)
{
	if (ours())
		write_number(ALLOWANCE, bytes / 1024);
}

void await_no_objects(void)
{
	static const char *const keys[] = {
		"proc: active ", "thread: active ", "node: active ", "ref: active ",
		"death: active ", "freeze: active ", "transaction: active ", "page: active ",
	};
	struct patience patience = {};

	/* Mainline's driver leaves out what it has never had, and is not ours to check. */
	for (size_t i = 0; i < (ours() ? ARRAY_LENGTH(keys) : 1); i++) {
		while (read_number(STATE_FILES "/stats", keys[i]))
			be_patient(&patience, keys[i]);
	}
}

void skip_unless(bool can_run, const char *reason)
{
	if (can_run)
		return;
	printf("ok - %s # SKIP %s\n", running->name, reason);
	exit(SKIPPED);
}

/* Returns its wait status. */
static int run_apart(void (*run)(void))
{
	const pid_t child = must(fork());
	int status;

	if (!child) {
		/* Its mounts end with it, even if it fails. */
		must(unshare(CLONE_NEWNS));
		run();
		exit(0);
	}
	must(waitpid(child, &status, 0));
	if (WIFSIGNALED(status))
		printf("# ended by signal %d\n", WTERMSIG(status));
	return status;
}

int run_tests(const struct test *tests, size_t count)
{
	const char *only = getenv("CASE") ?: "";
	const __u64 allowance_kib = ours() ? read_number(ALLOWANCE, "") : 0;
	int status = 0;

	setlinebuf(stdout);
	for (const struct test *test = tests; test < tests + count; test++) {
		const __u64 start = now_ns();
		bool passed;
		int ended;

		if (!strstr(test->name, only))
			continue;
		running = test;
		ended = run_apart(test->run);
		set_allowance(allowance_kib * 1024);
		if (ended == W_EXITCODE(SKIPPED, 0))
			continue;
		passed = !ended && !run_apart(await_no_objects);
		printf("%s - %s # %llu s\n", passed ? "ok" : "not ok", test->name,
		       (now_ns() - start) / 1000000000);
		status |= !passed;
	}
	return status;
}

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

/* Returns its wait status. */
static int run_in_child(void (*run)(void))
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
	return status;
}

int run_apart(void (*test)(void))
{
	const __u64 allowance_kib = ours() ? read_number(ALLOWANCE, "") : 0;
	const int status = run_in_child(test);

	set_allowance(allowance_kib * 1024);
	return status ?: run_in_child(await_no_objects);
}

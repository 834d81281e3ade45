// SPDX-License-Identifier: MIT
/*
 * binderctl dump: a service's own account of its state. It writes to a pipe, so that
 * it never holds our terminal, and so that we can give up on it.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/clock.h"
#include "base/describe.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "services/question.h"

/* The default of Android's dumpsys. */
#define DUMP_TIMEOUT_MS	10000
#define MAX_LINE	65536

struct dump {
	struct cbinder_object *service;
	const char *const *arguments;
	int pipe[2];
	struct cbinder_failure failure;

	bool escapes;		/* the output is a terminal, so it gets printable lines */
	char line[MAX_LINE + 1];
	size_t length;
};

static void *ask_for_dump(void *data)
{
	struct dump *dump = data;

	dump->failure = failure_of(cbinder_dump(dump->service, dump->pipe[1], dump->arguments));
	close(dump->pipe[1]);
	return NULL;
}

static void flush_line(struct dump *dump)
{
	dump->line[dump->length] = '\0';
	fputs(printable(dump->line), stdout);
	dump->length = 0;
	text_release();
}

static void pass_on(struct dump *dump, const char *bytes, size_t size)
{
	if (!dump->escapes) {
		fwrite(bytes, 1, size, stdout);
		return;
	}
	for (size_t i = 0; i < size; i++) {
		bool is_harmless = !bytes[i] || strchr("\n\t\\", bytes[i]);

		if (is_harmless || dump->length == MAX_LINE)
			flush_line(dump);
		if (is_harmless)
			putchar(bytes[i]);
		else
			dump->line[dump->length++] = bytes[i];
	}
}

/* Returns false once the time is up. Time spent writing to a slow reader does not count. */
static bool copy_until_closed(struct dump *dump)
{
	struct pollfd source = { dump->pipe[0], POLLIN };
	long long left_us = 1000 * time_limit_ms();
	bool is_limited = left_us;
	char block[16384];

	while (!is_limited || left_us > 0) {
		long long start = now_us();
		ssize_t got;

		if (!poll(&source, 1, is_limited ? left_us / 1000 + 1 : -1))
			return false;
		got = read(source.fd, block, sizeof(block));
		left_us -= now_us() - start;
		if (got <= 0)
			return true;
		pass_on(dump, block, got);
		if (fflush(stdout))
			err(STATUS_FAILED, "cannot write the output");
	}
	return false;
}

static enum status run_dump(char **arguments)
{
	static struct dump dump;
	const char *name = arguments[0];
	pthread_t thread;
	bool whole;

	if (options.timeout_ms < 0)
		options.timeout_ms = DUMP_TIMEOUT_MS;
	dump.service = find_service(name);
	dump.arguments = (const char *const *)arguments + 1;
	dump.escapes = isatty(STDOUT_FILENO);
	if (pipe2(dump.pipe, O_CLOEXEC))
		err(STATUS_FAILED, "cannot make a pipe");
	errno = pthread_create(&thread, NULL, ask_for_dump, &dump);
	if (errno)
		err(STATUS_FAILED, "cannot start a thread");

	whole = copy_until_closed(&dump);
	flush_line(&dump);
	fflush(stdout);
	if (!whole)
		errx(STATUS_FAILED, "%s has not finished its dump in %s; --timeout gives it longer",
		     printable(name), duration_text(1000 * time_limit_ms()));
	pthread_join(thread, NULL);
	if (dump.failure.error == -EBADMSG)
		errx(STATUS_FAILED, "%s does not answer dumps", printable(name));
	if (dump.failure.error)
		errx(STATUS_FAILED, "%s", failure_text(name, &dump.failure));
	return STATUS_OK;
}

const struct command dump_command = {
	.name = "dump",
	.synopsis = "NAME [ARGUMENT...]",
	.summary = "Have it print its state, as dumpsys does.",
	.letters = "dt",
	.least = 1,
	.most = INT_MAX,
	.options_end_after = 1,
	.run = run_dump,
};

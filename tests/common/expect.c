// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "expect.h"

void (*report_skip)(const char *reason);

void fail_at(const char *file, int line, const char *format, ...)
{
	const int error = errno;
	va_list arguments;

	fflush(stdout);
	fprintf(stderr, "# %s:%d: ", file, line);
	errno = error;
	va_start(arguments, format);
	vfprintf(stderr, format, arguments);
	va_end(arguments);
	fputc('\n', stderr);
	exit(EXIT_FAILURE);
}

long long succeeded(long long result, const char *call, const char *file, int line)
{
	if (result == -1)
		fail_at(file, line, "%s gave -1, and errno says: %m", call);
	if (result < 0)
		fail_at(file, line, "%s: %s", call, strerror(-result));
	return result;
}

bool in_guest(void)
{
	return getenv("GUEST_TTY");
}

/* A guest says which it has, since its tests may unload the module. */
bool ours(void)
{
	if (in_guest() && strcmp(getenv("DRIVER"), "none"))
		return strcmp(getenv("DRIVER"), "mainline");
	return !access("/sys/module/binder_linux/parameters/lsm_hooks", F_OK);
}

void skip_unless(bool can_run, const char *reason)
{
	if (can_run)
		return;
	if (report_skip)
		report_skip(reason);
	exit(EXIT_SKIPPED);
}

void need(bool is_there, const char *what)
{
	char reason[128];

	snprintf(reason, sizeof(reason), "needs %s", what);
	expect(is_there || !in_guest(), "%s", reason);
	skip_unless(is_there, reason);
}

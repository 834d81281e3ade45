/* SPDX-License-Identifier: MIT */
/* How a test, or anything that it calls, ends early. A failure says why and exits with 1. */
#ifndef EXPECT_H
#define EXPECT_H

#include <stdbool.h>

/* What kselftest takes for a skipped test. */
#define EXIT_SKIPPED 4

#define fail(...) fail_at(__FILE__, __LINE__, __VA_ARGS__)
#define expect(holds, ...) ((holds) ? (void)0 : fail(__VA_ARGS__))
/* For a call that fails with a negative errno, or with -1 and errno. Gives its result. */
#define must(call) succeeded(call, #call, __FILE__, __LINE__)

__attribute((noreturn, format(printf, 3, 4)))
void fail_at(const char *file, int line, const char *format, ...);
long long succeeded(long long result, const char *call, const char *file, int line);

/* Whether the driver under test is this project's, rather than mainline's. */
bool ours(void);
/* Whether this is a guest of scripts/guest, rather than somebody's own machine. */
bool in_guest(void);

/* Ends the test as skipped, unless it @can_run. */
void skip_unless(bool can_run, const char *reason);
/* The same if the machine lacks @what. A guest has all that its tests need, so there it fails. */
void need(bool is_there, const char *what);

/* Hands the reason for a skip to the harness, if the program has one. */
extern void (*report_skip)(const char *reason);

#endif

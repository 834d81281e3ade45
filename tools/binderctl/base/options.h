/* SPDX-License-Identifier: MIT */
/* The command line, and the commands. */
#ifndef BINDERCTL_H
#define BINDERCTL_H

#include <err.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#include "output.h"

enum status {
	STATUS_OK,
	STATUS_FAILED,		/* the answer is no, or something went wrong */
	STATUS_USAGE,
	STATUS_UNREACHABLE,	/* there is no driver, device or manager to ask */
};

struct options {
	const char *device;	/* NULL unless one was named */
	const char *logs;
	const char *mount;
	const char *interface;
	const char *reply;	/* its types */
	bool json;
	bool follow;
	bool oneway;
	long long count;	/* 0 is no limit */
	long long interval_ms;	/* 0 is the command's own */
	long long timeout_ms;	/* 0 is no limit, -1 the command's own */
};

extern struct options options;

/* Exits with a usage error unless all of @word is a number in the range. */
long long parse_number(const char *word, long long least, long long most, const char *what);

/* How long to wait for an answer; 0 is for ever. */
long long time_limit_ms(void);

/* Each takes its arguments, of which main() has checked the number, and a NULL. */
enum status run_list(char **arguments);
enum status run_check(char **arguments);
enum status run_ping(char **arguments);
enum status run_call(char **arguments);
enum status run_dump(char **arguments);
enum status run_failures(char **arguments);
enum status run_waits(char **arguments);
enum status run_ps(char **arguments);
enum status run_top(char **arguments);
enum status run_graph(char **arguments);
enum status run_trace(char **arguments);
enum status run_device(char **arguments);
enum status run_save(char **arguments);
enum status run_doctor(char **arguments);

#endif

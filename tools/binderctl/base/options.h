/* SPDX-License-Identifier: MIT */
/* What the command line asks for. */
#ifndef BASE_OPTIONS_H
#define BASE_OPTIONS_H

#include <stdbool.h>

#include "base/records.h"

struct options {
	const char *device;	/* NULL unless one was named */
	const char *logs;
	const char *mount;
	const char *interface;
	const char *reply;	/* its types */
	struct records aidl;	/* paths, as strings */
	const char *service;
	const char *write;
	const char *payload;	/* its limit depends on @write */
	bool summary;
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

#endif

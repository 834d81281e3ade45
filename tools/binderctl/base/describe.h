/* SPDX-License-Identifier: MIT */
/* Sizes, times, codes and processes, in words. */
#ifndef BASE_DESCRIBE_H
#define BASE_DESCRIBE_H

#include <stdbool.h>
#include <stddef.h>

const char *hex_text(const void *bytes, size_t size);

/* With as few digits as give the same float, or double, back. */
const char *real_text(double value, bool single);

const char *size_text(long long bytes);
const char *duration_text(long long microseconds);

/* "?" for a negative age, which is an unknown one. */
const char *age_text(long long milliseconds);

const char *plural(long long count, const char *noun);

/* A number, or the letters of one of the framework's own codes, such as _PNG. */
const char *code_text(long long code);

/* "812 (player)" */
const char *process_text(long long pid, const char *name);

/* "812/57" and "812/57 (player)" for one that is 57 in its container. @inner_pid may be 0. */
const char *pids_text(long long pid, long long inner_pid);
const char *contained_text(long long pid, long long inner_pid, const char *name);

#endif

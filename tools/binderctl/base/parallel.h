/* SPDX-License-Identifier: MIT */
/* Work that may never finish, done in parallel within the time limit. */
#ifndef BASE_PARALLEL_H
#define BASE_PARALLEL_H

#include <stdbool.h>
#include <stddef.h>

/*
 * Runs @work on each of @count items of @size bytes, all at once, for at most the time
 * limit. It works on a copy, which comes back only if it finishes; @finished says which
 * did. The others go on in the background, and what they point to is theirs for good.
 * @work must not make temporary strings, or print.
 */
void run_together(void (*work)(void *item), void *items, size_t count, size_t size, bool *finished);

/* The same with a limit of its own, which is none if it is 0. */
void run_within(long long limit_ms, void (*work)(void *item), void *items, size_t count,
		size_t size, bool *finished);

#endif

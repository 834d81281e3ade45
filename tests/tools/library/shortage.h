/* SPDX-License-Identifier: MIT */
/* Shortages, for the tests to bring about. */
#ifndef SHORTAGE_H
#define SHORTAGE_H

#include <stdbool.h>

/* Sets RLIMIT_NPROC, which holds for any user but root. */
void allow_threads(bool allowed);

/* Lets @after of the library's allocations succeed, and fails the @count that follow. */
void fail_allocations(int after, int count);
int failures_left(void);

#endif

/* SPDX-License-Identifier: MIT */
/* What the tests of the driver's bounds share. The limits are those of the manual. */
#ifndef BOUNDS_H
#define BOUNDS_H

#include "cgroup.h"
#include "party.h"

#define LARGEST_MAP (4 << 20)

/* Moves this process to a new cgroup of 256 MiB. */
void enter_cgroup(const char *name);

/* A manager with the largest mapping there is, and a client. */
void open_pair(struct party *client, struct party *manager);
/* Has @owner give @manager handles for @count new objects. */
void hand_over(struct party *owner, struct party *manager, size_t count);
/* Writes @code, a request for a notification, for each handle from 1 to @count. */
void watch_handles(struct party *party, __u32 code, __u32 count);
/* Writes @count empty oneway calls to handle 0, and reads nothing. */
void flood(struct party *party, size_t count);
/* Fails unless the latest failure on record has this reason. */
void expect_reason(const char *reason);

#endif

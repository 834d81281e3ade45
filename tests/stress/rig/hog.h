/* SPDX-License-Identifier: MIT */
/* A process that takes memory until the OOM killer ends it. */
#ifndef HOG_H
#define HOG_H

#include "stress.h"

/* Makes this process and its later children safe from the OOM killer. */
void spare_from_oom(void);
/* Takes all of the machine's free memory but @mebibytes, so that a hog has not far to go. */
void leave_free(unsigned int mebibytes);

/* The OOM killer prints a backtrace, which would fail the guest like a splat. */
void mute_oom_killer(void);
void unmute_and_look_for_splats(void);

/* In @cgroup, or in the root if that is NULL. One at a time. */
void hog_start(const char *cgroup);
/* Fails if it ended in any other way, or if the kernel logged a splat meanwhile. */
bool hog_is_killed(bool wait);

#endif

/* SPDX-License-Identifier: MIT */
/* What the stress programs share. A program that finds a fault says so and exits with 1. */
#ifndef STRESS_H
#define STRESS_H

#include <errno.h>
#include <sched.h>
#include <stdio.h>

#include "expect.h"
#include "raw.h"

#define STATE_FILES "/sys/kernel/debug/binder"
#define ALLOWANCE "/sys/module/binder_linux/parameters/allowance_kb"
/* The flags of an object whose calls are served at the lowest real-time priority, or above. */
#define REAL_TIME_OBJECT (SCHED_FIFO << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT | 1)

/* A seeded stream of numbers. Any value will do as the state. */
struct dice {
	__u64 state;
};

__u64 roll(struct dice *dice);

static inline __u32 below(struct dice *dice, __u32 limit)
{
	return roll(dice) % limit;
}

static inline bool one_in(struct dice *dice, __u32 odds)
{
	return !below(dice, odds);
}

__u64 parse_number(const char *text);
__u64 now_ns(void);

/* A wait that only a fault can outlast: "while (!done) be_patient(&patience, ...)". */
struct patience {
	__u64 deadline;
};

void be_patient(struct patience *patience, const char *awaited);

/* Keeps an expected backtrace off the console. A real splat panics, which is printed anyway. */
void mute_console(bool mute);

void write_text(const char *path, const char *text);
void write_number(const char *path, __u64 number);
/* Reads to the end, so the file may be of any size. The caller frees the text. */
char *read_text(int dir, const char *path);
/* The number that follows the first @key in the file. */
__u64 read_number(const char *path, const char *key);
/* Until the test ends. Does nothing on mainline's driver. */
void set_allowance(__u64 bytes);
/* Waits until the driver holds no object of any kind. */
void await_no_objects(void);

/* For TEST_APART(). A test also fails if the driver holds any object afterwards. */
int run_apart(void (*test)(void));

#endif

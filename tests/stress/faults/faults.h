/* SPDX-License-Identifier: MIT */
/*
 * A scenario is played again and again. In round N, the Nth allocation or user
 * copy that it causes between arm() and disarm() fails, until a round has no Nth.
 */
#ifndef FAULTS_H
#define FAULTS_H

#include "party.h"

/* From now on a fault lasts to the end of its system call, and hits only slab allocations. */
void bring_famine(void);
void arm(void);
/*
 * Passes on the @result of a system call, or of a wrapper that gives a negative
 * errno. Fails if that is an error, other than EAGAIN, which no fault explains.
 */
long disarm(long result);

#define faulty(call) (arm(), disarm(call))

/* The scenario's caller was told of the fault in another way than by a system call. */
void note_refusal(void);
/* Whether the fault of this round has led to an error. */
bool error_seen(void);

/* Plays a round in which the @nth fails, and gives how many more it would have taken. */
unsigned int play_round(void (*scenario)(const void *), const void *argument, unsigned int nth);
void play_all_rounds(void (*scenario)(const void *), const void *argument);
void report_rounds(void);

/* faults_calls.c */
void try_plain_calls(void);
void try_large_calls(void);
void try_calls_with_objects(void);
void try_oneway_calls(void);
void try_commands(void);

#endif

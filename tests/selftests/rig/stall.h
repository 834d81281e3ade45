/* SPDX-License-Identifier: MIT */
/* A page that stops an actor in the middle of a system call, until the test lets it go on. */
#ifndef STALL_H
#define STALL_H

#include "actor.h"

struct stall {
	binder_uintptr_t page;
	/* Another thread of the actor's process; its fd is the userfaultfd. */
	struct actor *keeper;
};

struct stall stall_new(struct actor *actor);
/* Waits until the kernel has touched the page. */
void stall_await(struct stall stall);
/* The page appears, and is all zeroes. */
void stall_end(struct stall stall);

#endif

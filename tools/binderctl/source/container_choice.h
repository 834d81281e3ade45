/* SPDX-License-Identifier: MIT */
/* The container that a word of --device names. */
#ifndef SOURCE_CONTAINER_CHOICE_H
#define SOURCE_CONTAINER_CHOICE_H

#include <stdbool.h>

#include "state/state.h"

struct chosen_container {
	const char *label;
	long long init;		/* its first process; 0 if it is known from a saved state */
};

/*
 * Looks among those that run, or among those of @state if that is a copy. @state may be NULL.
 * Exits if @word fits several.
 */
bool find_container(const struct state *state, const char *word, struct chosen_container *chosen);

/* Whether a runtime has given exactly that name to a container that runs. */
bool is_runtimes_name(const char *word);

#endif

/* SPDX-License-Identifier: MIT */
/* The text files of mainline's driver. Each reader returns false if @input has none. */
#ifndef FORMATS_MAINLINE_H
#define FORMATS_MAINLINE_H

#include <stdbool.h>

#include "pasted/input.h"
#include "state/state.h"

#define MAINLINE_STATE_TITLE	"binder state:"
/* The file has no title, and is empty if nothing has failed. So we save it under this. */
#define MAINLINE_LOG_TITLE	"binder failed transactions:"

bool parse_mainline_state(struct state *state, struct input *input);
bool parse_mainline_log(struct state *state, struct input *input);

/* @state has no failures yet. */
bool parse_mainline_dmesg(struct state *state, struct input *input);

/* Where the next line with a word in it has its first, or NULL. */
const char *next_line(const char *at);

/* Mainline knows a device only by its name, so each name gets an id. */
long long mainline_context(struct state *state, const char *name);

/* Warns if @input is a file of ours in which no line "end" follows @at. */
void check_saved_end(struct input *input, const char *at);

#endif

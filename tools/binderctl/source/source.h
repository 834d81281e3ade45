/* SPDX-License-Identifier: MIT */
/* Where the state comes from: the loaded driver, or what --logs names. */
#ifndef SOURCE_SOURCE_H
#define SOURCE_SOURCE_H

#include <stdbool.h>

#include "base/status.h"
#include "pasted/input.h"
#include "state/state.h"

/* What follows this header in a saved file is for people only. */
#define APPENDIX	"doctor"

/* Whether there are state files. Without them, the readers below explain and exit. */
bool state_available(void);

/* Whether they are those of this project's driver, and live. */
bool has_live_snapshot(void);

/* Reads @part, and warns of what a copy has lost. It adds the @extra parts, if they are there. */
void state_read(struct state *state, enum part part, unsigned int extra);

/* Reads the snapshot for a command that mainline's files have too little for. */
void state_read_ours(struct state *state);

/* STATUS_FAILED if something that was read had lost data. */
enum status state_status(void);

/* The Rust driver has none for PART_FAILURES. */
bool has_state_file(enum part part);

/* The loaded driver's file for @part, as it is. Returns false if it is mainline's. */
bool read_state_file(struct input *input, enum part part);

#endif

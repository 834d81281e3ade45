/* SPDX-License-Identifier: MIT */
/* The driver's record of a failure, as a sentence. */
#ifndef EXPLAIN_SENTENCE_H
#define EXPLAIN_SENTENCE_H

#include "state/state.h"

/* Gives the failures that lack holder_kind that of a reply, where the snapshot shows it. */
void recognize_replies(struct state *state);

/* It is printable. */
const char *failure_sentence(const struct state *state, const struct failure *failure);

#endif

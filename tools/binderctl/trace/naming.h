/* SPDX-License-Identifier: MIT */
/* Giving live events their names, at a cost that a busy machine can bear. */
#ifndef TRACE_NAMING_H
#define TRACE_NAMING_H

#include "trace/event.h"

struct naming;

/* Warns if --service names none that is known. */
struct naming *naming_new(void);

/* Warns if --service may have missed events. */
void naming_free(struct naming *naming);

/* Sets the names of @event, which last until the next one's are set. */
void name_event(struct naming *naming, struct event *event);

#endif

/* SPDX-License-Identifier: MIT */
/* What an event says, by its call, its token and the .aidl files. All strings are temporary. */
#ifndef TRACE_MEANING_H
#define TRACE_MEANING_H

#include <stdbool.h>
#include <stdint.h>

#include "aidl/catalog.h"
#include "aidl/decode.h"
#include "trace/calls.h"
#include "trace/event.h"

struct meaning {
	const char *interface, *method_name;	/* raw; "" if they are not known */
	const struct aidl_method *method;	/* may be NULL */
	enum aidl_dialect dialect;
	long long elapsed_us;			/* since its call; -1 if that was not seen */

	bool has_values;			/* @decoded has them, as far as it goes */
	struct aidl_decoded decoded;		/* may have an exception even so */
	bool has_status;			/* the reply is only that */
	int32_t status;
};

/* @call is the one that @event continues, or NULL. */
struct meaning interpret(const struct aidl_catalog *catalog, const struct event *event,
			 const struct open_call *call);

/* Whether a reply has an exception, or a status that is an error. */
bool is_refusal(const struct meaning *meaning);

/* Printable: "IPowerManager.acquireWakeLock", or "IPowerManager.#1", or "#1". */
const char *method_text(const char *interface, const char *method_name, uint32_t code);

/* Printable: the method of a call, with its arguments or else what there is to say of them. */
const char *call_text(const struct event *event, const struct meaning *meaning);

/* Printable: what a reply or a failure says. It is "" for the reply of a void method. */
const char *outcome_text(const struct event *event, const struct meaning *meaning);

#endif

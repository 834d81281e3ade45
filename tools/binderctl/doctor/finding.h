/* SPDX-License-Identifier: MIT */
/* How the doctor says what it has found. */
#ifndef DOCTOR_FINDING_H
#define DOCTOR_FINDING_H

#include <stdbool.h>

#include "base/text.h"

enum level { LEVEL_OK, LEVEL_NOTE, LEVEL_PROBLEM };

/* Both are printable, and may be NULL. */
struct fix {
	const char *words;	/* with no full stop */
	const char *command;	/* one line for root's shell */
};

#define FIX(...)	((struct fix) { __VA_ARGS__ })
#define NO_FIX		FIX(NULL)

/* The finding, which @format makes, is printable. */
void report(enum level level, const char *topic, struct fix fix, const char *format, ...)
	FORMATS(4, 5);

#define report_ok(topic, ...)	report(LEVEL_OK, topic, NO_FIX, __VA_ARGS__)
#define report_note(...)	report(LEVEL_NOTE, __VA_ARGS__)
#define report_problem(...)	report(LEVEL_PROBLEM, __VA_ARGS__)

bool has_problems(void);

/* @raw as one word of a command, in printable ASCII. */
const char *shell_word(const char *raw);

/* Two commands, of which either may be NULL. */
const char *and_then(const char *first, const char *second);

#endif

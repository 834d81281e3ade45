/* SPDX-License-Identifier: MIT */
/*
 * Temporary strings. A function that returns a const char * gives one of these, or a
 * literal, or a part of its argument, unless its header names another owner.
 *
 * They all last until text_release(), which commands call between screens or events. So
 * no static variable holds one, and what outlives a screen (a state, a diagnosis) keeps
 * copies of its own. Only the main thread may use them.
 */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <stdarg.h>
#include <stdio.h>

#define FORMATS(format_, rest)	__attribute((format(printf, format_, rest)))

const char *text(const char *format, ...) FORMATS(1, 2);
const char *vtext(const char *format, va_list arguments) FORMATS(1, 0);

/* Makes a string from malloc() a temporary one. Exits if @allocated is NULL. */
char *text_adopt(char *allocated);

void text_release(void);

/* Releases only the strings that were made since text_mark() gave @mark. */
size_t text_mark(void);
void text_release_to(size_t mark);

#endif

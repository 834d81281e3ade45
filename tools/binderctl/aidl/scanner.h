/* SPDX-License-Identifier: MIT */
/*
 * The words and marks of AIDL. A scanner keeps its first error, and is at the end of its
 * text from then on. So a parser need not check each step, and its loops all end.
 */
#ifndef AIDL_SCANNER_H
#define AIDL_SCANNER_H

#include <stdbool.h>
#include <stdint.h>

#include "aidl/arena.h"
#include "aidl/model.h"
#include "base/text.h"

struct scanner {
	const char *at;		/* never at a space or a comment */
	struct arena *arena;	/* for all that is parsed */
	int line;		/* of @at, or of the error */
	int depth;
	bool wide;		/* every integer has 64 bits */
	uint64_t digest;	/* of what has been taken */
	const char *error;	/* temporary and printable */
};

void scan_start(struct scanner *scanner, const char *source, struct arena *arena);
void scan_fail(struct scanner *scanner, const char *format, ...) FORMATS(2, 3);
void scan_fail_expecting(struct scanner *scanner, const char *what);

/* @token is a keyword or marks. */
bool scan_sees(const struct scanner *scanner, const char *token);
bool scan_accept(struct scanner *scanner, const char *token);
void scan_expect(struct scanner *scanner, const char *token);

/* Whether another item comes before @closer. If not, this takes @closer. */
bool scan_has_more(struct scanner *scanner, const char *closer);

/* After an item: takes a comma, which only the last before @closer may lack. */
void scan_comma(struct scanner *scanner, const char *closer);

/* Around whatever can contain itself. The first fails beyond AIDL_MAX_DEPTH. */
void scan_enter(struct scanner *scanner);
void scan_leave(struct scanner *scanner);

/* The second takes dots too. Both give "" after an error, in which they name @what. */
const char *scan_identifier(struct scanner *scanner, const char *what);
const char *scan_name(struct scanner *scanner, const char *what);

/* Takes a number, a character, a string, true or false, if one comes next. */
bool scan_literal(struct scanner *scanner, struct aidl_scalar *scalar);

#endif

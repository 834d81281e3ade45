/* SPDX-License-Identifier: MIT */
/* Commands and settings that were copied from a web page or a word processor. */
#ifndef PASTED_TYPOGRAPHY_H
#define PASTED_TYPOGRAPHY_H

#define NO_BREAK_SPACE		"\u00a0"
#define ZERO_WIDTH_SPACE	"\u200b"
#define BYTE_ORDER_MARK		"\ufeff"

/* @pasted with ASCII in place of curly quotes, dashes, unusual spaces and the like. */
const char *in_ascii(const char *pasted);

#endif

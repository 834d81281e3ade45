/* SPDX-License-Identifier: MIT */
/* Files that Windows's editors and shells have saved as UTF-16. */
#ifndef PASTED_ENCODING_H
#define PASTED_ENCODING_H

#include <stdbool.h>
#include <stddef.h>

/*
 * *@bytes is from malloc(), and has a 0 after its *@size bytes. If they are UTF-16, this
 * replaces them with the same text in UTF-8, less its byte-order mark, and returns true.
 */
bool decode_if_utf16(char **bytes, size_t *size);

#endif

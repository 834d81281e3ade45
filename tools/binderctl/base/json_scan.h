/* SPDX-License-Identifier: MIT */
/*
 * Finding a value in the JSON of another program. A value is a pointer into that text. Each
 * function takes NULL, and gives NULL if what it looks for is absent or damaged.
 */
#ifndef BASE_JSON_SCAN_H
#define BASE_JSON_SCAN_H

const char *scan_member(const char *object, const char *key);

/* The first element of an array, and the one after another. */
const char *scan_first(const char *array);
const char *scan_next(const char *element);

/* The text of a string that has no escapes. */
const char *scan_string(const char *value);

#endif

/* SPDX-License-Identifier: MIT */
/* Allocations that cannot fail. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))

/* Exits if there is no memory. */
void *checked(void *allocation);

/* The caller frees it. */
char *copy_of(const char *string);

/* Makes room for element @count of an array that started as NULL, and zeroes it. */
void *grow(void *array, size_t count, size_t size);

#endif

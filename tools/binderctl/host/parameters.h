/* SPDX-License-Identifier: MIT */
/* The grammar of the kernel's parameters, and of the module's devices=. */
#ifndef HOST_PARAMETERS_H
#define HOST_PARAMETERS_H

#include <stdbool.h>

/* What is left of a no-break space at the end of a parameter that the kernel has cut there. */
#define KERNEL_CUT	0xc2

/* As next_word(), but double quotes hold a word together, as they do for the kernel. */
const char *next_parameter(const char **rest);

/* The values of @key on the kernel's command line, as a list with commas. */
const char *boot_argument(const char *key);

/*
 * The names that our module takes from this value of devices=, as a list, and whether it
 * accepts one. rules.suite holds these and the module's own parser to one table.
 */
const char *names_in(const char *value);
bool is_device_name(const char *name);

#endif

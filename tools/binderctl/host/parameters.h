/* SPDX-License-Identifier: MIT */
/* The grammar of the kernel's parameters, and of the module's devices=. */
#ifndef HOST_PARAMETERS_H
#define HOST_PARAMETERS_H

/* What is left of a no-break space at the end of a parameter that the kernel has cut there. */
#define KERNEL_CUT	0xc2

/* As next_word(), but double quotes hold a word together and are dropped. */
const char *next_parameter(const char **rest);

/* The values of @key on the kernel's command line, as a list with commas. */
const char *boot_argument(const char *key);

/* The names that our module takes from this value of devices=, as a list. */
const char *names_in(const char *value);

#endif

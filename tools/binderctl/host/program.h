/* SPDX-License-Identifier: MIT */
/* Asking the machine's own programs. */
#ifndef HOST_PROGRAM_H
#define HOST_PROGRAM_H

/*
 * What the program prints, or "" if it is not installed. @arguments begins with its name,
 * and ends with NULL. Exits if we have too few fds or processes left to run it.
 */
const char *output_of(const char *const *arguments);

#endif

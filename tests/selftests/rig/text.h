/* SPDX-License-Identifier: MIT */
/* Strings and text files. A test is a short-lived process, so nothing need be freed. */
#ifndef TEXT_H
#define TEXT_H

#include <stdbool.h>
#include <stddef.h>

[[gnu::format(printf, 1, 2)]] char *text(const char *format, ...);
char *read_fd(int fd);
char *read_file(const char *path);
int open_kernel_log(void);
/* How many records name the driver, of those logged since @log was opened. */
size_t count_logged(int log);
/* Returns 0 or a negative errno. */
int write_file(const char *path, const char *content);
/* The names in a folder, sorted, with a space between them. */
char *list_dir(const char *path);

/* In these, @pattern is an extended regular expression in which ^ and $ match at each line. */
size_t count_matches(const char *haystack, const char *pattern);
/* Shows @haystack if it does not match. */
bool shows(const char *haystack, const char *pattern);
/* The number that the pattern's first group matches. */
long number_in(const char *haystack, const char *pattern);

#endif

/* SPDX-License-Identifier: MIT */
/*
 * Small files, links and directories. A file that is absent or forbidden is an answer, and
 * callers go on without it. Running out of fds or memory is none, so these functions then
 * exit, and whatever may go on without a file opens it through them.
 */
#ifndef HOST_FILES_H
#define HOST_FILES_H

#include <stdbool.h>
#include <stdio.h>

#include "base/records.h"

/* For what is opened by other means. @error is an errno, or 0. */
void exit_if_exhausted(int error, const char *what);

/* These fail as openat(), open() and fopen() do. The fd is closed on exec. */
int try_open_at(int directory, const char *path, int flags);
int try_open(const char *path, int flags);
FILE *try_open_stream(const char *path);

/* The text without its last newline, or NULL if there is none. */
const char *read_stream(FILE *file, const char *what);
const char *read_text(const char *path);

/* Both give an array of strings, whose items the caller frees. Only the matches are sorted. */
bool list_directory(const char *path, struct records *names);
struct records find_matches(const char *pattern);

bool exists(const char *path);
bool is_same_inode(const char *path, const char *other_path);
bool file_has(const char *path, const char *part);

/* Closes @fd without disturbing the errno that goes with @result, which it returns. */
int close_after(int fd, int result);

/* What comes before the last slash, and after it. */
const char *directory_of(const char *path);
const char *name_of(const char *path);

/* A path to what @fd holds open. */
const char *held_path(int fd);

/* Where the link @path points, one step on, even if nothing is there. NULL if it is no link. */
const char *link_target(const char *path);

#endif

/* SPDX-License-Identifier: MIT */
/* Small files, links and directories. */
#ifndef HOST_FILES_H
#define HOST_FILES_H

#include <stdbool.h>

/* A small file without its last newline, or NULL. */
const char *read_text(const char *path);
bool exists(const char *path);
bool is_same_inode(const char *path, const char *other_path);
bool file_has(const char *path, const char *part);

/* Closes @fd without disturbing the errno that goes with @result, which it returns. */
int close_after(int fd, int result);

const char *folder_of(const char *path);

/* Where the link @path points, one step on, even if nothing is there. NULL if it is no link. */
const char *link_target(const char *path);

#endif

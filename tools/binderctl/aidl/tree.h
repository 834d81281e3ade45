/* SPDX-License-Identifier: MIT */
/* Finding .aidl files, and reading their text. */
#ifndef AIDL_TREE_H
#define AIDL_TREE_H

#include <stddef.h>

#include "base/records.h"

/*
 * @path if it is no directory. Otherwise the .aidl files below it, in the order of their
 * names, without hidden ones and without following links to directories. The caller frees
 * each string and the array. Exits if there are none, or the tree is past a limit.
 */
struct records aidl_list_files(const char *path);

/* The bytes, from malloc() and with a 0 after them. Or else it warns, and gives NULL. */
char *aidl_read_file(const char *path, size_t *size);

#endif

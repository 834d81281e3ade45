/* SPDX-License-Identifier: GPL-2.0 */
/* The state files, which Documentation/state-files.md describes. */
#ifndef BINDER_FILES_H
#define BINDER_FILES_H

#include "binder_internal.h"

/* i_private is the file's index, or the pid. */
extern const struct file_operations binder_files_fops, binder_files_proc_fops;

const char *binder_files_name(unsigned int index);
void binder_files_update(pid_t pid);
int binder_files_init(void);
void binder_files_exit(void);

#endif

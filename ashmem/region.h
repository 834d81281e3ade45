/* SPDX-License-Identifier: GPL-2.0 */
#ifndef ASHMEM_REGION_H
#define ASHMEM_REGION_H

#include <linux/fs.h>

extern const struct file_operations ashmem_region_fops;

#endif

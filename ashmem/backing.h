/* SPDX-License-Identifier: GPL-2.0 */
#ifndef ASHMEM_BACKING_H
#define ASHMEM_BACKING_H

#include <linux/fs.h>
#include <linux/mm_types.h>

struct file *ashmem_backing_new(const char *name, loff_t size);
int ashmem_backing_map(struct file *backing, struct vm_area_struct *vma, unsigned long prot_mask);
ssize_t ashmem_backing_read(struct file *backing, struct iov_iter *to, loff_t *pos);
loff_t ashmem_backing_seek(struct file *backing, struct file *file, loff_t offset, int whence);

#endif

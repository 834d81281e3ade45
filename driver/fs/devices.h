/* SPDX-License-Identifier: GPL-2.0 */
/* The devices= parameter, and the devices in /dev that it names. */
#ifndef BINDER_DEVICES_H
#define BINDER_DEVICES_H

#include "binder_internal.h"

#define BINDER_NR_MINORS (MINORMASK + 1)

int binder_devices_parse(void);
void binder_devices_forget(void);
const char *binder_devices_name(unsigned int index);
const char *binder_devices_twin(unsigned int index);
unsigned int binder_devices_count(void);
dev_t binder_devices_number(unsigned int minor);
int binder_devices_register(const struct file_operations *fops);
void binder_devices_unregister(void);
struct binder_context *binder_devices_context(const struct file *file);

#endif

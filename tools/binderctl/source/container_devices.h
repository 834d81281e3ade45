/* SPDX-License-Identifier: MIT */
/*
 * The devices of containers, as the host reaches them through /proc. A container
 * decides what its paths lead to, so one is only opened through the fds below.
 */
#ifndef SOURCE_CONTAINER_DEVICES_H
#define SOURCE_CONTAINER_DEVICES_H

#include <stddef.h>

#include "host/devices.h"
#include "state/state.h"

/* As find_devices(), and then the others that a process has mounted or, by @state, open. */
size_t find_all_devices(const struct state *state, struct device **devices);

/* An O_PATH fd of @device, or -1 if its path now leads to something else. */
int hold_device(const struct device *device);

/*
 * An O_PATH fd of the device that is /dev/@name to the process @pid. Otherwise -1, with
 * errno ENOTTY if that is no binder device.
 */
int hold_device_of(long long pid, const char *name);

/* An O_PATH fd of the device that @proc of a live @state is an open of, or -1. */
int hold_device_opened_by(const struct state *state, const struct proc *proc);

#endif

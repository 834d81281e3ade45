/* SPDX-License-Identifier: MIT */
/* What --device names: a path, a device's label, a pid or a container, or either with :NAME. */
#ifndef SOURCE_DEVICE_CHOICE_H
#define SOURCE_DEVICE_CHOICE_H

#include "base/records.h"
#include "state/state.h"

/* These exit with the cause if there is no such device. */

/* Leaves only the named devices of @state chosen. */
void choose_devices(struct state *state);

/* The path of the one device to open. */
const char *chosen_path(void);

/* The st_rdev of each chosen device, as dev_t; none without --device. The caller frees them. */
struct records chosen_numbers(void);

#endif

/* SPDX-License-Identifier: MIT */
/* Managers that are halted, on the wrong device, or in the place that Android's needs. */
#ifndef DOCTOR_MANAGER_FAULTS_H
#define DOCTOR_MANAGER_FAULTS_H

#include <stdbool.h>

#include "base/records.h"
#include "doctor/client_paths.h"
#include "state/state.h"

#define OUR_MANAGER	"binder-servicemanager"

/*
 * The managers that the host's clients may have been meant to reach: those whose device is
 * in /dev, in DEVICE_DIRECTORY or in no mount. The caller frees the items.
 */
struct records find_host_managers(const struct state *state);

/* Reports why clients of @path get no answer from the manager that they expect, if so. */
bool check_manager(const struct client_path *path, const struct context *context,
		   const struct records *managers);

#endif

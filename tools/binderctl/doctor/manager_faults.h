/* SPDX-License-Identifier: MIT */
/* Managers that are halted, on the wrong device, or in the place that Android's needs. */
#ifndef DOCTOR_MANAGER_FAULTS_H
#define DOCTOR_MANAGER_FAULTS_H

#include <stdbool.h>

#include "doctor/client_paths.h"
#include "state/state.h"

#define OUR_MANAGER	"binder-servicemanager"

/* Reports why clients of @path get no answer from the manager that they expect, if so. */
bool check_manager(const struct client_path *path, const struct context *context,
		   const struct state *state);

#endif

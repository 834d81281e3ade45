/* SPDX-License-Identifier: MIT */
/*
 * The doctor's checks, a file for each. They report what they find, and change nothing.
 * doctor/doctor.c runs them in the order in which their fixes are to be followed.
 */
#ifndef DOCTOR_CHECKS_CHECKS_H
#define DOCTOR_CHECKS_CHECKS_H

#include "doctor/client_paths.h"
#include "state/state.h"

void check_anbox(void);
void check_ashmem(void);
void check_binderfs(void);
void check_containers(void);
void check_device_names(void);

/* @state is empty if it is out of reach. */
void check_devices(const struct client_paths *paths, const struct state *state);

void check_driver(void);
void check_manager_unit(const struct client_paths *paths);
void check_modprobe(void);
void check_paths(const struct client_paths *paths);
void check_scratch_call(void);
void check_security(void);
void check_signature(void);

#endif

/* SPDX-License-Identifier: MIT */
/* The doctor's checks. None of them changes anything. */
#ifndef DOCTOR_H
#define DOCTOR_H

#include "binderctl.h"
#include "config.h"
#include "finding.h"
#include "module.h"
#include "paths.h"
#include "state.h"
#include "system.h"
#include "wordlist.h"

/* The uid of Android's three service managers. */
#define ANDROID_SYSTEM_UID	1000

/* doctor_driver.c */
bool is_driver_running(void);
void check_driver(void);
void check_signature(void);
void check_names(void);
void check_lsm(void);

/* doctor_modprobe.c */
void check_modprobe(void);

/* doctor_options.c */

/* What is wrong with @parameters of an options line, printable; or NULL. */
const char *fault_in_options(const char *parameters);

/* What their writer meant by @parameters, without devices=, whose names are added to @names. */
const char *meant_options(const char *parameters, const char **names);

/* doctor_anbox.c */
void check_anbox(void);

/* doctor_paths.c */
void check_paths(const struct records *paths);

/* doctor_devices.c: @state is empty if it is out of reach. */
void check_devices(const struct records *paths, const struct state *state);

/* @devices are as in a rule of a device cgroup: "c 10:5". */
struct fix cgroup_fix(const char *devices);

/* doctor_managers.c */

/* Reports why clients of @path get no answer from the manager that they expect, if so. */
bool check_manager(const struct client_path *path, const struct context *context,
		   const struct state *state);
void check_manager_unit(const struct records *paths);

/* doctor_mounts.c */
unsigned int binderfs_major(void);
bool is_mount_point(const char *path);
bool is_hidden_by_mount(const char *path);
void check_binderfs(void);
void check_containers(void);

#endif

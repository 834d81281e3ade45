/* SPDX-License-Identifier: MIT */
/* The fixes that several checks prescribe. */
#ifndef DOCTOR_FIXES_H
#define DOCTOR_FIXES_H

#include "doctor/finding.h"

#define DKMS_NAME	"binder-linux"

/* What makes ours the one that modprobe loads. NO_FIX if it is. */
struct fix install_fix(void);

/* The names that the driver is loaded with, or NULL if they are the usual ones. */
const char *own_names(void);

/* Unloads the module @name and loads ours, with @devices unless that is NULL. */
struct fix reload_fix(const char *name, const char *devices);

/* @devices are as in a rule of a device cgroup: "c 10:5". */
struct fix cgroup_fix(const char *devices);

/* The arguments of ln(1) for a link @path to the static device at @node. */
const char *static_link(const char *node, const char *path);

#endif

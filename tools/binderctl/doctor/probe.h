/* SPDX-License-Identifier: MIT */
/* The doctor's real calls. Each is made by a child process, since it may hang. */
#ifndef DOCTOR_PROBE_H
#define DOCTOR_PROBE_H

#include <stdbool.h>

enum probe_result {
	PROBE_WORKS,
	PROBE_CANNOT_MOUNT,
	PROBE_CANNOT_ADD,
	PROBE_CANNOT_OPEN,
	PROBE_NO_MANAGER,
	PROBE_CALL_FAILED,
	PROBE_NO_ANSWER,
};

/*
 * Makes one call between two child processes, on a device in a binderfs mount that
 * nobody else sees. @error gets the errno of a step that failed.
 */
enum probe_result probe_scratch_device(int *error);

/*
 * Opens and maps a device that others use and, if @ping, pings its manager. It never
 * becomes the manager, since that would keep the role for our uid.
 */
enum probe_result probe_device(const char *path, bool ping, int *error);

#endif

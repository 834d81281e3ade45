/* SPDX-License-Identifier: MIT */
#ifndef PROBE_H
#define PROBE_H

enum probe_result {
	PROBE_WORKS,
	PROBE_CANNOT_MOUNT,
	PROBE_CANNOT_ADD,
	PROBE_CANNOT_OPEN,
	PROBE_CALL_FAILED,
	PROBE_NO_ANSWER,
};

/*
 * Makes one call between two child processes, on a device in a binderfs mount that
 * nobody else sees. @error gets the errno of a step that failed.
 */
enum probe_result probe_scratch_device(int *error);

#endif

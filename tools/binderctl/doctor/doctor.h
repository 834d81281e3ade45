/* SPDX-License-Identifier: MIT */
/* What stands between this machine and a working binder. */
#ifndef DOCTOR_DOCTOR_H
#define DOCTOR_DOCTOR_H

#include <stdbool.h>

/* Prints the findings of all checks. Returns false if any is a problem. */
bool examine_machine(void);

#endif

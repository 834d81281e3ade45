/* SPDX-License-Identifier: MIT */
/* Getting somebody's own machine ready for the tests. A guest comes ready. */
#ifndef MACHINE_H
#define MACHINE_H

#include <stdbool.h>

/* Returns what the machine lacks for any test to run, or NULL. */
const char *prepare_machine(void);
bool has_binderfs(void);

#endif

/* SPDX-License-Identifier: MIT */
/* The module's parameters as people write and paste them: what is wrong, and what was meant. */
#ifndef DOCTOR_MODULE_OPTIONS_H
#define DOCTOR_MODULE_OPTIONS_H

/* What is wrong with @parameters of an options line, printable; or NULL. */
const char *fault_in_options(const char *parameters);

/* What their writer meant by @parameters, without devices=, whose names are added to @names. */
const char *meant_options(const char *parameters, const char **names);

#endif

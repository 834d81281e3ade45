/* SPDX-License-Identifier: MIT */
/* The syntax of an .aidl file. */
#ifndef AIDL_PARSE_H
#define AIDL_PARSE_H

#include "aidl/model.h"
#include "aidl/scanner.h"

/* Fills in @file's package, imports and definitions. They are of no use after an error. */
void parse_file(struct scanner *scanner, struct aidl_file *file);

#endif

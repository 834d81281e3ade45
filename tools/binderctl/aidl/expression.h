/* SPDX-License-Identifier: MIT */
/* The syntax of constant expressions, which is also that of a call's arguments. */
#ifndef AIDL_EXPRESSION_H
#define AIDL_EXPRESSION_H

#include "aidl/model.h"
#include "aidl/scanner.h"

/* Never NULL, even after an error. A list has braces or brackets. */
struct aidl_expression *parse_expression(struct scanner *scanner);

/* The items of a list whose opener has been taken, each VALUE or NAME=VALUE. */
struct aidl_expression *parse_items(struct scanner *scanner, const char *closer);

#endif

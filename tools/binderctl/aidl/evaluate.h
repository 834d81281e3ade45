/* SPDX-License-Identifier: MIT */
/* The values of constant expressions. */
#ifndef AIDL_EVALUATE_H
#define AIDL_EVALUATE_H

#include "aidl/model.h"

/* Returns NULL, or why @expression has no @value. Its names are those that @scope sees. */
const char *aidl_evaluate(const struct aidl_definition *scope,
			  const struct aidl_expression *expression, struct aidl_scalar *value);

/* Settles the state of one of @scope's constants. Warns if its own file is at fault. */
void aidl_settle(const struct aidl_definition *scope, struct aidl_constant *constant);

#endif

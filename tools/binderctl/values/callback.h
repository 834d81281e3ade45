/* SPDX-License-Identifier: MIT */
/* Objects of binderctl's own, for a service to hold and to call back. */
#ifndef VALUES_CALLBACK_H
#define VALUES_CALLBACK_H

#include <stdbool.h>

#include <cbinder.h>

#include "aidl/catalog.h"

/*
 * A new one, of @interface or of none. It accepts the methods that give nothing back, and
 * throws EX_UNSUPPORTED_OPERATION for the others. @catalog must last until callbacks_end().
 */
struct cbinder_object *callback_new(const struct aidl_catalog *catalog,
				    const struct aidl_definition *interface);
bool callbacks_exist(void);

/* For --follow: prints each call that they have got or will get, up to --count. */
void callbacks_follow(void);

/* Lets a call that they are serving have its reply, and closes the device. */
void callbacks_end(void);

#endif

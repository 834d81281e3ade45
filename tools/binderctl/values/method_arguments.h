/* SPDX-License-Identifier: MIT */
/* The arguments of a method, as the command line gives them and as its .aidl file types them. */
#ifndef VALUES_METHOD_ARGUMENTS_H
#define VALUES_METHOD_ARGUMENTS_H

#include <cbinder.h>

#include "aidl/catalog.h"

/*
 * The request for @method of @interface. @words has one for each parameter that a call carries.
 * Exits with a usage error if they do not fit. Only an object makes it open the device.
 */
struct cbinder_parcel *request_for(const struct aidl_catalog *catalog,
				   const struct aidl_definition *interface,
				   const struct aidl_method *method, char **words);

#endif

/* SPDX-License-Identifier: MIT */
/* The methods of android.os.IServiceManager. They run under the registry's lock. */
#ifndef METHODS_H
#define METHODS_H

#include "registry.h"

/* A call whose arguments have been read, and are not null. */
struct request {
	const struct cbinder_call *call;
	char *name;
	struct cbinder_object *object;
	struct cbinder_object *callback;
	int32_t allow_isolated;
	int32_t priority;
	int32_t index;
	int32_t subject;	/* the uid whose access is in question */
	char *permission;
};

struct method {
	int (*run)(struct registry *registry, const struct request *request);
	/* A letter for each member of the request that it takes, in order. See read_argument(). */
	const char *arguments;
};

extern const struct method methods[MANAGER_METHODS];

/* Android 10 and older had the first four, with other arguments and no exceptions. */
extern const struct method old_methods[MANAGER_LIST + 1];

/* Answers with an exception, or with a status if the client is too old to know those. */
int refuse(const struct request *request, enum cbinder_exception_code code, const char *why);

#endif

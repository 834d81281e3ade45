// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "base/strings.h"
#include "base/text.h"
#include "host/purposes.h"

#define TWIN_PREFIX	"anbox-"

const char *purpose_of(const char *name)
{
	name = after(name, TWIN_PREFIX) ?: name;
	return list_has(DEFAULT_DEVICES, name) ? name : NULL;
}

bool are_for_other_purposes(const char *name, const char *other)
{
	return purpose_of(name) && purpose_of(other) && strcmp(purpose_of(name), purpose_of(other));
}

const char *twin_of(const char *name)
{
	if (!purpose_of(name))
		return NULL;
	return after(name, TWIN_PREFIX) ?: text(TWIN_PREFIX "%s", name);
}

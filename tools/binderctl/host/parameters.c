// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <limits.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/files.h"
#include "host/parameters.h"

/* The kernel also ends a parameter at the second byte of a no-break space. */
#define KERNEL_SPACES	SPACES "\xa0"

/* The kernel takes off a quote before the key or the value, and then one at the end. */
static const char *unquoted(const char *parameter)
{
	const char *bare = after(parameter, "\"") ?: parameter, *key = before(bare, "=");
	const char *value = after(bare + strlen(key), "=\"");

	if (value)
		bare = text("%s=%s", key, value);
	if (bare != parameter && has_suffix(bare, "\""))
		bare = text("%.*s", (int)strlen(bare) - 1, bare);
	return bare;
}

const char *next_parameter(const char **rest)
{
	const char *start = *rest + strspn(*rest, KERNEL_SPACES), *end;
	bool in_quotes = false;

	for (end = start; *end && (in_quotes || !strchr(KERNEL_SPACES, *end)); end++) {
		if (*end == '"')
			in_quotes = !in_quotes;
	}
	*rest = end;
	return *start ? unquoted(text("%.*s", (int)(end - start), start)) : NULL;
}

bool is_device_name(const char *name)
{
	for (const char *c = name; *c; c++) {
		if (isascii(*c) && (iscntrl(*c) || strchr("/!=", *c)))
			return false;
	}
	return strlen(name) <= NAME_MAX &&
	       !list_has(".,..,binder-control,binder_logs,features", name);
}

const char *names_in(const char *value)
{
	static const char *const separators[] = {
		";", " ", "\t", "\r", "\n", "\"", "'", "\u2018", "\u2019", "\u201c", "\u201d",
		"\u00a0",
	};
	size_t length;

	for (size_t i = 0; i < ARRAY_SIZE(separators); i++)
		value = replaced(value, separators[i], ",");
	length = strlen(value);
	if (length && (unsigned char)value[length - 1] == KERNEL_CUT)
		value = text("%.*s", (int)length - 1, value);
	return list_with("", value);
}

/* In a key, the kernel takes a dash for an underscore. What follows "--" is for init. */
const char *boot_argument(const char *key)
{
	const char *rest = read_text("/proc/cmdline") ?: "", *values = "", *argument;

	while ((argument = next_parameter(&rest)) && strcmp(argument, "--")) {
		const char *value = strchr(argument, '=');

		if (value && !strcmp(replaced(before(argument, "="), "-", "_"), key))
			values = list_with(values, value + 1);
	}
	return values;
}

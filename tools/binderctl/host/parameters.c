// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/files.h"
#include "host/parameters.h"

/* The kernel also ends a parameter at the second byte of a no-break space. */
#define KERNEL_SPACES	SPACES "\xa0"

const char *next_parameter(const char **rest)
{
	const char *start = *rest + strspn(*rest, KERNEL_SPACES), *end;
	bool in_quotes = false;

	for (end = start; *end && (in_quotes || !strchr(KERNEL_SPACES, *end)); end++) {
		if (*end == '"')
			in_quotes = !in_quotes;
	}
	*rest = end;
	return *start ? replaced(text("%.*s", (int)(end - start), start), "\"", "") : NULL;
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

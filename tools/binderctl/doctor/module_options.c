// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/module_options.h"
#include "host/files.h"
#include "host/kmod.h"
#include "host/parameters.h"
#include "pasted/typography.h"

/* The kernel takes these for any module. */
static bool is_parameter(const char *key)
{
	return parameter_type(key) || list_has("dyndbg,async_probe", key);
}

static bool is_boolean(const char *value)
{
	return (*value && strchr("01yYnNtTfF", *value)) || !strncasecmp(value, "on", 2) ||
	       !strncasecmp(value, "of", 2);
}

static const char *fault_in_names(const char *value)
{
	const char *names = names_in(value), *name;

	while ((name = next_word(&names, ","))) {
		if (!is_device_name(name))
			return text("no device can be called %s", quoted(name));
		if (strcmp(in_ascii(name), name))
			return text("%s has a pasted character in it", quoted(name));
	}
	return NULL;
}

static const char *fault_in_option(const char *option)
{
	const char *key = before(option, "="), *type = parameter_type(key) ?: "";
	const char *value = after(option + strlen(key), "=");

	if (!is_parameter(key))
		return text("the module has no parameter %s", quoted(key));
	if (!strcmp(key, "lsm_hooks"))
		return "lsm_hooks cannot be set";
	if (!strcmp(type, "bool"))
		return !value || is_boolean(value) ? NULL : text("%s takes 0 or 1", key);
	if (!strcmp(key, "devices"))
		return value ? fault_in_names(value) : "devices needs an \"=\" right after it";
	if (*type && !(value && *value && consists_of(value, DIGITS)))
		return text("%s takes a number", key);
	return NULL;
}

/* modprobe passes a comment at the end of a line on, and the kernel ignores its words. */
const char *fault_in_options(const char *parameters)
{
	const char *option, *fault = NULL;

	while (!fault && (option = next_parameter(&parameters)) && *option != '#')
		fault = fault_in_option(option);
	return fault;
}

/* Leaves words that are "key=value", a name, or a key. */
static const char *without_punctuation(const char *parameters)
{
	static const char *const marks[] = { "\"", "'", "`", ",", ";", "\t", "\r" };

	parameters = before(in_ascii(parameters), "#");
	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		parameters = replaced(parameters, marks[i], " ");
	while (strstr(parameters, "  "))
		parameters = replaced(parameters, "  ", " ");
	return replaced(replaced(parameters, " =", "="), "= ", "=");
}

/* Takes off a directory, and any number of "devices=". */
static const char *meant_name(const char *word)
{
	const char *name = name_of(replaced(word, "=", "/"));

	return is_plain(name, "") && !fault_in_names(name) ? name : "";
}

const char *meant_options(const char *parameters, const char **names)
{
	const char *rest = without_punctuation(parameters), *others = "", *word;
	bool in_names = false;

	while ((word = next_word(&rest, " "))) {
		const char *key = before(word, "=");

		if (!strcasecmp(key, "devices") || !strcasecmp(key, "device"))
			in_names = true;
		else if (is_parameter(key) || strchr(word, '='))
			in_names = false;
		if (in_names)
			*names = list_with(*names, meant_name(word));
		else if (is_plain(word, "=+") && !fault_in_option(word))
			others = text("%s %s", others, word);
	}
	return others;
}

// SPDX-License-Identifier: MIT
/* binderctl check: whether a service is registered. */
#include <stdbool.h>
#include <stdio.h>

#include "base/json.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "cli/command.h"
#include "services/question.h"

static enum status run_check(char **arguments)
{
	const char *name = arguments[0];
	bool found;

	open_device();
	found = look_up(name);
	if (options.json) {
		json_object(NULL);
		json_text("name", name);
		json_bool("found", found);
		json_end();
	} else {
		printf("%s: %s\n", printable(name),
		       found ? paint(GREEN, "found") : paint(RED, "not found"));
	}
	return found ? STATUS_OK : STATUS_FAILED;
}

const struct command check_command = {
	.name = "check",
	.synopsis = "NAME",
	.summary = "Say whether a service is registered.",
	.letters = "djt",
	.least = 1,
	.most = 1,
	.run = run_check,
};

// SPDX-License-Identifier: MIT
/* binderctl: the table of commands. */
#include <locale.h>
#include <stddef.h>

#include "cli/arguments.h"

/* The struct command that a file of commands/ defines as NAME_command. */
#define COMMAND(name)	({ extern const struct command name##_command; &name##_command; })

int main(int argc, char **argv)
{
	/* In the order of the help. */
	const struct command *const commands[] = {
		COMMAND(list),
		COMMAND(check),
		COMMAND(ping),
		COMMAND(call),
		COMMAND(dump),
		COMMAND(failures),
		COMMAND(waits),
		COMMAND(ps),
		COMMAND(top),
		COMMAND(graph),
		COMMAND(trace),
		COMMAND(device),
		COMMAND(save),
		COMMAND(doctor),
		NULL
	};

	setlocale(LC_CTYPE, "");
	return run_command_line(commands, argc, argv);
}

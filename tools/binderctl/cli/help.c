// SPDX-License-Identifier: MIT
/* The help. Bash completion reads it, and a test holds the manual page to its words. */
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/text.h"
#include "cli/command.h"
#include "cli/help.h"

#define SUMMARY_COLUMN	26
#define LINE_WIDTH	80

const struct flag known_flags[] = {
	{ 'd', "device", "DEVICE",
	  "Use this device: a path, or a name as binderctl shows it. A container's name or a PID means all of its devices, and CONTAINER:NAME or PID:NAME one of those."
	},
	{ 'j', "json", NULL, "Print JSON." },
	{ 't', "timeout", "SECONDS",
	  "Give up on an answer after this long; 0 is never. The default is 5; for dump it is 10, and for a call that is not oneway 0."
	},
	{ 'o', "oneway", NULL, "call: do not wait for a reply." },
	{ 'I', "interface", "NAME",
	  "call: send this interface's token without asking the service for it; none if NAME is empty."
	},
	{ 'r', "reply", "TYPES",
	  "call: decode the reply by a list such as i32,s16[]. The types are i32, i64, f, d, bool, s16, bytes, object and fd, with [] for an array. Begin with raw if the reply has no exception header."
	},
	{ 'a', "aidl", "PATH",
	  "call and trace: learn methods and their types from this .aidl file, or from all below this directory. May be repeated."
	},
	{ 's', "service", "NAME", "trace: only the calls to this service." },
	{ 'p', "payload", "BYTES",
	  "trace: capture this much of each payload. The default is 4096; the most is 1048576, or 245760 with --write."
	},
	{ 'S', "summary", NULL, "trace: show only a row for each method, at the end." },
	{ 'w', "write", "FILE",
	  "trace: save to this new pcapng file instead of showing; - is standard output." },
	{ 'f', "follow", NULL,
	  "failures: go on to show new ones. call: stay, and show each call to an argument self." },
	{ 'n', "count", "N",
	  "failures: show only the last N. --follow, top and trace: stop after N failures, screens or events."
	},
	{ 'i', "interval", "SECONDS",
	  "ps and top: count calls for this long. The defaults are 0.25 and 1." },
	{ 'l', "logs", "PATH",
	  "Read the state from this file or binder_logs directory, or a saved trace from this file; - is standard input."
	},
	{ 'm', "mount", "DIR", "device: use this binderfs mount, if there are several." },
	{ 'h', "help", NULL, "Show the usage." },
	{ 'V', "version", NULL, "Show the version." },
};

const size_t flag_count = ARRAY_SIZE(known_flags);

struct term {
	const char *name, *summary;
};

static const struct term values[] = {
	{ "i32 N", "A 32-bit integer." },
	{ "i64 N", "A 64-bit integer." },
	{ "f N", "A float." },
	{ "d N", "A double." },
	{ "s16 TEXT", "A string." },
	{ "null", "No object." },
	{ "fd FILE", "That file, opened for reading." },
	{ "nfd N", "The open file descriptor N." },
	{ "afd FILE", "A copy of that file in shared memory." },
	{ "zeros SIZE", "An array of that many zero bytes." },
};

static const struct term arguments[] = {
	{ "numbers",
	  "Such as -1, 0x10, 2.5, true, an enumerator, or FLAG_A|FLAG_B of the interface's constants."
	},
	{ "strings",
	  "The text as it stands. Put it in double quotes within a list or a parcelable, or if it is null or begins with a dash or a quote."
	},
	{ "arrays",
	  "Such as [1, 2]. Bytes may also be hexadecimal digits. For an out array, give only its length."
	},
	{ "parcelables",
	  "Such as {x=1, y=2}; a field that is left out has its default, or else is 0 or null. A union has one field. A Bundle, a Map, or a List with no type can only be {} or null."
	},
	{ "objects",
	  "A service's name, or self for an object of binderctl's own, which lasts until it exits."
	},
	{ "files", "A file's name, to send it opened for reading." },
	{ "null", "No string, array, parcelable or object." },
};

static const struct term statuses[] = {
	{ "0", "Success." },
	{ "1",
	  "The service is not there, the call failed or threw an exception, a copy of the state has lost data, a saved trace is damaged, or doctor found a problem."
	},
	{ "2", "Bad usage." },
	{ "3", "There is no device, manager or state to ask." },
};

/* A name that is too long for its column gets a line to itself. */
static void print_term(FILE *to, const char *name, const char *summary)
{
	int column = fprintf(to, "  %s", name);

	if (column + 2 > SUMMARY_COLUMN) {
		fputc('\n', to);
		column = 0;
	}
	while (*summary) {
		int length = strlen(summary);

		if (length > LINE_WIDTH - SUMMARY_COLUMN) {
			for (length = LINE_WIDTH - SUMMARY_COLUMN; summary[length] != ' '; length--)
				;
		}
		fprintf(to, "%*s%.*s\n", SUMMARY_COLUMN - column, "", length, summary);
		summary += length + strspn(summary + length, " ");
		column = 0;
	}
}

static void print_terms(FILE *to, const char *heading, const struct term *terms, size_t count)
{
	fprintf(to, "\n%s:\n", heading);
	for (size_t i = 0; i < count; i++)
		print_term(to, terms[i].name, terms[i].summary);
}

void print_help(FILE *to, const struct command *const *commands)
{
	fputs("usage: binderctl [OPTION...] COMMAND [ARGUMENT...]\n\nCommands:\n", to);
	for (size_t i = 0; commands[i]; i++)
		print_term(to, text("%s %s", commands[i]->name, commands[i]->synopsis),
			   commands[i]->summary);
	print_terms(to, "Values", values, ARRAY_SIZE(values));
	print_terms(to, "Arguments", arguments, ARRAY_SIZE(arguments));
	fputs("\nOptions:\n", to);
	for (size_t i = 0; i < flag_count; i++)
		print_term(to, text("-%c, --%s %s", known_flags[i].letter, known_flags[i].name,
				    known_flags[i].argument ?: ""), known_flags[i].summary);
	print_terms(to, "Exit status", statuses, ARRAY_SIZE(statuses));
}

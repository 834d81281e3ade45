// SPDX-License-Identifier: MIT
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/arguments.h"
#include "cli/command.h"
#include "cli/help.h"

#define MAX_SECONDS	1e6
/* What getopt_long() returns for any other word, if its letters begin with "-". */
#define NOT_AN_OPTION	1

static long long parse_milliseconds(const char *word, double least, const char *what)
{
	char *end;
	double seconds = strtod(word, &end);

	if (end == word || *end || !(seconds >= least && seconds <= MAX_SECONDS))
		errx(STATUS_USAGE, "%s must be from %g to %.0f seconds, not '%s'", what, least,
		     MAX_SECONDS, printable(word));
	return seconds * 1000 + 0.999;
}

static void set_option(const struct command *const *commands, int letter)
{
	switch (letter) {
	case 'd':
		options.device = optarg;
		break;
	case 'j':
		options.json = true;
		break;
	case 't':
		options.timeout_ms = parse_milliseconds(optarg, 0, "--timeout");
		break;
	case 'o':
		options.oneway = true;
		break;
	case 'I':
		options.interface = optarg;
		break;
	case 'r':
		options.reply = optarg;
		break;
	case 'a':
		*(char **)add_record(&options.aidl, sizeof(optarg)) = optarg;
		break;
	case 's':
		options.service = optarg;
		break;
	case 'p':
		options.payload = optarg;
		break;
	case 'S':
		options.summary = true;
		break;
	case 'w':
		options.write = optarg;
		break;
	case 'f':
		options.follow = true;
		break;
	case 'n':
		options.count = parse_number(optarg, 1, INT_MAX, "--count");
		break;
	case 'i':
		options.interval_ms = parse_milliseconds(optarg, 0.01, "--interval");
		break;
	case 'l':
		options.logs = optarg;
		break;
	case 'm':
		options.mount = optarg;
		break;
	case 'h':
		print_help(stdout, commands);
		exit(STATUS_OK);
	case 'V':
		puts("binderctl " VERSION);
		exit(STATUS_OK);
	default:
		errx(STATUS_USAGE, "'binderctl --help' lists the options");
	}
}

struct command_line {
	const struct command *const *commands;
	const struct command *command;	/* NULL unless the first word names one */
	char **words;			/* those that are not options */
	int count;
	bool given[UCHAR_MAX + 1];	/* the options, by letter */
};

static void add_word(struct command_line *line, char *word)
{
	for (size_t i = 0; !line->count && line->commands[i]; i++) {
		if (!strcmp(line->commands[i]->name, word))
			line->command = line->commands[i];
	}
	line->words[line->count++] = word;
}

static bool options_have_ended(const struct command_line *line)
{
	return line->command && line->command->options_end_after &&
	       line->count > line->command->options_end_after;
}

static bool is_argument(const struct command_line *line, const char *next)
{
	return next && line->command && line->command->is_argument &&
	       line->command->is_argument(line->words + 1, line->count - 1, next);
}

static void parse_arguments(struct command_line *line, int argc, char **argv)
{
	struct option *long_options = checked(calloc(flag_count + 1, sizeof(*long_options)));
	const char *letters = "-";

	for (size_t i = 0; i < flag_count; i++) {
		long_options[i] = (struct option) {
			.name = known_flags[i].name,
			.has_arg = known_flags[i].argument ? required_argument : no_argument,
			.val = known_flags[i].letter,
		};
		letters = text("%s%c%s", letters, known_flags[i].letter,
			       known_flags[i].argument ? ":" : "");
	}
	while (!options_have_ended(line)) {
		int letter = getopt_long(argc, argv, letters, long_options, NULL);

		if (letter == -1)
			break;
		if (letter == NOT_AN_OPTION) {
			add_word(line, optarg);
		} else {
			set_option(line->commands, letter);
			line->given[letter] = true;
		}
		while (is_argument(line, argv[optind]))
			add_word(line, argv[optind++]);
	}
	while (optind < argc)
		add_word(line, argv[optind++]);
	free(long_options);
}

static void check_usage(const struct command_line *line)
{
	const struct command *command = line->command;
	int arguments = line->count - 1;

	if (!line->count) {
		print_help(stderr, line->commands);
		exit(STATUS_USAGE);
	}
	if (!command)
		errx(STATUS_USAGE, "'%s' is not a command; 'binderctl --help' lists them",
		     printable(line->words[0]));
	for (const struct flag *flag = known_flags; flag < known_flags + flag_count; flag++) {
		if (line->given[flag->letter] && !strchr(command->letters, flag->letter))
			errx(STATUS_USAGE, "%s does not take --%s", command->name, flag->name);
	}
	if (arguments < command->least || arguments > command->most)
		errx(STATUS_USAGE, "usage: binderctl %s %s", command->name, command->synopsis);
}

int run_command_line(const struct command *const *commands, int argc, char **argv)
{
	struct command_line line = {
		.commands = commands,
		.words = checked(calloc(argc + 1, sizeof(*line.words))),
	};
	enum status status;

	parse_arguments(&line, argc, argv);
	check_usage(&line);
	status = line.command->run(line.words + 1);
	if (fflush(stdout) || ferror(stdout))
		errx(STATUS_FAILED, "cannot write the output");
	free(line.words);
	return status;
}

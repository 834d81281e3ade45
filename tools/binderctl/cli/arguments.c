// SPDX-License-Identifier: MIT
/* binderctl: the command line. */
#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <locale.h>

#include "binderctl.h"
#include "usage.h"
#include "values.h"

#define MAX_SECONDS		1e6
#define DEFAULT_TIMEOUT_MS	5000

struct options options = { .timeout_ms = -1 };

long long time_limit_ms(void)
{
	return options.timeout_ms < 0 ? DEFAULT_TIMEOUT_MS : options.timeout_ms;
}

long long parse_number(const char *word, long long least, long long most, const char *what)
{
	const char *digits = word + (*word == '-');
	int base = strncasecmp(digits, "0x", 2) ? 10 : 16;
	long long value;
	char *end;

	errno = 0;
	value = strtoll(word, &end, base);
	if (errno || *end || !isdigit((unsigned char)*digits) || value < least || value > most)
		errx(STATUS_USAGE, "%s must be a number from %lld to %lld, not '%s'", what, least,
		     most, printable(word));
	return value;
}

static long long parse_milliseconds(const char *word, double least, const char *what)
{
	char *end;
	double seconds = strtod(word, &end);

	if (end == word || *end || !(seconds >= least && seconds <= MAX_SECONDS))
		errx(STATUS_USAGE, "%s must be from %g to %.0f seconds, not '%s'", what, least,
		     MAX_SECONDS, printable(word));
	return seconds * 1000 + 0.999;
}

static void set_option(int letter)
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
		print_help(stdout);
		exit(STATUS_OK);
	case 'V':
		puts("binderctl " VERSION);
		exit(STATUS_OK);
	default:
		errx(STATUS_USAGE, "'binderctl --help' lists the options");
	}
}

/*
 * Collects the words that are not options, and marks the options that were given.
 * Those may stand anywhere, but not as a call's value or among a dump's arguments.
 */
static int parse_arguments(int argc, char **argv, char **words, bool *given)
{
	struct option *long_options = checked(calloc(flag_count + 1, sizeof(*long_options)));
	const char *letters = "-";
	int count = 0, letter;

	for (size_t i = 0; i < flag_count; i++) {
		long_options[i] = (struct option) {
			.name = flags[i].name,
			.has_arg = flags[i].argument ? required_argument : no_argument,
			.val = flags[i].letter,
		};
		letters = text("%s%c%s", letters, flags[i].letter, flags[i].argument ? ":" : "");
	}
	while (count < 2 || strcmp(words[0], "dump")) {
		letter = getopt_long(argc, argv, letters, long_options, NULL);
		if (letter == -1)
			break;
		if (letter == 1) {
			words[count++] = optarg;
			if (count > 3 && !strcmp(words[0], "call") && takes_value(optarg) &&
			    optind < argc)
				words[count++] = argv[optind++];
			continue;
		}
		set_option(letter);
		given[letter] = true;
	}
	while (optind < argc)
		words[count++] = argv[optind++];
	free(long_options);
	return count;
}

static void check_usage(const struct command *command, int arguments, const bool *given)
{
	for (const struct flag *flag = flags; flag < flags + flag_count; flag++) {
		if (given[flag->letter] && !strchr(command->letters, flag->letter))
			errx(STATUS_USAGE, "%s does not take --%s", command->name, flag->name);
	}
	if (arguments < command->least || arguments > command->most)
		errx(STATUS_USAGE, "usage: binderctl %s %s", command->name, command->synopsis);
}

int main(int argc, char **argv)
{
	char **words = checked(calloc(argc + 1, sizeof(*words)));
	bool given[UCHAR_MAX + 1] = { false };
	const struct command *command;
	enum status status;
	int count;

	setlocale(LC_CTYPE, "");
	count = parse_arguments(argc, argv, words, given);
	if (!count) {
		print_help(stderr);
		exit(STATUS_USAGE);
	}
	command = find_command(words[0]);
	check_usage(command, count - 1, given);

	status = command->run(words + 1);
	if (fflush(stdout) || ferror(stdout))
		errx(STATUS_FAILED, "cannot write the output");
	free(words);
	return status;
}

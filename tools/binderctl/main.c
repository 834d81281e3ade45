// SPDX-License-Identifier: MIT
/* binderctl: the command line. */
#include <ctype.h>
#include <getopt.h>
#include <limits.h>
#include <locale.h>

#include "binderctl.h"

#define MAX_SECONDS	1e6

struct options options = { .timeout_ms = -1 };

static const struct command {
	const char *name;
	enum status (*run)(char **arguments);
	int least, most;	/* arguments */
	const char *letters;	/* the options that it takes */
	const char *synopsis, *summary;
} commands[] = {
	{ "list", run_list, 0, 0, "djt", "", "the services and their interfaces" },
	{ "check", run_check, 1, 1, "djt", "NAME", "whether a service is registered" },
	{ "ping", run_ping, 1, 1, "djt", "NAME", "whether it answers, and how fast" },
	{ "call", run_call, 2, INT_MAX, "djto", "NAME CODE [VALUE...]", "call it; show the reply" },
	{ "failures", run_failures, 0, 0, "djlfn", "", "why recent calls failed" },
	{ "waits", run_waits, 0, 0, "djl", "", "the blocked calls, and what blocks them" },
	{ "ps", run_ps, 0, 0, "djli", "", "threads, buffers and calls by process" },
	{ "top", run_top, 0, 0, "djlin", "", "the same again and again, busiest first" },
	{ "graph", run_graph, 0, 0, "djlt", "", "handles and waits, for Graphviz" },
	{ "trace", run_trace, 0, 1, "jn", "[PID]", "calls and replies as they happen" },
	{ "device", run_device, 1, 2, "jm", "list|add NAME|remove NAME", "manage devices" },
	{ "doctor", run_doctor, 0, 0, "j", "", "check the driver and the system" },
};

static const struct option long_options[] = {
	{ "device", required_argument, NULL, 'd' },
	{ "json", no_argument, NULL, 'j' },
	{ "timeout", required_argument, NULL, 't' },
	{ "oneway", no_argument, NULL, 'o' },
	{ "follow", no_argument, NULL, 'f' },
	{ "count", required_argument, NULL, 'n' },
	{ "interval", required_argument, NULL, 'i' },
	{ "logs", required_argument, NULL, 'l' },
	{ "mount", required_argument, NULL, 'm' },
	{ "help", no_argument, NULL, 'h' },
	{ "version", no_argument, NULL, 'V' },
	{ 0 }
};

static void print_help(FILE *to)
{
	fputs("usage: binderctl [OPTION...] COMMAND [ARGUMENT...]\n\n", to);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(to, "  %-33s %s\n", text("%s %s", commands[i].name, commands[i].synopsis),
			commands[i].summary);
	fputs("\nA VALUE is i32 N, i64 N, s16 TEXT, null, fd FILE or zeros SIZE.\n\n"
	      "  -d, --device DEVICE     by default $BINDER_DEVICE or /dev/binder; commands that\n"
	      "                          show the driver's state take all devices without it\n"
	      "  -j, --json              print JSON\n"
	      "  -t, --timeout SECONDS   give up on an answer: after 5, or for call never (0)\n"
	      "  -o, --oneway            call: do not wait for a reply\n"
	      "  -f, --follow            failures: go on to show new ones\n"
	      "  -n, --count N           failures, top, trace: stop after N lines or screens\n"
	      "  -i, --interval SECONDS  ps, top: count calls for this long (0.25, 1)\n"
	      "  -l, --logs DIR          read the state from this binder_logs, or a copy of it\n"
	      "  -m, --mount DIR         device: the binderfs mount, if there are several\n"
	      "  -h, --help; -V, --version\n\n"
	      "Exit status: 0 success; 1 no, or a failure; 2 bad usage; 3 no device, manager\n"
	      "or state to ask.\n", to);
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
 * Those may stand anywhere, except among a call's values, which can be negative.
 */
static int parse_arguments(int argc, char **argv, char **words, bool *given)
{
	int count = 0, letter;

	while (count < 3 || strcmp(words[0], "call")) {
		letter = getopt_long(argc, argv, "-d:jt:ofn:i:l:m:hV", long_options, NULL);
		if (letter == -1)
			break;
		if (letter == 1) {
			words[count++] = optarg;
			continue;
		}
		set_option(letter);
		given[letter] = true;
	}
	while (optind < argc)
		words[count++] = argv[optind++];
	return count;
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(commands[i].name, name))
			return &commands[i];
	}
	errx(STATUS_USAGE, "'%s' is not a command; 'binderctl --help' lists them", printable(name));
}

static void check_usage(const struct command *command, int arguments, const bool *given)
{
	for (const struct option *option = long_options; option->name; option++) {
		if (given[option->val] && !strchr(command->letters, option->val))
			errx(STATUS_USAGE, "%s does not take --%s", command->name, option->name);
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

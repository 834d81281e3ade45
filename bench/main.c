// SPDX-License-Identifier: MIT
/*
 * binder-bench's command line.
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

#define OPTIONS		"t:s:g:b:x:X:c:o:k:n:r:Blpdf1h"
#define MIN_SIZE	64
#define MAX_SIZE	1000000

static const char usage[] =
	"usage: binder-bench [OPTION...] WORK [DEVICE...]\n"
	"\n"
	"Prints times in nanoseconds and memory in bytes. Each DEVICE (default\n"
	"/dev/binder) gets a server and must have no context manager. WORK is one of:\n"
	"\n"
	"  call      calls over binder\n"
	"  pipe      the same over a pair of pipes\n"
	"  socket    the same over a Unix socket\n"
	"  mix       Android's recorded traffic, from -c clients\n"
	"  plan      print the calls of that mix, and make none\n"
	"  life      the lives of -c apps, from open to exit\n"
	"  first     the first call to each of -c new processes\n"
	"  open      the kernel memory in an idle open\n"
	"  node      the kernel memory in a node with one ref\n"
	"\n"
	"  -t MS     how long to call for (200)\n"
	"  -s BYTES  a call's payload, a multiple of 8 (64)\n"
	"  -g US     sleep after each call\n"
	"  -b COUNT  run so many CPU-bound bystanders\n"
	"  -l        time each call, for the median and the 99th percentile\n"
	"  -p        pin clients to CPU 0 and servers to CPU 1\n"
	"  -x CALL   corrupt that call, to prove the checks; -X BYTE says where\n"
	"Over binder only:\n"
	"  -c COUNT  clients of each server (1)\n"
	"  -o COUNT  new objects in each call\n"
	"  -k COUNT  handles that the server holds meanwhile\n"
	"  -d        reply with TF_DEFER_COMPLETE\n"
	"  -f        send an fd in each call\n"
	"  -1        make oneway calls\n"
	"Of the mix:\n"
	"  -n COUNT  calls (2000)\n"
	"  -B        as recorded during a boot, not while apps were used\n"
	"  -r SEED   for their order (1)\n";

static char *const default_devices[] = { "/dev/binder" };

struct workload workload = {
	.devices = default_devices,
	.nr_devices = 1,
	.clients = 1,
	.size = MIN_SIZE,
	.duration_ms = 200,
	.calls = 2000,
	.seed = 1,
};

static void bad_usage(void)
{
	fputs(usage, stderr);
	exit(2);
}

static unsigned int argument(int option, unsigned long min, unsigned long max)
{
	char *end;
	const unsigned long value = strtoul(optarg, &end, 10);

	if (end == optarg || *end || value < min || value > max)
		errx(2, "-%c takes a number from %lu to %lu", option, min, max);
	return value;
}

static void take_option(int option)
{
	switch (option) {
	case 't':
		workload.duration_ms = argument(option, 1, 3600000);
		break;
	case 's':
		workload.size = argument(option, MIN_SIZE, MAX_SIZE);
		break;
	case 'g':
		workload.gap_us = argument(option, 0, 1000000);
		break;
	case 'b':
		workload.bystanders = argument(option, 0, MAX_BYSTANDERS);
		break;
	case 'x':
		workload.spoil_call = argument(option, 1, INT32_MAX);
		break;
	case 'X':
		workload.spoil_byte = argument(option, 0, MAX_SIZE);
		break;
	case 'c':
		workload.clients = argument(option, 1, MAX_CLIENTS);
		break;
	case 'o':
		workload.objects = argument(option, 0, MAX_OBJECTS - 1);
		break;
	case 'k':
		workload.live = argument(option, 0, 1000000);
		break;
	case 'n':
		workload.calls = argument(option, 100, 1000000);
		break;
	case 'B':
		workload.booting = true;
		break;
	case 'r':
		workload.seed = argument(option, 0, INT32_MAX);
		break;
	case 'l':
		workload.latency = true;
		break;
	case 'p':
		workload.pin = true;
		break;
	case 'd':
		workload.defer = true;
		break;
	case 'f':
		workload.fd = true;
		break;
	case '1':
		workload.oneway = true;
		break;
	case 'h':
		fputs(usage, stdout);
		exit(0);
	default:
		bad_usage();
	}
}

static void measure_binder(void)
{
	const bool crowd = workload.clients * workload.nr_devices > 1;

	if (crowd && (workload.oneway || workload.latency || workload.live))
		errx(2, "several clients or devices do not go with -1, -k and -l");
	measure_calls(&binder_transport);
}

static void measure_pipes(void)
{
	measure_calls(&pipe_transport);
}

static void measure_socket(void)
{
	measure_calls(&socket_transport);
}

static const struct work {
	const char *name;
	void (*measure)(void);
	const char *options;
	unsigned int max_devices;
} works[] = {
	{ "call", measure_binder, "tsgblpxXcokdf1", MAX_DEVICES },
	{ "pipe", measure_pipes, "tsgblpxX", 1 },
	{ "socket", measure_socket, "tsgblpxX", 1 },
	{ "mix", measure_mix, "lxXcnBr", 1 },
	{ "plan", print_plan, "cnBr", 0 },
	{ "life", measure_lives, "sxXc", 1 },
	{ "first", measure_first_calls, "sxXc", 1 },
	{ "open", measure_open_memory, "tsgblpxX", 1 },
	{ "node", measure_node_memory, "tsgblpxX", 1 },
};

static const struct work *find_work(const char *name)
{
	for (size_t i = 0; i < sizeof(works) / sizeof(*works); i++)
		if (!strcmp(name, works[i].name))
			return &works[i];
	errx(2, "no work is called \"%s\"; -h lists them", name);
}

static void check_workload(const struct work *work, const char *given)
{
	const char stray = given[strspn(given, work->options)];

	if (stray)
		errx(2, "-%c does not go with \"%s\"", stray, work->name);
	if (workload.devices != default_devices && workload.nr_devices > work->max_devices)
		errx(2, "too many devices: \"%s\" takes %u", work->name, work->max_devices);
	if (workload.size % sizeof(__u64))
		errx(2, "-s takes a multiple of 8");
	if (workload.spoil_byte >= workload.size)
		errx(2, "-X lies outside the payload");
}

int main(int argc, char **argv)
{
	char given[sizeof(OPTIONS)] = "";
	const struct work *work;
	int option;

	while ((option = getopt(argc, argv, OPTIONS)) != -1) {
		take_option(option);
		if (!strchr(given, option))
			given[strlen(given)] = option;
	}
	if (optind == argc)
		bad_usage();
	work = find_work(argv[optind++]);
	if (optind < argc) {
		workload.devices = argv + optind;
		workload.nr_devices = argc - optind;
	}
	check_workload(work, given);
	work->measure();
	return 0;
}

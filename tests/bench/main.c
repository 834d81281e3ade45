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

#define MIN_SIZE	64
#define MAX_SIZE	1000000

static const char usage[] =
	"usage: binder-bench [OPTION...] call | pipe | socket | open | node  [DEVICE...]\n"
	"\n"
	"Times calls over binder, pipes or a Unix socket, in nanoseconds, or counts the\n"
	"bytes of kernel memory in an idle open or in a node with one ref. Each DEVICE\n"
	"(default /dev/binder) gets a server and must have no context manager.\n"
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
	"  -f        send an fd in each call\n"
	"  -1        make oneway calls\n";

static char *const default_devices[] = { "/dev/binder" };

struct workload workload = {
	.devices = default_devices,
	.nr_devices = 1,
	.clients = 1,
	.size = MIN_SIZE,
	.duration_ms = 200,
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
	case 'l':
		workload.latency = true;
		break;
	case 'p':
		workload.pin = true;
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

static void check_workload(bool binder_calls)
{
	const bool crowd = workload.clients * workload.nr_devices > 1;

	if (workload.size % sizeof(__u64))
		errx(2, "-s takes a multiple of 8");
	if (workload.spoil_byte >= workload.size)
		errx(2, "-X lies outside the payload");
	if (workload.nr_devices > MAX_DEVICES)
		errx(2, "at most %d devices", MAX_DEVICES);
	if (crowd && (!binder_calls || workload.oneway || workload.latency || workload.live))
		errx(2, "several clients or devices go only with \"call\", without -1, -k and -l");
	if (!binder_calls && (workload.objects || workload.live || workload.fd || workload.oneway))
		errx(2, "-o, -k, -f and -1 go only with \"call\"");
}

int main(int argc, char **argv)
{
	const char *what;
	int option;

	while ((option = getopt(argc, argv, "t:s:g:b:x:X:c:o:k:lpf1h")) != -1)
		take_option(option);
	if (optind == argc)
		bad_usage();
	what = argv[optind++];
	if (optind < argc) {
		workload.devices = argv + optind;
		workload.nr_devices = argc - optind;
	}
	check_workload(!strcmp(what, "call"));

	if (!strcmp(what, "call"))
		measure_calls(&binder_transport);
	else if (!strcmp(what, "pipe"))
		measure_calls(&pipe_transport);
	else if (!strcmp(what, "socket"))
		measure_calls(&socket_transport);
	else if (!strcmp(what, "open"))
		measure_open_memory();
	else if (!strcmp(what, "node"))
		measure_node_memory();
	else
		bad_usage();
	return 0;
}

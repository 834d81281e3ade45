// SPDX-License-Identifier: MIT
/* binder-servicemanager: the context manager of one device. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/advice.h"
#include "registry.h"

static struct cbinder *binder;

static void print_help(FILE *to)
{
	fputs("usage: binder-servicemanager [DEVICE]\n\n"
	      "Keeps the names of the services on DEVICE: by default $BINDER_DEVICE, or\n"
	      "/dev/binder. It stays in the foreground until SIGTERM or SIGINT.\n", to);
}

static const char *parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "help", no_argument, NULL, 'h' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 }
	};

	switch (getopt_long(argc, argv, "hV", options, NULL)) {
	case 'h':
		print_help(stdout);
		exit(0);
	case 'V':
		puts("binder-servicemanager " VERSION);
		exit(0);
	case -1:
		if (argc - optind <= 1)
			return argv[optind] ?: cbinder_default_device();
	}
	print_help(stderr);
	exit(2);
}

static void become_manager(const char *device)
{
	struct cbinder_object *registry = registry_new(binder);
	int error = registry ? cbinder_become_manager(registry) : -errno;

	if (error == -EBUSY)
		errx(1, "%s has a service manager already", device);
	if (error == -EPERM)
		errx(1, "%s is reserved for the user who ran its first service manager", device);
	if (error)
		errx(1, "cannot manage %s: %s", device, cbinder_strerror(error));
	cbinder_put(registry);
}

static void stop(int number)
{
	cbinder_stop(binder);
}

int main(int argc, char **argv)
{
	const char *device = parse_arguments(argc, argv);
	int error = cbinder_open(device, &binder);

	if (error)
		errx(1, "cannot open %s: %s\n%s", device, cbinder_strerror(error),
		     open_advice(error));
	signal(SIGTERM, stop);
	signal(SIGINT, stop);
	become_manager(device);

	error = cbinder_serve(binder, 1);
	if (error)
		errx(1, "%s: %s", device, cbinder_strerror(error));
	signal(SIGTERM, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	cbinder_close(binder);
	return 0;
}

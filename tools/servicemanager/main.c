// SPDX-License-Identifier: MIT
/* binder-servicemanager: the context manager of one device. */
#include <err.h>
#include <errno.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/advice.h"
#include "core/connection.h"
#include "dispatch.h"
#include "parcel/dialect.h"
#include "service/protocol.h"

struct settings {
	const char *device;
	struct release release;
	bool vendor;
};

static struct cbinder *binder;

static void print_help(FILE *to)
{
	fputs("usage: binder-servicemanager [--android VERSION] [--vendor] [DEVICE]\n\n"
	      "Keeps the names of the services on DEVICE: by default $BINDER_DEVICE, or\n"
	      "/dev/binder. It stays in the foreground until SIGTERM or SIGINT.\n\n"
	      "  -a, --android VERSION  serve clients built for Android 11 to 16; by default 14.\n"
	      "                         Early releases of 15 need 14, and the next ones 15-bare\n"
	      "      --vendor           serve clients built for Android's vendor partition\n", to);
}

static struct release parse_android(const char *text)
{
	char *end;
	long android = strtol(text, &end, 10);

	if (!strcmp(text, "15-bare"))
		return (struct release) { 15, .bare_union = true };
	if (*end || android < ANDROID_OLDEST || android > ANDROID_NEWEST)
		errx(2, "--android takes a version from %d to %d or 15-bare, not an API level",
		     ANDROID_OLDEST, ANDROID_NEWEST);
	return (struct release) { android };
}

static struct settings parse_arguments(int argc, char **argv)
{
	static const struct option options[] = {
		{ "android", required_argument, NULL, 'a' },
		{ "help", no_argument, NULL, 'h' },
		{ "vendor", no_argument, NULL, 'n' },
		{ "version", no_argument, NULL, 'V' },
		{ 0 }
	};
	struct settings settings = { .release.android = ANDROID_DEFAULT };
	int option;

	while ((option = getopt_long(argc, argv, "a:hV", options, NULL)) != -1) {
		switch (option) {
		case 'a':
			settings.release = parse_android(optarg);
			break;
		case 'n':
			settings.vendor = true;
			break;
		case 'h':
			print_help(stdout);
			exit(0);
		case 'V':
			puts("binder-servicemanager " VERSION);
			exit(0);
		default:
			print_help(stderr);
			exit(2);
		}
	}
	if (argc - optind > 1) {
		print_help(stderr);
		exit(2);
	}
	settings.device = argv[optind] ?: cbinder_default_device();
	return settings;
}

static unsigned int dialect_for(const struct settings *settings)
{
	unsigned int dialect = 0;

	if (settings->release.android == 12)
		dialect |= CB_ANDROID_12;
	if (settings->vendor)
		dialect |= CB_VENDOR;
	return dialect;
}

static void become_manager(const char *device, struct release release)
{
	struct cbinder_object *manager = manager_new(binder, release);
	int error = manager ? cbinder_become_manager(manager) : -errno;

	if (error == -EBUSY)
		errx(1, "%s has a service manager already\n%s", device,
		     "Stop that one, or use another device. 'binderctl failures' names it.");
	if (error == -EPERM)
		errx(1, "%s is reserved for the user who ran its first service manager\n%s", device,
		     "Run as that user, or make the device anew. 'binderctl failures' has the uid.");
	if (error)
		errx(1, "cannot manage %s: %s", device, cbinder_strerror(error));
	cbinder_put(manager);
}

static void stop(int number)
{
	cbinder_stop(binder);
}

int main(int argc, char **argv)
{
	const struct settings settings = parse_arguments(argc, argv);
	const char *device = settings.device;
	int error = cbinder_open(device, &binder);

	if (error)
		errx(1, "cannot open %s: %s\n%s", device, cbinder_strerror(error),
		     open_advice(error));
	signal(SIGTERM, stop);
	signal(SIGINT, stop);
	/* A log that nobody reads any more must not end the manager. */
	signal(SIGPIPE, SIG_IGN);
	binder->dialect = dialect_for(&settings);
	become_manager(device, settings.release);

	error = cbinder_serve(binder, 1);
	if (error)
		errx(1, "%s: %s", device, cbinder_strerror(error));
	signal(SIGTERM, SIG_IGN);
	signal(SIGINT, SIG_IGN);
	cbinder_close(binder);
	return 0;
}

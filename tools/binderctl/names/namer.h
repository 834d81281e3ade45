/* SPDX-License-Identifier: MIT */
/*
 * Names for a stream of events. An answer comes from a cache. Something new has the cache
 * brought up to date at once, but that gets only a tenth of the time, and a manager or a
 * service only a second to answer. Those questions are calls from getpid(), which a trace
 * should leave out.
 *
 * Each string is raw, lasts until text_release(), and is "" if it is not known. Ids are those
 * of the file "snapshot", and pids those of the initial namespace.
 */
#ifndef NAMES_NAMER_H
#define NAMES_NAMER_H

#include <stdbool.h>

struct namer;

/* Learns the services of the devices that --device chooses. It works without a state too. */
struct namer *namer_new(void);
void namer_free(struct namer *namer);

struct named_device {
	const char *label;	/* "binder#34", for the JSON key "device" */
	const char *title;	/* "redroid12:binder", or else the label; for people */
	const char *container;
};

struct named_device namer_device(struct namer *namer, long long context);

struct named_process {
	const char *comm;
	const char *name;	/* its argv[0] less the directory, or else @comm */
	const char *container;
	long long inner_pid;	/* 0 outside a container */
};

/*
 * @comm is what the event calls the process, or "". A change in it reveals an exec, a new
 * name or a reused pid, and it stands in for a process that has gone.
 */
struct named_process namer_process(struct namer *namer, long long pid, const char *comm);

struct named_object {
	const char *service;	/* the first of its names */
	const char *interface;
	bool may_have_name;	/* there was no time to ask, or no answer, or it had gone */
};

/* A node's id is unique across devices, on mainline's driver too. */
struct named_object namer_object(struct namer *namer, long long node);

/* Whether @node has the name @service, among any others. This follows a service's restart. */
bool namer_is_service(struct namer *namer, long long node, const char *service);

/* Whether any node is known to have that name. */
bool namer_has_service(const struct namer *namer, const char *service);

#endif

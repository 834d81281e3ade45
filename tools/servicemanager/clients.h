/* SPDX-License-Identifier: MIT */
/*
 * Tells a server whether its service has clients, so that a lazy one can leave. The
 * caller holds the registry's lock, except for clients_stop().
 */
#ifndef CLIENTS_H
#define CLIENTS_H

#include "registry.h"

/* Comes before a watcher is added, so that none is left with nobody to count for it. */
int clients_start(struct registry *registry);

/* @service has a new watcher. */
void clients_watch(struct record *service);

/* @service is being handed to a client, whom the driver does not count yet. */
void clients_expect(struct record *service);

/* False for a service with no watcher, whose clients nobody has followed. */
bool clients_are_gone(const struct record *service);

void clients_stop(struct registry *registry);

#endif

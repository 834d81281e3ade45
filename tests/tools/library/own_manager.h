/* SPDX-License-Identifier: MIT */
#ifndef OWN_MANAGER_H
#define OWN_MANAGER_H

#include "peer.h"

extern pid_t manager;

/* From here on, the default device is this manager's. */
void start_manager(const char *android);
void restart_manager(const char *android);

/* Opens @binder on that device, and makes an object of class @kind its manager. */
void become_manager(const struct cbinder_class *kind);

/* Waits for a service, and returns its pid. @binder must not listen, or its cache answers. */
pid_t await_server(const char *name);

/* Adds an object that only the library and the manager hold. */
void add_and_let_go(struct cbinder *connection, const char *name);

#endif

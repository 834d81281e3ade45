/* SPDX-License-Identifier: MIT */
/* What the processes, devices and objects of a state are called, by its records of names. */
#ifndef STATE_TITLES_H
#define STATE_TITLES_H

#include "base/records.h"
#include "state/state.h"

/* After state_link(), and again whenever names have been added. It renews all titles. */
void link_names(struct state *state);

/*
 * The process that the driver knew as @pid and @comm, @age_ms ago. If the pid has gone or
 * is now another's, its name is @comm.
 */
struct process_name name_at(const struct state *state, long long pid, const char *comm,
			    long long age_ms);
struct process_name name_of_proc(const struct state *state, const struct proc *proc);

/* Its name, and "in CONTAINER" unless the title of @device says that. It is raw. */
const char *name_on(const struct process_name *process, const struct context *device);

/* "812/57 (com.example.player)", printable. The sentences in JSON keep to pid and comm. */
const char *title_on(const struct process_name *process, const struct context *device);

/* Writes the keys name, inner_pid and container, each after @prefix. */
void process_name_json(const char *prefix, const struct process_name *process);

/* The first name of @node, or NULL. */
const struct node_name *find_node_name(const struct state *state, long long node);

/* "power (android.os.IPowerManager)", printable. */
const char *service_title(const struct node_name *name);

/* Writes the keys service and interface. @name may be NULL. */
void node_name_json(const struct node_name *name);

/* Adds each name of @node to the array of strings @names. */
void add_service_names(struct records *names, const struct state *state, long long node);

/* The names of all its services, sorted. The caller frees the items. */
struct records services_of(const struct state *state, const struct proc *proc);
void services_json(const struct records *names);

#endif

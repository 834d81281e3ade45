/* SPDX-License-Identifier: MIT */
/* Asking the manager and services, within the time limit, and saying why that failed. */
#ifndef SERVICES_QUESTION_H
#define SERVICES_QUESTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#include <cbinder.h>

struct question {
	/* Runs in a thread of its own, and returns 0 or an error of the library. */
	int (*ask)(struct question *question);
	const char *name;
	struct cbinder_object *service;
	uint32_t code;
	unsigned int flags;
	struct cbinder_parcel *request;

	struct cbinder_failure failure;
	char **names;
	char *interface;
	struct cbinder_parcel *reply;
	long long microseconds;
	pid_t pid;
};

/* Opens the chosen device unless that is done, or exits. */
struct cbinder *open_device(void);

/* As run_together(): a question that is not @answered stays as it was. */
void ask_together(struct question *questions, size_t count, bool *answered);

/* These return only if the manager has answered. The service is NULL if there is none. */
char **list_names(void);
struct cbinder_object *look_up(const char *name);

/* Opens the device and looks @name up, or exits. */
struct cbinder_object *find_service(const char *name);

/* Returns only if the service has answered without an error. Else it adds @advice, if any. */
void ask_service(struct question *question, const char *advice);

int ask_for_interface(struct question *question);

/* The outcome of this thread's last use of the library, which returned @error. */
struct cbinder_failure failure_of(int error);

/* Says whose failure it is. */
const char *failure_text(const char *name, const struct cbinder_failure *failure);

#endif

/* SPDX-License-Identifier: MIT */
/* A service in another process, for the tests to call. */
#ifndef PEER_H
#define PEER_H

#include <errno.h>
#include <semaphore.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cbinder.h>

#include "harness.h"

#define PEER_INTERFACE	"test.IPeer"

enum peer_code {
	PEER_ECHO = 1,	/* bytes -> bytes */
	PEER_WHO,	/* -> the caller's pid and uid, and the serving thread's id */
	PEER_FAIL,	/* i32: fails with that */
	PEER_BOUNCE,	/* object, depth: calls it back with depth - 1 -> the depth reached */
	PEER_MIRROR,	/* object -> the same object */
	PEER_KEEP,	/* object, or NULL: holds it in place of the last one */
	PEER_PIPE,	/* -> the reading end of a pipe that holds "hi" and has no writer */
	PEER_WRITE,	/* fd: writes "hi" to it */
	PEER_COUNT,	/* i32: counts it if it is the next in order -> the count */
	PEER_MEET,	/* i32: returns once that many calls are here together */
	PEER_DIE,	/* ends the process in mid-call */
};

extern const struct cbinder_class peer_class;

/* The test's own connection, and a semaphore that a peer_class object posts when released. */
extern struct cbinder *binder;
extern sem_t released;

/* A service name that no other test uses. */
const char *own_name(void);

/* Returns once a new process, as @uid, has added own_name(). Its dump echoes the arguments. */
pid_t start_peer(unsigned int threads, uid_t uid);
void kill_peer(pid_t peer);

/* Opens @binder if need be, and looks own_name() up. */
struct cbinder_object *find_peer(void);

/* A call whose arguments are an object, which may be NULL, and a number. */
int call_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
	      int32_t number, struct cbinder_parcel **reply);
int32_t ask_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
		 int32_t number);

/* A death recipient whose data is a semaphore. */
void post(void *semaphore, struct cbinder_object *object);

#endif

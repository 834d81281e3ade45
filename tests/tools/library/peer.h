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

#include "checks.h"

#define PEER_INTERFACE	"test.IPeer"

/* Timeouts for a call that is never answered, and for one that must not meet its own. */
#define SHORT_MS	200
#define LONG_MS		100000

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
	PEER_HANG,	/* object: keeps it, and waits for the gate -> a new object, and an fd */
	PEER_RELAY,	/* object, timeout: has it hang -> how that call ended */
	PEER_PASS,	/* object, timeout: has it call back -> the same, and if to this thread */
};

/* What a test shares with its peers. */
struct board {
	sem_t arrived;		/* PEER_HANG has begun */
	sem_t gate;		/* and may end */
	sem_t released;		/* the object in its reply has gone */
	int late_pipe[2];	/* the fd in its reply is the writing end, which it then closes */
};

extern struct board *board;

/* The default timeout of the peers that are started from now on. */
extern int peer_timeout_ms;

extern const struct cbinder_class peer_class;

/* The test's own connection, and a semaphore that a peer_class object posts when released. */
extern struct cbinder *binder;
extern sem_t released;

/* A service name that no other test uses. */
const char *own_name(void);

/* Returns once a new process, as @uid, has added own_name(). Its dump echoes the arguments. */
pid_t start_peer(unsigned int threads, uid_t uid);

/* These return once the signal has taken effect. */
void stop_peer(pid_t peer);
void kill_peer(pid_t peer);

/* start_peer() for another name and class. @prepare may be NULL, and runs just before it serves. */
pid_t start_server(const char *name, const struct cbinder_class *kind, unsigned int threads,
		   uid_t uid, void (*prepare)(void));

/* Opens @binder if need be, and looks @name up. */
struct cbinder_object *find_service(const char *name);

/* cbinder_service_get(), and once more if a busy host delayed the manager's last answer. */
int get_absent_service(const char *name, int timeout_ms);

/* How many "fd" or "task" entries a process has. */
int count_entries(const char *directory, pid_t pid);

/* Runs an event loop on @binder until it can take one from @semaphore. NULL only makes it. */
void loop_until(sem_t *semaphore);

/* Opens @binder if need be, and looks own_name() up. */
struct cbinder_object *find_peer(void);

/* A call whose arguments are an object, which may be NULL, and a number. */
int call_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
	      int32_t number, struct cbinder_parcel **reply);
int32_t ask_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
		 int32_t number);

struct cbinder_parcel *peer_request(struct cbinder_object *object, int32_t number);
int call_peer_timed(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
		    int32_t number, int timeout_ms);

/* A death recipient whose data is a semaphore. */
void post(void *semaphore, struct cbinder_object *object);

#endif

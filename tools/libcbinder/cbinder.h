/* SPDX-License-Identifier: MIT */
/*
 * libcbinder: Android's service framework for plain Linux. A connection takes on
 * the wire format of its device's service manager: that of Android 11 to 16, in
 * the flavour of the system, of the vendor or of a build for plain Linux.
 *
 * A function that returns int gives 0 or a negative errno, unless it says
 * otherwise. Connections and objects may be used from any thread, a parcel from
 * one at a time, and none of them in a forked child. No function may be ended by
 * pthread_cancel(); see cbinder_call_cancellable().
 */
#ifndef CBINDER_H
#define CBINDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
extern "C" {
#endif

struct cbinder;		/* an open device */
struct cbinder_object;	/* an object of ours, or a proxy for another process's */
struct cbinder_parcel;	/* the payload of a call or a reply */

/* Errors */

/*
 * What an error of this library means. The sign of @error does not matter. If it
 * is that of the thread's last failure, the text is that failure's.
 */
const char *cbinder_strerror(int error);

enum cbinder_origin {
	CBINDER_FROM_NOWHERE,	/* nothing failed */
	CBINDER_FROM_LIBRARY,	/* a bad argument or parcel, no memory, no such service */
	CBINDER_FROM_DRIVER,	/* the transport: no device, a dead callee, no time */
	CBINDER_FROM_STATUS,	/* the callee sent a status in place of a reply */
	CBINDER_FROM_EXCEPTION,	/* the callee replied, with an exception */
};

struct cbinder_failure {
	int error;		/* as it was returned */
	enum cbinder_origin origin;
	int32_t status;		/* the callee's status as it was sent, or its exception's code */
	const char *text;	/* never NULL, and never freed */
};

/*
 * How this thread's last open, call or question to the service manager ended, or
 * the exception that it has read since. Ask on the same thread, before the next one.
 */
struct cbinder_failure cbinder_last_failure(void);

/* Connections */

/* $BINDER_DEVICE, or /dev/binder. */
const char *cbinder_default_device(void);

/* A NULL @device is the default one. */
int cbinder_open(const char *device, struct cbinder **binder);

/*
 * Ends the pool and closes the device, so that peers see our objects die. Calls
 * that are pending complete first, with -ECANCELED. Not for callbacks, nor while a
 * thread of the caller's own uses @binder. Objects and parcels that are left can
 * only be released.
 */
void cbinder_close(struct cbinder *binder);

enum {
	CBINDER_NO_TIMEOUT	= -1,
	CBINDER_DEFAULT_TIMEOUT	= 0,	/* the connection's */
};

/*
 * Sets the timeout of every call that names none, those to the service manager too.
 * A new connection has none. See cbinder_call_timed().
 */
void cbinder_set_timeout(struct cbinder *binder, int timeout_ms);

/*
 * The library logs what no function can return, such as a call that it refused for
 * its token. @line is printable ASCII. After ten lines in a row, at most one comes
 * every ten seconds. They go to stderr if @log is NULL, as it is at first.
 */
typedef void cbinder_log_fn(void *data, const char *line);
void cbinder_set_log(struct cbinder *binder, cbinder_log_fn *log, void *data);

/*
 * Calls and death notices arrive only while the process listens, in one of three
 * ways. The first two grow a pool on demand, to at most @threads in all.
 */

/*
 * Listens in the background. The library's threads block signals, except that callbacks
 * run with the mask that the calling thread has now. So block first what you wait for.
 */
int cbinder_start(struct cbinder *binder, unsigned int threads);

/* Listens with the calling thread among them, until cbinder_stop(). */
int cbinder_serve(struct cbinder *binder, unsigned int threads);

/*
 * Returns an fd for the caller's event loop, in a process with no pool. When it
 * is readable, the same thread calls cbinder_dispatch(), which never waits and
 * returns 1 if there was work, or 0. An edge-triggered loop calls it until it gives 0.
 * No callback then runs on a thread of the library's. The fd is not the device's, so
 * the loop may set its flags. Take it out of the loop before cbinder_close().
 */
int cbinder_poll_fd(struct cbinder *binder);
int cbinder_dispatch(struct cbinder *binder);

/*
 * Ends the pool and cbinder_serve() for good. Safe in a signal handler; cannot fail.
 * On the Rust driver, a thread that is just going to sleep ends only at the next stop,
 * call or cbinder_close().
 */
void cbinder_stop(struct cbinder *binder);

/* Parcels */

/*
 * A parcel keeps its first error: later reads and writes do nothing but return
 * it, and so does a call. It is enough to check the last of a series. A NULL
 * parcel, which is what a failed allocation gives, has the error -ENOMEM.
 */
struct cbinder_parcel *cbinder_parcel_new(void);

/* A new parcel that starts with the token of @interface, as a request does. */
struct cbinder_parcel *cbinder_request_new(const char *interface);

/* A received parcel takes up the space for incoming calls until it is freed. */
void cbinder_parcel_free(struct cbinder_parcel *parcel);

int cbinder_parcel_error(const struct cbinder_parcel *parcel);
const void *cbinder_parcel_data(const struct cbinder_parcel *parcel);
size_t cbinder_parcel_size(const struct cbinder_parcel *parcel);

/* Within a parcelable, this counts what is left of its fields. */
size_t cbinder_parcel_unread(const struct cbinder_parcel *parcel);

/* Reads from the start again, and forgets an error that a read caused. */
void cbinder_parcel_rewind(struct cbinder_parcel *parcel);

/* @text is UTF-8 and travels as UTF-16. It, @bytes and @object may be NULL. */
int cbinder_write_token(struct cbinder_parcel *parcel, const char *interface);
int cbinder_write_bool(struct cbinder_parcel *parcel, bool value);
int cbinder_write_i8(struct cbinder_parcel *parcel, int8_t value);
int cbinder_write_i32(struct cbinder_parcel *parcel, int32_t value);
int cbinder_write_i64(struct cbinder_parcel *parcel, int64_t value);
int cbinder_write_float(struct cbinder_parcel *parcel, float value);
int cbinder_write_double(struct cbinder_parcel *parcel, double value);
int cbinder_write_string(struct cbinder_parcel *parcel, const char *text);
int cbinder_write_bytes(struct cbinder_parcel *parcel, const void *bytes, size_t size);

/* The parcel takes a reference, or a duplicate, of its own. */
int cbinder_write_object(struct cbinder_parcel *parcel, struct cbinder_object *object);
int cbinder_write_fd(struct cbinder_parcel *parcel, int fd);

/*
 * A read that fails stores 0, NULL or, for an fd, -1. Its error is -ENODATA past
 * the end, -EPROTO for something of another type, -EILSEQ for broken text, and
 * -EPROTOTYPE for another interface's token.
 */
int cbinder_read_token(struct cbinder_parcel *parcel, const char *interface);
int cbinder_read_bool(struct cbinder_parcel *parcel, bool *value);
int cbinder_read_i8(struct cbinder_parcel *parcel, int8_t *value);
int cbinder_read_i32(struct cbinder_parcel *parcel, int32_t *value);
int cbinder_read_i64(struct cbinder_parcel *parcel, int64_t *value);
int cbinder_read_float(struct cbinder_parcel *parcel, float *value);
int cbinder_read_double(struct cbinder_parcel *parcel, double *value);

/* @bytes points into the parcel, or is NULL if that was sent. */
int cbinder_read_bytes(struct cbinder_parcel *parcel, const void **bytes, size_t *size);

/* The caller frees @text, puts @object and closes @fd. The first two may be NULL. */
int cbinder_read_string(struct cbinder_parcel *parcel, char **text);
int cbinder_read_object(struct cbinder_parcel *parcel, struct cbinder_object **object);
int cbinder_read_fd(struct cbinder_parcel *parcel, int *fd);

/*
 * Text that travels as its bytes, which are not checked to be UTF-8. A String8 has
 * a length and may be NULL; a C string has only its terminator. The caller frees @text.
 */
int cbinder_write_string8(struct cbinder_parcel *parcel, const char *text);
int cbinder_write_cstring(struct cbinder_parcel *parcel, const char *text);
int cbinder_read_string8(struct cbinder_parcel *parcel, char **text);
int cbinder_read_cstring(struct cbinder_parcel *parcel, char **text);

/* Bytes with no length before them, padded to a multiple of four. The read copies them. */
int cbinder_write_raw(struct cbinder_parcel *parcel, const void *bytes, size_t size);
int cbinder_read_raw(struct cbinder_parcel *parcel, void *bytes, size_t size);

/* AIDL's ParcelFileDescriptor, for which -1 is null. The rest is as for a bare fd. */
int cbinder_write_parcel_fd(struct cbinder_parcel *parcel, int fd);
int cbinder_read_parcel_fd(struct cbinder_parcel *parcel, int *fd);

/* Arrays, and the Lists of the same types. A NULL pointer is a null one, not an empty one. */
int cbinder_write_bool_array(struct cbinder_parcel *parcel, const bool *values, size_t count);
int cbinder_write_i32_array(struct cbinder_parcel *parcel, const int32_t *values, size_t count);
int cbinder_write_i64_array(struct cbinder_parcel *parcel, const int64_t *values, size_t count);
int cbinder_write_float_array(struct cbinder_parcel *parcel, const float *values, size_t count);
int cbinder_write_double_array(struct cbinder_parcel *parcel, const double *values, size_t count);
int cbinder_write_string_array(struct cbinder_parcel *parcel, const char *const *texts,
			       size_t count);
int cbinder_write_object_array(struct cbinder_parcel *parcel,
			       struct cbinder_object *const *objects, size_t count);

/* The caller frees @values. Any of @texts and of @objects may be NULL. */
int cbinder_read_bool_array(struct cbinder_parcel *parcel, bool **values, size_t *count);
int cbinder_read_i32_array(struct cbinder_parcel *parcel, int32_t **values, size_t *count);
int cbinder_read_i64_array(struct cbinder_parcel *parcel, int64_t **values, size_t *count);
int cbinder_read_float_array(struct cbinder_parcel *parcel, float **values, size_t *count);
int cbinder_read_double_array(struct cbinder_parcel *parcel, double **values, size_t *count);
int cbinder_read_string_array(struct cbinder_parcel *parcel, char ***texts, size_t *count);
int cbinder_read_object_array(struct cbinder_parcel *parcel, struct cbinder_object ***objects,
			      size_t *count);
void cbinder_string_array_free(char **texts, size_t count);
void cbinder_object_array_free(struct cbinder_object **objects, size_t count);

/*
 * Any other array is an i32 count, or -1 for null, and then its elements. This
 * reads the count, and refuses one that the rest of the parcel could not hold.
 */
int cbinder_read_count(struct cbinder_parcel *parcel, int32_t *count);

/*
 * A fixed array travels as any other. Call this before you read one: it takes nothing
 * from the parcel, and gives -EPROTO unless the next array has exactly @count elements.
 */
int cbinder_expect_count(struct cbinder_parcel *parcel, size_t count);

/*
 * The fields of a structured parcelable, which its .aidl file lists, go between these
 * two. They nest, each with a @mark of its own. A parcelable that is only declared there,
 * such as WorkSource, has no size: it is the bool true, and then what its class writes.
 */
int cbinder_write_parcelable_begin(struct cbinder_parcel *parcel, size_t *mark);
int cbinder_write_parcelable_end(struct cbinder_parcel *parcel, size_t mark);
int cbinder_write_null_parcelable(struct cbinder_parcel *parcel);

/*
 * Between these two, the parcel ends where the fields do. An older sender has fewer
 * fields, which cbinder_parcel_unread() shows, and the end skips those of a newer
 * one. A null parcelable has none and clears @present; without @present it is -EPROTO.
 */
int cbinder_read_parcelable_begin(struct cbinder_parcel *parcel, size_t *mark, bool *present);
int cbinder_read_parcelable_end(struct cbinder_parcel *parcel, size_t mark);

/* A union is its @tag, which is the member's place counted from 0, and then that member. */
enum { CBINDER_NULL_UNION = -1 };

int cbinder_write_union(struct cbinder_parcel *parcel, int32_t tag);
int cbinder_read_union(struct cbinder_parcel *parcel, int32_t *tag);

/* The plain types that a Bundle can hold, with Android's numbers and the member for each. */
enum cbinder_type {
	CBINDER_NULL			= -1,
	CBINDER_STRING			= 0,	/* string */
	CBINDER_I32			= 1,	/* i32 */
	CBINDER_BUNDLE			= 3,	/* entries */
	CBINDER_SHORT			= 5,	/* i32 */
	CBINDER_I64			= 6,	/* i64 */
	CBINDER_FLOAT			= 7,	/* f32 */
	CBINDER_DOUBLE			= 8,	/* f64 */
	CBINDER_BOOL			= 9,	/* boolean */
	CBINDER_BYTES			= 13,	/* bytes */
	CBINDER_STRING_ARRAY		= 14,	/* strings */
	CBINDER_I32_ARRAY		= 18,	/* i32s */
	CBINDER_I64_ARRAY		= 19,	/* i64s */
	CBINDER_BYTE			= 20,	/* i32 */
	CBINDER_BOOL_ARRAY		= 23,	/* booleans */
	CBINDER_PERSISTABLE_BUNDLE	= 25,	/* entries */
	CBINDER_DOUBLE_ARRAY		= 28,	/* f64s */
	CBINDER_CHAR			= 29,	/* i32 */
	CBINDER_SHORT_ARRAY		= 30,	/* i32s */
	CBINDER_CHAR_ARRAY		= 31,	/* i32s */
	CBINDER_FLOAT_ARRAY		= 32,	/* f32s */
};

struct cbinder_entry;

struct cbinder_value {
	enum cbinder_type type;
	union {
		bool boolean;
		int32_t i32;
		int64_t i64;
		float f32;
		double f64;
		const char *string;
		const void *bytes;
		const bool *booleans;
		const int32_t *i32s;
		const int64_t *i64s;
		const float *f32s;
		const double *f64s;
		const char *const *strings;
		const struct cbinder_entry *entries;
	};
	size_t count;		/* of an array's elements, or a Bundle's entries */
};

struct cbinder_entry {
	const char *key;
	struct cbinder_value value;
};

/*
 * A Bundle or a PersistableBundle, as an AIDL method takes and gives it. NULL @entries
 * are a null one. Reading gives -EPROTO if it holds any other type, such as a parcelable.
 * Both give -ELOOP for Bundles that nest more than 32 deep. The format is Android 14's.
 * Newer releases add a bool after each Bundle that is not empty, which these do not.
 */
int cbinder_write_bundle(struct cbinder_parcel *parcel, const struct cbinder_entry *entries,
			 size_t count);
int cbinder_read_bundle(struct cbinder_parcel *parcel, struct cbinder_entry **entries,
			size_t *count);
void cbinder_bundle_free(struct cbinder_entry *entries, size_t count);

/* The value of @key if it has that @type, or else NULL. */
const struct cbinder_value *cbinder_bundle_find(const struct cbinder_entry *entries, size_t count,
						const char *key, enum cbinder_type type);

/* An element of a List or a Map that names no type. The caller clears one that it has read. */
int cbinder_write_value(struct cbinder_parcel *parcel, const struct cbinder_value *value);
int cbinder_read_value(struct cbinder_parcel *parcel, struct cbinder_value *value);
void cbinder_value_clear(struct cbinder_value *value);

/* The reply of an AIDL method starts with an exception header. */
enum cbinder_exception_code {
	CBINDER_EX_NONE			= 0,
	CBINDER_EX_SECURITY		= -1,
	CBINDER_EX_BAD_PARCELABLE	= -2,
	CBINDER_EX_ILLEGAL_ARGUMENT	= -3,
	CBINDER_EX_NULL_POINTER		= -4,
	CBINDER_EX_ILLEGAL_STATE	= -5,
	CBINDER_EX_NETWORK_MAIN_THREAD	= -6,
	CBINDER_EX_UNSUPPORTED		= -7,
	CBINDER_EX_SERVICE_SPECIFIC	= -8,
	CBINDER_EX_PARCELABLE		= -9,
	/* Blocks that Java may put first. They are no failures, and reading skips them. */
	CBINDER_EX_APP_OPS_HEADER	= -127,
	CBINDER_EX_STRICT_MODE_HEADER	= -128,
	/* What Android's proxies report when a call gets no reply. */
	CBINDER_EX_TRANSACTION_FAILED	= -129,
};

/* Android's name for @code, such as "EX_SECURITY", or NULL if it has none. */
const char *cbinder_exception_name(int32_t code);

struct cbinder_exception {
	int32_t code;
	int32_t detail;		/* the service's own number, if it is SERVICE_SPECIFIC */
	char *message;		/* may be NULL; whoever read it frees it */
};

int cbinder_write_ok(struct cbinder_parcel *parcel);
int cbinder_write_exception(struct cbinder_parcel *parcel, enum cbinder_exception_code code,
			    int32_t detail, const char *message);

/* An exception is the error -EREMOTEIO, and fills @exception unless that is NULL. */
int cbinder_read_exception(struct cbinder_parcel *parcel, struct cbinder_exception *exception);

/* Objects */

enum {
	CBINDER_FIRST_CODE	= 1,		/* the codes that an interface may use */
	CBINDER_LAST_CODE	= 0xffffff,
};

enum cbinder_call_flags {
	CBINDER_ONEWAY		= 0x01,		/* do not wait; there is no reply */
	CBINDER_CLEAR		= 0x20,		/* the driver wipes its copies after use */
};

/* An incoming call. It and its parcels last until the callback returns. */
struct cbinder_call {
	struct cbinder_object *object;
	struct cbinder_parcel *request;
	struct cbinder_parcel *reply;
	uint32_t code;
	uint32_t flags;
	pid_t pid;		/* the caller's; 0 in a oneway call */
	uid_t uid;		/* the caller's effective one */
};

enum cbinder_class_flags {
	CBINDER_NO_FDS		= 0x01,		/* the driver refuses calls that carry fds */
	CBINDER_VINTF		= 0x02,		/* a HAL may call it: AIDL's @VintfStability */
	CBINDER_INHERIT_RT	= 0x04,		/* a real-time caller lends its priority */
};

/*
 * One of these may join a class's flags, as the least priority that its methods run at:
 * a nice value from -20 to 19, or a real-time priority from 1 to 99. A thread is raised
 * only as far as it could raise itself. Mainline's driver has no real time and no negative
 * minimum: it takes any of these numbers that is from 0 to 19 for a nice value.
 */
#define CBINDER_MIN_NICE(nice)		(0x100U | (unsigned int)(nice) << 16)
#define CBINDER_MIN_FIFO(priority)	(0x200U | (unsigned int)(priority) << 16)
#define CBINDER_MIN_RR(priority)	(0x400U | (unsigned int)(priority) << 16)

/* What objects of one kind share. It has to outlive them. */
struct cbinder_class {
	/* If set, a request must start with this token, which is read for @transact. */
	const char *interface;
	/*
	 * An error, returned or left in either parcel, reaches the caller in place
	 * of the reply. An unknown code is -EBADMSG. Pings, dumps and Android's other
	 * special codes do not come here. Other libraries see -EPIPE as -ESTRPIPE,
	 * because they would take it for the object's death.
	 */
	int (*transact)(void *data, const struct cbinder_call *call);
	/* If set, runs once nobody holds the object, in this process or another. */
	void (*release)(void *data);
	unsigned int flags;
};

/* Returns an object with one reference, or NULL with errno set. */
struct cbinder_object *cbinder_object_new(struct cbinder *binder,
					  const struct cbinder_class *kind, void *data);

/*
 * Writes an object's state to @fd, as text. @arguments ends with NULL. The library
 * closes @fd afterwards, and keeps SIGPIPE away meanwhile. Anyone who has the
 * object may ask, so check @call->uid before you write a secret.
 */
typedef int cbinder_dump_fn(void *data, const struct cbinder_call *call, int fd,
			    char *const *arguments);

/*
 * Has one of our objects answer dumps. Call it before you hand the object out.
 * -EINVAL if its class has CBINDER_NO_FDS.
 */
int cbinder_object_set_dump(struct cbinder_object *object, cbinder_dump_fn *dump);

/* Both accept NULL. One object is always the same pointer within a connection. */
struct cbinder_object *cbinder_get(struct cbinder_object *object);
void cbinder_put(struct cbinder_object *object);

/* The data of @object if it is one of our own and of class @kind, or else NULL. */
void *cbinder_object_data(const struct cbinder_object *object, const struct cbinder_class *kind);

/* The driver's number for a proxy, as the state files show it; -EINVAL for our own. */
int cbinder_object_handle(const struct cbinder_object *object, uint32_t *handle);

/*
 * Calls @object. @reply may be NULL; otherwise it gets a parcel to free, or NULL
 * after an error or a oneway call. Besides the callee's own errors there are
 * -EPIPE if it is dead, -EHOSTDOWN if it is frozen, and the driver's, such as
 * -ENOSPC. cbinder_last_failure() says whose an error is.
 */
int cbinder_call(struct cbinder_object *object, uint32_t code, unsigned int flags,
		 const struct cbinder_parcel *request, struct cbinder_parcel **reply);

/*
 * The same, but gives -ETIMEDOUT if no reply has come after @timeout_ms. The callee may
 * still run the call. The driver refuses its late reply, with the objects and fds in it.
 * A call to one of our own objects runs to its end.
 *
 * The driver can only give up all of a thread's calls together. So within a method, a
 * call with a timeout is made by another thread, and does not count as nested. The
 * exception is a call back into a process that waits for the method: to an object that
 * the caller has sent as its own, or to one that this thread is calling already. That is
 * nested as ever, and if it times out, the calls that it is nested in fail too. Whose an
 * object is, is a guess if its sender uses another library. If the other thread's callee
 * calls back, what that callback calls with no timeout is nested in the callee's call, and
 * not in the method, unless the object is known to be the method's caller's.
 */
int cbinder_call_timed(struct cbinder_object *object, uint32_t code, unsigned int flags,
		       const struct cbinder_parcel *request, struct cbinder_parcel **reply,
		       int timeout_ms);

/* The same, but also gives -ECANCELED once @cancel_fd is readable, unless that is -1. */
int cbinder_call_cancellable(struct cbinder_object *object, uint32_t code, unsigned int flags,
			     const struct cbinder_parcel *request, struct cbinder_parcel **reply,
			     int timeout_ms, int cancel_fd);

/*
 * @error is what cbinder_call_timed() would return, and cbinder_last_failure() tells more.
 * @reply is NULL after an error, and lasts until the callback returns.
 */
typedef void cbinder_reply_fn(void *data, int error, struct cbinder_parcel *reply);

/*
 * Sends a call and returns; @request may then be freed. Unless this fails or the call is
 * cancelled, @done runs once: in cbinder_dispatch() if there is an event loop, and
 * otherwise on a thread of the library's. So do the calls that the callee makes back
 * meanwhile. Their own blocking calls are nested in this one; those with a timeout only as
 * cbinder_call_timed() says. Each pending call takes a thread and an fd, and has that
 * thread's priority. One of our own objects runs its method at once. @id, which may be
 * NULL, gets a number for cbinder_cancel() that is never 0 and never used again.
 */
int cbinder_call_async(struct cbinder_object *object, uint32_t code, unsigned int flags,
		       const struct cbinder_parcel *request, int timeout_ms,
		       cbinder_reply_fn *done, void *data, uint64_t *id);

/* Gives a call up, so that its @done never runs. -ENOENT if @done has been started. */
int cbinder_cancel(struct cbinder *binder, uint64_t id);

int cbinder_ping(struct cbinder_object *object);

/* Asks for the name of the interface, which the caller frees. */
int cbinder_interface(struct cbinder_object *object, char **interface);

/* Asks for the pid of its process. That is the object's own word, in its own namespace. */
int cbinder_pid(struct cbinder_object *object, pid_t *pid);

/*
 * Has @object write its state to @fd, as Android's dumpsys does. @arguments ends
 * with NULL, or is NULL. -EBADMSG if the object has nothing to dump with.
 */
int cbinder_dump(struct cbinder_object *object, int fd, const char *const *arguments);

/*
 * Has @died run once, on a listening thread, when the process behind a proxy
 * ends. The watch lapses with the proxy's last reference. Watching gives -EPIPE
 * if the death is known already, and unwatching -ENOENT if @died has been started.
 */
int cbinder_watch(struct cbinder_object *object,
		  void (*died)(void *data, struct cbinder_object *object), void *data);
int cbinder_unwatch(struct cbinder_object *object,
		    void (*died)(void *data, struct cbinder_object *object), void *data);

/* Services. These give -ECONNREFUSED with no service manager, and -EMEDIUMTYPE with HIDL's. */

/*
 * -EINVAL for a name that cannot be, -EPERM for one that another user holds. If
 * the manager restarts, a process that listens adds its own objects again, from a
 * thread of the library's, unless it finds that another object has the name.
 */
int cbinder_service_add(struct cbinder *binder, const char *name, struct cbinder_object *object);

/*
 * Gives a reference to the service, or -ENOENT. A process that listens remembers
 * the answer until the service dies.
 */
int cbinder_service_check(struct cbinder *binder, const char *name,
			  struct cbinder_object **object);

/*
 * The same, but has Android's manager start a lazy service, and waits for the manager and
 * the service: for ever if @timeout_ms < 0. A manager that does not answer is -ETIMEDOUT.
 * It gets a quarter of a second for an answer even if less time is left.
 */
int cbinder_service_get(struct cbinder *binder, const char *name, int timeout_ms,
			struct cbinder_object **object);

/* Use cbinder_get() to keep @service. */
typedef void cbinder_appeared_fn(void *data, const char *name, struct cbinder_object *service);

/*
 * Has @appeared run on a listening thread for the service that has @name now, and for each
 * that is added under it later. It can run twice for one service. This never waits, needs
 * no manager yet, and outlasts a restart of the manager. If one refuses, that is logged.
 */
int cbinder_service_watch(struct cbinder *binder, const char *name, cbinder_appeared_fn *appeared,
			  void *data);

/* Waits for @appeared if it is running on another thread. -ENOENT if there is no such watch. */
int cbinder_service_unwatch(struct cbinder *binder, const char *name,
			    cbinder_appeared_fn *appeared, void *data);

/* Gives an array that ends with NULL, for cbinder_names_free(). */
int cbinder_service_list(struct cbinder *binder, char ***names);
void cbinder_names_free(char **names);

/* Makes one of our objects the service manager. -EBUSY if there is one. */
int cbinder_become_manager(struct cbinder_object *object);

#ifdef __cplusplus
}
#endif

#endif

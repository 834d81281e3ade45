// SPDX-License-Identifier: MIT
/*
 * What errors mean. One number can have several causes, so each thread keeps the
 * cause of its last failure beside it.
 */
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "core/error.h"
#include "core/log.h"

/* Android's statuses are negative errnos, and these few of its own. */
enum {
	STATUS_UNKNOWN_ERROR	= INT32_MIN,
	STATUS_BAD_TYPE		= INT32_MIN + 1,
	STATUS_FAILED_CALL	= INT32_MIN + 2,
	STATUS_NO_FDS		= INT32_MIN + 7,
	STATUS_UNEXPECTED_NULL	= INT32_MIN + 8,
	STATUS_LEAST_ERRNO	= -4095,
};

#define LAST_ERRNO	EHWPOISON
#define MAX_KEPT	256
#define METHOD_FAILED	"The method failed"

static __thread struct cbinder_failure last;

static const char *usual_meaning(int error)
{
	static const char *const meanings[LAST_ERRNO + 1] = {
		[EBADMSG]	= "The object does not know this code",
		[ECANCELED]	= "The call was cancelled",
		[ECOMM]		= "The driver refused the call",
		[ECONNREFUSED]	= "No service manager is running",
		[EDQUOT]	= "Over the driver's limit on objects, threads or nested calls",
		[EHOSTDOWN]	= "The object's process is frozen",
		[EILSEQ]	= "The text is not valid Unicode",
		[EMEDIUMTYPE]	= "This is a HIDL service manager; use Android's lshal for it",
		[ENODATA]	= "The parcel ends too soon",
		[ENOSPC]	= "The receiver has no room for it",
		[ENOTTY]	= "Not a binder device",
		[EPIPE]		= "The object's process has died",
		[EPROTO]	= "The parcel holds something of another type",
		[EPROTONOSUPPORT] = "The driver speaks another version of the protocol",
		[EPROTOTYPE]	= "The object has another interface",
		[EREMOTEIO]	= "The object answered with an exception",
		[ESHUTDOWN]	= "The connection is closed",
		[ETIMEDOUT]	= "No reply came in time",
		[ETOOMANYREFS]	= "Too many fds are on their way to the receiver",
		[EXDEV]		= "The object belongs to another connection",
	};
	unsigned int number = error < 0 ? -(unsigned int)error : (unsigned int)error;

	if (number <= LAST_ERRNO && meanings[number])
		return meanings[number];
	return strerror(number);
}

const char *cbinder_strerror(int error)
{
	if (last.error && (error == last.error || error == -last.error))
		return last.text;
	return usual_meaning(error);
}

struct cbinder_failure cbinder_last_failure(void)
{
	return last.error ? last : (struct cbinder_failure) { .text = usual_meaning(0) };
}

/* A NULL text stands for the error's usual meaning. */
int cb_conclude(struct cbinder_failure failure)
{
	if (failure.error && !failure.text)
		failure.text = usual_meaning(failure.error);
	last = failure;
	return failure.error;
}

int cb_fail(enum cbinder_origin origin, int error, const char *text)
{
	return cb_conclude((struct cbinder_failure) { error, origin, .text = text });
}

int cb_succeed(void)
{
	return cb_conclude((struct cbinder_failure) { 0 });
}

const char *cb_keep_text(const char *prefix, const char *message)
{
	static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
	static char *kept[MAX_KEPT + 1];
	char text[256], **slot = kept, *result;

	snprintf(text, sizeof(text), "%s: %s", prefix, message);
	cb_make_printable(text);
	pthread_mutex_lock(&lock);
	while (*slot && strcmp(*slot, text))
		slot++;
	if (!*slot && slot < kept + MAX_KEPT)
		*slot = strdup(text);
	result = *slot;
	pthread_mutex_unlock(&lock);
	return result;
}

/* Callers may keep a text for good, so each errno has its own. */
static char method_texts[LAST_ERRNO + 1][96];

static void make_method_texts(void)
{
	for (int number = 1; number <= LAST_ERRNO; number++)
		snprintf(method_texts[number], sizeof(*method_texts), METHOD_FAILED ": %s",
			 strerror(number));
}

static const char *status_text(int32_t status)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;

	switch (status) {
	case STATUS_BAD_TYPE:
	case -EPROTOTYPE:
		return usual_meaning(EPROTOTYPE);
	case -EBADMSG:
		return usual_meaning(EBADMSG);
	case -EDQUOT:
		return METHOD_FAILED ": Over a quota, or a limit of the driver's";
	case -ENODATA:
		return METHOD_FAILED ": The request ends too soon";
	case -EPROTO:
		return METHOD_FAILED ": The request holds something of another type";
	case -EILSEQ:
		return METHOD_FAILED ": The text is not valid Unicode";
	case STATUS_UNKNOWN_ERROR:
		return METHOD_FAILED " and gave no reason";
	case STATUS_FAILED_CALL:
		return METHOD_FAILED ": A call of its own failed";
	case STATUS_NO_FDS:
		return METHOD_FAILED ": File descriptors are not allowed";
	case STATUS_UNEXPECTED_NULL:
		return METHOD_FAILED ": An argument is null";
	}
	if (status > 0 || status < -LAST_ERRNO)
		return METHOD_FAILED " with a status of its own";
	pthread_once(&once, make_method_texts);
	return method_texts[-status];
}

/*
 * libbinder takes the first for the object's death, and never calls it again. Java
 * throws DeadObjectException for both.
 */
static bool reads_as_death(int32_t status)
{
	return status == -EPIPE || status == STATUS_FAILED_CALL;
}

struct cb_status cb_status_to_wire(int error)
{
	if (reads_as_death(error))
		return (struct cb_status) { -ESTRPIPE, .stands_for = error };
	return (struct cb_status) { error == -EPROTOTYPE ? STATUS_BAD_TYPE : error };
}

struct cbinder_failure cb_status_from_wire(struct cb_status wire)
{
	bool stands_in = wire.sent == -ESTRPIPE && reads_as_death(wire.stands_for);
	int32_t status = stands_in ? wire.stands_for : wire.sent;
	struct cbinder_failure failure = { .error = status };

	if (!status)
		return failure;
	if (status == STATUS_BAD_TYPE)
		failure.error = -EPROTOTYPE;
	else if (status > 0 || status < STATUS_LEAST_ERRNO)
		failure.error = -EREMOTEIO;
	failure.origin = CBINDER_FROM_STATUS;
	failure.status = wire.sent;
	failure.text = status_text(status);
	return failure;
}

struct cbinder_failure cb_exception_thrown(int32_t code)
{
	return (struct cbinder_failure) { -EREMOTEIO, CBINDER_FROM_EXCEPTION, code };
}

const char *cbinder_exception_name(int32_t code)
{
	static const struct {
		int32_t code;
		const char *name;
	} names[] = {
		{ CBINDER_EX_NONE,			"EX_NONE" },
		{ CBINDER_EX_SECURITY,			"EX_SECURITY" },
		{ CBINDER_EX_BAD_PARCELABLE,		"EX_BAD_PARCELABLE" },
		{ CBINDER_EX_ILLEGAL_ARGUMENT,		"EX_ILLEGAL_ARGUMENT" },
		{ CBINDER_EX_NULL_POINTER,		"EX_NULL_POINTER" },
		{ CBINDER_EX_ILLEGAL_STATE,		"EX_ILLEGAL_STATE" },
		{ CBINDER_EX_NETWORK_MAIN_THREAD,	"EX_NETWORK_MAIN_THREAD" },
		{ CBINDER_EX_UNSUPPORTED,		"EX_UNSUPPORTED_OPERATION" },
		{ CBINDER_EX_SERVICE_SPECIFIC,		"EX_SERVICE_SPECIFIC" },
		{ CBINDER_EX_PARCELABLE,		"EX_PARCELABLE" },
		{ CBINDER_EX_APP_OPS_HEADER,		"EX_HAS_NOTED_APPOPS_REPLY_HEADER" },
		{ CBINDER_EX_STRICT_MODE_HEADER,	"EX_HAS_STRICTMODE_REPLY_HEADER" },
		{ CBINDER_EX_TRANSACTION_FAILED,	"EX_TRANSACTION_FAILED" },
	};

	for (size_t i = 0; i < sizeof(names) / sizeof(*names); i++) {
		if (names[i].code == code)
			return names[i].name;
	}
	return NULL;
}

// SPDX-License-Identifier: MIT
/*
 * Talking to whichever service manager a device has. No version of Android says
 * which it is, so the library asks it for its own name, with codes that are
 * lookups in every version, and goes by the shape of the answers.
 */
#include <stdlib.h>
#include <string.h>

#include "core/connection.h"
#include "core/error.h"
#include "exchange/exchange.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"
#include "service/manager.h"

#define HIDL_BASE_INTERFACE	"android.hidl.base@1.0::IBase"
#define HIDL_PING		B_PACK_CHARS(0x0f, 'P', 'N', 'G')

enum {
	/* Gives an object up to Android 14, and a union after it. */
	FIRST_QUESTION	= 2,
	/* Of those later ones, Android 15 gives a union and 16 an object. */
	SECOND_QUESTION	= 3,
};

struct answer {
	struct cbinder_object *object;
	bool in_union;
	uint32_t stability;
};

static int refused(int32_t exception, int error, const char *text)
{
	struct cbinder_failure failure = cb_exception_thrown(exception);

	failure.error = error;
	failure.text = text;
	return cb_conclude(failure);
}

static int read_outcome(struct cbinder_parcel *reply)
{
	struct cbinder_exception exception;
	int error = cbinder_read_exception(reply, &exception);

	free(exception.message);
	switch (exception.code) {
	case CBINDER_EX_NONE:
		return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
	case CBINDER_EX_SECURITY:
		return refused(exception.code, -EPERM,
			       "The service manager forbids it; another user may have that name");
	case CBINDER_EX_ILLEGAL_ARGUMENT:
	case CBINDER_EX_NULL_POINTER:
		return refused(exception.code, -EINVAL, "The service manager takes no such name");
	case CBINDER_EX_UNSUPPORTED:
		return refused(exception.code, -EOPNOTSUPP,
			       "The service manager lacks that method");
	default:
		return refused(exception.code, error,
			       "The service manager refused; this user may have too many services");
	}
}

static int call_manager(struct cbinder *binder, uint32_t code, unsigned int flags,
			const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_object *own;
	int error;

	pthread_mutex_lock(&binder->lock);
	own = binder->manager;
	pthread_mutex_unlock(&binder->lock);

	*reply = NULL;
	if (own)
		error = cbinder_call(own, code, flags, request, reply);
	else
		error = cb_transact(binder, 0, code, flags, request, reply);
	if (error == -EPIPE) {
		binder->android = 0;
		return cb_fail(CBINDER_FROM_DRIVER, -ECONNREFUSED, NULL);
	}
	if (error || flags & CBINDER_ONEWAY)
		return error;
	return read_outcome(*reply);
}

/* Whether the last call reached the manager, and came back with a no. */
static bool manager_objected(void)
{
	enum cbinder_origin origin = cbinder_last_failure().origin;

	return origin == CBINDER_FROM_STATUS || origin == CBINDER_FROM_EXCEPTION;
}

/* A parcelable starts with 1, and an object with its type. */
static bool parcelable_follows(const struct cbinder_parcel *reply)
{
	struct cbinder_parcel trial = *reply;
	int32_t word;

	return !cbinder_read_i32(&trial, &word) && word == 1;
}

/*
 * The union holds the object itself in early releases of Android 15, and later a
 * parcelable that starts with it. Its other member is for services behind sockets.
 */
static int read_answer(struct cbinder_parcel *reply, struct answer *answer)
{
	int32_t present, tag;
	size_t mark;

	*answer = (struct answer) { .in_union = parcelable_follows(reply) };
	if (answer->in_union) {
		cbinder_read_i32(reply, &present);
		cbinder_read_i32(reply, &tag);
		if (tag != MANAGER_SERVICE_TAG)
			return 0;
		if (parcelable_follows(reply))
			cbinder_read_parcelable_begin(reply, &mark, NULL);
	}
	if (cbinder_read_object(reply, &answer->object))
		return cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(reply), NULL);
	memcpy(&answer->stability, reply->data + reply->position - sizeof(answer->stability),
	       sizeof(answer->stability));
	return 0;
}

static int ask_for_itself(struct cbinder *binder, uint32_t code, unsigned int dialect,
			  struct answer *answer)
{
	struct cbinder_parcel request = { 0 }, *reply;
	int error;

	*answer = (struct answer) { 0 };
	cb_write_token_in(&request, MANAGER_INTERFACE, dialect);
	cbinder_write_string(&request, MANAGER_OWN_NAME);
	error = call_manager(binder, code, 0, &request, &reply) ?: read_answer(reply, answer);
	cbinder_parcel_free(reply);
	cb_parcel_clear(&request);
	return error;
}

/* HIDL's token is the bare name, in 8-bit characters. */
static bool answers_hidl_ping(struct cbinder *binder)
{
	struct cbinder_parcel request = { 0 }, *reply;
	char *token = cb_parcel_append(&request, sizeof(HIDL_BASE_INTERFACE));
	int error;

	if (token)
		memcpy(token, HIDL_BASE_INTERFACE, sizeof(HIDL_BASE_INTERFACE));
	error = call_manager(binder, HIDL_PING, 0, &request, &reply);
	cbinder_parcel_free(reply);
	cb_parcel_clear(&request);
	return !error;
}

static int tell_15_from_16(struct cbinder *binder, unsigned int dialect, int *android)
{
	struct answer answer;
	int error = ask_for_itself(binder, SECOND_QUESTION, dialect, &answer);

	cbinder_put(answer.object);
	*android = answer.in_union ? 15 : 16;
	return error;
}

/*
 * Learns the manager's numbering and dialect. Android 11 to 14 agree on every code
 * that the library uses. @self gets a reference to the manager, or NULL if it does
 * not list itself.
 */
int cb_manager_identify(struct cbinder *binder, struct cbinder_object **self)
{
	int android = ANDROID_DEFAULT, error;
	unsigned int dialect = 0;
	struct answer answer;

	*self = NULL;
	error = ask_for_itself(binder, FIRST_QUESTION, dialect, &answer);
	if (error == -EPROTOTYPE) {
		if (answers_hidl_ping(binder))
			return cb_fail(CBINDER_FROM_LIBRARY, -EMEDIUMTYPE, NULL);
		dialect = CB_VENDOR;
		error = ask_for_itself(binder, FIRST_QUESTION, dialect, &answer);
	}
	/* A program's own manager need not know that question, and gets the defaults. */
	if (error && manager_objected()) {
		dialect = 0;
		error = 0;
	}
	if (!error && answer.in_union)
		error = tell_15_from_16(binder, dialect, &android);
	if (error) {
		cbinder_put(answer.object);
		return error;
	}
	binder->dialect = dialect | cb_dialect_of(answer.stability);
	binder->android = android;
	*self = answer.object;
	return 0;
}

/* Calls the manager that was identified last. The caller frees @reply, even after an error. */
int cb_manager_call(struct cbinder *binder, enum manager_method method, unsigned int flags,
		    const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	int android = binder->android;

	*reply = NULL;
	if (!android)
		return cb_fail(CBINDER_FROM_DRIVER, -ECONNREFUSED, NULL);
	if (method == MANAGER_CHECK && !cb_manager_code(android, method))
		method = MANAGER_CHECK_UNION;
	return call_manager(binder, cb_manager_code(android, method), flags, request, reply);
}

/*
 * The same for a question, which changes nothing and so can be asked again if
 * another version's manager has taken the place of the one that we knew.
 */
int cb_manager_query(struct cbinder *binder, enum manager_method method,
		     const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_object *self;
	int error;

	*reply = NULL;
	if (cbinder_parcel_error(request))
		return cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(request), NULL);
	if (binder->android) {
		error = cb_manager_call(binder, method, 0, request, reply);
		if (!manager_objected())
			return error;
		cbinder_parcel_free(*reply);
		*reply = NULL;
	}
	error = cb_manager_identify(binder, &self);
	cbinder_put(self);
	return error ?: cb_manager_call(binder, method, 0, request, reply);
}

int cb_manager_look_up(struct cbinder *binder, const char *name, struct cbinder_object **object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct answer answer = { 0 };
	int error;

	cbinder_write_string(request, name);
	error = cb_manager_query(binder, MANAGER_CHECK, request, &reply) ?:
		read_answer(reply, &answer);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	*object = answer.object;
	if (!error && !*object)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOENT, "No service has that name");
	return error;
}

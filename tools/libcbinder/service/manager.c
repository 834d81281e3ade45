// SPDX-License-Identifier: MIT
/*
 * Talking to whichever service manager a device has. No version of Android says
 * which it is, so the library asks it for its own name, with codes that are
 * lookups in every version, and goes by the shape of the answers.
 */
#include <stdlib.h>
#include <string.h>

#include "call/relay.h"
#include "core/error.h"
#include "object/object.h"
#include "object/proxy.h"
#include "parcel/dialect.h"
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

static int explain(const struct cbinder_exception *exception, int error, const char *text)
{
	struct cbinder_failure failure = cb_exception_thrown(exception->code);

	failure.error = error;
	if (exception->message && *exception->message)
		failure.text = cb_keep_text("The service manager refused", exception->message);
	if (!failure.text)
		failure.text = text;
	return cb_conclude(failure);
}

static int read_outcome(struct cbinder_parcel *reply)
{
	struct cbinder_exception exception;
	int error = cbinder_read_exception(reply, &exception);

	switch (exception.code) {
	case CBINDER_EX_NONE:
		return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
	case CBINDER_EX_SECURITY:
		error = explain(&exception, -EPERM, "The service manager forbids it");
		break;
	case CBINDER_EX_ILLEGAL_ARGUMENT:
	case CBINDER_EX_NULL_POINTER:
		error = explain(&exception, -EINVAL, "The service manager takes no such name");
		break;
	case CBINDER_EX_UNSUPPORTED:
		error = explain(&exception, -EOPNOTSUPP, "The service manager lacks that method");
		break;
	default:
		error = explain(&exception, error, "The service manager refused");
	}
	free(exception.message);
	return error;
}

static int call_manager(const struct cb_asker *asker, uint32_t code, unsigned int flags,
			const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cb_transaction call = cb_transaction_to(asker->binder, 0, code, request);
	struct cbinder *binder = asker->binder;
	struct cbinder_object *own;
	int error;

	pthread_mutex_lock(&binder->lock);
	own = binder->manager;
	pthread_mutex_unlock(&binder->lock);

	call.flags = flags;
	call.limit = asker->limit;
	if (own)
		error = cbinder_call(own, code, flags, request, &call.reply);
	else
		error = cb_transact_or_relay(&call, 0);
	*reply = call.reply;

	if (error == -EPIPE && cbinder_last_failure().origin == CBINDER_FROM_DRIVER) {
		binder->android = 0;
		return cb_fail(CBINDER_FROM_DRIVER, -ECONNREFUSED, NULL);
	}
	if (error == -ETIMEDOUT && cbinder_last_failure().origin == CBINDER_FROM_DRIVER)
		return cb_fail(CBINDER_FROM_DRIVER, error, "The service manager does not answer");
	if (error || flags & CBINDER_ONEWAY)
		return error;
	return read_outcome(*reply);
}

bool cb_manager_may_pass(void)
{
	struct cbinder_failure failure = cbinder_last_failure();

	return failure.origin == CBINDER_FROM_DRIVER || failure.error == -ENOMEM;
}

/* Whether the thread's last call reached the manager, and came back with a no. */
static bool manager_objected(void)
{
	enum cbinder_origin origin = cbinder_last_failure().origin;

	return (origin == CBINDER_FROM_STATUS || origin == CBINDER_FROM_EXCEPTION) &&
	       !cb_manager_may_pass();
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

static int ask_for_itself(const struct cb_asker *asker, uint32_t code, unsigned int dialect,
			  struct answer *answer)
{
	struct cbinder_parcel request = { 0 }, *reply;
	int error;

	*answer = (struct answer) { 0 };
	cb_write_token_in(&request, MANAGER_INTERFACE, dialect);
	cbinder_write_string(&request, MANAGER_OWN_NAME);
	error = call_manager(asker, code, 0, &request, &reply) ?: read_answer(reply, answer);
	cbinder_parcel_free(reply);
	cb_parcel_clear(&request);
	return error;
}

/* HIDL's token is the bare name, in 8-bit characters. */
static bool answers_hidl_ping(const struct cb_asker *asker)
{
	struct cbinder_parcel request = { 0 }, *reply;
	char *token = cb_parcel_append(&request, sizeof(HIDL_BASE_INTERFACE));
	int error;

	if (token)
		memcpy(token, HIDL_BASE_INTERFACE, sizeof(HIDL_BASE_INTERFACE));
	error = call_manager(asker, HIDL_PING, 0, &request, &reply);
	cbinder_parcel_free(reply);
	cb_parcel_clear(&request);
	return !error;
}

static int tell_15_from_16(const struct cb_asker *asker, unsigned int dialect, int *android)
{
	struct answer answer;
	int error = ask_for_itself(asker, SECOND_QUESTION, dialect, &answer);

	cbinder_put(answer.object);
	*android = answer.in_union ? 15 : 16;
	return error;
}

/* A manager refuses the token of any libbinder but its own. */
static int find_dialect(const struct cb_asker *asker, unsigned int *dialect, struct answer *answer)
{
	static const unsigned int dialects[] = { 0, CB_VENDOR, CB_HOST_BUILD };
	int error = -EPROTOTYPE;

	for (size_t i = 0; i < sizeof(dialects) / sizeof(*dialects) && error == -EPROTOTYPE; i++) {
		if (i == 1 && answers_hidl_ping(asker))
			return cb_fail(CBINDER_FROM_LIBRARY, -EMEDIUMTYPE, NULL);
		*dialect = dialects[i];
		error = ask_for_itself(asker, FIRST_QUESTION, *dialect, answer);
	}
	return error;
}

/* Android 11 to 14 agree on every code that the library uses. */
int cb_manager_identify(const struct cb_asker *asker, struct cbinder_object **self)
{
	int android = ANDROID_DEFAULT;
	struct answer answer;
	unsigned int dialect;
	int error = find_dialect(asker, &dialect, &answer);

	*self = NULL;
	/* A program's own manager need not know that question, and gets the defaults. */
	if (error && manager_objected()) {
		dialect = 0;
		error = 0;
	}
	if (!error && answer.in_union)
		error = tell_15_from_16(asker, dialect, &android);
	if (error) {
		cbinder_put(answer.object);
		return error;
	}
	asker->binder->dialect = dialect | cb_dialect_of(answer.stability);
	asker->binder->android = android;
	*self = answer.object;
	return 0;
}

int cb_manager_call(const struct cb_asker *asker, enum manager_method method, unsigned int flags,
		    const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	int android = asker->binder->android;

	*reply = NULL;
	if (!android)
		return cb_fail(CBINDER_FROM_DRIVER, -ECONNREFUSED, NULL);
	if (method == MANAGER_CHECK && !cb_manager_code(android, method))
		method = MANAGER_CHECK_UNION;
	return call_manager(asker, cb_manager_code(android, method), flags, request, reply);
}

int cb_manager_query(const struct cb_asker *asker, enum manager_method method,
		     const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_object *self;
	int error;

	*reply = NULL;
	if (cbinder_parcel_error(request))
		return cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(request), NULL);
	if (asker->binder->android) {
		error = cb_manager_call(asker, method, 0, request, reply);
		if (!manager_objected())
			return error;
		cbinder_parcel_free(*reply);
		*reply = NULL;
	}
	error = cb_manager_identify(asker, &self);
	cbinder_put(self);
	return error ?: cb_manager_call(asker, method, 0, request, reply);
}

int cb_manager_look_up(const struct cb_asker *asker, enum manager_method method, const char *name,
		       struct cbinder_object **object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct answer answer = { 0 };
	int error;

	cbinder_write_string(request, name);
	error = cb_manager_query(asker, method, request, &reply) ?: read_answer(reply, &answer);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	*object = answer.object;
	if (!error && !*object)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOENT, "No service has that name");
	return error;
}

int cb_manager_subscribe(const struct cb_asker *asker, enum manager_method method,
			 unsigned int flags, const char *name, struct cbinder_object *callback)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	int error;

	cbinder_write_string(request, name);
	cbinder_write_object(request, callback);
	error = cb_manager_call(asker, method, flags, request, &reply);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	return error;
}

int cb_manager_watch(struct cbinder_object *manager,
		     void (*died)(void *data, struct cbinder_object *object))
{
	int error = manager && !manager->kind ? cb_watch_unless_watched(manager, died) : 0;

	if (error == -EPIPE)
		return cb_fail(CBINDER_FROM_DRIVER, -ECONNREFUSED, NULL);
	return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
}

// SPDX-License-Identifier: MIT
/*
 * The types that Debian's aidl is too old for, and callbacks. tests/interop/peers/samples.cpp
 * is the same program on Android's Parcel: each side writes the samples and checks the other's.
 *
 *   csamples serve NAME
 *   csamples call NAME
 */
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include <cbinder.h>

#define INTERFACE	"test.ISamples"

enum code {
	EXCHANGE = 1,	/* samples -> samples */
	CALL_BACK,	/* object, whether to call it as a HAL does -> the status of its EXCHANGE */
	FAIL,		/* i32: fails with that */
	ASK_HUNG,	/* object: calls it with a timeout -> how that call ended */
};

#define EXPECT(condition)	expect(condition, #condition)

static const struct cbinder_class plain;
static struct cbinder *binder;

static void expect(bool holds, const char *what)
{
	if (!holds)
		errx(1, "not so: %s (%s)", what, cbinder_last_failure().text);
}

static void write_text(struct cbinder_parcel *parcel)
{
	cbinder_write_string8(parcel, "caf\u00e9");
	cbinder_write_string8(parcel, "");
	cbinder_write_string8(parcel, NULL);
	cbinder_write_cstring(parcel, "four");
	cbinder_write_raw(parcel, "\1\0\3\4\5", 5);
}

static void check_text(struct cbinder_parcel *parcel)
{
	char *text, raw[5];

	EXPECT(!cbinder_read_string8(parcel, &text) && !strcmp(text, "caf\u00e9"));
	EXPECT(!cbinder_read_string8(parcel, &text) && !*text);
	EXPECT(!cbinder_read_string8(parcel, &text) && !text);
	EXPECT(!cbinder_read_cstring(parcel, &text) && !strcmp(text, "four"));
	EXPECT(!cbinder_read_raw(parcel, raw, 5) && !memcmp(raw, "\1\0\3\4\5", 5));
}

/* One of each width, and then an array of each. */
static void write_enums(struct cbinder_parcel *parcel)
{
	cbinder_write_i8(parcel, -2);
	cbinder_write_i32(parcel, 70000);
	cbinder_write_i64(parcel, 1LL << 40);
	cbinder_write_bytes(parcel, (int8_t[]) { 1, -2, 1 }, 3);
	cbinder_write_i32_array(parcel, (int32_t[]) { 70000, 1 }, 2);
	cbinder_write_i64_array(parcel, (int64_t[]) { 1, 1LL << 40 }, 2);
}

static void check_enums(struct cbinder_parcel *parcel)
{
	int32_t i32, *i32s;
	int64_t i64, *i64s;
	const void *bytes;
	size_t count;
	int8_t i8;

	EXPECT(!cbinder_read_i8(parcel, &i8) && i8 == -2);
	EXPECT(!cbinder_read_i32(parcel, &i32) && i32 == 70000);
	EXPECT(!cbinder_read_i64(parcel, &i64) && i64 == 1LL << 40);
	EXPECT(!cbinder_read_bytes(parcel, &bytes, &count) && count == 3);
	EXPECT(!memcmp(bytes, "\1\376\1", 3));
	EXPECT(!cbinder_read_i32_array(parcel, &i32s, &count) && count == 2 && i32s[0] == 70000);
	EXPECT(!cbinder_read_i64_array(parcel, &i64s, &count) && count == 2 && i64s[1] == i64);
}

/* A List of two of union { int number; String name; }, and a null one. */
static void write_unions(struct cbinder_parcel *parcel)
{
	cbinder_write_i32(parcel, 2);
	cbinder_write_union(parcel, 0);
	cbinder_write_i32(parcel, 7);
	cbinder_write_union(parcel, 1);
	cbinder_write_string(parcel, "seven");
	cbinder_write_union(parcel, CBINDER_NULL_UNION);
}

static void check_unions(struct cbinder_parcel *parcel)
{
	int32_t count, tag, number;
	char *name;

	EXPECT(!cbinder_read_count(parcel, &count) && count == 2);
	EXPECT(!cbinder_read_union(parcel, &tag) && tag == 0);
	EXPECT(!cbinder_read_i32(parcel, &number) && number == 7);
	EXPECT(!cbinder_read_union(parcel, &tag) && tag == 1);
	EXPECT(!cbinder_read_string(parcel, &name) && !strcmp(name, "seven"));
	EXPECT(!cbinder_read_union(parcel, &tag) && tag == CBINDER_NULL_UNION);
}

/* byte[3] and int[2][2], and then a List<IBinder> that has a null. */
static void write_arrays(struct cbinder_parcel *parcel)
{
	struct cbinder_object *object = cbinder_object_new(binder, &plain, NULL);

	cbinder_write_bytes(parcel, "abc", 3);
	cbinder_write_i32(parcel, 2);
	cbinder_write_i32_array(parcel, (int32_t[]) { 1, 2 }, 2);
	cbinder_write_i32_array(parcel, (int32_t[]) { 3, 4 }, 2);
	cbinder_write_object_array(parcel, (struct cbinder_object *[]) { object, NULL, object }, 3);
	cbinder_put(object);
}

static void check_arrays(struct cbinder_parcel *parcel)
{
	struct cbinder_object **objects;
	int32_t rows, *row;
	const void *bytes;
	size_t count;

	cbinder_expect_count(parcel, 3);
	EXPECT(!cbinder_read_bytes(parcel, &bytes, &count) && !memcmp(bytes, "abc", 3));
	cbinder_expect_count(parcel, 2);
	EXPECT(!cbinder_read_count(parcel, &rows));
	for (int i = 0; i < 2; i++) {
		cbinder_expect_count(parcel, 2);
		EXPECT(!cbinder_read_i32_array(parcel, &row, &count) && row[1] == 2 * i + 2);
	}
	EXPECT(!cbinder_read_object_array(parcel, &objects, &count) && count == 3);
	EXPECT(objects[0] && !objects[1] && objects[2] == objects[0]);
	cbinder_object_array_free(objects, count);
}

static void write_samples(struct cbinder_parcel *parcel)
{
	write_text(parcel);
	write_enums(parcel);
	write_unions(parcel);
	write_arrays(parcel);
}

static void check_samples(struct cbinder_parcel *parcel)
{
	check_text(parcel);
	check_enums(parcel);
	check_unions(parcel);
	check_arrays(parcel);
	EXPECT(!cbinder_parcel_unread(parcel));
}

static int exchange(struct cbinder_object *object)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE), *reply;
	int error;

	write_samples(request);
	error = cbinder_call(object, EXCHANGE, 0, request, &reply);
	if (!error)
		check_samples(reply);
	return error;
}

static int transact(void *data, const struct cbinder_call *call)
{
	struct cbinder_object *callback;
	int32_t status;

	switch (call->code) {
	case EXCHANGE:
		check_samples(call->request);
		write_samples(call->reply);
		return 0;
	case CALL_BACK:
		cbinder_read_object(call->request, &callback);
		return cbinder_write_i32(call->reply, exchange(callback));
	case FAIL:
		return cbinder_read_i32(call->request, &status) ?: status;
	case ASK_HUNG:
		cbinder_read_object(call->request, &callback);
		status = cbinder_call_timed(callback, FAIL, 0, cbinder_parcel_new(), NULL, 200);
		return cbinder_write_i32(call->reply, status);
	default:
		return -EBADMSG;
	}
}

static const struct cbinder_class samples = { INTERFACE, transact };
static const struct cbinder_class stable_samples = { INTERFACE, transact, .flags = CBINDER_VINTF };

static bool is_called_back(struct cbinder_object *server, const struct cbinder_class *kind,
			   bool as_hal)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE), *reply;
	int32_t status;

	cbinder_write_object(request, cbinder_object_new(binder, kind, NULL));
	cbinder_write_bool(request, as_hal);
	EXPECT(!cbinder_call(server, CALL_BACK, 0, request, &reply));
	EXPECT(!cbinder_read_i32(reply, &status));
	return !status;
}

int main(int argc, char **argv)
{
	struct cbinder_object *server;

	EXPECT(argc == 3 && !cbinder_open(NULL, &binder));
	if (!strcmp(argv[1], "serve")) {
		/* A callback then runs only if it is known for the caller's own object. */
		cbinder_set_timeout(binder, 100000);
		server = cbinder_object_new(binder, &samples, NULL);
		EXPECT(!cbinder_service_add(binder, argv[2], server));
		return !!cbinder_serve(binder, 1);
	}
	EXPECT(!cbinder_service_check(binder, argv[2], &server));
	EXPECT(!exchange(server));
	EXPECT(is_called_back(server, &samples, false));
	EXPECT(!is_called_back(server, &samples, true));
	EXPECT(is_called_back(server, &stable_samples, true));
	return 0;
}

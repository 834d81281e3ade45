// SPDX-License-Identifier: MIT
/*
 * Sends tests/interop/bundles/Server.java what only Android's Java classes can read, and checks
 * what they write. Exits with 0 if all is as it should be.
 */
#include <err.h>
#include <string.h>

#include <cbinder.h>

#include "expect.h"

/* exchange(...) = 10 */
#define EXCHANGE	11

#define COUNT(array)	(sizeof(array) / sizeof(*(array)))

static const struct cbinder_entry inner[] = { { "depth", { CBINDER_I32, .i32 = 2 } } };

/* Java would sort the keys by their hashes, which these are not. */
static const struct cbinder_entry samples[] = {
	{ "null", { CBINDER_NULL } },
	{ "boolean", { CBINDER_BOOL, .boolean = true } },
	{ "byte", { CBINDER_BYTE, .i32 = -2 } },
	{ "char", { CBINDER_CHAR, .i32 = 0xffff } },
	{ "short", { CBINDER_SHORT, .i32 = -300 } },
	{ "int", { CBINDER_I32, .i32 = 70000 } },
	{ "long", { CBINDER_I64, .i64 = 1LL << 40 } },
	{ "float", { CBINDER_FLOAT, .f32 = 0.5 } },
	{ "double", { CBINDER_DOUBLE, .f64 = 0.1 } },
	{ "string", { CBINDER_STRING, .string = "caf\u00e9" } },
	{ "bytes", { CBINDER_BYTES, .bytes = "\1\2\377", 3 } },
	{ "booleans", { CBINDER_BOOL_ARRAY, .booleans = (const bool[]) { true, false }, 2 } },
	{ "chars", { CBINDER_CHAR_ARRAY, .i32s = (const int32_t[]) { 'a', 0xffff }, 2 } },
	{ "shorts", { CBINDER_SHORT_ARRAY, .i32s = (const int32_t[]) { 1, -300 }, 2 } },
	{ "ints", { CBINDER_I32_ARRAY, .i32s = (const int32_t[]) { 1, -2 }, 2 } },
	{ "longs", { CBINDER_I64_ARRAY, .i64s = (const int64_t[]) { 1, 1LL << 40 }, 2 } },
	{ "floats", { CBINDER_FLOAT_ARRAY, .f32s = (const float[]) { 0.5, -2 }, 2 } },
	{ "doubles", { CBINDER_DOUBLE_ARRAY, .f64s = (const double[]) { 0.1, 1e300 }, 2 } },
	{ "strings", { CBINDER_STRING_ARRAY, .strings = (const char *const[]) { "a", NULL }, 2 } },
	{ "bundle", { CBINDER_BUNDLE, .entries = inner, 1 } },
	{ "empty", { CBINDER_BUNDLE, .entries = inner, 0 } },
	{ "persistable", { CBINDER_PERSISTABLE_BUNDLE, .entries = inner, 1 } },
};

/* Java has checked how we write each sample, so what is written the same way is the same. */
static bool is_same(const struct cbinder_value *a, const struct cbinder_value *b)
{
	struct cbinder_parcel *left = cbinder_parcel_new(), *right = cbinder_parcel_new();
	size_t size;

	must(cbinder_write_value(left, a) ?: cbinder_write_value(right, b));
	size = cbinder_parcel_size(left);
	return size == cbinder_parcel_size(right) &&
	       !memcmp(cbinder_parcel_data(left), cbinder_parcel_data(right), size);
}

static void check_bundle(struct cbinder_parcel *reply)
{
	struct cbinder_entry *entries;
	size_t count;

	must(cbinder_read_bundle(reply, &entries, &count));
	if (count != COUNT(samples))
		errx(1, "the bundle has %zu entries", count);
	for (const struct cbinder_entry *each = samples; each < samples + count; each++) {
		const struct cbinder_value *found = cbinder_bundle_find(entries, count, each->key,
									each->value.type);

		if (!found || !is_same(found, &each->value))
			errx(1, "the bundle's %s is wrong", each->key);
	}
	cbinder_bundle_free(entries, count);
}

/* The server has taken the first of the list's two elements away. */
static void check_list(struct cbinder_parcel *reply)
{
	struct cbinder_value value;
	int32_t count;

	cbinder_read_count(reply, &count);
	must(cbinder_read_value(reply, &value));
	if (count != 1 || value.type != CBINDER_STRING || strcmp(value.string, "two"))
		errx(1, "the list is wrong");
	cbinder_value_clear(&value);
}

/* As the manual has it. */
static void write_work_source(struct cbinder_parcel *request, int32_t uid)
{
	cbinder_write_bool(request, true);
	cbinder_write_i32(request, 1);
	cbinder_write_i32_array(request, &uid, 1);
	cbinder_write_string_array(request, NULL, 0);
	cbinder_write_i32(request, -1);
}

int main(void)
{
	struct cbinder_parcel *request = cbinder_request_new("bundles.IBundles"), *reply;
	struct cbinder_exception exception;
	struct cbinder_object *server;
	struct cbinder *binder;

	must(cbinder_open(NULL, &binder));
	must(cbinder_service_check(binder, "bundles", &server));
	cbinder_write_bundle(request, samples, COUNT(samples));
	cbinder_write_bundle(request, NULL, 0);
	write_work_source(request, 1234);
	cbinder_write_i32(request, 2);
	cbinder_write_value(request, &(struct cbinder_value) { CBINDER_I64, .i64 = 1 });
	cbinder_write_value(request, &(struct cbinder_value) { CBINDER_STRING, .string = "two" });

	must(cbinder_call(server, EXCHANGE, 0, request, &reply));
	if (cbinder_read_exception(reply, &exception))
		errx(1, "the server says: %s", exception.message);
	check_bundle(reply);
	check_list(reply);
	return !!cbinder_parcel_unread(reply);
}

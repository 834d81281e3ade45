// SPDX-License-Identifier: MIT
/* The Parcel, byte for byte, and what else the library does that needs no driver. */
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include "exchange/exchange.h"
#include "service/protocol.h"
#include "stand_in.h"
#include "tests.h"

struct words {
	const int32_t *data;
	size_t size;
};

#define WORDS(...) \
	((struct words) { (int32_t[]) { __VA_ARGS__ }, sizeof((int32_t[]) { __VA_ARGS__ }) })

static const struct cbinder_class plain;

/* Every test has these, and the sanitizer's leak check ends it. */
static struct cbinder_parcel *parcel;
static struct cbinder *binder;

static void start_over(void)
{
	cbinder_parcel_free(parcel);
	parcel = cbinder_parcel_new();
	if (!binder)
		OK(cbinder_open(NULL, &binder));
}

static void start_with(struct words words)
{
	start_over();
	memcpy(cb_parcel_append(parcel, words.size), words.data, words.size);
}

static bool holds(struct words words)
{
	return cbinder_parcel_size(parcel) == words.size &&
	       !memcmp(cbinder_parcel_data(parcel), words.data, words.size);
}

TEST_APART(integers_are_packed_to_four_bytes)
{
	start_over();
	cbinder_write_i32(parcel, -2);
	cbinder_write_i64(parcel, 0x1122334455667788);
	cbinder_write_bool(parcel, true);
	CHECK(holds(WORDS(-2, 0x55667788, 0x11223344, 1)));
}

TEST_APART(floats_and_doubles_are_their_ieee_bits)
{
	double wide;
	float narrow;

	start_over();
	cbinder_write_float(parcel, -1.5);
	cbinder_write_double(parcel, 0.1);
	CHECK(holds(WORDS(0xbfc00000, 0x9999999a, 0x3fb99999)));
	cbinder_read_float(parcel, &narrow);
	OK(cbinder_read_double(parcel, &wide));
	CHECK(narrow == -1.5 && wide == 0.1);
}

TEST_APART(a_string_is_a_count_of_utf16_units_and_a_terminator)
{
	start_over();
	cbinder_write_string(parcel, "a\u00e9\U0001f600");
	cbinder_write_string(parcel, "");
	cbinder_write_string(parcel, NULL);
	CHECK(holds(WORDS(4, 0x00e90061, 0xde00d83d, 0, 0, 0, -1)));
}

TEST_APART(bytes_are_counted_and_padded_with_zeros)
{
	const void *bytes;
	size_t size;

	start_over();
	cbinder_write_bytes(parcel, "abcde", 5);
	cbinder_write_bytes(parcel, "", 0);
	cbinder_write_bytes(parcel, NULL, 0);
	CHECK(holds(WORDS(5, 0x64636261, 0x65, 0, -1)));
	OK(cbinder_read_bytes(parcel, &bytes, &size));
	CHECK(size == 5 && !memcmp(bytes, "abcde", 5));
	OK(cbinder_read_bytes(parcel, &bytes, &size));
	CHECK(bytes && !size);
	OK(cbinder_read_bytes(parcel, &bytes, &size));
	CHECK(!bytes);
}

TEST_APART(a_token_is_policy_work_source_partition_and_name)
{
	start_over();
	cbinder_write_token(parcel, "I");
	CHECK(holds(WORDS(INT32_MIN, -1, 0x53595354, 1, 'I')));
}

TEST_APART(a_token_must_name_the_interface_and_a_known_partition)
{
	start_with(WORDS(0, 1000, 0x564e4452, 1, 'I'));
	OK(cbinder_read_token(parcel, "I"));
	cbinder_parcel_rewind(parcel);
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "J"));
	start_with(WORDS(0, -1, 0x5245434f, 1, 'I'));
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I"));
	start_with(WORDS(0, -1, 0x53595354, -1));
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I"));
}

TEST_APART(a_token_matches_only_the_whole_name)
{
	start_with(WORDS(0, -1, 0x53595354, 3, 0xd83d0049, 0xde00));
	OK(cbinder_read_token(parcel, "I\U0001f600"));
	cbinder_parcel_rewind(parcel);
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I"));
	cbinder_parcel_rewind(parcel);
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I\U0001f601"));
	cbinder_parcel_rewind(parcel);
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I\U0001f600 and more"));
	start_with(WORDS(0, -1, 0x53595354, 2, 'I', 0));
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "I"));
}

TEST_APART(after_an_old_token_objects_have_no_stability)
{
	struct cbinder_object *object;
	int32_t value;

	start_with(WORDS(0, 1, 'I', BINDER_TYPE_BINDER, 0, 0, 0, 0, 0, 7));
	OK(cbinder_read_token(parcel, "I"));
	cbinder_read_object(parcel, &object);
	OK(cbinder_read_i32(parcel, &value));
	SAME(7, value);
	start_with(WORDS(0, -1, 1, 'I'));
	OK(cbinder_read_token(parcel, "I"));
	cbinder_parcel_rewind(parcel);
	SAME(-EPROTOTYPE, cbinder_read_token(parcel, "J"));
}

TEST_APART(a_parcel_takes_the_dialect_of_each_connection_that_sends_it)
{
	start_over();
	cbinder_write_token(parcel, "I");
	cbinder_write_object(parcel, NULL);
	cb_parcel_translate(parcel, CB_VENDOR | CB_ANDROID_12);
	CHECK(holds(WORDS(INT32_MIN, -1, 0x564e4452, 1, 'I',
			  BINDER_TYPE_BINDER, 0, 0, 0, 0, 0, 1)));
	cb_parcel_translate(parcel, 0);
	CHECK(holds(WORDS(INT32_MIN, -1, 0x53595354, 1, 'I',
			  BINDER_TYPE_BINDER, 0, 0, 0, 0, 0, 0)));
}

TEST_APART(the_count_of_an_array_is_never_trusted)
{
	int64_t *numbers;
	size_t count;
	char **texts;

	start_with(WORDS(2, 1, 2, 3));
	SAME(-ENODATA, cbinder_read_i64_array(parcel, &numbers, &count));
	start_with(WORDS(INT32_MAX, 0));
	SAME(-ENODATA, cbinder_read_string_array(parcel, &texts, &count));
	start_with(WORDS(-2, 0));
	SAME(-EPROTO, cbinder_read_i64_array(parcel, &numbers, &count));
	start_with(WORDS(2, 1, 'a', 5));
	SAME(-ENODATA, cbinder_read_string_array(parcel, &texts, &count));
	CHECK(!numbers && !texts && !count);
	start_over();
	SAME(-EMSGSIZE, cbinder_write_i64_array(parcel, &(int64_t) { 0 }, SIZE_MAX / 8 + 2));
}

static int parcelable_error(struct words words)
{
	size_t mark;

	start_with(words);
	cbinder_read_parcelable_begin(parcel, &mark, NULL);
	return cbinder_read_parcelable_end(parcel, mark);
}

TEST_APART(the_size_of_a_parcelable_is_never_trusted)
{
	OK(parcelable_error(WORDS(1, 4)));
	SAME(-EPROTO, parcelable_error(WORDS(0)));
	SAME(-EPROTO, parcelable_error(WORDS(1, 0)));
	SAME(-EPROTO, parcelable_error(WORDS(1, -4)));
	SAME(-EPROTO, parcelable_error(WORDS(1, 6, 0)));
	SAME(-ENODATA, parcelable_error(WORDS(1, 12, 0)));
}

TEST_APART(a_read_stops_at_the_end_of_its_parcelable)
{
	int32_t value;
	size_t mark;

	start_with(WORDS(1, 8, 5, 6));
	OK(cbinder_read_parcelable_begin(parcel, &mark, NULL));
	OK(cbinder_read_i32(parcel, &value));
	SAME(-ENODATA, cbinder_read_i32(parcel, &value));
}

TEST_APART(a_parcelable_cannot_end_inside_an_object)
{
	size_t mark;

	start_with(WORDS(1, 12));
	cbinder_write_fd(parcel, STDOUT_FILENO);
	OK(cbinder_read_parcelable_begin(parcel, &mark, NULL));
	SAME(-EPROTO, cbinder_read_parcelable_end(parcel, mark));
}

TEST_APART(the_sender_of_a_reliable_pipe_is_told_that_it_is_detached)
{
	int channel[2], fd;
	char status[8];

	OK(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_NONBLOCK, 0, channel));
	start_with(WORDS(1, 1));
	cbinder_write_fd(parcel, STDOUT_FILENO);
	cbinder_write_fd(parcel, channel[1]);
	OK(cbinder_read_parcel_fd(parcel, &fd));
	SAME(4, read(channel[0], status, sizeof(status)));
	CHECK(!memcmp(status, "\0\0\0\2", 4));
}

TEST_APART(the_edges_of_each_utf8_length_survive)
{
	const char *edges = "\x01\x7f\xc2\x80\u07ff\u0800\ud7ff\ue000\uffff\U00010000\U0010ffff";
	char *text;

	start_over();
	cbinder_write_string(parcel, edges);
	OK(cbinder_read_string(parcel, &text));
	TEXT(edges, text);
	free(text);
}

TEST_APART(broken_utf8_is_refused)
{
	static const char *const broken[] = {
		"\x80", "\xc3", "\xc3(", "\xc0\xaf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xe2\x82",
		"\xf0\x8f\xbf\xbf", "\xf4\x90\x80\x80", "\xf8\x88\x80\x80\x80", "\xff",
	};

	for (size_t i = 0; i < sizeof(broken) / sizeof(*broken); i++) {
		start_over();
		SAME(-EILSEQ, cbinder_write_string(parcel, broken[i]));
		SAME(0, cbinder_parcel_size(parcel));
	}
}

static int string_error(struct words words)
{
	char *text;

	start_with(words);
	cbinder_read_string(parcel, &text);
	CHECK(!text);
	return cbinder_parcel_error(parcel);
}

TEST_APART(lone_surrogates_and_inner_zeros_are_refused)
{
	SAME(-EILSEQ, string_error(WORDS(1, 0xd800)));
	SAME(-EILSEQ, string_error(WORDS(1, 0xdc00)));
	SAME(-EILSEQ, string_error(WORDS(2, 0x0041d800, 0)));
	SAME(-EILSEQ, string_error(WORDS(2, 0xd800dc00, 0)));
	SAME(-EILSEQ, string_error(WORDS(3, 0x00000041, 0x42)));
}

TEST_APART(a_length_is_never_trusted)
{
	const void *bytes;
	size_t size;

	SAME(-ENODATA, string_error(WORDS(INT32_MAX, 0)));
	SAME(-ENODATA, string_error(WORDS(2, 0x00420041)));
	SAME(-EPROTO, string_error(WORDS(-2, 0)));
	SAME(-EPROTO, string_error(WORDS(1, 0x00420041)));
	start_with(WORDS(INT32_MAX, 0));
	SAME(-ENODATA, cbinder_read_bytes(parcel, &bytes, &size));
	start_with(WORDS(INT32_MIN, 0));
	SAME(-EPROTO, cbinder_read_bytes(parcel, &bytes, &size));
	start_over();
	SAME(-EMSGSIZE, cbinder_write_bytes(parcel, "", SIZE_MAX - 1));
}

static int read_everything(struct cbinder_parcel *from)
{
	struct cbinder_object *object;
	const void *bytes;
	int64_t number;
	size_t size;
	char *text;
	int fd;

	cbinder_read_token(from, "I");
	cbinder_read_i64(from, &number);
	cbinder_read_string(from, &text);
	cbinder_read_object(from, &object);
	cbinder_read_fd(from, &fd);
	cbinder_read_bytes(from, &bytes, &size);
	free(text);
	cbinder_put(object);
	close(fd);
	return cbinder_parcel_error(from);
}

TEST_APART(a_parcel_that_is_cut_anywhere_fails_to_read)
{
	struct cbinder_object *object;
	struct cbinder_parcel cut;

	start_over();
	object = cbinder_object_new(binder, &plain, NULL);
	cbinder_write_token(parcel, "I");
	cbinder_write_i64(parcel, 1);
	cbinder_write_string(parcel, "text");
	cbinder_write_object(parcel, object);
	cbinder_write_fd(parcel, STDOUT_FILENO);
	OK(cbinder_write_bytes(parcel, "abc", 3));
	cbinder_put(object);
	for (size_t size = 0; size <= parcel->size; size++) {
		receive(&cut, parcel, size);
		SAME(size == parcel->size, !read_everything(&cut));
		discard(&cut);
	}
}

TEST_APART(the_first_error_stays_until_a_rewind)
{
	int64_t wide = 1;
	int32_t narrow = 1;

	start_with(WORDS(7));
	SAME(-ENODATA, cbinder_read_i64(parcel, &wide));
	SAME(-ENODATA, cbinder_read_i32(parcel, &narrow));
	CHECK(!wide && !narrow);
	cbinder_parcel_rewind(parcel);
	OK(cbinder_read_i32(parcel, &narrow));
	SAME(7, narrow);

	SAME(-EBADF, cbinder_write_fd(parcel, -1));
	cbinder_parcel_rewind(parcel);
	SAME(-EBADF, cbinder_write_i32(parcel, 1));
}

TEST_APART(a_null_parcel_is_out_of_memory)
{
	SAME(-ENOMEM, cbinder_write_token(NULL, "I"));
	SAME(-ENOMEM, cbinder_write_object(NULL, NULL));
	SAME(-ENOMEM, cbinder_write_fd(NULL, STDOUT_FILENO));
	SAME(-ENOMEM, cbinder_read_exception(NULL, NULL));
	SAME(-ENOMEM, read_everything(NULL));
}

TEST_APART(a_received_parcel_cannot_be_written)
{
	struct cbinder_parcel received;

	start_with(WORDS(1));
	receive(&received, parcel, parcel->size);
	SAME(-EROFS, cbinder_write_fd(&received, STDOUT_FILENO));
	discard(&received);
	receive(&received, parcel, parcel->size);
	SAME(-EROFS, cbinder_write_i32(&received, 2));
	discard(&received);
}

TEST_APART(an_object_is_followed_by_the_stability_that_it_came_with)
{
	struct cbinder_object *proxy;

	start_over();
	proxy = cb_proxy_get(binder, 5, 0x3f, 0);
	cbinder_write_object(parcel, NULL);
	cbinder_write_object(parcel, proxy);
	CHECK(holds(WORDS(BINDER_TYPE_BINDER, 0, 0, 0, 0, 0, 0,
			  BINDER_TYPE_HANDLE, 0, 5, 0, 0, 0, 0x3f)));
	CHECK(parcel->objects == 1 && parcel->offsets[0] == 28);
	cbinder_put(proxy);
	SAME(1, handles_held);
	start_over();
	SAME(0, handles_held);
}

TEST_APART(bytes_that_look_like_an_object_are_not_one)
{
	struct cbinder_object *object;
	int fd;

	start_with(WORDS(BINDER_TYPE_BINDER, 0, 0x41414141, 0, 0, 0, 0x0c));
	SAME(-EPROTO, cbinder_read_object(parcel, &object));
	start_with(WORDS(BINDER_TYPE_HANDLE, 0, 0, 0, 0, 0, 0x0c));
	SAME(-EPROTO, cbinder_read_object(parcel, &object));
	start_with(WORDS(BINDER_TYPE_FD, 0, STDOUT_FILENO, 0, 0, 0));
	SAME(-EPROTO, cbinder_read_fd(parcel, &fd));
	CHECK(!object && fd == -1);
}

TEST_APART(an_object_cannot_be_read_as_data_or_as_another_type)
{
	struct cbinder_object *object;
	const void *bytes;
	size_t size;

	start_with(WORDS(16));
	cbinder_write_fd(parcel, STDOUT_FILENO);
	cbinder_write_i32(parcel, 0);
	SAME(-EPROTO, cbinder_read_bytes(parcel, &bytes, &size));
	start_over();
	cbinder_write_fd(parcel, STDOUT_FILENO);
	cbinder_write_i32(parcel, 0);
	SAME(-EPROTO, cbinder_read_object(parcel, &object));
}

TEST_APART(a_parcel_owns_a_duplicate_of_each_fd)
{
	int ends[2], copy;
	char byte;

	start_over();
	OK(pipe2(ends, O_NONBLOCK));
	OK(cbinder_write_fd(parcel, ends[1]));
	close(ends[1]);
	OK(cbinder_read_fd(parcel, &copy));
	SAME(FD_CLOEXEC, fcntl(copy, F_GETFD));
	close(copy);
	SAME(-1, read(ends[0], &byte, 1));
	start_over();
	SAME(0, read(ends[0], &byte, 1));
}

TEST_APART(objects_of_two_connections_do_not_mix)
{
	struct cbinder_object *ours, *theirs;
	struct cbinder *other;

	start_over();
	OK(cbinder_open(NULL, &other));
	ours = cbinder_object_new(binder, &plain, NULL);
	theirs = cbinder_object_new(other, &plain, NULL);
	OK(cbinder_write_object(parcel, ours));
	SAME(-EXDEV, cbinder_call(theirs, 1, 0, parcel, NULL));
	SAME(-EXDEV, cbinder_write_object(parcel, theirs));
	cbinder_put(ours);
	cbinder_put(theirs);
	cbinder_close(other);
}

TEST_APART(an_exception_is_code_message_trace_and_detail)
{
	struct cbinder_exception exception;

	start_over();
	cbinder_write_exception(parcel, CBINDER_EX_SERVICE_SPECIFIC, 42, "x");
	CHECK(holds(WORDS(-8, 1, 'x', 0, 42)));
	SAME(-EREMOTEIO, cbinder_read_exception(parcel, &exception));
	CHECK(exception.code == CBINDER_EX_SERVICE_SPECIFIC && exception.detail == 42);
	TEXT("x", exception.message);
	free(exception.message);
}

TEST_APART(an_exception_with_a_broken_message_is_still_an_exception)
{
	struct cbinder_exception exception;

	start_with(WORDS(-8, 1, 0xd800, 0, 42));
	SAME(-EREMOTEIO, cbinder_read_exception(parcel, &exception));
	CHECK(exception.code == CBINDER_EX_SERVICE_SPECIFIC && exception.detail == 42);
	CHECK(!exception.message);
}

TEST_APART(every_exception_of_android_has_a_name)
{
	for (int32_t code = -200; code <= 200; code++)
		SAME((code >= -9 && code <= 0) || (code >= -129 && code <= -127),
		     !!cbinder_exception_name(code));
	TEXT("EX_PARCELABLE", cbinder_exception_name(-9));
}

TEST_APART(the_headers_of_a_java_reply_are_skipped)
{
	int32_t value;

	start_with(WORDS(-127, 8, 99, -128, 12, 99, 99, 7));
	OK(cbinder_read_exception(parcel, NULL));
	OK(cbinder_read_i32(parcel, &value));
	SAME(7, value);
	start_with(WORDS(-128, INT32_MAX));
	SAME(-ENODATA, cbinder_read_exception(parcel, NULL));
}

static int text_error(int (*read_text)(struct cbinder_parcel *parcel, char **text),
		      struct words words)
{
	char *text;

	start_with(words);
	read_text(parcel, &text);
	CHECK(!text);
	return cbinder_parcel_error(parcel);
}

TEST_APART(eight_bit_text_must_end_where_it_says)
{
	SAME(-ENODATA, text_error(cbinder_read_cstring, WORDS(0x41414141)));
	SAME(-ENODATA, text_error(cbinder_read_string8, WORDS(INT32_MAX, 0)));
	SAME(-ENODATA, text_error(cbinder_read_string8, WORDS(4, 0x41414141)));
	SAME(-EPROTO, text_error(cbinder_read_string8, WORDS(-2, 0)));
	SAME(-EPROTO, text_error(cbinder_read_string8, WORDS(3, 0x41414141)));
	SAME(-EILSEQ, text_error(cbinder_read_string8, WORDS(3, 0x00410041)));
	start_over();
	SAME(-EINVAL, cbinder_write_cstring(parcel, NULL));
}

TEST_APART(a_fixed_array_of_another_size_and_a_negative_tag_are_refused)
{
	int32_t tag;

	start_with(WORDS(2, 1, 2));
	OK(cbinder_expect_count(parcel, 2));
	SAME(12, cbinder_parcel_unread(parcel));
	SAME(-EPROTO, cbinder_expect_count(parcel, 3));
	start_with(WORDS(-1));
	SAME(-EPROTO, cbinder_expect_count(parcel, SIZE_MAX));
	start_with(WORDS(1, -1));
	SAME(-EPROTO, cbinder_read_union(parcel, &tag));
}

#define BUNDLE_MAGIC	0x4c444e42

static int bundle_error(struct words words)
{
	struct cbinder_entry *entries;
	size_t count;
	int error;

	start_with(words);
	error = cbinder_read_bundle(parcel, &entries, &count);
	SAME(!error, !!entries);
	cbinder_bundle_free(entries, count);
	return error;
}

TEST_APART(a_bundle_is_never_trusted)
{
	OK(bundle_error(WORDS(1, 20, BUNDLE_MAGIC, 1, 1, 'k', CBINDER_I32, 7)));
	SAME(-EPROTO, bundle_error(WORDS(1, 24, BUNDLE_MAGIC, 1, 1, 'k', CBINDER_I32, 7, 0)));
	SAME(-EPROTO, bundle_error(WORDS(1, 20, 0, 1, 1, 'k', CBINDER_I32, 7)));
	SAME(-EPROTO, bundle_error(WORDS(1, 20, BUNDLE_MAGIC, 1, 1, 'k', 4, 7)));
	SAME(-EPROTO, bundle_error(WORDS(1, 4, BUNDLE_MAGIC, -1)));
	SAME(-ENODATA, bundle_error(WORDS(1, 20, BUNDLE_MAGIC, INT32_MAX, 1, 'k')));
	SAME(-ENODATA, bundle_error(WORDS(1, 99, BUNDLE_MAGIC, 2, 1, 'k', CBINDER_STRING, 1, 'v')));
}

TEST_APART(bundles_nest_32_deep_and_no_deeper)
{
	const int32_t level[] = { 4, BUNDLE_MAGIC, 1, -1, CBINDER_BUNDLE };
	struct cbinder_entry nest[33], *entries;
	size_t count;

	nest[0] = (struct cbinder_entry) { "k", { CBINDER_NULL } };
	for (int i = 1; i < 33; i++) {
		nest[i].key = "k";
		nest[i].value = (struct cbinder_value) { CBINDER_BUNDLE, .count = 1 };
		nest[i].value.entries = &nest[i - 1];
	}
	start_over();
	cbinder_write_bundle(parcel, &nest[31], 1);
	OK(cbinder_read_bundle(parcel, &entries, &count));
	CHECK(cbinder_bundle_find(entries, count, "k", CBINDER_BUNDLE));
	CHECK(!cbinder_bundle_find(entries, count, "k", CBINDER_STRING));
	cbinder_bundle_free(entries, count);
	SAME(-ELOOP, cbinder_write_bundle(parcel, &nest[32], 1));

	start_with(WORDS(1));
	for (int i = 0; i < 1000; i++)
		cbinder_write_raw(parcel, level, sizeof(level));
	SAME(-ELOOP, cbinder_read_bundle(parcel, &entries, &count));
}

TEST_APART(a_class_names_one_minimum_priority_and_within_its_range)
{
	static const unsigned int refused[] = {
		CBINDER_MIN_NICE(-21), CBINDER_MIN_NICE(20), CBINDER_MIN_FIFO(0),
		CBINDER_MIN_RR(100), CBINDER_MIN_FIFO(1) | CBINDER_MIN_RR(1), 1 << 16, 0x08,
	};

	start_over();
	for (size_t i = 0; i < sizeof(refused) / sizeof(*refused); i++) {
		const struct cbinder_class kind = { .flags = refused[i] };

		CHECK(!cbinder_object_new(binder, &kind, NULL) && errno == EINVAL);
	}
}

TEST_APART(each_android_numbers_the_managers_methods_its_own_way)
{
	static const enum manager_method asked[] = {
		MANAGER_CHECK, MANAGER_ADD, MANAGER_IS_DECLARED, MANAGER_CONNECTION,
		MANAGER_WATCH_CLIENTS, MANAGER_DEBUG_INFO, MANAGER_CHECK_UNION,
	};
	static const uint32_t codes[][7] = {
		[11] = { 2, 3, 7, 0, 8, 0, 0 },
		[12] = { 2, 3, 7, 0, 10, 12, 0 },
		[13] = { 2, 3, 7, 10, 11, 13, 0 },
		[14] = { 2, 3, 7, 11, 12, 14, 0 },
		[15] = { 0, 4, 8, 12, 13, 15, 3 },
		[16] = { 3, 5, 9, 13, 14, 16, 4 },
	};

	for (int android = ANDROID_OLDEST; android <= ANDROID_NEWEST; android++) {
		for (size_t i = 0; i < sizeof(asked) / sizeof(*asked); i++)
			SAME(codes[android][i], cb_manager_code(android, asked[i]));
	}
}

static struct cbinder_object *doomed;
static int deaths;

static void count_death(void *data, struct cbinder_object *object)
{
	deaths++;
}

static int call_the_doomed(void *data, const struct cbinder_call *call)
{
	inject(BR_DEAD_BINDER, &doomed->death_cookie);
	OK(cbinder_call(doomed, 1, CBINDER_ONEWAY, parcel, NULL));
	SAME(0, deaths);
	return 0;
}

/* The service manager walks its lists while it notifies, and relies on this. */
TEST_APART(a_death_does_not_interrupt_a_callback)
{
	static const struct cbinder_class kind = { .transact = call_the_doomed };
	struct binder_transaction_data txn = { .code = 1, .flags = TF_ONE_WAY };
	struct cbinder_object *own;

	start_over();
	own = cbinder_object_new(binder, &kind, NULL);
	doomed = cb_proxy_get(binder, 1, CB_STABILITY_SYSTEM, 0);
	OK(cbinder_watch(doomed, count_death, NULL));
	txn.target.ptr = (uintptr_t)own;
	inject(BR_TRANSACTION, &txn);
	SAME(1, cb_listen_once(binder));
	SAME(1, deaths);
	cbinder_put(own);
}

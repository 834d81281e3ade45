// SPDX-License-Identifier: MIT
/*
 * test.ITypes on libcbinder. tests/interop/peers/ has the interface, and the
 * same program on the code that aidl generates.
 *
 *   ctypes serve NAME
 *   ctypes call NAME	exits with 0 if every method answers as it should
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#define INTERFACE	"test.ITypes"
#define MAX_ELEMENTS	16

enum code {
	ADD = 1, HALVE, REVERSE, REVERSE_INTS, REVERSE_STRINGS, SQUARE, MIRROR, SHIFT, NEXT, FAIL,
};

struct point {
	int32_t x;
	double y;
};

struct shape {
	char *name;
	int32_t count;
	struct point corners[MAX_ELEMENTS];
};

/* The arguments of reverse(), in its order. */
struct arrays {
	bool *z;
	const void *b;
	int32_t *c, *i;
	int64_t *l;
	float *f;
	double *d;
	size_t counts[7];
};

#define EXPECT(condition)	expect(condition, #condition)

static void expect(bool holds, const char *what)
{
	if (!holds)
		errx(1, "not so: %s (%s)", what, cbinder_last_failure().text);
}

static void write_point(struct cbinder_parcel *parcel, const struct point *point)
{
	size_t mark;

	cbinder_write_parcelable_begin(parcel, &mark);
	cbinder_write_i32(parcel, point->x);
	cbinder_write_double(parcel, point->y);
	cbinder_write_parcelable_end(parcel, mark);
}

static bool read_point(struct cbinder_parcel *parcel, struct point *point)
{
	bool present;
	size_t mark;

	cbinder_read_parcelable_begin(parcel, &mark, &present);
	if (cbinder_parcel_unread(parcel))
		cbinder_read_i32(parcel, &point->x);
	if (cbinder_parcel_unread(parcel))
		cbinder_read_double(parcel, &point->y);
	cbinder_read_parcelable_end(parcel, mark);
	return present;
}

/* These two are of an older Shape, which has no owner. */
static void write_shape(struct cbinder_parcel *parcel, const struct shape *shape)
{
	size_t mark;

	cbinder_write_parcelable_begin(parcel, &mark);
	cbinder_write_string(parcel, shape->name);
	cbinder_write_i32(parcel, shape->count);
	for (int32_t i = 0; i < shape->count; i++)
		write_point(parcel, &shape->corners[i]);
	cbinder_write_parcelable_end(parcel, mark);
}

static void read_shape(struct cbinder_parcel *parcel, struct shape *shape)
{
	size_t mark;

	cbinder_read_parcelable_begin(parcel, &mark, NULL);
	cbinder_read_string(parcel, &shape->name);
	cbinder_read_count(parcel, &shape->count);
	EXPECT(shape->count <= MAX_ELEMENTS);
	for (int32_t i = 0; i < shape->count; i++)
		read_point(parcel, &shape->corners[i]);
	cbinder_read_parcelable_end(parcel, mark);
}

static void write_arrays(struct cbinder_parcel *parcel, const struct arrays *arrays)
{
	cbinder_write_bool_array(parcel, arrays->z, arrays->counts[0]);
	cbinder_write_bytes(parcel, arrays->b, arrays->counts[1]);
	cbinder_write_i32_array(parcel, arrays->c, arrays->counts[2]);
	cbinder_write_i32_array(parcel, arrays->i, arrays->counts[3]);
	cbinder_write_i64_array(parcel, arrays->l, arrays->counts[4]);
	cbinder_write_float_array(parcel, arrays->f, arrays->counts[5]);
	cbinder_write_double_array(parcel, arrays->d, arrays->counts[6]);
}

static void read_arrays(struct cbinder_parcel *parcel, struct arrays *arrays)
{
	cbinder_read_bool_array(parcel, &arrays->z, &arrays->counts[0]);
	cbinder_read_bytes(parcel, &arrays->b, &arrays->counts[1]);
	cbinder_read_i32_array(parcel, &arrays->c, &arrays->counts[2]);
	cbinder_read_i32_array(parcel, &arrays->i, &arrays->counts[3]);
	cbinder_read_i64_array(parcel, &arrays->l, &arrays->counts[4]);
	cbinder_read_float_array(parcel, &arrays->f, &arrays->counts[5]);
	EXPECT(!cbinder_read_double_array(parcel, &arrays->d, &arrays->counts[6]));
}

/* Returns a copy. A test's server is too short-lived to free it. */
static void *reversed(const void *values, size_t count, size_t size)
{
	char *copy = values ? malloc(count * size + 1) : NULL;

	for (size_t i = 0; i < count; i++)
		memcpy(copy + i * size, (const char *)values + (count - 1 - i) * size, size);
	return copy;
}

static void write_letter(struct cbinder_parcel *parcel, char letter)
{
	int ends[2];

	EXPECT(!pipe(ends) && write(ends[1], &letter, 1) == 1);
	cbinder_write_parcel_fd(parcel, ends[0]);
	close(ends[0]);
	close(ends[1]);
}

/* Returns 0 for a null. */
static char read_letter(struct cbinder_parcel *parcel)
{
	char letter = 0;
	int fd;

	EXPECT(!cbinder_read_parcel_fd(parcel, &fd));
	if (fd != -1)
		EXPECT(read(fd, &letter, 1) == 1 && !close(fd));
	return letter;
}

/* The server */

static void add(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	int32_t b, c, i;
	int64_t l;
	double d;
	float f;
	bool z;

	cbinder_read_bool(request, &z);
	cbinder_read_i32(request, &b);
	cbinder_read_i32(request, &c);
	cbinder_read_i32(request, &i);
	cbinder_read_i64(request, &l);
	cbinder_read_float(request, &f);
	cbinder_read_double(request, &d);
	cbinder_write_double(reply, d + f + l + i + c + b + (z ? 1 : 0));
}

static void halve(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	float value;

	cbinder_read_float(request, &value);
	cbinder_write_float(reply, value / 2);
}

static void reverse(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	struct arrays arrays;

	read_arrays(request, &arrays);
	arrays.z = reversed(arrays.z, arrays.counts[0], sizeof(*arrays.z));
	arrays.b = reversed(arrays.b, arrays.counts[1], 1);
	arrays.c = reversed(arrays.c, arrays.counts[2], sizeof(*arrays.c));
	arrays.i = reversed(arrays.i, arrays.counts[3], sizeof(*arrays.i));
	arrays.l = reversed(arrays.l, arrays.counts[4], sizeof(*arrays.l));
	arrays.f = reversed(arrays.f, arrays.counts[5], sizeof(*arrays.f));
	arrays.d = reversed(arrays.d, arrays.counts[6], sizeof(*arrays.d));
	write_arrays(reply, &arrays);
}

static void reverse_ints(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	int32_t *values;
	size_t count;

	cbinder_read_i32_array(request, &values, &count);
	cbinder_write_i32_array(reply, reversed(values, count, sizeof(*values)), count);
}

static void reverse_strings(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	size_t count;
	char **texts;

	cbinder_read_string_array(request, &texts, &count);
	cbinder_write_string_array(reply, reversed(texts, count, sizeof(*texts)), count);
	cbinder_string_array_free(texts, count);
}

static void square(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	int32_t count, values[MAX_ELEMENTS];

	cbinder_read_i32(request, &count);
	EXPECT(count >= 0 && count <= MAX_ELEMENTS);
	for (int32_t i = 0; i < count; i++)
		values[i] = i * i;
	cbinder_write_i32_array(reply, values, count);
}

static void mirror(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	struct point point = { 0 };

	if (read_point(request, &point))
		write_point(reply, &(struct point) { -point.x, -point.y });
	else
		cbinder_write_null_parcelable(reply);
}

static void shift(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	struct shape shape = { 0 };
	int32_t distance;

	read_shape(request, &shape);
	cbinder_read_i32(request, &distance);
	for (int32_t i = 0; i < shape.count; i++)
		shape.corners[i].x += distance;
	write_shape(reply, &shape);
}

static void next(struct cbinder_parcel *request, struct cbinder_parcel *reply)
{
	char letter = read_letter(request);

	if (letter)
		write_letter(reply, letter + 1);
	else
		cbinder_write_parcel_fd(reply, -1);
}

static int transact(void *data, const struct cbinder_call *call)
{
	static void (*const methods[])(struct cbinder_parcel *request,
				       struct cbinder_parcel *reply) = {
		NULL, add, halve, reverse, reverse_ints, reverse_strings, square, mirror, shift,
		next,
	};
	int32_t number;

	if (call->code > FAIL)
		return -EBADMSG;
	if (call->code == FAIL) {
		cbinder_read_i32(call->request, &number);
		return cbinder_write_exception(call->reply, CBINDER_EX_SERVICE_SPECIFIC, number,
					       "as asked");
	}
	cbinder_write_ok(call->reply);
	methods[call->code](call->request, call->reply);
	EXPECT(!cbinder_parcel_unread(call->request));
	return 0;
}

static int dump(void *data, const struct cbinder_call *call, int fd, char *const *arguments)
{
	dprintf(fd, "dumped");
	while (*arguments)
		dprintf(fd, " [%s]", *arguments++);
	dprintf(fd, "\n");
	return 0;
}

/* The client */

static struct cbinder_object *server;
static struct cbinder_parcel *sent;

/* Sends what has been written to @sent. */
static struct cbinder_parcel *send_request(enum code code)
{
	static struct cbinder_parcel *reply;

	EXPECT(!reply || (!cbinder_parcel_unread(reply) && !cbinder_parcel_error(reply)));
	cbinder_parcel_free(reply);
	EXPECT(!cbinder_call(server, code, 0, sent, &reply));
	cbinder_parcel_free(sent);
	sent = cbinder_request_new(INTERFACE);
	return reply;
}

static struct cbinder_parcel *ask(enum code code)
{
	struct cbinder_parcel *reply = send_request(code);

	EXPECT(!cbinder_read_exception(reply, NULL));
	return reply;
}

static void call_with_numbers(void)
{
	double sum;
	float half;

	cbinder_write_bool(sent, true);
	cbinder_write_i32(sent, -2);
	cbinder_write_i32(sent, 0xffff);
	cbinder_write_i32(sent, -40);
	cbinder_write_i64(sent, 1LL << 40);
	cbinder_write_float(sent, 0.5);
	cbinder_write_double(sent, 0.25);
	EXPECT(!cbinder_read_double(ask(ADD), &sum) && sum == (1LL << 40) + 65494.75);
	cbinder_write_float(sent, -3);
	EXPECT(!cbinder_read_float(ask(HALVE), &half) && half == -1.5);
}

static void call_with_arrays(void)
{
	struct arrays back, arrays = {
		(bool[]) { true, true, false }, "\1\2\3\4\377", (int32_t[]) { 'a', 0xffff },
		(int32_t[]) { 1, -2, 3 }, (int64_t[]) { -1, 1LL << 40 }, (float[]) { 0.5, -2 },
		(double[]) { 0.1, 1e300 }, { 3, 5, 2, 3, 2, 2, 2 },
	};
	int32_t *values;
	size_t count;

	write_arrays(sent, &arrays);
	read_arrays(ask(REVERSE), &back);
	EXPECT(!memcmp(back.counts, arrays.counts, sizeof(back.counts)));
	EXPECT(!back.z[0] && back.z[1] && back.z[2] && !memcmp(back.b, "\377\4\3\2\1", 5));
	EXPECT(back.c[0] == 0xffff && back.c[1] == 'a' && back.i[0] == 3 && back.i[1] == -2);
	EXPECT(back.l[0] == 1LL << 40 && back.l[1] == -1 && back.f[0] == -2 && back.f[1] == 0.5);
	EXPECT(back.d[0] == 1e300 && back.d[1] == 0.1);

	cbinder_write_i32_array(sent, arrays.i, 0);
	EXPECT(!cbinder_read_i32_array(ask(REVERSE_INTS), &values, &count) && values && !count);
	cbinder_write_i32_array(sent, NULL, 0);
	EXPECT(!cbinder_read_i32_array(ask(REVERSE_INTS), &values, &count) && !values);
	cbinder_write_i32(sent, 4);
	EXPECT(!cbinder_read_i32_array(ask(SQUARE), &values, &count));
	EXPECT(count == 4 && values[3] == 9);
}

static void call_with_strings(void)
{
	size_t count;
	char **texts;

	cbinder_write_string_array(sent, (const char *[]) { "caf\u00e9", NULL, "" }, 3);
	EXPECT(!cbinder_read_string_array(ask(REVERSE_STRINGS), &texts, &count) && count == 3);
	EXPECT(!*texts[0] && !texts[1] && !strcmp(texts[2], "caf\u00e9"));
	cbinder_write_string_array(sent, NULL, 0);
	EXPECT(!cbinder_read_string_array(ask(REVERSE_STRINGS), &texts, &count) && !texts);
}

static void call_with_parcelables(void)
{
	struct shape shape = { "line", 2, { { 7, 0.1 }, { 1, 2.5 } } }, shifted = { 0 };
	struct point point = { 0 };

	write_point(sent, &shape.corners[0]);
	EXPECT(read_point(ask(MIRROR), &point) && point.x == -7 && point.y == -0.1);
	cbinder_write_null_parcelable(sent);
	EXPECT(!read_point(ask(MIRROR), &point));

	write_shape(sent, &shape);
	cbinder_write_i32(sent, 10);
	read_shape(ask(SHIFT), &shifted);
	EXPECT(shifted.count == 2 && !strcmp(shifted.name, "line"));
	EXPECT(shifted.corners[0].x == 17 && shifted.corners[0].y == 0.1);
	EXPECT(shifted.corners[1].x == 11 && shifted.corners[1].y == 2.5);
}

static void call_with_fds(void)
{
	write_letter(sent, 'a');
	EXPECT(read_letter(ask(NEXT)) == 'b');
	cbinder_write_parcel_fd(sent, -1);
	EXPECT(!read_letter(ask(NEXT)));
}

static void call_for_an_exception(void)
{
	struct cbinder_exception exception;

	cbinder_write_i32(sent, 42);
	EXPECT(cbinder_read_exception(send_request(FAIL), &exception) == -EREMOTEIO);
	EXPECT(exception.detail == 42 && !strcmp(exception.message, "as asked"));
}

int main(int argc, char **argv)
{
	static const struct cbinder_class kind = { INTERFACE, transact };
	struct cbinder *binder;

	/* Before the connection exists, so that its dialect cannot be known yet. */
	sent = cbinder_request_new(INTERFACE);
	EXPECT(argc == 3 && !cbinder_open(NULL, &binder));
	if (!strcmp(argv[1], "serve")) {
		server = cbinder_object_new(binder, &kind, NULL);
		EXPECT(!cbinder_object_set_dump(server, dump));
		EXPECT(!cbinder_service_add(binder, argv[2], server));
		return !!cbinder_serve(binder, 1);
	}
	EXPECT(!cbinder_service_check(binder, argv[2], &server));
	call_with_numbers();
	call_with_arrays();
	call_with_strings();
	call_with_parcelables();
	call_with_fds();
	call_for_an_exception();
	return 0;
}

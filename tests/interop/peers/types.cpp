// SPDX-License-Identifier: MIT
//
// test.ITypes on the code that aidl generates. tests/tools/library/ctypes.c is the same on
// libcbinder.
//
//   types serve NAME
//   types call NAME	exits with 0 if every method answers as it should

#include <binder/IPCThreadState.h>
#include <binder/IServiceManager.h>
#include <test/BnTypes.h>

using android::BBinder;
using android::sp;
using android::String16;
using android::base::unique_fd;
using android::binder::Status;
using android::os::ParcelFileDescriptor;
using std::make_unique;
using std::unique_ptr;
using std::vector;
using test::Point;
using test::Shape;

using Ints = vector<int32_t>;
using Strings = vector<unique_ptr<std::string>>;

#define EXPECT(condition) expect(condition, #condition)

static void expect(bool holds, const char *what)
{
	if (holds)
		return;
	fprintf(stderr, "types: not so: %s\n", what);
	exit(1);
}

static unique_ptr<ParcelFileDescriptor> pipe_holding(char letter)
{
	int ends[2];

	EXPECT(!pipe(ends) && write(ends[1], &letter, 1) == 1);
	close(ends[1]);
	return make_unique<ParcelFileDescriptor>(unique_fd(ends[0]));
}

static char letter_in(const ParcelFileDescriptor &file)
{
	char letter;

	EXPECT(read(file.get(), &letter, 1) == 1);
	return letter;
}

class Types : public test::BnTypes {
	Status add(bool z, int8_t b, char16_t c, int32_t i, int64_t l, float f, double d,
		   double *sum) override
	{
		*sum = d + f + l + i + c + b + z;
		return Status::ok();
	}

	Status halve(float value, float *half) override
	{
		*half = value / 2;
		return Status::ok();
	}

	Status reverse(vector<bool> *z, vector<uint8_t> *b, vector<char16_t> *c, Ints *i,
		       vector<int64_t> *l, vector<float> *f, vector<double> *d) override
	{
		[](auto *...arrays) {
			(std::reverse(arrays->begin(), arrays->end()), ...);
		}(z, b, c, i, l, f, d);
		return Status::ok();
	}

	Status reverseInts(const unique_ptr<Ints> &values, unique_ptr<Ints> *result) override
	{
		if (values)
			*result = make_unique<Ints>(values->rbegin(), values->rend());
		return Status::ok();
	}

	Status reverseStrings(const unique_ptr<Strings> &values,
			      unique_ptr<Strings> *result) override
	{
		if (values)
			*result = make_unique<Strings>(std::move_iterator(values->rbegin()),
						       std::move_iterator(values->rend()));
		return Status::ok();
	}

	Status square(Ints *values) override
	{
		for (size_t i = 0; i < values->size(); i++)
			(*values)[i] = i * i;
		return Status::ok();
	}

	Status mirror(const unique_ptr<Point> &point, unique_ptr<Point> *result) override
	{
		if (!point)
			return Status::ok();
		*result = make_unique<Point>();
		(*result)->x = -point->x;
		(*result)->y = -point->y;
		return Status::ok();
	}

	Status shift(const Shape &shape, int32_t distance, Shape *result) override
	{
		*result = shape;
		result->owner = sp<BBinder>::make();
		for (Point &corner : result->corners)
			corner.x += distance;
		return Status::ok();
	}

	Status next(const unique_ptr<ParcelFileDescriptor> &letter,
		    unique_ptr<ParcelFileDescriptor> *result) override
	{
		if (letter)
			*result = pipe_holding(letter_in(*letter) + 1);
		return Status::ok();
	}

	Status fail(int32_t number) override
	{
		return Status::fromServiceSpecificError(number, "as asked");
	}
};

static void call_with_numbers(test::ITypes &types)
{
	double sum;
	float half;

	EXPECT(types.add(true, -2, u'\uffff', -40, 1LL << 40, 0.5, 0.25, &sum).isOk());
	EXPECT(sum == (1LL << 40) + 65494.75);
	EXPECT(types.halve(-3, &half).isOk() && half == -1.5);
	EXPECT(types.fail(42).serviceSpecificErrorCode() == 42);
}

static void call_with_arrays(test::ITypes &types)
{
	vector<bool> z { true, true, false };
	vector<uint8_t> b { 1, 2, 3, 4, 255 };
	vector<char16_t> c { u'a', u'\uffff' };
	vector<int64_t> l { -1, 1LL << 40 };
	vector<float> f { 0.5, -2 };
	vector<double> d { 0.1, 1e300 };
	Ints i { 1, -2, 3 }, squares(4);
	unique_ptr<Ints> ints;

	EXPECT(types.reverse(&z, &b, &c, &i, &l, &f, &d).isOk());
	EXPECT(z == vector<bool>({ false, true, true }));
	EXPECT(b == vector<uint8_t>({ 255, 4, 3, 2, 1 }));
	EXPECT(c == vector<char16_t>({ u'\uffff', u'a' }));
	EXPECT(i == Ints({ 3, -2, 1 }));
	EXPECT(l == vector<int64_t>({ 1LL << 40, -1 }));
	EXPECT(f == vector<float>({ -2, 0.5 }));
	EXPECT(d == vector<double>({ 1e300, 0.1 }));
	EXPECT(types.reverseInts(make_unique<Ints>(), &ints).isOk() && ints && ints->empty());
	EXPECT(types.reverseInts(nullptr, &ints).isOk() && !ints);
	EXPECT(types.square(&squares).isOk() && squares == Ints({ 0, 1, 4, 9 }));
}

static void call_with_strings(test::ITypes &types)
{
	unique_ptr<Strings> sent = make_unique<Strings>(), back;

	sent->push_back(make_unique<std::string>("caf\u00e9"));
	sent->push_back(nullptr);
	sent->push_back(make_unique<std::string>());
	EXPECT(types.reverseStrings(sent, &back).isOk() && back && back->size() == 3);
	EXPECT(back->at(0)->empty() && !back->at(1) && *back->at(2) == "caf\u00e9");
	EXPECT(types.reverseStrings(nullptr, &back).isOk() && !back);
}

static void call_with_parcelables(test::ITypes &types)
{
	unique_ptr<Point> point = make_unique<Point>(), mirrored;
	Shape shape, shifted;

	point->x = 7;
	point->y = 0.1;
	EXPECT(types.mirror(point, &mirrored).isOk() && mirrored->x == -7 && mirrored->y == -0.1);
	EXPECT(types.mirror(nullptr, &mirrored).isOk() && !mirrored);

	shape.name = "line";
	shape.corners = { *point, Point() };
	shape.corners[1].x = 1;
	shape.owner = sp<BBinder>::make();
	EXPECT(types.shift(shape, 10, &shifted).isOk());
	EXPECT(shifted.name == "line" && shifted.corners.size() == 2 && !shifted.owner);
	EXPECT(shifted.corners[0].x == 17 && shifted.corners[0].y == 0.1);
	EXPECT(shifted.corners[1].x == 11 && shifted.corners[1].y == 2.5);
}

static void call_with_fds(test::ITypes &types)
{
	unique_ptr<ParcelFileDescriptor> next;

	EXPECT(types.next(pipe_holding('a'), &next).isOk() && next && letter_in(*next) == 'b');
	EXPECT(types.next(nullptr, &next).isOk() && !next);
}

int main(int argc, char **argv)
{
	EXPECT(argc == 3);
	String16 name(argv[2]);

	if (!strcmp(argv[1], "serve")) {
		EXPECT(!android::defaultServiceManager()->addService(name, sp<Types>::make()));
		android::IPCThreadState::self()->joinThreadPool();
		return 1;
	}

	auto types = android::interface_cast<test::ITypes>(
		android::defaultServiceManager()->checkService(name));

	EXPECT(types != nullptr);
	call_with_numbers(*types);
	call_with_arrays(*types);
	call_with_strings(*types);
	call_with_parcelables(*types);
	call_with_fds(*types);
	return 0;
}

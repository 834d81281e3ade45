// SPDX-License-Identifier: MIT
//
// tests/tools/library/csamples.c on Android's Parcel, used as a newer aidl's code uses it.
//
//   samples serve NAME
//   samples call NAME		exits with 0 if all is as it should be
//   samples survive NAME	the same, if no status makes libbinder take NAME for dead
//   samples pass NAME		the same, if NAME answers after it has given up on the service "hung"
//   samples special NAME	prints how NAME answers each special code

#include <binder/IPCThreadState.h>
#include <binder/IResultReceiver.h>
#include <binder/IServiceManager.h>
#include <binder/IShellCallback.h>
#include <binder/ProcessState.h>
#include <utils/String8.h>

#include <future>

using namespace android;
using std::array;
using std::optional;
using std::vector;

#define EXPECT(condition) expect(condition, #condition)

enum { EXCHANGE = 1, CALL_BACK, FAIL, ASK_HUNG, EXCHANGE_TYPED };

enum class Narrow : int8_t { ONE = 1, MINUS_TWO = -2 };
enum class Middle : int32_t { ONE = 1, LARGE = 70000 };
enum class Wide : int64_t { ONE = 1, LARGE = 1LL << 40 };

static const String16 interface("test.ISamples");
static const vector<Narrow> narrows { Narrow::ONE, Narrow::MINUS_TWO, Narrow::ONE };
static const vector<Middle> middles { Middle::LARGE, Middle::ONE };
static const vector<Wide> wides { Wide::ONE, Wide::LARGE };
static const array<uint8_t, 3> letters { 'a', 'b', 'c' };
static const array<array<int32_t, 2>, 2> square { { { 1, 2 }, { 3, 4 } } };
static const char raw[5] = { 1, 0, 3, 4, 5 };

static void expect(bool holds, const char *what)
{
	if (holds)
		return;
	fprintf(stderr, "samples: not so: %s\n", what);
	exit(1);
}

// union Choice { int number; String name; }
struct Choice : Parcelable {
	int32_t tag = 0, number = 0;
	std::string name;

	status_t writeToParcel(Parcel *parcel) const override
	{
		parcel->writeInt32(tag);
		return tag ? parcel->writeUtf8AsUtf16(name) : parcel->writeInt32(number);
	}

	status_t readFromParcel(const Parcel *parcel) override
	{
		tag = parcel->readInt32();
		return tag ? parcel->readUtf8FromUtf16(&name) : parcel->readInt32(&number);
	}
};

// Those that ../ISamples.aidl can describe.
static void write_typed(Parcel *parcel)
{
	sp<IBinder> object = sp<BBinder>::make();
	vector<Choice> choices(2);

	parcel->writeByte(static_cast<int8_t>(Narrow::MINUS_TWO));
	parcel->writeInt32(static_cast<int32_t>(Middle::LARGE));
	parcel->writeInt64(static_cast<int64_t>(Wide::LARGE));
	parcel->writeEnumVector(narrows);
	parcel->writeEnumVector(middles);
	parcel->writeEnumVector(wides);

	choices[0].number = 7;
	choices[1].tag = 1;
	choices[1].name = "seven";
	parcel->writeParcelableVector(choices);
	parcel->writeNullableParcelable(optional<Choice>());

	parcel->writeFixedArray(letters);
	parcel->writeFixedArray(square);
	parcel->writeStrongBinderVector(vector<sp<IBinder>> { object, nullptr, object });
}

static void write_samples(Parcel *parcel)
{
	parcel->writeString8(String8("caf\u00e9"));
	parcel->writeString8(String8());
	parcel->writeString8(nullptr, 0);
	parcel->writeCString("four");
	parcel->write(raw, sizeof(raw));
	write_typed(parcel);
}

template <typename T> static bool has_enums(const Parcel &parcel, const vector<T> &wanted)
{
	vector<T> got;

	return !parcel.readEnumVector(&got) && got == wanted;
}

template <typename T> static bool has_fixed_array(const Parcel &parcel, const T &wanted)
{
	T got;

	return !parcel.readFixedArray(&got) && got == wanted;
}

static void check_typed(const Parcel &parcel)
{
	optional<vector<sp<IBinder>>> objects;
	optional<Choice> none;
	vector<Choice> choices;

	EXPECT(parcel.readByte() == -2);
	EXPECT(parcel.readInt32() == 70000);
	EXPECT(parcel.readInt64() == 1LL << 40);
	EXPECT(has_enums(parcel, narrows) && has_enums(parcel, middles) && has_enums(parcel, wides));

	EXPECT(!parcel.readParcelableVector(&choices) && choices.size() == 2);
	EXPECT(choices[0].number == 7 && choices[1].name == "seven");
	EXPECT(!parcel.readParcelable(&none) && !none);

	EXPECT(has_fixed_array(parcel, letters) && has_fixed_array(parcel, square));
	EXPECT(!parcel.readStrongBinderVector(&objects) && objects && objects->size() == 3);
	EXPECT(objects->at(0) && !objects->at(1) && objects->at(2) == objects->at(0));
	EXPECT(!parcel.dataAvail());
}

static void check_samples(const Parcel &parcel)
{
	char bytes[sizeof(raw)];
	size_t length;

	EXPECT(parcel.readString8() == String8("caf\u00e9"));
	EXPECT(parcel.readString8Inplace(&length) && !length);
	EXPECT(!parcel.readString8Inplace(&length));
	EXPECT(!strcmp(parcel.readCString(), "four"));
	EXPECT(!parcel.read(bytes, sizeof(bytes)) && !memcmp(bytes, raw, sizeof(raw)));
	check_typed(parcel);
}

static status_t exchange(const sp<IBinder> &object, uint32_t flags)
{
	Parcel request, reply;

	request.writeInterfaceToken(interface);
	write_samples(&request);
	status_t status = object->transact(EXCHANGE, request, &reply, flags);

	if (!status)
		check_samples(reply);
	return status;
}

class Samples : public BBinder {
	const String16 &getInterfaceDescriptor() const override
	{
		return interface;
	}

	status_t onTransact(uint32_t code, const Parcel &data, Parcel *reply, uint32_t flags) override
	{
		if (code != EXCHANGE && code != CALL_BACK && code != EXCHANGE_TYPED)
			return BBinder::onTransact(code, data, reply, flags);
		if (!data.enforceInterface(interface))
			return BAD_TYPE;
		if (code == EXCHANGE) {
			check_samples(data);
			write_samples(reply);
			return OK;
		}
		if (code == EXCHANGE_TYPED) {
			check_typed(data);
			reply->writeNoException();
			write_typed(reply);
			return OK;
		}

		// libbinder_ndk sets this flag in a vendor's process.
		sp<IBinder> callback = data.readStrongBinder();

		return reply->writeInt32(exchange(callback, data.readBool() ? FLAG_PRIVATE_VENDOR : 0));
	}
};

static void call(const sp<IBinder> &server)
{
	Parcel request, reply;

	EXPECT(!exchange(server, 0));
	request.writeInterfaceToken(interface);
	request.writeStrongBinder(sp<Samples>::make());
	request.writeBool(false);
	EXPECT(!server->transact(CALL_BACK, request, &reply) && !reply.readInt32());
}

static void survive(const sp<IBinder> &server)
{
	for (status_t status : { DEAD_OBJECT, FAILED_TRANSACTION }) {
		Parcel request, reply;

		request.writeInterfaceToken(interface);
		request.writeInt32(status);
		EXPECT(server->transact(FAIL, request, &reply) == -ESTRPIPE);
		EXPECT(server->isBinderAlive() && !server->pingBinder());
	}
}

static void pass_hung_service(const sp<IBinder> &server)
{
	Parcel request, reply;

	request.writeInterfaceToken(interface);
	request.writeStrongBinder(defaultServiceManager()->checkService(String16("hung")));
	EXPECT(!server->transact(ASK_HUNG, request, &reply));
	EXPECT(reply.readInt32() == -ETIMEDOUT);
}

struct Receiver : BnResultReceiver {
	std::promise<int32_t> result;

	void send(int32_t code) override
	{
		result.set_value(code);
	}
};

static void ask_special_codes(const sp<IBinder> &server)
{
	sp<Receiver> receiver = sp<Receiver>::make();
	sp<IBinder> extension;
	Vector<String16> arguments;

	for (const char *name : { "_PNG", "_NTF", "_EXT", "_PID", "_SPR", "_RPC", "_SRD", "_ERD",
				  "_TWT", "_LIK" }) {
		Parcel request, reply;
		status_t status = server->transact(B_PACK_CHARS(name[0], name[1], name[2], name[3]),
						   request, &reply);

		printf("%s: %d, %zu bytes\n", name, status, status ? 0 : reply.dataSize());
	}
	printf("extension: %d\n", server->getExtension(&extension) || extension);

	arguments.add(String16("-a"));
	printf("dump: %d\n", server->dump(STDOUT_FILENO, arguments));
	ProcessState::self()->startThreadPool();
	printf("shell: %d\n", IBinder::shellCommand(server, STDIN_FILENO, STDOUT_FILENO,
						    STDERR_FILENO, arguments, nullptr, receiver));
	printf("shell's result: %d\n", receiver->result.get_future().get());
}

int main(int argc, char **argv)
{
	EXPECT(argc == 3);
	std::string role = argv[1];
	String16 name(argv[2]);

	if (role == "serve") {
		EXPECT(!defaultServiceManager()->addService(name, sp<Samples>::make()));
		IPCThreadState::self()->joinThreadPool();
		return 1;
	}

	sp<IBinder> server = defaultServiceManager()->checkService(name);

	EXPECT(server != nullptr);
	if (role == "survive")
		survive(server);
	else if (role == "pass")
		pass_hung_service(server);
	else if (role == "special")
		ask_special_codes(server);
	else
		call(server);
	fflush(stdout);
	_exit(0);
}

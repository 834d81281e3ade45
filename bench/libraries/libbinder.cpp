// SPDX-License-Identifier: MIT
//
// The addition, through Android's libbinder.

#include <binder/IPCThreadState.h>
#include <binder/IServiceManager.h>
#include <binder/Parcel.h>
#include <binder/ProcessState.h>
#include <binder/Status.h>
#include <err.h>

extern "C" {
#include "library.h"
}

using namespace android;

static const StaticString16 descriptor(u"" INTERFACE);
static sp<IBinder> service;

class Arithmetic : public BBinder {
	const String16 &getInterfaceDescriptor() const override
	{
		return descriptor;
	}

	status_t onTransact(uint code, const Parcel &request, Parcel *reply,
			    uint flags) override
	{
		int a, b;

		if (code != CODE_ADD)
			return BBinder::onTransact(code, request, reply, flags);
		if (!request.checkInterface(this) || request.readInt32(&a) || request.readInt32(&b))
			return BAD_TYPE;
		reply->writeNoException();
		return reply->writeInt32(a + b);
	}
};

void library_serve(void (*ready)(void))
{
	ProcessState::initWithDriver(DEVICE)->setThreadPoolMaxThreadCount(0);
	if (defaultServiceManager()->addService(String16(SERVICE), sp<Arithmetic>::make()))
		errx(1, "cannot add the service");
	ready();
	IPCThreadState::self()->joinThreadPool();
}

void library_connect(void)
{
	ProcessState::initWithDriver(DEVICE);
	service = defaultServiceManager()->checkService(String16(SERVICE));
	if (!service)
		errx(1, "cannot get the service");
}

int library_add(int a, int b)
{
	Parcel request, reply;
	binder::Status status;
	int sum;

	request.writeInterfaceToken(descriptor);
	request.writeInt32(a);
	request.writeInt32(b);
	if (service->transact(CODE_ADD, request, &reply) || status.readFromParcel(reply) ||
	    !status.isOk() || reply.readInt32(&sum))
		errx(1, "the call has failed");
	return sum;
}

// SPDX-License-Identifier: MIT
#include "stand_in.h"

int handles_held;

static uint8_t returns[256];
static size_t returns_size;

void inject(uint32_t code, const void *argument)
{
	memcpy(returns + returns_size, &code, sizeof(code));
	memcpy(returns + returns_size + sizeof(code), argument, _IOC_SIZE(code));
	returns_size += sizeof(code) + _IOC_SIZE(code);
}

int cb_driver_open(struct cbinder *binder, const char *device)
{
	return 0;
}

void cb_driver_close(struct cbinder *binder)
{
}

void cb_driver_wake(struct cbinder *binder)
{
}

int cb_driver_ioctl(struct cbinder *binder, unsigned int request, void *argument)
{
	return 0;
}

/* No reply ever comes from here. */
int cb_driver_poll(struct cbinder *binder, const struct cb_limit *limit, bool *readable)
{
	*readable = false;
	return -ETIMEDOUT;
}

int cb_driver_talk(struct cbinder *binder, struct binder_write_read *io)
{
	uint32_t code;

	while (io->write_consumed < io->write_size) {
		memcpy(&code, cb_pointer(io->write_buffer + io->write_consumed), sizeof(code));
		handles_held += (code == BC_ACQUIRE) - (code == BC_RELEASE);
		io->write_consumed += sizeof(code) + _IOC_SIZE(code);
	}
	if (io->read_size) {
		inject(BR_TRANSACTION_COMPLETE, "");
		memcpy(cb_pointer(io->read_buffer), returns, returns_size);
		io->read_consumed = returns_size;
		returns_size = 0;
	}
	return 0;
}

int cb_driver_try(struct cbinder *binder, struct binder_write_read *io)
{
	return cb_driver_talk(binder, io);
}

void receive(struct cbinder_parcel *parcel, const struct cbinder_parcel *source, size_t size)
{
	struct binder_transaction_data txn = {
		.data_size = size,
		.data.ptr.buffer = (uintptr_t)malloc(size),
		.data.ptr.offsets = (uintptr_t)source->offsets,
	};

	if (size)
		memcpy(cb_pointer(txn.data.ptr.buffer), source->data, size);
	/* The driver lets no object through that is cut off. */
	for (size_t i = 0; i < source->objects; i++) {
		if (source->offsets[i] + sizeof(struct flat_binder_object) <= size)
			txn.offsets_size += sizeof(*source->offsets);
	}
	cb_parcel_view(parcel, source->binder, &txn);
}

void discard(struct cbinder_parcel *received)
{
	free(received->data);
}

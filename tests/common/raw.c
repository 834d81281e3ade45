// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <unistd.h>

#include "raw.h"

static size_t pad(size_t size, size_t unit)
{
	return (size + unit - 1) & ~(unit - 1);
}

static void require(bool holds, const char *complaint)
{
	if (holds)
		return;
	fprintf(stderr, "raw client: %s\n", complaint);
	abort();
}

size_t default_map_size(void)
{
	return (1 << 20) - 2 * getpagesize();
}

int device_open(struct device *device, const char *path, int flags, size_t map_size)
{
	void *map;
	int error;

	*device = (struct device){ .fd = open(path, O_RDWR | O_CLOEXEC | flags) };
	if (device->fd < 0)
		return -errno;
	if (!map_size)
		return 0;

	map = mmap(NULL, map_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, device->fd, 0);
	if (map == MAP_FAILED) {
		error = -errno;
		device_close(device);
		return error;
	}
	device->map = map;
	device->map_size = map_size;
	return 0;
}

void device_close(struct device *device)
{
	if (device->map)
		munmap(device->map, device->map_size);
	close(device->fd);
	*device = (struct device){ .fd = -1 };
}

int device_ioctl(const struct device *device, __u32 request, void *argument)
{
	return ioctl(device->fd, request, argument) < 0 ? -errno : 0;
}

int device_become_manager(const struct device *device, __u32 flags, binder_uintptr_t ptr,
			  binder_uintptr_t cookie)
{
	struct flat_binder_object object = { .flags = flags, .binder = ptr, .cookie = cookie };

	return device_ioctl(device, BINDER_SET_CONTEXT_MGR_EXT, &object);
}

int binderfs_mount(const char *dir, const char *options)
{
	if (mkdir(dir, 0755) && errno != EEXIST)
		return -errno;
	return mount("binder", dir, "binder", 0, options) ? -errno : 0;
}

int binderfs_add(const char *dir, const char *name)
{
	struct binderfs_device request = {};
	char path[PATH_MAX];
	int control, error;

	snprintf(path, sizeof(path), "%s/binder-control", dir);
	snprintf(request.name, sizeof(request.name), "%s", name);
	control = open(path, O_RDONLY | O_CLOEXEC);
	if (control < 0)
		return -errno;
	error = ioctl(control, BINDER_CTL_ADD, &request) ? -errno : 0;
	close(control);
	return error;
}

void payload_bytes(struct payload *payload, const void *bytes, size_t size)
{
	__u8 *end = payload->data + payload->size;

	require(pad(size, 4) <= PAYLOAD_BYTES - payload->size, "the payload is full");
	memcpy(end, bytes, size);
	memset(end + size, 0, pad(size, 4) - size);
	payload->size += pad(size, 4);
}

size_t payload_object(struct payload *payload, const void *object, size_t size)
{
	require(payload->objects < PAYLOAD_OBJECTS, "the payload has too many objects");
	payload->offsets[payload->objects] = payload->size;
	payload_bytes(payload, object, size);
	return payload->objects++;
}

size_t payload_binder(struct payload *payload, __u32 type, __u32 flags,
		      binder_uintptr_t ptr, binder_uintptr_t cookie)
{
	const struct flat_binder_object object = {
		.hdr.type = type, .flags = flags, .binder = ptr, .cookie = cookie,
	};

	return payload_object(payload, &object, sizeof(object));
}

size_t payload_handle(struct payload *payload, __u32 type, __u32 handle)
{
	struct flat_binder_object object = { .hdr.type = type };

	object.handle = handle;
	return payload_object(payload, &object, sizeof(object));
}

size_t payload_fd(struct payload *payload, int fd)
{
	struct binder_fd_object object = { .hdr.type = BINDER_TYPE_FD };

	object.fd = fd;
	return payload_object(payload, &object, sizeof(object));
}

static size_t add_block(struct payload *payload, struct binder_buffer_object object)
{
	object.hdr.type = BINDER_TYPE_PTR;
	payload->blocks_size += pad(object.length, 8);
	return payload_object(payload, &object, sizeof(object));
}

size_t payload_block(struct payload *payload, const void *block, size_t length)
{
	return add_block(payload, (struct binder_buffer_object){
		.buffer = to_address(block),
		.length = length,
	});
}

size_t payload_child(struct payload *payload, const void *block, size_t length, size_t parent,
		     size_t parent_offset)
{
	return add_block(payload, (struct binder_buffer_object){
		.flags = BINDER_BUFFER_FLAG_HAS_PARENT,
		.buffer = to_address(block),
		.length = length,
		.parent = parent,
		.parent_offset = parent_offset,
	});
}

size_t payload_fd_array(struct payload *payload, size_t count, size_t parent,
			size_t parent_offset)
{
	const struct binder_fd_array_object object = {
		.hdr.type = BINDER_TYPE_FDA,
		.num_fds = count,
		.parent = parent,
		.parent_offset = parent_offset,
	};

	return payload_object(payload, &object, sizeof(object));
}

struct binder_transaction_data_sg transaction_of(__u32 handle, __u32 code, __u32 flags,
						 const struct payload *payload)
{
	struct binder_transaction_data_sg sg = {};
	struct binder_transaction_data *txn = &sg.transaction_data;

	txn->target.handle = handle;
	txn->code = code;
	txn->flags = flags;
	if (payload) {
		txn->data_size = payload->size;
		txn->offsets_size = payload->objects * sizeof(binder_size_t);
		txn->data.ptr.buffer = to_address(payload->data);
		txn->data.ptr.offsets = to_address(payload->offsets);
		sg.buffers_size = payload->blocks_size;
	}
	return sg;
}

const void *transaction_object(const struct binder_transaction_data *received, size_t index)
{
	const binder_size_t *offsets = to_pointer(received->data.ptr.offsets);

	if (index >= received->offsets_size / sizeof(*offsets))
		return NULL;
	return to_pointer(received->data.ptr.buffer + offsets[index]);
}

void put(struct commands *commands, __u32 code, const void *argument)
{
	const size_t size = sizeof(code) + _IOC_SIZE(code);
	__u8 *end = commands->data + commands->size;

	require(size <= sizeof(commands->data) - commands->size, "too many commands");
	memcpy(end, &code, sizeof(code));
	if (_IOC_SIZE(code))
		memcpy(end + sizeof(code), argument, _IOC_SIZE(code));
	commands->size += size;
}

void put_value(struct commands *commands, __u32 code, __u64 value)
{
	const __u32 narrow = value;

	require(_IOC_SIZE(code) <= sizeof(value), "the command takes more than one value");
	put(commands, code, _IOC_SIZE(code) == sizeof(narrow) ? (const void *)&narrow : &value);
}

void put_pair(struct commands *commands, __u32 code, __u64 first, binder_uintptr_t cookie)
{
	if (_IOC_SIZE(code) == sizeof(struct binder_handle_cookie)) {
		put(commands, code, &(struct binder_handle_cookie){ first, cookie });
		return;
	}
	require(_IOC_SIZE(code) == sizeof(struct binder_ptr_cookie), "the command takes no pair");
	put(commands, code, &(struct binder_ptr_cookie){ first, cookie });
}

void put_call(struct commands *commands, __u32 handle, __u32 code, __u32 flags,
	      const struct payload *payload)
{
	const struct binder_transaction_data_sg sg = transaction_of(handle, code, flags, payload);

	put(commands, sg.buffers_size ? BC_TRANSACTION_SG : BC_TRANSACTION, &sg);
}

void put_reply(struct commands *commands, __u32 flags, const struct payload *payload)
{
	const struct binder_transaction_data_sg sg = transaction_of(0, 0, flags, payload);

	put(commands, sg.buffers_size ? BC_REPLY_SG : BC_REPLY, &sg);
}

bool next_event(struct returns *returns, struct event *event)
{
	while (returns->consumed < returns->size) {
		const __u8 *at = returns->data + returns->consumed;
		size_t size;

		memcpy(&event->code, at, sizeof(event->code));
		size = _IOC_SIZE(event->code);
		returns->consumed += sizeof(event->code) + size;
		require(returns->consumed <= returns->size && size <= sizeof(event->labelled),
			"the driver sent a malformed return");
		if (event->code != BR_NOOP) {
			memcpy(&event->labelled, at + sizeof(event->code), size);
			return true;
		}
	}
	return false;
}

int write_read(const struct device *device, struct commands *commands, struct returns *returns)
{
	struct binder_write_read io = {};
	int error;

	if (commands) {
		io.write_buffer = to_address(commands->data);
		io.write_size = commands->size;
		io.write_consumed = commands->consumed;
	}
	if (returns) {
		io.read_buffer = to_address(returns->data);
		io.read_size = sizeof(returns->data);
	}
	error = device_ioctl(device, BINDER_WRITE_READ, &io);
	if (commands) {
		commands->consumed = io.write_consumed;
		if (commands->consumed == commands->size)
			commands_reset(commands);
	}
	if (returns) {
		returns->size = io.read_consumed;
		returns->consumed = 0;
	}
	return error;
}

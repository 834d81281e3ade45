// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "aidl/model.h"
#include "aidl/show.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "base/text.h"
#include "services/question.h"
#include "values/callback.h"
#include "values/received.h"

#define MAX_QUEUED_BYTES	(16 << 20)

struct callback {
	struct cbinder_class kind;
	const struct aidl_catalog *catalog;
};

/* A copy of a call, on its way to the main thread. Only that one may make text. */
struct visit {
	const struct aidl_method *method;
	uint32_t code;
	struct aidl_payload payload;
	size_t size;		/* of all this */
	char bytes[];
};

static struct cbinder *binder;
/* A pipe of pointers. Writing must not block: a nested callback runs in the main thread. */
static int visits[2];
static atomic_size_t queued_bytes, dropped_visits;

static void free_visit(struct visit *visit)
{
	queued_bytes -= visit->size;
	free(visit);
}

static void tell_main_thread(const struct aidl_method *method, const struct cbinder_call *call)
{
	struct aidl_payload payload = payload_of(call->request);
	size_t offsets_size = payload.objects * sizeof(uint64_t);
	size_t size = sizeof(struct visit) + payload.size + offsets_size;
	struct visit *visit = checked(malloc(size));

	*visit = (struct visit) { method, call->code, payload, size };
	visit->payload.data = memcpy(visit->bytes, payload.data, payload.size);
	visit->payload.offsets = memcpy(visit->bytes + payload.size, payload.offsets, offsets_size);
	/* The fds are closed when the call ends. */
	visit->payload.describe_fd = NULL;
	queued_bytes += size;
	if (queued_bytes > MAX_QUEUED_BYTES || write(visits[1], &visit, sizeof(visit)) < 0) {
		dropped_visits++;
		free_visit(visit);
	}
}

static bool gives_nothing(const struct aidl_method *method)
{
	const struct aidl_variable *parameter;

	for_each_linked(parameter, method->parameters) {
		if (parameter->out)
			return false;
	}
	return method->result->kind == AIDL_VOID;
}

static int transact(void *data, const struct cbinder_call *call)
{
	const struct callback *callback = data;
	const struct aidl_method *method;

	method = aidl_find_method(callback->catalog, callback->kind.interface, call->code);
	if (options.follow)
		tell_main_thread(method, call);
	if (!method)
		return -EBADMSG;
	if (gives_nothing(method))
		return cbinder_write_ok(call->reply);
	return cbinder_write_exception(call->reply, CBINDER_EX_UNSUPPORTED, 0,
				       "binderctl has no answer to give");
}

static void start_listening(void)
{
	int error;

	binder = open_device();
	if (pipe2(visits, O_CLOEXEC) || fcntl(visits[1], F_SETFL, O_NONBLOCK))
		err(STATUS_FAILED, "cannot make a pipe");
	error = cbinder_start(binder, 1);
	if (error)
		errx(STATUS_FAILED, "cannot listen for calls: %s", cbinder_strerror(error));
}

struct cbinder_object *callback_new(const struct aidl_catalog *catalog,
				    const struct aidl_definition *interface)
{
	/* A class has to outlive its objects, so this lasts as long as the command's strings. */
	struct callback *callback = (void *)text_adopt(calloc(1, sizeof(*callback)));

	if (!binder)
		start_listening();
	callback->catalog = catalog;
	callback->kind.transact = transact;
	if (interface) {
		callback->kind.interface = interface->descriptor;
		callback->kind.flags = interface->vintf ? CBINDER_VINTF : 0;
	}
	return checked(cbinder_object_new(binder, &callback->kind, callback));
}

bool callbacks_exist(void)
{
	return binder;
}

static void print_visit(const struct visit *visit)
{
	struct aidl_token token = aidl_read_token(visit->code, &visit->payload);
	const struct aidl_method *method = token.interface ? visit->method : NULL;
	struct aidl_decoded call = { 0 };

	if (method)
		call = aidl_decode_call(method, &token, &visit->payload);
	if (options.json) {
		json_object(NULL);
		json_number("code", visit->code);
		json_text("method", method ? method->name : NULL);
		aidl_call_json(&call);
		json_end();
	} else if (method) {
		printf("called back: %s\n", aidl_call_text(method, &call));
	} else {
		printf("called back: code %u, %s\n", visit->code,
		       plural(visit->payload.size, "byte"));
	}
}

static void report_drops(void)
{
	size_t dropped = atomic_exchange(&dropped_visits, 0);

	if (dropped)
		warnx("left out %s, because the output fell behind", plural(dropped, "callback"));
}

void callbacks_follow(void)
{
	size_t mark = text_mark();

	for (long long shown = 0; !options.count || shown < options.count; shown++) {
		struct visit *visit;

		if (fflush(stdout) || read(visits[0], &visit, sizeof(visit)) != sizeof(visit))
			return;
		print_visit(visit);
		free_visit(visit);
		report_drops();
		text_release_to(mark);
	}
}

void callbacks_end(void)
{
	if (binder)
		cbinder_close(binder);
}

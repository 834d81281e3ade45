// SPDX-License-Identifier: MIT
/*
 * Any series of requests and deaths leaves the manager sound: it leaks nothing,
 * keeps its own name, and lets no user take a name from another.
 */
#include <assert.h>

#include "forge.h"
#include "object/invoke.h"
#include "service/protocol.h"
#include "servicemanager/dispatch.h"

#define STEPS		(MANAGER_METHODS + 1)
#define GUARDED		"a"
#define GUARD_UID	7
#define FIRST_OLD_CHOICE 224
#define ANDROIDS	(ANDROID_NEWEST - ANDROID_OLDEST + 1)

static void send_request(struct cbinder_object *registry, uint32_t code, uid_t uid,
			 struct cbinder_parcel *request)
{
	struct cbinder_parcel reply = { 0 };
	struct cbinder_call call = { registry, request, &reply, code, .uid = uid };

	if (!cb_object_invoke(&call) && !request->old) {
		int error = cbinder_read_exception(&reply, NULL);

		assert(!error || error == -EREMOTEIO);
	}
	cb_parcel_clear(&reply);
}

static void send_forged(struct cbinder_object *registry, uint32_t code, struct input *input)
{
	struct cbinder_parcel sent = { 0 }, request;
	uint8_t choice = next_byte(input);

	if (choice < FIRST_OLD_CHOICE) {
		cbinder_write_token(&sent, MANAGER_INTERFACE);
	} else if (choice != UINT8_MAX) {
		cbinder_write_i32(&sent, 0);
		cbinder_write_string(&sent, MANAGER_INTERFACE);
		sent.old = true;
	}
	forge(&sent, input, registry);
	receive_cut(&request, &sent, input);
	send_request(registry, code, 1000 + choice % 2, &request);
	discard(&request);
	cb_parcel_clear(&sent);
}

static void add_guarded(struct cbinder_object *registry, int android,
			struct cbinder_object *service)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE);

	cbinder_write_string(request, GUARDED);
	cbinder_write_object(request, service);
	cbinder_write_i64(request, 0);
	send_request(registry, cb_manager_code(android, MANAGER_ADD), GUARD_UID, request);
	cbinder_parcel_free(request);
}

static void kill_handle(struct cbinder *binder, uint32_t handle)
{
	if (binder->proxies[handle] && binder->proxies[handle]->death_cookie)
		cb_proxy_died(binder, binder->proxies[handle]->death_cookie);
}

static void assert_service(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	struct cbinder_object *found;

	assert(!cbinder_service_check(binder, name, &found) && found == object);
	cbinder_put(found);
}

int fuzz_one(const uint8_t *data, size_t size)
{
	struct cbinder_object *registry, *guarded;
	struct input input = { data, size };
	int android = ANDROID_OLDEST + next_byte(&input) % ANDROIDS;
	struct cbinder *binder;
	char **names;

	assert(!cbinder_open(NULL, &binder));
	registry = manager_new(binder, (struct release) { android, android == 15 && size % 2 });
	assert(!cbinder_become_manager(registry));
	guarded = cb_proxy_get(binder, FORGED_HANDLES + 1, CB_STABILITY_SYSTEM, 0);
	add_guarded(registry, android, guarded);

	while (input.size) {
		uint32_t step = next_byte(&input) % STEPS;

		if (step)
			send_forged(registry, step, &input);
		else
			kill_handle(binder, 1 + next_byte(&input) % FORGED_HANDLES);
	}

	assert_service(binder, "manager", registry);
	assert_service(binder, GUARDED, guarded);
	assert(!cbinder_service_list(binder, &names));
	for (size_t i = 1; names[i]; i++)
		assert(strcmp(names[i - 1], names[i]) < 0);
	cbinder_names_free(names);

	cbinder_put(guarded);
	for (uint32_t handle = 1; handle <= FORGED_HANDLES + 1; handle++)
		kill_handle(binder, handle);
	assert(!handles_held);
	cbinder_put(registry);
	cbinder_close(binder);
	return 0;
}

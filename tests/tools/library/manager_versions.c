// SPDX-License-Identifier: MIT
/* The newer forms of the manager's interface. */
#include "own_manager.h"
#include "service/protocol.h"
#include "tests.h"

static struct cbinder_parcel *ask_manager(uint32_t code, struct cbinder_parcel *request)
{
	struct cbinder_parcel *reply;

	OK(cbinder_call(find_service("manager"), code, 0, request, &reply));
	OK(cbinder_read_exception(reply, NULL));
	return reply;
}

TEST_APART(the_second_form_of_android_15_has_a_bare_object_in_its_union)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct cbinder_object *found;
	int32_t tag;

	start_manager("15-bare");
	cbinder_write_string(request, "manager");
	reply = ask_manager(3, request);
	cbinder_read_union(reply, &tag);
	OK(cbinder_read_object(reply, &found));
	CHECK(tag == 0 && found == find_service("manager") && !cbinder_parcel_unread(reply));
}

static bool has_access(uid_t uid, const char *name, const char *permission)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE);
	bool allowed;
	size_t mark;

	cbinder_write_parcelable_begin(request, &mark);
	cbinder_write_string(request, "u:r:shell:s0");
	cbinder_write_i32(request, 1);
	cbinder_write_i32(request, uid);
	cbinder_write_parcelable_end(request, mark);
	cbinder_write_string(request, name);
	cbinder_write_string(request, permission);
	OK(cbinder_read_bool(ask_manager(17, request), &allowed));
	return allowed;
}

TEST_APART(check_service_access_tells_the_rule_that_the_manager_keeps)
{
	start_manager("16");
	start_peer(1, 0);
	CHECK(has_access(1000, own_name(), "find") && has_access(1000, "", "list"));
	CHECK(has_access(1000, "vacant", "add") && has_access(0, own_name(), "add"));
	CHECK(!has_access(1000, own_name(), "add") && !has_access(0, "manager", "add"));
	CHECK(!has_access(0, own_name(), "other"));
}

static int starts;

/* Android's manager starts a lazy service on getService, and has none yet for that call. */
static int start_on_get(void *data, const struct cbinder_call *call)
{
	bool there;
	char *name;

	cbinder_read_string(call->request, &name);
	there = starts || !strcmp(name, "manager");
	starts += !there && call->code == MANAGER_GET;
	cbinder_write_ok(call->reply);
	return cbinder_write_object(call->reply, there ? call->object : NULL);
}

TEST_APART(get_has_a_lazy_service_started_and_check_does_not)
{
	static const struct cbinder_class kind = { MANAGER_INTERFACE, start_on_get };
	struct cbinder_object *found;

	become_manager(&kind);
	SAME(-ENOENT, cbinder_service_check(binder, "lazy", &found));
	SAME(0, starts);
	OK(cbinder_service_get(binder, "lazy", 3000, &found));
}

static int only_check(void *data, const struct cbinder_call *call)
{
	char *name;

	if (call->code != MANAGER_CHECK)
		return -EBADMSG;
	cbinder_read_string(call->request, &name);
	cbinder_write_ok(call->reply);
	return cbinder_write_object(call->reply, strcmp(name, "there") ? NULL : call->object);
}

TEST_APART(get_works_with_a_programs_own_manager_that_can_start_nothing)
{
	static const struct cbinder_class kind = { MANAGER_INTERFACE, only_check };
	struct cbinder_object *found;

	become_manager(&kind);
	OK(cbinder_service_get(binder, "there", 0, &found));
	SAME(-ENOENT, cbinder_service_get(binder, "absent", SHORT_MS, &found));
	TEXT("No service has that name", cbinder_strerror(-ENOENT));
}

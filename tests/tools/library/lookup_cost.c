// SPDX-License-Identifier: MIT
/*
 * The manager's cost does not grow with its services. The guest runs one instruction in
 * each nanosecond, so this counts instructions.
 */
#include <stdio.h>
#include <time.h>

#include "peer.h"
#include "service/protocol.h"
#include "tests.h"

#define LOOKUPS		200
#define FOR_EACH_USER	1000

static struct cbinder_object *manager;

static int64_t instructions(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000000LL + now.tv_nsec;
}

/* Returns what the call cost. The names are added in order, which is the worst for a tree. */
static int64_t ask(enum manager_method method, int number, struct cbinder_object *object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	int64_t start, cost;
	char name[32];

	snprintf(name, sizeof(name), "service.%05d", number);
	cbinder_write_string(request, name);
	if (method == MANAGER_ADD) {
		cbinder_write_object(request, object);
		cbinder_write_i64(request, 0);
	}
	start = instructions();
	OK(cbinder_call(manager, method, 0, request, &reply));
	cost = instructions() - start;
	OK(cbinder_read_exception(reply, NULL));
	if (method == MANAGER_CHECK)
		CHECK(!cbinder_read_object(reply, &object) && object);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	return cost;
}

/* The least of many, as a timer's interrupt adds to some. */
static int64_t cost_of(enum manager_method method, int number, struct cbinder_object *object)
{
	int64_t least = INT64_MAX;

	for (int i = 0; i < LOOKUPS; i++) {
		int64_t cost = ask(method, number, object);

		least = cost < least ? cost : least;
	}
	return least;
}

static void add_services(int first, int end, struct cbinder_object *object)
{
	for (int number = first; number < end; number++) {
		if (number % FOR_EACH_USER == 0)
			OK(seteuid(0) ?: seteuid(1000 + number / FOR_EACH_USER));
		ask(MANAGER_ADD, number, object);
	}
}

TEST_APART(ten_thousand_services_cost_a_lookup_or_an_add_about_what_ten_do)
{
	struct cbinder_object *object;
	int64_t few[2], many[2];

	manager = find_service("manager");
	object = cbinder_object_new(binder, &peer_class, NULL);
	add_services(0, 10, object);
	few[0] = cost_of(MANAGER_CHECK, 9, NULL);
	few[1] = cost_of(MANAGER_ADD, 9, object);
	add_services(10, 10000, object);
	many[0] = cost_of(MANAGER_CHECK, 9999, NULL);
	many[1] = cost_of(MANAGER_ADD, 9999, object);
	for (int i = 0; i < 2; i++)
		printf("# figure: %s: %lld instructions among 10 services, %lld among 10,000\n",
		       i ? "an add" : "a lookup", (long long)few[i], (long long)many[i]);
	CHECK(many[0] < few[0] * 5 / 4 && many[1] < few[1] * 5 / 4);
}

// SPDX-License-Identifier: MIT
/* What the library and the manager must agree on: the methods' codes, and names. */
#include <string.h>

#include "service/protocol.h"

#define NAME_LETTERS	"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./"

/*
 * A method's code is its place in IServiceManager, and new ones have come in the middle.
 * These are in the interface's order, with the versions of Android that have each.
 */
static const struct place {
	enum manager_method method;
	int first, last;
} places[] = {
	{ MANAGER_GET,			11, 16 },
	{ MANAGER_GET_UNION,		15, 16 },
	{ MANAGER_CHECK,		11, 14 },
	{ MANAGER_CHECK,		16, 16 },
	{ MANAGER_CHECK_UNION,		15, 16 },
	{ MANAGER_ADD,			11, 16 },
	{ MANAGER_LIST,			11, 16 },
	{ MANAGER_SUBSCRIBE,		11, 16 },
	{ MANAGER_UNSUBSCRIBE,		11, 16 },
	{ MANAGER_IS_DECLARED,		11, 16 },
	{ MANAGER_INSTANCES,		12, 16 },
	{ MANAGER_APEX,			12, 16 },
	{ MANAGER_APEX_NAMES,		14, 16 },
	{ MANAGER_CONNECTION,		13, 16 },
	{ MANAGER_WATCH_CLIENTS,	11, 16 },
	{ MANAGER_UNREGISTER,		11, 16 },
	{ MANAGER_DEBUG_INFO,		12, 16 },
	{ MANAGER_CHECK_ACCESS,		16, 16 },
};

enum manager_method cb_manager_method(int android, uint32_t code)
{
	uint32_t counted = 0;

	for (size_t i = 0; i < sizeof(places) / sizeof(*places); i++) {
		if (android >= places[i].first && android <= places[i].last && ++counted == code)
			return places[i].method;
	}
	return MANAGER_NO_METHOD;
}

uint32_t cb_manager_code(int android, enum manager_method method)
{
	for (uint32_t code = CBINDER_FIRST_CODE; code < MANAGER_METHODS; code++) {
		if (cb_manager_method(android, code) == method)
			return code;
	}
	return 0;
}

bool cb_is_service_name(const char *name)
{
	size_t length = strspn(name, NAME_LETTERS);

	return length && length <= MANAGER_NAME_LENGTH && !name[length];
}

// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/token.h"
#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "uapi/binder.h"

#define WORD		sizeof(uint32_t)
#define MAX_NAME	1024

/* libbinder sets StrictMode's "gather" bit in each token. Androids 6 and 10 have moved it. */
#define GATHER_BITS	(0x100 | 0x400000 | 0x80000000)

/* 0 beyond what was captured. */
static uint32_t word_at(const struct aidl_payload *call, size_t offset)
{
	uint32_t word = 0;

	if (offset + WORD <= call->captured)
		memcpy(&word, (const char *)call->data + offset, WORD);
	return word;
}

static bool is_partition(uint32_t word)
{
	return word == B_PACK_CHARS('S', 'Y', 'S', 'T') ||
	       word == B_PACK_CHARS('V', 'N', 'D', 'R') ||
	       word == B_PACK_CHARS('R', 'E', 'C', 'O') || word == B_PACK_CHARS('U', 'N', 'K', 'N');
}

/* A token whose name is the UTF-16 string at @offset, if that could be an interface's name. */
static struct aidl_token token_at(const struct aidl_payload *call, size_t offset,
				  enum aidl_dialect dialect)
{
	size_t length = word_at(call, offset), start = offset + WORD;
	size_t end = start + (length + 2) / 2 * WORD;
	char name[MAX_NAME + 1];

	if (!length || length > MAX_NAME || end > call->captured)
		return (struct aidl_token) { 0 };
	for (size_t i = 0; i <= length; i++) {
		uint16_t unit;

		memcpy(&unit, (const char *)call->data + start + i * sizeof(unit), sizeof(unit));
		if (i < length ? unit <= ' ' || unit > '~' || unit == '\\' : unit)
			return (struct aidl_token) { 0 };
		name[i] = unit;
	}
	return (struct aidl_token) { text_adopt(strdup(name)), dialect, end };
}

/* Such as android.hardware.light@2.0::ILight */
static struct aidl_token hidl_token(const struct aidl_payload *call)
{
	const char *name = call->data, *end = memchr(name, '\0', call->captured);

	if (!end || end - name > MAX_NAME || !strchr(name, '@') || !strstr(name, "::") ||
	    !is_plain(name, "@:"))
		return (struct aidl_token) { 0 };
	return (struct aidl_token) { text("%s", name), AIDL_HIDL, (end - name + WORD) & -WORD };
}

/* No mark tells these from a number and a string, so the name must be a qualified one too. */
static struct aidl_token old_token(const struct aidl_payload *call)
{
	struct aidl_token token = token_at(call, WORD, AIDL_ANDROID_9);

	if (!token.interface)
		token = token_at(call, 2 * WORD, AIDL_ANDROID_10);
	if (!token.interface || !(word_at(call, 0) & GATHER_BITS) ||
	    !strchr(token.interface, '.') || !is_plain(token.interface, "$"))
		return (struct aidl_token) { 0 };
	return token;
}

struct aidl_token aidl_read_token(uint32_t code, const struct aidl_payload *call)
{
	struct aidl_token token = { 0 };

	if (!call->captured || aidl_special_name(code))
		return token;
	if (is_partition(word_at(call, 2 * WORD)))
		return token_at(call, 3 * WORD, AIDL_ANDROID_11);
	token = old_token(call);
	return token.interface ? token : hidl_token(call);
}

const char *aidl_special_name(uint32_t code)
{
	static const struct {
		uint32_t code;
		const char *name;
	} specials[] = {
		{ B_PACK_CHARS('_', 'P', 'N', 'G'), "PING_TRANSACTION" },
		{ B_PACK_CHARS('_', 'N', 'T', 'F'), "INTERFACE_TRANSACTION" },
		{ B_PACK_CHARS('_', 'D', 'M', 'P'), "DUMP_TRANSACTION" },
		{ B_PACK_CHARS('_', 'C', 'M', 'D'), "SHELL_COMMAND_TRANSACTION" },
		{ B_PACK_CHARS('_', 'S', 'P', 'R'), "SYSPROPS_TRANSACTION" },
		{ B_PACK_CHARS('_', 'E', 'X', 'T'), "EXTENSION_TRANSACTION" },
		{ B_PACK_CHARS('_', 'P', 'I', 'D'), "DEBUG_PID_TRANSACTION" },
		{ B_PACK_CHARS('_', 'R', 'P', 'C'), "SET_RPC_CLIENT_TRANSACTION" },
		{ B_PACK_CHARS('_', 'S', 'R', 'D'), "START_RECORDING_TRANSACTION" },
		{ B_PACK_CHARS('_', 'E', 'R', 'D'), "STOP_RECORDING_TRANSACTION" },
		{ B_PACK_CHARS('_', 'T', 'W', 'T'), "TWEET_TRANSACTION" },
		{ B_PACK_CHARS('_', 'L', 'I', 'K'), "LIKE_TRANSACTION" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(specials); i++) {
		if (specials[i].code == code)
			return specials[i].name;
	}
	return NULL;
}

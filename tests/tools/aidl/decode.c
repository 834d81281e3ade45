// SPDX-License-Identifier: MIT
/*
 * usage: [CAPTURED=N] [JSON=1] [NO_DIALECT=1] decode CODE CALL REPLY [PATH...]
 *
 * Prints what the .aidl files make of a call and, unless it is empty, its reply. Both are in
 * hexadecimal, with "@" before each object. Only N bytes of the last of the two are captured,
 * and then its offsets are not.
 */
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/catalog.h"
#include "aidl/show.h"
#include "base/json.h"
#include "base/text.h"

static struct aidl_payload parse_payload(const char *hex, const char *captured)
{
	uint64_t *offsets = (void *)text_adopt(calloc(strlen(hex) + 1, sizeof(*offsets)));
	char *bytes = text_adopt(malloc(strlen(hex) + 1));
	struct aidl_payload payload = { .offsets = captured ? NULL : offsets };

	while (*hex) {
		if (*hex == '@') {
			offsets[payload.objects++] = payload.size;
			hex++;
		}
		bytes[payload.size++] = strtol((char[]) { hex[0], hex[1], '\0' }, NULL, 16);
		hex += 2;
	}
	payload.captured = captured ? strtoul(captured, NULL, 10) : payload.size;
	/* No larger than that, so that the sanitizer sees a read beyond it. */
	payload.data = memcpy(text_adopt(malloc(payload.captured)), bytes, payload.captured);
	return payload;
}

static void show(const struct aidl_method *method, const struct aidl_decoded *call,
		 const struct aidl_decoded *reply)
{
	if (!getenv("JSON")) {
		puts(reply ? aidl_reply_text(reply) : aidl_call_text(method, call));
		return;
	}
	json_object(NULL);
	if (reply)
		aidl_reply_json(reply);
	else
		aidl_call_json(call);
	json_end();
}

int main(int argc, char **argv)
{
	struct aidl_catalog *catalog = aidl_load(&(struct records) { argv + 4, argc - 4 });
	struct aidl_payload call = parse_payload(argv[2], *argv[3] ? NULL : getenv("CAPTURED"));
	uint32_t code = strtoul(argv[1], NULL, 0);
	struct aidl_token token = aidl_read_token(code, &call);
	const struct aidl_method *method = aidl_find_method(catalog, token.interface, code);
	struct aidl_decoded decoded;

	setlocale(LC_CTYPE, "C.UTF-8");
	if (*argv[3]) {
		struct aidl_payload reply = parse_payload(argv[3], getenv("CAPTURED"));

		if (getenv("NO_DIALECT"))
			token.dialect = AIDL_DIALECT_UNKNOWN;
		decoded = aidl_decode_reply(method, token.dialect, &reply);
		show(method, NULL, &decoded);
	} else if (method) {
		decoded = aidl_decode_call(method, &token, &call);
		show(method, &decoded, NULL);
	} else {
		puts(aidl_special_name(code) ?: token.interface ?: "no token");
	}
	aidl_free(catalog);
	return 0;
}

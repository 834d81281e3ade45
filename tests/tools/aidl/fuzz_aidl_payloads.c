// SPDX-License-Identifier: MIT
/*
 * Any payload, for any method of the file $AIDL, is decoded in bounds and shown as printable
 * text. A whole one is never cut short, and cutting one short never makes it damaged.
 */
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/catalog.h"
#include "aidl/show.h"
#include "base/json.h"
#include "base/text.h"

int fuzz_one(const uint8_t *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

#define INTERFACE	"test.all.IAll"

/* The start of an input. The payload follows. */
struct choices {
	uint8_t code, is_reply, dialect, captured, objects, offsets[3];
};

static enum aidl_outcome decode(const struct aidl_method *method, const struct choices *choices,
				struct aidl_payload payload)
{
	const struct aidl_token token = { INTERFACE, choices->dialect % AIDL_HIDL };
	struct aidl_decoded decoded;
	const char *shown;

	/* No larger than that, so that the sanitizer sees a read beyond it. */
	payload.data = memcpy(text_adopt(malloc(payload.captured)), payload.data, payload.captured);
	aidl_read_token(choices->code, &payload);
	json_object(NULL);
	if (choices->is_reply & 1 || !method) {
		decoded = aidl_decode_reply(method, token.dialect, &payload);
		shown = aidl_reply_text(&decoded);
		aidl_reply_json(&decoded);
	} else {
		decoded = aidl_decode_call(method, &token, &payload);
		shown = aidl_call_text(method, &decoded);
		aidl_call_json(&decoded);
	}
	json_end();
	assert(!decoded.outcome == !decoded.why);
	assert(!decoded.outcome || strchr(shown, '<'));
	for (; *shown; shown++)
		assert(*shown >= ' ' && *shown <= '~');
	return decoded.outcome;
}

int fuzz_one(const uint8_t *data, size_t size)
{
	static struct aidl_catalog *catalog;
	const struct choices *choices = (const void *)data;
	const struct aidl_method *method;
	struct aidl_payload payload;
	enum aidl_outcome whole;
	uint64_t offsets[3];

	if (!catalog)
		catalog = aidl_load(&(struct records) { (char *[]) { getenv("AIDL") }, 1 });
	if (size < sizeof(*choices))
		return 0;
	size -= sizeof(*choices);
	for (int i = 0; i < 3; i++)
		offsets[i] = (int8_t)choices->offsets[i];
	payload = (struct aidl_payload) {
		choices + 1, size, size, choices->objects & 4 ? NULL : offsets, choices->objects % 4
	};
	method = aidl_find_method(catalog, INTERFACE, choices->code % 32);
	whole = decode(method, choices, payload);
	assert(whole != AIDL_CUT_SHORT);

	payload.captured = choices->captured % (size + 1);
	if (decode(method, choices, payload) == AIDL_DAMAGED)
		assert(whole == AIDL_DAMAGED || whole == AIDL_UNKNOWN_LAYOUT);
	text_release();
	return 0;
}

// SPDX-License-Identifier: MIT
/* Any file parses or is refused. Its methods have signatures, and decode in bounds. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/catalog.h"
#include "aidl/model.h"
#include "aidl/show.h"
#include "base/text.h"

int fuzz_one(const uint8_t *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

static void use_methods(const struct aidl_definition *definition)
{
	/* To most types, these words are a value that is there, and that has contents. */
	static const int32_t words[32] = { 0, 1, 16, 1, 1, 0, 1, 1 };
	const struct aidl_payload payload = { words, sizeof(words), sizeof(words) };
	const struct aidl_token token = { "", AIDL_ANDROID_11, sizeof(*words) };
	const struct aidl_method *method;

	for_each_linked(method, definition->methods) {
		struct aidl_decoded call = aidl_decode_call(method, &token, &payload);
		struct aidl_decoded reply = aidl_decode_reply(method, token.dialect, &payload);

		aidl_signature_text(method);
		aidl_call_text(method, &call);
		aidl_reply_text(&reply);
	}
}

int fuzz_one(const uint8_t *data, size_t size)
{
	struct aidl_catalog *catalog = aidl_catalog_new();
	const struct aidl_definition *definition;
	struct aidl_file **file;

	aidl_catalog_add(catalog, "fuzzed", 0, memcpy(calloc(size + 1, 1), data, size), size);
	aidl_catalog_link(catalog);
	for_each_record(file, aidl_catalog_files(catalog)) {
		for_each_linked(definition, (*file)->definitions)
			use_methods(definition);
	}
	aidl_free(catalog);
	text_release();
	return 0;
}

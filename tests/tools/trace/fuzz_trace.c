// SPDX-License-Identifier: MIT
/* Reads any bytes as a saved capture, into each kind of output. $AIDL names the .aidl files. */
#include <stdio.h>
#include <stdlib.h>

#include "aidl/catalog.h"
#include "base/options.h"
#include "base/text.h"
#include "trace/output.h"
#include "trace/reader.h"

int fuzz_one(const uint8_t *bytes, size_t size) __asm__("LLVMFuzzerTestOneInput");

static struct aidl_catalog *catalog;

static void read_capture(const uint8_t *bytes, size_t size)
{
	struct reader reader = { .file = fmemopen((void *)bytes, size, "r") };
	struct output *output = output_new(0, catalog);
	struct event event;

	while (reader_next(&reader, &event))
		output_add(output, &event, reader.lost);
	output_finish(output);
	reader_free(&reader);
	fclose(reader.file);
	text_release();
}

int fuzz_one(const uint8_t *bytes, size_t size)
{
	if (!catalog) {
		*(char **)add_record(&options.aidl, sizeof(char *)) = getenv("AIDL");
		catalog = aidl_load(&options.aidl);
	}
	for (int form = 0; size && form < 4; form++) {
		options.json = form == 1;
		options.summary = form == 2;
		options.write = form == 3 ? "-" : NULL;
		read_capture(bytes, size);
	}
	return 0;
}

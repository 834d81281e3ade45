// SPDX-License-Identifier: MIT
#include <stdint.h>
#include <stdio.h>

#include "base/json.h"
#include "parcel/unicode.h"

static char json_closers[JSON_MAX_DEPTH];
static size_t json_depth;
static bool json_needs_comma;

/* All ASCII, so that no name reaches a terminal. A stray byte becomes U+FFFD. */
static void json_string(const char *raw)
{
	putchar('"');
	while (*raw) {
		int32_t point = decode_utf8(&raw);

		if (point == '"' || point == '\\')
			printf("\\%c", point);
		else if (point >= ' ' && point <= '~')
			putchar(point);
		else if (point < PLANE_1)
			printf("\\u%04x", point < 0 ? 0xfffd : point);
		else
			printf("\\u%04x\\u%04x", HIGH_SURROGATE + ((point - PLANE_1) >> 10),
			       LOW_SURROGATE + (point & 0x3ff));
	}
	putchar('"');
}

static void json_key(const char *key)
{
	if (json_needs_comma)
		putchar(',');
	json_needs_comma = true;
	if (key) {
		json_string(key);
		putchar(':');
	}
}

static void json_begin(const char *key, char opener, char closer)
{
	json_key(key);
	putchar(opener);
	json_closers[json_depth++] = closer;
	json_needs_comma = false;
}

void json_object(const char *key)
{
	json_begin(key, '{', '}');
}

void json_array(const char *key)
{
	json_begin(key, '[', ']');
}

void json_end(void)
{
	putchar(json_closers[--json_depth]);
	json_needs_comma = json_depth;
	if (!json_depth)
		putchar('\n');
}

void json_text(const char *key, const char *raw)
{
	json_key(key);
	if (raw)
		json_string(raw);
	else
		fputs("null", stdout);
}

void json_name(const char *key, const char *raw)
{
	json_text(key, *raw ? raw : NULL);
}

void json_number(const char *key, long long value)
{
	json_key(key);
	printf("%lld", value);
}

void json_literal(const char *key, const char *json)
{
	json_key(key);
	fputs(json, stdout);
}

void json_bool(const char *key, bool value)
{
	json_literal(key, value ? "true" : "false");
}

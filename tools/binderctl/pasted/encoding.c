// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/status.h"
#include "base/strings.h"
#include "pasted/encoding.h"

#define SAMPLE_UNITS	64

/*
 * UCS-2 is UTF-16 without the characters beyond U+FFFF, which no file of ours needs. glibc
 * has it built in. For UTF-16 it would load a module, which a static program may not find.
 */
static const struct byte_order {
	const char *name;
	const char *mark;
	size_t high;		/* the offset of a unit's high byte */
} byte_orders[] = {
	{ "UCS-2BE", "\xfe\xff", 0 },
	{ "UCS-2LE", "\xff\xfe", 1 },
};

/* Without a mark, the text is still mostly ASCII, whose high bytes are 0. */
static bool is_in_order(const struct byte_order *order, const char *bytes, size_t size)
{
	size_t units = size / 2 < SAMPLE_UNITS ? size / 2 : SAMPLE_UNITS, ascii = 0;

	for (size_t i = 0; i < units; i++) {
		if (!bytes[2 * i + order->high] && bytes[2 * i + 1 - order->high])
			ascii++;
	}
	return ascii > units / 2 || after(bytes, order->mark);
}

static void to_utf8(const struct byte_order *order, char **bytes, size_t *size)
{
	size_t skipped = after(*bytes, order->mark) ? 2 : 0, left = *size - skipped;
	size_t room = left / 2 * 3;
	char *from = *bytes + skipped, *decoded = checked(malloc(room + 1)), *to = decoded;
	iconv_t converter = iconv_open("UTF-8", order->name);

	if (converter == (iconv_t)-1)
		err(STATUS_FAILED, "cannot decode UTF-16");
	/* Each half of a character beyond U+FFFF becomes a question mark. */
	while (iconv(converter, &from, &left, &to, &room) == (size_t)-1 && errno == EILSEQ) {
		from += 2;
		left -= 2;
		*to++ = '?';
		room--;
	}
	iconv_close(converter);
	*to = '\0';
	free(*bytes);
	*bytes = decoded;
	*size = to - decoded;
}

bool decode_if_utf16(char **bytes, size_t *size)
{
	for (size_t i = 0; i < ARRAY_SIZE(byte_orders); i++) {
		if (is_in_order(&byte_orders[i], *bytes, *size)) {
			to_utf8(&byte_orders[i], bytes, size);
			return true;
		}
	}
	return false;
}

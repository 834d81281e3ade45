/* SPDX-License-Identifier: MIT */
#ifndef UNICODE_H
#define UNICODE_H

#include <stdbool.h>
#include <stdint.h>

enum {
	HIGH_SURROGATE	= 0xd800,
	LOW_SURROGATE	= 0xdc00,
	SURROGATES_END	= 0xe000,
	PLANE_1		= 0x10000,
	UNICODE_END	= 0x110000,
};

static inline bool is_surrogate(uint32_t point)
{
	return point >= HIGH_SURROGATE && point < SURROGATES_END;
}

/* Returns the next code point, or -1 for anything but its one shortest form. */
static inline int32_t decode_utf8(const char **text)
{
	static const uint32_t least[] = { 0, 0x80, 0x800, PLANE_1 };
	uint32_t point = (uint8_t)*(*text)++;
	int more;

	if (point < 0x80)
		return point;
	if (point < 0xc0 || point >= 0xf8)
		return -1;
	more = 1 + (point >= 0xe0) + (point >= 0xf0);
	point &= 0x3f >> more;
	for (int i = 0; i < more; i++) {
		if ((**text & 0xc0) != 0x80)
			return -1;
		point = point << 6 | (*(*text)++ & 0x3f);
	}
	if (point < least[more] || point >= UNICODE_END || is_surrogate(point))
		return -1;
	return point;
}

#endif

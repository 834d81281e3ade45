// SPDX-License-Identifier: MIT
#include "base/memory.h"
#include "base/strings.h"
#include "pasted/typography.h"

const char *in_ascii(const char *pasted)
{
	static const struct {
		const char *mark, *ascii;
	} marks[] = {
		{ "\u2018", "'" }, { "\u2019", "'" }, { "\u201c", "\"" }, { "\u201d", "\"" },
		{ "\u201e", "\"" }, { "\u00ab", "\"" }, { "\u00bb", "\"" },
		{ NO_BREAK_SPACE, " " }, { "\u2009", " " }, { "\u202f", " " }, { "\u3000", " " },
		{ "\u2010", "-" }, { "\u2011", "-" }, { "\u2013", "-" }, { "\u2014", "-" },
		{ "\u3001", "," }, { "\uff0c", "," }, { "\uff1b", ";" }, { "\uff1d", "=" },
		{ "\u00ad", "" }, { ZERO_WIDTH_SPACE, "" }, { BYTE_ORDER_MARK, "" },
		{ "&quot;", "\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		pasted = replaced(pasted, marks[i].mark, marks[i].ascii);
	return pasted;
}

// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"

#define DEFAULT_TIMEOUT_MS	5000

struct options options = { .timeout_ms = -1 };

long long time_limit_ms(void)
{
	return options.timeout_ms < 0 ? DEFAULT_TIMEOUT_MS : options.timeout_ms;
}

long long parse_number(const char *word, long long least, long long most, const char *what)
{
	const char *digits = word + (*word == '-');
	int base = strncasecmp(digits, "0x", 2) ? 10 : 16;
	long long value;
	char *end;

	errno = 0;
	value = strtoll(word, &end, base);
	if (errno || *end || !isdigit((unsigned char)*digits) || value < least || value > most)
		errx(STATUS_USAGE, "%s must be a number from %lld to %lld, not '%s'", what, least,
		     most, printable(word));
	return value;
}

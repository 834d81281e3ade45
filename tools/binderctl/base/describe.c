// SPDX-License-Identifier: MIT
#include <float.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/terminal.h"
#include "base/text.h"

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, YEAR = 365 * DAY };

const char *hex_text(const void *bytes, size_t size)
{
	char *hex = text_adopt(calloc(size + 1, 2));

	for (size_t i = 0; i < size; i++)
		sprintf(hex + 2 * i, "%02x", ((const uint8_t *)bytes)[i]);
	return hex;
}

const char *real_text(double value, bool single)
{
	const char *digits = NULL;

	for (int precision = FLT_DIG; precision <= DBL_DECIMAL_DIG; precision++) {
		digits = text("%.*g", precision, value);
		if ((single ? strtof(digits, NULL) : strtod(digits, NULL)) == value)
			break;
	}
	return digits;
}

/* One decimal below ten, unless it is zero. */
static const char *scaled(double value, const char *unit)
{
	long long tenths = value * 10 + 0.5;

	if (tenths < 100 && tenths % 10)
		return text("%.1f %s", tenths / 10.0, unit);
	return text("%.0f %s", value, unit);
}

const char *size_text(long long bytes)
{
	if (bytes < 1 << 10)
		return text("%lld B", bytes);
	if (bytes < 1 << 20)
		return scaled(bytes / 1024.0, "KiB");
	return scaled(bytes / 1048576.0, "MiB");
}

/* A unit above a second starts at two of them, so the plurals are always right. */
static const char *seconds_text(double seconds)
{
	if (seconds < 1)
		return scaled(seconds * 1000, "ms");
	if (seconds < 2 * MINUTE)
		return scaled(seconds, "s");
	if (seconds < 2 * HOUR)
		return scaled(seconds / MINUTE, "min");
	if (seconds < 2 * DAY)
		return scaled(seconds / HOUR, "h");
	if (seconds < 2 * YEAR)
		return scaled(seconds / DAY, "days");
	return scaled(seconds / YEAR, "years");
}

const char *duration_text(long long microseconds)
{
	if (microseconds && microseconds < 1000)
		return text("%lld us", microseconds);
	return seconds_text(microseconds / 1e6);
}

const char *age_text(long long milliseconds)
{
	return milliseconds < 0 ? "?" : seconds_text(milliseconds / 1e3);
}

const char *plural(long long count, const char *noun)
{
	return text("%lld %s%s", count, noun, count == 1 ? "" : "s");
}

const char *code_text(long long code)
{
	const char letters[] = { code >> 24, code >> 16, code >> 8, code, '\0' };

	if (letters[0] == '_' && strspn(letters + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 3)
		return text("%s", letters);
	return text("%lld", code);
}

const char *process_text(long long pid, const char *name)
{
	return contained_text(pid, 0, name);
}

const char *pids_text(long long pid, long long inner_pid)
{
	return inner_pid ? text("%lld/%lld", pid, inner_pid) : text("%lld", pid);
}

const char *contained_text(long long pid, long long inner_pid, const char *name)
{
	const char *pids = pids_text(pid, inner_pid);

	if (!pid)
		return "a process out of sight";
	return name && *name ? text("%s (%s)", pids, printable(name)) : pids;
}

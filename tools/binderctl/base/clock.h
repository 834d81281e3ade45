/* SPDX-License-Identifier: MIT */
/* The monotonic clock. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

void sleep_ms(long long milliseconds);
long long now_us(void);

#endif

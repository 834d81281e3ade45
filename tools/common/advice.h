/* SPDX-License-Identifier: MIT */
#ifndef ADVICE_H
#define ADVICE_H

/* What to do about a device that cbinder_open() refused with @error. */
const char *open_advice(int error);

#endif

/* SPDX-License-Identifier: MIT */
/* Away from Android the service manager looks up no context, so frees none. */
#pragma once

static inline void freecon(char *context)
{
}

/* SPDX-License-Identifier: MIT */
/* What this process has received, for those who decode it. */
#ifndef VALUES_RECEIVED_H
#define VALUES_RECEIVED_H

#include <cbinder.h>

#include "aidl/payload.h"

/* It points into @parcel. */
struct aidl_payload payload_of(const struct cbinder_parcel *parcel);

/* The file that @fd leads to, or "?". */
const char *fd_target(int fd);

#endif

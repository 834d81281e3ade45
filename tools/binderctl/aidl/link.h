/* SPDX-License-Identifier: MIT */
/* Joining the files, once all are parsed. */
#ifndef AIDL_LINK_H
#define AIDL_LINK_H

#include "aidl/model.h"

/* Gives each type in @definition its kind, and each constant its value. */
void aidl_link(const struct aidl_definition *definition);

#endif

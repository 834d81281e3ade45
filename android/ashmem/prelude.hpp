// SPDX-License-Identifier: MIT
//
// Read before each of Android's files. They count on Bionic to include these for them.

#include <algorithm>
#include <cstring>

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/user.h>

#include <cutils/memory.h>
#include <linux/ashmem.h>

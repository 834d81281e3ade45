# SPDX-License-Identifier: MIT
#
# What harness.h needs. KSELFTEST is the directory tools/testing/selftests of a kernel's source.

ifndef KSELFTEST
find_source := $(dir $(lastword $(MAKEFILE_LIST)))../../scripts/source
KSELFTEST := $(shell KDIR="$(KDIR)" $(find_source))/tools/testing/selftests
endif

HARNESS_CFLAGS = -isystem $(KSELFTEST) -Wno-sign-compare -Wno-dangling-else

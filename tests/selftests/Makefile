# SPDX-License-Identifier: MIT
#
# A kselftest makefile: it has all, run_tests, install and clean. It takes lib.mk from
# the tree KDIR, or else from Debian's source of Linux. Each *.c here is a program.

HERE := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
OUTPUT ?= $(or $(O),$(abspath $(HERE)/../../build/selftests))

TEST_GEN_PROGS := device stream calls references fds payloads buffers threads deaths freezing
TEST_GEN_PROGS += priority loans labels logs refusals reports tracing capture binderfs
EXTRA_CLEAN = $(addprefix $(OUTPUT)/,*.o *.d common rig)
OVERRIDE_TARGETS := 1

include $(HERE)/../common/harness.mk
include $(KSELFTEST)/lib.mk

# The runner finds "settings" only below $(KSELFTEST).
export kselftest_override_timeout := $(shell sed -n 's/^timeout=//p' $(HERE)/settings)

override O := $(OUTPUT)
vpath %.c $(HERE)
include $(HERE)/../common/common.mk

# The tests run once and are mostly assertions: optimising takes longer than it saves.
TEST_CFLAGS = -O0 -g $(HARNESS_CFLAGS)

# These need a guest that was booted for them, or a second program.
OTHERS := $(addprefix $(O)/,differential hooks mixed tenants)
RIG := $(patsubst %,$(O)/rig/%.o,puppet actor protocol scenes scheduling stall text machine)

$(TEST_GEN_PROGS) $(OTHERS): $(RIG)
$(O)/differential: $(patsubst $(HERE)/%.c,$(O)/%.o,$(wildcard $(HERE)/game/*.c))
$(O)/rig/foreigner: $(O)/rig/puppet.o

# LIBCBINDER is the static library of tools/, built for the same architecture.
$(O)/tenants.o: TEST_CFLAGS += -I$(HERE)/../../tools/libcbinder
$(O)/tenants: $(LIBCBINDER)

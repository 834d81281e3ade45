# SPDX-License-Identifier: MIT
#
# Each *.c here is a program. HARNESS is the folder of kselftest_harness.h.

PROGRAMS := $(patsubst %.c,$(O)/%,$(wildcard *.c))
RIG := $(patsubst %,$(O)/rig/%.o,puppet actor protocol scenes scheduling stall text)

all: $(PROGRAMS) $(O)/rig/foreigner

include ../common/common.mk

# The tests run once and are mostly assertions: optimising takes longer than it saves.
TEST_CFLAGS = -O0 -g0 -isystem $(HARNESS) -Wno-sign-compare -Wno-dangling-else
LDLIBS = -s

$(PROGRAMS): $(RIG)
$(O)/differential: $(patsubst %.c,$(O)/%.o,$(wildcard game/*.c))
$(O)/rig/foreigner: $(O)/rig/puppet.o

# LIBCBINDER is the static library of tools/, built for the same architecture.
$(O)/tenants.o: TEST_CFLAGS += -I../../tools/libcbinder
$(O)/tenants: $(LIBCBINDER)

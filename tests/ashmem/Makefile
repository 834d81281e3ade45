# SPDX-License-Identifier: MIT
#
# HARNESS is the directory of kselftest_harness.h.

SELFTESTS := $(addprefix $(O)/,contract readonly)
RIG := $(patsubst %,$(O)/rig/%.o,puppet actor protocol scenes scheduling stall text)

all: $(SELFTESTS) $(O)/fuzz

include ../common/common.mk

vpath rig/%.c ../selftests
vpath stress.c ../stress/rig

TEST_CFLAGS = -O0 -g0 -isystem $(HARNESS) -I../selftests -I../stress/rig -Wno-sign-compare \
	-Wno-dangling-else
LDLIBS = -s

$(SELFTESTS): $(RIG)
$(O)/fuzz: $(O)/stress.o

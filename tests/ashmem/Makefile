# SPDX-License-Identifier: MIT

SELFTESTS := $(addprefix $(O)/,contract readonly)
RIG := $(patsubst %,$(O)/rig/%.o,puppet actor protocol scenes scheduling stall text machine)

all: $(SELFTESTS) $(O)/fuzz

include ../common/common.mk

vpath rig/%.c ../selftests
vpath stress.c ../stress/rig

TEST_CFLAGS = -O0 -g $(HARNESS_CFLAGS) -I../selftests -I../stress/rig

$(SELFTESTS): $(RIG)
$(O)/fuzz: $(O)/stress.o

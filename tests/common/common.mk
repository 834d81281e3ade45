# SPDX-License-Identifier: MIT
#
# For a makefile in tests/*/ that `build` of tests/lib.sh runs:
#
#   all: $(O)/load
#   include ../common/common.mk
#   $(O)/load: $(O)/more.o		# if it has more sources than load.c
#
# $(O)/NAME is linked from NAME.c and the raw client. Put flags of your own in
# TEST_CFLAGS and libraries in LDLIBS. harness.h needs HARNESS_CFLAGS there.

ifndef O
$(error O must name the directory to build in)
endif

COMMON := $(patsubst %/,%,$(dir $(lastword $(MAKEFILE_LIST))))
COMMON_OBJECTS := $(O)/common/raw.o $(O)/common/names.o $(O)/common/expect.o
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE= -D_FILE_OFFSET_BITS=64 -Wall -Wextra \
	-Wno-unused-parameter -pthread -I$(COMMON) -I$(COMMON)/../.. -MMD -MP \
	$(CFLAGS) $(TEST_CFLAGS) -c -o $@ $<

include $(COMMON)/harness.mk

MAKEFLAGS += --no-builtin-rules
.SECONDARY:
.DELETE_ON_ERROR:

$(O)/common/%.o: $(COMMON)/%.c
	@mkdir -p $(@D)
	$(COMPILE)

$(O)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE)

$(O)/%: $(O)/%.o $(COMMON_OBJECTS)
	$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

-include $(wildcard $(O)/*.d $(O)/*/*.d)

# SPDX-License-Identifier: MIT
#
# "guest" builds the programs that need a driver, and "host" and "fuzzers" those
# that run on a stand-in for it. The suites choose the compiler and its flags.

ifndef O
$(error O must name the folder to build in)
endif

TOOLS := ../../tools
objects = $(patsubst $(TOOLS)/%.c,$(O)/tools/%.o,$(wildcard $(addprefix $(TOOLS)/,$(1))))
LIBRARY := $(call objects,libcbinder/*.c libcbinder/*/*.c)
ON_STAND_IN := $(filter-out %/driver.o,$(LIBRARY)) $(O)/stand_in.o
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DVERSION='"test"' -Wall -Wextra \
	-Wno-unused-parameter -Wno-missing-field-initializers -pthread -I../.. -I$(TOOLS) \
	-I$(TOOLS)/libcbinder -Irig -MMD -MP $(CFLAGS) -c -o $@ $<

vpath %.c $(wildcard */)

MAKEFLAGS += --no-builtin-rules
.PHONY: guest host fuzzers $(O)/binderctl
.SECONDARY:
.DELETE_ON_ERROR:

guest: $(O)/library $(O)/manager $(O)/stage $(O)/ctypes
host: $(O)/parcel $(O)/binderctl
fuzzers: $(O)/fuzz_parcel $(O)/fuzz_manager

$(O)/library $(O)/manager: $(O)/%: $(O)/%.o $(O)/harness.o $(O)/peer.o $(LIBRARY)
$(O)/library: $(O)/library_errors.o $(O)/library_dump.o
$(O)/manager: $(O)/manager_restart.o
$(O)/stage $(O)/ctypes: $(O)/%: $(O)/%.o $(LIBRARY)
$(O)/parcel: $(O)/parcel.o $(O)/harness.o $(ON_STAND_IN)
$(O)/fuzz_parcel $(O)/fuzz_manager: $(O)/%: $(O)/%.o $(O)/forge.o $(ON_STAND_IN)
$(O)/fuzz_manager: $(filter-out %/main.o,$(call objects,servicemanager/*.c))

$(addprefix $(O)/,library manager stage ctypes parcel fuzz_parcel fuzz_manager):
	$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^

$(O)/binderctl:
	$(MAKE) -C $(TOOLS) O=$(O)/product $(O)/product/bin/binderctl
	ln -sf product/bin/binderctl $@

$(O)/tools/%.o: $(TOOLS)/%.c
	@mkdir -p $(@D)
	$(COMPILE)

$(O)/%.o: %.c
	$(COMPILE)

-include $(wildcard $(O)/*.d $(O)/tools/*/*.d $(O)/tools/*/*/*.d)

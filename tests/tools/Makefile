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

PLAIN := $(addprefix $(O)/,stage ctypes csamples cbundles)

guest: $(O)/library $(O)/manager $(O)/lookup_cost $(PLAIN)
host: $(O)/parcel $(O)/binderctl
fuzzers: $(O)/fuzz_parcel $(O)/fuzz_manager

$(O)/library $(O)/manager: $(O)/%: $(O)/%.o $(O)/harness.o $(O)/peer.o $(O)/shortage.o \
	$(O)/scarce.o
$(O)/library: $(patsubst library/%.c,$(O)/%.o,$(wildcard library/library_*.c))
$(O)/manager: $(patsubst library/%.c,$(O)/%.o,$(wildcard library/manager_*.c)) $(O)/own_manager.o
$(O)/lookup_cost: $(O)/lookup_cost.o $(O)/harness.o $(O)/peer.o $(LIBRARY)
$(PLAIN): $(O)/%: $(O)/%.o $(LIBRARY)
$(O)/parcel: $(O)/parcel.o $(O)/harness.o $(ON_STAND_IN)
$(O)/fuzz_parcel $(O)/fuzz_manager: $(O)/%: $(O)/%.o $(O)/forge.o $(ON_STAND_IN)
$(O)/fuzz_manager: $(filter-out %/main.o,$(call objects,servicemanager/*.c))

$(PLAIN) $(addprefix $(O)/,library manager lookup_cost parcel fuzz_parcel fuzz_manager):
	$(CC) -pthread $(CFLAGS) $(LDFLAGS) -o $@ $^

# The library, with allocators that a test can make fail. See library/shortage.c.
$(O)/scarce.o: $(LIBRARY)
	$(CC) -r -nostdlib -o $@ $^
	"$$($(CC) -print-prog-name=objcopy)" $@ \
		$(foreach name,malloc calloc realloc reallocarray,--redefine-sym $(name)=scarce_$(name))

$(O)/binderctl:
	$(MAKE) -C $(TOOLS) O=$(O)/product $(O)/product/bin/binderctl
	ln -sf product/bin/binderctl $@

$(O)/tools/%.o: $(TOOLS)/%.c
	@mkdir -p $(@D)
	$(COMPILE)

$(O)/%.o: %.c
	$(COMPILE)

-include $(wildcard $(O)/*.d $(O)/tools/*/*.d $(O)/tools/*/*/*.d)

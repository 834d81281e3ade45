# SPDX-License-Identifier: MIT
#
# "guest" and "tests" build the programs that need a driver, and "host" and "fuzzers"
# those that run on a stand-in for it. The suites choose the compiler and its flags.

ifndef O
$(error O must name the directory to build in)
endif

include ../common/harness.mk

TOOLS := ../../tools
objects = $(patsubst $(TOOLS)/%.c,$(O)/tools/%.o,$(wildcard $(addprefix $(TOOLS)/,$(1))))
LIBRARY := $(call objects,libcbinder/*.c libcbinder/*/*.c)
ON_STAND_IN := $(filter-out %/driver.o,$(LIBRARY)) $(O)/stand_in.o
AIDL := $(call objects,$(addprefix binderctl/,aidl/*.c base/*.c pasted/encoding.c pasted/plain.c \
	host/files.c))
TRACE := $(call objects,$(patsubst %,binderctl/trace/%.c,reader output lines event_json summary \
	histogram writer meaning calls event))
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE= -D_FILE_OFFSET_BITS=64 -DVERSION='"test"' -Wall -Wextra \
	-Wno-unused-parameter -Wno-missing-field-initializers -pthread -I../.. -I$(TOOLS) \
	-I$(TOOLS)/libcbinder -Irig -I../common -MMD -MP $(CFLAGS) $(TEST_CFLAGS) -c -o $@ $<

vpath %.c $(wildcard */) ../common

MAKEFLAGS += --no-builtin-rules
.PHONY: guest tests host fuzzers $(O)/binderctl
.SECONDARY:
.DELETE_ON_ERROR:

PLAIN := $(addprefix $(O)/,stage ctypes csamples cbundles)
TESTS := $(patsubst library/%.c,$(O)/%,$(wildcard library/library*.c library/manager*.c))
AIDL_PROGRAMS := $(addprefix $(O)/,census decode fuzz_aidl_files fuzz_aidl_payloads fuzz_trace)
CHECKS := $(O)/checks.o $(O)/expect.o

guest: $(PLAIN)
tests: $(TESTS)
host: $(O)/parcel $(O)/binderctl $(O)/census $(O)/decode
fuzzers: $(addprefix $(O)/fuzz_,parcel manager aidl_files aidl_payloads trace)

$(TESTS): $(O)/%: $(O)/%.o $(CHECKS) $(addprefix $(O)/,peer.o own_manager.o shortage.o scarce.o)
$(O)/lookup_cost: $(O)/lookup_cost.o $(CHECKS) $(O)/peer.o $(LIBRARY)
$(PLAIN): $(O)/%: $(O)/%.o $(O)/expect.o $(LIBRARY)
$(O)/parcel: $(O)/parcel.o $(CHECKS) $(ON_STAND_IN)
$(TESTS:=.o) $(O)/lookup_cost.o $(O)/parcel.o: TEST_CFLAGS = -O0 $(HARNESS_CFLAGS)
$(O)/fuzz_parcel $(O)/fuzz_manager: $(O)/%: $(O)/%.o $(O)/forge.o $(ON_STAND_IN)
$(O)/fuzz_manager: $(filter-out %/main.o,$(call objects,servicemanager/*.c))
$(AIDL_PROGRAMS): $(O)/%: $(O)/%.o $(AIDL) $(ON_STAND_IN)
$(O)/fuzz_trace: $(TRACE)
$(AIDL_PROGRAMS:=.o) $(AIDL) $(TRACE): TEST_CFLAGS = -I$(TOOLS)/binderctl

$(PLAIN) $(TESTS) $(AIDL_PROGRAMS) $(addprefix $(O)/,lookup_cost parcel fuzz_parcel fuzz_manager):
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

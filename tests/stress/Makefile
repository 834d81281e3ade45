# SPDX-License-Identifier: MIT

PROGRAMS := $(addprefix $(O)/,allowance cgroup_v1 chaos costs duels exposure faults fuzz limits)
PROGRAMS += $(addprefix $(O)/,neglect pressure reclaim)

all: $(PROGRAMS)

include ../common/common.mk

vpath %.c $(wildcard */)
TEST_CFLAGS += -Irig $(HARNESS_CFLAGS)

$(PROGRAMS): $(O)/stress.o $(O)/party.o $(O)/cgroup.o
$(O)/chaos: $(O)/chaos_manager.o $(O)/chaos_message.o $(O)/chaos_worker.o
$(O)/allowance $(O)/costs $(O)/exposure $(O)/limits $(O)/pressure: $(O)/bounds.o
$(O)/allowance $(O)/chaos $(O)/fuzz $(O)/pressure $(O)/reclaim: $(O)/hog.o
$(O)/chaos $(O)/fuzz: $(O)/watcher.o
$(addprefix $(O)/,allowance cgroup_v1 costs duels neglect pressure reclaim): $(O)/service.o
$(O)/faults: $(O)/faults_calls.o
$(O)/fuzz: $(O)/fuzz_choose.o $(O)/fuzz_guard.o $(O)/fuzz_play.o $(O)/fuzz_stream.o

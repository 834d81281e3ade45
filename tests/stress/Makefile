# SPDX-License-Identifier: MIT

PROGRAMS := $(addprefix $(O)/,chaos costs exposure faults fuzz limits)

all: $(PROGRAMS)

include ../common/common.mk

$(PROGRAMS): $(O)/stress.o $(O)/party.o
$(O)/chaos: $(O)/chaos_manager.o $(O)/chaos_message.o $(O)/chaos_worker.o
$(O)/costs $(O)/exposure $(O)/limits: $(O)/bounds.o
$(O)/faults: $(O)/faults_calls.o
$(O)/fuzz: $(O)/fuzz_choose.o $(O)/fuzz_play.o $(O)/fuzz_stream.o

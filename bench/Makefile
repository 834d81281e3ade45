# SPDX-License-Identifier: MIT

O ?= ../build/bench
CFLAGS ?= -O2 -g
SOURCES := $(wildcard *.c)

$(O)/binder-bench: $(SOURCES) $(wildcard *.h ../uapi/*.h)
	@mkdir -p $(O)
	$(CC) -D_GNU_SOURCE -Wall -Wextra -I.. $(CFLAGS) $(LDFLAGS) -pthread -o $@ $(SOURCES) -lm

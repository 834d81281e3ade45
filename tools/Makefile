# SPDX-License-Identifier: MIT
#
# Builds the programs in $(O)/bin and the library in $(O)/lib. The programs have
# the library linked in, so they run from anywhere.
#
# The file "layers" in a program's directory lists its sources from the top down,
# by name or by pattern. A file calls only files that come later, and files that
# match the same pattern do not call each other. Headers are included by their
# path from that directory.
#
# Each examples/*.c is a program that needs only libc and libcbinder. An example
# that needs more goes in a subdirectory, which is not built here.

O ?= ../build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share
CFLAGS ?= -O2 -g

VERSION := $(shell sed -n 's/^VERSION := //p' ../Makefile)
SONAME := libcbinder.so.1
SHARED := libcbinder.so.$(VERSION)

ALL_CPPFLAGS = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 -DVERSION='"$(VERSION)"' \
	-I. -Ilibcbinder -I.. -I$(O)/obj $(CPPFLAGS)
ALL_CFLAGS = -std=gnu11 -fPIC -pthread -Wall -Wextra -Wno-unused-parameter -Wshadow \
	-Wmissing-prototypes -Wno-missing-field-initializers -fno-semantic-interposition $(CFLAGS)

objects = $(patsubst %.c,$(O)/obj/%.o,$(sort $(wildcard $(1))))
layers = $(addprefix $(1)/,$(shell grep "^[a-z*]" $(1)/layers))
layered = $(foreach layer,$(call layers,$(1)),$(call objects,$(layer)))

LIBRARY := $(call layered,libcbinder)
COMMON := $(call objects,common/*.c)
INSTALLED := binderctl binder-servicemanager
EXAMPLES := $(patsubst examples/%.c,$(O)/bin/%,$(wildcard examples/*.c))
PROGRAMS := $(addprefix $(O)/bin/,$(INSTALLED)) $(EXAMPLES)
PAGES := $(notdir $(wildcard man/*.[1-8]))
page_path = $(DESTDIR)$(DATADIR)/man/man$(subst .,,$(suffix $(1)))/$(1)
COMPLETION = $(DESTDIR)$(DATADIR)/bash-completion/completions/binderctl
DISSECTOR = $(DESTDIR)$(LIBDIR)/wireshark/plugins/binder.lua

.PHONY: all install uninstall clean FORCE
.DELETE_ON_ERROR:

all: $(PROGRAMS) $(O)/lib/libcbinder.a $(O)/lib/$(SHARED)

$(O)/bin/binderctl: $(call layered,binderctl) $(COMMON) binderctl/layers
$(O)/bin/binder-servicemanager: $(call layered,servicemanager) $(COMMON) servicemanager/layers
$(EXAMPLES): $(O)/bin/%: $(O)/obj/examples/%.o

$(PROGRAMS): $(O)/lib/libcbinder.a
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(LDFLAGS) -o $@ $(filter %.o,$^) $(filter %.a,$^) $(LDLIBS)

$(O)/lib/libcbinder.a: $(LIBRARY) libcbinder/layers
	@mkdir -p $(@D)
	rm -f $@
	$(AR) rcs $@ $(LIBRARY)

# It is never unloaded, because threads that end run a destructor of its own.
$(O)/lib/$(SHARED): $(LIBRARY) libcbinder/layers libcbinder/cbinder.map
	@mkdir -p $(@D)
	$(CC) $(ALL_CFLAGS) $(filter-out -static -static-pie -pie,$(LDFLAGS)) -shared -o $@ \
		-Wl,-soname,$(SONAME),--version-script=libcbinder/cbinder.map,-z,nodelete $(LIBRARY)
	ln -sf $(SHARED) $(@D)/$(SONAME)
	ln -sf $(SONAME) $(@D)/libcbinder.so

$(O)/obj/%.o: %.c $(O)/obj/flags
	@mkdir -p $(@D)
	$(CC) -I$(firstword $(subst /, ,$<)) $(ALL_CPPFLAGS) $(ALL_CFLAGS) -MMD -MP -c -o $@ $<

# binderctl doctor runs the script with which the installation finds rivals.
$(O)/obj/binderctl/doctor/checks/anbox.o: $(O)/obj/refuse-rivals.inc
$(O)/obj/refuse-rivals.inc: ../packaging/refuse-rivals
	@mkdir -p $(@D)
	sed 's/[\\"]/\\&/g; s/.*/"&\\n"/' $< >$@

# Another compiler or other flags rebuild everything.
$(O)/obj/flags: export FLAGS = $(CC) $(ALL_CPPFLAGS) $(ALL_CFLAGS) $(LDFLAGS) $(LDLIBS)
$(O)/obj/flags: FORCE
	@mkdir -p $(@D)
	@echo "$$FLAGS" | cmp -s - $@ || echo "$$FLAGS" >$@

install: all
	install -D -t "$(DESTDIR)$(BINDIR)" $(addprefix $(O)/bin/,$(INSTALLED))
	install -D -m 644 -t "$(DESTDIR)$(LIBDIR)" $(O)/lib/libcbinder.a $(O)/lib/$(SHARED)
	ln -sf $(SHARED) "$(DESTDIR)$(LIBDIR)/$(SONAME)"
	ln -sf $(SONAME) "$(DESTDIR)$(LIBDIR)/libcbinder.so"
	install -D -m 644 -t "$(DESTDIR)$(INCLUDEDIR)" libcbinder/cbinder.h
	sed -e 's|@PREFIX@|$(PREFIX)|; s|@LIBDIR@|$(LIBDIR)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|' \
		-e 's|@VERSION@|$(VERSION)|' libcbinder/cbinder.pc.in | \
		install -D -m 644 /dev/stdin "$(DESTDIR)$(LIBDIR)/pkgconfig/cbinder.pc"
	$(foreach page,$(PAGES),install -D -m 644 man/$(page) "$(call page_path,$(page))" &&) true
	install -D -m 644 binderctl/completion.bash "$(COMPLETION)"
	install -D -m 644 binderctl/binder.lua "$(DISSECTOR)"

uninstall:
	rm -f $(foreach program,$(INSTALLED),"$(DESTDIR)$(BINDIR)/$(program)")
	rm -f $(foreach file,libcbinder.a libcbinder.so $(SONAME) $(SHARED) pkgconfig/cbinder.pc, \
		"$(DESTDIR)$(LIBDIR)/$(file)")
	rm -f "$(DESTDIR)$(INCLUDEDIR)/cbinder.h" "$(COMPLETION)" "$(DISSECTOR)"
	rm -f $(foreach page,$(PAGES),"$(call page_path,$(page))")

clean:
	rm -rf $(O)/obj $(PROGRAMS) $(O)/lib/libcbinder.*

-include $(wildcard $(addprefix $(O)/obj/,*/*.d */*/*.d */*/*/*.d))

# SPDX-License-Identifier: GPL-2.0

VERSION := 1.2.0
KDIR ?= /lib/modules/$(shell uname -r)/build

.PHONY: module ashmem tools demo demo-java shell test test-all soak bench coverage lint clean help
.PHONY: gdb graft kunit mutants

module ashmem:
	@test -e "$(KDIR)/Makefile" || { echo "No kernel headers in $(KDIR)." \
		"Install them (Debian: linux-headers-$$(uname -r)) or set KDIR." >&2; exit 1; }
	$(MAKE) -C "$(KDIR)" M="$(CURDIR)$(if $(filter ashmem,$@),/ashmem)" modules

tools:
	$(MAKE) -C tools O="$(CURDIR)/build"

demo:
	@scripts/demo

demo-java:
	@scripts/demo-java

shell:
	@scripts/demo --shell

gdb:
	@scripts/gdb $(BREAK)

graft:
	@tests/graft/graft "$(KDIR)"

kunit:
	@tests/graft/kunit

test test-all soak:
	@tests/run $@

bench:
	@bench/run

coverage:
	@tests/stress/coverage

mutants:
	@tests/mutants/run

lint:
	@scripts/lint

clean:
	rm -rf build .probes binder_probed.h Module.symvers modules.order
	rm -f *.ko *.mod *.mod.c *.o .*.o .*.cmd .*.d driver/*/*.o driver/*/.*.cmd driver/*/.*.d
	rm -f tests/kunit/*.o tests/kunit/.*.cmd
	cd ashmem && rm -f *.ko *.mod *.mod.c *.o .*.o .*.cmd .*.d ashmem_probed.h Module.symvers \
		modules.order

help:
	@echo 'make [KDIR=DIR]  build binder_linux.ko'
	@echo 'make ashmem      build ashmem/ashmem_linux.ko; also install-ashmem and uninstall-ashmem'
	@echo 'make tools       build the library and the programs, in build/'
	@echo 'make demo        run the example in a guest; "make shell" gives a prompt there'
	@echo 'make demo-java   follow a Java app from getSystemService to the driver, in a guest'
	@echo 'make test        run the tests; narrow with SUITE=, KERNEL=, DRIVER= and CASE='
	@echo '                 SLOW=1 adds the slow runs, as CI does'
	@echo 'make test-all    all those, on more kernels, and installation'
	@echo '                 with KDIR=DIR, demo, shell and test boot the kernel built there'
	@echo 'make gdb         stop a guest in the driver, at BREAK=FUNCTION'
	@echo 'make graft       put the driver into the kernel source KDIR, with a Kconfig option'
	@echo 'make kunit       do so with KDIR or a tree that it fetches, and run kunit.py there'
	@echo 'make soak        the long stress runs'
	@echo 'make bench       measure against mainline'"'"'s driver'
	@echo 'make coverage    the lines of the module that the tests reach'
	@echo 'make mutants     the one-line faults that the tests catch'
	@echo 'make lint        checkpatch, sparse, and the linter of each other language'
	@echo 'make install     install through DKMS; also uninstall, deb and dist'

-include scripts/install.mk

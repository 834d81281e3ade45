# SPDX-License-Identifier: MIT
#
# The Makefile's install, uninstall, deb and dist; see Documentation/install.md.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
LIBEXECDIR ?= $(PREFIX)/libexec
# udev and systemd search two prefixes only.
searched := $(filter /usr /usr/local,$(PREFIX:%/=%))
UDEVDIR ?= $(if $(searched),$(searched)/lib,/etc)/udev/rules.d
UNITDIR ?= $(if $(searched),$(searched)/lib,/etc)/systemd/system
# An older modprobe searches only one of them, and mount none.
MODPROBEDIR ?= $(if $(filter /usr,$(searched)),/usr/lib,/etc)/modprobe.d
# A package cannot have a directory /sbin where that is a link to /usr/bin.
MOUNTDIR ?= $(if $(and $(DESTDIR),$(filter /usr,$(searched))),/usr/bin,/sbin)
# A module that is built already. It is not taken from the environment.
MODULE :=

rules := $(DESTDIR)$(UDEVDIR)/60-binder-linux.rules
unit := $(DESTDIR)$(UNITDIR)/binder-servicemanager.service
options := $(DESTDIR)$(MODPROBEDIR)/binder-linux.conf
libexec := $(DESTDIR)$(LIBEXECDIR)/binder-linux
helper := $(DESTDIR)$(MOUNTDIR)/mount.binder
helper_page := $(DESTDIR)$(PREFIX)/share/man/man8/mount.binder.8
docs := $(DESTDIR)$(PREFIX)/share/doc/binder-linux
# "make -C tools" would take a relative DESTDIR from there.
destdir := $(if $(filter /%,$(firstword $(DESTDIR) /)),$(DESTDIR),$(CURDIR)/$(DESTDIR))
tools_options := -C tools O="$(CURDIR)/build" PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" \
	DESTDIR="$(destdir)"
module_step = $(if $(MODULE),scripts/ready-module $(1) "$(DESTDIR)" "$(MODULE)", \
	scripts/dkms $(1) "$(DESTDIR)")
# Only glibc has a cache of libraries.
ldconfig := ! test -e /etc/ld.so.conf || ldconfig
systemctl := ! test -d /run/systemd/system || systemctl

.PHONY: install install-manual uninstall install-ashmem uninstall-ashmem deb dist

# With DESTDIR, files are copied and the running system is left alone.
install:
	@$(call module_step,check)
	$(MAKE) $(tools_options) install
	install -D -t "$(libexec)" packaging/update-links
	install -D packaging/mount.binder "$(helper)"
	@test "$(origin MOUNTDIR)" != file || test $(MOUNTDIR) -ef /sbin || echo \
		"Note: mount finds $(MOUNTDIR)/mount.binder only if /sbin leads there. See MOUNTDIR."
	install -D -m 644 packaging/mount.binder.8 "$(helper_page)"
	install -D -m 644 packaging/60-binder-linux.rules "$(rules)"
	install -D -m 644 packaging/binder-linux.conf "$(options)"
	sed -i 's|/usr/libexec/|$(LIBEXECDIR)/|' "$(rules)" "$(options)"
	install -D -m 644 packaging/binder-servicemanager.service "$(unit)"
	sed -i 's|/usr/bin/binder|$(PREFIX)/bin/binder|' "$(unit)"
	$(MAKE) install-manual
	$(if $(DESTDIR),,$(ldconfig))
	$(if $(DESTDIR),,$(systemctl) daemon-reload)
	$(call module_step,install)

# The source is not installed beside the manual, so a link into it becomes its text and a path.
install-manual:
	install -D -m 644 -t "$(docs)" Documentation/*.*
	sed -Ei 's|\[([^]]*)\]\(\.\./([^)]*)\)|\1 (\2)|g' "$(docs)"/*.md

uninstall:
	$(call module_step,uninstall)
	$(if $(DESTDIR),,! test -e "$(unit)" || $(systemctl) disable --now \
		binder-servicemanager.service)
	$(MAKE) $(tools_options) uninstall
	rm -f "$(rules)" "$(options)" "$(unit)" "$(helper)" "$(helper_page)"
	$(if $(DESTDIR),,! test -e "$(libexec)/update-links" || "$(libexec)/update-links" --remove)
	rm -rf "$(docs)" "$(libexec)"
	$(if $(DESTDIR),,$(ldconfig))
	$(if $(DESTDIR),,$(systemctl) daemon-reload)

install-ashmem uninstall-ashmem:
	scripts/dkms ashmem $(@:-ashmem=) "$(DESTDIR)"

deb:
	@scripts/deb

# What rpmbuild and makepkg start from.
dist:
	rm -rf build/dist
	install -D -m 644 -t build/dist packaging/PKGBUILD packaging/binder-linux-dkms.install
	git archive --prefix=binder-linux-$(VERSION)/ -o build/dist/binder-linux-$(VERSION).tar.gz HEAD

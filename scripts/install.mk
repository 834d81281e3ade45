# SPDX-License-Identifier: MIT
#
# The Makefile's install, uninstall and deb; see Documentation/install.md.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
# udev and systemd search two prefixes only.
searched := $(filter /usr /usr/local,$(PREFIX:%/=%))
UDEVDIR ?= $(if $(searched),$(searched)/lib,/etc)/udev/rules.d
UNITDIR ?= $(if $(searched),$(searched)/lib,/etc)/systemd/system
# An older modprobe searches only one of them, and mount none.
MODPROBEDIR ?= $(if $(filter /usr,$(searched)),/usr/lib,/etc)/modprobe.d
MOUNTDIR ?= /sbin

rules := $(DESTDIR)$(UDEVDIR)/60-binder-linux.rules
unit := $(DESTDIR)$(UNITDIR)/binder-servicemanager.service
options := $(DESTDIR)$(MODPROBEDIR)/binder-linux.conf
libexec := $(DESTDIR)$(PREFIX)/libexec/binder-linux
helper := $(DESTDIR)$(MOUNTDIR)/mount.binder
helper_page := $(DESTDIR)$(PREFIX)/share/man/man8/mount.binder.8
docs := $(DESTDIR)$(PREFIX)/share/doc/binder-linux
# "make -C tools" would take a relative DESTDIR from there.
destdir := $(if $(filter /%,$(firstword $(DESTDIR) /)),$(DESTDIR),$(CURDIR)/$(DESTDIR))
tools_options := -C tools O="$(CURDIR)/build" PREFIX="$(PREFIX)" LIBDIR="$(LIBDIR)" \
	DESTDIR="$(destdir)"
systemctl := ! test -d /run/systemd/system || systemctl

.PHONY: install install-manual uninstall install-ashmem uninstall-ashmem deb

# With DESTDIR, files are copied and the running system is left alone.
install:
	@scripts/dkms check "$(DESTDIR)"
	$(MAKE) $(tools_options) install
	install -D -t "$(libexec)" packaging/update-links
	install -D packaging/mount.binder "$(helper)"
	install -D -m 644 packaging/mount.binder.8 "$(helper_page)"
	install -D -m 644 packaging/60-binder-linux.rules "$(rules)"
	install -D -m 644 packaging/binder-linux.conf "$(options)"
	sed -i 's|/usr/libexec/|$(PREFIX)/libexec/|' "$(rules)" "$(options)"
	install -D -m 644 packaging/binder-servicemanager.service "$(unit)"
	sed -i 's|/usr/bin/binder|$(PREFIX)/bin/binder|' "$(unit)"
	$(MAKE) install-manual
	$(if $(DESTDIR),,ldconfig)
	$(if $(DESTDIR),,$(systemctl) daemon-reload)
	scripts/dkms install "$(DESTDIR)"

# The source is not installed beside the manual, so a link into it becomes its text and a path.
install-manual:
	install -D -m 644 -t "$(docs)" Documentation/*.*
	sed -Ei 's|\[([^]]*)\]\(\.\./([^)]*)\)|\1 (\2)|g' "$(docs)"/*.md

uninstall:
	scripts/dkms uninstall "$(DESTDIR)"
	$(if $(DESTDIR),,! test -e "$(unit)" || $(systemctl) disable --now \
		binder-servicemanager.service)
	$(MAKE) $(tools_options) uninstall
	rm -f "$(rules)" "$(options)" "$(unit)" "$(helper)" "$(helper_page)"
	$(if $(DESTDIR),,! test -e "$(libexec)/update-links" || "$(libexec)/update-links" --remove)
	rm -rf "$(docs)" "$(libexec)"
	$(if $(DESTDIR),,ldconfig)
	$(if $(DESTDIR),,$(systemctl) daemon-reload)

install-ashmem uninstall-ashmem:
	scripts/dkms ashmem $(@:-ashmem=) "$(DESTDIR)"

deb:
	@scripts/deb

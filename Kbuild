# SPDX-License-Identifier: GPL-2.0

ifneq ($(filter 2.% 3.% 4.% $(addprefix 5.,0 1 2 3 4 5 6 7 8 9 10 11 12 13),$(VERSION).$(PATCHLEVEL)),)
$(error binder_linux needs Linux 5.15 or later, or RHEL 9; $(VERSION).$(PATCHLEVEL) lacks exports that it uses)
endif

# Outside a kernel tree, make variables stand in for Kconfig.
ifdef KBUILD_EXTMOD
CONFIG_BINDER_LINUX := m
CONFIG_BINDER_LINUX_KUNIT_TEST := $(if $(filter y,$(BINDER_KUNIT)),m)
endif

obj-$(CONFIG_BINDER_LINUX) += binder_linux.o

# The layers, from the top down. A file calls only those after it.
binder_linux-y := binder.o
binder_linux-y += $(addprefix driver/fs/,mount.o devices.o logs.o dir.o)
binder_linux-y += $(addprefix driver/state/,files.o snapshot.o legacy.o view.o)
binder_linux-y += $(addprefix driver/call/,ioctl.o exit.o freeze.o command.o return.o)
binder_linux-y += $(addprefix driver/call/,send.o transaction.o payload.o fd.o)
binder_linux-y += $(addprefix driver/object/,ref.o notice.o context.o node.o handles.o)
binder_linux-y += $(addprefix driver/report/,report.o census.o $(if $(CONFIG_NET),netlink.o))
binder_linux-y += $(addprefix driver/report/,capture.o ring.o)
binder_linux-y += $(addprefix driver/proc/,priority.o wait.o spin.o)
binder_linux-y += $(addprefix driver/proc/,thread.o map.o pages.o proc.o)
binder_linux-y += binder_alloc.o
binder_linux-y += $(addprefix driver/base/,memory.o account.o trace.o stats.o reason.o)

# A module can call the four security_binder_*() hooks only where a distribution exports them.
binder_hooks_in = $(if $(filter 4,$(shell grep -cs '$(1)security_binder_' $(2))),y,n)
ifeq ($(CONFIG_BINDER_LINUX),y)
BINDER_LSM ?= y
else ifdef KBUILD_EXTMOD
BINDER_LSM ?= $(call binder_hooks_in,[[:space:]],$(objtree)/Module.symvers)
else
BINDER_LSM ?= $(call binder_hooks_in,^EXPORT_SYMBOL.*,$(srctree)/security/security.c)
endif

# In a tree before 6.10, $(src) is relative to the kernel's source.
binder_src := $(if $(wildcard $(src)/Kbuild),$(src),$(srctree)/$(src))
BINDER_VERSION := $(shell sed -n 's/^VERSION := //p' $(binder_src)/Makefile)

ccflags-y := -I$(binder_src) -I$(obj) -DBINDER_MODULE_VERSION='"$(BINDER_VERSION)"'
# Before 5.18 the kernel is C89.
ccflags-$(if $(filter -std=gnu89,$(KBUILD_CFLAGS)),y) += -std=gnu11
ccflags-$(BINDER_LSM) += -DBINDER_LSM
# define_trace.h includes trace.h by its name alone.
CFLAGS_driver/base/trace.o := -I$(binder_src)/driver/base

# For the tests.
obj-$(CONFIG_BINDER_LINUX_KUNIT_TEST) += binder_linux_kunit.o
binder_linux_kunit-y := $(addprefix tests/kunit/,module.o rig.o parcel.o alloc.o handles.o)
binder_linux_kunit-y += $(addprefix tests/kunit/,map.o pages.o data.o object.o blocks.o fds.o mixed.o)
binder_linux-$(if $(CONFIG_BINDER_LINUX_KUNIT_TEST),y) += tests/kunit/exports.o
ccflags-$(if $(CONFIG_BINDER_LINUX_KUNIT_TEST),y) += -DBINDER_KUNIT
KCOV_INSTRUMENT := $(BINDER_KCOV)
GCOV_PROFILE := $(BINDER_GCOV)

quiet_cmd_probe = PROBE   $@
      cmd_probe = $(CONFIG_SHELL) $(binder_src)/compat/probe $< \
		  $(CC) $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(KBUILD_CPPFLAGS) $(KBUILD_CFLAGS) \
		  -DMODULE -DKBUILD_MODNAME='"probe"' > $@

$(obj)/binder_probed.h: $(src)/compat/probes.c $(objtree)/include/generated/autoconf.h FORCE
	$(call if_changed,probe)

$(addprefix $(obj)/,$(binder_linux-y) $(binder_linux_kunit-y)): $(obj)/binder_probed.h
targets += binder_probed.h
clean-files += binder_probed.h

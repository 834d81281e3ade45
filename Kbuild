# SPDX-License-Identifier: GPL-2.0

obj-m := binder_linux.o

# From the top down: a file calls only those after it.
binder_linux-y := binder.o binder_devices.o binderfs.o binderfs_logs.o binderfs_dir.o \
	binder_debug.o binder_snapshot.o binder_text.o binder_view.o \
	binder_exit.o binder_freeze.o binder_command.o binder_return.o \
	binder_send.o binder_transaction.o binder_object.o binder_fd.o \
	binder_ref.o binder_notify.o binder_context.o binder_node.o \
	binder_report.o binder_reason.o binder_space.o binder_map.o \
	binder_alloc.o binder_handles.o \
	binder_priority.o binder_wait.o binder_thread.o binder_proc.o binder_stats.o
binder_linux-$(CONFIG_NET) += binder_netlink.o

# Only some distributions export the four security_binder_*() hooks.
BINDER_LSM ?= $(if $(filter 4,$(shell grep -cs '[[:space:]]security_binder_' \
	$(objtree)/Module.symvers)),y,n)

BINDER_VERSION := $(shell sed -n 's/^VERSION := //p' $(src)/Makefile)

ccflags-y := -I$(src) -I$(obj) -DBINDER_MODULE_VERSION='"$(BINDER_VERSION)"'
ccflags-$(BINDER_LSM) += -DBINDER_LSM

# For the tests.
binder_linux-$(BINDER_KUNIT) += tests/kunit/alloc.o tests/kunit/handles.o tests/kunit/object.o
KCOV_INSTRUMENT := $(BINDER_KCOV)
GCOV_PROFILE := $(BINDER_GCOV)

quiet_cmd_probe = PROBE   $@
      cmd_probe = $(CONFIG_SHELL) $(src)/compat/probe $< \
		  $(CC) $(NOSTDINC_FLAGS) $(LINUXINCLUDE) $(KBUILD_CPPFLAGS) $(KBUILD_CFLAGS) \
		  -DMODULE -DKBUILD_MODNAME='"probe"' > $@

$(obj)/binder_probed.h: $(src)/compat/probes.c $(objtree)/include/generated/autoconf.h FORCE
	$(call if_changed,probe)

$(addprefix $(obj)/,$(binder_linux-y)): $(obj)/binder_probed.h
targets += binder_probed.h
clean-files += binder_probed.h

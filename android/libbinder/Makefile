# SPDX-License-Identifier: MIT
#
# Run by ./build at the top of Android's source. The results go to $(O).

here := $(dir $(lastword $(MAKEFILE_LIST)))
binder := frameworks/native/libs/binder
cmds := frameworks/native/cmds

CXX := clang++
CXXFLAGS := -std=gnu++20 -O1 -w -fPIC
# VENDORSERVICEMANAGER leaves out the device manifest. The two FLAT_BINDER names
# are in the headers of Android's kernels only.
CPPFLAGS := -DNDEBUG -DBINDER_WITH_KERNEL_IPC -DVENDORSERVICEMANAGER -DCALLSTACK_ENABLED=0 \
	-DFLAT_BINDER_FLAG_SCHED_POLICY_SHIFT=9 -DFLAT_BINDER_FLAG_INHERIT_RT=0x800 \
	-DLIBLOG_LOG_TAG=1006 -DSNET_EVENT_LOG_TAG=1397638484
includes := -I$(here)include -Igen -I$(binder)/include $(patsubst %,-Isystem/%/include, \
	libbase logging/liblog core/libcutils core/libutils core/libsystem)

library := $(addprefix $(binder)/, Binder BpBinder BufferedTextOutput Debug FdTrigger \
	IInterface IPCThreadState IPermissionController IResultReceiver IServiceManager \
	IShellCallback OS Parcel ParcelFileDescriptor PermissionCache ProcessState \
	RecordedTransaction RpcServer RpcSession RpcState RpcTransportRaw ServiceManagerHost \
	Stability Static Status TextOutput Trace Utils UtilsHost)
library += $(basename $(wildcard gen/android/os/*.cpp))
library += $(addprefix system/core/libutils/, Errors LightRefBase Looper NativeHandle RefBase \
	SharedBuffer String16 String8 StrongPointer SystemClock Threads Timers Unicode \
	VectorImpl misc)
library += $(addprefix system/core/libcutils/, ashmem-host multiuser native_handle properties \
	trace-host)
library += $(addprefix system/libbase/, chrono_utils errors_unix file hex logging parsebool \
	posix_strerror_r properties stringprintf strings threads)
library += $(addprefix system/logging/liblog/, log_event_list log_event_write logger_name \
	logger_read logger_write properties)

tests := $(addprefix $(O)/, binderClearBufTest binderDriverInterfaceTest binderLibTest \
	binderSafeInterfaceTest binderThroughputTest schd-dbg)
programs := $(tests) $(O)/service $(O)/servicemanager

all: $(programs)

prelude.pch: $(here)prelude.hpp
	$(CXX) $(CXXFLAGS) $(CPPFLAGS) -fpch-instantiate-templates -x c++-header $< -o $@

%.o: %.cpp prelude.pch
	$(CXX) $(CXXFLAGS) $(CPPFLAGS) -include-pch prelude.pch $(includes) -c $< -o $@

# This file undefines _GNU_SOURCE, which is too late once the prelude is read.
system/libbase/posix_strerror_r.o: system/libbase/posix_strerror_r.cpp
	$(CXX) $(CXXFLAGS) -c $< -o $@

$(O)/libbinder.so: $(library:=.o)
	$(CXX) -shared -Wl,-z,defs -o $@ $^ -lfmt -pthread

$(tests): $(O)/%: $(binder)/tests/%.o
$(O)/service: $(cmds)/service/service.o
$(O)/servicemanager: $(patsubst %,$(cmds)/servicemanager/%.o, Access ServiceManager main)

$(programs): $(O)/libbinder.so
	$(CXX) -o $@ $(filter %.o,$^) -L$(O) -Wl,-rpath,$(O) -lbinder -lfmt -pthread \
		-lgmock -lgtest -lgtest_main -lgtest

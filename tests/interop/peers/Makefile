# SPDX-License-Identifier: MIT
#
# Run by ../peers-build at the top of Android's source. $(ANDROID) holds
# libbinder.so, and the results go to $(O).

here := $(dir $(lastword $(MAKEFILE_LIST)))
port := $(here)../../../android/libbinder
native := frameworks/native
binder := $(native)/libs/binder

FLAGS := -std=gnu++20 -O0 -w -fPIC -DNDEBUG -DBINDER_WITH_KERNEL_IPC \
	-DDO_NOT_CHECK_MANUAL_BINDER_INTERFACES -DFLAT_BINDER_FLAG_SCHED_POLICY_SHIFT=9 \
	-DFLAT_BINDER_FLAG_INHERIT_RT=0x800
COMPILE = clang++ $(FLAGS) -include-pch prelude.pch -I$(port)/include -Igen -I$(O)/gen \
	$(patsubst %,-I%/include, $(binder) $(binder)debug $(native)/services/utils \
	$(addprefix system/, libbase logging/liblog core/libcutils core/libutils core/libsystem))
BUILD = $(COMPILE) -o $@ $(filter %.cpp %.o,$^) -L$(ANDROID) -Wl,-rpath,$(ANDROID) \
	-lbinder -lfmt

.PHONY: androids ours
androids: $(O)/dumpsys $(O)/vendor.so $(O)/android12.so $(O)/host.so \
	$(binder)/LazyServiceRegistrar.o
ours: $(O)/types $(O)/samples $(O)/lazy $(O)/renumber.so

# A precompiled header names its source, so that has to stay with it.
prelude.pch:
	cp $(port)/prelude.hpp .
	clang++ $(FLAGS) -fpch-instantiate-templates -x c++-header prelude.hpp -o $@

%.o: %.cpp prelude.pch
	$(COMPILE) -c -o $@ $<

$(O)/dumpsys: $(addprefix $(native)/, cmds/dumpsys/dumpsys.cpp cmds/dumpsys/main.cpp \
	libs/binderdebug/BinderDebug.cpp services/utils/PriorityDumper.cpp) prelude.pch
	$(BUILD)

$(O)/vendor.so: $(addprefix $(binder)/, Parcel.cpp ProcessState.cpp Stability.cpp) prelude.pch
	$(BUILD) -shared -D__ANDROID_VNDK__

$(O)/android12.so: $(binder)/Parcel12.cpp prelude.pch
	$(BUILD) -shared

$(O)/host.so: $(binder)/ParcelHost.cpp prelude.pch
	$(BUILD) -shared

$(O)/samples: $(here)samples.cpp
	$(BUILD)

$(O)/renumber.so: $(here)renumber.cpp
	$(BUILD) -shared

$(O)/lazy: $(here)lazy.cpp $(binder)/LazyServiceRegistrar.o
	$(BUILD)

$(O)/gen/test/%.cpp: $(here)test/%.aidl
	aidl --lang=cpp -I$(here) -h $(O)/gen -o $(O)/gen $<

$(O)/types: $(here)types.cpp $(patsubst %,$(O)/gen/test/%.cpp, ITypes Point Shape)
	$(BUILD)

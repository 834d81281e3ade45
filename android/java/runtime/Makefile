# SPDX-License-Identifier: MIT
#
# Run by ../build at the top of Android's source. $(ANDROID) holds libbinder.so, and
# the result goes to $(O).

here := $(dir $(lastword $(MAKEFILE_LIST)))
port := $(here)../../libbinder

CXX := clang++
CXXFLAGS := -std=gnu++20 -O0 -fPIC -DNDEBUG -DBINDER_WITH_KERNEL_IPC
includes := $(addprefix -isystem , $(port)/include core/jni/include \
	frameworks/native/libs/binder/include \
	$(addprefix libnativehelper/, include include_jni include_platform \
		include_platform_header_only header_only_include) \
	$(patsubst %,system/%/include, \
		libbase logging/liblog core/libcutils core/libutils core/libsystem))

theirs := $(patsubst %,core/jni/android_%.o, util_Binder util_Log os_MessageQueue os_Parcel \
	os_ServiceManager os_SystemClock)
ours := runtime.o libcore.o
compile = $(CXX) $(CXXFLAGS) $(includes) -include-pch prelude.pch -c $< -o $@

$(O)/libandroid_runtime.so: $(theirs) $(ours)
	$(CXX) -shared -Wl,-z,defs -o $@ $^ -L$(ANDROID) -Wl,-rpath,$(ANDROID) -lbinder -pthread

prelude.pch: $(port)/prelude.hpp
	$(CXX) $(CXXFLAGS) -fpch-instantiate-templates -x c++-header $< -o $@

$(theirs): %.o: %.cpp prelude.pch
	$(compile) -w -include $(here)hotspot.hpp

$(ours): %.o: $(here)%.cpp prelude.pch
	$(compile) -Wall -Wextra -Werror

# SPDX-License-Identifier: MIT
#
# Run by ./build, which says where the libraries are. All three programs get their
# C library at run time, and have fixed addresses for bench/profile.

OUR_FLAGS := -D_GNU_SOURCE -Wall -Wextra -I../..
CXX := clang++
LINK := -no-pie -pthread
shared := $(O)/main.o $(O)/process.o
vpath process.c ..

all: $(addprefix $(O)/call-, libcbinder libbinder libgbinder)

$(O)/%.o: %.c library.h ../bench.h
	$(CC) $(OUR_FLAGS) $(CFLAGS) -c -o $@ $<

$(O)/libcbinder.o: OUR_FLAGS += -I../../tools/libcbinder
$(O)/call-libcbinder: $(O)/libcbinder.o $(shared) $(TOOLS)/lib/libcbinder.a
	$(CC) $(LINK) -o $@ $^

glib := usr/include/glib-2.0 usr/lib/x86_64-linux-gnu/glib-2.0/include
$(O)/libgbinder.o: libgbinder.cpp library.h
	$(CXX) $(CFLAGS) -fno-exceptions -c -o $@ $< $(addprefix -isystem $(GBINDER)/headers/, \
		usr/include/gbinder usr/include/gutil $(glib))

$(O)/call-libgbinder: $(O)/libgbinder.o $(shared)
	$(CC) $(LINK) -o $@ $^ $(addprefix $(GBINDER)/tree/gbinder/, libgbinder.so.1 libglib-2.0.so.0) \
		-Wl,--allow-shlib-undefined,--disable-new-dtags,-rpath=/gbinder \
		-Wl,--dynamic-linker=/gbinder/ld-linux-x86-64.so.2

binder := frameworks/native/libs/binder
CXXFLAGS := -std=gnu++20 -O2 -w -DNDEBUG -DBINDER_WITH_KERNEL_IPC -DCALLSTACK_ENABLED=0 \
	-DFLAT_BINDER_FLAG_SCHED_POLICY_SHIFT=9 -DFLAT_BINDER_FLAG_INHERIT_RT=0x800 \
	-include ../../android/libbinder/prelude.hpp -I../../android/libbinder/include \
	$(patsubst %,-I$(SOURCE)/%/include, $(binder) \
	$(addprefix system/, libbase logging/liblog core/libcutils core/libutils core/libsystem))

# The tests' libbinder.so is built with -O1. These files, in which a call spends its
# time, are built with -O2, as Android builds them, and take the place of its own.
hot := $(addprefix $(SOURCE)/$(binder)/, \
	Binder.o BpBinder.o IPCThreadState.o Parcel.o Stability.o Status.o)
hot: $(hot)

$(O)/libbinder.o: libbinder.cpp library.h
	$(CXX) $(CXXFLAGS) -c -o $@ $<

$(O)/call-libbinder: $(O)/libbinder.o $(shared) $(hot)
	$(CXX) $(LINK) -o $@ $^ -L$(ANDROID) -Wl,-rpath,$(ANDROID) -lbinder -lfmt

.PHONY: all hot

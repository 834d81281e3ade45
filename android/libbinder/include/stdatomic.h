/* SPDX-License-Identifier: MIT */
/* Bionic's stdatomic.h works in C++ too. These are the names that are used. */
#pragma once

#include <atomic>

using std::atomic_bool;
using std::atomic_int;
using std::atomic_int_least32_t;
using std::atomic_uint_least32_t;
using std::atomic_uintptr_t;
using std::memory_order_relaxed;
using std::memory_order_acquire;
using std::memory_order_release;
using std::memory_order_seq_cst;

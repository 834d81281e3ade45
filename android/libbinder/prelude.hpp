// SPDX-License-Identifier: MIT
//
// Precompiled, and read before each of Android's files. They count on Bionic
// and libc++ to include some of these for them.

#include <algorithm>
#include <array>
#include <atomic>
#include <bitset>
#include <cassert>
#include <chrono>
#include <climits>
#include <cmath>
#include <condition_variable>
#include <csignal>
#include <cstdint>
#include <cstring>
#include <functional>
#include <iomanip>
#include <iostream>
#include <limits>
#include <list>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <queue>
#include <set>
#include <shared_mutex>
#include <sstream>
#include <string>
#include <thread>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/user.h>
#include <sys/wait.h>
#include <unistd.h>

// Android declares these ioctls and their structs itself unless they are macros, and newer
// kernel headers have them in an enum.
#define BINDER_FREEZE BINDER_FREEZE
#define BINDER_GET_FROZEN_INFO BINDER_GET_FROZEN_INFO

// Bionic asks the kernel each time. glibc repeats its first answer, and would so
// hide a priority that the driver has lent since.
static inline int ask_kernel_for_policy(pthread_t thread, int *policy, sched_param *param)
{
	if (!pthread_equal(thread, pthread_self()))
		return pthread_getschedparam(thread, policy, param);
	*policy = sched_getscheduler(0);
	return sched_getparam(0, param);
}
#define pthread_getschedparam ask_kernel_for_policy

// SPDX-License-Identifier: MIT
//
// ART calls a @CriticalNative method with its own arguments only, where HotSpot puts a
// JNIEnv and a class before them. ../build passes each entry of Android's method
// tables through for_hotspot(), which tells the two kinds apart by their type.

#pragma once

#include <jni.h>

template <auto function, typename Result, typename... Arguments>
void *for_hotspot(Result (*)(JNIEnv *, Arguments...))
{
	return reinterpret_cast<void *>(function);
}

template <auto function, typename Result, typename... Arguments>
void *for_hotspot(Result (*)(Arguments...))
{
	return reinterpret_cast<void *>(+[](JNIEnv *, jclass, Arguments... arguments) {
		return function(arguments...);
	});
}

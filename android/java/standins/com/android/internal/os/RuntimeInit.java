// SPDX-License-Identifier: MIT
package com.android.internal.os;

/** Log has printed the failure already, and there is no activity manager to tell. */
public final class RuntimeInit {
	public static void wtf(String tag, Throwable failure, boolean system) {
	}
}

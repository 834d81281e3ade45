// SPDX-License-Identifier: MIT
package com.android.internal.util;

import java.util.Objects;

/** Android keeps this class in a repository that Debian does not package. */
public final class Preconditions {
	public static <T> T checkNotNull(T value) {
		return Objects.requireNonNull(value);
	}

	public static <T> T checkNotNull(T value, String message) {
		return Objects.requireNonNull(value, message);
	}

	public static void checkArgument(boolean holds) {
		checkArgument(holds, "bad argument");
	}

	public static void checkArgument(boolean holds, String message) {
		if (!holds)
			throw new IllegalArgumentException(message);
	}

	public static float checkArgumentFinite(float value, String name) {
		checkArgument(Float.isFinite(value), name + " is not finite");
		return value;
	}

	public static void checkStringNotEmpty(String text) {
		checkArgument(text != null && !text.isEmpty(), "empty string");
	}

	public static void checkState(boolean holds, String format, Object... values) {
		if (!holds)
			throw new IllegalStateException(String.format(format, values));
	}
}

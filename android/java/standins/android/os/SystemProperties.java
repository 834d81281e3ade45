// SPDX-License-Identifier: MIT
package android.os;

/** No property is set. */
final class SystemProperties {
	static String get(String key, String fallback) {
		return fallback;
	}

	static int getInt(String key, int fallback) {
		return fallback;
	}
}

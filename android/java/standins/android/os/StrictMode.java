// SPDX-License-Identifier: MIT
package android.os;

/** No policy is ever set, so nothing violates one. */
public final class StrictMode {
	public static boolean vmIncorrectContextUseEnabled() {
		return false;
	}

	public static void onIncorrectContextUsed(String message, Exception where) {
	}

	static boolean hasGatheredViolations() {
		return false;
	}

	static void clearGatheredViolations() {
	}

	static void writeGatheredViolationsToParcel(Parcel reply) {
	}

	static void readAndHandleBinderCallViolations(Parcel reply) {
		throw new UnsupportedOperationException("a reply with StrictMode violations");
	}

	/** Android's JNI calls this. */
	private static void onBinderStrictModePolicyChange(int policy) {
	}
}

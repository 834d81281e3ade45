// SPDX-License-Identifier: MIT
package android.app;

import android.os.Parcel;

/** Nobody notes app ops here, so no call asks for them and no reply carries any. */
public final class AppOpsManager {
	public interface PausedNotedAppOpsCollection {
	}

	public static boolean isListeningForOpNoted() {
		return false;
	}

	public static void startNotedAppOpsCollection(int uid) {
	}

	public static void finishNotedAppOpsCollection() {
	}

	public static PausedNotedAppOpsCollection pauseNotedAppOpsCollection() {
		return null;
	}

	public static void resumeNotedAppOpsCollection(PausedNotedAppOpsCollection paused) {
	}

	public static void prefixParcelWithAppOpsIfNeeded(Parcel reply) {
	}

	public static void readAndLogNotedAppops(Parcel reply) {
		throw new UnsupportedOperationException("a reply with app ops");
	}
}

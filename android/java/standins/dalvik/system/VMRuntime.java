// SPDX-License-Identifier: MIT
package dalvik.system;

import android.os.Build;
import java.lang.reflect.Array;

/** What Android's classes ask of ART. */
public final class VMRuntime {
	private static final VMRuntime INSTANCE = new VMRuntime();

	public static VMRuntime getRuntime() {
		return INSTANCE;
	}

	public int getTargetSdkVersion() {
		return Build.VERSION_CODES.TIRAMISU;
	}

	public void requestConcurrentGC() {
		System.gc();
	}

	public Object newUnpaddedArray(Class<?> element, int length) {
		return Array.newInstance(element, length);
	}
}

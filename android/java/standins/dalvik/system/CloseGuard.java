// SPDX-License-Identifier: MIT
package dalvik.system;

/** Warnings of unclosed resources are off, as they are without StrictMode. */
public final class CloseGuard {
	public static CloseGuard get() {
		return new CloseGuard();
	}

	public void open(String closer) {
	}

	public void close() {
	}

	public void warnIfOpen() {
	}
}

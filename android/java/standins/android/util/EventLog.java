// SPDX-License-Identifier: MIT
package android.util;

/** There is no event log to write to. */
public final class EventLog {
	public static void writeEvent(int tag, Object... values) {
	}
}

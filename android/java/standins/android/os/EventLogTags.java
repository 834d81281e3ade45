// SPDX-License-Identifier: MIT
package android.os;

/** Android's build generates this class. There is no event log to write to. */
final class EventLogTags {
	static void writeServiceManagerSlow(int milliseconds, String name) {
	}

	static void writeServiceManagerStats(int calls, int milliseconds, int period) {
	}
}

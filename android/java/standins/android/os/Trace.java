// SPDX-License-Identifier: MIT
package android.os;

/** Android's own tracing is off. */
public final class Trace {
	static final long TRACE_TAG_ALWAYS = 1L;
	static final long TRACE_TAG_POWER = 1L << 17;
	static final long TRACE_TAG_AIDL = 1L << 24;

	static boolean isTagEnabled(long tag) {
		return false;
	}

	static void traceBegin(long tag, String section) {
	}

	static void traceEnd(long tag) {
	}

	static void asyncTraceBegin(long tag, String section, int cookie) {
	}

	static void asyncTraceEnd(long tag, String section, int cookie) {
	}
}

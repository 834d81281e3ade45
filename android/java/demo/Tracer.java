// SPDX-License-Identifier: MIT
package demo;

import static java.nio.charset.StandardCharsets.UTF_8;

import android.os.Binder;
import android.os.IBinder;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;

/** Writes Java stacks to the kernel's trace, among the driver's events, for layers.awk. */
final class Tracer implements Binder.ProxyTransactListener {
	private static final String MARKER = "/sys/kernel/tracing/trace_marker";

	/** Marks the stack of this process's next call, as it is about to leave Java. */
	static void markNextCall() {
		Binder.setProxyTransactListener(new Tracer());
	}

	/** Marks this thread's stack, the outermost frame first. */
	static void markStack() {
		StackTraceElement[] stack = new Throwable().getStackTrace();

		try (OutputStream marker = new FileOutputStream(MARKER)) {
			for (int i = stack.length - 1; !isTracing(stack[i]); i--)
				marker.write(("frame " + stack[i]).getBytes(UTF_8));
		} catch (IOException e) {
			throw new UncheckedIOException(e);
		}
	}

	private static boolean isTracing(StackTraceElement frame) {
		return frame.getClassName().equals(Tracer.class.getName())
			|| frame.getMethodName().equals("onTransactStarted");
	}

	@Override
	public Object onTransactStarted(IBinder target, int code) {
		Binder.setProxyTransactListener(null);
		markStack();
		return null;
	}

	@Override
	public void onTransactEnded(Object session) {
	}
}

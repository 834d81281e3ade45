// SPDX-License-Identifier: MIT
package jvm;

import android.app.ActivityThread;
import android.os.Looper;
import android.os.ServiceManager;

/** The service that Benchmark calls. */
public final class Server extends IArithmetic.Stub {
	static final String NAME = "arithmetic";

	@Override
	public int add(int a, int b) {
		return a + b;
	}

	public static void main(String[] args) {
		ActivityThread.attach("jvm.server");
		ServiceManager.addService(NAME, new Server());
		Looper.loop();
	}
}

// SPDX-License-Identifier: MIT
package android.app;

import android.content.Context;
import android.content.ContextWrapper;
import android.os.Handler;
import android.os.Looper;

/** Starts a process as an app, with no APK: its JNI, its main looper and its Context. */
public final class ActivityThread {
	private final Handler handler = new Handler(Looper.getMainLooper());

	public static Context attach(String packageName) {
		System.loadLibrary("android_runtime");
		Looper.prepareMainLooper();

		ContextImpl base = new ContextImpl(new ActivityThread());
		Context application = new ContextWrapper(base) {
			@Override
			public String getOpPackageName() {
				return packageName;
			}
		};

		base.setOuterContext(application);
		return application;
	}

	Handler getHandler() {
		return handler;
	}
}

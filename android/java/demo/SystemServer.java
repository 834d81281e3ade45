// SPDX-License-Identifier: MIT
package demo;

import android.app.ActivityThread;
import android.content.Context;
import android.os.IThermalService;
import android.os.Looper;
import android.os.ServiceManager;

/** Stands in for system_server, whose source Debian does not have. */
public final class SystemServer {
	public static void addServices() {
		// The registry makes no PowerManager without this one.
		ServiceManager.addService(Context.THERMAL_SERVICE, new IThermalService.Stub() { });
		ServiceManager.addService(Context.DROPBOX_SERVICE, new DropBoxService());
		ServiceManager.addService(Context.POWER_SERVICE, new PowerService());
	}

	static void say(String text) {
		System.out.println("system_server: " + text);
	}

	public static void main(String[] args) {
		ActivityThread.attach("android");
		addServices();
		Looper.loop();
	}
}

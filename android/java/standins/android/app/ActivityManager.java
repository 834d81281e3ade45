// SPDX-License-Identifier: MIT
package android.app;

import android.os.RemoteException;

/** BinderProxy holds the freezer off while it lists its proxies. Nothing freezes apps here. */
public final class ActivityManager {
	public static ActivityManager getService() {
		return new ActivityManager();
	}

	public void enableAppFreezer(boolean enable) throws RemoteException {
	}
}

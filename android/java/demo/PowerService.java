// SPDX-License-Identifier: MIT
package demo;

import android.os.IBinder;
import android.os.IPowerManager;
import android.os.IWakeLockCallback;
import android.os.PowerManager;
import android.os.RemoteException;
import android.os.WorkSource;
import java.io.FileDescriptor;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;

/** Keeps each wake lock until its holder releases it or dies. It keeps nothing awake. */
final class PowerService extends IPowerManager.Stub {
	private final Map<IBinder, WakeLock> locks = new LinkedHashMap<>();

	private final class WakeLock implements IBinder.DeathRecipient {
		private final IBinder token;
		private final String tag;
		private final int pid = getCallingPid();

		WakeLock(IBinder token, String tag) {
			this.token = token;
			this.tag = tag;
		}

		@Override
		public void binderDied() {
			drop(token, "has died, and so releases");
		}
	}

	@Override
	public synchronized void acquireWakeLock(IBinder token, int flags, String tag,
						 String packageName, WorkSource blamed,
						 String history, int display,
						 IWakeLockCallback callback)
		throws RemoteException {
		Tracer.markStack();
		if (!locks.containsKey(token)) {
			WakeLock lock = new WakeLock(token, tag);

			token.linkToDeath(lock, 0);
			locks.put(token, lock);
			SystemServer.say("pid " + lock.pid + " (" + packageName + ") takes " + tag);
		}
		updateWakeLockCallback(token, callback);
	}

	@Override
	public synchronized void updateWakeLockCallback(IBinder token, IWakeLockCallback callback)
		throws RemoteException {
		if (callback != null)
			callback.onStateChanged(locks.containsKey(token));
	}

	@Override
	public void releaseWakeLock(IBinder token, int flags) {
		drop(token, "releases");
	}

	@Override
	public boolean isWakeLockLevelSupported(int level) {
		return level == PowerManager.PARTIAL_WAKE_LOCK;
	}

	@Override
	protected synchronized void dump(FileDescriptor fd, PrintWriter out, String[] args) {
		for (WakeLock lock : locks.values())
			out.println("pid " + lock.pid + " holds " + lock.tag);
	}

	private synchronized void drop(IBinder token, String how) {
		WakeLock lock = locks.remove(token);

		if (lock == null)
			return;
		token.unlinkToDeath(lock, 0);
		SystemServer.say("pid " + lock.pid + " " + how + " " + lock.tag);
	}
}

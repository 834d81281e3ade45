// SPDX-License-Identifier: MIT
package demo;

import android.app.ActivityThread;
import android.content.Context;
import android.os.DropBoxManager;
import android.os.Looper;
import android.os.PowerManager;
import java.io.File;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.concurrent.CompletableFuture;

/** Uses two system services as any app does. It takes a step for each line of its input. */
public final class App {
	private static void awaitCue() throws IOException {
		if (System.in.read() < 0)
			System.exit(1);
	}

	public static void main(String[] args) throws IOException {
		Context context = ActivityThread.attach("demo.app");

		awaitCue();
		Tracer.markNextCall();
		PowerManager power = context.getSystemService(PowerManager.class);
		System.out.println("app: got " + power.getClass().getName());

		awaitCue();
		PowerManager.WakeLock lock =
			power.newWakeLock(PowerManager.PARTIAL_WAKE_LOCK, "demo:lock");
		Tracer.markNextCall();
		lock.acquire();
		System.out.println("app: isHeld() is " + lock.isHeld());

		awaitCue();
		CompletableFuture<String> heard = new CompletableFuture<>();
		lock.setStateListener(Runnable::run, enabled -> heard.complete("onStateChanged("
			+ enabled + ") on thread " + Thread.currentThread().getName()));
		System.out.println("app: " + heard.join());

		awaitCue();
		DropBoxManager dropBox = context.getSystemService(DropBoxManager.class);
		dropBox.addFile("note", new File(args[0]), DropBoxManager.IS_TEXT);
		System.out.println("app: handed over " + args[0]);

		Looper.loop();
		// Were the lock collected, it would release itself.
		Reference.reachabilityFence(lock);
	}
}

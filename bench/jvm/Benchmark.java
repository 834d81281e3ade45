// SPDX-License-Identifier: MIT
package jvm;

import android.app.ActivityThread;
import android.os.RemoteException;
import android.os.ServiceManager;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;

/** usage: Benchmark SERVER-PID CALLS. Times AIDL calls to Server, as binder-bench would. */
public final class Benchmark {
	/** The CPU time of a process's threads, in nanoseconds. */
	private static long cpuTime(String pid) throws IOException {
		long sum = 0;

		for (File thread : new File("/proc/" + pid + "/task").listFiles()) {
			try (InputStream in = new FileInputStream(new File(thread, "schedstat"))) {
				byte[] line = in.readAllBytes();
				String fields = new String(line, StandardCharsets.US_ASCII);

				sum += Long.parseLong(fields.substring(0, fields.indexOf(' ')));
			}
		}
		return sum;
	}

	/** Returns each call's latency. */
	private static long[] call(IArithmetic service, int calls) throws RemoteException {
		long[] latencies = new long[calls];

		for (int i = 0; i < calls; i++) {
			long start = System.nanoTime();
			int sum = service.add(i, calls);

			latencies[i] = System.nanoTime() - start;
			if (sum != i + calls) {
				throw new IllegalStateException("call " + i + " returned " + sum);
			}
		}
		return latencies;
	}

	public static void main(String[] args) throws IOException, RemoteException {
		ActivityThread.attach("jvm.benchmark");

		String server = args[0];
		int calls = Integer.parseInt(args[1]);
		IArithmetic service =
			IArithmetic.Stub.asInterface(ServiceManager.getService(Server.NAME));

		// Both load classes the first time.
		call(service, calls / 4);
		cpuTime(server);

		long before = cpuTime(server) + cpuTime("self");
		long[] latencies = call(service, calls);
		long cpu = cpuTime("self") + cpuTime(server) - before;

		Arrays.sort(latencies);
		System.out.println("cpu " + cpu / calls);
		System.out.println("median " + latencies[calls / 2]);
		System.exit(0);
	}
}

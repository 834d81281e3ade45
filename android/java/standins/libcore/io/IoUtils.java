// SPDX-License-Identifier: MIT
package libcore.io;

import android.system.Os;
import android.util.Log;
import java.io.FileDescriptor;

public final class IoUtils {
	public static void closeQuietly(AutoCloseable resource) {
		try {
			if (resource != null)
				resource.close();
		} catch (Exception e) {
			Log.w("IoUtils", e);
		}
	}

	public static void closeQuietly(FileDescriptor fd) {
		if (fd != null && fd.valid())
			closeQuietly(() -> Os.close(fd));
	}

	public static int acquireRawFd(FileDescriptor fd) {
		int number = Os.getNumber(fd);

		Os.setNumber(fd, -1);
		return number;
	}

	/** Only Bionic tracks who owns a descriptor. */
	public static void setFdOwner(FileDescriptor fd, Object owner) {
	}
}

// SPDX-License-Identifier: MIT
package demo;

import android.os.ParcelFileDescriptor;
import com.android.internal.os.IDropBoxManagerService;
import java.io.FileDescriptor;
import java.io.PrintWriter;

/** Reads each file that it is handed, and keeps the last. */
final class DropBoxService extends IDropBoxManagerService.Stub {
	private volatile String last = "";

	@Override
	public void addFile(String tag, ParcelFileDescriptor file, int flags) {
		last = tag + ": " + Pipes.read(file).strip();
		SystemServer.say("read from the fd of pid " + getCallingPid() + ": " + last);
	}

	@Override
	protected void dump(FileDescriptor fd, PrintWriter out, String[] args) {
		out.println(last);
	}
}

// SPDX-License-Identifier: MIT
package android.system;

import java.io.FileDescriptor;
import java.io.InterruptedIOException;

/** The system calls of Process and ParcelFileDescriptor. runtime/libcore.cpp makes them. */
public final class Os {
	/** Android's FileDescriptor has these two as getInt$() and setInt$(). */
	public static native int getNumber(FileDescriptor fd);

	public static native void setNumber(FileDescriptor fd, int number);

	public static native int getpid();

	public static native int getuid();

	public static native FileDescriptor open(String path, int flags, int mode)
		throws ErrnoException;

	public static native FileDescriptor[] pipe2(int flags) throws ErrnoException;

	public static native int fcntlInt(FileDescriptor fd, int command, int argument)
		throws ErrnoException;

	public static native void close(FileDescriptor fd) throws ErrnoException;

	public static int read(FileDescriptor fd, byte[] bytes, int at, int length)
		throws ErrnoException, InterruptedIOException {
		throw new UnsupportedOperationException("a reliable pipe's status");
	}

	public static int write(FileDescriptor fd, byte[] bytes, int at, int length)
		throws ErrnoException, InterruptedIOException {
		throw new UnsupportedOperationException("a reliable pipe's status");
	}
}

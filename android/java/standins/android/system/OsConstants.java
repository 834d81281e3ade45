// SPDX-License-Identifier: MIT
package android.system;

/** Linux's numbers. */
public final class OsConstants {
	public static final int EAGAIN = 11;
	public static final int F_DUPFD = 0;
	public static final int F_DUPFD_CLOEXEC = 1030;
	public static final int O_RDONLY = 0;
	public static final int O_WRONLY = 01;
	public static final int O_RDWR = 02;
	public static final int O_CREAT = 0100;
	public static final int O_TRUNC = 01000;
	public static final int O_APPEND = 02000;
	public static final int O_CLOEXEC = 02000000;
	public static final int S_IRWXU = 0700;
	public static final int S_IRWXG = 070;
	public static final int S_IROTH = 04;
	public static final int S_IWOTH = 02;
}

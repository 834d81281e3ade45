// SPDX-License-Identifier: MIT
package libcore.util;

/** Throws a checked exception from a method that does not declare it. */
public final class SneakyThrow {
	@SuppressWarnings("unchecked")
	public static <T extends Throwable> void sneakyThrow(Throwable thrown) throws T {
		throw (T) thrown;
	}
}

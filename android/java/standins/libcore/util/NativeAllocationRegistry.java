// SPDX-License-Identifier: MIT
package libcore.util;

import java.lang.ref.Cleaner;

/** Frees the native half of a collected Binder or BinderProxy, and so the driver's reference. */
public final class NativeAllocationRegistry {
	private static final Cleaner CLEANER = Cleaner.create();
	private final long destructor;

	public NativeAllocationRegistry(ClassLoader loader, long destructor, long size) {
		this.destructor = destructor;
	}

	public void registerNativeAllocation(Object owner, long pointer) {
		CLEANER.register(owner, () -> applyFreeFunction(destructor, pointer));
	}

	public static native void applyFreeFunction(long destructor, long pointer);
}

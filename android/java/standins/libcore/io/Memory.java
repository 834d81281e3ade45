// SPDX-License-Identifier: MIT
package libcore.io;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

public final class Memory {
	public static int peekInt(byte[] bytes, int at, ByteOrder order) {
		return ByteBuffer.wrap(bytes).order(order).getInt(at);
	}

	public static void pokeInt(byte[] bytes, int at, int value, ByteOrder order) {
		ByteBuffer.wrap(bytes).order(order).putInt(at, value);
	}
}

// SPDX-License-Identifier: MIT
package bundles;

import android.os.BaseBundle;
import android.os.Binder;
import android.os.Bundle;
import android.os.Parcel;
import android.os.PersistableBundle;
import android.os.ServiceManager;
import android.os.ServiceSpecificException;
import android.os.WorkSource;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The other side of tests/tools/library/cbundles.c, on Android's own Bundle and Parcel. */
public final class Server extends IBundles.Stub {
	public static void main(String[] args) {
		System.loadLibrary("android_runtime");
		ServiceManager.addService("bundles", new Server());
		Binder.joinThreadPool();
	}

	private static Bundle samples() {
		Bundle all = new Bundle();
		Bundle inner = new Bundle();
		PersistableBundle persistable = new PersistableBundle();

		all.putString("null", null);
		all.putBoolean("boolean", true);
		all.putByte("byte", (byte) -2);
		all.putChar("char", Character.MAX_VALUE);
		all.putShort("short", (short) -300);
		all.putInt("int", 70000);
		all.putLong("long", 1L << 40);
		all.putFloat("float", 0.5f);
		all.putDouble("double", 0.1);
		all.putString("string", "café");
		all.putByteArray("bytes", new byte[] {1, 2, -1});
		all.putBooleanArray("booleans", new boolean[] {true, false});
		all.putCharArray("chars", new char[] {'a', Character.MAX_VALUE});
		all.putShortArray("shorts", new short[] {1, -300});
		all.putIntArray("ints", new int[] {1, -2});
		all.putLongArray("longs", new long[] {1, 1L << 40});
		all.putFloatArray("floats", new float[] {0.5f, -2});
		all.putDoubleArray("doubles", new double[] {0.1, 1e300});
		all.putStringArray("strings", new String[] {"a", null});
		inner.putInt("depth", 2);
		all.putBundle("bundle", inner);
		all.putBundle("empty", new Bundle());
		persistable.putInt("depth", 2);
		all.putParcelable("persistable", persistable);
		return all;
	}

	private static void expect(boolean holds, String what) {
		if (!holds) {
			throw new IllegalArgumentException(what + " is wrong");
		}
	}

	@SuppressWarnings("deprecation")
	private static void expectSame(BaseBundle wanted, BaseBundle got) {
		expect(wanted.getClass() == got.getClass(), "a bundle's class");
		expect(wanted.size() == got.size(), "a bundle's size");
		for (String key : wanted.keySet()) {
			expect(got.containsKey(key), key);
			if (wanted.get(key) instanceof BaseBundle) {
				expectSame((BaseBundle) wanted.get(key), (BaseBundle) got.get(key));
			} else {
				expect(Objects.deepEquals(wanted.get(key), got.get(key)), key);
			}
		}
	}

	@Override
	@SuppressWarnings("rawtypes")
	public Bundle exchange(Bundle samples, Bundle none, WorkSource blamed, List list) {
		expectSame(samples(), samples);
		expect(none == null, "the null bundle");
		expect(blamed.size() == 1 && blamed.getUid(0) == 1234, "the work source");
		expect(List.of(1L, "two").equals(list), "the list");
		list.remove(0);
		return samples();
	}

	@Override
	@SuppressWarnings({"rawtypes", "unchecked"})
	public Map show(Bundle samples, List list) {
		samples.putAll(samples());
		list.addAll(List.of(true, new int[] {3}));
		return Map.of(1, "one");
	}

	@Override
	public void fail(int number) {
		Parcel.setStackTraceParceling(true);
		throw new ServiceSpecificException(number, "as asked");
	}
}

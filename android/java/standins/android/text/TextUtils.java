// SPDX-License-Identifier: MIT
package android.text;

import android.os.Parcel;
import android.os.Parcelable;

/** A CharSequence in a parcel: plain text in Android's format, and no styled text. */
public final class TextUtils {
	public static final Parcelable.Creator<CharSequence> CHAR_SEQUENCE_CREATOR = new Reader();
	private static final int PLAIN = 1;

	private static final class Reader implements Parcelable.Creator<CharSequence> {
		@Override
		public CharSequence createFromParcel(Parcel parcel) {
			if (parcel.readInt() != PLAIN)
				throw new UnsupportedOperationException("styled text");
			return parcel.readString8();
		}

		@Override
		public CharSequence[] newArray(int length) {
			return new CharSequence[length];
		}
	}

	public static void writeToParcel(CharSequence text, Parcel parcel, int flags) {
		parcel.writeInt(PLAIN);
		parcel.writeString8(text == null ? null : text.toString());
	}
}

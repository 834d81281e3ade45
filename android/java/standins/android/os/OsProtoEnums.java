// SPDX-License-Identifier: MIT
package android.os;

/** Android's build generates this class. The numbers are PowerManager's public API. */
final class OsProtoEnums {
	static final int PARTIAL_WAKE_LOCK = 1;
	static final int SCREEN_DIM_WAKE_LOCK = 6;
	static final int SCREEN_BRIGHT_WAKE_LOCK = 10;
	static final int FULL_WAKE_LOCK = 26;
	static final int PROXIMITY_SCREEN_OFF_WAKE_LOCK = 32;
	static final int DOZE_WAKE_LOCK = 64;
	static final int DRAW_WAKE_LOCK = 128;
}

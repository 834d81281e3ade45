// SPDX-License-Identifier: MIT
package demo;

import android.os.ParcelFileDescriptor;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;

/** Short texts behind a descriptor. */
public final class Pipes {
	/** The reading end of a pipe that holds the text and then ends. */
	public static ParcelFileDescriptor holding(String text) {
		try {
			ParcelFileDescriptor[] ends = ParcelFileDescriptor.createPipe();

			try (var out = new ParcelFileDescriptor.AutoCloseOutputStream(ends[1])) {
				out.write(text.getBytes(StandardCharsets.UTF_8));
			}
			return ends[0];
		} catch (IOException e) {
			throw new UncheckedIOException(e);
		}
	}

	/** Reads to the end, and closes. */
	public static String read(ParcelFileDescriptor file) {
		ByteArrayOutputStream text = new ByteArrayOutputStream();

		try (InputStream in = new ParcelFileDescriptor.AutoCloseInputStream(file)) {
			// OpenJDK 17's readAllBytes() seeks, which a pipe refuses.
			in.transferTo(text);
		} catch (IOException e) {
			throw new UncheckedIOException(e);
		}
		return text.toString(StandardCharsets.UTF_8);
	}
}

// SPDX-License-Identifier: MIT
package android.system;

import java.io.IOException;

public final class ErrnoException extends Exception {
	private static final long serialVersionUID = 1;
	public final int errno;

	ErrnoException(String message, int errno) {
		super(message);
		this.errno = errno;
	}

	public IOException rethrowAsIOException() throws IOException {
		throw new IOException(getMessage(), this);
	}
}

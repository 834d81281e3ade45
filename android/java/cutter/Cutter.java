// SPDX-License-Identifier: MIT
package cutter;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** usage: Cutter LIST FROM TO. Copies the files that LIST names, less what it cuts from them. */
public final class Cutter {
	public static void main(String[] args) throws IOException {
		String list = Files.readString(Path.of(args[0])).replaceAll("#.*", "");

		for (String entry : list.strip().split("\\s*\n(?=\\S)")) {
			List<String> words = List.of(entry.split("\\s+"));
			String file = words.get(0);

			copy(Path.of(args[1], file), Path.of(args[2], file),
			     new Selection(words.subList(1, words.size())));
		}
	}

	private static void copy(Path from, Path to, Selection selection) throws IOException {
		boolean aidl = from.toString().endsWith(".aidl");
		String text = aidl ? AidlCut.of(from, selection) : JavaCut.of(from, selection);

		if (!selection.unused().isEmpty())
			throw new IllegalArgumentException(from + " has no " + selection.unused());
		Files.createDirectories(to.getParent());
		Files.writeString(to, text);
	}
}

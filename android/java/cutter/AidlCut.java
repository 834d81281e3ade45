// SPDX-License-Identifier: MIT
package cutter;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/**
 * Drops an interface's unwanted members, its annotations, and the imports that only those
 * needed. Each method that stays is given its number, so that its transaction code stays too.
 */
final class AidlCut {
	private static final String COMMENT = "(?s:/\\*.*?\\*/)|//.*";
	private static final String ANNOTATION = "@\\w+(\\([^)]*\\))?";
	private static final Pattern METHOD = Pattern.compile("([^;{]*\\s(\\w+)\\([^)]*\\));");
	private static final Pattern CONSTANT = Pattern.compile("const \\w+ (\\w+)[^;]*;");
	private static final Pattern IMPORT = Pattern.compile("import [\\w.]+\\.(\\w+);");

	private final Selection selection;
	private int methods;

	private AidlCut(Selection selection) {
		this.selection = selection;
	}

	static String of(Path file, Selection selection) throws IOException {
		String text = Files.readString(file);

		text = text.replaceAll(COMMENT, "").replaceAll(ANNOTATION, "");
		text = METHOD.matcher(text).replaceAll(new AidlCut(selection)::numberOrDrop);
		text = keepIf(text, CONSTANT, selection::keeps);

		String body = IMPORT.matcher(text).replaceAll("");

		return keepIf(text, IMPORT, name -> List.of(body.split("\\W+")).contains(name));
	}

	private static String keepIf(String text, Pattern line, Predicate<String> wanted) {
		return line.matcher(text).replaceAll(it -> wanted.test(it.group(1)) ? "$0" : "");
	}

	private String numberOrDrop(MatchResult method) {
		int number = methods++;

		if (!selection.keeps(method.group(2)))
			return "";
		return "$1 = " + number + ";";
	}
}

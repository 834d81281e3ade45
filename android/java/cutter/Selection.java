// SPDX-License-Identifier: MIT
package cutter;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Which members of a file stay. The top of android.list gives the rules' form. */
final class Selection {
	private final List<String> rules;
	private final Set<String> unused;

	Selection(List<String> rules) {
		this.rules = rules;
		unused = new LinkedHashSet<>(rules);
	}

	/** MEMBER is a name, followed for a method by a slash and its number of parameters. */
	boolean keeps(String member) {
		boolean kept = true;

		for (String rule : rules) {
			boolean cuts = rule.startsWith("-");
			String glob = cuts ? rule.substring(1) : rule;
			String regex = glob.replace(".", "\\.").replace("*", "[^.]*");

			if (member.matches(regex + "(/\\d+)?")) {
				kept = !cuts;
				unused.remove(rule);
			}
		}
		return kept;
	}

	/** The rules that have matched nothing so far. */
	Set<String> unused() {
		return unused;
	}
}

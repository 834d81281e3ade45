// SPDX-License-Identifier: MIT
package cutter;

import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.BlockTree;
import com.sun.source.tree.ClassTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.JavacTask;
import com.sun.source.util.SourcePositions;
import com.sun.source.util.TreeScanner;
import com.sun.source.util.Trees;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.tools.JavaCompiler;
import javax.tools.StandardJavaFileManager;
import javax.tools.ToolProvider;

/**
 * Blanks out a Java file's unwanted members, its annotations, and the imports that only those
 * needed. It adds nothing, and a stack trace still gives the line numbers of Android's file.
 */
final class JavaCut extends TreeScanner<Void, Void> {
	private static final JavaCompiler JAVAC = ToolProvider.getSystemJavaCompiler();
	private static final StandardJavaFileManager FILES =
		JAVAC.getStandardFileManager(null, null, StandardCharsets.UTF_8);
	private static final Pattern FIRST_ARGUMENT = Pattern.compile("[\\w.]+\\([\\w.]*?(\\w+),");

	private final Set<String> identifiers = new HashSet<>();
	private final Selection selection;
	private final CompilationUnitTree unit;
	private final SourcePositions positions;
	private final StringBuilder text;

	private JavaCut(Path file, Selection selection) throws IOException {
		JavacTask task = (JavacTask) JAVAC.getTask(null, FILES, null, null, null,
							   FILES.getJavaFileObjects(file));

		this.selection = selection;
		unit = task.parse().iterator().next();
		positions = Trees.instance(task).getSourcePositions();
		text = new StringBuilder(unit.getSourceFile().getCharContent(false));
	}

	static String of(Path file, Selection selection) throws IOException {
		return new JavaCut(file, selection).cut(file.getFileName().toString());
	}

	/** A class beside the one that the file is named for counts as a member of it. */
	private String cut(String fileName) {
		for (Tree declaration : unit.getTypeDecls()) {
			ClassTree type = (ClassTree) declaration;

			if (fileName.equals(type.getSimpleName() + ".java"))
				cutClass(type, "");
			else
				cutMember(type, type.getSimpleName().toString());
		}
		for (ImportTree line : unit.getImports()) {
			MemberSelectTree path = (MemberSelectTree) line.getQualifiedIdentifier();
			String name = path.getIdentifier().toString();

			if (!name.equals("*") && !identifiers.contains(name))
				blank(line);
		}
		return text.toString();
	}

	private void cutClass(ClassTree type, String prefix) {
		scan(type.getModifiers(), null);
		scan(type.getTypeParameters(), null);
		scan(type.getExtendsClause(), null);
		scan(type.getImplementsClause(), null);
		for (Tree member : type.getMembers()) {
			if (member instanceof BlockTree) {
				for (Tree statement : ((BlockTree) member).getStatements())
					cutMember(statement, prefix + nameOfStatement(statement));
			} else {
				cutMember(member, prefix + nameOfMember(member, type));
			}
		}
	}

	private void cutMember(Tree member, String name) {
		if (!selection.keeps(name)) {
			blankCommentBefore(member);
			blank(member);
		} else if (member instanceof ClassTree) {
			cutClass((ClassTree) member, name + ".");
		} else {
			scan(member, null);
		}
	}

	private static String nameOfStatement(Tree statement) {
		Matcher call = FIRST_ARGUMENT.matcher(statement.toString());

		return "static:" + (call.lookingAt() ? call.group(1) : "");
	}

	private static String nameOfMember(Tree member, ClassTree owner) {
		if (member instanceof VariableTree)
			return ((VariableTree) member).getName().toString();
		if (member instanceof ClassTree)
			return ((ClassTree) member).getSimpleName().toString();

		MethodTree method = (MethodTree) member;
		boolean constructor = method.getReturnType() == null;

		return (constructor ? owner.getSimpleName() : method.getName()) + "/"
			+ method.getParameters().size();
	}

	/** A comment that stayed could mark the next member as deprecated. */
	private void blankCommentBefore(Tree tree) {
		int end = (int) positions.getStartPosition(unit, tree);

		while (Character.isWhitespace(text.charAt(end - 1)))
			end--;
		if (text.substring(end - 2, end).equals("*/"))
			blank(text.lastIndexOf("/*", end - 3), end);
	}

	private void blank(Tree tree) {
		blank((int) positions.getStartPosition(unit, tree),
		      (int) positions.getEndPosition(unit, tree));
	}

	private void blank(int start, int end) {
		for (int at = start; at < end; at++)
			if (text.charAt(at) != '\n')
				text.setCharAt(at, ' ');
	}

	@Override
	public Void visitAnnotation(AnnotationTree annotation, Void unused) {
		blank(annotation);
		return null;
	}

	@Override
	public Void visitIdentifier(IdentifierTree identifier, Void unused) {
		identifiers.add(identifier.getName().toString());
		return null;
	}
}

// SPDX-License-Identifier: MIT
#include "aidl/expression.h"
#include "base/memory.h"

static const struct {
	const char *marks;
	int precedence;		/* 0 unless it can be binary */
	bool unary;
} operators[] = {
	[OP_OR] = { "||", 1 },
	[OP_AND] = { "&&", 2 },
	[OP_BIT_OR] = { "|", 3 },
	[OP_XOR] = { "^", 4 },
	[OP_BIT_AND] = { "&", 5 },
	[OP_EQUAL] = { "==", 6 }, [OP_UNEQUAL] = { "!=", 6 },
	[OP_AT_MOST] = { "<=", 7 }, [OP_AT_LEAST] = { ">=", 7 },
	[OP_LESS] = { "<", 7 }, [OP_GREATER] = { ">", 7 },
	[OP_LEFT] = { "<<", 8 }, [OP_RIGHT] = { ">>", 8 },
	[OP_PLUS] = { "+", 9, true }, [OP_MINUS] = { "-", 9, true },
	[OP_TIMES] = { "*", 10 }, [OP_DIVIDE] = { "/", 10 }, [OP_MODULO] = { "%", 10 },
	[OP_NOT] = { "!", 0, true }, [OP_INVERT] = { "~", 0, true },
};

static bool sees_operator(const struct scanner *scanner, enum aidl_operator *operator)
{
	for (size_t i = 0; i < ARRAY_SIZE(operators); i++) {
		if (scan_sees(scanner, operators[i].marks)) {
			*operator = i;
			return true;
		}
	}
	return false;
}

struct aidl_expression *parse_items(struct scanner *scanner, const char *closer)
{
	struct aidl_expression *first = NULL, **last = &first;

	while (scan_has_more(scanner, closer)) {
		struct aidl_expression *item = parse_expression(scanner);

		if (item->kind == EXPR_NAME && scan_accept(scanner, "=")) {
			const char *label = item->name;

			item = parse_expression(scanner);
			item->label = label;
		}
		*last = item;
		last = &item->next;
		scan_comma(scanner, closer);
	}
	return first;
}

static struct aidl_expression *parse_operand(struct scanner *scanner)
{
	struct aidl_expression *node = arena_take(scanner->arena, sizeof(*node));

	scan_enter(scanner);
	if (scan_accept(scanner, "(")) {
		node = parse_expression(scanner);
		scan_expect(scanner, ")");
	} else if (scan_accept(scanner, "{")) {
		node->kind = EXPR_LIST;
		node->operands = parse_items(scanner, "}");
	} else if (scan_accept(scanner, "[")) {
		node->kind = EXPR_LIST;
		node->operands = parse_items(scanner, "]");
	} else if (sees_operator(scanner, &node->operator) && operators[node->operator].unary) {
		scan_expect(scanner, operators[node->operator].marks);
		node->kind = EXPR_UNARY;
		node->operands = parse_operand(scanner);
	} else if (!scan_literal(scanner, &node->scalar)) {
		node->kind = EXPR_NAME;
		node->name = scan_name(scanner, "a value");
	}
	scan_leave(scanner);
	return node;
}

/* Takes the operators that bind more tightly than @precedence. */
static struct aidl_expression *parse_above(struct scanner *scanner, int precedence)
{
	struct aidl_expression *left = parse_operand(scanner);
	enum aidl_operator operator;

	while (sees_operator(scanner, &operator) && operators[operator].precedence > precedence) {
		struct aidl_expression *node = arena_take(scanner->arena, sizeof(*node));

		scan_expect(scanner, operators[operator].marks);
		left->next = parse_above(scanner, operators[operator].precedence);
		node->kind = EXPR_BINARY;
		node->operator = operator;
		node->operands = left;
		left = node;
	}
	return left;
}

struct aidl_expression *parse_expression(struct scanner *scanner)
{
	return parse_above(scanner, 0);
}

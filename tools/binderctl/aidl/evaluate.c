// SPDX-License-Identifier: MIT
#include <err.h>
#include <string.h>

#include "aidl/evaluate.h"
#include "aidl/symbols.h"
#include "base/text.h"

/* Each operator of a chain, and each constant that leads to another, is a step. */
#define MAX_STEPS_DEEP	512
#define MAX_TEXT	65536

struct evaluation {
	const struct aidl_definition *scope;
	int depth;
	const char *error;
	bool blameless;		/* the fault lies in another constant, or a file is missing */
};

static struct aidl_scalar evaluate(struct evaluation *run, const struct aidl_expression *node);

static struct aidl_scalar fail(struct evaluation *run, const char *why)
{
	run->error = run->error ?: why;
	return (struct aidl_scalar) { SCALAR_INTEGER };
}

static struct aidl_scalar integer(uint64_t bits, bool wide)
{
	return (struct aidl_scalar) { SCALAR_INTEGER, wide, wide ? (int64_t)bits : (int32_t)bits };
}

static struct aidl_scalar boolean(bool truth)
{
	return (struct aidl_scalar) { SCALAR_BOOLEAN, .integer = truth };
}

static bool is_integral(struct aidl_scalar value)
{
	return value.kind == SCALAR_INTEGER || value.kind == SCALAR_BOOLEAN;
}

static struct aidl_scalar as_kind(struct aidl_scalar value, enum aidl_kind kind)
{
	if (value.kind != SCALAR_INTEGER)
		return value;
	if (kind == AIDL_BYTE)
		return integer((int8_t)value.integer, false);
	return integer(value.integer, kind != AIDL_INT);
}

static void settle(const struct aidl_definition *scope, struct aidl_constant *constant, int depth)
{
	struct evaluation run = { scope, depth };
	struct aidl_scalar value = integer(0, false);

	if (constant->state != CONSTANT_NEW)
		return;
	constant->state = CONSTANT_BUSY;
	if (constant->expression)
		value = evaluate(&run, constant->expression);
	if (constant->type)
		value = as_kind(value, aidl_builtin_kind(constant->type->name ?: ""));
	else if (is_integral(value))
		value = as_kind(integer((uint64_t)value.integer + constant->offset, true),
				scope->backing);
	else
		fail(&run, "an enumerator must be an integer");
	constant->value = value;
	constant->state = run.error ? CONSTANT_UNKNOWN : CONSTANT_KNOWN;
	if (run.error && !run.blameless && !constant->offset)
		warnx("%s:%d: %s has no value: %s", scope->file->path, constant->line,
		      constant->name, run.error);
}

void aidl_settle(const struct aidl_definition *scope, struct aidl_constant *constant)
{
	settle(scope, constant, 0);
}

static struct aidl_constant *find_constant(const struct aidl_definition *owner, const char *name)
{
	struct aidl_constant *constant;

	for_each_linked(constant, owner->constants) {
		if (!strcmp(constant->name, name))
			break;
	}
	return constant;
}

static struct aidl_scalar look_up(struct evaluation *run, const char *name)
{
	const struct aidl_definition *owner = run->scope;
	const char *dot = strrchr(name, '.');
	struct aidl_constant *constant;

	if (dot) {
		const char *type = symbols_qualify(owner, text("%.*s", (int)(dot - name), name));

		owner = symbols_find(&owner->file->symbols->by_name, type);
		run->blameless = !owner;
		if (!owner)
			return fail(run, text("no .aidl file defines %s", type));
	}
	while (!dot && owner->outer && !find_constant(owner, name))
		owner = owner->outer;
	constant = find_constant(owner, dot ? dot + 1 : name);
	if (!constant)
		return fail(run, text("%s is no constant of %s", dot ? dot + 1 : name,
				      dot ? owner->name : run->scope->name));
	if (constant->state == CONSTANT_BUSY)
		return fail(run, text("%s depends on itself", name));
	settle(owner, constant, run->depth);
	run->blameless = constant->state != CONSTANT_KNOWN;
	return run->blameless ? fail(run, text("%s has no value", name)) : constant->value;
}

static struct aidl_scalar apply_unary(struct evaluation *run, enum aidl_operator operator,
				      struct aidl_scalar value)
{
	uint64_t bits = value.integer;

	if (value.kind == SCALAR_REAL && (operator == OP_PLUS || operator == OP_MINUS)) {
		value.real = operator == OP_MINUS ? -value.real : value.real;
		return value;
	}
	if (!is_integral(value))
		return fail(run, "this operator takes an integer");
	if (operator == OP_NOT)
		return boolean(!bits);
	if (operator == OP_INVERT)
		return integer(~bits, value.wide);
	return integer(operator == OP_MINUS ? -bits : bits, value.wide);
}

static struct aidl_scalar divide(struct evaluation *run, enum aidl_operator operator,
				 int64_t left, int64_t right, bool wide)
{
	if (!right)
		return fail(run, "it divides by zero");
	if (right == -1)
		return integer(operator == OP_DIVIDE ? -(uint64_t)left : 0, wide);
	return integer(operator == OP_DIVIDE ? left / right : left % right, wide);
}

static struct aidl_scalar shift(struct evaluation *run, enum aidl_operator operator,
				struct aidl_scalar value, int64_t distance)
{
	if (distance < 0 || distance >= (value.wide ? 64 : 32))
		return fail(run, text("it shifts by %lld", (long long)distance));
	if (operator == OP_LEFT)
		return integer((uint64_t)value.integer << distance, value.wide);
	return integer(value.integer >> distance, value.wide);
}

static struct aidl_scalar join(struct evaluation *run, const char *left, const char *right)
{
	size_t length = strlen(left) + strlen(right);
	char *both;

	if (length > MAX_TEXT)
		return fail(run, text("the string has more than %d bytes", MAX_TEXT));
	both = arena_take(&run->scope->file->symbols->arena, length + 1);
	stpcpy(stpcpy(both, left), right);
	return (struct aidl_scalar) { SCALAR_TEXT, .text = both };
}

static struct aidl_scalar apply_binary(struct evaluation *run, enum aidl_operator operator,
				       struct aidl_scalar left, struct aidl_scalar right)
{
	uint64_t a = left.integer, b = right.integer;
	bool wide = left.wide || right.wide;

	if (operator == OP_PLUS && left.text && right.text)
		return join(run, left.text, right.text);
	if (!is_integral(left) || !is_integral(right))
		return fail(run, "this operator takes integers");
	switch (operator) {
	case OP_OR:
		return boolean(a || b);
	case OP_AND:
		return boolean(a && b);
	case OP_EQUAL:
		return boolean(a == b);
	case OP_UNEQUAL:
		return boolean(a != b);
	case OP_AT_MOST:
		return boolean(left.integer <= right.integer);
	case OP_AT_LEAST:
		return boolean(left.integer >= right.integer);
	case OP_LESS:
		return boolean(left.integer < right.integer);
	case OP_GREATER:
		return boolean(left.integer > right.integer);
	case OP_BIT_OR:
		return integer(a | b, wide);
	case OP_XOR:
		return integer(a ^ b, wide);
	case OP_BIT_AND:
		return integer(a & b, wide);
	case OP_PLUS:
		return integer(a + b, wide);
	case OP_MINUS:
		return integer(a - b, wide);
	case OP_TIMES:
		return integer(a * b, wide);
	case OP_LEFT:
	case OP_RIGHT:
		return shift(run, operator, left, right.integer);
	default:
		return divide(run, operator, left.integer, right.integer, wide);
	}
}

static struct aidl_scalar evaluate_node(struct evaluation *run, const struct aidl_expression *node)
{
	struct aidl_scalar first;

	switch (node->kind) {
	case EXPR_SCALAR:
		return node->scalar;
	case EXPR_NAME:
		return look_up(run, node->name);
	case EXPR_UNARY:
		return apply_unary(run, node->operator, evaluate(run, node->operands));
	case EXPR_BINARY:
		first = evaluate(run, node->operands);
		return apply_binary(run, node->operator, first,
				    evaluate(run, node->operands->next));
	default:
		return fail(run, "a list stands where one value belongs");
	}
}

static struct aidl_scalar evaluate(struct evaluation *run, const struct aidl_expression *node)
{
	struct aidl_scalar value;

	if (run->error || run->depth == MAX_STEPS_DEEP)
		return fail(run, text("it takes a chain of more than %d steps", MAX_STEPS_DEEP));
	run->depth++;
	value = evaluate_node(run, node);
	run->depth--;
	return value;
}

const char *aidl_evaluate(const struct aidl_definition *scope,
			  const struct aidl_expression *expression, struct aidl_scalar *value)
{
	struct evaluation run = { scope };

	*value = evaluate(&run, expression);
	return run.error;
}

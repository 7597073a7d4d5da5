/*
 * Bounds and subscripts as polynomials over the integers. A part that the nest does not change
 * becomes a parameter. C's arithmetic agrees with the integers' as long as nothing unsigned is
 * negative, which is demanded here, and nothing is large, which the guard's limit sees to.
 */
#include "rtl/widths.h"
#include "src/lower/fold.h"
#include "src/nests/model.h"

#include <string.h>

enum { LARGEST_UNNAMED = 16, LARGEST_COEFFICIENT = 4096, LARGEST_CONSTANT = 100000000 };

int counter_of(const Model *m, const Decl *variable)
{
    for (int depth = 0; depth < m->loops.count; depth++)
        if (m->counters.at[m->around[depth] - FIRST_COUNTER].variable == variable)
            return m->around[depth];
    return NO_COUNTER;
}

bool is_invariant(const Model *m, const Expr *expr)
{
    if (expr->kind == EXPR_STRING || (expr->type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)))
        return false;
    if (is_opaque(expr)) {
        VEC_EACH (const NamedLocal, local, expr->node.spelling->mentions)
            if (g_hash_table_contains(m->changed, local->variable))
                return false;
        return true;
    }
    if (!is_transparent(m->spelled, expr) || expr->kind == EXPR_CALL ||
        (expr->kind >= EXPR_ASSIGN && expr->kind <= EXPR_POSTFIX))
        return false;
    if (expr->kind == EXPR_NAME)
        return !g_hash_table_contains(m->changed, expr->decl);
    VEC_EACH (Expr *const, operand, expr->operands)
        if (!is_invariant(m, *operand))
            return false;
    return true;
}

static bool is_arithmetic_on_indices(const Expr *expr)
{
    return expr->kind == EXPR_PAREN || (expr->kind == EXPR_UNARY && expr->op == OP_NEG) ||
           (expr->kind == EXPR_BINARY && expr->op >= OP_ADD && expr->op <= OP_MUL) ||
           (expr->kind == EXPR_CAST && type_is_integer(expr->type));
}

/* Whether it has one value all through an iteration, and reads no memory that depends on that. */
static bool is_index_or_address(const Model *m, const Expr *expr)
{
    if (is_invariant(m, expr))
        return true;
    if (!is_transparent(m->spelled, expr))
        return false;
    if (expr->kind == EXPR_NAME)
        return counter_of(m, expr->decl) != NO_COUNTER || definition_of(m, expr->decl);
    if (expr->kind == EXPR_ADDRESS && without_parentheses(expr->operands.at[0])->kind == EXPR_INDEX)
        expr = without_parentheses(expr->operands.at[0]);
    else if (!is_arithmetic_on_indices(expr) && expr->type->kind != TYPE_ARRAY)
        return false;
    VEC_EACH (Expr *const, operand, expr->operands)
        if (!is_index_or_address(m, *operand))
            return false;
    return true;
}

static bool is_name_of(Node *node, void *variable)
{
    return node->class == NODE_EXPR && ((Expr *)node)->kind == EXPR_NAME &&
           ((Expr *)node)->decl == variable;
}

const Expr *definition_of(const Model *m, const Decl *variable)
{
    bool is_never_set = GPOINTER_TO_INT(g_hash_table_lookup(m->changed, variable)) == 1;
    if (!is_never_set || !variable->init || !is_in_register(variable) ||
        type_is_floating(variable->type) ||
        any_node(&variable->init->node, is_name_of, (void *)variable))
        return NULL;
    return is_index_or_address(m, variable->init) ? variable->init : NULL;
}

typedef struct {
    const Spelled *spelled;
    bool varies, is_named;
} Provenance;

static bool note_provenance(Node *node, void *context)
{
    Provenance *found = context;
    const Expr *expr = (const Expr *)node;
    const Token *first = spelled_token(found->spelled, node->spelling->first);
    found->varies |= node->spelling->form != FORM_CONSTANT || node->spelling->type ||
                     expr->kind == EXPR_CONSTANT || expr->kind == EXPR_CAST ||
                     expr->kind == EXPR_NAME || strchr(first->text, '\'') ||
                     (!expr->type->is_signed && expr->operands.count && expr->kind != EXPR_PAREN);
    found->is_named |= !spelled_is_written(found->spelled, node->spelling->first);
    return found->varies;
}

/* Sets *value if it is an integer constant in this build, and says what is known of others. */
static bool read_constant(const Model *m, const Expr *expr, int64_t *value, Provenance *provenance)
{
    Constant constant;
    const Type *wide = type_basic(m->reading->unit->module->types, TYPE_INT128);
    *provenance = (Provenance){m->spelled, false, false};
    if (expr->node.spelling->form != FORM_CONSTANT || !type_is_integer(expr->type) ||
        !fold_constant(&(Folder){m->reading->unit, false}, expr, wide, &constant) ||
        constant.target)
        return false;
    any_node((Node *)&expr->node, note_provenance, provenance);
    *value = (int64_t)constant.bits.low;
    if (constant.bits.high != (*value < 0 ? UINT64_MAX : 0) || *value == INT64_MIN)
        *value = INT64_MAX;
    return true;
}

/* A macro keeps its name, as a parameter, unless it is small enough to shape the code. */
static bool is_number(const Model *m, const Expr *expr, int64_t *value)
{
    Provenance provenance;
    return read_constant(m, expr, value, &provenance) && !provenance.varies &&
           ABS(*value) <= (provenance.is_named ? LARGEST_UNNAMED : LARGEST_CONSTANT);
}

/* The type in every build, if it is declared; else NULL. */
static const Type *declared_type(const Model *m, const Expr *expr)
{
    if (expr->kind == EXPR_NAME && expr->decl->kind <= DECL_PARAMETER && !is_opaque(expr))
        return spelled_type_of(m->reading->speller, expr->decl);
    if (expr->kind == EXPR_MEMBER && !is_opaque(expr))
        return spelled_type_of_field(m->reading->speller, VEC_LAST(expr->members));
    return expr->kind == EXPR_CAST && !is_opaque(expr) ? expr->node.spelling->type : NULL;
}

static bool has_leaf_of_unknown_type(const Model *m, const Expr *expr,
                                     bool (*is_known)(const Type *))
{
    int64_t value;
    Provenance provenance;
    if (read_constant(m, expr, &value, &provenance) && !provenance.varies)
        return !is_known(expr->type);
    const Type *declared = declared_type(m, expr);
    if (declared)
        return !is_known(declared);
    if (is_opaque(expr) || expr->kind == EXPR_INDEX || expr->kind == EXPR_DEREF)
        return true;
    VEC_EACH (Expr *const, operand, expr->operands)
        if (has_leaf_of_unknown_type(m, *operand, is_known))
            return true;
    return false;
}

static bool is_surely_integer(const Type *type)
{
    return type_width(type_essence(type)).least > 0;
}

static bool promotes_to_signed(const Type *type)
{
    Width width = type_width(type_essence(type));
    return type_is_surely_signed(type) || (width.least && width.most <= 16);
}

bool may_be_unsigned(const Model *m, const Expr *expr)
{
    return has_leaf_of_unknown_type(m, expr, promotes_to_signed);
}

void demand(Model *m, Affine at_least_zero)
{
    if (!affine_variables(&at_least_zero) && at_least_zero.constant >= 0)
        return;
    VEC_EACH (const NestDemand, known, m->nest.demands)
        if (known->within == m->within && affine_equal(&known->at_least_zero, &at_least_zero))
            return;
    VEC_PUSH(m->arena, m->nest.demands, (NestDemand){at_least_zero, m->within});
}

bool demand_fit(Model *m, const Type *type, Affine value)
{
    Width width = type_width(type_essence(type));
    if (!type_is_integer(type) || type->kind == TYPE_BOOL)
        return false;
    if (!width.least) {
        const char *name = type_text(m->arena, type);
        if (!name || type_size(type) < 4)
            return false;
        add_premise(m, arena_printf(m->arena, "sizeof(%s) >= 4 && (%s)1 / 2 == 0", name, name));
    }
    bool is_signed = type_is_surely_signed(type);
    if (!is_signed)
        demand(m, value);
    if (width.least && width.most <= 16) {
        int64_t count = (int64_t)1 << (width.most - (is_signed || type->kind == TYPE_CHAR));
        demand(m, affine_minus(affine_constant(count - 1), value));
        if (is_signed)
            demand(m, affine_plus(value, count));
    }
    return true;
}

static int find_parameter(const Model *m, const char *text)
{
    for (int p = 0; p < m->parameters.count; p++)
        if (!strcmp(m->parameters.at[p].text, text))
            return p;
    return -1;
}

int add_parameter(Model *m, Parameter parameter, NestParameter model)
{
    int known = find_parameter(m, parameter.text);
    if (known >= 0)
        return known;
    if (m->parameters.count == FIRST_COUNTER)
        refuse_nest(m, NULL, "it has too many different bounds and strides");
    VEC_PUSH(m->arena, m->parameters, parameter);
    VEC_PUSH(m->arena, m->nest.parameters, model);
    return m->parameters.count - 1;
}

bool is_harmless(const Expr *expr)
{
    if (expr->node.spelling->form == FORM_CONSTANT)
        return true;
    if (expr->kind != EXPR_NAME || is_opaque(expr))
        return false;
    const Decl *decl = expr->decl;
    return decl->symbol ? !decl->symbol->is_weak : decl->kind == DECL_PARAMETER || decl->init;
}

/* -1 if the guard could not evaluate it. */
static int parameter_for(Model *m, const Expr *expr)
{
    expr = without_parentheses(expr);
    Parameter parameter = {invariant_text(m, expr), stem_of(expr), .type = expr->type};
    int known = find_parameter(m, parameter.text);
    if (known >= 0)
        return known;
    NestParameter model = {is_harmless(expr), .read_within = m->within};
    if (!type_is_integer(expr->type) || !(model.is_harmless || m->is_sure) || !watch_reads(m, expr))
        return -1;
    Provenance provenance;
    model.is_known = parameter.is_constant = read_constant(m, expr, &model.value, &provenance);
    parameter.is_fixed = parameter.is_constant && !provenance.varies;
    parameter.is_plain = !may_be_unsigned(m, expr) && type_size(expr->type) >= 4;
    parameter.is_at_hand = parameter.is_plain && expr->kind == EXPR_NAME && !is_opaque(expr) &&
                           is_in_register(expr->decl);
    parameter.may_be_fraction = has_leaf_of_unknown_type(m, expr, is_surely_integer);
    return add_parameter(m, parameter, model);
}

static Polynomial polynomial_of(Affine affine)
{
    return (Polynomial){1, {{.affine = affine}}};
}

bool polynomial_add(Polynomial *sum, int64_t times, const Polynomial *other)
{
    for (const Product *term = other->at; term != other->at + other->count; term++) {
        Product *like = sum->at;
        while (like != sum->at + sum->count &&
               (like->degree != term->degree ||
                memcmp(like->strides, term->strides, sizeof term->strides) != 0))
            like++;
        if (like == sum->at + MOST_TERMS)
            return false;
        if (like == sum->at + sum->count) {
            sum->at[sum->count++] = *term;
            like->affine = affine_constant(0);
        }
        like->affine = affine_add(like->affine, times, term->affine);
        for (int v = 0; v < MOST_VARIABLES; v++)
            if (ABS(like->affine.of[v]) > LARGEST_COEFFICIENT)
                return false;
        if (ABS(like->affine.constant) > LARGEST_CONSTANT)
            return false;
    }
    return true;
}

static bool is_product(const Expr *expr)
{
    return expr->kind == EXPR_BINARY && expr->op == OP_MUL && !is_opaque(expr);
}

static bool multiply(Model *m, Polynomial *polynomial, const Expr *invariant)
{
    int64_t number;
    invariant = without_parentheses(invariant);
    if (is_number(m, invariant, &number)) {
        Polynomial factor = *polynomial;
        *polynomial = (Polynomial){0};
        return polynomial_add(polynomial, number, &factor);
    }
    if (is_product(invariant))
        return multiply(m, polynomial, invariant->operands.at[0]) &&
               multiply(m, polynomial, invariant->operands.at[1]);
    int stride = parameter_for(m, invariant);
    for (Product *term = polynomial->at; term != polynomial->at + polynomial->count; term++) {
        if (stride < 0 || term->degree == MOST_STRIDES)
            return false;
        int other = term->strides[0];
        term->strides[0] = term->degree ? MIN(other, stride) : stride;
        term->strides[1] = term->degree++ ? MAX(other, stride) : 0;
    }
    return true;
}

static void add_stride(Model *m, const Expr *factor)
{
    factor = without_parentheses(factor);
    for (int i = 0; is_product(factor) && i < 2; i++)
        add_stride(m, factor->operands.at[i]);
    g_hash_table_add(m->strides, (void *)invariant_text(m, factor));
}

static bool note_strides(Node *node, void *context)
{
    Model *m = context;
    const Expr *expr = (const Expr *)node;
    if (!node->spelling ||
        (node->class == NODE_EXPR ? !is_transparent(m->spelled, expr) : node->spelling->escapes))
        return false;
    if (node->class == NODE_EXPR && type_is_integer(expr->type) && is_product(expr))
        for (int i = 0; i < 2; i++)
            if (is_invariant(m, expr->operands.at[i]) && !is_invariant(m, expr->operands.at[1 - i]))
                add_stride(m, expr->operands.at[i]);
    return any_child(node, note_strides, m);
}

void find_strides(Model *m, const Node *node)
{
    note_strides((Node *)node, m);
}

/* Which operand of a product is its number or stride, or -1. */
static int factor_of(const Model *m, const Expr *product, bool has_strides)
{
    int64_t number;
    for (int i = 1; i >= 0; i--)
        if (is_number(m, without_parentheses(product->operands.at[i]), &number))
            return i;
    for (int i = 1; i >= 0 && has_strides; i--)
        if (is_invariant(m, product->operands.at[i]) &&
            g_hash_table_contains(m->strides, invariant_text(m, product->operands.at[i])))
            return i;
    return -1;
}

static bool evaluate(Model *m, const Expr *expr, bool has_strides, Polynomial *result);

static bool convert(Model *m, const Expr *expr, const Type *type, bool has_strides,
                    Polynomial *result)
{
    if (!evaluate(m, expr, has_strides, result))
        return false;
    for (int i = 0; i < result->count; i++)
        if ((result->at[i].degree && type_size(type) < 4) ||
            !demand_fit(m, type, result->at[i].affine))
            return false;
    return true;
}

static bool evaluate_name(Model *m, const Decl *variable, bool has_strides, Polynomial *result)
{
    int counter = counter_of(m, variable);
    if (counter != NO_COUNTER) {
        bool counts_down = m->counters.at[counter - FIRST_COUNTER].counts_down;
        *result = polynomial_of(affine_scaled(affine_variable(counter), counts_down ? -1 : 1));
        return true;
    }
    const Expr *definition = definition_of(m, variable);
    return definition && convert(m, definition, variable->node.spelling->type, has_strides, result);
}

static bool evaluate_operation(Model *m, const Expr *expr, bool has_strides, Polynomial *result)
{
    Expr *const *operands = expr->operands.at;
    if (expr->kind == EXPR_CAST)
        return convert(m, operands[0], expr->node.spelling->type, has_strides, result);
    if (is_product(expr)) {
        int factor = factor_of(m, expr, has_strides);
        return factor >= 0 && evaluate(m, operands[1 - factor], has_strides, result) &&
               multiply(m, result, operands[factor]);
    }
    *result = (Polynomial){0};
    for (int i = 0; i < expr->operands.count; i++) {
        Polynomial operand;
        int sign = expr->op == OP_NEG || (expr->op == OP_SUB && i == 1) ? -1 : 1;
        if (!evaluate(m, operands[i], has_strides, &operand) ||
            !polynomial_add(result, sign, &operand))
            return false;
    }
    return true;
}

static bool is_taken_apart(const Model *m, const Expr *expr, bool has_strides)
{
    if (!is_transparent(m->spelled, expr) || !is_arithmetic_on_indices(expr))
        return false;
    if (!is_invariant(m, expr))
        return true;
    return is_product(expr) ? factor_of(m, expr, has_strides) >= 0 : expr->kind != EXPR_CAST;
}

static bool evaluate(Model *m, const Expr *expr, bool has_strides, Polynomial *result)
{
    int64_t number;
    expr = without_parentheses(expr);
    if (!type_is_integer(expr->type))
        return false;
    if (is_number(m, expr, &number)) {
        *result = polynomial_of(affine_constant(number));
        return true;
    }
    if (is_taken_apart(m, expr, has_strides)) {
        if (!evaluate_operation(m, expr, has_strides, result))
            return false;
    } else if (is_invariant(m, expr)) {
        int parameter = parameter_for(m, expr);
        if (parameter < 0)
            return false;
        *result = polynomial_of(affine_variable(parameter));
        /* The guard reads it as it is, so a sign that is in doubt matters only in arithmetic. */
        if (expr->type->is_signed)
            return true;
    } else {
        return expr->kind == EXPR_NAME && is_transparent(m->spelled, expr) &&
               evaluate_name(m, expr->decl, has_strides, result);
    }
    for (int i = 0; i < result->count && may_be_unsigned(m, expr); i++)
        demand(m, result->at[i].affine);
    return true;
}

static bool evaluate_or_undo(Model *m, const Expr *expr, bool has_strides, Polynomial *result)
{
    int parameters = m->parameters.count, demands = m->nest.demands.count,
        occurrences = m->occurrences.count;
    if (evaluate(m, expr, has_strides, result))
        return true;
    m->parameters.count = m->nest.parameters.count = parameters;
    m->nest.demands.count = demands;
    m->occurrences.count = occurrences;
    return false;
}

bool read_polynomial(Model *m, const Expr *expr, Polynomial *result)
{
    return evaluate_or_undo(m, expr, true, result);
}

bool read_affine(Model *m, const Expr *expr, Affine *result)
{
    Polynomial polynomial;
    if (!evaluate_or_undo(m, expr, false, &polynomial))
        return false;
    *result = polynomial.at[0].affine;
    return true;
}

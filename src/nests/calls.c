/* The calls that may change places: those of libm, and of static functions that touch no memory. */
#include "src/lower/fold.h"
#include "src/nests/model.h"

#include <string.h>

enum { DEEPEST_CALL = 3 };

/* sqrt() can only set errno to EDOM, so the order of its calls does not show. */
static const char *const PURE[] = {"fabs", "sqrt", "floor", "ceil",     "trunc", "round",
                                   "fmin", "fmax", "cbrt",  "copysign", "abs",   "labs"};
static const char *const SETTING_ERRNO[] = {"exp",  "exp2", "log",  "log2", "log10", "pow",
                                            "sin",  "cos",  "tan",  "asin", "acos",  "atan",
                                            "sinh", "cosh", "tanh", "fmod", "atan2", "hypot"};

static bool is_among(const char *name, const char *const *stems, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (is_of_family(name, stems[i]))
            return true;
    return false;
}

typedef struct {
    const Reading *reading;
    int depth;
    CallKind kind;
} Survey;

static CallKind survey_call(const Reading *reading, const Expr *call, int depth);

static bool has_effect(Node *node, void *context)
{
    Survey *survey = context;
    if (node->class == NODE_STMT)
        return ((Stmt *)node)->kind >= STMT_ASM;
    if (node->class == NODE_DECL)
        return ((Decl *)node)->symbol || ((Decl *)node)->cleanup;
    const Expr *expr = (const Expr *)node;
    if (expr->kind == EXPR_CALL)
        survey->kind = MIN(survey->kind, survey_call(survey->reading, expr, survey->depth + 1));
    if (expr->kind == EXPR_NAME)
        return expr->decl->kind == DECL_VARIABLE && expr->decl->symbol;
    return survey->kind == CALL_HAS_EFFECTS || expr->kind == EXPR_MEMBER ||
           (expr->kind >= EXPR_ADDRESS && expr->kind <= EXPR_INDEX) || expr->kind > EXPR_CAST;
}

/* Whether every build has this very definition, but for types and constants. */
static bool is_settled(const Reading *reading, const Decl *function)
{
    SourceRange range = function->node.range;
    if (!range.file || memchr(range.file->text + range.begin, '#', range.end - range.begin) ||
        macros_declaration_varies(reading->macros, function->name, range, (SourceRange){0}))
        return false;
    Arena *arena = arena_new();
    const char *reason;
    const Expanded *expanded = macros_expand(reading->macros, arena, range, &reason);
    bool is_settled = expanded != NULL;
    for (int i = 0; is_settled && i < expanded->expansions.count; i++) {
        const Expansion *macro = expanded->expansions.at[i];
        is_settled = !macro->varies ||
                     (!macro->is_function_like &&
                      !(macros_facts(reading->macros, arena, macro->text, strlen(macro->text)).may &
                        ~(MAY_PASTE | MAY_READ_MEMORY)));
    }
    arena_free(arena);
    return is_settled;
}

static CallKind survey_call(const Reading *reading, const Expr *call, int depth)
{
    const Expr *callee = call->operands.at[0];
    if (callee->kind != EXPR_NAME || callee->decl->kind != DECL_FUNCTION || depth > DEEPEST_CALL)
        return CALL_HAS_EFFECTS;
    const Decl *function = callee->decl;
    if (function->node.range.file && function->node.range.file->is_system) {
        if (is_among(function->name, PURE, G_N_ELEMENTS(PURE)))
            return CALL_IS_PURE;
        if (is_among(function->name, SETTING_ERRNO, G_N_ELEMENTS(SETTING_ERRNO)))
            return CALL_SETS_ERRNO;
    }
    Survey survey = {reading, depth, CALL_IS_PURE};
    if (!function->body || function->symbol->is_external ||
        any_node(&function->body->node, has_effect, &survey) || !is_settled(reading, function))
        return CALL_HAS_EFFECTS;
    return survey.kind;
}

CallKind kind_of_call(const Reading *reading, const Expr *call)
{
    return survey_call(reading, call, 0);
}

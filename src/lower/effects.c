/*
 * Finds the tame functions, whose calls leave most of memory alone: those of the C library by their
 * names, and the file's static ones by their code. A function that calls one that has not been
 * lowered yet is not tame.
 */
#include "rtl/check/roots.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

static const char *const WRITE_NOTHING[] = {
    "abs",    "labs",    "llabs",  "fabs",    "fabsf",   "fabsl",   "memchr", "memcmp", "strchr",
    "strcmp", "strcspn", "strlen", "strncmp", "strpbrk", "strrchr", "strspn", "strstr", NULL};
static const char *const WRITE_ARGUMENTS[] = {"memcpy", "memmove", "memset",  "strcat",
                                              "strcpy", "strncat", "strncpy", NULL};

static Symbol *editable(const Lowering *l, const Symbol *symbol)
{
    return l->unit->module->symbols.at[symbol->id];
}

static void describe_library_function(Symbol *symbol)
{
    const Node *declaration = symbol->declaration;
    if (symbol->is_tame || symbol->is_defined || !declaration || !declaration->range.file ||
        !declaration->range.file->is_system)
        return;
    /* lgamma sets signgam too. */
    symbol->writes_errno =
        is_math_function(symbol->name) && !g_str_has_prefix(symbol->name, "lgamma");
    symbol->writes_arguments =
        symbol->writes_errno || g_strv_contains(WRITE_ARGUMENTS, symbol->name);
    symbol->is_tame = symbol->writes_arguments || g_strv_contains(WRITE_NOTHING, symbol->name);
}

typedef struct {
    const Function *function;
    const Root *const *roots;
    bool writes_errno, writes_arguments;
} Summary;

/* These return whether the function can still be tame. */

static bool note_write(Summary *summary, Value pointer)
{
    const Root *root = summary->roots[pointer];
    summary->writes_arguments |= root->kind == ROOT_PARAMETER;
    return root->kind == ROOT_PARAMETER || (root->symbol && root->symbol->kind == SYMBOL_LOCAL);
}

static bool note_instr(Summary *summary, const Instr *instr)
{
    const Function *function = summary->function;
    if (instr->op == OP_STORE)
        return note_write(summary, instr->args[0]);
    if (instr->op != OP_CALL)
        return true;
    const Symbol *callee = value_info(function, instr->args[0])->symbol;
    summary->writes_errno |= callee->writes_errno;
    for (int i = 1; i < instr->arg_count && callee->writes_arguments; i++)
        if (value_type(function, instr->args[i])->kind == TYPE_POINTER &&
            !note_write(summary, instr->args[i]))
            return false;
    return true;
}

static bool has_only_known_effects(const Function *function)
{
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            const Symbol *callee =
                instr->op == OP_CALL ? value_info(function, instr->args[0])->symbol : NULL;
            bool is_known = callee
                                ? callee->is_tame
                                : instr->op == OP_STORE || !instr_is(instr, OP_WRITES | OP_STAYS);
            if (!is_known || (instr->flags & INSTR_VOLATILE))
                return false;
        }
    return true;
}

static bool summarize(Summary *summary)
{
    const Function *function = summary->function;
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            if (!note_instr(summary, instr))
                return false;
    VEC_EACH (const Value, param, function->params) {
        const Root *root = summary->roots[*param];
        if (value_type(function, *param)->kind == TYPE_POINTER &&
            (root->kind != ROOT_PARAMETER || root->escapes ||
             value_info(function, *param)->kind != VALUE_VARIABLE))
            return false;
    }
    return true;
}

void note_effects(Lowering *l)
{
    const Function *function = l->function;
    VEC_EACH (const ValueInfo, info, function->values)
        if (info->symbol && info->symbol->kind == SYMBOL_FUNCTION)
            describe_library_function(editable(l, info->symbol));
    Symbol *symbol = editable(l, function->symbol);
    /* A parameter with no prototype, or one of `...`, may be passed as another type. */
    if (symbol->is_external || symbol->is_weak || !symbol->type->has_prototype ||
        symbol->type->is_variadic || !has_only_known_effects(function))
        return;
    Arena *scratch = arena_new();
    Summary summary = {function, .roots = roots_find(scratch, function)};
    symbol->is_tame =
        summarize(&summary) && (!l->spelled || spelled_is_only_definition(l->spelled));
    symbol->writes_errno = summary.writes_errno;
    symbol->writes_arguments = summary.writes_arguments;
    arena_free(scratch);
}

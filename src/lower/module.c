/*
 * Lowers a whole unit. It starts from what other units can see and follows the references, so a
 * static or inline definition that nothing uses is neither lowered nor refused.
 */
#include "src/lower/closed.h"

/* Code from other compilers may rely on this for arrays of at least this size. */
enum { ARRAY_ALIGNMENT = 16 };

typedef struct {
    Unit *unit;
    GHashTable *reached;
    GPtrArray *pending;
} Walk;

static void reach(Walk *walk, const Symbol *symbol)
{
    if (symbol && g_hash_table_add(walk->reached, (Symbol *)symbol))
        g_ptr_array_add(walk->pending, (Symbol *)symbol);
}

static void reach_from_code(Walk *walk, const Function *function)
{
    VEC_EACH (const Block, block, function->blocks) {
        reach(walk, block->label);
        VEC_EACH (const Instr, instr, block->instrs)
            for (int i = 0; i < instr->arg_count; i++)
                reach(walk, value_info(function, instr->args[i])->symbol);
    }
}

static bool define_function(Walk *walk, Symbol *symbol, const Decl *decl, Refusal *refusal)
{
    /* Such a function need have no definition elsewhere, and we may not inline every call. */
    if (symbol->is_inline_only && symbol->always_inline) {
        symbol->is_inline_only = symbol->is_external = false;
        symbol->link_name = arena_printf(walk->unit->arena, "%s.%d", symbol->name, symbol->id);
    }
    symbol->function = lower_function(walk->unit->arena, walk->unit, decl, NULL, refusal);
    if (symbol->function)
        reach_from_code(walk, symbol->function);
    else if (symbol->is_inline_only)
        symbol->is_inline_only = symbol->is_defined = false;
    else
        return false;
    return true;
}

static bool define(Walk *walk, Symbol *symbol, Refusal *refusal)
{
    const Decl *decl = (const Decl *)symbol->declaration;
    if (decl && decl->unsupported) {
        *refusal = (Refusal){decl->unsupported, &decl->node.origin};
        return false;
    }
    if (!symbol->is_defined || symbol->kind > SYMBOL_STATIC)
        return true;
    if (symbol->alias_of) {
        VEC_EACH (Symbol *, other, walk->unit->module->symbols)
            if ((*other)->kind <= SYMBOL_STATIC &&
                !g_strcmp0((*other)->link_name, symbol->alias_of))
                reach(walk, *other);
        return true;
    }
    if (symbol->kind == SYMBOL_FUNCTION)
        return define_function(walk, symbol, decl, refusal);
    if (decl && !define_data(walk->unit, decl, refusal))
        return false;
    if (symbol->is_external && symbol->type->kind == TYPE_ARRAY &&
        symbol->size >= ARRAY_ALIGNMENT && !symbol->section)
        symbol->align = MAX(symbol->align, ARRAY_ALIGNMENT);
    VEC_EACH (const Relocation, relocation, symbol->relocations) {
        reach(walk, relocation->target);
        reach(walk, relocation->minus);
    }
    return true;
}

static bool is_root(const Symbol *symbol)
{
    /* An asm label may be how another declaration, or assembly text, refers to it. */
    return symbol->is_defined && !symbol->is_inline_only &&
           (symbol->is_external || symbol->is_used || symbol->is_constructor ||
            symbol->is_destructor || symbol->may_share_memory);
}

bool lower_module(Unit *unit, Refusal *refusal)
{
    g_autoptr(GHashTable) reached = g_hash_table_new(NULL, NULL);
    g_autoptr(GPtrArray) pending = g_ptr_array_new();
    Walk walk = {unit, reached, pending};
    VEC_EACH (Symbol *, symbol, unit->module->symbols)
        if (is_root(*symbol))
            reach(&walk, *symbol);
    for (guint i = 0; i < pending->len; i++)
        if (!define(&walk, g_ptr_array_index(pending, i), refusal))
            return false;
    VEC_EACH (Symbol *, symbol, unit->module->symbols)
        if (!g_hash_table_contains(reached, *symbol))
            (*symbol)->is_defined = (*symbol)->is_inline_only = (*symbol)->is_weak = false;
    return true;
}

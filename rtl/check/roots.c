/*
 * A register has the root of the pointers that it is set from, if they all have the same. Any other
 * register is a root itself. A root escapes if one of its pointers is used for anything but an
 * access, a test, a call of a tame function, or to set a register with the same root.
 */
#include "rtl/check/roots.h"

enum { MOST_ROUNDS = 8 };

typedef struct {
    const Function *function;
    Root *own; /* for each value, the root that it would be */
    Root **of; /* NULL until a definition has been seen */
} Finder;

static bool is_pointer(const Finder *f, Value value)
{
    return value_type(f->function, value)->kind == TYPE_POINTER;
}

/* Whether the result is a pointer that comes from the first operand. */
static bool derives(const Finder *f, const Instr *instr)
{
    Signature signature = OPS[instr->op].signature;
    return (signature == SIG_MOVE || signature == SIG_CONVERT || signature == SIG_ADDRESS ||
            signature == SIG_PTR_OFFSET) &&
           is_pointer(f, instr->dest) && is_pointer(f, instr->args[0]);
}

static void find_sources(Finder *f, Arena *arena)
{
    const Function *function = f->function;
    GHashTable *of_symbol = arena_hash_table(arena, NULL, NULL);
    for (Value value = 1; value < function->values.count; value++) {
        const Symbol *symbol = value_info(function, value)->symbol;
        if (symbol && !g_hash_table_contains(of_symbol, symbol)) {
            f->own[value] = (Root){ROOT_SYMBOL, .symbol = symbol};
            g_hash_table_insert(of_symbol, (void *)symbol, &f->own[value]);
        }
        if (!value_is_register(function, value))
            f->of[value] = symbol ? g_hash_table_lookup(of_symbol, symbol) : &f->own[value];
    }
    VEC_EACH (const Value, param, function->params) {
        f->of[*param] = ARENA_NEW(arena, Root);
        *f->of[*param] =
            (Root){ROOT_PARAMETER, .is_restrict = value_info(function, *param)->is_restrict};
    }
}

/* Returns whether a register's root changed. */
static bool spread(Finder *f)
{
    bool changed = false;
    VEC_EACH (const Block, block, f->function->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            Root **root = &f->of[instr->dest], *own = &f->own[instr->dest];
            Root *source = instr->dest && derives(f, instr) ? f->of[instr->args[0]] : own;
            if (!source || *root == source || *root == own)
                continue;
            if (*root)
                (*root)->escapes = true;
            *root = *root ? own : source;
            changed = true;
        }
    return changed;
}

static bool keeps_to_itself(const Finder *f, const Instr *instr, int index)
{
    if (instr->dest && derives(f, instr))
        return f->of[instr->dest] == f->of[instr->args[index]];
    if (instr->op == OP_CALL) {
        const Symbol *callee = value_info(f->function, instr->args[0])->symbol;
        return callee && callee->is_tame && !(instr->dest && is_pointer(f, instr->dest));
    }
    if (instr->op == OP_LOAD || instr->op == OP_STORE)
        return index == 0;
    return OPS[instr->op].signature == SIG_COMPARE || instr->op == OP_NOT ||
           instr->op == OP_BRANCH || instr->op == OP_MEMCOPY || instr->op == OP_MEMZERO;
}

static void find_escapes(Finder *f)
{
    VEC_EACH (const Block, block, f->function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            for (int i = 0; i < instr->arg_count; i++) {
                if (!is_pointer(f, instr->args[i]))
                    continue;
                Root *root = f->of[instr->args[i]];
                root->escapes |= !keeps_to_itself(f, instr, i);
                root->is_cast |= instr->op == OP_CONVERT &&
                                 value_type(f->function, instr->dest)->canonical !=
                                     value_type(f->function, instr->args[0])->canonical;
            }
}

const Root *const *roots_find(Arena *arena, const Function *function)
{
    int count = function->values.count;
    Finder f = {function, ARENA_ARRAY(arena, Root, count), ARENA_ARRAY(arena, Root *, count)};
    find_sources(&f, arena);
    bool is_settled = false;
    for (int round = 0; round < MOST_ROUNDS && !is_settled; round++)
        is_settled = !spread(&f);
    /* If the search was cut short, or a register is never set, nothing is known. */
    Root *unknown = ARENA_NEW(arena, Root);
    for (Value value = 0; value < count; value++)
        if (!f.of[value] || !is_settled)
            f.of[value] = unknown;
    find_escapes(&f);
    return (const Root *const *)f.of;
}

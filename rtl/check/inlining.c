/*
 * Matches the new blocks, in order, with the old ones. Where a call is gone there must be copies of
 * its arguments to the parameters, a jump to the callee's blocks, and then a block with the rest.
 * Each copy of a callee has registers and local objects that nothing else has.
 */
#include "rtl/check/inlining.h"

#include "rtl/check/frame.h"

typedef struct {
    Arena *arena;
    const Function *before, *after;
    Functions callees;
    int calls;         /* that have been matched */
    GHashTable *taken; /* the ValueInfo of new registers, and local objects */
    int block;         /* the new block that is being matched */
    const Instr *next; /* in it */
    const Function *body;
    GHashTable *renamed; /* what that body's registers and local objects have become */
} Matcher;

/* Whether it depends on having a frame of its own, or must exist only once. */
static bool is_tied_to_function(const Function *body, const Instr *instr)
{
    for (int i = 0; i < instr->arg_count; i++) {
        const Symbol *symbol = value_info(body, instr->args[i])->symbol;
        if (symbol && (symbol->kind == SYMBOL_LABEL || symbol->returns_twice))
            return true;
    }
    Op op = instr->op;
    return op == OP_ALLOCA || op == OP_STACK_SAVE || op == OP_STACK_RESTORE || op == OP_VA_START ||
           op == OP_FRAME_ADDRESS || op == OP_RETURN_ADDRESS || op == OP_ASM || op == OP_JUMP_TO ||
           op_is_text(op);
}

bool body_can_be_inlined(const Function *body)
{
    VEC_EACH (const Block, block, body->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            if (block->label || is_tied_to_function(body, instr))
                return false;
    return !body->symbol->is_weak && !body->symbol->returns_twice && !body->is_legal;
}

static bool travel_alike(const Type *a, const Type *b)
{
    return a->canonical == b->canonical || (a->kind == TYPE_POINTER && b->kind == TYPE_POINTER);
}

bool call_fits_body(const Function *caller, const Instr *call, const Function *body)
{
    const Type *type = body->symbol->type;
    if (call->arg_count - 1 != body->params.count || type->kind != TYPE_FUNCTION ||
        (call->dest && !travel_alike(value_type(caller, call->dest), type->base)))
        return false;
    for (int i = 0; i < body->params.count; i++)
        if (!travel_alike(value_type(caller, call->args[i + 1]),
                          value_type(body, body->params.at[i])))
            return false;
    return true;
}

/* Renaming */

static bool is_renamed(Matcher *m, const void *old, const void *new)
{
    if (!g_hash_table_contains(m->renamed, old) && g_hash_table_add(m->taken, (void *)new))
        g_hash_table_insert(m->renamed, (void *)old, (void *)new);
    return g_hash_table_lookup(m->renamed, old) == new;
}

static bool matches_symbol(Matcher *m, const Symbol *old, const Symbol *new)
{
    if (!old || !new || old->kind != SYMBOL_LOCAL)
        return old == new;
    return new->kind == SYMBOL_LOCAL &&new->type == old->type &&new->size ==
           old->size &&new->align == old->align &&is_renamed(m, old, new);
}

static bool matches_value(Matcher *m, Value old, Value new)
{
    const ValueInfo *a = value_info(m->body, old), *b = value_info(m->after, new);
    ValueInfo renamed = *a;
    renamed.symbol = b->symbol;
    if (!old || !new || !same_value(&renamed, b))
        return !old && !new;
    if (value_is_register(m->body, old))
        return new >= m->before->values.count &&is_renamed(m, a, b);
    return matches_symbol(m, a->symbol, b->symbol);
}

static bool matches_instr(Matcher *m, const Instr *old, const Instr *new)
{
    Instr renamed = *old;
    const Path *path = old->path;
    if (path && new->path && matches_symbol(m, path->object, new->path->object))
        renamed.path = path_intern(m->after->module, path->steps, path->step_count, path->offset,
                                   new->path->object);
    else if (path)
        return false;
    bool matches = instr_same_operation(&renamed, new) && matches_value(m, old->dest, new->dest);
    for (int i = 0; matches && i < old->arg_count; i++)
        matches = matches_value(m, old->args[i], new->args[i]);
    return matches;
}

/* Blocks. A match never passes the end of one, since only a block's end matches another. */

static bool start_block(Matcher *m)
{
    if (++m->block >= m->after->blocks.count)
        return false;
    m->next = m->after->blocks.at[m->block].instrs.at;
    return true;
}

static bool sees_copy(const Matcher *m)
{
    return (m->next->op == OP_MOVE || m->next->op == OP_CONVERT) && !instr_has_effect(m->next);
}

static bool sees_jump(const Matcher *m, int to)
{
    return m->next->op == OP_JUMP && m->after->blocks.at[m->block].successors.at[0] == to;
}

static bool matches_body_block(Matcher *m, const Instr *call, const Block *old, int entry)
{
    const Instr *end = block_end(old);
    for (const Instr *instr = old->instrs.at; instr != end; instr++)
        if (!matches_instr(m, instr, m->next++))
            return false;
    if (end->op != OP_RETURN) {
        const Block *new = &m->after->blocks.at[m->block];
        bool matches = matches_instr(m, end, m->next);
        for (int i = 0; matches && i < old->successors.count; i++)
            matches = new->successors.at[i] == entry + old->successors.at[i];
        return matches;
    }
    if (call->dest && end->arg_count) {
        if (!sees_copy(m) || m->next->dest != call->dest ||
            !matches_value(m, end->args[0], m->next->args[0]))
            return false;
        m->next++;
    }
    return sees_jump(m, entry + m->body->blocks.count);
}

static bool matches_call(Matcher *m, const Instr *call)
{
    const ValueInfo *target = value_info(m->before, call->op == OP_CALL ? call->args[0] : NO_VALUE);
    m->body = m->calls < m->callees.count ? m->callees.at[m->calls++] : NULL;
    if (!m->body || m->body->symbol != target->symbol || target->offset ||
        !call_fits_body(m->before, call, m->body))
        return false;
    g_hash_table_remove_all(m->renamed);
    for (int i = 0; i < m->body->params.count; i++, m->next++)
        if (!sees_copy(m) || m->next->args[0] != call->args[i + 1] ||
            !matches_value(m, m->body->params.at[i], m->next->dest))
            return false;
    int entry = m->block + 1;
    if (!sees_jump(m, entry))
        return false;
    VEC_EACH (const Block, block, m->body->blocks)
        if (!start_block(m) || !matches_body_block(m, call, block, entry))
            return false;
    return start_block(m);
}

static bool matches_block(Matcher *m, const Block *old)
{
    if (!start_block(m) || m->after->blocks.at[m->block].label != old->label)
        return false;
    VEC_EACH (const Instr, instr, old->instrs)
        if (instr_equal(instr, m->next))
            m->next++;
        else if (!matches_call(m, instr))
            return false;
    return true;
}

static const char *check_blocks(Matcher *m)
{
    int count = m->before->blocks.count;
    int *first = ARENA_ARRAY(m->arena, int, count + 1);
    for (int b = 0; b < count; b++) {
        if (!matches_block(m, &m->before->blocks.at[b]))
            return arena_printf(m->arena, "block %d is neither the old code nor a callee's",
                                m->block);
        first[b + 1] = m->block + 1;
    }
    for (int b = 0; b < count; b++) {
        const Block *old = &m->before->blocks.at[b], *new = &m->after->blocks.at[first[b + 1] - 1];
        bool matches = old->successors.count == new->successors.count;
        for (int i = 0; matches && i < old->successors.count; i++)
            matches = new->successors.at[i] == first[old->successors.at[i]];
        if (!matches)
            return arena_printf(m->arena, "block %d has other successors", first[b + 1] - 1);
    }
    return first[count] == m->after->blocks.count ? NULL : "blocks were added";
}

const char *check_inlining(Arena *arena, const Function *before, const Function *after,
                           const Witness *witness)
{
    const char *fault = check_values_kept(arena, before, after);
    if (fault)
        return fault;
    Matcher m = {arena,
                 before,
                 after,
                 witness->callees,
                 .taken = arena_hash_table(arena, NULL, NULL),
                 .block = -1,
                 .renamed = arena_hash_table(arena, NULL, NULL)};
    VEC_EACH (const Function *const, callee, witness->callees)
        if (!body_can_be_inlined(*callee) || before->is_legal ||
            (function_wraps(*callee) && !function_wraps(after)))
            return "a callee cannot be inlined";
    VEC_EACH (const ValueInfo, info, before->values)
        g_hash_table_add(m.taken, (void *)info->symbol);
    return check_blocks(&m);
}

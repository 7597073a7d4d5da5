/* Lowers one function: its parameters, its body, and what can only be settled at its end. */
#include "src/lower/arithmetic.h"
#include "src/lower/lowering.h"
#include "src/spell/spell.h"

#include <string.h>

/* A K&R definition receives its arguments promoted. */
static const Type *received_type(Lowering *l, int index)
{
    const Type *signature = l->definition->type;
    const Type *type = declared_type(l, l->definition->params.at[index]);
    if (l->spelled)
        return type->unqualified;
    if (signature->has_prototype && index < signature->param_count)
        return signature->params[index]->canonical;
    return type->kind == TYPE_FLOAT ? type_basic(l->types, TYPE_DOUBLE)
                                    : type_promoted(l->types, type, false);
}

static bool is_restrict(const Lowering *l, const Decl *param)
{
    return (param->type->qualifiers & QUAL_RESTRICT) &&
           (!l->spelled || spelled_says_restrict(l->spelled, param));
}

static void lower_parameters(Lowering *l)
{
    for (int i = 0; i < l->definition->params.count; i++) {
        const Decl *param = l->definition->params.at[i];
        const Type *type = received_type(l, i);
        Place place = declare_local(l, param);
        Value received = place.variable;
        if (!received || type_of(l, received) != type) {
            received = value_temporary(l->function, type);
            /* In C text, a parameter in memory is there already. */
            if (!l->spelled)
                place_write(l, place, received, &param->node);
        }
        l->function->values.at[received].is_restrict =
            received == place.variable && is_restrict(l, param);
        VEC_PUSH(l->arena, l->function->params, received);
    }
    if (l->spelled)
        return;
    VEC_EACH (Decl *const, param, l->definition->params) {
        if ((*param)->first_bound)
            lower_effects(l, (*param)->first_bound);
        lower_bounds(l, (*param)->type);
    }
}

static void lower_closing_brace(Lowering *l)
{
    const Decl *definition = l->definition;
    const Type *result = definition->type->base->canonical;
    bool returns_zero =
        !l->spelled && !strcmp(definition->name, "main") && result->kind == TYPE_INT;
    Value zero = returns_zero ? value_integer(l->function, result, 0) : NO_VALUE;
    if (l->block >= 0 || l->spelled)
        emit_end(l, OP_RETURN, &zero, returns_zero, NULL, 0, &definition->body->node);
}

/* A computed goto may reach any label whose address is taken, and a goto in text any label. */
static void link_computed_gotos(Lowering *l)
{
    Block *blocks = l->function->blocks.at;
    GHashTable *labelled = arena_hash_table(l->arena, NULL, NULL);
    GHashTableIter labels;
    void *block;
    for (g_hash_table_iter_init(&labels, l->labels); g_hash_table_iter_next(&labels, NULL, &block);)
        g_hash_table_add(labelled, block);
    VEC_EACH (const int, from, l->computed_gotos)
        VEC_EACH (const int, to, l->layout)
            if (block_end(&blocks[*from])->op == OP_TEXT_JUMP
                    ? g_hash_table_contains(labelled, GINT_TO_POINTER(*to + 1))
                    : blocks[*to].label != NULL)
                VEC_PUSH(l->arena, blocks[*from].successors, *to);
}

Function *lower_function(Arena *arena, Unit *unit, const Decl *definition, struct Spelled *spelled,
                         Refusal *refusal)
{
    Lowering *l = ARENA_NEW(arena, Lowering);
    *l = (Lowering){.arena = arena,
                    .unit = unit,
                    .types = unit->module->types,
                    .definition = definition,
                    .spelled = spelled,
                    .function = function_new(arena, unit->module, definition->symbol),
                    .block = -1,
                    .places = arena_hash_table(arena, NULL, NULL),
                    .labels = arena_hash_table(arena, NULL, NULL),
                    .label_cleanups = arena_hash_table(arena, NULL, NULL),
                    .bounds = arena_hash_table(arena, NULL, NULL),
                    .refusal = refusal};
    if (setjmp(l->escape))
        return NULL;
    l->function->origin = &definition->node.origin;
    enter_block(l, new_block(l), &definition->node);
    lower_parameters(l);
    lower_statement(l, definition->body);
    lower_closing_brace(l);
    link_scoped_gotos(l);
    if (l->layout.count != l->function->blocks.count)
        refuse(l, &definition->node, "a jump to a label in code that is not evaluated");
    link_computed_gotos(l);
    if (!spelled)
        finish_closed_function(l);
    function_reorder_blocks(l->function, l->layout.at, l->layout.count);
    note_effects(l);
    return l->function;
}

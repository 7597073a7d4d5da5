/* Lists the blocks of each loop, and gives loops their preheaders. */
#include "rtl/opt/closed/bodies.h"

#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

static int preheader_of(const LoopNest *nest, const Loop *loop)
{
    int found = NO_BLOCK;
    VEC_EACH (const int, from, nest->cfg->predecessors[loop->header]) {
        if (!cfg_reaches(nest->cfg, *from) || loop_contains(nest, loop, *from))
            continue;
        if (found != NO_BLOCK || block_end(&nest->cfg->function->blocks.at[*from])->op != OP_JUMP)
            return NO_BLOCK;
        found = *from;
    }
    return found;
}

Bodies bodies_of(Function *function)
{
    Arena *arena = function->arena;
    const LoopNest *nest = loop_nest_new(arena, function);
    Bodies bodies = {.function = function, .nest = nest};
    int *index_at = ARENA_ARRAY(arena, int, function->blocks.count);
    VEC_EACH (Loop *, loop, nest->loops) {
        index_at[(*loop)->header] = bodies.bodies.count;
        VEC_PUSH(arena, bodies.bodies,
                 (Body){.loop = *loop, .preheader = preheader_of(nest, *loop)});
    }
    VEC_EACH (const int, b, nest->cfg->reverse_postorder) {
        const Block *block = &function->blocks.at[*b];
        bool calls = false;
        VEC_EACH (const Instr, instr, block->instrs)
            calls |= instr->op == OP_CALL && !(instr->flags & INSTR_UNLIKELY);
        for (const Loop *loop = nest->of_block[*b]; loop; loop = loop->parent) {
            Body *body = &bodies.bodies.at[index_at[loop->header]];
            VEC_PUSH(arena, body->blocks, *b);
            body->size += block->instrs.count;
            body->calls |= calls;
        }
    }
    return bodies;
}

Usage *bodies_usage(Bodies *bodies, Value value)
{
    while (bodies->usages.count <= value)
        VEC_PUSH(bodies->function->arena, bodies->usages, (Usage){0});
    Usage *usage = &bodies->usages.at[value];
    if (usage->body != bodies->surveyed)
        *usage = (Usage){.body = bodies->surveyed, .block = NO_BLOCK};
    return usage;
}

void bodies_survey(Bodies *bodies, const Body *body)
{
    bodies->surveyed = body;
    VEC_EACH (const int, b, body->blocks)
        VEC_EACH (const Instr, instr, bodies->function->blocks.at[*b].instrs) {
            bodies_usage(bodies, instr->dest)->writes++;
            for (int i = 0; i < instr->arg_count; i++)
                bodies_usage(bodies, instr->args[i])->reads++;
        }
}

void bodies_note(Bodies *bodies, Value value, int block, void *note)
{
    Usage *usage = bodies_usage(bodies, value);
    usage->block = block;
    usage->note = note;
}

void *bodies_reaching_note(Bodies *bodies, Value value, int block)
{
    const Usage *usage = bodies_usage(bodies, value);
    bool reaches =
        usage->block == block || (usage->writes == 1 && usage->block != NO_BLOCK &&
                                  dominates(bodies->nest->dominators, usage->block, block));
    return reaches ? usage->note : NULL;
}

bool body_always_runs(const Bodies *bodies, const Body *body, int block)
{
    VEC_EACH (const int, latch, body->loop->latches)
        if (!dominates(bodies->nest->dominators, block, *latch))
            return false;
    return true;
}

bool body_is_simple(const Bodies *bodies, const Body *body)
{
    if (!body->loop->is_innermost || body->loop->latches.count != 1 || body->calls ||
        body->preheader == NO_BLOCK)
        return false;
    /* A cycle with two ways in is no loop, but one of its edges leads back to an earlier block. */
    GHashTable *passed = g_hash_table_new(NULL, NULL);
    bool has_cycle = false;
    for (int i = 1; i < body->blocks.count; i++) {
        g_hash_table_add(passed, GINT_TO_POINTER(body->blocks.at[i]));
        VEC_EACH (const int, to, bodies->nest->cfg->successors[body->blocks.at[i]])
            has_cycle |= g_hash_table_contains(passed, GINT_TO_POINTER(*to));
    }
    g_hash_table_unref(passed);
    return !has_cycle;
}

static int insert_preheader(Function *function, const LoopNest *nest, const Loop *loop)
{
    int preheader = function_add_block(function);
    Block *blocks = function->blocks.at;
    VEC_PUSH(function->arena, blocks[preheader].instrs, (Instr){0});
    block_end_in_jump(function, &blocks[preheader], loop->header);
    VEC_EACH (const int, from, nest->cfg->predecessors[loop->header])
        VEC_EACH (int, to, blocks[*from].successors)
            if (*to == loop->header && !loop_contains(nest, loop, *from))
                *to = preheader;
    return preheader;
}

bool add_preheaders(Draft *draft)
{
    Function *function = draft->function;
    const LoopNest *nest = loop_nest_new(function->arena, function);
    int count = function->blocks.count;
    BlockList order = {0}, original_of = {0};
    for (int b = 0; b < count; b++) {
        const Loop *loop = nest->of_block[b];
        if (loop && loop->header == b && !function->blocks.at[b].label &&
            preheader_of(nest, loop) == NO_BLOCK) {
            VEC_PUSH(function->arena, order, insert_preheader(function, nest, loop));
            VEC_PUSH(function->arena, original_of, b);
        }
        VEC_PUSH(function->arena, order, b);
        VEC_PUSH(function->arena, original_of, b);
    }
    function_reorder_blocks(function, order.at, order.count);
    draft->witness.original_of = original_of.at;
    return order.count > count;
}

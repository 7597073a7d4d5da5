/*
 * Replaces calls by copies of bodies whose own calls have been inlined already. A copy's blocks
 * go where the call was, so a loop stays a run of blocks. Each copy has new local objects.
 */
#include "rtl/check/inlining.h"
#include "rtl/loops.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum {
    /* Sizes of a callee, in instructions beyond those that the call takes. */
    TINY = 8, /* always worth it */
    SMALL = 30,
    SMALL_IN_LOOP = 100,
    FOR_EACH_CONSTANT = 15, /* argument, which is likely to fold some of it away */
    LARGEST_CALLED_ONCE = 1500,
    /* Sizes of the caller. */
    FREE_GROWTH = 600, /* beyond that, it may double */
    LARGEST_CALLER = 8000,
    LARGEST_EVER = 100000,
    /* Bytes. Objects of different copies never share a place, and the caller may be recursive. */
    LARGEST_FRAME = 256,
    FRAME_GROWTH = 1024
};

bool callee_is_visible(const Symbol *symbol, const MachineTraits *machine)
{
    return symbol && symbol->function && !symbol->is_weak && !symbol->never_inline &&
           !symbol->returns_twice && !symbol->section && !symbol->type->is_variadic &&
           (symbol->is_inline_only || symbol->always_inline ||
            machine->binds_locally(machine->context, symbol));
}

void callee_set_body(Callee *callee, const Function *body)
{
    GHashTable *locals = g_hash_table_new(NULL, NULL);
    callee->body = body;
    callee->can_be_inlined = body_can_be_inlined(body);
    VEC_EACH (const Block, block, body->blocks)
        VEC_EACH (const Instr, instr, block->instrs) {
            callee->size += instr->op == OP_CALL ? 1 + instr->arg_count : instr->op != OP_JUMP;
            for (int i = 0; i < instr->arg_count; i++) {
                const Symbol *symbol = value_info(body, instr->args[i])->symbol;
                if (symbol && symbol->kind == SYMBOL_LOCAL &&
                    g_hash_table_add(locals, (void *)symbol))
                    callee->frame_size += symbol->size;
            }
        }
    g_hash_table_unref(locals);
}

/* Copying */

typedef struct {
    Function *caller;
    const Function *body;
    Value *values; /* what each of the body's has become */
    GHashTable *locals;
} Copier;

static const Symbol *copy_symbol(Copier *c, const Symbol *symbol)
{
    if (!symbol || symbol->kind != SYMBOL_LOCAL)
        return symbol;
    Symbol *copy = g_hash_table_lookup(c->locals, symbol);
    if (!copy) {
        copy = module_add_symbol(c->caller->module, SYMBOL_LOCAL, symbol->name, symbol->type);
        int id = copy->id;
        *copy = *symbol;
        copy->id = id;
        g_hash_table_insert(c->locals, (void *)symbol, copy);
    }
    return copy;
}

static Value copy_value(Copier *c, Value value)
{
    if (value && !c->values[value]) {
        ValueInfo info = *value_info(c->body, value);
        info.symbol = copy_symbol(c, info.symbol);
        c->values[value] = value_add(c->caller, info);
    }
    return c->values[value];
}

static Instr copy_instr(Copier *c, const Instr *instr)
{
    Instr copy = *instr;
    copy.dest = copy_value(c, instr->dest);
    copy.args = ARENA_ARRAY(c->caller->arena, Value, instr->arg_count);
    for (int i = 0; i < instr->arg_count; i++)
        copy.args[i] = copy_value(c, instr->args[i]);
    const Path *path = instr->path;
    if (path && path->object)
        copy.path = path_intern(c->caller->module, path->steps, path->step_count, path->offset,
                                copy_symbol(c, path->object));
    return copy;
}

static void finish_with_jump(Code *code, Block *block, int target)
{
    code_add(code, (Instr){.op = OP_JUMP, .origin = code->origin});
    code_replace_block(code, block);
    block_end_in_jump(code->function, block, target);
}

/* Ends block `from` with `code` and the body. Returns the empty block that control comes back to.
 */
static int expand_call(Code *code, int from, const Instr *call, const Function *body)
{
    Function *caller = code->function;
    Copier c = {caller, body, ARENA_ARRAY(caller->arena, Value, body->values.count),
                arena_hash_table(caller->arena, NULL, NULL)};
    int entry = caller->blocks.count, back = entry + body->blocks.count;
    while (caller->blocks.count <= back)
        function_add_block(caller);
    code->origin = call->origin;
    for (int i = 0; i < body->params.count; i++)
        code_copy(code, copy_value(&c, body->params.at[i]), call->args[i + 1]);
    finish_with_jump(code, &caller->blocks.at[from], entry);
    VEC_LAST(caller->blocks.at[from].instrs).flags |= call->flags & INSTR_UNLIKELY;

    for (int b = 0; b < body->blocks.count; b++) {
        const Block *old = &body->blocks.at[b];
        const Instr *end = block_end(old);
        Block *new = &caller->blocks.at[entry + b];
        VEC_EACH (const Instr, instr, old->instrs)
            if (instr->op != OP_RETURN)
                code_add(code, copy_instr(&c, instr));
        VEC_EACH (const int, to, old->successors)
            VEC_PUSH(caller->arena, new->successors, entry + *to);
        if (end->op != OP_RETURN) {
            code_replace_block(code, new);
            continue;
        }
        if (call->dest && end->arg_count)
            code_copy(code, call->dest, copy_value(&c, end->args[0]));
        finish_with_jump(code, new, back);
        VEC_LAST(new->instrs).flags |= end->flags & INSTR_UNLIKELY;
    }
    return back;
}

/* What became of one block. */
typedef struct {
    int first_added, end_added;
    Functions callees;
} Expansion;

static Expansion inline_in_block(Function *function, int b, bool is_in_loop, BodyChooser *choose,
                                 void *context)
{
    Expansion expansion = {.first_added = function->blocks.count};
    Block old = function->blocks.at[b];
    Code code = {.function = function};
    int last = b;
    function->blocks.at[b] = (Block){.label = old.label, .unique = old.unique};
    VEC_EACH (const Instr, instr, old.instrs) {
        const Function *body = instr->op == OP_CALL ? choose(context, instr, is_in_loop) : NULL;
        if (!body) {
            code_add(&code, *instr);
            continue;
        }
        last = expand_call(&code, last, instr, body);
        VEC_PUSH(function->arena, expansion.callees, body);
    }
    code_replace_block(&code, &function->blocks.at[last]);
    function->blocks.at[last].successors = old.successors;
    expansion.end_added = function->blocks.count;
    return expansion;
}

bool inline_chosen_calls(Draft *draft, BodyChooser *choose, void *context)
{
    Function *function = draft->function;
    const LoopNest *nest = loop_nest_new(function->arena, function);
    int count = function->blocks.count;
    Expansion *expansions = ARENA_ARRAY(function->arena, Expansion, count);
    /* Calls in loops have the first claim on the room for growth. */
    for (int in_loops = 1; in_loops >= 0; in_loops--)
        for (int b = 0; b < count; b++)
            if ((loop_depth(nest, b) > 0) == in_loops)
                expansions[b] = inline_in_block(function, b, in_loops, choose, context);
    BlockList order = {0};
    for (int b = 0; b < count; b++) {
        VEC_PUSH(function->arena, order, b);
        for (int added = expansions[b].first_added; added < expansions[b].end_added; added++)
            VEC_PUSH(function->arena, order, added);
        VEC_EACH (const Function *const, callee, expansions[b].callees)
            VEC_PUSH(function->arena, draft->witness.callees, *callee);
    }
    function_reorder_blocks(function, order.at, order.count);
    return order.count > count;
}

/* Choosing */

typedef struct {
    const Draft *draft;
    int size, size_limit;
    uint64_t frame_growth;
} Inliner;

static bool pays(const Inliner *inliner, const Instr *call, const Callee *callee, bool is_in_loop)
{
    const Symbol *symbol = callee->body->symbol;
    int growth = callee->size - call->arg_count;
    if (symbol->always_inline || (growth <= TINY && !callee->frame_size))
        return inliner->size + growth <= LARGEST_EVER;
    if (symbol->never_returns || callee->frame_size > LARGEST_FRAME ||
        inliner->frame_growth + callee->frame_size > FRAME_GROWTH ||
        inliner->size + growth > LARGEST_CALLER)
        return false;
    if (callee->mentions == 1 && !symbol->is_external && !symbol->is_used)
        return growth <= LARGEST_CALLED_ONCE;
    int limit = is_in_loop ? SMALL_IN_LOOP : SMALL;
    for (int i = 1; i < call->arg_count; i++)
        limit += value_is_register(inliner->draft->function, call->args[i]) ? 0 : FOR_EACH_CONSTANT;
    return growth <= limit && inliner->size + growth <= inliner->size_limit;
}

static const Function *chosen_body(void *context, const Instr *call, bool is_in_loop)
{
    Inliner *inliner = context;
    const Draft *draft = inliner->draft;
    const ValueInfo *target = value_info(draft->function, call->args[0]);
    if (!callee_is_visible(target->symbol, draft->machine) || target->offset)
        return NULL;
    const Callee *callee = &draft->callees[target->symbol->id];
    if (!callee->can_be_inlined || !call_fits_body(draft->function, call, callee->body) ||
        !pays(inliner, call, callee, is_in_loop))
        return NULL;
    inliner->size += callee->size;
    inliner->frame_growth += callee->frame_size;
    return callee->body;
}

bool inline_calls(Draft *draft)
{
    int size = function_instr_count(draft->function);
    return inline_chosen_calls(draft, chosen_body,
                               &(Inliner){draft, size, 2 * size + FREE_GROWTH, 0});
}

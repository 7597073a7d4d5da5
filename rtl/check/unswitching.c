/*
 * Unswitching is duplication with two more freedoms. A block may be added that only jumps, or that
 * computes a harmless test and branches to two copies of one block. And a copy may lose its branch,
 * if every way to it comes from one arm of such a test, which nothing on the way can change.
 */
#include "rtl/check/unswitching.h"

#include "rtl/cfg.h"
#include "rtl/check/frame.h"

typedef struct {
    Arena *arena;
    const Function *before, *after;
    const int *original_of;
    const Cfg *cfg;
} Checker;

bool instr_is_total(const Function *function, const Instr *instr)
{
    Op op = instr->op;
    if (OPS[op].signature > SIG_COMPARE || !type_is_scalar(value_type(function, instr->dest)))
        return false;
    const Type *from = value_type(function, instr->args[0]);
    if (op == OP_CONVERT)
        return !type_is_floating(from) || type_is_floating(value_type(function, instr->dest));
    if (OPS[op].signature == SIG_COMPARE)
        return op == OP_EQ || op == OP_NE || from->kind != TYPE_POINTER;
    return op == OP_MOVE || op == OP_NOT || op == OP_COMPLEMENT || (op >= OP_AND && op <= OP_XOR);
}

const Instr *definition_before(const Block *block, const Instr *user, Value value)
{
    while (user != block->instrs.at)
        if ((--user)->dest == value)
            return user;
    return NULL;
}

/* Two instructions in their blocks, and how many more may be looked at. */
static bool same_operands(const Function *function, const Block *a, const Instr *x, const Block *b,
                          const Instr *y, int *room)
{
    for (int i = 0; i < x->arg_count; i++) {
        const Instr *from_x = definition_before(a, x, x->args[i]),
                    *from_y = definition_before(b, y, y->args[i]);
        if (!from_x && !from_y && x->args[i] == y->args[i])
            continue;
        if (!from_x || !from_y || --*room < 0 || !instr_is_total(function, from_x) ||
            !instr_same_operation(from_x, from_y) ||
            value_type(function, from_x->dest) != value_type(function, from_y->dest) ||
            !same_operands(function, a, from_x, b, from_y, room))
            return false;
    }
    return true;
}

bool same_test(const Function *function, const Block *a, const Block *b)
{
    return block_end(a)->op == OP_BRANCH && block_end(b)->op == OP_BRANCH &&
           same_operands(function, a, block_end(a), b, block_end(b), &(int){LONGEST_TEST});
}

static bool sets(const Block *block, Value value)
{
    return definition_before(block, block_end(block), value) != NULL;
}

bool is_set_before(const Function *function, Value value, int block)
{
    VEC_EACH (const Value, param, function->params)
        if (*param == value)
            return true;
    g_autofree bool *is_reached = g_new0(bool, function->blocks.count);
    g_autofree int *pending = g_new0(int, function->blocks.count);
    is_reached[0] = true;
    for (int count = 1; count > 0;) {
        const Block *from = &function->blocks.at[pending[--count]];
        for (int i = 0; i < from->successors.count && !sets(from, value); i++) {
            int to = from->successors.at[i];
            if (!is_reached[to])
                pending[count++] = to;
            is_reached[to] = true;
        }
    }
    return !is_reached[block];
}

static bool is_test(const Checker *c, int block)
{
    return c->original_of[block] == NO_BLOCK && c->after->blocks.at[block].successors.count == 2;
}

/* The old block that control is at on reaching the new one. Added blocks only lead forwards. */
static int position_of(const Checker *c, int block)
{
    while (c->original_of[block] == NO_BLOCK)
        block = c->after->blocks.at[block].successors.at[0];
    return c->original_of[block];
}

static const char *check_added_shape(const Checker *c, int index)
{
    const Block *block = &c->after->blocks.at[index];
    Op op = block_end(block)->op;
    if ((op != OP_JUMP && op != OP_BRANCH) || block->label)
        return "an added block neither jumps nor branches";
    VEC_EACH (const int, to, block->successors)
        if (*to <= index)
            return "an added block leads backwards";
    VEC_EACH (const Instr, instr, block->instrs) {
        if (instr != block_end(block) &&
            (!instr_is_total(c->after, instr) || instr->dest < c->before->values.count))
            return "an added instruction may do harm";
        for (int i = 0; i < instr->arg_count; i++) {
            Value value = instr->args[i];
            if (value_is_register(c->after, value) && !definition_before(block, instr, value) &&
                (value_info(c->after, value)->pinned || !is_set_before(c->after, value, index)))
                return "a test reads a register that may have no value";
        }
    }
    return NULL;
}

static bool changes_test(const Block *block, const Block *test)
{
    VEC_EACH (const Instr, instr, block->instrs)
        VEC_EACH (const Instr, reader, test->instrs)
            if (instr->dest && instr_reads(reader, instr->dest))
                return true;
    return false;
}

/* Whether the branch of `original` is sure to take that arm, at the end of its copy `index`. */
static bool is_decided(const Checker *c, int index, const Block *original, int arm)
{
    const Block *blocks = c->after->blocks.at, *test = NULL;
    g_autofree bool *is_seen = g_new0(bool, c->after->blocks.count);
    BlockList region = {0};
    VEC_PUSH(c->arena, region, index);
    for (int next = 0; next < region.count; next++) {
        int block = region.at[next];
        VEC_EACH (const int, from, c->cfg->predecessors[block]) {
            if (is_test(c, *from)) {
                if ((test && test != &blocks[*from]) || blocks[*from].successors.at[!arm] == block)
                    return false;
                test = &blocks[*from];
            } else if (!is_seen[*from]) {
                is_seen[*from] = true;
                VEC_PUSH(c->arena, region, *from);
            }
        }
    }
    VEC_EACH (const int, block, region)
        if (*block == 0 || !test || changes_test(&blocks[*block], test))
            return false;
    return same_test(c->after, test, original);
}

static const char *check_copy(const Checker *c, int index)
{
    const Block *copy = &c->after->blocks.at[index],
                *original = &c->before->blocks.at[c->original_of[index]];
    bool has_lost_branch = block_end(original)->op == OP_BRANCH && block_end(copy)->op == OP_JUMP;
    if (copy->instrs.count != original->instrs.count || copy->label != original->label ||
        copy->unique != original->unique ||
        copy->successors.count != original->successors.count - has_lost_branch)
        return "it differs from its original";
    for (int i = 0; i < copy->instrs.count - has_lost_branch; i++)
        if (!instr_is_unchanged(&original->instrs.at[i], &copy->instrs.at[i]))
            return "an instruction differs from its original";
    int arm =
        has_lost_branch && position_of(c, copy->successors.at[0]) != original->successors.at[0];
    for (int i = 0; i < copy->successors.count; i++)
        if (position_of(c, copy->successors.at[i]) != original->successors.at[i + arm])
            return "a successor is not a copy of the original's successor";
    bool has_lost_a_way =
        has_lost_branch && original->successors.at[0] != original->successors.at[1];
    return has_lost_a_way && !is_decided(c, index, original, arm)
               ? "its branch may go the other way"
               : NULL;
}

static const char *check_block(const Checker *c, int index, int *copies)
{
    const Block *block = &c->after->blocks.at[index];
    int original = c->original_of[index];
    if (original == NO_BLOCK)
        return position_of(c, VEC_LAST(block->successors)) == position_of(c, index)
                   ? NULL
                   : "the arms of a test lead to different places";
    if (copies[original]++ && (block->unique || block->label))
        return "it must not be copied";
    return check_copy(c, index);
}

const char *check_unswitching(Arena *arena, const Function *before, const Function *after,
                              const Witness *witness)
{
    const char *fault = check_values_kept(arena, before, after);
    if (fault)
        return fault;
    if (!witness->original_of || witness->original_of[0] != 0)
        return "the entry is not a copy of the entry";
    Checker c = {arena, before, after, witness->original_of, cfg_new(arena, after, EDGES_ALL)};
    int *copies = ARENA_ARRAY(arena, int, before->blocks.count);
    for (int b = 0; b < after->blocks.count; b++) {
        if (c.original_of[b] < NO_BLOCK || c.original_of[b] >= before->blocks.count)
            return arena_printf(arena, "block %d: it has no original", b);
        fault = c.original_of[b] == NO_BLOCK ? check_added_shape(&c, b) : NULL;
        if (fault)
            return arena_printf(arena, "block %d: %s", b, fault);
    }
    for (int b = 0; b < after->blocks.count; b++) {
        fault = check_block(&c, b, copies);
        if (fault)
            return arena_printf(arena, "block %d: %s", b, fault);
    }
    for (int b = 0; b < before->blocks.count; b++)
        if (!copies[b] && (before->blocks.at[b].unique || before->blocks.at[b].label))
            return arena_printf(arena, "block %d of the input is lost", b);
    return NULL;
}

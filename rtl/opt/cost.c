/*
 * All the judgement of the passes; nothing here bears on what the code does.
 *
 * In C output a temporary that is reused becomes a variable. That needs a type with a name, and it
 * costs a simple compiler a store and a reload. Our own backend has registers for it.
 */
#include "rtl/opt/cost.h"

enum {
    NEW_VARIABLE_COST = 1,      /* a reuse must save more than this to get a variable */
    LONGEST_REUSE = 200,        /* instructions that a temporary may live for outside loops */
    GROWTH_FOR_EACH_SAVED = 24, /* instructions worth copying for each unit saved in the loop */
    LARGEST_CONDITION = 16,
    MOST_POINTERS = 12, /* gcc -O0 has no more registers for variables */
    SPARE_REGISTERS = 8 /* of the 16 that a machine has at least, for values that outlive a loop */
};

static bool prints_c(const PassOptions *options)
{
    return options->consumer != FOR_BACKEND;
}

/* Each index that is not a constant takes a multiplication and an addition. */
static int cost_of_indices(const Function *function, const Instr *instr, int count)
{
    int cost = 0;
    for (int i = 1; i <= count; i++)
        cost += value_is_register(function, instr->args[i]) ? 2 : 0;
    return cost;
}

int cost_of(const Function *function, const Instr *instr)
{
    switch (instr->op) {
    case OP_ADDRESS:
    case OP_LOAD:
        return cost_of_indices(function, instr, instr->path->index_count) + (instr->op == OP_LOAD);
    case OP_PTR_ADD:
    case OP_PTR_SUB:
        return MAX(1, cost_of_indices(function, instr, 1));
    case OP_CONVERT:
        return function->is_legal || type_is_floating(value_type(function, instr->dest)) !=
                                         type_is_floating(value_type(function, instr->args[0]));
    case OP_MUL:
    case OP_PTR_DIFF:
    case OP_TEXT:
    case OP_TEXT_READ:
        return 2;
    case OP_DIV:
    case OP_MOD:
    case OP_SQRT:
        return 8;
    default:
        return !instr_is(instr, OP_TRIVIAL);
    }
}

static bool can_be_variable(const Function *function, Value value)
{
    const ValueInfo *info = value_info(function, value);
    return info->kind == VALUE_VARIABLE ||
           (info->kind == VALUE_TEMPORARY && type_is_nameable(info->type));
}

/* A conversion counts only as the first chance to keep work whose own type has no name. */
static bool is_trivial_in_c(const Function *function, const ReuseFacts *facts)
{
    int cost = cost_of(function, facts->instr);
    if (facts->instr->op == OP_CONVERT)
        return facts->saving == cost || can_be_variable(function, facts->instr->args[0]);
    return cost == 0;
}

bool cost_reuse_pays(const PassOptions *options, const Function *function, const ReuseFacts *facts)
{
    const Instr *instr = facts->instr;
    bool is_trivial =
        prints_c(options) ? is_trivial_in_c(function, facts) : instr_is(instr, OP_TRIVIAL);
    if (op_is_text(instr->op) || (is_trivial && !options->cse3_trivial_ops))
        return false;
    bool is_near = facts->distance <= LONGEST_REUSE;
    if (!prints_c(options))
        return facts->leaves_loop || is_near || !value_is_register(function, facts->holder);

    if (facts->is_constant || !can_be_variable(function, instr->dest) ||
        !can_be_variable(function, facts->holder))
        return false;
    if (facts->leaves_loop)
        return true;
    return is_near && (is_trivial || facts->saving > NEW_VARIABLE_COST);
}

bool cost_forwarding_pays(const PassOptions *options, const Function *function, Value copy,
                          Value source)
{
    return !prints_c(options) ||
           (value_info(function, copy)->kind == VALUE_TEMPORARY &&
            can_be_variable(function, copy) && can_be_variable(function, source));
}

/* In C a constant has a name or a meaning that the reader should still see. */
bool cost_forwards_constants(const PassOptions *options)
{
    return !prints_c(options);
}

bool cost_prefers_variables(const PassOptions *options)
{
    return prints_c(options);
}

/* In C output, -O1 keeps to the paper's alias rules. */
bool cost_uses_types(const PassOptions *options)
{
    return options->type_aliasing && (options->level > 1 || !prints_c(options));
}

static bool is_constant_operand(const Function *function, const Block *block, Value value)
{
    for (int i = block->instrs.count - 1; i >= 0; i--)
        if (block->instrs.at[i].dest == value && block->instrs.at[i].op == OP_CONVERT)
            value = block->instrs.at[i].args[0];
    return !value_is_register(function, value);
}

static bool has_constant_bound(const Function *function, const Block *header)
{
    if (header->instrs.count < 2 || block_end(header)->op != OP_BRANCH)
        return false;
    const Instr *test = block_end(header) - 1;
    return OPS[test->op].signature == SIG_COMPARE &&
           (is_constant_operand(function, header, test->args[0]) ||
            is_constant_operand(function, header, test->args[1]));
}

/*
 * gcc -O2 vectorizes a loop only if that needs no remainder and no test for overlap: a straight
 * loop with a constant count, that does not mix stores with accesses through unknown pointers.
 * With one iteration fewer the count is no longer a multiple of the vector's length.
 */
static bool is_cheap_to_vectorize(const Function *function, Span loop)
{
    int branches = 0, stores = 0, accesses = 0, unknown = 0;
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs) {
            bool is_access = instr->op == OP_LOAD || instr->op == OP_STORE;
            if (instr->op == OP_CALL || instr->op == OP_SWITCH)
                return false;
            branches += instr->op == OP_BRANCH;
            stores += instr->op == OP_STORE;
            accesses += is_access;
            unknown += is_access && !instr->path->object;
        }
    return branches == 1 && (!stores || !unknown || accesses == 1) &&
           has_constant_bound(function, &function->blocks.at[loop.first]);
}

bool cost_anticipation_pays(const PassOptions *options)
{
    return options->anticipate && options->cse3 && options->rotate &&
           options->consumer != FOR_OPTIMIZING;
}

/* Each takes a register for the whole loop, and few registers outlive a call. */
int cost_most_speculated(const PassOptions *options, const Function *function, Span loop)
{
    if (!prints_c(options))
        return 0; /* `hoist` has done that */
    if (options->consumer == FOR_SIMPLE)
        return 2 * SPARE_REGISTERS;
    return span_calls(function, loop, false) ? 0 : SPARE_REGISTERS;
}

bool cost_allows_register(const PassOptions *options, const Type *type)
{
    return !prints_c(options) || type_is_nameable(type);
}

/* An optimizing compiler knows all that we do, and promotes by itself. */
int cost_most_promoted(const PassOptions *options)
{
    return options->consumer == FOR_OPTIMIZING ? 0 : SPARE_REGISTERS;
}

/* An optimizing compiler steps pointers by itself. It still vectorizes, as the counter stays. */
bool cost_walks_may_pay(const PassOptions *options)
{
    return options->consumer == FOR_SIMPLE || options->consumer == FOR_ANY;
}

/* clang does worse with a pointer that goes down. */
bool cost_allows_step(const PassOptions *options, int step)
{
    return step >= 0 || options->consumer == FOR_SIMPLE;
}

bool cost_reach_pays(const PassOptions *options, Reach reach, int work, int stepped)
{
    /* Where the compiler may not need it, a pointer must save more to be worth reading. */
    static const struct {
        int for_simple, for_any;
    } least_work[] = {[REACH_ONCE] = {2, 4},
                      [REACH_FROM_OTHER] = {3, INT_MAX},
                      [REACH_STEP] = {2, 5},
                      [REACH_LATE_STEP] = {4, INT_MAX},
                      [REACH_FIXED] = {2, 5}};
    /* A stepped pointer takes a register for the whole loop, and code before it. */
    if (reach >= REACH_STEP && (options->forbids_growth || stepped >= MOST_POINTERS))
        return false;
    return work >= (options->consumer == FOR_SIMPLE ? least_work[reach].for_simple
                                                    : least_work[reach].for_any);
}

/* To an optimizing compiler both forms are the same. A sum of a type that varies is cast back to it
 * after each step, and many nested casts are hard to read. */
int cost_longest_chain(const PassOptions *options, bool needs_casts)
{
    enum { LONGEST = 8, MOST_CASTS = 3 };
    if (options->consumer == FOR_ANY)
        return needs_casts ? MOST_CASTS : LONGEST;
    return options->consumer == FOR_SIMPLE ? LONGEST : 0;
}

static bool is_invariant(const Function *function, Span loop, const Instr *instr)
{
    for (int b = loop.first; b <= loop.last; b++)
        VEC_EACH (const Instr, other, function->blocks.at[b].instrs)
            if (instr_reads(instr, other->dest))
                return false;
    return !instr_has_effect(instr);
}

static bool has_conditional_invariant(const Function *function, Span loop)
{
    for (int b = loop.first + 1, furthest = b; b <= loop.last; b++) {
        const Block *block = &function->blocks.at[b];
        VEC_EACH (const Instr, instr, block->instrs)
            if (furthest > b && cost_of(function, instr) && is_invariant(function, loop, instr))
                return true;
        VEC_EACH (const int, to, block->successors)
            furthest = MAX(furthest, *to);
    }
    return false;
}

/*
 * A loop that ends on an element of a table, as in `e < first_edge[v + 1]`, tends to be short and
 * irregular. A second copy of its test is then one more branch to guess wrong.
 */
static bool has_bound_from_table(const Function *function, Span loop)
{
    const Block *header = &function->blocks.at[loop.first];
    VEC_EACH (const Instr, instr, header->instrs)
        if (instr->op == OP_LOAD && cost_of(function, instr) > 1)
            return true;
    return false;
}

bool cost_unrolling_may_pay(const PassOptions *options, const Function *function, Span loop)
{
    /* gcc and clang at -O2 move invariants by themselves, and do best with the loop as written. */
    if (!options->cse3 || options->consumer == FOR_OPTIMIZING)
        return false;
    /* Anticipation gets all but the conditional work out, with no second copy of the body. */
    if (cost_anticipation_pays(options))
        return options->consumer == FOR_SIMPLE && has_conditional_invariant(function, loop);
    return options->consumer != FOR_ANY ||
           (!is_cheap_to_vectorize(function, loop) && !has_bound_from_table(function, loop));
}

bool cost_unrolling_pays(const Function *function, Span loop, int saved)
{
    return (int64_t)saved * GROWTH_FOR_EACH_SAVED >= span_instr_count(function, loop);
}

static bool has_effects(const Function *function, Span span)
{
    for (int b = span.first; b <= span.last; b++)
        VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
            if (instr_is(instr, OP_WRITES) ||
                (instr->dest && value_info(function, instr->dest)->kind == VALUE_VARIABLE))
                return true;
    return false;
}

/* It lets loads leave them, and in assembly nobody has to read the second test. */
bool cost_rotates_outer_loops(const PassOptions *options)
{
    return !prints_c(options) && cost_anticipation_pays(options);
}

bool cost_rotation_pays(const PassOptions *options, const Function *function, Span condition,
                        Span body)
{
    bool has_body = span_instr_count(function, body) > body.last - body.first + 1;
    /* `while ((c = next()) != EOF)` written twice is harder to read, and only tcc gains. */
    if (options->consumer == FOR_ANY &&
        (has_effects(function, condition) || has_bound_from_table(function, condition)))
        return false;
    return options->consumer != FOR_OPTIMIZING && has_body &&
           span_instr_count(function, condition) <= LARGEST_CONDITION;
}

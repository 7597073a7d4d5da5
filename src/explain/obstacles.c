/*
 * An instruction is invariant if the loop sets none of its operands. What stands in the way of a
 * load is asked of CSE3's own transfer function: an instruction after which it forgets the load.
 */
#include "src/explain/obstacles.h"

#include "rtl/check/alias.h"
#include "rtl/opt/cost.h"
#include "rtl/opt/cse3.h"
#include "src/explain/quote.h"

#include <string.h>

typedef struct {
    Arena *arena; /* for the findings */
    const Function *function;
    const PassOptions *options;
    const LoopNest *nest;
    IntSets *sets;
    Equations *equations;
    Aliasing aliasing;

    /* Of the loop at hand. */
    const Loop *loop;
    int *writes; /* for each register */
    bool *is_invariant;
    VEC(const Instr *) effects;
    bool has_blamed_macros;
} Survey;

static const char COPY_IT[] = "if it cannot change, copy it to a local variable before the loop";
static const char KEEP_IT[] = "if nothing else changes it, keep it in a local variable";
static const char MOVE_IT[] = "if it is always safe to, set a local variable to it before the loop";

static bool forgets(const Survey *s, const Instr *effect, const Instr *load)
{
    equations_assume(s->equations, INTSET_EMPTY);
    equations_step(s->equations, load);
    IntSet known = equations_state(s->equations);
    equations_step(s->equations, effect);
    return !intset_is_subset(s->sets, known, equations_state(s->equations));
}

static const char *describe_effect(Arena *arena, const Instr *effect)
{
    const Expr *subject = subject_of(effect);
    if (subject && (effect->flags & INSTR_VOLATILE))
        return arena_printf(arena, "no load is reused across the volatile %s",
                            quote_expression(arena, subject));
    if (subject && !op_is_text(effect->op))
        return arena_printf(arena,
                            effect->op == OP_STORE ? "%s may overlap it" : "%s may change it",
                            quote_expression(arena, subject));
    const Node *node = effect->origin ? effect->origin->node : NULL;
    return arena_printf(arena, "%s may change it%s", node ? quote_node(arena, node) : "the loop",
                        op_is_text(effect->op) ? " in some build" : "");
}

static bool stores_to(const Instr *effect, const Instr *load)
{
    const Expr *place = effect->op == OP_STORE ? subject_of(effect) : NULL;
    return place && effect->path == load->path &&
           nodes_read_alike(&place->node, &subject_of(load)->node);
}

static bool runs_every_iteration(const Survey *s, int block)
{
    VEC_EACH (const int, latch, s->loop->latches)
        if (!dominates(s->nest->dominators, block, *latch))
            return false;
    return true;
}

static bool stands_in_the_way(const Survey *s, const Instr *effect, const Instr *load)
{
    return !stores_to(effect, load) && forgets(s, effect, load);
}

/* Asks the alias rules, while it pretends that a parameter is `restrict`. */
static bool restrict_would_free(const Survey *s, Value param, const Instr *load)
{
    Root *root = (Root *)s->aliasing.roots[param];
    if (root->kind != ROOT_PARAMETER || root->is_restrict)
        return false;
    Access loaded = access_of(s->function, load);
    bool is_free = root->is_restrict = true;
    for (int i = 0; is_free && i < s->effects.count; i++) {
        const Instr *effect = s->effects.at[i];
        Access stored = effect->op == OP_STORE ? access_of(s->function, effect) : (Access){0};
        is_free = (stored.path && accesses_differ_in_object(&s->aliasing, &stored, &loaded)) ||
                  !stands_in_the_way(s, effect, load);
    }
    root->is_restrict = false;
    return is_free;
}

/* The parameter that the store, or else the load, goes through, if `restrict` on it is enough. */
static const char *restrictable(const Survey *s, const Instr *store, const Instr *load)
{
    const Root *const *roots = s->aliasing.roots;
    const Value bases[] = {store->args[0], load->args[0]};
    for (size_t i = 0; roots && i < G_N_ELEMENTS(bases); i++)
        VEC_EACH (const Value, param, s->function->params)
            if (roots[*param] == roots[bases[i]] && restrict_would_free(s, *param, load))
                return value_info(s->function, *param)->text;
    return NULL;
}

static const char *memory_obstacle(const Survey *s, int block, const Instr *load, bool is_assigned)
{
    VEC_EACH (const Instr *const, effect, s->effects) {
        if (!stands_in_the_way(s, *effect, load))
            continue;
        const char *cause = describe_effect(s->arena, *effect);
        const char *param = (*effect)->op == OP_STORE && runs_every_iteration(s, block)
                                ? restrictable(s, *effect, load)
                                : NULL;
        if (param)
            return arena_printf(s->arena,
                                "%s; `restrict` on `%s` would allow keeping it in a variable",
                                cause, param);
        return arena_printf(s->arena, "%s; %s", cause, is_assigned ? KEEP_IT : COPY_IT);
    }
    return NULL;
}

static const char *other_obstacle(const Survey *s, int block, const Instr *instr)
{
    if (s->options->consumer == FOR_OPTIMIZING)
        return "--for=optimizing leaves it to the compiler";
    if (!runs_every_iteration(s, block))
        return arena_printf(s->arena, "it runs only under a condition; %s", MOVE_IT);
    VEC_EACH (const Instr *const, effect, s->effects)
        if ((*effect)->op == OP_CALL && subject_of(*effect) &&
            subject_of(*effect)->node.range.end <= subject_of(instr)->node.range.begin)
            return arena_printf(s->arena, "it comes after %s, which may not return; %s",
                                quote_expression(s->arena, subject_of(*effect)), MOVE_IT);
    return "moving it is not expected to pay";
}

static const char *obstacle_to(Survey *s, int block, const Instr *instr)
{
    if (is_plain_local(subject_of(instr))) {
        bool is_news = !s->has_blamed_macros;
        s->has_blamed_macros = true;
        return is_news ? "it is given to a macro that may take its address in another build" : NULL;
    }
    if (instr->flags & INSTR_VOLATILE)
        return "it is volatile";
    if (instr->op == OP_CALL)
        return "no call is moved; if its result cannot change, set a local variable to it before "
               "the loop";
    if (instr->op != OP_LOAD)
        return other_obstacle(s, block, instr);
    bool is_assigned = false;
    VEC_EACH (const Instr *const, effect, s->effects)
        is_assigned |= stores_to(*effect, instr);
    const char *obstacle = memory_obstacle(s, block, instr, is_assigned);
    return obstacle || is_assigned ? obstacle : other_obstacle(s, block, instr);
}

static bool has_invariant_operands(const Survey *s, const Instr *instr, bool *reads_register)
{
    for (int i = 0; i < instr->arg_count; i++) {
        Value operand = instr->args[i];
        if (s->writes[operand] && !s->is_invariant[operand])
            return false;
        *reads_register |= value_is_register(s->function, operand) && !s->writes[operand];
    }
    return true;
}

/* It gives a number and is handed nothing to write to, as strlen() and sqrt(). */
static bool looks_pure(const Instr *instr)
{
    const Type *type = instr->op == OP_CALL ? instr->signature : NULL;
    if (!type || !type->has_prototype || type->is_variadic || !type_is_arithmetic(type->base))
        return false;
    for (int i = 0; i < type->param_count; i++)
        if (type->params[i]->kind == TYPE_POINTER &&
            !(type->params[i]->base->qualifiers & QUAL_CONST))
            return false;
    return true;
}

static void examine(Survey *s, int block, const Instr *instr, Findings *findings)
{
    bool is_load = instr->op == OP_LOAD, is_worth_moving = is_load;
    if (!instr->dest || op_is_text(instr->op) ||
        (instr_has_effect(instr) && !is_load && !looks_pure(instr)) ||
        !has_invariant_operands(s, instr, &is_worth_moving))
        return;
    s->is_invariant[instr->dest] = !instr_is(instr, OP_READS) && s->writes[instr->dest] == 1 &&
                                   value_info(s->function, instr->dest)->kind == VALUE_TEMPORARY;
    if (!is_worth_moving || !subject_of(instr) || !cost_of(s->function, instr))
        return;
    const char *obstacle = obstacle_to(s, block, instr);
    if (obstacle)
        findings_add(
            s->arena, findings,
            (Finding){FOUND_STAYING, subject_of(instr), instr->op,
                      .predicate = arena_printf(s->arena, "is %s in the loop: %s",
                                                is_load ? "loaded" : "computed", obstacle)});
}

static void survey_loop(Survey *s, Arena *scratch, Findings *findings)
{
    const Block *blocks = s->function->blocks.at;
    memset(s->writes, 0, s->function->values.count * sizeof *s->writes);
    memset(s->is_invariant, 0, s->function->values.count * sizeof *s->is_invariant);
    s->effects.count = 0;
    s->has_blamed_macros = false;
    for (int b = s->loop->first; b <= s->loop->last; b++)
        for (int i = 0; s->nest->of_block[b] == s->loop && i < blocks[b].instrs.count; i++) {
            const Instr *instr = &blocks[b].instrs.at[i];
            s->writes[instr->dest] += instr->dest != NO_VALUE;
            if (instr_is(instr, OP_WRITES) || (instr->flags & INSTR_VOLATILE))
                VEC_PUSH(scratch, s->effects, instr);
        }
    for (int b = s->loop->first; b <= s->loop->last; b++)
        for (int i = 0; s->nest->of_block[b] == s->loop && i < blocks[b].instrs.count; i++)
            examine(s, b, &blocks[b].instrs.at[i], findings);
}

void obstacles_find(Arena *arena, const Function *function, const PassOptions *options,
                    Findings *findings)
{
    Arena *scratch = arena_new();
    Survey s = {arena,
                function,
                options,
                loop_nest_new(scratch, function),
                .sets = intsets_new(scratch),
                .aliasing =
                    aliasing_new(scratch, function, cse3_rules(options).alias_by_root, false),
                .writes = ARENA_ARRAY(scratch, int, function->values.count),
                .is_invariant = ARENA_ARRAY(scratch, bool, function->values.count)};
    s.equations = equations_new(scratch, function, s.sets, cse3_rules(options));
    VEC_EACH (Loop *const, loop, s.nest->loops) {
        s.loop = *loop;
        if (s.loop->is_innermost)
            survey_loop(&s, scratch, findings);
    }
    arena_free(scratch);
}

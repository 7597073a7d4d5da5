/*
 * The pipeline of the assembly route. A pass edits a copy in an arena of its own. The copy takes
 * the function's place if its checker accepts it.
 */
#include "rtl/opt/closed/draft.h"

#include <string.h>

struct Optimizer {
    Arena *arena;
    PassOptions options;
    MachineTraits machine;
    PassObserver observer;
    Callee *callees;
};

typedef enum {
    INLINE,
    FOLD,
    TIDY,
    SPLIT,
    PROMOTE,
    WIDEN,
    DIVIDE,
    PREHEADERS,
    HOIST,
    IF_CONVERT,
    REDUCE,
    EXIT_TESTS,
    PASS_COUNT
} PassId;

typedef struct {
    const char *name;
    bool (*run)(Draft *draft);
    CheckerId checker;
    bool is_on_loops;
} Pass;

static const Pass PASSES[PASS_COUNT] = {
    [INLINE] = {"inline", inline_calls, CHECK_INLINING, false},
    [FOLD] = {"fold", fold_constants, CHECK_SIMULATION, false},
    [TIDY] = {"tidy", tidy_graph, CHECK_SIMULATION, false},
    [SPLIT] = {"split", split_structs, CHECK_SIMULATION, false},
    [PROMOTE] = {"promote", promote_locals, CHECK_SIMULATION, false},
    [WIDEN] = {"widen", widen_counters, CHECK_EXACT, true},
    [DIVIDE] = {"divide", expand_divisions, CHECK_SIMULATION, false},
    [PREHEADERS] = {"preheaders", add_preheaders, CHECK_SIMULATION, true},
    [HOIST] = {"hoist", hoist_invariants, CHECK_SIMULATION, true},
    [IF_CONVERT] = {"if-convert", convert_branches, CHECK_SIMULATION, false},
    [REDUCE] = {"reduce", reduce_addresses, CHECK_SIMULATION, true},
    [EXIT_TESTS] = {"exit-tests", replace_exit_tests, CHECK_SIMULATION, true},
};

bool optimizer_has_pass(const char *name)
{
    for (const Pass *pass = PASSES; pass != PASSES + PASS_COUNT; pass++)
        if (!strcmp(pass->name, name))
            return true;
    return false;
}

/* One function on its way. */
typedef struct {
    const Optimizer *optimizer;
    const PassOptions *options;
    PassGains *gains;
    const Function *function;
    Arena *arena;              /* that holds it */
    int version;               /* counts the changes, from 1 */
    int last_seen[PASS_COUNT]; /* the version that each pass left */
    int last_swept;
    bool may_overflow; /* no pass that is yet to come counts on there being no overflow */
} Job;

static Job job_start(const Optimizer *optimizer, const Function *function, PassGains *gains)
{
    Arena *arena = arena_new();
    return (Job){.optimizer = optimizer,
                 .options = &optimizer->options,
                 .gains = gains,
                 .function = function_copy(arena, function),
                 .arena = arena,
                 .version = 1};
}

static Function *job_finish(Job *job, Arena *arena)
{
    Function *result = function_copy(arena, job->function);
    arena_free(job->arena);
    return result;
}

/* Returns whether the function changed. */
static bool run(Job *job, PassId id, bool is_on)
{
    const Optimizer *optimizer = job->optimizer;
    const Pass *pass = &PASSES[id];
    if (!is_on || job->last_seen[id] == job->version ||
        (pass->is_on_loops && !function_jumps_back(job->function)))
        return false;
    int64_t start = g_get_monotonic_time();
    Arena *arena = arena_new();
    Draft draft = {.function = function_copy(arena, job->function),
                   .machine = &optimizer->machine,
                   .callees = optimizer->callees};
    draft.function->wraps |= job->may_overflow;
    bool changed = pass->run(&draft);
    CheckedStep step = {pass->name, pass->checker, job->function, draft.function,
                        .witness = draft.witness};
    changed = changed && step_is_accepted(arena, &step, &optimizer->observer);
    arena_free(changed ? job->arena : arena);
    if (changed) {
        job->arena = arena;
        job->function = draft.function;
        job->version++;
    }
    job->last_seen[id] = job->version;
    if (optimizer->observer.after_pass)
        optimizer->observer.after_pass(optimizer->observer.context, pass->name, job->function,
                                       g_get_monotonic_time() - start);
    return changed;
}

static void run_shared_passes(Job *job, const PassOptions *options)
{
    const Function *before = job->function;
    job->function = passes_run(before, options, &job->optimizer->observer, job->gains);
    job->version += job->function != before;
    job->last_swept = job->version;
}

static void sweep(Job *job)
{
    PassOptions options = {
        .consumer = FOR_BACKEND, .self_moves = job->options->self_moves, .dce = job->options->dce};
    if (job->last_swept != job->version)
        run_shared_passes(job, &options);
}

static void reuse(Job *job)
{
    PassOptions options = *job->options;
    options.unroll = options.rotate = false;
    run_shared_passes(job, &options);
}

static void simplify(Job *job)
{
    enum { MOST_ROUNDS = 3 };
    run(job, TIDY, job->options->tidy);
    for (int round = 0; round < MOST_ROUNDS; round++) {
        run(job, FOLD, job->options->fold);
        sweep(job);
        if (!run(job, TIDY, job->options->tidy))
            break;
    }
    sweep(job);
}

static void hoist(Job *job)
{
    run(job, PREHEADERS, job->options->hoist);
    run(job, HOIST, job->options->hoist);
}

/* A promoted local may have held the address of another, which can then be promoted too. */
static void promote(Job *job)
{
    enum { MOST_ROUNDS = 3 };
    for (int round = 0; round < MOST_ROUNDS; round++) {
        run(job, SPLIT, job->options->split && !job->function->is_legal);
        if (!run(job, PROMOTE, job->options->promote))
            break;
        simplify(job);
    }
}

/* The body with calls inlined. Callees go first; one that is still under way is not inlined. */
static const Function *prepared_body(Optimizer *optimizer, const Symbol *symbol)
{
    Callee *callee = &optimizer->callees[symbol->id];
    if (callee->is_started)
        return callee->body;
    callee->is_started = true;
    if (function_may_return_twice(symbol->function))
        return callee->body = symbol->function;
    bool has_callees = false;
    VEC_EACH (const ValueInfo, info, symbol->function->values)
        if (optimizer->options.inlining && callee_is_visible(info->symbol, &optimizer->machine))
            has_callees |= prepared_body(optimizer, info->symbol) != NULL;
    Job job = job_start(optimizer, symbol->function, NULL);
    run(&job, INLINE, has_callees);
    simplify(&job);
    promote(&job);
    callee_set_body(callee, job_finish(&job, optimizer->arena));
    return callee->body;
}

Function *optimize_portable(Optimizer *optimizer, Arena *arena, const Symbol *symbol,
                            PassGains *gains)
{
    const PassOptions *options = &optimizer->options;
    Job job = job_start(optimizer, prepared_body(optimizer, symbol), gains);
    if (function_may_return_twice(job.function))
        return job_finish(&job, arena);
    /* Widening comes first, while all arithmetic still runs only where the program has it. */
    bool is_widened = run(&job, WIDEN, options->widen);
    job.may_overflow = true;
    if (is_widened) {
        sweep(&job);
        simplify(&job);
    }
    hoist(&job);
    run_shared_passes(&job, options);
    run(&job, FOLD, options->fold);
    run(&job, DIVIDE, options->divide);
    return job_finish(&job, arena);
}

Function *optimize_legal(Optimizer *optimizer, Arena *arena, const Function *legal,
                         PassGains *gains)
{
    enum { DEEPEST_CHOICE = 2 };
    const PassOptions *options = &optimizer->options;
    Job job = job_start(optimizer, legal, gains);
    if (function_may_return_twice(legal))
        return job_finish(&job, arena);
    simplify(&job);
    promote(&job);
    hoist(&job);
    /* Anticipation leaves no load for a second round, and `hoist` takes the rest. */
    if (options->anticipate)
        reuse(&job);
    else
        run_shared_passes(&job, options);
    simplify(&job);
    for (int depth = 0; depth < DEEPEST_CHOICE && run(&job, IF_CONVERT, options->if_convert);
         depth++)
        simplify(&job);

    run(&job, PREHEADERS, options->reduce || options->exit_tests);
    bool is_reduced = run(&job, REDUCE, options->reduce);
    sweep(&job);
    if (run(&job, EXIT_TESTS, options->exit_tests && !optimizer->machine.counts_loops) ||
        is_reduced) {
        hoist(&job);
        reuse(&job);
        simplify(&job);
    }
    return job_finish(&job, arena);
}

static void count_mention(Optimizer *optimizer, const Symbol *symbol)
{
    if (symbol)
        optimizer->callees[symbol->id].mentions++;
}

Optimizer *optimizer_new(Arena *arena, const Module *module, const PassOptions *options,
                         const MachineTraits *machine, const PassObserver *observer)
{
    Optimizer *optimizer = ARENA_NEW(arena, Optimizer);
    *optimizer = (Optimizer){arena, *options, *machine, observer ? *observer : (PassObserver){0},
                             ARENA_ARRAY(arena, Callee, module->symbols.count)};
    optimizer->options.consumer = FOR_BACKEND;
    VEC_EACH (Symbol *, symbol, module->symbols) {
        const Function *function = (*symbol)->function;
        VEC_EACH (const Relocation, relocation, (*symbol)->relocations)
            count_mention(optimizer, relocation->target);
        for (int b = 0; function && b < function->blocks.count; b++)
            VEC_EACH (const Instr, instr, function->blocks.at[b].instrs)
                for (int i = 0; i < instr->arg_count; i++)
                    count_mention(optimizer, value_info(function, instr->args[i])->symbol);
    }
    return optimizer;
}

/* The pipeline of one function, from top to bottom. */
#include "targets/compile.h"

#include "rtl/verify.h"
#include "targets/check/check.h"
#include "targets/legalize/legalize.h"
#include "targets/print.h"
#include "targets/steps.h"

#include <string.h>

static void refine(MachineFunction *function)
{
    if (function->target->refine)
        function->target->refine(function);
}

static bool schedules_early(const Target *target)
{
    return target->schedules_before_allocation;
}

static bool schedules_late(const Target *target)
{
    return target->schedules_after_allocation;
}

static void allocate(MachineFunction *function)
{
    machine_allocate(function, false);
}

static void allocate_plainly(MachineFunction *function)
{
    machine_allocate(function, true);
}

static const MachineStep STEPS[] = {
    {.name = "select", .run = machine_select},
    {.name = "rename", .run = machine_rename},
    {.name = "hoist-constants", .run = machine_hoist_constants, .level = 1},
    {.name = "refine", .run = refine},
    {.name = "schedule",
     .run = machine_schedule,
     .applies = schedules_early,
     .level = 1,
     .check = check_schedule},
    {.name = "allocate", .run = allocate, .check = check_allocation, .fall_back = allocate_plainly},
    {.name = "tail-calls", .run = machine_make_tail_calls, .level = 1},
    {.name = "shrink-wrap", .run = machine_shrink_wrap, .level = 1},
    {.name = "layout", .run = machine_linearize},
    {.name = "frame", .run = machine_build_frame},
    {.name = "reschedule",
     .run = machine_schedule,
     .applies = schedules_late,
     .level = 1,
     .check = check_schedule},
    {.name = "relax", .run = machine_relax_branches},
    {0},
};

static const MachineStep *find_among(const MachineStep *steps, const char *name)
{
    for (const MachineStep *step = steps; step && step->name; step++)
        if (!strcmp(step->name, name))
            return step;
    return NULL;
}

static const MachineStep *find_step(const char *name)
{
    const MachineStep *step = find_among(STEPS, name);
    for (const Target *const *target = TARGETS; *target && !step; target++)
        step = find_among((*target)->steps, name);
    return step;
}

bool backend_step_exists(const char *name)
{
    return find_step(name) || optimizer_has_pass(name) || !strcmp(name, "legalize");
}

static const char *switched_step(const char *word)
{
    return g_str_has_prefix(word, "no-") ? word + strlen("no-") : word;
}

bool backend_has_switch(const char *word)
{
    const MachineStep *step = find_step(switched_step(word));
    return step && step->level;
}

static bool is_enabled(const BackendOptions *options, const MachineStep *step)
{
    bool is_on = options->passes.level >= step->level;
    for (const char *const *word = options->switches; word && *word; word++)
        if (!strcmp(switched_step(*word), step->name))
            is_on = switched_step(*word) == *word;
    return is_on && (!step->applies || step->applies(options->target));
}

static void report_time(const Compiler *compiler, const char *step, const Function *function,
                        int64_t start)
{
    const PassObserver *observer = compiler->observer;
    if (observer->after_pass)
        observer->after_pass(observer->context, step, function, g_get_monotonic_time() - start);
}

static bool report_check(const Compiler *compiler, const char *step, const Function *function,
                         const char *rejection)
{
    const PassObserver *observer = compiler->observer;
    if (observer->checked)
        observer->checked(observer->context, step, function, rejection);
    return !rejection;
}

/* Runs a step on a copy, and returns that if the checker accepts it; else NULL. */
static MachineFunction *try_step(const Compiler *compiler, const MachineStep *step,
                                 void (*run)(MachineFunction *), MachineFunction *function)
{
    MachineFunction *result = machine_function_copy(function);
    run(result);
    return report_check(compiler, step->name, function->rtl, step->check(function, result)) ? result
                                                                                            : NULL;
}

static MachineFunction *run_step(const Compiler *compiler, const MachineStep *step,
                                 MachineFunction *function)
{
    if (!step->check) {
        step->run(function);
        return function;
    }
    MachineFunction *result = try_step(compiler, step, step->run, function);
    if (!result && step->fall_back)
        result = try_step(compiler, step, step->fall_back, function);
    if (!result && step->fall_back)
        function->refusal = (Refusal){"internal error: the register allocation failed its check",
                                      function->rtl->origin};
    return result ? result : function;
}

static bool can_address(const void *options, int64_t scale, int64_t offset, int size)
{
    return target_takes_address(((const BackendOptions *)options)->target, scale, offset, size);
}

static bool can_select(const void *options, const Type *type)
{
    return ((const BackendOptions *)options)->target->is_native(OP_SELECT, type, type);
}

static bool binds_locally(const void *options, const Symbol *function)
{
    return symbol_binds_locally(options, function);
}

MachineTraits machine_traits(const BackendOptions *options)
{
    const MachineStep *counting = find_among(options->target->steps, "hardware-loops");
    return (MachineTraits){options, can_address, can_select, binds_locally,
                           counting && is_enabled(options, counting)};
}

static Function *make_legal(const Compiler *compiler, Arena *arena, const Function *portable,
                            PassGains *gains, Refusal *refusal)
{
    const BackendOptions *options = compiler->options;
    int64_t start = g_get_monotonic_time();
    const Function *legal = legalize(arena, portable, options->target, refusal);
    if (!legal)
        return NULL;
    report_time(compiler, "legalize", legal, start);
    if (!report_check(compiler, "legalize", portable, rtl_verify(arena, legal))) {
        *refusal = (Refusal){"internal error: legalization gave ill-formed RTL", portable->origin};
        return NULL;
    }

    Function *function = optimize_legal(compiler->optimizer, arena, legal, gains);
    legalize_switches(function, options->target);
    flow_prepare(function, options->target);
    return function;
}

/* Runs a step if it is on, then the target's steps that follow it, until one refuses. */
static MachineFunction *run_with_followers(const Compiler *compiler, const MachineStep *step,
                                           MachineFunction *function)
{
    const BackendOptions *options = compiler->options;
    if (!function->refusal.reason && is_enabled(options, step)) {
        int64_t start = g_get_monotonic_time();
        function = run_step(compiler, step, function);
        report_time(compiler, step->name, function->rtl, start);
        if (options->dump && !g_strcmp0(options->dump_after, step->name))
            print_machine_ir(options->dump, function);
    }
    for (const MachineStep *own = options->target->steps; own && own->name; own++)
        if (!strcmp(own->follows, step->name))
            function = run_with_followers(compiler, own, function);
    return function;
}

MachineFunction *compile_function(const Compiler *compiler, Arena *arena, const Symbol *symbol,
                                  PassGains *gains, Refusal *refusal)
{
    const BackendOptions *options = compiler->options;
    const Function *portable = optimize_portable(compiler->optimizer, arena, symbol, gains);

    MachineFunction *function = ARENA_NEW(arena, MachineFunction);
    *function = (MachineFunction){.arena = arena,
                                  .target = options->target,
                                  .options = options,
                                  .rtl = make_legal(compiler, arena, portable, gains, refusal),
                                  .literals = compiler->literals};
    if (!function->rtl)
        return NULL;
    for (const MachineStep *step = STEPS; step->name; step++)
        function = run_with_followers(compiler, step, function);
    *refusal = function->refusal;
    return refusal->reason ? NULL : function;
}

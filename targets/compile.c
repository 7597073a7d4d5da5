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

static void finish(MachineFunction *function)
{
    if (function->target->finish)
        function->target->finish(function);
}

typedef struct {
    const char *name;
    void (*run)(MachineFunction *function);
    bool (*applies)(const Target *target); /* NULL if it always does */
    bool is_optional;                      /* it does not run at -O0, and -fno-NAME turns it off */
    const char *(*check)(const MachineFunction *before, const MachineFunction *after);
    void (*fall_back)(MachineFunction *function); /* for a rejected step that has to be done */
} MachineStep;

static const MachineStep STEPS[] = {
    {.name = "select", .run = machine_select},
    {.name = "rename", .run = machine_rename},
    {.name = "hoist-constants", .run = machine_hoist_constants, .is_optional = true},
    {.name = "refine", .run = refine},
    {.name = "schedule",
     .run = machine_schedule,
     .applies = schedules_early,
     .is_optional = true,
     .check = check_schedule},
    {.name = "allocate", .run = allocate, .check = check_allocation, .fall_back = allocate_plainly},
    {.name = "layout", .run = machine_linearize},
    {.name = "frame", .run = machine_build_frame},
    {.name = "reschedule",
     .run = machine_schedule,
     .applies = schedules_late,
     .is_optional = true,
     .check = check_schedule},
    {.name = "finish", .run = finish},
    {.name = "relax", .run = machine_relax_branches},
};

static const MachineStep *find_step(const char *name)
{
    for (size_t i = 0; i < G_N_ELEMENTS(STEPS); i++)
        if (!strcmp(STEPS[i].name, name))
            return &STEPS[i];
    return NULL;
}

bool backend_step_exists(const char *name)
{
    return find_step(name) || !strcmp(name, "legalize");
}

bool backend_step_is_optional(const char *name)
{
    return find_step(name) && find_step(name)->is_optional;
}

static bool is_enabled(const BackendOptions *options, const MachineStep *step)
{
    if (step->applies && !step->applies(options->target))
        return false;
    return !step->is_optional ||
           (options->passes.level > 0 &&
            !(options->disabled && g_strv_contains(options->disabled, step->name)));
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

static Function *make_legal(const Compiler *compiler, Arena *arena, const Function *portable,
                            PassGains *gains, Refusal *refusal)
{
    const BackendOptions *options = compiler->options;
    int64_t start = g_get_monotonic_time();
    const Function *legal = legalize(arena, portable, options->target, refusal);
    if (!legal)
        return NULL;
    report_time(compiler, "legalize", legal, start);

    PassOptions passes = options->passes;
    passes.consumer = FOR_BACKEND;
    PassGains more = {0};
    Function *function =
        function_copy(arena, passes_run(legal, &passes, compiler->observer, &more));
    gains->loops_unrolled += more.loops_unrolled;
    gains->loops_rotated += more.loops_rotated;
    gains->reused += more.reused;
    gains->hoisted += more.hoisted;

    legalize_switches(function, options->target);
    flow_prepare(function, options->target);
    return function;
}

MachineFunction *compile_function(const Compiler *compiler, Arena *arena, const Function *portable,
                                  PassGains *gains, Refusal *refusal)
{
    const BackendOptions *options = compiler->options;
    PassOptions passes = options->passes;
    passes.consumer = FOR_BACKEND;
    portable = passes_run(function_copy(arena, portable), &passes, compiler->observer, gains);

    MachineFunction *function = ARENA_NEW(arena, MachineFunction);
    *function = (MachineFunction){.arena = arena,
                                  .target = options->target,
                                  .options = options,
                                  .rtl = make_legal(compiler, arena, portable, gains, refusal),
                                  .literals = compiler->literals};
    if (!function->rtl)
        return NULL;
    for (const MachineStep *step = STEPS; step < STEPS + G_N_ELEMENTS(STEPS); step++) {
        if (!is_enabled(options, step))
            continue;
        int64_t start = g_get_monotonic_time();
        function = run_step(compiler, step, function);
        if (function->refusal.reason) {
            *refusal = function->refusal;
            return NULL;
        }
        report_time(compiler, step->name, function->rtl, start);
        if (options->dump && !g_strcmp0(options->dump_after, step->name))
            print_machine_ir(options->dump, function);
    }
    return function;
}

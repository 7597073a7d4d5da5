/*
 * The C route for one function. If the optimized RTL has no good form in C, say because an unrolled
 * iteration would need a goto, the passes run again with less freedom.
 */
#include "src/rewrite.h"

#include "emit/print.h"
#include "rtl/verify.h"

struct Rewriter {
    Unit *unit;
    Speller *speller;
    RewriteOptions options;
    PrintOptions print;
};

Rewriter *rewriter_new(Unit *unit, MacroTable *macros, const RewriteOptions *options)
{
    Rewriter *rewriter = ARENA_NEW(unit->arena, Rewriter);
    Outliner *outliner = outliner_new(unit->arena, macros);
    *rewriter = (Rewriter){unit,
                           speller_new(unit, macros, outliner),
                           *options,
                           {options->passes.consumer, options->keep_lines, outliner}};
    return rewriter;
}

static void report_step(const Rewriter *rewriter, const char *step, const Function *function,
                        int64_t start)
{
    const PassObserver *observer = rewriter->options.observer;
    if (observer && observer->after_pass)
        observer->after_pass(observer->context, step, function, g_get_monotonic_time() - start);
}

static const Function *lower_checked(Rewriter *rewriter, Arena *arena, const Decl *definition,
                                     Spelled **spelled, Refusal *refusal)
{
    const PassObserver *observer = rewriter->options.observer;
    int64_t start = g_get_monotonic_time();
    *spelled = spell_function(rewriter->speller, arena, definition, refusal);
    const Function *lowered =
        *spelled ? lower_function(arena, rewriter->unit, definition, *spelled, refusal) : NULL;
    if (!lowered)
        return NULL;
    report_step(rewriter, "lower", lowered, start);
    refusal->reason = rtl_verify(arena, lowered);
    if (observer && observer->checked)
        observer->checked(observer->context, "lower", lowered, refusal->reason);
    return refusal->reason ? NULL : lowered;
}

/* Takes away the next thing that can make RTL unprintable. Returns false if none is left. */
static bool restrain(PassOptions *passes)
{
    bool duplicated = passes->unroll || passes->rotate, reused = passes->cse3;
    passes->unroll = passes->rotate = false;
    passes->cse3 &= duplicated;
    return duplicated || reused;
}

/* What the rewritten function gains, or NULL. */
static const char *describe_gain(Arena *arena, const Rewriter *rewriter, PassGains gains,
                                 Printed printed)
{
    GString *gain = arena_string(arena);
    if (gains.hoisted)
        g_string_append_printf(gain, ", computations moved out of loops: %d", gains.hoisted);
    if (gains.reused > gains.hoisted)
        g_string_append_printf(gain, ", computations reused: %d", gains.reused - gains.hoisted);
    if (gains.loops_rotated && rewriter->options.passes.consumer == FOR_SIMPLE)
        g_string_append_printf(gain, ", loops rotated: %d", gains.loops_rotated);
    if (printed.registers && rewriter->options.passes.level > 0)
        g_string_append_printf(gain, ", variables declared register: %d", printed.registers);
    return gain->len ? gain->str + 2 : NULL;
}

Rewrite rewrite_function(Rewriter *rewriter, Arena *arena, const Decl *definition)
{
    const RewriteOptions *options = &rewriter->options;
    Refusal refusal = {0};
    Spelled *spelled;
    const Function *lowered = lower_checked(rewriter, arena, definition, &spelled, &refusal);
    if (!lowered)
        return (Rewrite){.status = STATUS_SKIPPED, .reason = refusal.reason};

    Rewrite rewrite = {.original = definition->node.range, .condition = spelled->outline.condition};
    PassOptions passes = options->passes;
    Printed printed;
    do {
        rewrite.gains = (PassGains){0};
        rewrite.rtl = passes_run(lowered, &passes, options->observer, &rewrite.gains);
        int64_t start = g_get_monotonic_time();
        printed = print_as_c(arena, rewrite.rtl, lowered, spelled, &rewriter->print);
        report_step(rewriter, "print", rewrite.rtl, start);
    } while (!printed.text && restrain(&passes));

    const char *gain = describe_gain(arena, rewriter, rewrite.gains, printed);
    if (!printed.text) {
        rewrite.status = STATUS_SKIPPED;
        rewrite.reason = printed.reason;
    } else if (!gain && !options->rewrite_all) {
        rewrite.status = STATUS_UNCHANGED;
        rewrite.reason = "nothing to gain";
    } else {
        rewrite.status = STATUS_OPTIMIZED;
        rewrite.reason = gain ? gain : "printed again, as --rewrite-all asks";
        rewrite.text = printed.text;
        rewrite.sets_line = printed.sets_line;
    }
    return rewrite;
}

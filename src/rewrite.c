/*
 * The C route for one function. If the optimized RTL has no good form in C, say because an unrolled
 * iteration would need a goto, it tries again with less freedom.
 */
#include "src/rewrite.h"

#include "emit/print.h"
#include "rtl/verify.h"

enum { MOST_TRIES_AT_FULL_STRENGTH = 4 };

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

/* One try at a function, and what the next may do differently. */
typedef struct {
    Arena *arena;
    const Decl *definition;
    PassOptions passes;
    GHashTable *kept; /* the expressions that stay as text */
    int tries;

    const Spelled *spelled;
    const Function *optimized;
    PassGains gains;
    Printed printed;
} Attempt;

static const Function *lower_checked(Rewriter *rewriter, Attempt *attempt, Refusal *refusal)
{
    const PassObserver *observer = rewriter->options.observer;
    Arena *arena = attempt->arena;
    int64_t start = g_get_monotonic_time();
    Spelled *spelled =
        spell_function(rewriter->speller, arena, attempt->definition, attempt->kept, refusal);
    const Function *lowered =
        spelled ? lower_function(arena, rewriter->unit, attempt->definition, spelled, refusal)
                : NULL;
    if (!lowered)
        return NULL;
    attempt->spelled = spelled;
    report_step(rewriter, "lower", lowered, start);
    refusal->reason = rtl_verify(arena, lowered);
    if (observer && observer->checked)
        observer->checked(observer->context, "lower", lowered, refusal->reason);
    return refusal->reason ? NULL : lowered;
}

static void try_rewriting(Rewriter *rewriter, Attempt *attempt)
{
    Refusal refusal = {0};
    const Function *lowered = lower_checked(rewriter, attempt, &refusal);
    attempt->tries++;
    attempt->gains = (PassGains){0};
    attempt->optimized = NULL;
    attempt->printed = (Printed){.reason = refusal.reason};
    if (!lowered)
        return;
    attempt->optimized =
        passes_run(lowered, &attempt->passes, rewriter->options.observer, &attempt->gains);
    int64_t start = g_get_monotonic_time();
    attempt->printed =
        print_as_c(attempt->arena, attempt->optimized, lowered, attempt->spelled, &rewriter->print);
    report_step(rewriter, "print", attempt->optimized, start);
}

/* Takes away the next thing that can make RTL unprintable. Returns false if none is left. */
static bool restrain(Attempt *attempt)
{
    PassOptions *passes = &attempt->passes;
    bool keeps_more = false;
    VEC_EACH (const Node *const, culprit, attempt->printed.culprits)
        keeps_more |= g_hash_table_add(attempt->kept, (void *)*culprit);
    if (keeps_more && attempt->tries < MOST_TRIES_AT_FULL_STRENGTH)
        return true;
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
    Attempt attempt = {arena, definition, rewriter->options.passes,
                       .kept = arena_hash_table(arena, NULL, NULL)};
    do
        try_rewriting(rewriter, &attempt);
    while (attempt.optimized && !attempt.printed.text && restrain(&attempt));

    Printed printed = attempt.printed;
    Rewrite rewrite = {STATUS_SKIPPED, printed.reason, attempt.optimized, .gains = attempt.gains};
    if (!printed.text)
        return rewrite;
    const char *gain = describe_gain(arena, rewriter, attempt.gains, printed);
    if (!gain && !rewriter->options.rewrite_all) {
        rewrite.status = STATUS_UNCHANGED;
        rewrite.reason = "nothing to gain";
        return rewrite;
    }
    rewrite.status = STATUS_OPTIMIZED;
    rewrite.reason = gain ? gain : "printed again, as --rewrite-all asks";

    if (attempt.spelled->is_from_macro)
        rewrite.body = (NewBody){definition->body->node.spelling->first,
                                 definition->body->node.spelling->end, printed.text};
    else
        rewrite.text = printed.text;
    rewrite.condition = attempt.spelled->outline.condition;
    rewrite.sets_line = printed.sets_line;
    return rewrite;
}

const char *rewrite_invocation(Rewriter *rewriter, Arena *arena, SourceRange invocation,
                               const NewBody *bodies, int count)
{
    return spell_expansion(rewriter->speller, arena, invocation, bodies, count);
}

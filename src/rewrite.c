/*
 * The C route for one function. If the optimized RTL has no good form in C, say because an unrolled
 * iteration would need a goto, it tries again with less freedom.
 */
#include "src/rewrite.h"

#include "emit/print.h"
#include "rtl/verify.h"
#include "src/reading.h"

enum { MOST_TRIES_AT_FULL_STRENGTH = 4 };

static void report_step(const PassObserver *observer, const char *step, const Function *function,
                        int64_t start)
{
    if (observer && observer->after_pass)
        observer->after_pass(observer->context, step, function, g_get_monotonic_time() - start);
}

/* One try at a function, and what the next may do differently. */
typedef struct {
    Arena *arena;
    const Reading *reading;
    const Decl *definition;
    const Inlined *inlined;
    const RewriteOptions *options;
    PassOptions passes;
    GHashTable *kept; /* the expressions that stay as text */
    int tries;

    const Spelled *spelled;
    const Function *optimized;
    PassGains gains;
    Printed printed;
} Attempt;

static void note_inlined(Spelled *spelled, const Inlined *inlined)
{
    spelled->mixes_declarations = inlined->mixes_declarations;
    VEC_EACH (Decl *const, local, spelled->locals)
        (*local)->node.spelling->is_inlined =
            g_hash_table_contains(inlined->variables, intern((*local)->name));
}

static const Function *lower_checked(Attempt *attempt, Refusal *refusal)
{
    const PassObserver *observer = attempt->options->observer;
    Arena *arena = attempt->arena;
    const Reading *reading = attempt->reading;
    int64_t start = g_get_monotonic_time();
    Spelled *spelled =
        spell_function(reading->speller, arena, attempt->definition, attempt->kept, refusal);
    const Function *lowered =
        spelled ? lower_function(arena, reading->unit, attempt->definition, spelled, refusal)
                : NULL;
    if (!lowered)
        return NULL;
    if (attempt->inlined->calls)
        note_inlined(spelled, attempt->inlined);
    attempt->spelled = spelled;
    report_step(observer, "lower", lowered, start);
    refusal->reason = rtl_verify(arena, lowered);
    if (observer && observer->checked)
        observer->checked(observer->context, "lower", lowered, refusal->reason);
    return refusal->reason ? NULL : lowered;
}

static void try_rewriting(Attempt *attempt)
{
    const RewriteOptions *options = attempt->options;
    Refusal refusal = {0};
    const Function *lowered = lower_checked(attempt, &refusal);
    attempt->tries++;
    attempt->gains = (PassGains){0};
    attempt->optimized = NULL;
    attempt->printed = (Printed){.reason = refusal.reason};
    if (!lowered)
        return;
    attempt->optimized = passes_run(lowered, &attempt->passes, options->observer, &attempt->gains);
    int64_t start = g_get_monotonic_time();
    PrintOptions print = {options->passes.consumer, options->keep_lines,
                          attempt->reading->outliner};
    attempt->printed =
        print_as_c(attempt->arena, attempt->optimized, lowered, attempt->spelled, &print);
    report_step(options->observer, "print", attempt->optimized, start);
    remark_printed(options->observer ? options->observer->remarks : NULL, attempt->optimized,
                   attempt->printed.text, attempt->printed.marks);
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
    if (attempt->gains.loops_unswitched) {
        passes->unswitch = false;
        return true;
    }
    bool duplicated = passes->unroll || passes->rotate, reused = passes->cse3;
    passes->unroll = passes->rotate = false;
    passes->cse3 &= duplicated;
    return duplicated || reused;
}

/* What the rewritten function gains, or NULL. */
static const char *describe_gain(const Attempt *attempt)
{
    const RewriteOptions *options = attempt->options;
    PassGains gains = attempt->gains;
    Printed printed = attempt->printed;
    GString *gain = arena_string(attempt->arena);
    if (attempt->inlined->calls)
        g_string_append_printf(gain, ", calls inlined: %d", attempt->inlined->calls);
    if (gains.nests_reordered)
        g_string_append_printf(gain, ", loop nests reordered: %d", gains.nests_reordered);
    if (gains.nests_rewritten > gains.nests_reordered)
        g_string_append_printf(gain, ", loop nests rewritten in their order: %d",
                               gains.nests_rewritten - gains.nests_reordered);
    if (gains.hoisted)
        g_string_append_printf(gain, ", computations moved out of loops: %d", gains.hoisted);
    if (gains.reused > gains.hoisted)
        g_string_append_printf(gain, ", computations reused: %d", gains.reused - gains.hoisted);
    if (gains.promoted)
        g_string_append_printf(gain, ", places kept in a variable: %d", gains.promoted);
    if (gains.loops_unswitched)
        g_string_append_printf(gain, ", loops unswitched: %d", gains.loops_unswitched);
    if (gains.pointers)
        g_string_append_printf(gain, ", pointers for subscripts: %d", gains.pointers);
    if (gains.chained)
        g_string_append_printf(gain, ", updates joined: %d", gains.chained);
    if (gains.loops_rotated && options->passes.consumer == FOR_SIMPLE)
        g_string_append_printf(gain, ", loops rotated: %d", gains.loops_rotated);
    if (printed.registers && options->passes.level > 0)
        g_string_append_printf(gain, ", variables declared register: %d", printed.registers);
    return gain->len ? gain->str + 2 : NULL;
}

static const char *both(Arena *arena, const char *a, const char *b)
{
    return a && b ? arena_printf(arena, "%s && %s", a, b) : a ? a : b;
}

Rewrite rewrite_function(Arena *arena, const Reading *reading, const Decl *definition,
                         PassGains earlier, const Inlined *inlined, const RewriteOptions *options)
{
    Attempt attempt = {arena,
                       reading,
                       definition,
                       inlined,
                       options,
                       options->passes,
                       .kept = arena_hash_table(arena, NULL, NULL)};
    do
        try_rewriting(&attempt);
    while (attempt.optimized && !attempt.printed.text && restrain(&attempt));

    Printed printed = attempt.printed;
    attempt.gains.nests_rewritten = earlier.nests_rewritten;
    attempt.gains.nests_reordered = earlier.nests_reordered;
    Rewrite rewrite = {STATUS_SKIPPED, printed.reason, attempt.optimized, .gains = attempt.gains};
    if (!printed.text)
        return rewrite;
    const char *gain = describe_gain(&attempt);
    if (!gain && !options->rewrite_all) {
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
    rewrite.condition = both(arena, attempt.spelled->outline.condition, inlined->condition);
    rewrite.sets_line = printed.sets_line;
    return rewrite;
}

/*
 * Old and new regions are paired by where they stand in the user's own text. A region that a
 * formatter has re-spaced is left as it is; otherwise the two tools would undo each other for ever.
 */
#include "src/workflow/update.h"

#include "src/input.h"
#include "src/output.h"
#include "src/workflow/process.h"

#include <unistd.h>

typedef struct {
    Arena *arena;
    Text text;
    Regions found;
    int next, additions_passed;
    size_t added;
} Walk;

#define NO_MORE SIZE_MAX

static Walk walk_regions(Arena *arena, Text text)
{
    return (Walk){.arena = arena, .text = text, .found = regions_find(arena, text)};
}

/* Where the next region's original begins once all additions are removed. */
static size_t next_place(Walk *walk)
{
    if (walk->next == walk->found.regions.count)
        return NO_MORE;
    size_t begin = walk->found.regions.at[walk->next].original.begin;
    for (; walk->additions_passed < walk->found.additions.count; walk->additions_passed++) {
        Span addition = walk->found.additions.at[walk->additions_passed];
        if (addition.end > begin)
            break;
        walk->added += addition.end - addition.begin;
    }
    return begin - walk->added;
}

static bool same_but_for_spacing(const Walk *a, Span in_a, const Walk *b, Span in_b)
{
    return g_str_equal(region_digest(a->arena, a->text, in_a),
                       region_digest(b->arena, b->text, in_b));
}

static void append_span(GString *out, Text text, size_t begin, size_t end)
{
    g_string_append_len(out, text.at + begin, (gssize)(end - begin));
}

static const Outcome *next_optimized(const Outcome *outcome)
{
    while (outcome->status != STATUS_OPTIMIZED)
        outcome++;
    return outcome;
}

Text update_merge(Source *old, Text fresh, const Stats *stats, bool reports)
{
    Walk before = walk_regions(old->arena, old->text), after = walk_regions(old->arena, fresh);
    GString *merged = arena_string(old->arena);
    const Outcome *outcome = stats->outcomes.at;
    size_t copied = 0;
    bool is_stale = false;
    while (next_place(&before) != NO_MORE || next_place(&after) != NO_MORE) {
        size_t place = MIN(next_place(&before), next_place(&after));
        const Region *was =
            next_place(&before) == place ? &before.found.regions.at[before.next++] : NULL;
        const Region *now =
            next_place(&after) == place ? &after.found.regions.at[after.next++] : NULL;
        const Outcome *function = now ? next_optimized(outcome) : NULL;
        outcome = now ? function + 1 : outcome;

        if (was && now && !was->is_edited &&
            same_but_for_spacing(&before, was->lines, &after, now->lines)) {
            append_span(merged, fresh, copied, now->lines.begin);
            append_span(merged, old->text, was->lines.begin, was->lines.end);
            copied = now->lines.end;
            continue;
        }
        is_stale = true;
        if (reports && now)
            report_error(function->position,
                         was ? "the generated code of '%s' is stale"
                             : "'%s' has not been optimized",
                         function->name);
        else if (reports && was)
            report_error(source_position(old, was->lines.begin), "this generated code is stale");
    }
    append_span(merged, fresh, copied, fresh.length);

    if (!is_stale &&
        same_but_for_spacing(&before, (Span){0, old->text.length}, &after, (Span){0, fresh.length}))
        return old->text;
    if (!is_stale && reports)
        report_error(source_position(old, 0), "the #line directives of c2copt are stale");
    return (Text){merged->str, merged->len};
}

bool update_show_diff(Source *old, Text fresh)
{
    Arena *arena = old->arena;
    char *copy = arena_printf(arena, "%s/c2copt-XXXXXX", g_get_tmp_dir());
    int descriptor = g_mkstemp(copy);
    if (descriptor < 0)
        return report_error(NOWHERE, "cannot make a file in %s", g_get_tmp_dir());
    close(descriptor);
    const char *command[] = {"diff",    "-auN", "-L",      old->path, "-L",
                             old->path, "--",   old->path, copy};
    bool ok =
        output_write(copy, fresh) &&
        process_run(arena, (Words){.at = command, .count = G_N_ELEMENTS(command)}, 0).status <= 1;
    unlink(copy);
    return ok;
}

bool update_write(Source *old, Text fresh)
{
    Text now;
    if (!input_read_file(old->arena, old->path, SIZE_MAX, &now))
        return false;
    if (!text_equal(now, old->text) && !text_equal(now, fresh))
        return report_error(source_position(old, 0),
                            "this file changed while c2copt ran; run it again");
    return outputs_write(&(Output){.path = old->path, .text = fresh, .is_precious = true}, 1);
}

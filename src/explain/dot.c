/*
 * A block is a table: its name, its invariant and its instructions. Loops are nested boxes. The
 * invariants come from running CSE3's analysis once more, on the code that is drawn.
 */
#include "src/explain/dot.h"

#include "rtl/liveness.h"
#include "rtl/opt/cse3.h"
#include "rtl/text.h"
#include "src/explain/journal.h"
#include "src/explain/markup.h"

#include <string.h>

enum { LONGEST_LINE = 100 };

typedef struct {
    GString *out, *line;
    const Function *function;
    const LoopNest *nest;
    const Liveness *liveness;
    Invariants invariants;
} Drawing;

static void write_instr(const Drawing *d, const Instr *instr)
{
    rtl_print_instr(g_string_truncate(d->line, 0), d->function, instr);
    if (d->line->len > LONGEST_LINE)
        g_string_append(g_string_truncate(d->line, LONGEST_LINE), "...");
    size_t start = d->out->len;
    markup_append(d->out, d->line->str);
    /* Graphviz reads \N and the like even here, and the text's own backslashes must stay. */
    for (size_t at = start; at < d->out->len; at++)
        if (d->out->str[at] == '\\')
            g_string_insert_c(d->out, (gssize)at++, '\\');
    g_string_append(d->out, "<br/>");
}

static void begin_cell(const Drawing *d, const char *colour)
{
    g_string_append_printf(d->out, "\n    <tr><td align=\"left\" balign=\"left\" bgcolor=\"%s\">",
                           colour);
}

/* Equations about registers that nothing reads any more would only crowd the picture. */
static void write_invariant(const Drawing *d, int block)
{
    const Invariants *invariants = &d->invariants;
    int written = 0;
    INTSET_EACH (number, invariants->sets, invariants->at_entry[block]) {
        const Equation *equation = &invariants->catalog.at[number];
        if (!intset_contains(d->liveness->sets, d->liveness->live_in[block], equation->dest))
            continue;
        if (written++ == 0)
            begin_cell(d, "#e6f4ea");
        write_instr(d, equation);
    }
    g_string_append(d->out, written ? "</td></tr>" : "");
}

static void write_block(const Drawing *d, int block)
{
    const Block *code = &d->function->blocks.at[block];
    const Origin *origin = code->instrs.at[0].origin;
    g_string_append_printf(d->out,
                           "  b%d [label=<<table border=\"0\" cellborder=\"1\" cellspacing=\"0\" "
                           "cellpadding=\"4\" color=\"#8c959f\">",
                           block);
    begin_cell(d, "#eaeef2");
    g_string_append_printf(d->out, "<b>block %d</b>", block);
    Location location = origin && origin->node ? node_location(origin->node) : (Location){0};
    if (location.file)
        g_string_append_printf(d->out, ", line %d", location_position(location).line);
    g_string_append(d->out, "</td></tr>");
    write_invariant(d, block);
    begin_cell(d, "white");
    VEC_EACH (const Instr, instr, code->instrs)
        write_instr(d, instr);
    g_string_append(d->out, "</td></tr></table>>];\n");
}

/* The blocks of a loop, or with NULL those of the whole function. */
static void write_blocks(const Drawing *d, const Loop *loop)
{
    int last = loop ? loop->last : d->function->blocks.count - 1;
    for (int b = loop ? loop->first : 0; b <= last; b++) {
        const Loop *own = d->nest->of_block[b];
        if (own == loop && cfg_reaches(d->nest->cfg, b)) {
            write_block(d, b);
        } else if (own && own->parent == loop && own->header == b) {
            g_string_append_printf(d->out, "  subgraph cluster_%d {\n  label=\"\";\n", b);
            write_blocks(d, own);
            g_string_append(d->out, "  }\n");
        }
    }
}

static void write_edges(const Drawing *d, int from)
{
    const Block *block = &d->function->blocks.at[from];
    for (int i = 0; i < block->successors.count; i++) {
        int to = block->successors.at[i];
        if (!block_takes_edge(d->function, block, i))
            continue;
        g_string_append_printf(d->out, "  b%d -> b%d [", from, to);
        if (block_end(block)->op == OP_BRANCH)
            g_string_append_printf(d->out, "label=\" %s\" ", i ? "no" : "yes");
        else if (block_end(block)->op == OP_SWITCH)
            g_string_append_printf(d->out, i ? "label=\" case #%d\" " : "label=\" default\" ", i);
        bool goes_back = dominates(d->nest->dominators, to, from);
        g_string_append(d->out, goes_back ? "color=\"#0969da\" constraint=false];\n"
                                          : "color=\"#57606a\"];\n");
    }
}

void dot_write(GString *out, const Function *function, const Options *options)
{
    if (options->drawn_function && !g_str_equal(options->drawn_function, function->symbol->name))
        return;
    PassOptions passes = options_for_passes(options);
    Arena *arena = arena_new();
    Drawing d = {out,
                 arena_string(arena),
                 function,
                 loop_nest_new(arena, function),
                 liveness_new(arena, function, LIVE_IF_READ),
                 cse3_run(arena, function, &passes).invariants};
    g_string_append(out, "digraph <");
    markup_append(out, function->symbol->name);
    g_string_append(out, "> {\n  label=\"\\G\"; labelloc=t; newrank=true; fontname=monospace;\n"
                         "  style=\"rounded,dashed\"; color=\"#0969da\";\n"
                         "  node [shape=plain fontname=monospace fontsize=10];\n"
                         "  edge [fontname=monospace fontsize=9];\n");
    write_blocks(&d, NULL);
    for (int b = 0; b < function->blocks.count; b++)
        if (cfg_reaches(d.nest->cfg, b))
            write_edges(&d, b);
    g_string_append(out, "}\n");
    arena_free(arena);
}

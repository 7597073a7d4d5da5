/*
 * Finds the nests of a function, the outermost first, and takes each through modelling, planning,
 * checking and writing. The new loops go in front of the old: `if (guard) { new } else old`.
 */
#include "src/nests/edits.h"

#include "rtl/nest/text.h"
#include "src/nests/writer.h"

#include <string.h>

/* These keep the time linear, and the output in proportion, for a function of any length. */
enum { MOST_ATTEMPTS = 96, MOST_REWRITTEN = 24 };

typedef struct {
    Job *job;
    Arena *arena;
    const Reading *reading;
    const Decl *definition;
    Spelled *spelled;
    PassOptions options;
    Solver *solver;
    GHashTable *names;
    int attempts;
    Edits *edits;
    PassGains *gains;
} Finder;

static bool is_for(const Node *node)
{
    return node->class == NODE_STMT && ((const Stmt *)node)->kind == STMT_FOR;
}

static bool leaves_or_calls(Node *node, void *context)
{
    if (node->class == NODE_STMT)
        return ((Stmt *)node)->kind >= STMT_WHILE && !is_for(node);
    return node->class == NODE_EXPR && ((Expr *)node)->kind == EXPR_CALL &&
           kind_of_call(context, (Expr *)node) == CALL_HAS_EFFECTS;
}

static bool subscripts(Node *node, G_GNUC_UNUSED void *context)
{
    return node->class == NODE_EXPR &&
           (((Expr *)node)->kind == EXPR_INDEX || ((Expr *)node)->kind == EXPR_DEREF);
}

/* A first look, which spares most functions from being spelled. */
static bool is_promising(Node *node, void *finder)
{
    const Finder *f = finder;
    return is_for(node) && ((Stmt *)node)->init && any_node(node, subscripts, NULL) &&
           !any_node(node, leaves_or_calls, (void *)f->reading);
}

static bool is_worth_a_look(Node *node, void *finder)
{
    const Finder *f = finder;
    return f->job->stats->observer.remarks ? is_for(node) : is_promising(node, finder);
}

static void note_names(Finder *f)
{
    f->names = arena_adopt(f->arena, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                           (GDestroyNotify)g_hash_table_unref);
    VEC_EACH (const Token, token, f->spelled->expanded->tokens)
        if (token->kind == TOKEN_NAME)
            g_hash_table_add(f->names, g_strdup(token->text));
    GHashTableIter hidden;
    g_hash_table_iter_init(&hidden, f->spelled->text_names);
    for (void *name; g_hash_table_iter_next(&hidden, &name, NULL);)
        g_hash_table_add(f->names, g_strdup(name));
}

static void add_edit(Finder *f, Span span, const char *text, Marks marks)
{
    Arena *arena = f->job->arena;
    marks.at = arena_copy(arena, marks.at, sizeof(Mark) * (size_t)marks.count);
    VEC_PUSH(arena, *f->edits,
             (Edit){.span = span, .text = arena_strdup(arena, text), .marks = marks});
}

static Span span_of(const Finder *f, Stmt *const *loops, int count)
{
    SourceRange range = written_range(f->spelled, loops[0]->node.spelling->first,
                                      loops[count - 1]->node.spelling->end);
    return (Span){range.begin, range.end};
}

/* False if a macro's arguments would bring a line break along. */
static bool add_edits(Finder *f, const Model *model, const NestProposal *proposal,
                      Stmt *const *loops, int count)
{
    Writer w = {model->arena, model, proposal->plan, f->names, .out = arena_string(model->arena)};
    /* Only the function's own text shows that every build of it is C99 or later. */
    w.adds_restrict =
        f->options.consumer == FOR_OPTIMIZING && model->overlaps.count &&
        (f->spelled->mixes_declarations || g_hash_table_contains(f->names, "restrict"));
    Span span = span_of(f, loops, count);
    const char *guard = guard_text(&w);
    g_string_printf(w.out, "/* Rewritten: %s. */ ", describe_plan(model, proposal));
    if (guard)
        g_string_append_printf(w.out, "if (%s) ", guard);
    write_plan(&w);
    if (strpbrk(w.out->str, "\r\n"))
        return false;
    if (guard) {
        g_string_append(w.out, "else { ");
        add_edit(f, (Span){span.begin, span.begin}, w.out->str, w.marks);
        add_edit(f, (Span){span.end, span.end}, " }", (Marks){0});
        return true;
    }
    Text text = f->reading->unit->main_file->source->text;
    for (int lines = count_newlines(text, span.begin, span.end); lines > 0; lines--)
        g_string_append_c(w.out, '\n');
    add_edit(f, span, w.out->str, w.marks);
    return true;
}

static bool is_accepted(const Finder *f, const Model *model, const NestPlan *plan)
{
    Function place = {.symbol = f->definition->symbol, .origin = &f->definition->node.origin};
    CheckedStep step = {"nests", CHECK_NEST, &place,
                        .text = nest_to_text(model->arena, &model->nest, plan),
                        .solver = f->solver};
    return step_is_accepted(model->arena, &step, &f->job->stats->observer);
}

/* Whether the loops are a stretch of the file that text can be put around. */
static bool can_be_enclosed(const Finder *f, Stmt *const *loops, int count)
{
    Span span = span_of(f, loops, count);
    const char *text = f->reading->unit->main_file->text;
    return span.begin < span.end && !memchr(text + span.begin, '#', span.end - span.begin);
}

/* Says why not in *refusal, unless there is nothing to gain. */
static bool rewrite_nest(Finder *f, Arena *arena, Stmt *const *loops, int count, Refusal *refusal)
{
    const Model *model = model_nest(arena, f->reading, f->spelled, loops, count, refusal);
    if (!model || (model->overlaps.count && !f->options.versioning))
        return false;
    if (!can_be_enclosed(f, loops, count)) {
        refusal->reason = "it holds a directive, or begins or ends inside a macro";
        return false;
    }
    NestProposal proposal = plan_nest(&model->nest, &f->options, f->solver);
    refusal->reason = proposal.obstacle;
    if (!proposal.plan || !is_accepted(f, model, proposal.plan) ||
        !add_edits(f, model, &proposal, loops, count))
        return false;
    remark(f->job->stats->observer.remarks, &loops[0]->node.origin, REMARK_DONE, "%s%s",
           describe_plan(model, &proposal),
           model->overlaps.count ? ", behind a test that the arrays do not overlap" : "");
    f->gains->nests_rewritten++;
    f->gains->nests_reordered += proposal.is_reordered;
    return true;
}

/* A loop of no promise is modelled only to say why, so that a listener changes no code. */
static bool try_nest(Finder *f, Stmt *const *loops, int count)
{
    bool has_promise = true;
    for (int i = 0; i < count; i++)
        has_promise &= is_promising(&loops[i]->node, f);
    if (has_promise ? f->attempts++ >= MOST_ATTEMPTS || f->gains->nests_rewritten == MOST_REWRITTEN
                    : count > 1 || !is_worth_a_look(&loops[0]->node, f))
        return false;
    Arena *arena = arena_new();
    Refusal refusal = {0};
    bool is_rewritten = has_promise && rewrite_nest(f, arena, loops, count, &refusal);
    if (!has_promise)
        model_nest(arena, f->reading, f->spelled, loops, count, &refusal);
    if (refusal.reason && count == 1)
        remark(f->job->stats->observer.remarks,
               refusal.origin ? refusal.origin : &loops[0]->node.origin, REMARK_BLOCKED,
               "the loop is not unrolled or reordered: %s", refusal.reason);
    arena_free(arena);
    return is_rewritten;
}

static bool has_same_bound(const Finder *f, const Stmt *a, const Stmt *b)
{
    return is_for(&a->node) && is_for(&b->node) && a->expr && b->expr &&
           a->expr->kind == EXPR_BINARY && b->expr->kind == EXPR_BINARY &&
           a->node.spelling->form == FORM_CODE && b->node.spelling->form == FORM_CODE &&
           !strcmp(spelled_text(f->spelled, &a->expr->operands.at[1]->node),
                   spelled_text(f->spelled, &b->expr->operands.at[1]->node));
}

static bool find_nests(Node *node, void *finder);

/* Loops side by side are tried together first, since they may fuse. */
static void find_in_block(Finder *f, const Stmt *block)
{
    Stmt *const *children = block->children.at;
    for (int i = 0, count; i < block->children.count; i += count) {
        count = 1;
        while (f->options.loop_nests && f->options.fuse && count < 3 &&
               i + count < block->children.count &&
               has_same_bound(f, children[i], children[i + count]))
            count++;
        while (count > 1 && !try_nest(f, children + i, count))
            count--;
        if (count == 1)
            find_nests(&children[i]->node, f);
    }
}

static bool find_nests(Node *node, void *finder)
{
    Stmt *stmt = (Stmt *)node;
    if (node->class != NODE_STMT || node->spelling->form != FORM_CODE)
        return false;
    if (stmt->kind == STMT_BLOCK)
        find_in_block(finder, stmt);
    else if (!try_nest(finder, &stmt, 1))
        any_child(node, find_nests, finder);
    return false;
}

void edit_nests(Job *job, const Reading *reading, const Decl *definition, Edits *edits,
                PassGains *gains)
{
    Finder f = {job,
                .reading = reading,
                .definition = definition,
                .edits = edits,
                .gains = gains,
                .options = options_for_passes(job->options)};
    int64_t began = g_get_monotonic_time();
    if (any_node(&definition->body->node, is_worth_a_look, &f)) {
        job_begin_step(job, &definition->node.origin, "optimizing this function", STEP_SECONDS);
        f.arena = arena_new();
        f.spelled = spell_function(reading->speller, f.arena, definition,
                                   arena_hash_table(f.arena, NULL, NULL), &(Refusal){0});
        if (f.spelled && !f.spelled->is_from_macro) {
            f.solver = solver_new(f.arena);
            note_names(&f);
            find_nests(&definition->body->node, &f);
        }
        arena_free(f.arena);
    }
    stats_time_step(job->stats, "nests", began);
}

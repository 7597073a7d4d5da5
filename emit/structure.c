/*
 * Finds the statements in a sequence of segments. They are still in source order, so each construct
 * is an interval: a loop runs from the target of a backward edge to that edge, and an `if` from a
 * forward branch to its target. Every edge is then checked against the flow that the statements
 * give; one that would need a goto that the user did not write makes the printer give up.
 */
#include "emit/printer.h"

static const char *const NEEDS_GOTO = "its control flow would need a new goto";

typedef struct {
    Printer *printer;
    Segment *segments;
    int count;
    int *latch;   /* for the head of a loop that is not open yet, its last segment; else 0 */
    List *labels; /* those that stand before each segment */
    int on_break, on_continue;
} Builder;

/* Segments [from, to), and where control goes when it runs off their end. */
typedef struct {
    int from, to, follow;
} Range;

static void build_range(Builder *b, List *list, Range range);

static StmtKind kind_of_end(const Segment *segment)
{
    return segment->node->class == NODE_STMT && segment->node->spelling->form == FORM_CODE
               ? ((const Stmt *)segment->node)->kind
               : STMT_EXPR;
}

/* Its statements, and then what it tests if it ends in a branch, as one expression. */
static Term *segment_term(Printer *p, const Segment *segment)
{
    return sequence_term(p, segment->statements.items.at, segment->statements.items.count,
                         segment->last ? segment->last->term : NULL);
}

/* The keyword for a jump that the user wrote and that still means the same here, or NULL. */
static const char *written_jump(const Builder *b, const Segment *segment)
{
    StmtKind kind = kind_of_end(segment);
    int target = segment->targets.at[0];
    if (kind == STMT_GOTO)
        return arena_printf(b->printer->arena, "goto %s",
                            ((const Stmt *)segment->node)->label->name);
    if (kind == STMT_BREAK && target == b->on_break)
        return "break";
    return kind == STMT_CONTINUE && target == b->on_continue ? "continue" : NULL;
}

/* Lowering leaves such a jump after a return or a break; it prints as nothing. */
static bool is_leftover(const Builder *b, int index)
{
    const Segment *segment = &b->segments[index];
    return !segment->is_reachable && !segment->statements.items.count &&
           !b->labels[index].items.count && !b->latch[index] && segment->end->op == OP_JUMP &&
           !written_jump(b, segment);
}

/* Whether control that runs on from before segment `next` comes to `target`. */
static bool runs_into(const Builder *b, int next, Range range, int target)
{
    while (next < range.to && next != target && is_leftover(b, next))
        next++;
    return target == (next < range.to ? next : range.follow);
}

static void require_flow(const Builder *b, int next, Range range, int target)
{
    if (!runs_into(b, next, range, target))
        give_up(b->printer, NEEDS_GOTO);
}

/* Rotation has put the test after the step. */
static int take_rotated_step(Builder *b, Statement *loop, int head, int last)
{
    const Segment *step = &b->segments[last - 1];
    if (step->node != loop->node || step->end->op != OP_JUMP || step->targets.at[0] != last ||
        last - 1 <= head)
        give_up(b->printer, NEEDS_GOTO);
    loop->step = segment_term(b->printer, step);
    return last - 1;
}

/* Whether the segment is on the way from a loop's test back to its start, where a pass put it. */
static bool is_late_step(const Segment *segment)
{
    return segment->end->op == OP_JUMP && segment->node->class == NODE_EXPR;
}

static int build_loop(Builder *b, List *list, int head, Range range)
{
    Printer *p = b->printer;
    int last = b->latch[head], exit = last + 1, start = head;
    const Segment *top = &b->segments[head], *bottom = &b->segments[last];
    const Segment *late = last > head && is_late_step(bottom) ? bottom : NULL;
    if (late)
        bottom = &b->segments[--last];
    const Stmt *written = statement_of(bottom->node);
    Statement *loop =
        add_statement(p, list, (Statement){.kind = STATEMENT_FOR, .node = &written->node});
    b->latch[head] = 0;
    if (last >= range.to || b->labels[last].items.count)
        give_up(p, NEEDS_GOTO);
    if (bottom->end->op == OP_BRANCH) {
        loop->kind = STATEMENT_DO;
        loop->term = segment_term(p, bottom);
        if (bottom->targets.at[0] != (late ? last + 1 : head) || bottom->targets.at[1] != exit)
            give_up(p, NEEDS_GOTO);
        if (late)
            loop->term = term_binary(p, TERM_BINARY, "&&", NULL, loop->term,
                                     term_comma(p, segment_term(p, late), term_text(p, "1")));
        if (written->kind != STMT_DO)
            last = take_rotated_step(b, loop, head, last);
    } else if (late) {
        give_up(p, NEEDS_GOTO);
    } else {
        loop->step = segment_term(p, bottom);
        if (top->end->op == OP_BRANCH && top->targets.at[0] == head + 1 &&
            top->targets.at[1] == exit) {
            loop->term = segment_term(p, top);
            start++;
        }
    }
    require_flow(b, exit, range, exit);
    int outer_break = b->on_break, outer_continue = b->on_continue;
    b->on_break = exit;
    b->on_continue = last;
    build_range(b, &loop->body, (Range){start, last, last});
    b->on_break = outer_break;
    b->on_continue = outer_continue;
    return exit;
}

/* Where the two arms meet, given that the first is `then`. */
static int find_join(const Builder *b, Range then, Range range)
{
    int last = then.to - 1,
        written = b->segments[last].end->op == OP_JUMP ? b->segments[last].targets.at[0] : then.to;
    bool has_else = written > then.to && kind_of_end(&b->segments[last]) == STMT_IF;
    /* In an unrolled iteration, `break` and `continue` are forward jumps over the rest. */
    while (last > then.from && is_leftover(b, last))
        last--;
    const Segment *segment = &b->segments[last];
    if (segment->end->op == OP_JUMP && !written_jump(b, segment)) {
        int target = segment->targets.at[0];
        if (target > then.to && (target < range.to || target == range.follow))
            return target;
    }
    return has_else ? written : then.to;
}

static int build_if(Builder *b, List *list, int index, Range range)
{
    Printer *p = b->printer;
    const Segment *segment = &b->segments[index];
    int other = segment->targets.at[1];
    if (segment->targets.at[0] != index + 1 || other <= index + 1 ||
        (other >= range.to && other != range.follow))
        give_up(p, NEEDS_GOTO);
    Statement *choice = add_statement(p, list,
                                      (Statement){.kind = STATEMENT_IF,
                                                  .node = &statement_of(segment->node)->node,
                                                  .term = segment->last->term});
    Range then = {index + 1, MIN(other, range.to), other};
    then.follow = other < range.to ? find_join(b, then, range) : other;
    int end = MIN(then.follow, range.to);
    require_flow(b, end, range, then.follow);
    build_range(b, &choice->body, then);
    build_range(b, &choice->otherwise, (Range){then.to, end, then.follow});
    return end;
}

/* The jump that leads into a label's segment has the label as its origin. */
static void add_case(Builder *b, int target, const char *text)
{
    add_statement(
        b->printer, &b->labels[target],
        (Statement){.kind = STATEMENT_CASE, .node = b->segments[target - 1].node, .text = text});
}

static int build_switch(Builder *b, List *list, int index, Range range)
{
    Printer *p = b->printer;
    const Segment *segment = &b->segments[index];
    int exit = index + 1;
    while (exit < range.to && node_within(b->segments[exit].node, segment->node))
        exit++;
    for (int i = 0; i < segment->targets.count; i++) {
        int target = segment->targets.at[i];
        const Value *bounds = &segment->end->args[i ? 2 * i - 1 : 0];
        if (target <= index || target > exit || (i && target == exit))
            give_up(p, NEEDS_GOTO);
        if (i && bounds[0] != bounds[1])
            add_case(b, target,
                     arena_printf(p->arena, "case %s ... %s",
                                  value_info(p->function, bounds[0])->text,
                                  value_info(p->function, bounds[1])->text));
        else if (i)
            add_case(b, target,
                     arena_printf(p->arena, "case %s", value_info(p->function, bounds[0])->text));
        else if (target != exit)
            add_case(b, target, "default");
    }
    require_flow(b, exit, range, exit);
    Statement *choice = add_statement(
        p, list,
        (Statement){.kind = STATEMENT_SWITCH, .node = segment->node, .term = segment->last->term});
    int outer_break = b->on_break;
    b->on_break = exit;
    build_range(b, &choice->body, (Range){index + 1, exit, exit});
    b->on_break = outer_break;
    return exit;
}

/* Builds what ends the segment, and returns the first segment after it. */
static int build_end(Builder *b, List *list, int index, Range range)
{
    const Segment *segment = &b->segments[index];
    Statement jump = {.kind = STATEMENT_JUMP,
                      .node = segment->node,
                      .term = segment->last ? segment->last->term : NULL};
    switch (segment->end->op) {
    case OP_BRANCH:
        return build_if(b, list, index, range);
    case OP_SWITCH:
        return build_switch(b, list, index, range);
    case OP_JUMP:
    case OP_TEXT_JUMP:
        jump.text = written_jump(b, segment);
        if (!jump.text && segment->is_reachable)
            require_flow(b, index + 1, range, segment->targets.at[0]);
        break;
    case OP_JUMP_TO:
        jump.text = "goto";
        jump.term = term_unary(b->printer, TERM_PREFIX, "*", NULL, jump.term);
        break;
    default:
        jump.text = kind_of_end(segment) == STMT_RETURN || index + 1 < b->count ? "return" : NULL;
    }
    if (jump.text)
        add_statement(b->printer, list, jump);
    return index + 1;
}

static void build_range(Builder *b, List *list, Range range)
{
    for (int index = range.from; index < range.to;) {
        add_statements(b->printer, list, &b->labels[index]);
        b->labels[index].items.count = 0;
        if (b->latch[index]) {
            index = build_loop(b, list, index, range);
        } else {
            add_statements(b->printer, list, &b->segments[index].statements);
            index = build_end(b, list, index, range);
        }
    }
}

void find_structure(Printer *p, Segments segments)
{
    Builder b = {p,
                 segments.at,
                 segments.count,
                 ARENA_ARRAY(p->arena, int, segments.count),
                 ARENA_ARRAY(p->arena, List, segments.count),
                 -1,
                 -1};
    for (int index = 0; index < segments.count; index++) {
        const Segment *segment = &segments.at[index];
        StmtKind kind = kind_of_end(segment);
        if (kind == STMT_LABEL)
            add_statement(p, &b.labels[segment->targets.at[0]],
                          (Statement){.kind = STATEMENT_LABEL,
                                      .node = segment->node,
                                      .text = ((const Stmt *)segment->node)->label->name});
        VEC_EACH (const int, target, segment->targets)
            if (*target <= index && kind != STMT_GOTO && segment->end->op != OP_TEXT_JUMP)
                b.latch[*target] = index;
    }
    build_range(&b, &p->body, (Range){0, segments.count, -1});
}

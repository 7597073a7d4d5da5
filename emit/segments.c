/*
 * Folds the control flow within expressions back into terms, so that only the branches of
 * statements are left. Provenance proposes each fold and the graph must confirm it. Blocks are
 * taken from last to first, which folds the inner operands before the operator around them.
 */
#include "emit/printer.h"

typedef struct {
    Printer *printer;
    Segment *segments; /* by block */
    int *next;         /* the following block that is still a segment of its own */
    int *entries;      /* how many edges lead to each block */
    int count;
    bool has_decided_branch;
} Folder;

static const Expr *parent_expr(const Node *node)
{
    const Node *parent = with_parentheses(node)->spelling->parent;
    return parent->class == NODE_EXPR ? (const Expr *)parent : NULL;
}

static bool is_not(const Expr *expr)
{
    return expr && expr->kind == EXPR_UNARY && expr->op == OP_NOT;
}

/* Whether lowering made branches of the expression, and not a value. */
static bool is_condition(const Node *node)
{
    const Expr *parent = parent_expr(node);
    node = with_parentheses(node);
    if (is_not(parent))
        return is_condition(&parent->node);
    if (parent)
        return parent->kind == EXPR_AND || parent->kind == EXPR_OR ||
               (parent->kind == EXPR_CONDITIONAL && node == &parent->operands.at[0]->node);
    const Stmt *stmt = statement_of(node);
    return stmt->kind >= STMT_IF && stmt->kind <= STMT_FOR && node == &stmt->expr->node;
}

/* Lowering drops `!` by swapping the targets; this puts it back. */
static void restore_nots(Printer *p, Segment *segment)
{
    while (is_not(parent_expr(segment->node)) && is_condition(segment->node)) {
        int if_true = segment->targets.at[0];
        segment->node = &parent_expr(segment->node)->node;
        segment->last->term = term_unary(p, TERM_PREFIX, "!", segment->node, segment->last->term);
        segment->targets.at[0] = segment->targets.at[1];
        segment->targets.at[1] = if_true;
    }
}

/*
 * C no longer converts the arm of a ?: that has been decided, wherever the passes have put that.
 * `last` may be the arm of one that has not.
 */
static List nest_run(const Folder *f, Items items, Item *last)
{
    for (Item *item = items.first; item && f->has_decided_branch; item = item->next)
        if (item->term->kind == TERM_CAST && item->term->is_implicit &&
            item->node->class == NODE_EXPR &&
            ((const Expr *)item->node)->kind == EXPR_CONDITIONAL &&
            !(last && last->dest && last->node == item->node))
            make_explicit(f->printer, item->term);
    return nest_items(f->printer, items, last);
}

static Term *whole_term(const Folder *f, Items items, Item *last)
{
    List list = nest_run(f, items, last);
    return sequence_term(f->printer, list.items.at, list.items.count, last ? last->term : NULL);
}

static bool fold_logical(Folder *f, int block)
{
    Segment *left = &f->segments[block];
    int second = f->next[block];
    const Expr *logical = parent_expr(left->node);
    if (!logical || (logical->kind != EXPR_AND && logical->kind != EXPR_OR) || second == f->count ||
        f->entries[second] != 1)
        return false;
    Segment *right = &f->segments[second];
    int shortcut = logical->kind == EXPR_AND;
    if (right->end->op != OP_BRANCH ||
        with_parentheses(left->node) != &logical->operands.at[0]->node ||
        with_parentheses(right->node) != &logical->operands.at[1]->node ||
        left->targets.at[!shortcut] != second ||
        left->targets.at[shortcut] != right->targets.at[shortcut])
        return false;
    Term *term = whole_term(f, right->items, right->last);
    left->node = &logical->node;
    left->last->term = term_binary(f->printer, TERM_BINARY, shortcut ? "&&" : "||", left->node,
                                   left->last->term, term);
    left->targets.at[!shortcut] = right->targets.at[!shortcut];
    f->entries[left->targets.at[shortcut]]--;
    f->next[block] = f->next[second];
    restore_nots(f->printer, left);
    return true;
}

/* Takes from an arm the item that sets the result. */
static Item *take_result(Segment *arm)
{
    Item *result = arm->items.last, *before = NULL;
    for (Item *item = arm->items.first; item != result; item = item->next)
        before = item;
    *(before ? &before->next : &arm->items.first) = NULL;
    arm->items.last = before;
    return result;
}

static Term *arm_term(const Folder *f, Segment *arm, bool has_value)
{
    Printer *p = f->printer;
    Item *result = has_value ? take_result(arm) : NULL;
    Term *term = whole_term(f, arm->items, result);
    return has_value ? term
                     : term_unary(p, TERM_CAST, "void", NULL, term ? term : term_text(p, "0"));
}

static Item *choice_item(const Folder *f, const Segment *head, Segment *arms[2])
{
    Item *condition = head->last;
    const Node *node = arms[0]->node;
    const Item *results[2] = {arms[0]->items.last, arms[1]->items.last};
    bool has_value = results[0] && results[1] && results[0]->node == node &&
                     results[1]->node == node && results[0]->dest == results[1]->dest;
    Item *choice = condition;
    choice->node = node;
    if (has_value) {
        choice->dest = results[0]->dest;
        choice->dest->writes--;
    }
    /* A whole && or || is its own value. What unswitching has left of one is not. */
    if (((const Expr *)node)->kind != EXPR_CONDITIONAL && head->node == node)
        return choice;
    Term *terms[] = {condition->term, arm_term(f, arms[0], has_value),
                     arm_term(f, arms[1], has_value)};
    choice->term = term_new(f->printer, TERM_CONDITIONAL, "?:", node, 3, terms);
    return choice;
}

/* Makes one segment of the block's items and all of a later one. */
static void run_into(Folder *f, int block, int later)
{
    Segment *segment = &f->segments[block];
    Items items = segment->items;
    *segment = f->segments[later];
    if (items.last) {
        items.last->next = segment->items.first;
        segment->items =
            (Items){items.first, segment->items.last ? segment->items.last : items.last};
    }
    f->next[block] = f->next[later];
}

static bool fold_choice(Folder *f, int block)
{
    Segment *head = &f->segments[block], *arms[2];
    int at = f->next[block];
    for (int i = 0; i < 2; i++, at = f->next[at]) {
        if (at == f->count || head->targets.at[i] != at || f->entries[at] != 1)
            return false;
        arms[i] = &f->segments[at];
        if (arms[i]->end->op != OP_JUMP || arms[i]->node->class != NODE_EXPR)
            return false;
    }
    if (at == f->count || arms[0]->targets.at[0] != at || arms[1]->targets.at[0] != at ||
        f->entries[at] != 2)
        return false;
    append_item(&head->items, choice_item(f, head, arms));
    run_into(f, block, at);
    return true;
}

/* C no longer converts the arm of a ?: that has been decided, wherever the passes have put that. */
static void convert_loose_arms(Printer *p, Items items)
{
    for (Item *item = items.first; item; item = item->next)
        if (item->term->kind == TERM_CAST && item->term->is_implicit &&
            item->node->class == NODE_EXPR && ((const Expr *)item->node)->kind == EXPR_CONDITIONAL)
            make_explicit(p, item->term);
}

/* Unswitching leaves jumps within expressions, where it has decided their branches. */
static void fold_jump(Folder *f, int block)
{
    const Segment *segment = &f->segments[block];
    int next = f->next[block];
    if (segment->end->op != OP_JUMP || segment->node->class != NODE_EXPR ||
        segment->targets.at[0] != next || f->entries[next] != 1)
        return;
    f->has_decided_branch = true;
    convert_loose_arms(f->printer, segment->items);
    run_into(f, block, next);
}

static void mark_reachable(Printer *p, Segments segments)
{
    VEC(int) work = {0};
    VEC_PUSH(p->arena, work, 0);
    while (work.count) {
        Segment *segment = &segments.at[work.at[--work.count]];
        if (!segment->is_reachable)
            VEC_EACH (const int, target, segment->targets)
                VEC_PUSH(p->arena, work, *target);
        segment->is_reachable = true;
    }
}

static Segments collect_segments(Folder *f)
{
    Printer *p = f->printer;
    Segments segments = {0};
    int *position = ARENA_ARRAY(p->arena, int, f->count);
    for (int block = 0; block < f->count; block = f->next[block]) {
        position[block] = segments.count;
        VEC_PUSH(p->arena, segments, f->segments[block]);
    }
    VEC_EACH (Segment, segment, segments) {
        VEC_EACH (int, target, segment->targets)
            *target = position[*target];
        segment->statements = nest_run(f, segment->items, segment->last);
    }
    mark_reachable(p, segments);
    return segments;
}

Segments find_segments(Printer *p)
{
    int count = p->function->blocks.count;
    Folder f = {p, ARENA_ARRAY(p->arena, Segment, count), ARENA_ARRAY(p->arena, int, count),
                ARENA_ARRAY(p->arena, int, count), .count = count};
    for (int block = 0; block < count; block++) {
        f.segments[block] = translate_block(p, &p->function->blocks.at[block]);
        f.next[block] = block + 1;
        VEC_EACH (const int, target, f.segments[block].targets)
            f.entries[*target]++;
    }
    for (int block = count - 1; block >= 0; block--) {
        Segment *segment = &f.segments[block];
        if (segment->end->op == OP_BRANCH)
            restore_nots(p, segment);
        fold_jump(&f, block);
        while (segment->end->op == OP_BRANCH && (fold_logical(&f, block) || fold_choice(&f, block)))
            continue;
    }
    return collect_segments(&f);
}

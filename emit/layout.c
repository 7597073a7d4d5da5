/* Each comment is written once, before the first statement that follows it in the source. */
#include "emit/layout.h"

enum { LINE_WIDTH = 100, TAB_WIDTH = 4 };

static size_t line_start(const SourceFile *file, size_t offset)
{
    while (offset && file->text[offset - 1] != '\n' && file->text[offset - 1] != '\r')
        offset--;
    return offset;
}

static const char *indentation_at(const Layout *l, size_t offset)
{
    size_t begin = line_start(l->file, offset), end = begin;
    while (end < offset && (l->file->text[end] == ' ' || l->file->text[end] == '\t'))
        end++;
    return arena_strndup(l->printer->arena, l->file->text + begin, end - begin);
}

static const char *find_indent(const Layout *l)
{
    const Spelled *spelled = l->printer->spelled;
    VEC_EACH (Stmt *const, child, spelled->definition->body->children) {
        const char *indentation =
            indentation_at(l, spelled_token(spelled, (*child)->node.spelling->first)->offset);
        if (strlen(indentation) > strlen(l->margin) && g_str_has_prefix(indentation, l->margin))
            return indentation + strlen(l->margin);
    }
    return "    ";
}

static int by_offset(const void *left, const void *right)
{
    const SourceRange *a = left, *b = right;
    return (a->begin > b->begin) - (a->begin < b->begin);
}

Layout layout_new(Printer *p)
{
    const Spelled *spelled = p->spelled;
    SourceRange range = spelled->definition->node.range;
    Layout l = {
        .printer = p,
        .file = range.file,
        .out = arena_string(p->arena),
        .line = {.printer = p, .text = arena_string(p->arena)},
        .reached = spelled_token(spelled, spelled->definition->body->node.spelling->first)->offset};
    l.margin = indentation_at(&l, range.end - 1);
    l.indent = find_indent(&l);
    VEC_EACH (const SourceRange, comment, spelled->outline.comments)
        if (comment->begin > l.reached &&
            !g_strstr_len(l.file->text + comment->begin, (gssize)(comment->end - comment->begin),
                          "c2copt"))
            VEC_PUSH(p->arena, l.remarks, *comment);
    VEC_EACH (const SourceRange, pragma, spelled->outline.pragmas)
        if (pragma->begin > l.reached)
            VEC_PUSH(p->arena, l.remarks, *pragma);
    VEC_EACH (const SourceRange, line, spelled->outline.redefinitions)
        if (line->begin > l.reached)
            VEC_PUSH(p->arena, l.remarks, *line);
    if (l.remarks.count)
        qsort(l.remarks.at, l.remarks.count, sizeof *l.remarks.at, by_offset);
    return l;
}

/* Returns the columns that it took. */
static size_t write_indentation(Layout *l, int depth)
{
    size_t start = l->out->len, columns = 0;
    g_string_append(l->out, l->margin);
    for (int i = 0; i < depth; i++)
        g_string_append(l->out, l->indent);
    for (; start < l->out->len; start++)
        columns += l->out->str[start] == '\t' ? TAB_WIDTH : 1;
    return columns;
}

/* The loosest operator that leaves a well-filled line from `start`; else the first there is. */
static const Break *choose_break(const Line *line, int *next, size_t start, size_t room)
{
    const Break *best = NULL;
    for (int i = *next; i < line->breaks.count; i++) {
        const Break *candidate = &line->breaks.at[i];
        if (best && candidate->at - start > room)
            break;
        if (!best || candidate->depth <= best->depth || best->at - start < room / 3) {
            best = candidate;
            *next = i + 1;
        }
    }
    return best;
}

void layout_end_line(Layout *l, int outdent)
{
    Line *line = &l->line;
    size_t start = 0;
    int next = 0;
    for (int depth = l->depth - outdent;; depth = l->depth + 2) {
        size_t columns = write_indentation(l, depth);
        size_t room = LINE_WIDTH - MIN(columns, LINE_WIDTH / 2);
        bool fits = line->text->len - start <= room || l->printer->options->keep_lines;
        const Break *cut = fits ? NULL : choose_break(line, &next, start, room);
        size_t end = cut ? cut->at : line->text->len;
        g_string_append_len(l->out, line->text->str + start, (gssize)(end - start));
        g_string_append_c(l->out, '\n');
        if (!cut)
            break;
        start = end + 1;
    }
    l->at_block_start = g_str_has_suffix(line->text->str, "{");
    g_string_truncate(line->text, 0);
    line->breaks.count = 0;
}

static void append_lines(Layout *l, const char *text, size_t length, size_t offset)
{
    const char *old = indentation_at(l, offset);
    size_t old_length = strlen(old);
    for (size_t at = 0; at < length; at++) {
        g_string_append_c(l->out, text[at]);
        if (text[at] != '\n')
            continue;
        /* After a line splice, blanks may be part of a string. */
        size_t before = at - (at && text[at - 1] == '\r');
        bool is_spliced = before && text[before - 1] == '\\';
        if (!is_spliced && at + old_length + 1 < length &&
            !strncmp(text + at + 1, old, old_length) && !strchr("\r\n#", text[at + 1])) {
            write_indentation(l, l->depth);
            at += old_length;
        }
    }
    g_string_append_c(l->out, '\n');
    l->at_block_start = false;
}

void layout_text(Layout *l, const char *text, SourceRange written)
{
    if (text[0] != '#')
        write_indentation(l, l->depth);
    append_lines(l, text, strlen(text), written.begin);
    while (!l->holds_remarks && l->next_remark < l->remarks.count &&
           l->remarks.at[l->next_remark].begin < written.end)
        l->next_remark++;
}

void layout_set_line(Layout *l, size_t offset)
{
    g_string_append_printf(l->out, "#line %d\n",
                           outline_presumed_line(l->printer->options->outliner, l->file, offset));
    l->printer->result.sets_line = true;
}

static void keep_blank_line(Layout *l, size_t offset)
{
    int line_ends = 0;
    /* What a stage has put before a statement stands on the statement's line. */
    if (line_start(l->file, offset) > l->reached)
        offset = line_start(l->file, offset);
    while (offset && g_ascii_isspace(l->file->text[offset - 1]))
        line_ends += l->file->text[--offset] == '\n';
    if (line_ends > 1 && !l->at_block_start)
        g_string_append_c(l->out, '\n');
}

void layout_catch_up(Layout *l, size_t offset, bool keeps_blank_line)
{
    if (l->holds_remarks)
        return;
    while (l->next_remark < l->remarks.count && l->remarks.at[l->next_remark].begin < offset) {
        SourceRange remark = l->remarks.at[l->next_remark++];
        const char *text = l->file->text + remark.begin;
        keep_blank_line(l, remark.begin);
        if (text[0] != '#')
            write_indentation(l, l->depth);
        append_lines(l, text, remark.end - remark.begin, remark.begin);
        l->reached = MAX(l->reached, remark.end);
    }
    if (keeps_blank_line && offset > l->reached)
        keep_blank_line(l, offset);
    l->reached = MAX(l->reached, offset);
}

/* The outermost loop that holds the statement in the source but not in the output, or NULL. */
static const Node *loop_left_by(const Layout *l, const Stmt *written)
{
    const Node *left = NULL;
    for (const Node *outer = written->node.spelling->parent; outer->class == NODE_STMT;
         outer = outer->spelling->parent) {
        StmtKind kind = ((const Stmt *)outer)->kind;
        if (kind < STMT_WHILE || kind > STMT_FOR)
            continue;
        if (node_within(l->loop, outer))
            break;
        left = outer;
    }
    return left;
}

void layout_begin_statement(Layout *l, const Stmt *written, size_t offset)
{
    const Node *left = loop_left_by(l, written);
    if (left)
        offset = spelled_token(l->printer->spelled, left->spelling->first)->offset;
    layout_catch_up(l, offset, true);
    l->holds_remarks |= left != NULL;
}

void layout_trailing_comment(Layout *l, int last)
{
    const Spelled *spelled = l->printer->spelled;
    if (l->holds_remarks || l->next_remark == l->remarks.count)
        return;
    SourceRange remark = l->remarks.at[l->next_remark];
    size_t offset = spelled_token(spelled, last)->offset;
    const char *text = l->file->text;
    while (token_is(spelled_token(spelled, last + 1), "}") &&
           spelled_token(spelled, last + 2)->kind != TOKEN_END &&
           spelled_token(spelled, last + 1)->offset < remark.begin)
        last++;
    if (remark.begin < offset || remark.begin > spelled_token(spelled, last + 1)->offset ||
        memchr(text + offset, '\n', remark.end - offset) ||
        memchr(text + offset, '\r', remark.end - offset) || text[remark.begin] == '#')
        return;
    l->out->str[l->out->len - 1] = ' ';
    append_lines(l, text + remark.begin, remark.end - remark.begin, remark.begin);
    l->next_remark++;
}

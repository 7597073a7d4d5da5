/*
 * Numbers lines as every build does, following the user's own #line directives. One that stands in
 * a conditional, or takes its number from a macro, leaves the numbers after it unknown.
 */
#include "emit/splice_lines.h"

#include <limits.h>

typedef struct {
    size_t begin, outer_branch;
    int64_t outer_shift;
    bool changes_shift;
} Conditional;

typedef struct {
    Arena *arena;
    VEC(Conditional) open;
    size_t branch;
    int64_t shift; /* from physical numbers to those of __LINE__ */
} Numberer;

#define UNKNOWN_SHIFT INT64_MIN

static int64_t shift_set_by(Text text, LogicalLine line, int next_physical)
{
    Lexeme operand = code_lexeme_at(text, line.operands);
    int64_t number = 0;
    for (size_t at = operand.begin; at < operand.end; at++) {
        if (!g_ascii_isdigit(text.at[at]) || number > INT_MAX)
            return UNKNOWN_SHIFT;
        number = number * 10 + g_ascii_digit_value(text.at[at]);
    }
    return number - next_physical;
}

static void follow_conditional(Numberer *numberer, NumberedLine *numbered)
{
    LogicalLine line = numbered->line;
    if (line.kind == LINE_IF) {
        VEC_PUSH(numberer->arena, numberer->open,
                 (Conditional){line.end, numberer->branch, numberer->shift, false});
        numberer->branch = line.end;
    } else if ((line.kind == LINE_ELSE || line.kind == LINE_ENDIF) && numberer->open.count > 0) {
        Conditional *conditional = &VEC_LAST(numberer->open);
        numbered->conditional = conditional->begin;
        conditional->changes_shift |= numberer->shift != conditional->outer_shift;
        bool ends = line.kind == LINE_ENDIF;
        numberer->shift =
            ends && conditional->changes_shift ? UNKNOWN_SHIFT : conditional->outer_shift;
        numberer->branch = ends ? conditional->outer_branch : line.end;
        numberer->open.count -= ends;
    }
}

static int valid_number(int64_t number)
{
    return number > 0 && number <= INT_MAX ? (int)number : UNKNOWN_LINE;
}

NumberedLines lines_number(Arena *arena, Text text)
{
    NumberedLines lines = {0};
    Numberer numberer = {.arena = arena};
    int physical = 1;
    for (size_t at = text_start(text);;) {
        NumberedLine numbered = {.line = line_at(text, at),
                                 .number = valid_number(physical + numberer.shift),
                                 .branch = numberer.branch};
        physical += count_newlines(text, at, numbered.line.end);
        if (numbered.line.kind == LINE_NUMBER)
            numberer.shift = shift_set_by(text, numbered.line, physical);
        follow_conditional(&numberer, &numbered);
        VEC_PUSH(arena, lines, numbered);
        if (at == text.length)
            return lines;
        at = numbered.line.end;
    }
}

const NumberedLine *lines_find(const NumberedLines *lines, size_t offset)
{
    int low = 0, high = lines->count - 1;
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (lines->at[middle].line.begin <= offset)
            low = middle;
        else
            high = middle - 1;
    }
    return &lines->at[low];
}

int lines_number_at(const NumberedLines *lines, Text text, size_t offset)
{
    const NumberedLine *line = lines_find(lines, offset);
    if (line->number == UNKNOWN_LINE)
        return UNKNOWN_LINE;
    return valid_number((int64_t)line->number + count_newlines(text, line->line.begin, offset));
}

const char *line_directive(Arena *arena, int line, const char *path)
{
    GString *out = arena_string(arena);
    g_string_printf(out, "#line %d \"", line);
    for (const char *c = path; *c; c++) {
        if (g_ascii_iscntrl(*c))
            g_string_append_printf(out, "\\%03o", (unsigned)*c);
        else if (*c == '"' || *c == '\\' || (*c == '?' && c > path && c[-1] == '?'))
            g_string_append_printf(out, "\\%c", *c);
        else
            g_string_append_c(out, *c);
    }
    return g_string_append_c(out, '"')->str;
}

/* Line numbers as __LINE__ gives them: counted from the last active #line or `# 12 "file"`. */
#include "src/text/table.h"

#include <stdlib.h>

/* The numbers hold from `offset` to the next stretch. Lines are counted when they are asked for. */
typedef struct {
    size_t offset;
    int line;
} Stretch;

enum { LONGEST_STRETCH = 4096 };

typedef struct Lines {
    VEC(Stretch) stretches;
} Lines;

static int count_line_ends(const SourceFile *source, size_t begin, size_t end)
{
    const char *text = source->text;
    int count = 0;
    for (size_t at = begin; at < end; at++)
        count += text[at] == '\n' ||
                 (text[at] == '\r' && (at + 1 == source->length || text[at + 1] != '\n'));
    return count;
}

static void count_up_to(Arena *arena, Lines *lines, const SourceFile *source, size_t end)
{
    for (Stretch last = VEC_LAST(lines->stretches); last.offset + LONGEST_STRETCH < end;) {
        last.line += count_line_ends(source, last.offset, last.offset + LONGEST_STRETCH);
        last.offset += LONGEST_STRETCH;
        VEC_PUSH(arena, lines->stretches, last);
    }
}

/* The number that a #line gives, directly or through object-like macros; else 0. */
static int line_operand(MacroTable *table, const File *file, int directive)
{
    enum { MOST_STEPS = 16 };
    Scanner operands = directive_operands(file, directive);
    Token token = lex_token(&operands);
    for (int step = 0; token.kind == TOKEN_NAME && step < MOST_STEPS; step++) {
        const Macro *macro = table_find(table, token.text);
        const Visit *visit = history_visit(file, operands.at);
        Meaning meaning =
            macro && visit ? history_meaning(macro, visit->times[directive]) : (Meaning){0};
        if (!meaning.definition)
            break;
        token = definition_read(table, meaning.definition)->body.at[0];
    }
    return (int)MIN(strtoul(token.text, NULL, 10), G_MAXINT / 2);
}

static bool is_active(const File *file, const Directive *directive)
{
    for (int branch = directive->branch; branch != NO_DIRECTIVE;
         branch = file->view.directives.at[branch].branch)
        if (file->notes[branch].times_skipped >= MAX(file->visits.count, 1))
            return false;
    return true;
}

static Lines *lines_new(MacroTable *table, const File *file)
{
    Lines *lines = ARENA_NEW(table->arena, Lines);
    VEC_PUSH(table->arena, lines->stretches, (Stretch){0, 1});
    for (int i = 0; i < file->view.directives.count; i++) {
        const Directive *directive = &file->view.directives.at[i];
        if (directive->kind != DIRECTIVE_LINE || !is_active(file, directive))
            continue;
        count_up_to(table->arena, lines, file->source, directive->end);
        /* The stretch begins with the directive's own line end. */
        VEC_PUSH(table->arena, lines->stretches,
                 (Stretch){directive->end, line_operand(table, file, i) - 1});
    }
    count_up_to(table->arena, lines, file->source, file->source->length);
    return lines;
}

int presumed_line(MacroTable *table, File *file, size_t offset)
{
    if (!file->lines)
        file->lines = lines_new(table, file);
    const Stretch *stretches = file->lines->stretches.at;
    int low = 0, high = file->lines->stretches.count - 1;
    while (low < high) {
        int middle = high - (high - low) / 2;
        if (stretches[middle].offset <= offset)
            low = middle;
        else
            high = middle - 1;
    }
    return stretches[low].line + count_line_ends(file->source, stretches[low].offset, offset);
}

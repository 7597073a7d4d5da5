/*
 * The macro table answers for every definition that was seen, active or not. That leaves the
 * macros of headers that only another build includes: a call may be one of those.
 */
#include "src/line_uses.h"

#include "grammar/view.h"

#include <string.h>

typedef enum { UNASKED, NEVER, IF_CALLED, ALWAYS } Answer;

struct LineUses {
    Arena *arena;
    const SourceFile *file;
    MacroTable *macros;
    GHashTable *answers;
    GString *name;
    bool *is_inactive;     /* by offset; NULL unless a header was skipped */
    bool skips_own_header; /* one in quotes, which may define our macros otherwise */
};

static void note_skipped_headers(LineUses *uses, SourceRange skipped)
{
    View view = view_scan(uses->arena, skipped.file->text, skipped.begin, skipped.end);
    VEC_EACH (const Directive, directive, view.directives) {
        if (directive->kind != DIRECTIVE_INCLUDE)
            continue;
        if (!uses->is_inactive)
            uses->is_inactive = ARENA_ARRAY(uses->arena, bool, uses->file->length);
        Scanner operands = {skipped.file->text, directive->operands, directive->end};
        uses->skips_own_header |= scan_token(&operands).kind == LEXEME_STRING;
    }
}

LineUses *line_uses_new(Arena *arena, const Unit *unit, MacroTable *macros)
{
    LineUses *uses = ARENA_NEW(arena, LineUses);
    *uses = (LineUses){.arena = arena,
                       .file = unit->main_file,
                       .macros = macros,
                       .answers = arena_hash_table(arena, g_str_hash, g_str_equal),
                       .name = arena_string(arena)};
    const Preprocessing *preprocessing = unit->preprocessing;
    VEC_EACH (const SourceRange, skipped, preprocessing->skipped)
        if (skipped->file && !skipped->file->is_system)
            note_skipped_headers(uses, *skipped);
    VEC_EACH (const SourceRange, skipped, preprocessing->skipped)
        if (uses->is_inactive && skipped->file == uses->file)
            memset(uses->is_inactive + skipped->begin, true, skipped->end - skipped->begin);
    return uses;
}

static Answer work_out(const LineUses *uses, const char *name)
{
    if (macros_facts(uses->macros, uses->arena, name, strlen(name)).may &
        (MAY_USE_LINE | MAY_BE_ANYTHING))
        return ALWAYS;
    bool may_be_unseen = uses->skips_own_header && macros_ever_define(uses->macros, name);
    return may_be_unseen || g_str_equal(name, "assert") ? IF_CALLED : NEVER;
}

bool line_uses_include(void *context, Lexeme name)
{
    LineUses *uses = context;
    const SourceFile *file = uses->file;
    append_unspliced(g_string_truncate(uses->name, 0), file->text, name.begin, name.end);
    Answer answer = GPOINTER_TO_INT(g_hash_table_lookup(uses->answers, uses->name->str));
    if (answer == UNASKED) {
        answer = work_out(uses, uses->name->str);
        g_hash_table_insert(uses->answers, arena_strdup(uses->arena, uses->name->str),
                            GINT_TO_POINTER(answer));
    }
    if (answer == IF_CALLED ||
        (answer == NEVER && uses->is_inactive && uses->is_inactive[name.begin]))
        return lexeme_is(file->text, scan_token(&(Scanner){file->text, name.end, file->length}),
                         "(");
    return answer == ALWAYS;
}

/* Knows pragmas by their first words. Those not listed here belong to a statement, or to nothing.
 */
#include "src/text/pragmas.h"

static const char *const floating[] = {
    "STDC FENV_ACCESS", "STDC FP_CONTRACT", "STDC CX_LIMITED_RANGE",
    "STDC FENV_ROUND",  "fenv_access",      "fp_contract",
    "float_control",    "clang fp",         NULL};

/* Their effect outlasts the statement that follows them. */
static const char *const lasting[] = {"STDC",
                                      "pack",
                                      "push_macro",
                                      "pop_macro",
                                      "weak",
                                      "redefine_extname",
                                      "once",
                                      "ms_struct",
                                      "scalar_storage_order",
                                      "options",
                                      "align",
                                      "section",
                                      "GCC optimize",
                                      "GCC target",
                                      "GCC push_options",
                                      "GCC pop_options",
                                      "GCC reset_options",
                                      "GCC visibility",
                                      "GCC poison",
                                      "GCC system_header",
                                      "clang attribute",
                                      "clang optimize",
                                      "clang section",
                                      NULL};

static const char *const binding[] = {"omp declare simd", "omp declare variant", "acc routine",
                                      NULL};

/* The index of the entry whose words come next, which are then consumed; else -1. */
static int accept_any(Scanner *words, const char *const *entries)
{
    for (int i = 0; entries[i]; i++) {
        Scanner wanted = {entries[i], 0, strlen(entries[i])}, ahead = *words;
        bool matches = true;
        for (Token word; matches && (word = lex_token(&wanted)).kind != TOKEN_END;)
            matches = lexeme_is(ahead.text, scan_token(&ahead), word.text);
        if (matches) {
            *words = ahead;
            return i;
        }
    }
    return -1;
}

const char *pragma_obstacle_inside(Scanner words)
{
    if (accept_any(&words, floating) >= 0)
        return "it holds a pragma that sets a floating-point mode";
    return accept_any(&words, lasting) >= 0 ? "it holds a pragma with a lasting effect" : NULL;
}

/* The last token between a directive and the next, or `end` if that comes first. */
static Lexeme last_token_after(const File *file, int directive, size_t end)
{
    size_t begin = directive < 0 ? 0 : file->view.directives.at[directive].end;
    Scanner gap = {file->source->text, begin, end};
    Lexeme last = {0};
    for (Lexeme lexeme; (lexeme = scan_token(&gap)).kind != LEXEME_END;)
        last = lexeme;
    return last;
}

const char *pragma_obstacle_before(const File *file, size_t offset)
{
    const Directive *directives = file->view.directives.at;
    for (int i = view_directive_from(&file->view, offset) - 1; i >= 0; i--) {
        if (scan_token(&(Scanner){file->source->text, directives[i].end, offset}).kind !=
            LEXEME_END)
            break;
        Scanner words = directive_operands(file, i);
        if (directives[i].kind == DIRECTIVE_PRAGMA && accept_any(&words, binding) >= 0)
            return "a pragma before it applies to its definition";
        offset = directives[i].begin;
    }
    return NULL;
}

/* A mode that is not the default from `begin` to `end`, in some build. */
typedef struct {
    int mode, begin, end;
} Span;

struct FloatingModes {
    VEC(Span) spans;
    bool is_hidden; /* one is set through _Pragma, at a place that we do not know */
};

/* A floating-point pragma in a block stands at its start, and ends with it. */
static bool starts_block(const File *file, int pragma)
{
    for (int i = pragma; i >= 0; i--) {
        Lexeme last = last_token_after(file, i - 1, file->view.directives.at[i].begin);
        if (last.kind != LEXEME_END)
            return lexeme_is(file->source->text, last, "{");
    }
    return false;
}

static void note_pragma(MacroTable *table, FloatingModes *modes, const File *file, int pragma)
{
    static const char *const defaults[] = {"OFF", "DEFAULT", "FE_DYNAMIC", "( off )", NULL};
    Scanner words = directive_operands(file, pragma);
    int mode = accept_any(&words, floating);
    if (mode < 0 || starts_block(file, pragma))
        return;
    bool resets = accept_any(&words, defaults) >= 0;
    bool is_certain = file->view.directives.at[pragma].branch == NO_DIRECTIVE;
    for (int i = 0; i < file->visits.count; i++) {
        const Visit *visit = file->visits.at[i];
        int time = visit->times[pragma];
        if (!resets)
            VEC_PUSH(table->arena, modes->spans, (Span){mode, time, G_MAXINT});
        /* Only within one file is it sure that a build has both pragmas. */
        VEC_EACH (Span, span, modes->spans)
            if (resets && is_certain && span->mode == mode && visit->times[0] <= span->begin &&
                span->begin < time)
                span->end = MIN(span->end, time);
    }
}

static bool is_comment_or_pragma(const File *file, size_t offset)
{
    VEC_EACH (const Comment, comment, file->view.comments)
        if (comment->begin <= offset && offset < comment->end)
            return true;
    int index = view_directive_from(&file->view, offset);
    if (index == file->view.directives.count)
        return false;
    const Directive *directive = &file->view.directives.at[index];
    return directive->kind == DIRECTIVE_PRAGMA && directive->begin <= offset;
}

static bool hides_mode(const File *file)
{
    size_t length = file->source->length;
    for (size_t at = 0; (at = file_search(file, at, "STDC ")) < length; at++)
        if (accept_any(&(Scanner){file->source->text, at, length}, floating) >= 0 &&
            !is_comment_or_pragma(file, at))
            return true;
    return false;
}

FloatingModes *floating_modes_new(MacroTable *table)
{
    FloatingModes *modes = ARENA_NEW(table->arena, FloatingModes);
    for (int i = 0; i < table->files.count; i++) {
        const File *file = table->files.at[i];
        if (file->source->is_system)
            continue;
        modes->is_hidden |= hides_mode(file);
        for (int at = 0; at < file->view.directives.count; at++)
            if (file->view.directives.at[at].kind == DIRECTIVE_PRAGMA)
                note_pragma(table, modes, file, at);
    }
    return modes;
}

const char *floating_modes_obstacle(const FloatingModes *modes, int time)
{
    VEC_EACH (const Span, span, modes->spans)
        if (span->begin < time && time <= span->end)
            return "a pragma sets its floating-point mode";
    return modes->is_hidden ? "_Pragma may set its floating-point mode" : NULL;
}

/*
 * A function's outline, from the view of its text. The rewritten form stands in one branch of a new
 * conditional and the original in the other, so whatever the original does to the text after it is
 * an obstacle, unless the printer repeats it, as it does #define and #undef. Inactive directives
 * mostly are not: a build that has them fails the condition, and gets the original.
 */
#include "src/text/outline.h"

#include "src/text/facts.h"
#include "src/text/pragmas.h"

/* From a `c2copt off` comment to the next `c2copt on`, or to the end of the file. */
typedef struct {
    const SourceFile *file;
    size_t begin, end;
} Exclusion;

struct Outliner {
    MacroTable *table;
    FloatingModes *modes; /* NULL until the first question */
    VEC(Exclusion) exclusions;
};

Outliner *outliner_new(Arena *arena, MacroTable *macros)
{
    Outliner *outliner = ARENA_NEW(arena, Outliner);
    outliner->table = macros;
    return outliner;
}

int outline_presumed_line(Outliner *outliner, const SourceFile *file, size_t offset)
{
    table_build(outliner->table);
    return presumed_line(outliner->table, table_file(outliner->table, file), offset);
}

/* A reason may follow the word. */
static bool marker_says(const Comment *comment, const char *word)
{
    return comment->marker && g_str_has_prefix(comment->marker, word) &&
           !g_ascii_isalnum(comment->marker[strlen(word)]);
}

static void find_exclusions(Outliner *outliner, const File *file)
{
    bool is_off = false;
    VEC_EACH (const Comment, comment, file->view.comments) {
        if (!marker_says(comment, is_off ? "on" : "off"))
            continue;
        is_off = !is_off;
        if (is_off)
            VEC_PUSH(outliner->table->arena, outliner->exclusions,
                     (Exclusion){file->source, comment->begin, file->source->length});
        else
            VEC_LAST(outliner->exclusions).end = comment->begin;
    }
}

static void prepare(Outliner *outliner)
{
    MacroTable *table = outliner->table;
    table_build(table);
    if (outliner->modes)
        return;
    outliner->modes = floating_modes_new(table);
    for (int i = 0; i < table->files.count; i++)
        find_exclusions(outliner, table->files.at[i]);
}

static const char *exclusion_obstacle(const Outliner *outliner, SourceRange function)
{
    VEC_EACH (const Exclusion, off, outliner->exclusions)
        if (off->file == function.file && off->begin < function.end && function.begin < off->end)
            return "a `c2copt off` comment excludes it";
    return NULL;
}

static const char *directive_obstacle(const File *file, int index, bool is_active)
{
    Scanner operands = directive_operands(file, index);
    DirectiveKind kind = file->view.directives.at[index].kind;
    if (kind == DIRECTIVE_LINE)
        return "it holds a #line";
    if (!is_active)
        return NULL;
    switch (kind) {
    case DIRECTIVE_INCLUDE:
        return "it holds an #include";
    case DIRECTIVE_PRAGMA:
        return pragma_obstacle_inside(operands);
    case DIRECTIVE_OTHER:
        return scan_token(&operands).kind == LEXEME_END ? NULL : "it holds an unusual directive";
    default:
        return NULL;
    }
}

/* We do not replace trigraphs, and only ISO modes do. */
static bool has_trigraph(const MacroTable *table, SourceRange function)
{
    const char *text = function.file->text;
    bool is_strict = table_is_strict(table);
    for (size_t at = function.begin; is_strict && at + 2 < function.end; at++)
        if (text[at] == '?' && text[at + 1] == '?' && strchr("=/'()!<>-", text[at + 2]))
            return true;
    return false;
}

static const char *operator_pragma_obstacle(MacroTable *table, Arena *arena, SourceRange function)
{
    const char *obstacle = NULL;
    const Expanded *expanded = macros_expand(table, arena, function, &obstacle);
    for (int i = 0; !obstacle && i + 2 < expanded->tokens.count; i++) {
        const Token *token = &expanded->tokens.at[i];
        if (token_is(token, "_Pragma") && token[2].kind == TOKEN_STRING) {
            const char *words = strchr(token[2].text, '"') + 1;
            obstacle = pragma_obstacle_inside((Scanner){words, 0, strlen(words) - 1});
        }
    }
    return obstacle;
}

static const char *macro_obstacle(MacroTable *table, Arena *arena, SourceRange function)
{
    unsigned may = 0;
    Scanner scanner = {function.file->text, function.begin, function.end};
    for (Token token; (token = lex_token(&scanner)).kind != TOKEN_END;) {
        Macro *macro = macro_named(table, &token);
        may |= (macro ? macro_reach(table, macro) : 0) |
               (token_is(&token, "__COUNTER__") ? MAY_COUNT : 0) |
               (token_is(&token, "_Pragma") ? MAY_BE_PRAGMA : 0);
    }
    if (may & MAY_COUNT)
        return "it may use __COUNTER__";
    return may & MAY_BE_PRAGMA ? operator_pragma_obstacle(table, arena, function) : NULL;
}

static void add_obstacle(FunctionOutline *outline, const char *obstacle)
{
    if (!outline->obstacle)
        outline->obstacle = obstacle;
}

/* The view's directives are the file's from `first` on. */
static bool is_active(const View *view, const Visit *visit, int first, int branch)
{
    for (; branch != NO_DIRECTIVE; branch = view->directives.at[branch].branch)
        if (branch_was_skipped(visit, first + branch))
            return false;
    return true;
}

bool outline_redefines(const FunctionOutline *outline, TextFacts facts)
{
    for (int i = 0; outline->redefined && i < facts.names.count; i++)
        if (g_hash_table_contains(outline->redefined, facts.names.at[i]))
            return true;
    return false;
}

static void add_redefinition(FunctionOutline *outline, Arena *arena, SourceRange line,
                             const Macro *macro)
{
    if (!outline->redefined)
        outline->redefined = arena_hash_table(arena, NULL, NULL);
    g_hash_table_add(outline->redefined, (char *)macro->name);
    VEC_PUSH(arena, outline->redefinitions, line);
}

static void read_inside(FunctionOutline *outline, MacroTable *table, Arena *arena,
                        const Visit *visit, SourceRange function)
{
    View view = view_read(arena, function.file->text, function.begin, function.end);
    if (!view.balanced) {
        add_obstacle(outline, "its conditionals do not balance");
        return;
    }
    int first = view_directive_from(&visit->file->view, function.begin);
    for (int i = 0; i < view.directives.count; i++) {
        const Directive *directive = &view.directives.at[i];
        bool active = is_active(&view, visit, first, directive->branch);
        add_obstacle(outline, directive_obstacle(visit->file, first + i, active));
        SourceRange line = {function.file, directive->begin, directive->end};
        if (active && directive->kind == DIRECTIVE_PRAGMA)
            VEC_PUSH(arena, outline->pragmas, line);
        if (active && visit->file->notes[first + i].macro)
            add_redefinition(outline, arena, line, visit->file->notes[first + i].macro);
    }
    VEC_EACH (const Comment, comment, view.comments)
        if (!comment->in_directive &&
            is_active(&view, visit, first, view_branch_at(&view, comment->begin)))
            VEC_PUSH(arena, outline->comments,
                     (SourceRange){function.file, comment->begin, comment->end});
    const char *obstacle = NULL;
    outline->condition =
        branches_condition(table, arena, visit, first, first + view.directives.count, &obstacle);
    add_obstacle(outline, obstacle);
    const char *condition = outline->condition;
    if (condition && outline->redefined &&
        outline_redefines(outline, macros_facts(table, arena, condition, strlen(condition))))
        add_obstacle(outline, "it tests a macro that it defines or undefines");
}

FunctionOutline outline_function(Outliner *outliner, Arena *arena, SourceRange function)
{
    prepare(outliner);
    MacroTable *table = outliner->table;
    const File *file = table_file(table, function.file);
    const Visit *visit = history_visit(file, function.begin);
    FunctionOutline outline = {.obstacle = exclusion_obstacle(outliner, function)};
    add_obstacle(&outline, table->fault);
    if (!visit) {
        add_obstacle(&outline, "its text is included more than once");
        return outline;
    }
    read_inside(&outline, table, arena, visit, function);
    int time = history_time(visit, function.begin);
    add_obstacle(&outline, floating_modes_obstacle(outliner->modes, time));
    add_obstacle(&outline, pragma_obstacle_before(file, function.begin));
    add_obstacle(&outline, has_trigraph(table, function) ? "it holds a trigraph" : NULL);
    add_obstacle(&outline, macro_obstacle(table, arena, function));
    return outline;
}

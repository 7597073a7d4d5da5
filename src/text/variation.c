/*
 * Whether another build may see a definition or a declaration otherwise. Any conditional may go
 * the other way there, save include guards, literal ones, and those that hold the text in question.
 * The user's headers are taken to be the same files in every build, and system headers are not.
 */
#include "src/text/table.h"

static bool is_literal(const File *file, int branch, const char *value)
{
    Scanner operands = directive_operands(file, branch);
    return file->view.directives.at[branch].kind == DIRECTIVE_IF &&
           lexeme_is(operands.text, scan_token(&operands), value) &&
           scan_token(&operands).kind == LEXEME_END;
}

static bool is_named_like_guard(const char *name)
{
    g_autofree char *upper = g_ascii_strup(name, -1);
    return g_str_has_suffix(upper, "_H") || strstr(upper, "_H_") || strstr(upper, "INCLUDED");
}

/*
 * `#ifndef N / #define N 1 / #endif` has a guard's form, but is a default that -D can replace. So a
 * guard either has a guard's name, or defines its macro as nothing and holds the whole file.
 */
static bool is_include_guard(const File *file, int branch)
{
    const Directive *directives = file->view.directives.at;
    int next = directives[branch].next;
    if (next == NO_DIRECTIVE || directives[next].kind != DIRECTIVE_ENDIF ||
        !directive_opens_conditional(&directives[branch]))
        return false;
    bool when_defined;
    const char *name = branch_tested_name(file, branch, &when_defined);
    int define = branch + 1;
    while (directives[define].kind == DIRECTIVE_PRAGMA)
        define++;
    const DirectiveNote *note = &file->notes[define];
    if (!name || when_defined || !note->definition || note->macro->name != name)
        return false;
    Scanner body = note->definition->text;
    scan_token(&body);
    Lexeme value = scan_token(&body);
    if (value.kind == LEXEME_END && branch == 0 && file->guard)
        return true;
    return is_named_like_guard(name) &&
           (value.kind == LEXEME_END || lexeme_is(body.text, value, "1"));
}

bool branch_is_settled(const File *file, int branch)
{
    const Directive *directives = file->view.directives.at;
    int head = directives[branch].head;
    if (directives[branch].kind == DIRECTIVE_ELSE)
        return directives[head].next == branch && is_literal(file, head, "0");
    return is_literal(file, branch, "1") || is_include_guard(file, branch);
}

static bool directive_mentions(const File *file, int directive, const char *name)
{
    Scanner operands = directive_operands(file, directive);
    for (Lexeme lexeme; (lexeme = scan_token(&operands)).kind != LEXEME_END;)
        if (lexeme_is(operands.text, lexeme, name))
            return true;
    return false;
}

bool definition_is_default(const Definition *definition, const char *name)
{
    const File *file = definition->file;
    const Directive *directives = file->view.directives.at;
    for (int branch = directives[definition->directive].branch; branch != NO_DIRECTIVE;
         branch = directives[branch].branch)
        for (int test = directives[branch].head; test != NO_DIRECTIVE && test <= branch;
             test = directives[test].next)
            if (directive_mentions(file, test, name))
                return true;
    return false;
}

/* Whether a branch of the same conditional, other than this one, includes a file. */
static bool other_branch_includes(const File *file, int branch)
{
    const Directive *directives = file->view.directives.at;
    for (int other = directives[branch].head; other != NO_DIRECTIVE; other = directives[other].next)
        if (other != branch && file->notes[other].includes)
            return true;
    return false;
}

static bool is_computed_inclusion(const Visit *visit)
{
    Scanner operands = directive_operands(visit->parent->file, visit->directive);
    return scan_token(&operands).kind == LEXEME_NAME;
}

/* What may keep a place from another build that has `user`; each is worse than the one before. */
typedef enum { ALWAYS_THERE, MAY_BE_ABSENT, MAY_BE_OTHER_FILE } Presence;

static Presence presence(const MacroTable *table, const Visit *visit, int branch,
                         const Visit *user_visit, SourceRange user)
{
    Presence worst = ALWAYS_THERE;
    for (;;) {
        const File *file = visit->file;
        for (; branch != NO_DIRECTIVE; branch = file->view.directives.at[branch].branch) {
            if (visit == user_visit && branch_holds(file, branch, user.begin, user.end))
                break;
            if (branch_is_settled(file, branch))
                continue;
            if (other_branch_includes(file, branch))
                return MAY_BE_OTHER_FILE;
            worst = MAY_BE_ABSENT;
        }
        if (visit == user_visit || visit == table->main_visit)
            return worst;
        if (!visit->parent || is_computed_inclusion(visit))
            return MAY_BE_OTHER_FILE;
        branch = visit->parent->file->view.directives.at[visit->directive].branch;
        visit = visit->parent;
    }
}

bool has_unseen_inclusion(const MacroTable *table, int after, int before)
{
    VEC_EACH (const int, time, table->unseen_inclusions)
        if (*time > after)
            return *time < before;
    return false;
}

bool meaning_varies(const MacroTable *table, Meaning meaning, int time, const Visit *visit,
                    SourceRange user)
{
    const File *file = meaning.definition->file;
    if (!file || file->source->is_system || meaning.is_disturbed)
        return true;
    int directive = meaning.definition->directive;
    int branch = file->view.directives.at[directive].branch;
    return presence(table, meaning.visit, branch, visit, user) != ALWAYS_THERE ||
           has_unseen_inclusion(table, meaning.time, time) ||
           definition_is_default(meaning.definition, file->notes[directive].macro->name);
}

/* Whether a directive comes between the start of a declaration and its body or end. */
static bool is_cut_by_directive(const File *file, SourceRange declaration)
{
    int first = view_directive_from(&file->view, declaration.begin);
    if (first == file->view.directives.count ||
        file->view.directives.at[first].begin >= declaration.end)
        return false;
    Scanner head = {file->source->text, declaration.begin, file->view.directives.at[first].begin};
    for (Lexeme lexeme; (lexeme = scan_token(&head)).kind != LEXEME_END;)
        if (lexeme_is(head.text, lexeme, "{"))
            return false;
    return true;
}

/* `#if A / long / #endif / int x;` begins at `int` in the build without A. */
static bool follows_loose_specifier(const File *file, SourceRange declaration)
{
    const Directive *directives = file->view.directives.at;
    int endif = view_directive_from(&file->view, declaration.begin) - 1;
    if (endif < 1 || directives[endif].kind != DIRECTIVE_ENDIF)
        return false;
    Scanner gap = {file->source->text, directives[endif].end, declaration.begin};
    if (scan_token(&gap).kind != LEXEME_END)
        return false;
    Scanner branch = {file->source->text, directives[endif - 1].end, directives[endif].begin};
    LexemeKind last = LEXEME_END;
    for (Lexeme lexeme; (lexeme = scan_token(&branch)).kind != LEXEME_END;)
        last = lexeme.kind;
    return last == LEXEME_NAME;
}

bool macros_declaration_varies(MacroTable *table, const char *name, SourceRange declaration,
                               SourceRange user)
{
    if (!declaration.file || declaration.file->is_system)
        return true;
    if (declaration.file == user.file && user.begin <= declaration.begin &&
        declaration.end <= user.end)
        return false;
    table_build(table);
    const File *file = table_file(table, declaration.file);
    const Visit *visit = history_visit(file, declaration.begin);
    if (!visit || table->fault || is_cut_by_directive(file, declaration) ||
        follows_loose_specifier(file, declaration))
        return true;
    const Visit *user_visit =
        user.file ? history_visit(table_file(table, user.file), user.begin) : NULL;
    int branch = view_branch_at(&file->view, declaration.begin);
    Presence there = presence(table, visit, branch, user_visit, user);
    if (there != MAY_BE_ABSENT)
        return there == MAY_BE_OTHER_FILE;
    return name && (macros_ever_define(table, name) || name_is_in_inactive_text(table, name));
}

/*
 * One #if expression for all the conditionals of a function: the conjunction of the tests that the
 * preprocessor made, each as it came out. && does not protect its right side from being parsed, so
 * a test that another one guarded must be well-formed in every build.
 */
#include "src/text/facts.h"

enum { DEEPEST_MACRO = 8 };

typedef struct {
    MacroTable *table;
    const File *file;
    GString *text;
    GHashTable *terms;
    const char *obstacle;
} Conjunction;

/* Whether the tokens make an expression whatever their names stand for, as far as we know them. */
static bool always_parses(MacroTable *table, Tokens tokens, int depth)
{
    for (const Token *token = tokens.at; token->kind != TOKEN_END; token++) {
        if (token_is(token, "defined") && token[1].kind != TOKEN_END) {
            token += token_is(token + 1, "(") && token[2].kind != TOKEN_END ? 2 : 1;
            continue;
        }
        bool is_cast = token_is(token, ")") && token[1].kind != TOKEN_END &&
                       (token[1].kind != TOKEN_PUNCT || token_is(token + 1, "("));
        bool is_fraction = token->kind == TOKEN_NUMBER && strchr(token->text, '.');
        if (is_cast || is_fraction || token->kind == TOKEN_STRING ||
            (token->kind == TOKEN_NAME && token_is(token + 1, "(")))
            return false;
        const Macro *macro = macro_named(table, token);
        for (int i = 0; macro && i < macro->definitions.count; i++)
            if (depth == DEEPEST_MACRO ||
                !always_parses(table, definition_read(table, macro->definitions.at[i])->body,
                               depth + 1))
                return false;
    }
    return tokens.count > 0;
}

static bool depends_on_place(MacroTable *table, const Token *token)
{
    Macro *macro = macro_named(table, token);
    return token_is(token, "__LINE__") || token_is(token, "__COUNTER__") ||
           (macro && macro_reach(table, macro) & (MAY_USE_LINE | MAY_COUNT));
}

/* The term that holds when the test comes out as it did, or NULL if it always does. */
static char *term_of(Conjunction *all, Arena *arena, int branch, bool is_taken, bool is_guarded)
{
    bool when_defined;
    const char *name = branch_tested_name(all->file, branch, &when_defined);
    if (name)
        return arena_printf(arena, "%sdefined(%s)", when_defined == is_taken ? "" : "!", name);
    Scanner operands = directive_operands(all->file, branch);
    Tokens test = lex_text(arena, operands.text, operands.at, operands.end);
    if (test.count == 1 && test.at[0].kind == TOKEN_NUMBER)
        return NULL;
    if (is_guarded && !always_parses(all->table, test, 0))
        all->obstacle = "one of its conditions may not be valid outside the one around it";
    g_autoptr(GString) term = g_string_new(is_taken ? "(" : "!(");
    VEC_EACH (const Token, token, test) {
        if (depends_on_place(all->table, token))
            all->obstacle = "one of its conditions depends on its place";
        g_string_append(term, token->space_before && token != test.at ? " " : "");
        g_string_append(term, token->text);
    }
    return arena_printf(arena, "%s)", term->str);
}

const char *test_condition(MacroTable *table, Arena *arena, const File *file, int branch,
                           bool is_taken, const char **obstacle)
{
    Conjunction one = {.table = table, .file = file};
    const char *term = term_of(&one, arena, branch, is_taken, false);
    *obstacle = one.obstacle;
    return term;
}

bool condition_always_parses(MacroTable *table, Arena *arena, const char *condition)
{
    return always_parses(table, lex_text(arena, condition, 0, strlen(condition)), 0);
}

static void add_term(Conjunction *all, char *term)
{
    if (term && g_hash_table_add(all->terms, term))
        g_string_append_printf(all->text, "%s%s", all->text->len ? " && " : "", term);
}

const char *branches_condition(MacroTable *table, Arena *arena, const Visit *visit, int first,
                               int end, const char **obstacle)
{
    const Directive *directives = visit->file->view.directives.at;
    g_autoptr(GHashTable) terms = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) text = g_string_new(NULL);
    Conjunction all = {table, visit->file, text, terms, NULL};
    for (int i = first; i < end; i++) {
        if (directive_opens_conditional(&directives[i])) {
            bool is_nested = directives[i].branch >= first, is_taken = false;
            for (int test = i; !is_taken && directives[test].kind < DIRECTIVE_ELSE;
                 test = directives[test].next) {
                is_taken = !branch_was_skipped(visit, test);
                add_term(&all, term_of(&all, arena, test, is_taken, is_nested || test != i));
            }
        }
        while (branch_was_skipped(visit, i))
            i = directives[i].next;
    }
    if (all.obstacle)
        *obstacle = all.obstacle;
    return text->len ? arena_strdup(arena, text->str) : NULL;
}

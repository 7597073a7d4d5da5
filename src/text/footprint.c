/*
 * A definition of a macro is *tied* to the place of its use if it can tell that place or leave it:
 * it names __LINE__ or __func__, quotes its argument, returns, and so on. A text can move if each
 * tied definition that it may reach is inactive here and some test of the preprocessor rules it
 * out, as `!defined(DEBUG)` does for the usual ASSERT. A test counts only if no directive after it
 * can change its outcome, since it is made again before another function.
 */
#include "src/text/footprint.h"

#include "src/text/facts.h"

enum { DEEPEST_MACRO = 200 };

enum {
    TIED_FACTS = MAY_USE_LINE | MAY_COUNT | MAY_GOTO | MAY_BE_LABEL | MAY_BE_STATIC |
                 MAY_BE_PRAGMA | MAY_QUOTE
};

/* Those that tell the function, the file or the frame, or see through a variable. */
static const char TIED_WORDS[] =
    "__func__ __FUNCTION__ __PRETTY_FUNCTION__ __builtin_FUNCTION __FILE__ __FILE_NAME__ "
    "__builtin_FILE __builtin_COLUMN alloca __builtin_alloca __builtin_alloca_with_align "
    "__builtin_frame_address __builtin_return_address __builtin_constant_p __builtin_object_size "
    "__builtin_dynamic_object_size __builtin_offsetof asm __asm __asm__ __label__";

/* The second words of the pragmas that set options and warnings. */
static const char OPTION_PRAGMAS[] =
    "diagnostic attribute optimize target push_options pop_options reset_options";

/* A test of one of these would keep the new function from compilers other than libclang. */
static const char *const COMPILER_NAMES[] = {"__clang", "__llvm", "__GNUC", "__has_"};

void conditions_add(Arena *arena, Conditions *conditions, const char *condition)
{
    condition = intern(condition);
    VEC_EACH (const char *const, known, *conditions)
        if (*known == condition)
            return;
    VEC_PUSH(arena, *conditions, condition);
}

static bool is_touched(const MacroTable *table, const char *name, int from, int to)
{
    const Macro *macro = table_find(table, name);
    return macro && history_touches(macro, from, to);
}

/* Whether a test made at time `from` can be made again, outside its conditional, up to `to`. */
static bool can_repeat(MacroTable *table, Arena *arena, const char *test, int from, int to)
{
    for (size_t i = 0; i < G_N_ELEMENTS(COMPILER_NAMES); i++)
        if (strstr(test, COMPILER_NAMES[i]))
            return false;
    TextFacts facts = macros_facts(table, arena, test, strlen(test));
    VEC_EACH (const char *, name, facts.names)
        if (is_touched(table, *name, from, to))
            return false;
    return condition_always_parses(table, arena, test);
}

/* The outcome of one conditional's test. An empty text stands for one that never changes. */
typedef struct {
    const char *text; /* NULL if it cannot be repeated */
    int time;
} Test;

static Test repeated_test(MacroTable *table, Arena *arena, const Visit *visit, int branch, int to)
{
    const char *obstacle = NULL;
    Test test = {test_condition(table, arena, visit->file, branch,
                                visit->activity[branch] == ACTIVE, &obstacle),
                 visit->times[branch]};
    if (!test.text)
        test.text = "";
    else if (obstacle || !can_repeat(table, arena, test.text, test.time, to))
        test.text = NULL;
    return test;
}

/* The test that keeps the definition out of this build. */
static Test excluding_test(MacroTable *table, Arena *arena, const Definition *definition)
{
    if (!definition->file || !definition->file->visits.count)
        return (Test){0};
    const Visit *visit = definition->file->visits.at[0];
    const Directive *directives = definition->file->view.directives.at;
    int outermost = NO_DIRECTIVE;
    for (int branch = directives[definition->directive].branch; branch != NO_DIRECTIVE;
         branch = directives[branch].branch) {
        if (visit->activity[branch] == MAYBE_ACTIVE)
            return (Test){0};
        outermost = visit->activity[branch] == INACTIVE ? branch : outermost;
    }
    if (outermost == NO_DIRECTIVE)
        return (Test){0};
    int test = directives[outermost].head;
    while (test != outermost && visit->activity[test] == INACTIVE)
        test = directives[test].next;
    if (visit->activity[test] == MAYBE_ACTIVE || directives[test].kind == DIRECTIVE_ELSE)
        return (Test){0};
    return repeated_test(table, arena, visit, test, G_MAXINT);
}

static bool macro_is_tied(MacroTable *table, Arena *arena, Macro *macro, int depth);

/* `body` is that of `owner`, or a function's own text. Returns the token that ties it, or NULL. */
static const char *find_tie(MacroTable *table, Arena *arena, Tokens body, const Macro *owner,
                            int depth)
{
    VEC_EACH (const Token, token, body) {
        Macro *macro = macro_named(table, token);
        if (token->kind == TOKEN_NAME && word_is_one_of(token->text, TIED_WORDS))
            return token->text;
        if (macro && macro != owner && macro_is_tied(table, arena, macro, depth + 1))
            return token->text;
    }
    return NULL;
}

static bool definition_is_tied(MacroTable *table, Arena *arena, Definition *definition,
                               const Macro *macro, int depth)
{
    Summary own = {0};
    read_facts(table, arena, definition_read(table, definition)->body, definition, &own);
    return (own.may & (TIED_FACTS | MAY_RETURN)) ||
           find_tie(table, arena, definition->body, macro, depth);
}

/* `#ifndef LOG / #define LOG(x)` invites a -D that may be anything, and no test can tell. */
static bool is_hook(MacroTable *table, Macro *macro)
{
    if (!(macro_summary(table, macro)->may & MAY_BE_ANYTHING))
        return false;
    VEC_EACH (Definition *const, definition, macro->definitions)
        if (!(*definition)->file)
            return true;
    return definition_is_default(macro->definitions.at[0], macro->name);
}

/* Whether it has a tied definition that no test rules out. Macros on a cycle count as tied. */
static bool macro_is_tied(MacroTable *table, Arena *arena, Macro *macro, int depth)
{
    if (macro->knows_tie)
        return macro->is_tied;
    macro->knows_tie = macro->is_tied = true;
    if (depth == DEEPEST_MACRO || is_hook(table, macro))
        return true;
    VEC_EACH (Definition *const, definition, macro->definitions) {
        (*definition)->is_tied = definition_is_tied(table, arena, *definition, macro, depth);
        if ((*definition)->is_tied && !excluding_test(table, arena, *definition).text)
            return true;
    }
    return macro->is_tied = false;
}

typedef struct {
    MacroTable *table;
    Arena *arena;
    GHashTable *visited;
    Footprint *footprint;
} Collector;

static void add_test(Arena *arena, Conditions *conditions, int *since, Test test)
{
    if (!*test.text)
        return;
    conditions_add(arena, conditions, test.text);
    *since = MIN(*since, test.time);
}

static void collect(Collector *c, Tokens body, const Definition *definition)
{
    Footprint *footprint = c->footprint;
    Summary own = {0};
    read_facts(c->table, c->arena, body, definition, &own);
    footprint->pastes |= (own.may & MAY_PASTE) != 0;
    VEC_EACH (const char *, name, own.names) {
        g_hash_table_add(footprint->names, (char *)*name);
        if (definition)
            g_hash_table_add(footprint->macro_names, (char *)*name);
    }
    VEC_EACH (const MacroUse, use, own.uses) {
        if (!g_hash_table_add(c->visited, use->macro))
            continue;
        g_hash_table_add(footprint->names, (char *)use->macro->name);
        VEC_EACH (Definition *const, inner, use->macro->definitions)
            if ((*inner)->is_tied)
                add_test(c->arena, &footprint->conditions, &footprint->since,
                         excluding_test(c->table, c->arena, *inner));
            else
                collect(c, (*inner)->body, *inner);
    }
}

Footprint footprint_of(MacroTable *table, Arena *arena, const char *text, const char *condition)
{
    table_build(table);
    Footprint footprint = {.names = arena_hash_table(arena, NULL, NULL),
                           .macro_names = arena_hash_table(arena, NULL, NULL),
                           .since = G_MAXINT};
    Tokens tokens = lex_text(arena, text, 0, strlen(text));
    Summary own = {0};
    read_facts(table, arena, tokens, NULL, &own);
    const char *tie = find_tie(table, arena, tokens, NULL, 0);
    if (tie)
        footprint.obstacle = arena_printf(arena, "its `%s` may depend on where it stands", tie);
    else if (own.may & TIED_FACTS)
        footprint.obstacle = "it has a label, a static variable or a line number";
    else if (condition && !can_repeat(table, arena, condition, 0, 0))
        footprint.obstacle = "its conditionals cannot be tested before another function";
    if (footprint.obstacle)
        return footprint;
    collect(&(Collector){table, arena, arena_hash_table(arena, NULL, NULL), &footprint}, tokens,
            NULL);
    if (condition) {
        conditions_add(arena, &footprint.conditions, condition);
        TextFacts facts = macros_facts(table, arena, condition, strlen(condition));
        VEC_EACH (const char *, name, facts.names)
            g_hash_table_add(footprint.names, (char *)*name);
    }
    return footprint;
}

/* Adds the tests of the conditionals that hold `from` but not `to`. False if one cannot be made. */
static bool add_enclosing_tests(MacroTable *table, Arena *arena, const Visit *visit,
                                SourceRange from, SourceRange to, Footprint *moved)
{
    const File *file = visit->file;
    const Directive *directives = file->view.directives.at;
    for (int branch = view_branch_at(&file->view, from.begin);
         branch != NO_DIRECTIVE && !branch_holds(file, branch, to.begin, to.end);
         branch = directives[branch].branch) {
        for (int at = directives[branch].head; at <= branch && !branch_is_settled(file, branch) &&
                                               directives[at].kind != DIRECTIVE_ELSE;
             at = directives[at].next) {
            Test test = repeated_test(table, arena, visit, at, history_time(visit, to.end));
            if (!test.text || visit->activity[at] == MAYBE_ACTIVE)
                return false;
            add_test(arena, &moved->conditions, &moved->since, test);
        }
    }
    return true;
}

/* Whether a pragma between the two gives them other options or warnings, in some build. */
static bool options_differ(const File *file, SourceRange from, SourceRange to)
{
    int pushed = 0;
    for (int i = view_directive_from(&file->view, from.end);
         i < file->view.directives.count && file->view.directives.at[i].begin < to.begin; i++) {
        if (file->view.directives.at[i].kind != DIRECTIVE_PRAGMA)
            continue;
        Scanner words = directive_operands(file, i);
        lex_token(&words);
        const char *word = lex_token(&words).text;
        if (!word_is_one_of(word, OPTION_PRAGMAS))
            continue;
        word = word_is_one_of(word, "diagnostic attribute") ? lex_token(&words).text : word;
        bool pushes = g_str_has_prefix(word, "push");
        if (!pushed && !pushes)
            return true;
        pushed += pushes - g_str_has_prefix(word, "pop");
    }
    return pushed != 0;
}

const char *footprint_move(MacroTable *table, Arena *arena, const Footprint *footprint,
                           SourceRange from, SourceRange to, Conditions *conditions)
{
    const File *file = table_file(table, from.file);
    const Visit *visit = history_visit(file, from.begin);
    if (visit != history_visit(file, to.begin))
        return "the file includes itself";
    int first = history_time(visit, from.begin), end = history_time(visit, to.end);
    GHashTableIter names;
    void *name;
    for (g_hash_table_iter_init(&names, footprint->names);
         g_hash_table_iter_next(&names, &name, NULL);)
        if (is_touched(table, name, first, end))
            return "a macro that it uses may be defined anew before the call";
    Footprint moved = {.since = MIN(first, footprint->since)};
    if (!add_enclosing_tests(table, arena, visit, from, to, &moved))
        return "the conditional around it cannot be tested before the caller";
    if (has_unseen_inclusion(table, moved.since - 1, end))
        return "another build may include a file before the call";
    if (options_differ(file, from, to))
        return "a pragma gives it other options than the caller";
    VEC_EACH (const char *const, condition, moved.conditions)
        conditions_add(arena, conditions, *condition);
    VEC_EACH (const char *const, condition, footprint->conditions)
        conditions_add(arena, conditions, *condition);
    return NULL;
}

bool macros_may_hold(MacroTable *table, Arena *arena, const char *text, const char *words)
{
    TextFacts facts = macros_facts(table, arena, text, strlen(text));
    VEC_EACH (const char *, name, facts.names) {
        const Macro *macro = table_find(table, *name);
        for (int i = 0; macro && i < macro->definitions.count; i++)
            VEC_EACH (const Token, token, definition_read(table, macro->definitions.at[i])->body)
                if (word_is_one_of(token->text, words))
                    return true;
    }
    return false;
}

bool stand_together(MacroTable *table, SourceRange a, SourceRange b)
{
    const View *view = &table_file(table, a.file)->view;
    return view_branch_at(view, a.begin) == view_branch_at(view, b.begin);
}

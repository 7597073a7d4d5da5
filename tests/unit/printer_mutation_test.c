/*
 * The check of the printer, on printed C that is then corrupted. A mutant that it accepts must do
 * in the interpreter what the original does, and each kind of mutation must be caught by the
 * checker itself, not only by the parser.
 */
#include "rtl/interpreter.h"
#include "src/front/front.h"
#include "src/guard.h"
#include "src/reread.h"
#include "tests/unit/support/random_rtl.h"

#include <string.h>

enum { MUTANTS_OF_EACH_KIND = 90, FUEL = 200000 };

/* Mutations. Each changes the printed body, or leaves it alone if it finds nothing to change. */

typedef struct {
    Arena *arena;
    GString *text;
    VEC(Lexeme) tokens;
    VEC(Span) lines;
} Mutant;

static int choose(int count)
{
    static Random random;
    return random_below(&random, count);
}

static Mutant mutant_new(Arena *arena, const char *printed)
{
    Mutant m = {.arena = arena, .text = g_string_append(arena_string(arena), printed)};
    size_t body = strcspn(printed, "{") + strlen("{\n"), end = m.text->len - strlen("}");
    Scanner scanner = {printed, body, end};
    for (Lexeme token; (token = scan_token(&scanner)).kind != LEXEME_END;)
        VEC_PUSH(arena, m.tokens, token);
    for (size_t at = body; at < end; at = VEC_LAST(m.lines).end)
        VEC_PUSH(arena, m.lines, (Span){at, at + strcspn(printed + at, "\n") + 1});
    return m;
}

static const char *slice(const Mutant *m, size_t begin, size_t end)
{
    return arena_strndup(m->arena, m->text->str + begin, end - begin);
}

static const char *word_at(const Mutant *m, int token)
{
    return slice(m, m->tokens.at[token].begin, m->tokens.at[token].end);
}

static void replace(Mutant *m, size_t begin, size_t end, const char *text)
{
    g_string_insert(g_string_erase(m->text, (gssize)begin, (gssize)(end - begin)), (gssize)begin,
                    text);
}

static void replace_token(Mutant *m, int token, const char *text)
{
    replace(m, m->tokens.at[token].begin, m->tokens.at[token].end, text);
}

static bool is_among(const char *word, const char *words)
{
    g_auto(GStrv) list = g_strsplit(words, " ", -1);
    return g_strv_contains((const char *const *)list, word);
}

static const char TYPES[] = "int unsigned short char long float double";
static const char KEYWORDS[] = "register signed struct if else for while do switch case default "
                               "break continue goto return";

/* Replaces one of the words by another of them. */
static void exchange(Mutant *m, const char *words)
{
    g_auto(GStrv) list = g_strsplit(words, " ", -1);
    int token = choose(m->tokens.count);
    if (is_among(word_at(m, token), words))
        replace_token(m, token, list[choose((int)g_strv_length(list))]);
}

static int choose_name(const Mutant *m)
{
    for (;;) {
        int token = choose(m->tokens.count);
        if (m->tokens.at[token].kind == LEXEME_NAME && !is_among(word_at(m, token), TYPES) &&
            !is_among(word_at(m, token), KEYWORDS))
            return token;
    }
}

static void change_operator(Mutant *m)
{
    static const char *const FAMILIES[] = {
        "+ - * / % & | ^ << >>", "< <= > >= == !=", "&& || & |", "= += -= ^=", "++ --", "! - ~"};
    exchange(m, FAMILIES[choose(G_N_ELEMENTS(FAMILIES))]);
}

static void change_operand(Mutant *m)
{
    if (choose(3))
        replace_token(m, choose_name(m), word_at(m, choose_name(m)));
    else
        exchange(m, "0 1 2 3 5 SCALE SIZE");
}

static void change_type(Mutant *m)
{
    int token = choose(m->tokens.count - 2);
    if (is_among(word_at(m, token), "(") && is_among(word_at(m, token + 1), TYPES) &&
        is_among(word_at(m, token + 2), ")"))
        replace(m, m->tokens.at[token].begin, m->tokens.at[token + 2].end, "");
    else if (!choose(4))
        exchange(m, TYPES);
}

static void drop_parentheses(Mutant *m)
{
    int open = 1 + choose(m->tokens.count - 1), close = open;
    if (!is_among(word_at(m, open), "(") || m->tokens.at[open - 1].kind == LEXEME_NAME)
        return;
    for (int depth = 1; depth;
         depth += is_among(word_at(m, close), "(") - is_among(word_at(m, close), ")"))
        close++;
    replace_token(m, close, " ");
    replace_token(m, open, " ");
}

static void drop_line(Mutant *m)
{
    Span line = m->lines.at[choose(m->lines.count)];
    replace(m, line.begin, line.end, "");
}

/* Statements change places, and enter or leave loops, branches and scopes. */
static void move_line(Mutant *m)
{
    int from = choose(m->lines.count), to = from + choose(7) - 3;
    if (to < 0 || to >= m->lines.count)
        return;
    Span line = m->lines.at[from];
    const char *text = slice(m, line.begin, line.end);
    size_t at = to > from ? m->lines.at[to].end - strlen(text) : m->lines.at[to].begin;
    replace(m, line.begin, line.end, "");
    replace(m, at, at, text);
}

/* A variable gets a name that is in use, or a new declaration hides one. */
static void capture_name(Mutant *m)
{
    const char *old = word_at(m, choose_name(m)), *taken = word_at(m, choose_name(m));
    size_t at = m->lines.at[choose(m->lines.count)].begin;
    if (choose(2)) {
        replace(m, at, at,
                arena_printf(m->arena, choose(2) ? "int %s;\n" : "int %s = 1;\n", taken));
        return;
    }
    for (int token = m->tokens.count - 1; token >= 0; token--)
        if (!strcmp(word_at(m, token), old))
            replace_token(m, token, taken);
}

static void change_loop(Mutant *m)
{
    Span line = m->lines.at[choose(m->lines.count)];
    const char *text = g_strstrip((char *)slice(m, line.begin, line.end));
    if (g_str_has_prefix(text, "} while"))
        replace(m, line.begin, line.end,
                arena_printf(m->arena, "} while (0); if%s\n", text + strlen("} while")));
    else if (!choose(4))
        replace(m, line.begin, line.begin, choose(2) ? "continue;\n" : "break;\n");
    else
        exchange(m, choose(2) ? "if while" : "break continue");
}

static const struct {
    const char *name;
    void (*apply)(Mutant *m);
} MUTATIONS[] = {{"operator", change_operator}, {"operand", change_operand},
                 {"type", change_type},         {"parentheses", drop_parentheses},
                 {"dropped line", drop_line},   {"order", move_line},
                 {"capture", capture_name},     {"loop", change_loop}};

/* The subjects, rewritten but not yet checked. */

typedef struct {
    Job job;
    Candidates all;
    VEC(Candidate) subjects;
} Fixture;

static Text read_subjects(Arena *arena)
{
    char *text;
    gsize length;
    g_assert_true(g_file_get_contents(TESTS_DIR "/printer/subjects.c", &text, &length, NULL));
    return (Text){arena_adopt(arena, text, g_free), length};
}

static void prepare(Fixture *f, Arena *arena, Text text, int level, Consumer consumer)
{
    Options *options = ARENA_NEW(arena, Options);
    *options = options_default(arena);
    options->level = level;
    options->consumer = consumer;
    options->rewrite_all = true;
    Source *source = source_new(arena, "subjects.c", text);
    *f = (Fixture){.job = {arena, options, stats_new(arena, options), source,
                           ARENA_NEW(arena, Translation), NULL}};
    f->all = candidates_list(&f->job, read_file(&f->job));
    candidates_rewrite(&f->job, f->all, NULL);
    VEC_EACH (const Candidate, candidate, f->all) {
        g_assert_cmpint(candidate->rewrite.status, ==, STATUS_OPTIMIZED);
        if (g_str_has_prefix(candidate->original->name, "subject"))
            VEC_PUSH(arena, f->subjects, *candidate);
    }
}

/* What observe() gives with this definition in the subject's place; -1 if it does not return. */
static int64_t behaviour(Arena *arena, const Decl *subject, const char *definition)
{
    SourceRange range = subject->node.range;
    const char *text = arena_printf(arena, "%.*s%s%s unsigned entry(void) { return observe(%s); }",
                                    (int)range.begin, range.file->text, definition,
                                    range.file->text + range.end, subject->name);
    FrontOptions front = {"mutant.c", text, strlen(text), .bodies = BODIES_REACHABLE};
    Unit *unit = front_parse(arena, &front, arena_string(arena));
    g_assert_true(unit && lower_module(unit, &(Refusal){0}));
    Run run = interpret(arena, memory_new(arena, unit->module),
                        VEC_LAST(unit->functions)->symbol->function, NULL, 0, FUEL, NULL);
    return run.status == RUN_RETURNED ? (int64_t)run.result.bits.low : -1;
}

static void note_verdict(void *stats, G_GNUC_UNUSED const char *pass,
                         G_GNUC_UNUSED const Function *function, const char *rejection)
{
    ((Stats *)stats)->checks_rejected +=
        rejection && !g_str_has_prefix(rejection, "it does not parse");
}

static bool is_accepted(const Fixture *f, Arena *arena, Candidate subject, const char *text)
{
    Job job = f->job;
    job.arena = arena;
    subject.rewrite.text = text;
    reread_candidates(&job, (Candidates){f->all.reading, &subject, 1});
    return subject.rewrite.status == STATUS_OPTIMIZED;
}

static int64_t original_behaviour(Arena *arena, const Decl *subject)
{
    SourceRange range = subject->node.range;
    return behaviour(arena, subject,
                     arena_strndup(arena, range.file->text + range.begin, range.end - range.begin));
}

/* Returns whether it was accepted. */
static bool try_mutant(const Fixture *f, void (*apply)(Mutant *m))
{
    Arena *arena = arena_new();
    const Candidate *subject;
    Mutant m;
    do {
        subject = &f->subjects.at[choose(f->subjects.count)];
        m = mutant_new(arena, subject->rewrite.text);
        apply(&m);
    } while (!strcmp(m.text->str, subject->rewrite.text));
    bool accepted = is_accepted(f, arena, *subject, m.text->str);
    if (accepted && behaviour(arena, subject->original, m.text->str) !=
                        original_behaviour(arena, subject->original))
        g_error("accepted, but wrong:\n%s\nas a mutant of:\n%s", m.text->str,
                subject->rewrite.text);
    arena_free(arena);
    return accepted;
}

static bool try_mutants(void *arena)
{
    Fixture fixtures[2];
    for (int i = 0; i < 2; i++) {
        Fixture *f = &fixtures[i];
        prepare(f, arena, read_subjects(arena), 2, i ? FOR_SIMPLE : FOR_ANY);
        f->job.stats->observer.checked = note_verdict;
        VEC_EACH (const Candidate, subject, f->subjects) {
            g_assert_cmpint(original_behaviour(arena, subject->original), >=, 0);
            g_assert_true(is_accepted(f, arena, *subject, subject->rewrite.text));
        }
    }
    for (size_t kind = 0; kind < G_N_ELEMENTS(MUTATIONS); kind++) {
        int count = seeds_to_try(MUTANTS_OF_EACH_KIND), accepted = 0, caught = 0;
        for (int i = 0; i < count; i++) {
            Stats *stats = fixtures[i % 2].job.stats;
            stats->checks_rejected = 0;
            accepted += try_mutant(&fixtures[i % 2], MUTATIONS[kind].apply);
            caught += stats->checks_rejected;
        }
        g_test_message("%s: of %d, the checker rejects %d and accepts %d; the rest do not parse",
                       MUTATIONS[kind].name, count, caught, accepted);
        g_assert_cmpint(caught, >, count / 5);
    }
    return true;
}

/* Faults that a run need not show: a body, and what a printer might wrongly make of it. */
static const char *const QUIET_FAULTS[][2] = {
    {"int x = 0; if (n) x = *p; return x;", "int t = *p, x = 0; if (n) x = t; return x;"},
    {"return n < 9 ? n + 1 : 0;", "int t = n + 1; return n < 9 ? t : 0;"},
    {"g(0); return 9 / n;", "int t = 9 / n; g(0); return t;"},
    {"REAL x = n; return x / 3;", "double x = n; return x / 3;"},
    {"return n * N;", "return n * 8;"},
    {"return port - port;", "int t = port; return t - t;"},
    {"int x; while (n--) if (g(n)) x = n; else g(x); return 0;",
     "while (n--) { int x; if (g(n)) x = n; else g(x); } return 0;"},
    {"int a[1] = {1}; { int a[1] = {2}; } USE(a); return 0;",
     "int a[1] = {1}; { int a[1] = {2}; USE(a); } return 0;"},
    {"while (n) n += 2; return 0;", "return 0;"},
    {"int x = g(1), y = g(2); return x - y;", "return g(1) - g(2);"},
    {"int x = g(1); return x + *p;", "return g(1) + *p;"},
    {"*p += g(0); return 0;", "*p = *p + g(0); return 0;"},
};

static bool try_quiet_faults(void *arena)
{
    static const char PRELUDE[] =
        "#ifndef N\n#define N 8\n#define REAL double\n#define USE(a) g(*a)\n#endif\n"
        "int g(int); volatile int port;\n";
    for (size_t i = 0; i < G_N_ELEMENTS(QUIET_FAULTS); i++) {
        const char *forms[2];
        for (int side = 0; side < 2; side++)
            forms[side] =
                arena_printf(arena, "int subject(int n, int *p) { %s }", QUIET_FAULTS[i][side]);
        const char *text = arena_printf(arena, "%s%s", PRELUDE, forms[0]);
        Fixture f;
        prepare(&f, arena, (Text){text, strlen(text)}, 0, FOR_ANY);
        f.job.stats->observer.checked = note_verdict;
        g_assert_true(is_accepted(&f, arena, f.subjects.at[0], forms[0]));
        if (is_accepted(&f, arena, f.subjects.at[0], forms[1]))
            g_error("accepted: %s", forms[1]);
        g_assert_cmpint(f.job.stats->checks_rejected, ==, 1);
    }
    return true;
}

static bool spoil_two(void *arena)
{
    Fixture f;
    prepare(&f, arena, read_subjects(arena), 2, FOR_ANY);
    Candidate *wrong = &f.all.at[1], *broken = &f.all.at[4];
    GString *text = g_string_append(arena_string(arena), wrong->rewrite.text);
    g_assert_cmpuint(g_string_replace(text, "return a[0]", "return b[0]", 0), ==, 1);
    wrong->rewrite.text = text->str;
    broken->rewrite.text = arena_printf(arena, "%s }", broken->rewrite.text);
    int passed = f.job.stats->checks_passed;
    g_assert_false(reread_candidates(&f.job, f.all));
    g_assert_cmpint(f.job.stats->checks_rejected, ==, 2);
    g_assert_cmpint(f.job.stats->checks_passed - passed, ==, f.all.count - 2);
    Text output = candidates_splice(&f.job, f.all);
    g_assert_cmpint(regions_find(arena, output).regions.count, ==, f.all.count - 2);
    g_assert_false(text_mentions(output, "return b[0]"));
    return true;
}

static void run_guarded(bool (*work)(void *arena))
{
    Arena *arena = arena_new();
    g_assert_true(guard_run(work, arena));
    arena_free(arena);
}

static void test_mutants(void)
{
    run_guarded(try_mutants);
}

static void test_quiet_faults(void)
{
    run_guarded(try_quiet_faults);
}

static void test_only_the_faulty_are_dropped(void)
{
    if (g_test_subprocess()) {
        run_guarded(spoil_two);
        return;
    }
    g_test_trap_subprocess(NULL, 0, 0);
    g_test_trap_assert_passed();
    g_test_trap_assert_stderr("subjects.c:*: warning: *'subject_nest'*the result differs\n"
                              "subjects.c:*: warning: *'subject_scopes'*it does not parse: *\n");
}

int main(int count, char **arguments)
{
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/printer/only-the-faulty-are-dropped", test_only_the_faulty_are_dropped);
    g_test_add_func("/printer/quiet-faults", test_quiet_faults);
    g_test_add_func("/printer/mutants", test_mutants);
    return g_test_run();
}

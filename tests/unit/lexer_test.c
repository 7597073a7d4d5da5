/* The lexer, and the view of text as written. */
#include "grammar/view.h"
#include "src/text/lexer.h"

static Arena *arena;

/* Each token as the first letter of its kind, a colon and its text. */
static const char *describe_tokens(const char *text, size_t length)
{
    GString *out = arena_string(arena);
    Tokens tokens = lex_text(arena, text, 0, length);
    VEC_EACH (const Token, token, tokens)
        g_string_append_printf(out, "%s%c:%s", out->len ? " " : "", "eindsp"[token->kind],
                               token -> text);
    g_assert_cmpint(tokens.at[tokens.count].kind, ==, TOKEN_END);
    return out->str;
}

static void test_tokens(void)
{
    static const char *const cases[][2] = {
        {"", ""},
        {"\xEF\xBB\xBFint\r\n$x\rcaf\xC3\xA9 a\\u00e9", "i:int i:$x i:caf\xC3\xA9 i:a\\u00e9"},
        {"a+++++b<<=c...d..e->f", "i:a p:++ p:++ p:+ i:b p:<<= i:c p:... i:d p:. p:. i:e p:-> i:f"},
        {"1e+5 0xe+1 .5f 0x1p-3 1+2 1'000", "n:1e+5 n:0xe+1 n:.5f n:0x1p-3 n:1 p:+ n:2 n:1'000"},
        {"<: :> <% %> %: %:%:", "p:[ p:] p:{ p:} p:# p:##"},
        {"in\\\nt +\\ \r\n= \"a\\\nb\" /\\\n* c *\\\n/ x // d\\\ne\ny",
         "i:int p:+= s:\"ab\" i:x i:y"},
        {"L'a' u8\"b\" U\"\\\"\" '\\\\' Lx\"c\"",
         "d:L'a' s:u8\"b\" s:U\"\\\"\" d:'\\\\' i:Lx s:\"c\""},
        {"\"/*\" '\"' /* \" */ /*/ */ a", "s:\"/*\" d:'\"' i:a"},
        {"R\"x(\" )\" )x\" R \"y\"", "s:R\"x(\" )\" )x\" i:R s:\"y\""},
        {"don't /* a\nb", "i:don p:'t /* a i:b"},
        {"/* \xE9 */ \"\x83\x5Cn\" // \x95\x5C\nhidden\nz", "s:\"\x83\x5Cn\" i:z"},
        {"a /* open", "i:a"},
        {"@ \\ `", "p:@ p:\\ p:`"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++)
        g_assert_cmpstr(describe_tokens(cases[i][0], strlen(cases[i][0])), ==, cases[i][1]);
    g_assert_cmpstr(describe_tokens("a\0b \"c\0\"", 8), ==, "i:a i:b s:\"c\\000\"");
}

static void test_tokens_stay_apart(void)
{
    static const char *const texts[] = {"a", "L", "1", "1e", "1.", ".", "+", "-", ">",     "/",
                                        "*", "=", "<", ":",  "%",  "#", "&", "(", "\"s\"", "'c'"};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++) {
        for (size_t k = 0; k < G_N_ELEMENTS(texts); k++) {
            GString *text = g_string_append(arena_string(arena), texts[i]);
            append_apart(text, texts[k], false);
            Tokens tokens = lex_text(arena, text->str, 0, text->len);
            g_assert_cmpint(tokens.count, ==, 2);
            g_assert_cmpstr(tokens.at[1].text, ==, texts[k]);
        }
    }
}

static const char *describe_view(const char *text, View view)
{
    GString *out = g_string_append(arena_string(arena), view.balanced ? "" : "unbalanced ");
    VEC_EACH (const Directive, at, view.directives)
        g_string_append_printf(out, "%c,%d,%d,%d[%.*s] ", "ijkeEFsnduclpo"[at->kind], at -> branch,
                               at -> head, at -> next, (int)(at->end - at->operands),
                               text + at -> operands);
    VEC_EACH (const Comment, at, view.comments)
        g_string_append_printf(out, "%s%.*s{%s} ", at->in_directive ? "#" : "",
                               (int)(at->end - at->begin), text + at->begin,
                               at->marker ? at->marker : "-");
    return g_strchomp(out->str);
}

static void test_view(void)
{
    static const char *const cases[][2] = {
        {"#if A\r\n# ifdef B\r\n#pragma x\r\n#endif\r\n#elif C\r\n#else\r\n#endif",
         "i,-1,0,4[ A] j,0,1,3[ B] p,1,-1,-1[ x] n,0,1,-1[] e,-1,0,5[ C] s,-1,0,6[] n,-1,0,-1[]"},
        {"x # if\n\"\\\n#if\" /*\n#if */ // \\\n#if\n", "/*\n#if */{-} // \\\n#if{-}"},
        {"/**/ %: /**/ define A \\\n 1 /*\n*/ 2\n# 7 \"f\"\n#\n#include <a//b>\n",
         "d,-1,-1,-1[ A \\\n 1 /*\n*/ 2] l,-1,-1,-1[7 \"f\"] o,-1,-1,-1[] c,-1,-1,-1[ <a//b>] "
         "/**/{-} #/**/{-} #/*\n*/{-}"},
        {"#endif\n", "unbalanced n,-1,-1,-1[]"},
        {"#if A\n", "unbalanced i,-1,0,-1[ A]"},
        {"//c2copt off\n/* c2copt:  a\n * b */ /* c2copter */ /*c2copt*/",
         "//c2copt off{off} /* c2copt:  a\n * b */{a b} /* c2copter */{-} /*c2copt*/{}"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        const char *text = cases[i][0];
        g_assert_cmpstr(describe_view(text, view_scan(arena, text, 0, strlen(text))), ==,
                        cases[i][1]);
    }
}

/* Functions from random pieces, many of which mislead the grammar, must give one view both ways. */
static void test_tree_agrees_with_scanner(void)
{
    static const char *const pieces[] = {"a = 1;",
                                         "a = 1;\n",
                                         "\n",
                                         "\r\n",
                                         "/* c */",
                                         "// d\n",
                                         "// e\r\n",
                                         "/*\n#if X\n*/",
                                         "f(\"/*\");",
                                         "f(\"*/\", '\"');",
                                         "f(\"\\n//\");",
                                         "b = '/*';",
                                         "for (;;)",
                                         "{ }",
                                         "EACH(i) { }",
                                         "\n#pragma p\n",
                                         "\n#pragma\n",
                                         "\n#pragma q /\n",
                                         "\n#pragma r // s */\n",
                                         "\n#pragma \"/*\"\n",
                                         "\n#define D 1 // t /* u\n",
                                         "\n#define E(x) /* v\n */ x\n",
                                         "\n# undef D\n",
                                         "\n#\n",
                                         "\n#include <a//b>\n",
                                         "\n# 3 \"f\"\n",
                                         "\n#ifdef A /* w */\n;\n#else // x\n;\n#endif\n",
                                         "\n#if B\n;\n#elif C\n#endif /* y */\n",
                                         "\n#if 0\ndon't\n#endif\n",
                                         " #pragma z\n",
                                         "// \\\n;\n",
                                         "\n%:pragma d\n",
                                         "/* \xE9 */",
                                         "\n/**/#pragma c\n",
                                         "\n#/**/pragma c\n",
                                         "\n#iffy\n",
                                         "\f",
                                         "// g\r;"};
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    int rounds = g_test_thorough() ? 100000 : 3000, trees = 0;
    for (int round = 0; round < rounds; round++) {
        g_autoptr(GString) text = g_string_new("; void f(void) {\n#if Z\n");
        for (int count = g_rand_int_range(random, 1, 6); count > 0; count--)
            g_string_append(text, pieces[g_rand_int_range(random, 0, G_N_ELEMENTS(pieces))]);
        g_string_append(text, "\n#endif\n}");
        View view = view_read(arena, text->str, 2, text->len);
        g_assert_cmpstr(describe_view(text->str, view), ==,
                        describe_view(text->str, view_scan(arena, text->str, 2, text->len)));
        trees += view.from_tree;
    }
    g_assert_cmpint(trees, >, rounds / 8);
    g_assert_cmpint(trees, <, rounds);
}

static void test_any_bytes(void)
{
    static const char bytes[] = "\\\n\r\"'/*#%:R(u8.e+ <>\xFF";
    g_autoptr(GRand) random = g_rand_new_with_seed(2);
    for (int round = 0; round < 20000; round++) {
        size_t length = g_rand_int_range(random, 1, 12), last = 0;
        g_autofree char *text = g_malloc(length);
        for (size_t i = 0; i < length; i++)
            text[i] = bytes[g_rand_int_range(random, 0, sizeof bytes)];
        Scanner scanner = {text, 0, length};
        for (Lexeme lexeme; (lexeme = scan(&scanner)).kind != LEXEME_END; last = lexeme.end)
            g_assert_true(last <= lexeme.begin && lexeme.begin < lexeme.end &&
                          lexeme.end <= length);
        View view = view_scan(arena, text, 0, length);
        VEC_EACH (const Directive, at, view.directives)
            g_assert_true(at->begin < at->operands && at->operands <= at->end && at->end <= length);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/lexer/tokens", test_tokens);
    g_test_add_func("/lexer/tokens-stay-apart", test_tokens_stay_apart);
    g_test_add_func("/lexer/any-bytes", test_any_bytes);
    g_test_add_func("/view/scan", test_view);
    g_test_add_func("/view/tree-agrees-with-scanner", test_tree_agrees_with_scanner);
    arena = arena_new();
    int status = g_test_run();
    arena_free(arena);
    return status;
}

/* The front end's AST, and the closed module that is lowered from it. */
#include "rtl/verify.h"
#include "src/front/front.h"
#include "src/lower/lower.h"
#include "src/text/preprocessing.h"

#include <string.h>

static Arena *arena;

static Unit *parse_with(const char *text, FrontOptions options)
{
    GString *errors = arena_string(arena);
    options.path = "input.c";
    options.text = text;
    options.length = strlen(text);
    Unit *unit = front_parse(arena, &options, errors);
    g_assert_cmpstr(errors->str, ==, "");
    return unit;
}

static const Decl *last_function(const char *text)
{
    Unit *unit = parse_with(text, (FrontOptions){0});
    return VEC_LAST(unit->functions);
}

static const char *text_of(const Node *node)
{
    SourceRange range = node->range;
    return arena_strndup(arena, range.file->text + range.begin, range.end - range.begin);
}

static const Stmt *statement(const Decl *function, int index)
{
    return function->body->children.at[index];
}

static void test_errors(void)
{
    static const char TEXT[] = "int x;\n#include <absent.h>\n";
    GString *errors = arena_string(arena);
    FrontOptions options = {.path = "input.c", .text = TEXT, .length = strlen(TEXT)};
    g_assert_null(front_parse(arena, &options, errors));
    g_assert_true(g_str_has_prefix(errors->str, "input.c:2:10: error: "));
    g_assert_nonnull(strstr(errors->str, "-I"));
    g_assert_nonnull(last_function("f(p) { int *q = p; return undeclared(q); }")->body);
    g_assert_cmpstr(last_function("void f(void) { late(1); } void late(int n) {}")->name, ==,
                    "late");
}

static void test_data_models(void)
{
    const DataModel *small =
        type_table_model(parse_with("", (FrontOptions){.target = "msp430"})->module->types);
    g_assert_cmpint(small->size[TYPE_INT], ==, 2);
    g_assert_cmpint(small->size_kind, ==, TYPE_UINT);
    const DataModel *big = type_table_model(
        parse_with("", (FrontOptions){.target = "aarch64_be-linux-gnu"})->module->types);
    g_assert_true(big->big_endian && !big->char_is_signed);
    g_assert_cmpint(big->long_double, ==, LONG_DOUBLE_QUAD);
}

static void test_ranges(void)
{
    const Decl *f = last_function("#define ID(x) x\n#define API\n#define LATER ID\n"
                                  "#ifdef API\n#endif\n"
                                  "API __attribute__((cold)) int f(int a, int b) {\n"
                                  "  ID(a) = b + ID(a); int c, *d; b = LATER(a); return ID(1); }");
    g_assert_true(g_str_has_prefix(text_of(&f->node), "API __attribute__((cold)) int f"));
    g_assert_cmpstr(text_of(&statement(f, 0)->node), ==, "ID(a) = b + ID(a)");
    g_assert_cmpstr(text_of(&statement(f, 1)->decls.at[1]->node), ==, "int c, *d");
    g_assert_cmpstr(text_of(&statement(f, 2)->node), ==, "b = LATER(a)");
    g_assert_cmpint(statement(f, 1)->node.origin.line, ==, 7);
    g_assert_cmpint(statement(f, 1)->node.origin.column, ==, 22);
}

static void test_aliases(void)
{
    const Decl *f = last_function("typedef double real; enum e { E }; typedef struct { int m; } S;"
                                  "void f(const real a[restrict], enum e b, S *c, int n,"
                                  "       real d[n][n], __typeof__(n) e) {}");
    Decl *const *params = f->params.at;
    g_assert_cmpuint(params[0]->type->qualifiers, ==, QUAL_RESTRICT);
    g_assert_cmpuint(params[0]->type->base->qualifiers, ==, QUAL_CONST);
    g_assert_cmpstr(params[0]->type->base->alias.name, ==, "real");
    g_assert_cmpstr(params[1]->type->alias.name, ==, "enum e");
    g_assert_null(params[2]->type->base->record->tag);
    g_assert_true(((const Expr *)params[4]->type->base->bound)->decl == params[3]);
    g_assert_true(params[5]->type->aliased && !params[5]->type->alias.name);
}

static void test_qualifiers_of_attributed_types(void)
{
    const Decl *f =
        last_function("typedef int *_Nonnull T; void f(volatile T a, volatile T *b) { *b; }");
    g_assert_cmpuint(f->params.at[0]->type->qualifiers, ==, QUAL_VOLATILE);
    g_assert_cmpuint(f->params.at[1]->type->base->qualifiers, ==, QUAL_VOLATILE);
    g_assert_cmpuint(statement(f, 0)->expr->type->qualifiers, ==, QUAL_VOLATILE);
}

static void test_address_taken(void)
{
    const Decl *f = last_function(
        "struct s { int v[2]; }; int _setjmp(void *);"
        "void f(struct s indexed, struct s decays, int plain, int taken, int in_asm) {"
        "  indexed.v[1] = __builtin_expect(plain, 0); _setjmp(decays.v); (void)&(taken);"
        "  __asm__(\"\" : \"+r\"(in_asm)); }");
    static const bool TAKEN[] = {false, true, false, true, true};
    for (int i = 0; i < f->params.count; i++)
        g_assert_cmpint(f->params.at[i]->address_taken, ==, TAKEN[i]);
    g_assert_true(f->calls_setjmp);
}

static void test_unsupported_is_local(void)
{
    const Decl *f =
        last_function("typedef int V __attribute__((vector_size(16)));"
                      "void f(V v, int i) { v + v; i++; __asm__ goto(\"\" :::: l); l:; }");
    g_assert_cmpint(statement(f, 0)->expr->kind, ==, EXPR_UNSUPPORTED);
    g_assert_cmpint(statement(f, 1)->expr->kind, ==, EXPR_POSTFIX);
    g_assert_cmpint(statement(f, 2)->kind, ==, STMT_UNSUPPORTED);
}

static void test_headers_are_lazy(void)
{
    Unit *unit = parse_with("#include <stdio.h>\nvoid f(void) { extern int puts(); puts(\"\"); }",
                            (FrontOptions){.flags = (const char *[]){"-DF(a)=a +1", NULL}});
    g_assert_cmpint(unit->module->symbols.count, ==, 2);
    const char *text = NULL;
    VEC_EACH (const MacroDefinition, definition, unit->preprocessing->definitions)
        if (!strcmp(definition->name, "F"))
            text = definition->text;
    g_assert_cmpstr(text, ==, "F(a) a +1");
    g_assert_true(unit->preprocessing->inclusions.at[0].included->is_system);
}

static const Module *lower(const char *text, const char *flag)
{
    Unit *unit = parse_with(text, (FrontOptions){.flags = (const char *[]){flag, NULL},
                                                 .target = "x86_64-linux-gnu",
                                                 .bodies = BODIES_REACHABLE});
    Refusal refusal = {0};
    g_assert_true(lower_module(unit, &refusal));
    VEC_EACH (Symbol *const, symbol, unit->module->symbols)
        if ((*symbol)->function)
            g_assert_cmpstr(rtl_verify(arena, (*symbol)->function), ==, NULL);
    return unit->module;
}

static const Symbol *symbol_named(const Module *module, const char *name)
{
    VEC_EACH (Symbol *const, symbol, module->symbols)
        if (!g_strcmp0((*symbol)->name, name))
            return *symbol;
    g_assert_not_reached();
}

static bool is_emitted(const Module *module, const char *name)
{
    const Symbol *symbol = symbol_named(module, name);
    return symbol->is_defined && !symbol->is_inline_only;
}

static void test_what_is_emitted(void)
{
    static const char TEXT[] =
        "inline int plain(void) { return 1; } extern inline int external(void) { return 2; }"
        "inline int declared(void) { return 3; } int declared(void);"
        "static void unused(void) { __builtin_apply_args(); } static void dead(void) {}"
        "static int kept __attribute__((used)); int tentative[]; extern int elsewhere;"
        "int f(void) { if (sizeof(int) == 1) dead(); return plain() + external() + elsewhere; }";
    const Module *c99 = lower(TEXT, NULL), *gnu89 = lower(TEXT, "-std=gnu89");
    g_assert_true(!is_emitted(c99, "plain") && is_emitted(c99, "external"));
    g_assert_true(is_emitted(gnu89, "plain") && !is_emitted(gnu89, "external"));
    g_assert_true(is_emitted(c99, "declared") && is_emitted(c99, "kept"));
    g_assert_false(is_emitted(c99, "unused") || is_emitted(c99, "dead") ||
                   is_emitted(c99, "elsewhere"));
    g_assert_cmpuint(symbol_named(c99, "tentative")->size, ==, 4);
}

static void test_attributes(void)
{
    const Module *module =
        lower("#pragma weak by_pragma\n void by_pragma(void) {}\n"
              "void f(void) __attribute__((constructor(200), section(\"s\"))); void f(void) {}"
              "int x __asm__(\"y\") __attribute__((visibility(\"hidden\"), aligned(64)));"
              "static int target; extern int other __attribute__((alias(\"target\")));"
              "void g(void) __attribute__((weak, alias(\"f\")));"
              "int h(void) { static int n = __builtin_popcount(7); return n; }",
              NULL);
    g_assert_true(is_emitted(module, "g"));
    g_assert_cmpint(symbol_named(module, "n")->data[0], ==, 3);
    g_assert_true(symbol_named(module, "by_pragma")->is_weak);
    g_assert_cmpint(symbol_named(module, "f")->constructor_priority, ==, 200);
    g_assert_cmpstr(symbol_named(module, "f")->section, ==, "s");
    const Symbol *x = symbol_named(module, "x");
    g_assert_true(!strcmp(x->link_name, "y") && x->visibility == VISIBILITY_HIDDEN);
    g_assert_cmpuint(x->align, ==, 64);
    g_assert_true(is_emitted(module, "target") && symbol_named(module, "target")->may_share_memory);
}

static int count_instrs(const Function *function, Op op, unsigned flags)
{
    int count = 0;
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            count += instr->op == op && instr->flags == flags;
    return count;
}

static void test_qualifiers_survive_pointers(void)
{
    const Module *module = lower("struct s { int v[2]; };"
                                 "int f(volatile int *p, volatile struct s *q, _Atomic int *a)"
                                 "{ return *p + p[1] + q->v[1] + a[1]; }",
                                 NULL);
    const Function *f = symbol_named(module, "f")->function;
    g_assert_cmpint(count_instrs(f, OP_LOAD, INSTR_VOLATILE), ==, 3);
    g_assert_cmpint(count_instrs(f, OP_ATOMIC_LOAD, 0), ==, 1);
}

static void test_refusals(void)
{
    static const char *const CASES[][2] = {
        {"typedef int V __attribute__((vector_size(16)));\nV f(V v) { return v; }", "vector"},
        {"void f(int x) {\n__asm__(\"inc %0\" : \"+r\"(x)); }", "asm"},
        {"_Atomic __int128 x;\nvoid f(void) { x++; }", "atomic"},
        {"void f(void *p) {\n__builtin_longjmp(p, 1); }", "__builtin_longjmp"},
        {"register long sp __asm__(\"rsp\");\nlong f(void) { return sp; }", "register"},
        {"\n__attribute__((ms_abi)) void f(int x) {}", "convention"}};
    for (size_t i = 0; i < G_N_ELEMENTS(CASES); i++) {
        FrontOptions options = {.target = "x86_64-linux-gnu", .bodies = BODIES_REACHABLE};
        Refusal refusal;
        g_assert_false(lower_module(parse_with(CASES[i][0], options), &refusal));
        g_assert_nonnull(strstr(refusal.reason, CASES[i][1]));
        g_assert_cmpint(refusal.origin->line, >, 0);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    arena = arena_new();
    g_test_add_func("/front/errors", test_errors);
    g_test_add_func("/front/data-models", test_data_models);
    g_test_add_func("/front/ranges", test_ranges);
    g_test_add_func("/front/aliases", test_aliases);
    g_test_add_func("/front/attributed-types", test_qualifiers_of_attributed_types);
    g_test_add_func("/front/address-taken", test_address_taken);
    g_test_add_func("/front/unsupported-is-local", test_unsupported_is_local);
    g_test_add_func("/front/headers-are-lazy", test_headers_are_lazy);
    g_test_add_func("/closed/what-is-emitted", test_what_is_emitted);
    g_test_add_func("/closed/attributes", test_attributes);
    g_test_add_func("/closed/qualifiers-survive-pointers", test_qualifiers_survive_pointers);
    g_test_add_func("/closed/refusals", test_refusals);
    int status = g_test_run();
    arena_free(arena);
    return status;
}

/* RTL from text and back, for tests. */
#include "tests/unit/support/rtl_text.h"

#include "rtl/opt/passes.h"
#include "rtl/text.h"

#include <stdlib.h>
#include <string.h>

Module *parse_module(Arena *arena, const char *text)
{
    const char *error;
    Module *module = rtl_parse(arena, text, strlen(text), NULL, &error);
    if (!module)
        g_error("%s\n%s", error, text);
    return module;
}

Function *parse_function(Arena *arena, const char *text)
{
    const Module *module = parse_module(arena, text);
    for (int i = module->symbols.count - 1; i >= 0; i--)
        if (module->symbols.at[i]->function)
            return module->symbols.at[i]->function;
    g_error("no function in\n%s", text);
}

const Symbol *find_symbol(const Module *module, const char *name)
{
    VEC_EACH (Symbol *const, symbol, module->symbols)
        if (!g_strcmp0((*symbol)->name, name))
            return *symbol;
    g_error("no symbol %s", name);
}

const char *function_text(Arena *arena, const Function *function)
{
    GString *text = arena_string(arena);
    rtl_print_function(text, function);
    return text->str;
}

const char *module_text(Arena *arena, const Module *module)
{
    GString *text = arena_string(arena);
    rtl_print_module(text, module);
    return text->str;
}

const char *renumbered(Arena *arena, const char *text)
{
    GString *result = arena_string(arena);
    GHashTable *numbers = arena_hash_table(arena, NULL, NULL);
    while (*text) {
        if (g_str_has_prefix(text, "\nfunction "))
            g_hash_table_remove_all(numbers);
        g_string_append_c(result, *text++);
        if (text[-1] != '%' || !g_ascii_isdigit(*text))
            continue;
        char *end;
        void *old = GSIZE_TO_POINTER(strtoul(text, &end, 10));
        if (!g_hash_table_contains(numbers, old))
            g_hash_table_insert(numbers, old, GUINT_TO_POINTER(g_hash_table_size(numbers)));
        g_string_append_printf(result, "%u", GPOINTER_TO_UINT(g_hash_table_lookup(numbers, old)));
        text = end;
    }
    return result->str;
}

void refuse_rejection(G_GNUC_UNUSED void *context, const char *pass, const Function *function,
                      const char *rejection)
{
    if (rejection)
        g_error("%s was rejected: %s\n%s", pass, rejection,
                function_text(function->arena, function));
}

bool exercise_rtl_text(const char *text, size_t length)
{
    Arena *arena = arena_new();
    const char *error = "";
    const Module *module = rtl_parse(arena, text, length, NULL, &error);
    g_assert_true(module || g_ascii_isdigit(error[0]));
    if (module) {
        const char *printed = module_text(arena, module);
        g_assert_cmpstr(renumbered(arena, module_text(arena, parse_module(arena, printed))), ==,
                        renumbered(arena, printed));
        PassOptions options = pass_options_for_level(1);
        options.consumer = length % 2 ? FOR_BACKEND : FOR_SIMPLE;
        VEC_EACH (Symbol *const, symbol, module->symbols)
            if ((*symbol)->function)
                passes_run((*symbol)->function, &options,
                           &(PassObserver){.checked = refuse_rejection}, NULL);
    }
    arena_free(arena);
    return module != NULL;
}

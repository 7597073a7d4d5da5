/* Reads attributes from printed declarations, and works out the linkage of symbols. */
#include "src/front/printed.h"

#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PRIORITY = 65535, LARGEST_ALIGNMENT = 16 };

static const char *const RETURNS_TWICE[] = {
    "setjmp",  "_setjmp", "__setjmp",   "sigsetjmp",        "__sigsetjmp", "__sigsetjmp_cancel",
    "savectx", "vfork",   "getcontext", "__builtin_setjmp", "swapcontext", NULL};

/* They change what code or data is right, and no backend knows them. */
static const char *const UNSUPPORTED[] = {"ifunc", "naked", "interrupt", NULL};

static const char *string_argument(Converter *c, const Word *argument)
{
    return argument ? decode_printed_string(c->arena, argument->text) : NULL;
}

static int priority_argument(const Word *argument)
{
    int priority = argument ? (int)strtol(argument->text, NULL, 10) : 0;
    return priority == DEFAULT_PRIORITY ? 0 : priority;
}

static void apply_to_symbol(Converter *c, Symbol *symbol, const Word *name, const Word *argument)
{
    symbol->is_weak |= word_is(name, "weak") || word_is(name, "weakref");
    symbol->is_used |= word_is(name, "used") || word_is(name, "retain");
    symbol->returns_twice |= word_is(name, "returns_twice");
    symbol->never_returns |= word_is(name, "noreturn");
    symbol->always_inline |= word_is(name, "always_inline");
    symbol->never_inline |= word_is(name, "noinline");
    if (word_is(name, "section")) {
        symbol->section = string_argument(c, argument);
    } else if (word_is(name, "alias") || word_is(name, "ifunc")) {
        symbol->alias_of = string_argument(c, argument);
    } else if (word_is(name, "overloadable")) {
        symbol->link_name = arena_printf(c->arena, "%s.%d", symbol->name, symbol->id);
    } else if (word_is(name, "constructor")) {
        symbol->is_constructor = true;
        symbol->constructor_priority = priority_argument(argument);
    } else if (word_is(name, "destructor")) {
        symbol->is_destructor = true;
        symbol->destructor_priority = priority_argument(argument);
    }
}

static void apply_alignment(Converter *c, Decl *decl, const Word *argument)
{
    if (argument && word_is(argument, "0") && word_is(argument + 1, ")"))
        return;
    uint64_t align = argument ? parse_alignment(c, &argument) : LARGEST_ALIGNMENT;
    if (!align)
        decl->unsupported = "an alignment that is not a plain number or type";
    decl->align = MAX(decl->align, align);
    if (decl->symbol)
        decl->symbol->align = MAX(decl->symbol->align, align);
}

static bool is_alignment(const Word *name)
{
    return word_is(name, "aligned") || word_is(name, "_Alignas") || word_is(name, "alignas");
}

static void apply_attribute(Converter *c, Decl *decl, const Word *name)
{
    const Word *argument = word_is(name + 1, "(") ? name + 2 : NULL;
    if (is_alignment(name)) {
        apply_alignment(c, decl, argument);
    } else if (word_is(name, "cleanup") && argument) {
        decl->cleanup = find_at_file_scope(c, argument->text, false);
        decl->address_taken = true;
        if (!decl->cleanup)
            decl->unsupported = "a cleanup function that is not declared at file scope";
    } else if (g_strv_contains(UNSUPPORTED, name->text)) {
        decl->unsupported = arena_printf(c->arena, "the attribute %s", name->text);
    }
    if (decl->symbol)
        apply_to_symbol(c, decl->symbol, name, argument);
}

/* The name of the attribute that begins at `word`, or NULL. Clang prints each one by itself. */
static const Word *attribute_name(const Word *word)
{
    if (word_is(word, "__attribute__"))
        return word + 3;
    if (word_is(word, "[") && word_is(word + 1, "[")) {
        const Word *name = word + 2 + word_is(word + 2, "gnu");
        while (name->text[0] == ':')
            name++;
        return name;
    }
    return word_is(word, "_Alignas") || word_is(word, "alignas") ? word : NULL;
}

static bool says(const Word *declaration, const char *keyword)
{
    for (const Word *word = declaration; *word->text; word = word_after(word)) {
        const Word *name = attribute_name(word);
        if (word_is(name ? name : word, keyword))
            return true;
    }
    return false;
}

/* The attribute that `#pragma weak` gives is not printed, but it points into the pragma. */
static void apply_pragma_weak(Converter *c, Decl *decl, CXCursor attribute)
{
    SourceRange range = source_range(c, clang_getCursorExtent(attribute));
    if (!range.file)
        return;
    const char *text = range.file->text;
    while (range.begin > 0 && text[range.begin - 1] != '\n')
        range.begin--;
    while (range.end < range.file->length && text[range.end] != '\n')
        range.end++;
    const Word *line =
        split_words(c, arena_strndup(c->scratch, text + range.begin, range.end - range.begin));
    if (!word_is(line, "#") || !word_is(line + 1, "pragma") || !word_is(line + 2, "weak"))
        return;
    decl->symbol->is_weak = true;
    if (word_is(line + 3, decl->name) && word_is(line + 4, "="))
        decl->symbol->alias_of = arena_strdup(c->arena, line[5].text);
}

/* Reads what the printed form leaves out. */
static void apply_attribute_cursors(Converter *c, Decl *decl, CXCursor declaration)
{
    g_auto(Cursors) children = cursor_children(declaration);
    VEC_EACH (const CXCursor, child, children) {
        if (child->kind == CXCursor_AsmLabelAttr && decl->symbol) {
            decl->symbol->link_name = take_string(c->arena, clang_getCursorSpelling(*child));
            decl->symbol->may_share_memory = true;
        } else if (child->kind == CXCursor_UnexposedAttr && decl->symbol) {
            apply_pragma_weak(c, decl, *child);
        } else if (child->kind == CXCursor_UnexposedAttr) {
            /* No rule by type holds for a unit that uses such a type. */
            if (strstr(cursor_first_token(c->scratch, *child), "may_alias"))
                c->unit->module->strict_aliasing = false;
        }
    }
}

void apply_attributes(Converter *c, Decl *decl, CXCursor declaration)
{
    if (!clang_Cursor_hasAttrs(declaration))
        return;
    decl->has_attributes = true;
    apply_attribute_cursors(c, decl, declaration);
    if (decl->kind > DECL_FUNCTION)
        return;
    const Word *words = printed_declaration(c, declaration);
    for (const Word *word = words; *word->text; word = word_after(word)) {
        const Word *name = attribute_name(word);
        if (name)
            apply_attribute(c, decl, name);
    }
    Symbol *symbol = decl->symbol;
    if (!symbol)
        return;
    symbol->never_returns |= says(words, "_Noreturn");
    if (says(words, "weakref")) {
        symbol->link_name = symbol->alias_of ? symbol->alias_of : symbol->link_name;
        symbol->alias_of = NULL;
        symbol->may_share_memory = symbol->is_external = true;
    }
}

uint64_t field_alignment(Converter *c, CXCursor field)
{
    Decl found = {0};
    if (!clang_Cursor_hasAttrs(field))
        return 0;
    for (const Word *word = printed_declaration(c, field); *word->text; word = word_after(word)) {
        const Word *name = attribute_name(word);
        if (name && is_alignment(name))
            apply_attribute(c, &found, name);
    }
    return found.unsupported ? UINT64_MAX : found.align;
}

bool defines_variable(CXCursor declaration)
{
    return clang_Cursor_getStorageClass(declaration) != CX_SC_Extern ||
           clang_isCursorDefinition(declaration);
}

/* C11 6.7.4p7, or the opposite rule of GNU C89. */
static bool is_inline_only(Converter *c, const Entity *entity)
{
    if (!entity->decl->symbol->is_external || !clang_Cursor_isFunctionInlined(entity->principal))
        return false;
    bool is_gnu = c->has_gnu_inline, all_plain_inline = true, any_plain_inline = false;
    VEC_EACH (const CXCursor, declaration, entity->declarations) {
        const Word *words = printed_declaration(c, *declaration);
        bool is_plain_inline = says(words, "inline") && !says(words, "extern");
        is_gnu |= says(words, "gnu_inline");
        all_plain_inline &= is_plain_inline;
        any_plain_inline |= is_plain_inline;
    }
    const Word *definition = printed_declaration(c, entity->principal);
    return is_gnu ? !any_plain_inline && says(definition, "inline") : all_plain_inline;
}

static void apply_function_linkage(Converter *c, const Entity *entity)
{
    Symbol *symbol = entity->decl->symbol;
    CXType type = clang_getCursorType(entity->principal);
    const char *spelling = take_string(c->scratch, clang_getTypeSpelling(type));
    symbol->never_returns |= symbol->type->base->kind != TYPE_POINTER &&
                             g_str_has_suffix(spelling, "__attribute__((noreturn))");
    symbol->returns_twice |= g_strv_contains(RETURNS_TWICE, symbol->name);
    symbol->is_defined = clang_isCursorDefinition(entity->principal);
    symbol->is_inline_only = symbol->is_defined && is_inline_only(c, entity);
    if (clang_getFunctionTypeCallingConv(type) != CXCallingConv_C)
        entity->decl->unsupported = "a calling convention other than the usual one";
}

void apply_linkage(Converter *c, const Entity *entity)
{
    Symbol *symbol = entity->decl->symbol;
    bool is_weak_reference = symbol->is_external;
    symbol->is_external |= clang_getCursorLinkage(entity->principal) == CXLinkage_External;
    enum CXVisibilityKind visibility = clang_getCursorVisibility(entity->principal);
    if (visibility == CXVisibility_Hidden)
        symbol->visibility = VISIBILITY_HIDDEN;
    else if (visibility == CXVisibility_Protected)
        symbol->visibility = VISIBILITY_PROTECTED;

    if (symbol->kind == SYMBOL_FUNCTION)
        apply_function_linkage(c, entity);
    else
        VEC_EACH (const CXCursor, declaration, entity->declarations)
            symbol->is_defined |= defines_variable(*declaration);
    symbol->is_defined = (symbol->is_defined || symbol->alias_of) && !is_weak_reference;
    if (symbol->alias_of)
        find_at_file_scope(c, symbol->alias_of, false);
}

void mark_shared_memory(Converter *c)
{
    Module *module = c->unit->module;
    GHashTable *shared_names = arena_hash_table(c->scratch, g_str_hash, g_str_equal);
    VEC_EACH (Symbol *, symbol, module->symbols) {
        (*symbol)->may_share_memory |= (*symbol)->alias_of != NULL;
        const char *name = (*symbol)->alias_of ? (*symbol)->alias_of : (*symbol)->link_name;
        if ((*symbol)->may_share_memory)
            g_hash_table_add(shared_names, (char *)name);
    }
    VEC_EACH (Symbol *, symbol, module->symbols)
        (*symbol)->may_share_memory |= g_hash_table_contains(shared_names, (*symbol)->link_name);
}

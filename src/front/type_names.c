/*
 * Parses the type names and alignments that libclang gives only as printed text. Clang has checked
 * them and prints them in one regular way, so this gives up on the unusual but reports no errors.
 */
#include "src/front/printed.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    Converter *converter;
    const Word *word;
    const Cursors *bounds;
    int bounds_used;
} Parser;

static bool accept(Parser *parser, const char *text)
{
    bool found = word_is(parser->word, text);
    parser->word += found;
    return found;
}

static unsigned parse_qualifiers(Parser *parser)
{
    unsigned qualifiers = 0;
    while (word_qualifier(parser->word))
        qualifiers |= word_qualifier(parser->word++);
    return qualifiers;
}

static const Type *parse_keywords(Parser *parser)
{
    static const char *const KEYWORDS[] = {"void",  "_Bool",  "char",     "short",
                                           "int",   "long",   "signed",   "unsigned",
                                           "float", "double", "__int128", NULL};
    g_autoptr(GString) name = g_string_new(NULL);
    for (; g_strv_contains(KEYWORDS, parser->word->text); parser->word++)
        g_string_append_printf(name, name->len ? " %s" : "%s", parser->word->text);
    if (!strcmp(name->str, "unsigned int"))
        g_string_assign(name, "unsigned");
    for (TypeKind kind = TYPE_VOID; kind < TYPE_BASIC_COUNT; kind++)
        if (!strcmp(name->str, type_basic_name(kind)))
            return type_basic(parser->converter->types, kind);
    return NULL;
}

static const Type *parse_name(Parser *parser, DeclKind kind)
{
    Converter *c = parser->converter;
    const char *name = parser->word->text;
    const Decl *found = NULL;
    VEC_EACH (Decl *, local, c->local_types)
        if ((*local)->kind == kind && !g_strcmp0((*local)->name, name))
            found = *local;
    if (!found)
        found = find_at_file_scope(c, name, kind == DECL_TAG);
    if (!found || found->kind != kind)
        return NULL;
    parser->word++;
    return kind == DECL_TAG ? found->type : typedef_alias(c, found);
}

static const Type *parse_specifiers(Parser *parser)
{
    TypeTable *types = parser->converter->types;
    unsigned qualifiers = parse_qualifiers(parser);
    bool is_complex = accept(parser, "_Complex");
    bool is_tag = accept(parser, "struct") || accept(parser, "union") || accept(parser, "enum");
    const Type *type = is_tag ? parse_name(parser, DECL_TAG) : parse_keywords(parser);
    if (!type && !is_tag)
        type = parse_name(parser, DECL_TYPEDEF);
    if (!type)
        return NULL;
    qualifiers |= parse_qualifiers(parser);
    return type_qualified(types, is_complex ? type_complex(types, type) : type, qualifiers);
}

static const Type *array_of(Parser *parser, const Type *element, const Word *size)
{
    Converter *c = parser->converter;
    if (word_is(size, "]"))
        return type_array(c->types, element, LENGTH_UNKNOWN);
    int position = parser->bounds_used++;
    if (g_ascii_isdigit(*size->text) && word_is(size + 1, "]"))
        return type_array(c->types, element, strtoll(size->text, NULL, 10));
    if (!parser->bounds || position >= parser->bounds->count)
        return NULL;
    const Expr *bound = convert_expr(c, parser->bounds->at[position]);
    return type_variable_array(c->types, element, &bound->node);
}

static const Type *function_of(Converter *c, const Type *result, const Word *word)
{
    VEC(const Type *) params = {0};
    bool has_prototype = !word_is(word, ")");
    if (word_is(word, "void") && word_is(word + 1, ")"))
        word++;
    while (!word_is(word, ")") && !word_is(word, "...")) {
        const Type *param = parse_type_name(c, &word, NULL);
        if (!param)
            return NULL;
        VEC_PUSH(c->scratch, params, param->unqualified);
        word += word_is(word, ",");
    }
    return type_function(c->types, result, params.at, params.count, word_is(word, "..."),
                         has_prototype);
}

static const Type *parse_suffixes(Parser *parser, const Type *type)
{
    const Word *open = parser->word;
    if (!word_is(open, "[") && !word_is(open, "("))
        return type;
    parser->word = word_after(open);
    type = parse_suffixes(parser, type);
    if (!type)
        return NULL;
    return word_is(open, "[") ? array_of(parser, type, open + 1)
                              : function_of(parser->converter, type, open + 1);
}

static const Type *parse_declarator(Parser *parser, const Type *type)
{
    TypeTable *types = parser->converter->types;
    while (type && accept(parser, "*"))
        type = type_qualified(types, type_pointer(types, type), parse_qualifiers(parser));
    if (!type || !word_is(parser->word, "(") || !word_is(parser->word + 1, "*"))
        return type ? parse_suffixes(parser, type) : NULL;
    const Word *inner = parser->word + 1;
    parser->word = word_after(parser->word);
    type = parse_suffixes(parser, type);
    const Word *end = parser->word;
    parser->word = inner;
    type = parse_declarator(parser, type);
    parser->word = end;
    return type;
}

const Type *parse_type_name(Converter *c, const Word **word, const Cursors *bounds)
{
    Parser parser = {.converter = c, .word = *word, .bounds = bounds};
    const Type *type = parse_declarator(&parser, parse_specifiers(&parser));
    const Word *end = parser.word;
    if (!type || !(word_is(end, ")") || word_is(end, ",") || word_is(end, ":")))
        return NULL;
    *word = end;
    return type;
}

static uint64_t parse_factor(Converter *c, const Word **word)
{
    static const char *const MEASURES[] = {"sizeof", "_Alignof", "__alignof", "alignof", NULL};
    const Word *first = *word;
    if (g_ascii_isdigit(*first->text)) {
        ++*word;
        return strtoull(first->text, NULL, 10);
    }
    bool is_measure = g_strv_contains(MEASURES, first->text);
    const Word *inner = first + is_measure;
    if (!word_is(inner, "("))
        return 0;
    *word = word_after(inner++);
    if (!is_measure)
        return parse_alignment(c, &inner);
    const Type *type = parse_type_name(c, &inner, NULL);
    if (!type)
        return 0;
    return word_is(first, "sizeof") ? type_size(type) : type_align(type);
}

static uint64_t parse_product(Converter *c, const Word **word)
{
    uint64_t product = parse_factor(c, word);
    while (product && word_is(*word, "*")) {
        ++*word;
        product *= parse_factor(c, word);
    }
    return product;
}

uint64_t parse_alignment(Converter *c, const Word **word)
{
    const Type *type = parse_type_name(c, word, NULL);
    if (type)
        return type_align(type);
    uint64_t value = parse_product(c, word);
    if (word_is(*word, "<<")) {
        ++*word;
        uint64_t count = parse_product(c, word);
        value = count > 0 && count < 32 ? value << count : 0;
    }
    return word_is(*word, ")") ? value : 0;
}

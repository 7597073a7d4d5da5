/* Has clang print a declaration, splits that into words, and finds cursors in it by their order. */
#include "src/front/printed.h"

#include "grammar/scanner.h"

#include <string.h>

typedef struct Printed {
    const Word *words;
    GHashTable *places; /* for each Construct: from its cursors' locations to their words */
} Printed;

bool word_is(const Word *word, const char *text)
{
    return strcmp(word->text, text) == 0;
}

unsigned word_qualifier(const Word *word)
{
    if (word_is(word, "restrict") || word_is(word, "__restrict"))
        return QUAL_RESTRICT;
    if (word_is(word, "volatile"))
        return QUAL_VOLATILE;
    return word_is(word, "const") ? QUAL_CONST : 0;
}

static int depth_change(const Word *word)
{
    char first = word->text[0];
    return (first == '(' || first == '[' || first == '{') -
           (first == ')' || first == ']' || first == '}');
}

const Word *word_after(const Word *word)
{
    int depth = 0;
    while (*word->text) {
        depth += depth_change(word++);
        if (depth <= 0)
            break;
    }
    return word;
}

const Word *word_find(const Word *word, const char *text)
{
    while (*word->text && depth_change(word) >= 0 && !word_is(word, text))
        word = word_after(word);
    return word;
}

static const Word *print(Converter *c, CXCursor declaration, bool is_terse)
{
    CXPrintingPolicy policy = clang_getCursorPrintingPolicy(declaration);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_Indentation, 0);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_AnonymousTagLocations, 0);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_TerseOutput, is_terse);
    clang_PrintingPolicy_setProperty(policy, CXPrintingPolicy_SuppressInitializers, is_terse);
    CXString printed = clang_getCursorPrettyPrinted(declaration, policy);
    clang_PrintingPolicy_dispose(policy);

    const Word *words = split_words(c, clang_getCString(printed));
    clang_disposeString(printed);
    return words;
}

const Word *split_words(Converter *c, const char *text)
{
    Scanner scanner = {text, 0, strlen(text)};
    g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(Word));
    Lexeme token;
    do {
        token = scan_token(&scanner);
        Word word = {arena_strndup(c->scratch, text + token.begin, token.end - token.begin),
                     token.space_before};
        g_array_append_val(words, word);
    } while (token.kind != LEXEME_END);
    return arena_copy(c->scratch, words->data, words->len * sizeof(Word));
}

const Word *printed_declaration(Converter *c, CXCursor declaration)
{
    return print(c, declaration, true);
}

const Word *printed_definition(Converter *c)
{
    if (!c->printed) {
        c->printed = ARENA_NEW(c->scratch, Printed);
        c->printed->words = print(c, c->definition, false);
        c->printed->places = arena_hash_table(c->scratch, NULL, NULL);
    }
    return c->printed->words;
}

typedef struct {
    Converter *converter;
    const Construct *construct;
    const Word *next;
    GHashTable *places;
    bool ran_out;
} Matcher;

static const Word *next_match(Matcher *matcher)
{
    while (*matcher->next->text)
        if (matcher->construct->is_text(matcher->next++))
            return matcher->next - 1;
    return NULL;
}

static enum CXChildVisitResult match(CXCursor cursor, CXCursor parent G_GNUC_UNUSED, void *data)
{
    Matcher *matcher = data;
    if (!matcher->construct->is_cursor(matcher->converter, cursor))
        return CXChildVisit_Recurse;
    /* libclang visits some nodes twice. */
    CXSourceLocation location = clang_getCursorLocation(cursor);
    if (g_hash_table_contains(matcher->places, &location))
        return CXChildVisit_Continue;
    const Word *word = next_match(matcher);
    matcher->ran_out |= !word;
    g_hash_table_insert(matcher->places,
                        arena_copy(matcher->converter->scratch, &location, sizeof location),
                        (Word *)word);
    return CXChildVisit_Recurse;
}

const Word *printed_construct(Converter *c, const Construct *construct, CXCursor cursor)
{
    const Word *words = printed_definition(c);
    GHashTable *places = g_hash_table_lookup(c->printed->places, construct);
    if (!places) {
        places = location_table_new(c->scratch);
        g_hash_table_insert(c->printed->places, (Construct *)construct, places);
        Matcher matcher = {c, construct, words, places, false};
        clang_visitChildren(c->definition, match, &matcher);
        if (matcher.ran_out || next_match(&matcher))
            g_hash_table_remove_all(places);
    }
    CXSourceLocation location = clang_getCursorLocation(cursor);
    return g_hash_table_lookup(places, &location);
}

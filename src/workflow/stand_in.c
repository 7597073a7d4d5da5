/*
 * A compiler looks for `#include "h.h"` first beside the file that it reads, whatever #line says.
 * So a header beside src/k.c is named "src/h.h" instead, which is also how the compiler would have
 * spelled it in __FILE__, messages and depfiles. This needs no flag, so it serves every compiler.
 */
#include "src/workflow/stand_in.h"

#include "emit/splice_lines.h"
#include "src/paths.h"

#include <string.h>

typedef struct {
    Arena *arena;
    Text text;
    const char *directory; /* of the source, with its slash, as the command spells it */
    Words header_directories;
    GString *out;
    size_t copied;
} Adapter;

static bool exists(const char *path)
{
    return g_file_test(path, G_FILE_TEST_IS_REGULAR);
}

/* Whether a header in the current directory would be found in the place of the right one. */
static bool is_shadowed(const Adapter *adapter, const char *name)
{
    if (!exists(name))
        return false;
    VEC_EACH (const char *, directory, adapter->header_directories) {
        const char *found = path_in(adapter->arena, *directory, name);
        if (exists(found))
            return !paths_are_one_file(found, name);
    }
    return true;
}

static void copy_up_to(Adapter *adapter, size_t end)
{
    g_string_append_len(adapter->out, adapter->text.at + adapter->copied,
                        (gssize)(end - adapter->copied));
    adapter->copied = end;
}

static const char *adapt_include(Adapter *adapter, LogicalLine line)
{
    Lexeme operand = code_lexeme_at(adapter->text, line.operands);
    if (operand.kind == LEXEME_NAME)
        return "a macro names one of its headers";
    if (operand.kind != LEXEME_STRING)
        return NULL;
    const char *name = arena_strndup(adapter->arena, adapter->text.at + operand.begin + 1,
                                     operand.end - operand.begin - 2);
    if (name[0] == '/')
        return NULL;
    if (!exists(arena_printf(adapter->arena, "%s%s", adapter->directory, name)))
        return is_shadowed(adapter, name)
                   ? "the current directory has a namesake of one of its headers"
                   : NULL;
    if (strpbrk(adapter->directory, "\"\\\r\n"))
        return "#include cannot name its directory";
    copy_up_to(adapter, operand.begin + 1);
    g_string_append(adapter->out, adapter->directory);
    return NULL;
}

static bool tests_quoted_header(Text text)
{
    Scanner scanner = {text.at, 0, text.length};
    for (Lexeme lexeme = scan_token(&scanner); lexeme.kind != LEXEME_END;
         lexeme = scan_token(&scanner))
        if (lexeme_is(text.at, lexeme, "__has_include") &&
            lexeme_is(text.at, scan_token(&scanner), "(") &&
            !lexeme_is(text.at, scan_token(&scanner), "<"))
            return true;
    return false;
}

static const char *adapt_includes(Adapter *adapter)
{
    if (text_mentions(adapter->text, "__has_include") && tests_quoted_header(adapter->text))
        return "it looks for a header with __has_include";
    const char *obstacle = NULL;
    for (size_t at = adapter->copied; at < adapter->text.length && !obstacle;) {
        LogicalLine line = line_at(adapter->text, at);
        if (line.kind == LINE_INCLUDE)
            obstacle = adapt_include(adapter, line);
        at = line.end;
    }
    return obstacle;
}

const char *stand_in_adapt(Arena *arena, const char *path, Words header_directories, Text *text)
{
    if (text_mentions(*text, "__BASE_FILE__") || text_mentions(*text, "__TIMESTAMP__"))
        return "it asks the compiler about its own file";
    const char *slash = strrchr(path, '/');
    Adapter adapter = {.arena = arena,
                       .text = *text,
                       .directory = slash ? arena_strndup(arena, path, slash + 1 - path) : NULL,
                       .header_directories = header_directories,
                       .out = arena_string(arena),
                       .copied = text_start(*text)};
    g_string_printf(adapter.out, "%s\n", line_directive(arena, 1, path));
    const char *obstacle = slash ? adapt_includes(&adapter) : NULL;
    copy_up_to(&adapter, text->length);
    *text = (Text){adapter.out->str, adapter.out->len};
    return obstacle;
}

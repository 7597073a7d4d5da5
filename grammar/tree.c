/*
 * The view of one function through tree-sitter, whose tree holds every branch of a conditional. The
 * query says where comments and directives begin, and the scanner finds where they end.
 *
 * The grammar knows neither line splices nor digraphs, and its trees go wrong where a conditional
 * or a macro cuts through a statement. In all those cases the scanner does the whole job. It also
 * does when there is no conditional, since compiling the query costs as much as all else that
 * c2copt does for a small file.
 */
#include "grammar/builder.h"

#include <string.h>
#include <tree_sitter/api.h>

/* Bytes. A tree takes many times as long as the scanner, and a long function seldom has a clean
 * one. */
enum { LARGEST_PARSE = 2 << 10 };

const TSLanguage *tree_sitter_c(void);

static gpointer compile_query(gpointer unused G_GNUC_UNUSED)
{
    static const char source[] = {
#include "view_query.inc"
    };
    uint32_t offset;
    TSQueryError error;
    return ts_query_new(tree_sitter_c(), source, sizeof source, &offset, &error);
}

static bool has_conditional(const char *text)
{
    for (const char *hash = text; (hash = strchr(hash, '#')); hash++)
        if (g_str_has_prefix(hash + 1 + strspn(hash + 1, " \t"), "if"))
            return true;
    return false;
}

/* Whether the grammar splits the text into tokens and lines as a compiler does. */
static bool is_plain(const char *text, size_t length)
{
    for (const char *at = text; (at = strpbrk(at, "\\\r")); at++) {
        if (*at == '\r' ? at[1] != '\n' : strchr("\r\n", at[1 + strspn(at + 1, " \t\f\v")]) != NULL)
            return false;
    }
    return g_utf8_validate_len(text, length, NULL) && !strstr(text, "%:") && !strstr(text, "R\"");
}

static bool starts_line(const char *text, size_t begin, size_t at)
{
    while (at > begin && (text[at - 1] == ' ' || text[at - 1] == '\t'))
        at--;
    return at == begin || text[at - 1] == '\n';
}

/* Adds the node at [first, last). Returns false if the scanner sees something else there. */
static bool add_capture(ViewBuilder *builder, const char *name, size_t begin, size_t first,
                        size_t last)
{
    Scanner *scanner = &builder->scanner;
    if (first < scanner->at)
        return last <= scanner->at;
    scanner->at = first;
    Lexeme lexeme = scan(scanner);
    if (strcmp(name, "comment") == 0) {
        view_add_comment(builder, lexeme, false);
        return lexeme.end == last || (lexeme.end + 1 == last && scanner->text[lexeme.end] == '\r');
    }
    view_add_directive(builder, lexeme);
    return strcmp(name, "directive") == 0 && starts_line(scanner->text, begin, first);
}

static bool read_tree(ViewBuilder *builder, const TSQuery *query, TSNode root)
{
    size_t begin = builder->scanner.at;
    TSQueryCursor *cursor = ts_query_cursor_new();
    ts_query_cursor_exec(cursor, query, root);
    bool agrees = true;
    for (TSQueryMatch match; agrees && ts_query_cursor_next_match(cursor, &match);) {
        const TSQueryCapture *capture = &match.captures[0];
        uint32_t length;
        const char *name = ts_query_capture_name_for_id(query, capture->index, &length);
        agrees = add_capture(builder, name, begin, begin + ts_node_start_byte(capture->node),
                             begin + ts_node_end_byte(capture->node));
    }
    ts_query_cursor_delete(cursor);
    return agrees;
}

static bool parse(ViewBuilder *builder, const char *text, size_t length)
{
    static GOnce query = G_ONCE_INIT;
    TSParser *parser = ts_parser_new();
    ts_parser_set_language(parser, tree_sitter_c());
    TSTree *tree = ts_parser_parse_string(parser, NULL, text, (uint32_t)length);
    bool is_read = tree && !ts_node_has_error(ts_tree_root_node(tree)) &&
                   g_once(&query, compile_query, NULL) &&
                   read_tree(builder, query.retval, ts_tree_root_node(tree));
    ts_tree_delete(tree);
    ts_parser_delete(parser);
    return is_read;
}

View view_read(Arena *arena, const char *text, size_t begin, size_t end)
{
    size_t length = end - begin;
    g_autofree char *copy = length <= LARGEST_PARSE ? g_strndup(text + begin, length) : NULL;
    ViewBuilder builder = view_begin(arena, text, begin, end);
    builder.view.from_tree =
        copy && has_conditional(copy) && is_plain(copy, length) && parse(&builder, copy, length);
    return builder.view.from_tree ? view_finish(&builder) : view_scan(arena, text, begin, end);
}

/* Copies a node's tokens, with one space for any white space or comments between them. */
#include "src/explain/quote.h"

#include "grammar/scanner.h"

enum { LONGEST_QUOTE = 60 };

const char *quote_node(Arena *arena, const Node *node)
{
    SourceRange range = node->range;
    Scanner scanner = {range.file ? range.file->text : "", range.begin, range.file ? range.end : 0};
    GString *quote = arena_string(arena);
    g_string_append_c(quote, '`');
    for (Lexeme token; (token = scan_token(&scanner)).kind != LEXEME_END;) {
        if (token.space_before && quote->len > 1)
            g_string_append_c(quote, ' ');
        if (quote->len + (token.end - token.begin) > LONGEST_QUOTE) {
            g_string_append(quote, "...");
            break;
        }
        append_unspliced(quote, scanner.text, token.begin, token.end);
    }
    return g_string_append_c(quote, '`')->str;
}

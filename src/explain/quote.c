/* Copies a node's tokens, with one space for any white space or comments between them. */
#include "src/explain/quote.h"

#include "grammar/scanner.h"

#include <string.h>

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
    for (size_t i = 0; i < quote->len; i++)
        if (g_ascii_iscntrl(quote->str[i]))
            quote->str[i] = ' ';
    return g_string_append_c(quote, '`')->str;
}

const char *quote_expression(Arena *arena, const Expr *expr)
{
    const char *quote = quote_node(arena, &expr->node);
    VEC_EACH (Expr *const, operand, expr->operands)
        if (nodes_read_alike(&(*operand)->node, &expr->node))
            return arena_printf(arena, "a part of %s", quote);
    return quote;
}

bool nodes_read_alike(const Node *a, const Node *b)
{
    size_t length = a->range.end - a->range.begin;
    return a->range.file && b->range.file && length == b->range.end - b->range.begin &&
           !memcmp(a->range.file->text + a->range.begin, b->range.file->text + b->range.begin,
                   length);
}

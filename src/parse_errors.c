/*
 * The signs of C++ or of a binary file are weighed only here, after a parse has failed, so they can
 * never turn away a file that is valid.
 */
#include "src/parse_errors.h"

#include <stdio.h>
#include <string.h>

enum { BINARY_SAMPLE = 64 };

/* Whether these tokens come next. "" stands for any identifier. */
static bool tokens_follow(Scanner scanner, const char *const *tokens)
{
    for (; *tokens; tokens++) {
        Lexeme lexeme = scan_token(&scanner);
        if (**tokens ? !lexeme_is(scanner.text, lexeme, *tokens) : lexeme.kind != LEXEME_NAME)
            return false;
    }
    return true;
}

static bool find_cxx(Text text, size_t *offset)
{
    static const char *const SIGNS[][5] = {
        {"include", "<", "", ">"}, {"namespace", "", "{"}, {"using", "namespace"},
        {"template", "<", "", ""}, {"class", "", "{"},     {"class", "", ":", ""},
        {"std", ":", ":"},         {"public", ":"},        {"extern", "\"C\""},
    };
    Scanner scanner = {text.at, 0, text.length};
    for (Lexeme lexeme = scan_token(&scanner); lexeme.kind != LEXEME_END;
         lexeme = scan_token(&scanner)) {
        /* A file that tests this is meant for both languages. */
        if (lexeme_is(text.at, lexeme, "__cplusplus"))
            return false;
        *offset = lexeme.begin;
        for (size_t i = 0; i < G_N_ELEMENTS(SIGNS); i++)
            if (lexeme_is(text.at, lexeme, SIGNS[i][0]) && tokens_follow(scanner, SIGNS[i] + 1))
                return true;
    }
    return false;
}

static void print_relocated(Source *parsed, const char *message)
{
    size_t length = strlen(parsed->path);
    if (strncmp(message, parsed->path, length) == 0 && message[length] == ':') {
        char *rest;
        int line = (int)g_ascii_strtoll(message + length + 1, &rest, 10);
        if (line > 0 && rest[0] == ':' && g_ascii_isdigit(rest[1])) {
            int column = (int)g_ascii_strtoll(rest + 1, &rest, 10);
            Position position = source_position_of_line(parsed, line, column);
            fprintf(stderr, "%s:%d:%d", position.file, position.line, position.column);
            message = rest;
        }
    }
    fprintf(stderr, "%s\n", message);
}

void parse_errors_report(Source *parsed, const char *errors)
{
    size_t offset;
    if (memchr(parsed->text.at, '\0', MIN(parsed->text.length, BINARY_SAMPLE))) {
        report_error(source_position(parsed, 0), "this is a binary file, not C text");
        return;
    }
    if (find_cxx(parsed->text, &offset))
        report_error(source_position(parsed, offset),
                     "this looks like C++, and c2copt takes only C");

    char **messages =
        arena_adopt(parsed->arena, g_strsplit(errors, "\n", -1), (GDestroyNotify)g_strfreev);
    for (char **message = messages; *message; message++)
        if (**message)
            print_relocated(parsed, *message);
}

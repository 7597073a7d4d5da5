/* The keywords of C and GNU C, and the builtins that act like them, with what each implies. */
#include "src/text/facts.h"

enum { STATEMENT = MAY_BE_STATEMENT, LOOP = LOOSE_BREAK | LOOSE_CONTINUE };

/* Each row names its keywords with spaces between them. */
static const Keyword rows[] = {
    {"void char short int long float double signed unsigned _Bool _Complex __complex__ __int128 "
     "__signed __signed__ _Float16 __float128 __auto_type struct union enum const __const "
     "__const__ restrict __restrict __restrict__ auto register extern typedef inline __inline "
     "__inline__ _Noreturn typeof __typeof __typeof__ typeof_unqual _Alignas _BitInt",
     KEYWORD_TYPE, 0, 0},
    {"static _Thread_local __thread", KEYWORD_TYPE, MAY_BE_STATIC, 0},
    {"volatile __volatile __volatile__ _Atomic", KEYWORD_TYPE, MAY_BE_VOLATILE, 0},
    {"sizeof _Alignof __alignof __alignof__ _Generic __builtin_choose_expr __builtin_offsetof "
     "__builtin_types_compatible_p __builtin_constant_p",
     KEYWORD_OPERATOR, 0, 0},
    {"__builtin_LINE", KEYWORD_OPERATOR, MAY_USE_LINE, 0},
    {"__builtin_va_arg __builtin_va_start __builtin_va_end __builtin_va_copy", KEYWORD_OPERATOR,
     MAY_ASSIGN | MAY_TAKE_ADDRESS | MAY_READ_MEMORY | MAY_CALL, 0},
    {"__attribute__ __attribute", KEYWORD_ATTRIBUTE, 0, 0},
    {"_Pragma", KEYWORD_ATTRIBUTE, MAY_BE_PRAGMA, 0},
    {"if", KEYWORD_CONTROL, STATEMENT, 0},
    {"for while", KEYWORD_CONTROL, STATEMENT, LOOP},
    {"switch", KEYWORD_CONTROL, STATEMENT, LOOSE_BREAK | LOOSE_CASE},
    {"do", KEYWORD_OTHER, STATEMENT, LOOP},
    {"else _Static_assert __label__", KEYWORD_OTHER, STATEMENT, 0},
    {"break", KEYWORD_OTHER, STATEMENT | LOOSE_BREAK, 0},
    {"continue", KEYWORD_OTHER, STATEMENT | LOOSE_CONTINUE, 0},
    {"case default", KEYWORD_OTHER, STATEMENT | LOOSE_CASE, 0},
    {"goto", KEYWORD_OTHER, STATEMENT | MAY_GOTO, 0},
    {"return", KEYWORD_OTHER, STATEMENT | MAY_RETURN, 0},
    {"asm __asm __asm__", KEYWORD_OTHER, MAY_ASSIGN | MAY_READ_MEMORY | MAY_CALL, 0},
    {"__extension__ __real __real__ __imag __imag__", KEYWORD_OTHER, 0, 0},
};

const Keyword *keyword_of(MacroTable *table, const Token *token)
{
    static const Keyword none = {"", KEYWORD_NONE, 0, 0};
    if (!table->keywords) {
        table->keywords = arena_hash_table(table->arena, NULL, NULL);
        for (const Keyword *row = rows; row < rows + G_N_ELEMENTS(rows); row++) {
            Scanner words = {row->words, 0, strlen(row->words)};
            for (Token word; (word = lex_token(&words)).kind != TOKEN_END;)
                g_hash_table_insert(table->keywords, (char *)word.text, (Keyword *)row);
        }
    }
    const Keyword *row =
        token->kind == TOKEN_NAME ? g_hash_table_lookup(table->keywords, token->text) : NULL;
    return row ? row : &none;
}

/*
 * The names that the ordinary text of a file seems to declare, in every branch. Inactive text has
 * no syntax tree, so this goes by brackets and neighbouring tokens, and errs towards yes. It tells
 * when a macro may be a function or a variable in another build, and when an inactive branch may
 * declare a name again.
 */
#include "src/text/table.h"

/* A file that is searched for this many names is read once instead. */
enum { SEARCHES_BEFORE_READING = 16 };

typedef struct {
    int braces, parentheses;
    bool in_function, in_initializer, in_typedef;
    bool is_inactive;
} Nesting;

typedef struct {
    File *file;
    Nesting nesting;
    Token last, before_last;
} Reader;

static void note_declared(Reader *reader, const Token *name)
{
    if (name->kind == TOKEN_NAME &&
        !g_hash_table_contains(reader->file->invocations, GSIZE_TO_POINTER(name->offset)))
        g_hash_table_add(reader->file->declared, (char *)name->text);
}

static void read_punctuator(Reader *reader, char punctuator)
{
    Nesting *at = &reader->nesting;
    bool is_outermost = at->braces == 0 && at->parentheses == 0;
    if (is_outermost && !at->in_initializer && !at->in_typedef && strchr("([=,;", punctuator))
        note_declared(reader, token_is(&reader->last, ")") && punctuator == '('
                                  ? &reader->before_last
                                  : &reader->last);
    if (punctuator == '(' || punctuator == '[') {
        at->parentheses++;
    } else if (punctuator == ')' || punctuator == ']') {
        at->parentheses -= at->parentheses > 0;
    } else if (punctuator == '{' && reader->last.kind != TOKEN_STRING) { /* not extern "C" */
        at->in_function |= is_outermost && !at->in_typedef && token_is(&reader->last, ")");
        at->braces++;
    } else if (punctuator == '}') {
        at->braces -= at->braces > 0;
        at->in_function &= at->braces > 0;
    } else if (is_outermost && strchr("=,;", punctuator)) {
        at->in_initializer = punctuator == '=';
        at->in_typedef &= punctuator != ';';
    }
}

static void read_text(Reader *reader, size_t begin, size_t end)
{
    Scanner scanner = {reader->file->source->text, begin, end};
    Nesting *at = &reader->nesting;
    for (Token token; (token = lex_token(&scanner)).kind != TOKEN_END;) {
        if (token.kind == TOKEN_PUNCT && !token.text[1])
            read_punctuator(reader, token.text[0]);
        else if (token.kind == TOKEN_NAME && at->is_inactive && !at->in_function)
            g_hash_table_add(reader->file->inactive_names, (char *)token.text);
        at->in_typedef |= at->braces == 0 && token_is(&token, "typedef");
        reader->before_last = reader->last;
        reader->last = token;
    }
}

/* Each branch starts from the nesting at its #if, and the active one decides what follows. */
static void read_file(MacroTable *table, File *file)
{
    if (file->declared)
        return;
    file->declared = arena_hash_table(table->arena, g_str_hash, g_str_equal);
    file->inactive_names = arena_hash_table(table->arena, g_str_hash, g_str_equal);
    Reader reader = {.file = file, .last.text = "", .before_last.text = ""};
    Nesting *before = ARENA_ARRAY(table->arena, Nesting, file->view.directives.count);
    Nesting *after = ARENA_ARRAY(table->arena, Nesting, file->view.directives.count);
    size_t at = 0;
    for (int i = 0; i < file->view.directives.count; i++) {
        const Directive *directive = &file->view.directives.at[i];
        read_text(&reader, at, directive->begin);
        at = directive->end;
        int head = directive->head;
        if (head == NO_DIRECTIVE)
            continue;
        if (head == i)
            before[head] = reader.nesting;
        if (head == i || !reader.nesting.is_inactive)
            after[head] = reader.nesting;
        reader.nesting = directive->kind == DIRECTIVE_ENDIF ? after[head] : before[head];
        reader.nesting.is_inactive |= file->notes[i].times_skipped > 0;
    }
    read_text(&reader, at, file->source->length);
}

bool name_is_declared(MacroTable *table, const char *name, bool by_system_too)
{
    for (int i = 0; i < table->files.count; i++) {
        File *file = table->files.at[i];
        if (file->source->is_system && !by_system_too)
            continue;
        if (!file->declared && file->searches++ < SEARCHES_BEFORE_READING &&
            file_search(file, 0, name) == file->source->length)
            continue;
        read_file(table, file);
        if (g_hash_table_contains(file->declared, name))
            return true;
    }
    return false;
}

bool name_is_in_inactive_text(MacroTable *table, const char *name)
{
    for (int i = 0; i < table->files.count; i++) {
        File *file = table->files.at[i];
        if (file->source->is_system)
            continue;
        read_file(table, file);
        if (g_hash_table_contains(file->inactive_names, name))
            return true;
    }
    return false;
}

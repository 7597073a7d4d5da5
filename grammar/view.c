/* Builds views: classifies directives, links the branches of conditionals and reads markers. */
#include "grammar/builder.h"

#include <string.h>

ViewBuilder view_begin(Arena *arena, const char *text, size_t begin, size_t end)
{
    return (ViewBuilder){arena, {text, begin, end}, {.balanced = true}, NO_DIRECTIVE};
}

View view_finish(ViewBuilder *builder)
{
    builder->view.balanced &= builder->branch == NO_DIRECTIVE;
    return builder->view;
}

static bool separates_words(char byte)
{
    return g_ascii_isspace(byte) || byte == '*';
}

static const char *marker_words(Arena *arena, const char *text, Lexeme comment)
{
    static const char name[] = "c2copt";
    size_t at = comment.begin + 2, end = comment.end, length = strlen(name);
    if (text[comment.begin + 1] == '*' && text[end - 1] == '/')
        end--;
    while (at < end && separates_words(text[at]))
        at++;
    if (at + length > end || memcmp(text + at, name, length) != 0)
        return NULL;
    at += length;
    if (at < end && text[at] == ':')
        at++;
    else if (at < end && !separates_words(text[at]))
        return NULL;
    char *words = arena_alloc(arena, end - at + 1), *out = words;
    for (; at < end; at++) {
        if (separates_words(text[at]))
            continue;
        if (out != words && separates_words(text[at - 1]))
            *out++ = ' ';
        *out++ = text[at];
    }
    return words;
}

void view_add_comment(ViewBuilder *builder, Lexeme comment, bool in_directive)
{
    const char *marker = marker_words(builder->arena, builder->scanner.text, comment);
    VEC_PUSH(builder->arena, builder->view.comments,
             (Comment){comment.begin, comment.end, in_directive, marker});
}

static DirectiveKind directive_kind(const char *text, Lexeme keyword)
{
    static const struct {
        const char *keyword;
        DirectiveKind kind;
    } kinds[] = {
        {"define", DIRECTIVE_DEFINE},   {"endif", DIRECTIVE_ENDIF},
        {"if", DIRECTIVE_IF},           {"ifdef", DIRECTIVE_IFDEF},
        {"ifndef", DIRECTIVE_IFNDEF},   {"else", DIRECTIVE_ELSE},
        {"undef", DIRECTIVE_UNDEF},     {"include", DIRECTIVE_INCLUDE},
        {"elif", DIRECTIVE_ELIF},       {"pragma", DIRECTIVE_PRAGMA},
        {"line", DIRECTIVE_LINE},       {"include_next", DIRECTIVE_INCLUDE},
        {"import", DIRECTIVE_INCLUDE},  {"embed", DIRECTIVE_INCLUDE},
        {"elifdef", DIRECTIVE_ELIFDEF}, {"elifndef", DIRECTIVE_ELIFNDEF},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(kinds); i++)
        if (lexeme_is(text, keyword, kinds[i].keyword))
            return kinds[i].kind;
    return keyword.kind == LEXEME_NUMBER ? DIRECTIVE_LINE : DIRECTIVE_OTHER;
}

static void link_directive(ViewBuilder *builder, Directive *directive)
{
    int index = builder->view.directives.count;
    directive->branch = builder->branch;
    directive->head = directive->next = NO_DIRECTIVE;
    if (directive_opens_conditional(directive)) {
        directive->head = builder->branch = index;
    } else if (directive->kind <= DIRECTIVE_ENDIF && builder->branch == NO_DIRECTIVE) {
        builder->view.balanced = false;
    } else if (directive->kind <= DIRECTIVE_ENDIF) {
        Directive *previous = &builder->view.directives.at[builder->branch];
        bool ends = directive->kind == DIRECTIVE_ENDIF;
        builder->view.balanced &= ends || previous->kind != DIRECTIVE_ELSE;
        previous->next = index;
        directive->head = previous->head;
        directive->branch = previous->branch;
        builder->branch = ends ? previous->branch : index;
    }
}

static Lexeme scan_in_directive(ViewBuilder *builder)
{
    Lexeme lexeme = scan(&builder->scanner);
    for (; lexeme.kind == LEXEME_COMMENT; lexeme = scan(&builder->scanner))
        view_add_comment(builder, lexeme, true);
    return lexeme;
}

/* Quotes and comment openers mean nothing between the angle brackets of an #include. */
static void skip_header_name(Scanner *scanner)
{
    size_t at = scanner->at;
    while (at < scanner->end && !strchr(">\r\n", scanner->text[at]))
        at++;
    if (at < scanner->end && scanner->text[at] == '>')
        scanner->at = at + 1;
}

void view_add_directive(ViewBuilder *builder, Lexeme hash)
{
    const char *text = builder->scanner.text;
    Lexeme lexeme = scan_in_directive(builder);
    Directive directive = {.kind = directive_kind(text, lexeme), .begin = hash.begin};
    directive.operands = lexeme.kind == LEXEME_NAME ? lexeme.end : lexeme.begin;
    for (; lexeme.kind != LEXEME_NEWLINE && lexeme.kind != LEXEME_END;
         lexeme = scan_in_directive(builder))
        if (directive.kind != DIRECTIVE_INCLUDE)
            skip_simple_tokens(&builder->scanner);
        else if (text[lexeme.begin] == '<')
            skip_header_name(&builder->scanner);
    directive.end = lexeme.begin;
    link_directive(builder, &directive);
    VEC_PUSH(builder->arena, builder->view.directives, directive);
}

View view_scan(Arena *arena, const char *text, size_t begin, size_t end)
{
    ViewBuilder builder = view_begin(arena, text, begin, end);
    bool starts_line = true;
    for (Lexeme lexeme; (lexeme = scan(&builder.scanner)).kind != LEXEME_END;) {
        if (lexeme.kind == LEXEME_COMMENT)
            view_add_comment(&builder, lexeme, false);
        else if (starts_line && (lexeme_is(text, lexeme, "#") || lexeme_is(text, lexeme, "%:")))
            view_add_directive(&builder, lexeme);
        else
            starts_line = lexeme.kind == LEXEME_NEWLINE;
        if (!starts_line)
            skip_simple_tokens(&builder.scanner);
    }
    return view_finish(&builder);
}

int view_directive_from(const View *view, size_t offset)
{
    int low = 0, high = view->directives.count;
    while (low < high) {
        int middle = low + (high - low) / 2;
        if (view->directives.at[middle].end > offset)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

int view_branch_at(const View *view, size_t offset)
{
    int last = view_directive_from(view, offset) - 1;
    if (last < 0)
        return NO_DIRECTIVE;
    const Directive *directive = &view->directives.at[last];
    bool opens = directive_opens_branch(directive) && directive->head != NO_DIRECTIVE;
    return opens ? last : directive->branch;
}

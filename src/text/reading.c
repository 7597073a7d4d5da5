/*
 * Reads the facts of one text or macro body off its tokens, in one pass with a stack of brackets.
 * The text need not be whole C and all its branches count, so nothing is parsed: whatever is not
 * plainly harmless from its neighbours counts as what it might be.
 */
#include "src/text/facts.h"

/* What is known between a pair of brackets, or outside all of them. */
typedef struct {
    char bracket;
    int open;               /* the index of the bracket */
    const Keyword *keyword; /* before a parenthesis */
    unsigned caught;        /* by the loops and switches around it */
    bool in_attribute, in_generic;
    int colons_due;                /* after ? and case */
    bool declares, in_initializer; /* of the statement being read */
    bool designates;               /* since the last comma there have been only designators */
    unsigned statement_catches;    /* of the loop or switch whose body is that statement */
} Level;

typedef struct {
    MacroTable *table;
    Arena *arena;
    Tokens tokens;
    const Definition *definition;
    Summary *summary;
    GArray *levels;
    GArray *branch_depths; /* the count of levels at each open #if */
    Level closed;          /* the last that was left */
    int statement;         /* the index of the token that may begin a statement */
} Reading;

static Level *level_of(const Reading *reading)
{
    return &g_array_index(reading->levels, Level, reading->levels->len - 1);
}

static const Token *token_at(const Reading *reading, int at)
{
    return &reading->tokens.at[at < 0 || at > reading->tokens.count ? reading->tokens.count : at];
}

static bool is_parameter(const Reading *reading, int at)
{
    return reading->definition && at >= 0 && at < reading->tokens.count &&
           reading->definition->parameters[at] != NO_PARAMETER;
}

static Macro *macro_at(const Reading *reading, int at)
{
    return is_parameter(reading, at) ? NULL : macro_named(reading->table, token_at(reading, at));
}

static const Keyword *keyword_at(const Reading *reading, int at)
{
    return keyword_of(reading->table, token_at(reading, at));
}

static bool is_plain_name(const Reading *reading, int at)
{
    return token_at(reading, at)->kind == TOKEN_NAME && !macro_at(reading, at) &&
           keyword_at(reading, at)->class == KEYWORD_NONE;
}

static bool starts_type(const Reading *reading, int at)
{
    Macro *macro = macro_at(reading, at);
    return keyword_at(reading, at)->class == KEYWORD_TYPE ||
           (macro && macro_shape(reading->table, macro).is_type);
}

static unsigned caught_here(const Reading *reading)
{
    return level_of(reading)->caught | level_of(reading)->statement_catches;
}

/* Whether parentheses after the token may make a call. */
static bool may_be_callee(const Reading *reading, int at)
{
    const Token *token = token_at(reading, at);
    if (token_is(token, ")")) {
        const Level *group = &reading->closed;
        KeywordClass before = group->keyword->class;
        bool follows_name = token_at(reading, group->open - 1)->kind == TOKEN_NAME;
        if (follows_name && before != KEYWORD_OTHER)
            return before == KEYWORD_NONE || before == KEYWORD_OPERATOR;
        return !group->bracket || !starts_type(reading, group->open + 1);
    }
    if (token->kind != TOKEN_NAME || keyword_at(reading, at)->class != KEYWORD_NONE)
        return token_is(token, "]");
    Macro *macro = macro_at(reading, at);
    bool is_pasted = token_is(token_at(reading, at - 1), "##");
    if (!macro || !macro->is_used || is_pasted)
        return true;
    Shape shape = macro_shape(reading->table, macro);
    return shape.has_object_like && !shape.is_type;
}

static void add_use(Reading *reading, Macro *macro)
{
    VEC_PUSH(reading->arena, reading->summary->uses, (MacroUse){macro, caught_here(reading)});
}

static void read_name(Reading *reading, int at)
{
    const Token *token = token_at(reading, at), *last = token_at(reading, at - 1);
    const Keyword *keyword = keyword_at(reading, at);
    Level *level = level_of(reading);
    Summary *summary = reading->summary;
    Macro *macro = macro_at(reading, at);
    if (macro)
        add_use(reading, macro);
    if (macro && macro_shape(reading->table, macro).has_function_like &&
        !token_is(token_at(reading, at + 1), "("))
        summary->may |= MAY_DEFER;
    /* As in `printf arguments`, the parentheses of a call may come with a name. */
    bool may_open =
        is_parameter(reading, at) || (macro && macro_shape(reading->table, macro).may_open);
    if (may_open && last->kind == TOKEN_NAME && may_be_callee(reading, at - 1) &&
        !level->in_attribute)
        summary->may |= MAY_CALL;
    if (is_parameter(reading, at) || token_is(token, "__VA_OPT__"))
        return;
    if (!(level->in_generic && token_is(token, "default")))
        summary->may |= keyword->may & ~caught_here(reading);
    level->colons_due += token_is(token, "case") || token_is(token, "default");
    if (token_is(token, "do"))
        level->statement_catches |= keyword->catches;
    if (token_is(token, "__LINE__"))
        summary->may |= MAY_USE_LINE;
    if (token_is(token, "__COUNTER__"))
        summary->may |= MAY_COUNT;
    if (level->in_attribute && strstr(token->text, "cleanup"))
        summary->may |= MAY_CALL;
    if (keyword->class == KEYWORD_NONE && !token_is(last, ".") && !token_is(last, "->"))
        VEC_PUSH(reading->arena, summary->names, token->text);
}

static void open_bracket(Reading *reading, int at)
{
    const Level *outer = level_of(reading);
    const Token *last = token_at(reading, at - 1);
    Level level = {token_at(reading, at)->text[0],
                   at,
                   keyword_at(reading, at - 1),
                   outer->caught,
                   outer->in_attribute,
                   .designates = false};
    if (level.bracket == '(') {
        if (!level.in_attribute && !token_is(last, "__VA_OPT__") && may_be_callee(reading, at - 1))
            reading->summary->may |= MAY_CALL;
        level.in_attribute |= level.keyword->class == KEYWORD_ATTRIBUTE;
        level.in_generic = token_is(last, "_Generic");
    } else if (level.bracket == '[') {
        reading->summary->may |= MAY_READ_MEMORY;
    } else {
        reading->summary->may |= MAY_BE_STATEMENT;
        level.designates = true;
    }
    /* A `break` in a statement expression within a loop's head belongs to the loop outside. */
    if (level.bracket != '(' || level.keyword->class != KEYWORD_CONTROL)
        level.caught |= outer->statement_catches;
    if (level.bracket == '{' || token_is(last, "for"))
        reading->statement = at + 1;
    g_array_append_val(reading->levels, level);
}

static void end_statement(Reading *reading, int at)
{
    Level *level = level_of(reading);
    level->declares = level->in_initializer = false;
    level->statement_catches = 0;
    level->colons_due = 0;
    reading->statement = level->bracket == '(' ? -1 : at + 1;
}

static void close_bracket(Reading *reading, int at)
{
    reading->closed = *level_of(reading);
    if (reading->levels->len > 1)
        g_array_set_size(reading->levels, reading->levels->len - 1);
    Level *level = level_of(reading);
    if (token_is(token_at(reading, at), "}")) {
        reading->summary->may |= MAY_BE_STATEMENT;
        if (!level->in_initializer)
            end_statement(reading, at);
    } else if (reading->closed.bracket == '(' && !token_is(token_at(reading, at + 1), ";")) {
        /* A macro may hold the end of the statement, so only a brace is trusted to begin it. */
        bool is_braced = token_is(token_at(reading, at + 1), "{");
        level->statement_catches |= is_braced ? reading->closed.keyword->catches : 0;
    }
}

static void read_equals(Reading *reading)
{
    Level *level = level_of(reading);
    if (!level->designates && !(level->declares && !level->in_initializer))
        reading->summary->may |= MAY_ASSIGN;
    level->in_initializer = level->declares;
}

/* A * or & that may have one operand. */
static bool may_be_prefix(const Reading *reading, int at)
{
    int next = at + 1;
    while (token_is(token_at(reading, next), "*"))
        next++;
    const Token *operand = token_at(reading, next);
    bool is_index = token_is(token_at(reading, next + 1), "[");
    if (token_is(operand, ")") || token_is(operand, ",") ||
        (operand->kind == TOKEN_NUMBER && !is_index))
        return false;
    const Level *level = level_of(reading);
    const int *parameters = reading->definition ? reading->definition->parameters : NULL;
    return !(level->declares && !level->in_initializer) &&
           !follows_operand(reading->table, reading->tokens, parameters, at);
}

static void use_macros_like(Reading *reading, const char *part, bool is_prefix)
{
    for (int i = 0; i < reading->table->all_macros.count; i++) {
        Macro *macro = reading->table->all_macros.at[i];
        if (macro->definitions.count &&
            (is_prefix ? g_str_has_prefix(macro->name, part) : g_str_has_suffix(macro->name, part)))
            add_use(reading, macro);
    }
}

/* `LOG_ ## level` may be any macro that begins so, and `name ## _MAX` any that ends so. */
static void read_paste(Reading *reading, int at)
{
    if (!reading->definition || definition_elides_comma(reading->definition, at))
        return;
    const Token *left = token_at(reading, at - 1), *right = token_at(reading, at + 1);
    bool is_first = !token_is(token_at(reading, at - 2), "##");
    bool is_last = !token_is(token_at(reading, at + 2), "##");
    reading->summary->may |= MAY_PASTE;
    if (is_first && !is_parameter(reading, at - 1) && left->text[strspn(left->text, "_")])
        use_macros_like(reading, left->text, true);
    else if (is_last && !is_parameter(reading, at + 1) && strchr(right->text, '_'))
        use_macros_like(reading, right->text, false);
    if (left->kind == TOKEN_PUNCT || right->kind == TOKEN_PUNCT)
        reading->summary->may |= MAY_ASSIGN | MAY_READ_MEMORY; /* as in `op ## =` */
}

static void read_operator(Reading *reading, int at)
{
    const Token *token = token_at(reading, at);
    unsigned *may = &reading->summary->may;
    size_t length = strlen(token->text);
    bool compares = length == 2 && strchr("=!<>", token->text[0]);
    if (token_is(token, "="))
        read_equals(reading);
    else if ((token->text[length - 1] == '=' && !compares) || token_is(token, "++") ||
             token_is(token, "--"))
        *may |= MAY_ASSIGN;
    else if (token_is(token, "->") || token_is(token, "."))
        *may |= MAY_READ_MEMORY;
    else if (token_is(token, "*") || token_is(token, "&"))
        *may |= !may_be_prefix(reading, at) ? 0
                : token_is(token, "*")      ? MAY_READ_MEMORY
                                            : MAY_TAKE_ADDRESS;
    else if (token_is(token, "##"))
        read_paste(reading, at);
    else if (token_is(token, "#"))
        *may |= MAY_QUOTE;
}

static void read_punctuator(Reading *reading, int at)
{
    const Token *token = token_at(reading, at);
    Level *level = level_of(reading);
    if (strchr("([{", token->text[0])) {
        open_bracket(reading, at);
    } else if (strchr(")]}", token->text[0])) {
        close_bracket(reading, at);
    } else if (token_is(token, ";")) {
        reading->summary->may |= MAY_BE_STATEMENT;
        end_statement(reading, at);
    } else if (token_is(token, ",")) {
        level->in_initializer = false;
        level->designates = level->bracket == '{';
    } else if (token_is(token, "?")) {
        level->colons_due++;
    } else if (token_is(token, ":") && level->colons_due > 0) {
        level->colons_due--;
    } else if (token_is(token, ":")) {
        reading->summary->may |= level->in_generic || level->declares ? 0 : MAY_BE_LABEL;
    } else {
        read_operator(reading, at);
    }
}

/* Forgets what a branch has opened, so that no loop in it seems to hold what follows. */
static void end_branch(Reading *reading)
{
    GArray *depths = reading->branch_depths;
    guint depth = depths->len ? g_array_index(depths, guint, depths->len - 1) : 1;
    g_array_set_size(reading->levels, MIN(reading->levels->len, depth));
}

/* Returns the index of the directive's last token. */
static int read_directive(Reading *reading, int at)
{
    const Token *keyword = token_at(reading, at + 1);
    GArray *depths = reading->branch_depths;
    if (g_str_has_prefix(keyword->text, "if"))
        g_array_append_val(depths, reading->levels->len);
    if (g_str_has_prefix(keyword->text, "el") || token_is(keyword, "endif"))
        end_branch(reading);
    if (token_is(keyword, "endif") && depths->len)
        g_array_set_size(depths, depths->len - 1);
    if (token_is(keyword, "pragma"))
        reading->summary->may |= MAY_BE_PRAGMA;
    if (g_str_has_prefix(keyword->text, "include"))
        reading->summary->may |= MAY_BE_ANYTHING;
    level_of(reading)->declares = level_of(reading)->designates = false;
    level_of(reading)->statement_catches = 0;
    while (at + 1 < reading->tokens.count && !token_at(reading, at + 1)->starts_line)
        at++;
    return at;
}

static bool is_directive_start(const Reading *reading, int at)
{
    const Token *token = token_at(reading, at);
    return !reading->definition && token_is(token, "#") && (at == 0 || token->starts_line);
}

static void read_token(Reading *reading, int at)
{
    const Token *token = token_at(reading, at), *last = token_at(reading, at - 1);
    Level *level = level_of(reading);
    if (at == reading->statement)
        level->declares = starts_type(reading, at) ||
                          (is_plain_name(reading, at) && is_plain_name(reading, at + 1) &&
                           !is_parameter(reading, at) && !is_parameter(reading, at + 1));
    bool is_designator = token_is(token, ".") || token_is(token, "[") ||
                         (token->kind == TOKEN_NAME && token_is(last, "."));
    level->designates &= is_designator || token_is(token, "=");
    if (token->kind == TOKEN_NAME)
        read_name(reading, at);
    else if (token->kind == TOKEN_PUNCT)
        read_punctuator(reading, at);
    if (token_is(token, "="))
        level_of(reading)->designates = false;
}

/* The token before a directive is not its true neighbour, so the one after may be anything. */
static void read_after_directive(Reading *reading, int at)
{
    const Token *token = token_at(reading, at);
    reading->summary->may |= (token_is(token, "*") ? MAY_READ_MEMORY : 0) |
                             (token_is(token, "&") ? MAY_TAKE_ADDRESS : 0) |
                             (token_is(token, "(") ? MAY_CALL : 0);
}

void read_facts(MacroTable *table, Arena *arena, Tokens tokens, const Definition *definition,
                Summary *summary)
{
    g_autoptr(GArray) levels = g_array_new(FALSE, FALSE, sizeof(Level));
    g_autoptr(GArray) branch_depths = g_array_new(FALSE, FALSE, sizeof(guint));
    Level outermost = {.keyword = keyword_of(table, &tokens.at[tokens.count])};
    g_array_append_val(levels, outermost);
    Reading reading = {table,  arena,         tokens,    definition, summary,
                       levels, branch_depths, outermost, 0};
    for (int at = 0; at < tokens.count; at++) {
        if (is_directive_start(&reading, at)) {
            at = read_directive(&reading, at);
            read_after_directive(&reading, at + 1);
        } else {
            read_token(&reading, at);
        }
    }
}

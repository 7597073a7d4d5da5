/*
 * Writes out each outermost constant and text, and works out what a text may do in any build: which
 * locals it reads, sets or takes the address of, and whether it touches memory. A local that text
 * mentions is anchored: it keeps its name, and its declaration becomes text in its turn.
 */
#include "grammar/scanner.h"
#include "src/lower/arithmetic.h"
#include "src/spell/guide.h"
#include "src/spell/internal.h"

static const char *const ASSIGNING = "= += -= *= /= %= &= |= ^= <<= >>= ++ --";
static const char *const RESTRICTING = "restrict __restrict __restrict__";
/* With one of these, a name may be assigned although no operator stands next to it. */
static const char *const HIDES_LVALUES = "_Generic __builtin_choose_expr";

typedef struct {
    Spelled *spelled;
    Spelling *piece;
    GHashTable *positions; /* Decl -> 1 + its index in the mentions */
    bool names_memory;     /* it names something that is not a local in a register */
} Reader;

Decl *visible_local(const Spelled *spelled, const char *name, int token)
{
    GPtrArray *locals = g_hash_table_lookup(spelled->by_name, name);
    /* Locals are in order of declaration, so search for the last one before the token. */
    guint low = 0, high = locals ? locals->len : 0;
    while (high - low > 8) {
        guint middle = (low + high) / 2;
        const Decl *local = locals->pdata[middle];
        if (!local)
            break;
        *(local->node.spelling->name_token > token ? &high : &low) = middle;
    }
    while (high--) {
        Decl *local = locals->pdata[high];
        if (local && local->node.spelling->name_token <= token &&
            token < local->node.spelling->scope_end)
            return local;
    }
    return NULL;
}

static void mention(Reader *reader, Decl *local, bool is_written)
{
    Spelling *piece = reader->piece;
    int position = GPOINTER_TO_INT(g_hash_table_lookup(reader->positions, local));
    if (!position) {
        VEC_PUSH(reader->spelled->arena, piece->mentions, (NamedLocal){local, false});
        position = piece->mentions.count;
        g_hash_table_insert(reader->positions, local, GINT_TO_POINTER(position));
    }
    piece->mentions.at[position - 1].is_written |= is_written;
    local->node.spelling->is_anchored = true;
}

static void read_name(Reader *reader, const char *name, int token, unsigned may)
{
    Spelled *spelled = reader->spelled;
    Decl *local = visible_local(spelled, name, token);
    g_hash_table_add(spelled->text_names, (void *)name);
    if (!local) {
        reader->names_memory |= !macros_ever_define(spelled->speller->macros, name);
        return;
    }
    Spelling *declared = local->node.spelling;
    bool is_declared_here = declared->name_token >= reader->piece->first;
    if (is_declared_here && declared->scope_end <= reader->piece->end)
        return;
    declared->in_memory |= (may & MAY_TAKE_ADDRESS) != 0;
    mention(reader, local, is_declared_here || (may & MAY_ASSIGN));
}

static bool has_word(const TokenIndex *tokens, int first, int end, const char *words)
{
    for (int at = first; at < end; at++)
        if (word_is_one_of(token_at(tokens, at)->text, words))
            return true;
    return false;
}

static bool is_assigned(const TokenIndex *tokens, int name)
{
    int before = name - 1, after = name + 1;
    while (tokens_have(tokens, before, "(") && tokens_have(tokens, after, ")"))
        before--, after++;
    const char *next = token_at(tokens, after)->text;
    if (word_is_one_of(next, "-> [ ("))
        return false;
    bool is_stepped = tokens_have(tokens, before, "++") || tokens_have(tokens, before, "--") ||
                      tokens_have(tokens, after, "++") || tokens_have(tokens, after, "--");
    return is_stepped || (word_is_one_of(next, ASSIGNING) && !tokens_have(tokens, before, "*"));
}

/* The AST does not show an & that is not evaluated, but `register` forbids that too. */
static bool is_addressed(const TokenIndex *tokens, int name)
{
    int before = name - 1;
    while (tokens_have(tokens, before, "("))
        before--;
    if (!tokens_have(tokens, before, "&") ||
        word_is_one_of(token_at(tokens, name + 1)->text, "-> ["))
        return false;
    const Token *left = token_at(tokens, before - 1);
    return (left->kind == TOKEN_PUNCT && !token_is(left, "]")) ||
           word_is_one_of(left->text, "sizeof return __alignof__");
}

static void read_tokens(Reader *reader, int first, int end)
{
    const TokenIndex *tokens = reader->spelled->tokens;
    bool hides_lvalues = false;
    for (int at = first; at < end; at++) {
        const Token *token = token_at(tokens, at);
        if (token->kind != TOKEN_NAME || tokens_have(tokens, at - 1, ".") ||
            tokens_have(tokens, at - 1, "->"))
            continue;
        hides_lvalues |=
            word_is_one_of(token->text, HIDES_LVALUES) && has_word(tokens, first, end, ASSIGNING);
        unsigned may = hides_lvalues || is_assigned(tokens, at) ? MAY_ASSIGN : 0;
        read_name(reader, token->text, at, may | (is_addressed(tokens, at) ? MAY_TAKE_ADDRESS : 0));
    }
}

/* What the other definitions of the varying macros may do with the names that they are given. */
static void read_varying_macros(Reader *reader, int first, int end, bool is_statement)
{
    Spelled *spelled = reader->spelled;
    const Expanded *expanded = spelled->expanded;
    for (int i = spelled->tokens->facts[first].first_expansion;
         i < spelled->tokens->facts[end].first_expansion; i++) {
        const Expansion *macro = expanded->expansions.at[i];
        if (!macro->varies ||
            (macro->first < macro->end && spelled->tokens->facts[macro->first].varying != macro))
            continue;
        TextFacts facts = facts_of_text(spelled, macro->text);
        if (is_statement && (facts.may & MAY_BE_ANYTHING))
            facts.may |= MAY_ASSIGN | MAY_TAKE_ADDRESS;
        VEC_EACH (const char *, name, facts.names)
            read_name(reader, *name, macro->first, facts.may);
    }
}

/* The clauses of a pragma may do anything to a variable. */
static void read_pragmas(Reader *reader)
{
    SourceRange range = reader->piece->written;
    VEC_EACH (const SourceRange, pragma, reader->spelled->outline.pragmas) {
        if (pragma->begin < range.begin || pragma->end > range.end)
            continue;
        reader->piece->op = OP_TEXT_EFFECT;
        Scanner scanner = {pragma->file->text, pragma->begin, pragma->end};
        for (Lexeme word; (word = scan_token(&scanner)).kind != LEXEME_END;) {
            const char *name = arena_strndup(reader->spelled->arena, scanner.text + word.begin,
                                             word.end - word.begin);
            if (word.kind == LEXEME_NAME)
                read_name(reader, intern(name), reader->piece->first,
                          MAY_ASSIGN | MAY_TAKE_ADDRESS);
        }
    }
}

/* Effects that the tokens do not show. */
static bool has_hidden_effect(Node *node, void *context)
{
    (void)context;
    const Expr *expr = (const Expr *)node;
    if (node->class == NODE_DECL)
        return type_is_variably_modified(((const Decl *)node)->type);
    return node->class == NODE_EXPR &&
           ((expr->type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC)) ||
            expr->kind == EXPR_SIZEOF_VLA || expr->kind == EXPR_BUILTIN ||
            expr->kind == EXPR_CALL || expr->kind == EXPR_COMPOUND_LITERAL ||
            expr->kind == EXPR_UNSUPPORTED);
}

/* An object that lives on after the text, of which a second copy of the text would make another. */
static bool makes_object(Node *node, void *context)
{
    (void)context;
    return node->class == NODE_EXPR && ((const Expr *)node)->kind == EXPR_COMPOUND_LITERAL;
}

static bool is_string(Node *node, void *context)
{
    (void)context;
    return node->class == NODE_EXPR && ((const Expr *)node)->kind == EXPR_STRING;
}

static bool holds_redefinition(const Spelled *spelled, SourceRange written)
{
    VEC_EACH (const SourceRange, line, spelled->outline.redefinitions)
        if (written.begin <= line->begin && line->end <= written.end)
            return true;
    return false;
}

static void describe_text(Spelled *spelled, Node *node, int first)
{
    Spelling *piece = node->spelling;
    Reader reader = {spelled, piece, g_hash_table_new(NULL, NULL), false};
    bool is_statement = node->class == NODE_STMT;
    const char *text = tokens_text(spelled->tokens, first, piece->end);
    TextFacts facts = facts_of_text(spelled, text);
    unsigned may = facts.may;
    read_tokens(&reader, first, piece->end);
    read_varying_macros(&reader, first, piece->end, is_statement);
    unsigned effects = MAY_ASSIGN | MAY_CALL | MAY_BE_VOLATILE | MAY_BE_ANYTHING | MAY_BE_PRAGMA |
                       MAY_RETURN | MAY_GOTO;
    if ((may & effects) || any_node(node, has_hidden_effect, NULL))
        piece->op = OP_TEXT_EFFECT;
    else
        piece->op = reader.names_memory || (may & MAY_READ_MEMORY) ? OP_TEXT_READ : OP_TEXT;
    read_pragmas(&reader);
    piece->is_unique = (may & (MAY_BE_STATIC | MAY_BE_LABEL)) ||
                       outline_redefines(&spelled->outline, facts) ||
                       holds_redefinition(spelled, piece->written) ||
                       (is_statement && ((const Stmt *)node)->kind == STMT_DECL) ||
                       any_node(node, makes_object, NULL);
    piece->text = text;
    g_hash_table_unref(reader.positions);
}

static void describe_statement(Spelled *spelled, Node *node)
{
    Spelling *piece = node->spelling;
    const TokenIndex *tokens = spelled->tokens;
    describe_text(spelled, node, piece->first);
    if (piece->written.file)
        piece->text =
            arena_strndup(spelled->arena, piece->written.file->text + piece->written.begin,
                          piece->written.end - piece->written.begin);
    /* The semicolon after a macro that makes a block belongs to it in a build where it does not. */
    if (tokens->facts[piece->end - 1].top && tokens_have(tokens, piece->end, ";") &&
        !tokens->facts[piece->end].top && !tokens->facts[piece->end].after_empty &&
        !(piece->parent->class == NODE_STMT && ((Stmt *)piece->parent)->init == (Stmt *)node))
        piece->text = arena_printf(spelled->arena, "%s;", piece->text);
}

typedef struct {
    Spelled *spelled;
    VEC(Spelling *) texts;
} Describer;

static bool describe_node(Node *node, void *context)
{
    Describer *describer = context;
    Spelled *spelled = describer->spelled;
    Spelling *piece = node->spelling;
    if (piece->form == FORM_CODE) {
        if (node->class == NODE_EXPR && ((Expr *)node)->kind == EXPR_NAME &&
            !((Expr *)node)->decl->is_local)
            g_hash_table_add(spelled->text_names, (void *)intern(((Expr *)node)->decl->name));
        any_child(node, describe_node, describer);
    } else if (piece->form == FORM_CONSTANT) {
        const Expr *user = piece->parent->class == NODE_EXPR ? (const Expr *)piece->parent : NULL;
        piece->text = tokens_text(spelled->tokens, piece->first, piece->end);
        for (int at = piece->first; at < piece->end; at++)
            if (token_at(spelled->tokens, at)->kind == TOKEN_NAME)
                g_hash_table_add(spelled->text_names, (void *)token_at(spelled->tokens, at)->text);
        /* Two copies of a string may have two addresses. */
        piece->is_unique = any_node(node, is_string, NULL) &&
                           !(user && (user->kind == EXPR_CALL || user->kind == EXPR_INDEX));
    } else if (piece->form == FORM_TEXT) {
        if (node->class == NODE_STMT)
            describe_statement(spelled, node);
        else
            describe_text(spelled, node, piece->first);
        VEC_PUSH(spelled->arena, describer->texts, piece);
    }
    return false;
}

static bool is_plain(Spelled *spelled, const Decl *local, const Type *type, int first,
                     int specifiers)
{
    const TokenIndex *tokens = spelled->tokens;
    const Spelling *declared = local->node.spelling;
    const Type *core = type;
    while (!core->aliased && core->base)
        core = core->base;
    int end = local->init ? local->init->node.spelling->first : declared->end;
    for (int at = first; at < end;
         at = at + 1 == specifiers ? MAX(declared->first, specifiers) : at + 1) {
        const Expansion *varying = tokens->facts[at].varying;
        bool names_type = varying && core->alias.name && strstr(core->alias.name, varying->text) &&
                          at < specifiers;
        if (tokens->facts[at].after_empty ||
            (varying && !names_type && !has_word(tokens, at, at + 1, RESTRICTING)) ||
            (at != declared->name_token && !has_word(tokens, at - 1, at, "struct union enum") &&
             g_hash_table_contains(spelled->by_name, token_at(tokens, at)->text)))
            return false;
    }
    return !local->has_attributes && type_is_nameable(type->unqualified) &&
           !(local->init && local->init->kind == EXPR_INITIALIZER);
}

/* Whether the printer can declare the local from its type alone, wherever it likes. */
static bool can_float(const Spelling *declared)
{
    return declared->is_plain && !declared->in_memory &&
           !(declared->type->qualifiers & QUAL_RESTRICT);
}

static void type_local(Spelled *spelled, Decl *local)
{
    const TokenIndex *tokens = spelled->tokens;
    Spelling *declared = local->node.spelling;
    bool is_parameter = local->kind == DECL_PARAMETER;
    int first = is_parameter ? declared->first : declared->parent->spelling->first;
    int specifiers = specifiers_end(tokens, first, declared->name_token);
    if (!is_parameter) {
        Decl *const *decls = ((const Stmt *)declared->parent)->decls.at;
        while ((*decls)->kind != DECL_VARIABLE || !(*decls)->is_local)
            decls++;
        specifiers = MIN(specifiers, (*decls)->node.spelling->first);
    }
    const Type *type =
        is_parameter && !declared->may_be_register
            ? spelled_type_of(spelled->speller, local)
            : type_as_written(spelled->speller, local->type, tokens, first, specifiers, true);
    if (uses_redefined(spelled, first, specifiers))
        type = type_nameless(spelled->speller->types, type, local, NULL);
    g_hash_table_insert(spelled->speller->declared_types, local, (void *)type);
    declared->type = type;
    declared->in_memory = local->symbol || local->address_taken || local->cleanup ||
                          !type_is_scalar(type) ||
                          (type->qualifiers & (QUAL_VOLATILE | QUAL_ATOMIC));
    declared->is_plain = is_plain(spelled, local, type, first, specifiers);
    declared->is_anchored = !is_parameter && !can_float(declared);
    declared->is_register = has_word(tokens, first, specifiers, "register");
    declared->is_shadowed =
        ((GPtrArray *)g_hash_table_lookup(spelled->by_name, intern(local->name)))->len > 1;
    /* The header is copied as bytes, so a parameter must begin at a place in the file. */
    bool has_place = declared->may_be_register && !spelled->is_from_macro &&
                     spelled_is_written(spelled, first - 1);
    declared->may_be_register =
        (has_place || !is_parameter) && !local->has_attributes &&
        !has_word(tokens, first, specifiers, "register auto __extension__") &&
        !tokens->facts[first].after_empty && !tokens_cut(tokens, first);
}

static bool is_lowered(const Node *node)
{
    for (; node; node = node->spelling->parent)
        if (node->spelling->form != FORM_CODE)
            return false;
    return true;
}

/* An initializer names only earlier locals, so one backward sweep finds all that must be anchored.
 */
static void describe_declarations(Describer *describer)
{
    Spelled *spelled = describer->spelled;
    for (int i = spelled->locals.count - 1; i >= spelled->definition->params.count; i--) {
        Decl *local = spelled->locals.at[i];
        Spelling *declared = local->node.spelling;
        if (!is_lowered(&local->node)) {
            declared->is_anchored = true;
            declared->may_be_register = false;
        } else if (declared->is_anchored) {
            const Stmt *stmt = (const Stmt *)declared->parent;
            int first = stmt->node.spelling->first,
                specifiers = stmt->decls.at[0]->node.spelling->first;
            describe_text(spelled, &local->node, declared->first);
            for (int at = first; at < specifiers; at++)
                g_hash_table_add(spelled->text_names, (void *)token_at(spelled->tokens, at)->text);
            declared->text =
                arena_printf(spelled->arena, "%s %s;",
                             tokens_text(spelled->tokens, first, specifiers), declared->text);
            declared->may_declare = true;
            VEC_PUSH(spelled->arena, describer->texts, declared);
        }
    }
}

/* Only now is it known which locals are in memory. */
static void settle_memory(Spelling *piece)
{
    VEC_EACH (const NamedLocal, mention, piece->mentions) {
        const Spelling *declared = mention->variable->node.spelling;
        if (!declared->in_memory)
            continue;
        bool is_declared_here = declared->name_token >= piece->first;
        piece->is_unique |= is_declared_here;
        if (is_declared_here && mention->variable->init)
            piece->op = OP_TEXT_EFFECT;
        else if (piece->op == OP_TEXT)
            piece->op = OP_TEXT_READ;
    }
}

static bool is_kept(const Describer *describer, SourceRange pragma)
{
    VEC_EACH (Spelling *const, piece, describer->texts)
        if ((*piece)->written.begin <= pragma.begin && pragma.end <= (*piece)->written.end)
            return true;
    return pragma_is_inert(pragma);
}

bool describe_pieces(Spelled *spelled, Refusal *refusal)
{
    Describer describer = {.spelled = spelled};
    VEC_EACH (Decl *const, local, spelled->locals)
        type_local(spelled, *local);
    if (spelled->guide)
        guide_locals(spelled);
    describe_node(&spelled->definition->body->node, &describer);
    describe_declarations(&describer);
    VEC_EACH (Spelling *const, piece, describer.texts)
        settle_memory(*piece);
    VEC_EACH (Decl *const, local, spelled->locals) {
        if ((*local)->cleanup)
            refusal->reason = "a variable has a cleanup function";
        (*local)->node.spelling->may_be_register &= !(*local)->node.spelling->in_memory;
    }
    VEC_EACH (const SourceRange, pragma, spelled->outline.pragmas)
        if (!is_kept(&describer, *pragma))
            refusal->reason = "a pragma does not stand before a statement";
    return !refusal->reason;
}

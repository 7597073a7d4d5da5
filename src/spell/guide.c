/* A guide knows pieces by their text and locals by name. It revises forms from the top down. */
#include "src/spell/guide.h"

#include "src/spell/internal.h"

enum { IS_ANCHORED = 1, IS_IN_MEMORY = 2, IS_REGISTER = 4 };
enum { LONGEST_COMPUTED = 200 }; /* tokens; the texts of its parts take the square of that */

struct Guide {
    Arena *arena;
    GHashTable *constants, *texts; /* key_of() -> how many there are */
    GHashTable *locals;            /* name -> the flags above */
    GHashTable *depths; /* the name of a variable of the user's -> 1 + its scope_depth() */
    int most_tokens;    /* of any piece */
    VEC(bool) guesses;  /* a path in the tree of all guesses; false is tried first */
    int guesses_made;
};

static GHashTable *string_table(Arena *arena)
{
    return arena_hash_table(arena, g_str_hash, g_str_equal);
}

static unsigned find(GHashTable *table, const char *key)
{
    return key ? GPOINTER_TO_UINT(g_hash_table_lookup(table, key)) : 0;
}

static void put(Arena *arena, GHashTable *table, const char *key, unsigned value)
{
    if (find(table, key) != value)
        g_hash_table_insert(table, arena_strdup(arena, key), GUINT_TO_POINTER(value));
}

/* The text without what the printer may change. */
static char *key_of_bytes(const char *text, size_t length)
{
    char *key = g_malloc(length + 1), *end = key;
    for (size_t i = 0; i < length; i++)
        if (!g_ascii_isspace(text[i]) && text[i] != ';')
            *end++ = text[i];
    *end = '\0';
    return key;
}

static char *key_of(const char *text)
{
    return key_of_bytes(text, strlen(text));
}

static int token_count(const Node *node)
{
    return node->spelling->end - node->spelling->first;
}

static void add_piece(Guide *guide, GHashTable *table, const char *text, const Origin *origin)
{
    g_autofree char *key = key_of(text);
    put(guide->arena, table, key, find(table, key) + 1);
    guide->most_tokens = MAX(guide->most_tokens, origin ? token_count(origin->node) : 1);
}

/* How many loops are around the declaration, plus one unless it is in the function's own block. */
static unsigned scope_depth(const Node *declaration)
{
    unsigned loops = 0, levels = 0;
    for (const Node *node = declaration->spelling->parent; node && node->class != NODE_DECL;
         node = node->spelling->parent, levels++) {
        const Stmt *stmt = (const Stmt *)node;
        loops += node->class == NODE_STMT && stmt->kind >= STMT_WHILE && stmt->kind <= STMT_FOR &&
                 (stmt->kind != STMT_DO || stmt->expr->kind != EXPR_NUMBER);
    }
    return loops + (levels > 2);
}

static void add_value(Guide *guide, const ValueInfo *info)
{
    if (info->kind == VALUE_SPELLED || (info->kind == VALUE_NUMBER && info->text)) {
        add_piece(guide, guide->constants, info->text, info->origin);
    } else if (info->symbol && info->symbol->kind == SYMBOL_LOCAL) {
        const char *name = info->symbol->name;
        put(guide->arena, guide->locals, name,
            find(guide->locals, name) | IS_ANCHORED | IS_IN_MEMORY);
    } else if (info->kind == VALUE_VARIABLE) {
        const char *name = info->text;
        if (info->pinned)
            put(guide->arena, guide->locals, name,
                find(guide->locals, name) | IS_ANCHORED | IS_REGISTER);
        put(guide->arena, guide->depths, name,
            MAX(find(guide->depths, name), 1 + scope_depth(info->origin->node)));
    }
}

Guide *guide_new(Arena *arena, const Function *printed_from)
{
    Guide *guide = ARENA_NEW(arena, Guide);
    *guide = (Guide){.arena = arena,
                     .constants = string_table(arena),
                     .texts = string_table(arena),
                     .locals = string_table(arena),
                     .depths = string_table(arena)};
    VEC_EACH (const ValueInfo, info, printed_from->values)
        add_value(guide, info);
    VEC_EACH (const Block, block, printed_from->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            if (op_is_text(instr->op))
                add_piece(guide, guide->texts, instr->text, instr->origin);
    return guide;
}

static bool guess(Guide *guide)
{
    if (guide->guesses_made == guide->guesses.count)
        VEC_PUSH(guide->arena, guide->guesses, false);
    return guide->guesses.at[guide->guesses_made++];
}

bool guide_take_alternative(Guide *guide)
{
    guide->guesses.count = guide->guesses_made;
    while (guide->guesses.count && VEC_LAST(guide->guesses))
        guide->guesses.count--;
    if (guide->guesses.count)
        VEC_LAST(guide->guesses) = true;
    return guide->guesses.count > 0;
}

/* Code that reads as a text of the guide's does. It may become one if too few are there already. */
typedef struct {
    Spelling *spelling;
    const char *key;
} Contender;

typedef struct {
    Spelled *spelled;
    GHashTable *texts;                /* key -> how many there are so far */
    VEC(Contender) contenders, found; /* the latter already are text */
} Reviser;

/* Whether the guide has such a text and the node already is one. */
static bool note_text(Reviser *r, Spelling *spelling, const char *key)
{
    if (!find(r->spelled->guide->texts, key))
        return false;
    Contender piece = {spelling, arena_strdup(r->spelled->arena, key)};
    if (spelling->form == FORM_TEXT) {
        put(r->spelled->arena, r->texts, key, find(r->texts, key) + 1);
        VEC_PUSH(r->spelled->arena, r->found, piece);
    } else {
        VEC_PUSH(r->spelled->arena, r->contenders, piece);
    }
    return spelling->form == FORM_TEXT;
}

/* Whether the constant is an operator on other constants. */
static bool has_parts(const Expr *expr)
{
    VEC_EACH (Expr *const, operand, expr->operands)
        if (!(*operand)->node.spelling || (*operand)->node.spelling->form != FORM_CONSTANT)
            return false;
    if (expr->kind == EXPR_CAST)
        return expr->node.spelling->text != NULL;
    return expr->operands.count && expr->kind >= EXPR_PAREN && expr->kind <= EXPR_CONDITIONAL &&
           (expr->kind != EXPR_CONDITIONAL || expr->operands.count == 3);
}

/* The same tokens may stand for a constant in one place and for its computation in another. */
static void show_parts(Spelled *spelled, Expr *expr)
{
    Spelling *spelling = expr->node.spelling;
    if (has_parts(expr) && token_count(&expr->node) <= LONGEST_COMPUTED &&
        (expr->kind <= EXPR_BINARY || expr->kind == EXPR_CAST)) {
        Expr *computed = arena_copy(spelled->arena, expr, sizeof *expr);
        computed->node.spelling = arena_copy(spelled->arena, spelling, sizeof *spelling);
        computed->node.spelling->form = FORM_CODE;
        spelling->computed = computed;
        VEC_EACH (Expr *, operand, expr->operands)
            show_parts(spelled, *operand);
    }
    spelling->text = spelled_text(spelled, &expr->node);
}

/* What is text only because it holds text, or drops a value. */
static bool is_wrapper(const Expr *expr)
{
    bool drops = expr->kind == EXPR_CAST && expr->type->kind == TYPE_VOID;
    return (expr->kind == EXPR_PAREN || drops) && !expr->node.spelling->escapes &&
           expr->operands.at[0]->node.spelling && !expr->operands.at[0]->node.spelling->escapes;
}

static void revise_expr(Reviser *r, Expr *expr)
{
    const Guide *guide = r->spelled->guide;
    Spelling *spelling = expr->node.spelling;
    bool may_be_piece = token_count(&expr->node) <= guide->most_tokens;
    g_autofree char *key = may_be_piece ? key_of(spelled_text(r->spelled, &expr->node)) : NULL;
    bool is_label =
        spelling->parent->class == NODE_STMT && ((const Stmt *)spelling->parent)->kind == STMT_CASE;
    if (spelling->form == FORM_CONSTANT && (is_label || find(guide->constants, key)))
        show_parts(r->spelled, expr);
    else if (!note_text(r, spelling, key) &&
             (spelling->form == FORM_CONSTANT ? has_parts(expr) : is_wrapper(expr)))
        spelling->form = FORM_CODE;
}

static bool declares_assumptions(const Stmt *stmt)
{
    const Decl *first =
        stmt->kind == STMT_DECL && stmt->decls.count == 1 ? stmt->decls.at[0] : NULL;
    return first && first->kind == DECL_TAG && !g_strcmp0(first->name, "c2copt_assumptions");
}

static void revise_stmt(Reviser *r, Stmt *stmt)
{
    Spelling *spelling = stmt->node.spelling;
    if (declares_assumptions(stmt))
        spelling->form = FORM_ABSORBED;
    if (stmt->kind != STMT_EXPR || spelling->form == FORM_ABSORBED || spelling->escapes ||
        stmt->expr->node.spelling->escapes)
        return;
    SourceRange bytes = spelling->written =
        written_range(r->spelled, spelling->first, spelling->end);
    g_autofree char *key =
        bytes.file ? key_of_bytes(bytes.file->text + bytes.begin, bytes.end - bytes.begin)
                   : key_of(spelled_text(r->spelled, &stmt->node));
    /* Statements that one invocation makes stay together. */
    if (!note_text(r, spelling, key) && spelling->end == stmt->expr->node.spelling->end + 1)
        spelling->form = FORM_CODE;
}

static bool revise(Node *node, void *reviser)
{
    if (node->class == NODE_EXPR)
        revise_expr(reviser, (Expr *)node);
    else if (node->class == NODE_STMT)
        revise_stmt(reviser, (Stmt *)node);
    if (node->spelling->form == FORM_CODE)
        any_child(node, revise, reviser);
    return false;
}

static int longest_first(const void *left, const void *right)
{
    const Spelling *a = ((const Contender *)left)->spelling,
                   *b = ((const Contender *)right)->spelling;
    int order =
        (int)strlen(((const Contender *)right)->key) - (int)strlen(((const Contender *)left)->key);
    if (order)
        return order;
    return a->first != b->first ? a->first - b->first : b->end - a->end;
}

/* The texts within a new one are no longer pieces of their own. */
static void swallow(Reviser *r, const Spelling *outer)
{
    VEC_EACH (const Contender, piece, r->found)
        if (piece->spelling->first >= outer->first && piece->spelling->end <= outer->end &&
            find(r->texts, piece->key))
            put(r->spelled->arena, r->texts, piece->key, find(r->texts, piece->key) - 1);
}

void guide_forms(Spelled *spelled)
{
    Reviser r = {.spelled = spelled, .texts = string_table(spelled->arena)};
    spelled->guide->guesses_made = 0;
    revise(&spelled->definition->body->node, &r);
    if (r.contenders.count)
        qsort(r.contenders.at, r.contenders.count, sizeof(Contender), longest_first);
    VEC_EACH (const Contender, contender, r.contenders) {
        unsigned count = find(r.texts, contender->key);
        if (count >= find(spelled->guide->texts, contender->key) ||
            contender->spelling->parent->spelling->form != FORM_CODE || guess(spelled->guide))
            continue;
        contender->spelling->form = FORM_TEXT;
        put(spelled->arena, r.texts, contender->key, count + 1);
        swallow(&r, contender->spelling);
    }
}

/*
 * RTL does not show where a variable of the user's begins its life, so there its old value lives
 * on. A declaration that is no deeper than the user's was must be read in the same way. The printer
 * may have put a number after the name.
 */
static bool is_declared_as_before(const Guide *guide, const Decl *local)
{
    const char *suffix = strrchr(local->name, '_');
    bool is_numbered = suffix && g_ascii_isdigit(suffix[1]);
    g_autofree char *stem = g_strndup(local->name, is_numbered ? suffix - local->name : 0);
    return scope_depth(&local->node) <
           MAX(find(guide->depths, local->name), find(guide->depths, stem));
}

void guide_locals(Spelled *spelled)
{
    VEC_EACH (Decl *const, entry, spelled->locals) {
        const Decl *local = *entry;
        Spelling *declared = local->node.spelling;
        unsigned was = find(spelled->guide->locals, local->name);
        if (!declared->in_memory && (was & IS_IN_MEMORY))
            declared->in_memory = !(was & IS_REGISTER) || guess(spelled->guide);
        bool must_stay = declared->in_memory || local->has_attributes ||
                         type_is_variably_modified(local->type) ||
                         (local->init && local->init->kind == EXPR_INITIALIZER);
        declared->is_anchored = local->kind != DECL_PARAMETER && (was || must_stay);
        declared->starts_undefined = !is_declared_as_before(spelled->guide, local);
    }
}

/* Spells one function: expands its text, aligns the AST with it, and chooses each node's form. */
#include "src/spell/guide.h"
#include "src/spell/internal.h"

Speller *speller_new(Unit *unit, MacroTable *macros, Outliner *outliner)
{
    Speller *speller = ARENA_NEW(unit->arena, Speller);
    *speller = (Speller){unit,
                         unit->module->types,
                         macros,
                         outliner,
                         arena_hash_table(unit->arena, NULL, NULL),
                         arena_hash_table(unit->arena, NULL, NULL),
                         arena_hash_table(unit->arena, NULL, NULL)};
    return speller;
}

bool speller_is_macro(Speller *speller, const char *name)
{
    return macros_ever_define(speller->macros, name);
}

TextFacts facts_of_text(const Spelled *spelled, const char *text)
{
    TextFacts *facts = g_hash_table_lookup(spelled->facts, text);
    if (!facts) {
        facts = ARENA_NEW(spelled->arena, TextFacts);
        *facts = macros_facts(spelled->speller->macros, spelled->arena, text, strlen(text));
        g_hash_table_insert(spelled->facts, (void *)text, facts);
    }
    return *facts;
}

TextFacts facts_of(const Spelled *spelled, int first, int end)
{
    const char *text = tokens_text(spelled->tokens, first, end);
    TextFacts facts = facts_of_text(spelled, text);
    facts.may |= outline_redefines(&spelled->outline, facts) ? MAY_BE_REDEFINED : 0;
    return facts;
}

bool uses_redefined(const Spelled *spelled, int first, int end)
{
    return spelled->outline.redefined && (facts_of(spelled, first, end).may & MAY_BE_REDEFINED);
}

/* Code that is lowered may be printed on the other side of a #define or #undef. */
static bool names_redefined(const Spelled *spelled)
{
    for (int at = 0; spelled->outline.redefined && at < spelled->tokens->count; at++)
        if (!spelled->tokens->facts[at].varying &&
            g_hash_table_contains(spelled->outline.redefined, spelled_token(spelled, at)->text))
            return true;
    return false;
}

static bool can_expand_for_good(const Spelled *spelled)
{
    const TokenIndex *tokens = spelled->tokens;
    return !spelled->outline.condition && !spelled->outline.pragmas.count &&
           !spelled->outline.redefined && !tokens->facts[tokens->count].after_empty &&
           !(facts_of(spelled, 0, tokens->count).may & MAY_USE_LINE);
}

static const char *find_obstacle(Spelled *spelled)
{
    const Decl *definition = spelled->definition;
    const char *reason = NULL;
    if (definition->calls_setjmp)
        return "it calls setjmp, which may return twice";
    spelled->outline =
        outline_function(spelled->speller->outliner, spelled->arena, definition->node.range);
    if (spelled->outline.obstacle && !spelled->guide)
        return spelled->outline.obstacle;
    spelled->expanded =
        macros_expand(spelled->speller->macros, spelled->arena, definition->node.range, &reason);
    if (!spelled->expanded)
        return reason;
    spelled->tokens = tokens_index(spelled->arena, spelled->expanded, true);
    if (!spelled->tokens || !align_function(spelled))
        return "its text could not be matched with its syntax tree";
    if (names_redefined(spelled))
        return "one of its names is a macro in only a part of it";
    const Spelling *body = definition->body->node.spelling;
    spelled->is_from_macro =
        !spelled_is_written(spelled, body->first) || !spelled_is_written(spelled, body->end - 1);
    if (spelled->is_from_macro && !can_expand_for_good(spelled))
        return "the macro that makes it cannot be replaced by its expansion";
    SourceRange header = definition->node.range;
    header.end = spelled_token(spelled, body->first)->offset;
    if (!conditionals_balance(header))
        return "a conditional holds its opening brace";
    choose_forms(spelled);
    if (spelled->guide)
        guide_forms(spelled);
    return body->form == FORM_CODE ? NULL
                                   : "its whole body must stay as written, because of a macro that "
                                     "varies between builds or a jump inside one";
}

static Spelled *spell(Speller *speller, Arena *arena, const Decl *definition, GHashTable *kept,
                      Guide *guide, Refusal *refusal)
{
    Spelled *spelled = ARENA_NEW(arena, Spelled);
    *spelled = (Spelled){.arena = arena,
                         .speller = speller,
                         .definition = definition,
                         .kept = kept,
                         .guide = guide,
                         .facts = arena_hash_table(arena, g_str_hash, g_str_equal),
                         .by_name = arena_hash_table(arena, NULL, NULL),
                         .text_names = arena_hash_table(arena, NULL, NULL)};
    *refusal = (Refusal){find_obstacle(spelled), &definition->node.origin};
    return !refusal->reason && describe_pieces(spelled, refusal) ? spelled : NULL;
}

Spelled *spell_function(Speller *speller, Arena *arena, const Decl *definition, GHashTable *kept,
                        Refusal *refusal)
{
    return spell(speller, arena, definition, kept, NULL, refusal);
}

Spelled *spell_printed(Speller *speller, Arena *arena, const Decl *definition, Guide *guide,
                       Refusal *refusal)
{
    return spell(speller, arena, definition, arena_hash_table(arena, NULL, NULL), guide, refusal);
}

/* The tokens, with a line for each declaration. */
static void append_declarations(GString *out, const TokenIndex *tokens, int first, int end)
{
    while (first < end) {
        int stop = first;
        while (stop < end && !tokens_have(tokens, stop, ";") &&
               !(tokens_have(tokens, stop, "{") && tokens_have(tokens, stop - 1, ")")))
            stop = tokens->facts[stop].partner + 1;
        stop = stop < end ? tokens->facts[stop].partner + 1 : end;
        while (tokens_cut(tokens, stop))
            stop++;
        g_string_append_printf(out, "%s\n", tokens_text(tokens, first, stop));
        first = stop;
    }
}

const char *spell_expansion(Speller *speller, Arena *arena, SourceRange invocation,
                            const NewBody *bodies, int count)
{
    const char *reason;
    const TokenIndex *tokens =
        tokens_index(arena, macros_expand(speller->macros, arena, invocation, &reason), false);
    GString *out = arena_string(arena);
    int at = 0;
    for (const NewBody *body = bodies; body != bodies + count; at = body++->end) {
        append_declarations(out, tokens, at, body->first);
        g_string_append_printf(out, "%s\n", body->text);
    }
    append_declarations(out, tokens, at, tokens->count);
    return g_string_truncate(out, out->len - 1)->str;
}

const Expansion *spelled_invocation(const Spelled *spelled, const Node *node)
{
    const Expansion *macro =
        tokens_invocation_within(spelled->tokens, node->spelling->first, node->spelling->end);
    return macro && macro->end == node->spelling->end ? macro : NULL;
}

bool spelled_says_restrict(const Spelled *spelled, const Decl *param)
{
    const TokenIndex *tokens = spelled->tokens;
    /* The word stands just before the name, or just inside the brackets after it. */
    int name = param->node.spelling->name_token;
    int at = tokens_have(tokens, name + 1, "[") ? name + 2 : name - 1;
    at -= at < name && tokens_have(tokens, at, "const");
    return word_is_one_of(token_at(tokens, at)->text, "restrict __restrict __restrict__") &&
           !tokens_vary(tokens, at, at + 1);
}

bool spelled_is_only_definition(const Spelled *spelled)
{
    const Decl *definition = spelled->definition;
    return !spelled->outline.condition && !spelled->is_from_macro &&
           !tokens_vary(spelled->tokens, 0, definition->body->node.spelling->first) &&
           !macros_declaration_varies(spelled->speller->macros, definition->name,
                                      definition->node.range, (SourceRange){0});
}

bool spelled_is_written(const Spelled *spelled, int token)
{
    return !spelled->tokens->facts[token].top;
}

const char *spelled_text(const Spelled *spelled, const Node *node)
{
    return tokens_text(spelled->tokens, node->spelling->first, node->spelling->end);
}

bool spelled_tokens_vary(const Spelled *spelled, int first, int end)
{
    return tokens_vary(spelled->tokens, first, end);
}

const char *text_of(const Spelled *spelled, int first, int end)
{
    return tokens_text(spelled->tokens, first, end);
}

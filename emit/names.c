/*
 * Names the variables, scope by scope. The user's keep their names unless one would now hide, or be
 * hidden by, something else. A temporary is named after what it holds: A_i for the row A[i], and
 * sum_C_ij for what is added up into C[i][j]. The same walk checks that each name that cannot be
 * changed still means what it meant in the source.
 */
#include "emit/printer.h"

enum { LONGEST_NAME = 24 };

typedef struct {
    const char *name;
    const void *hidden;
} Binding;

typedef struct {
    Printer *printer;
    GHashTable *reserved; /* interned names that no floating variable may take */
    GHashTable *meaning;  /* interned name -> the Decl or Variable that it denotes here */
    GHashTable *serials;  /* interned name -> the last number added to it */
    VEC(Binding) bindings;
} Namer;

static const char *word_for(const Term *term)
{
    static const char *const words[][2] = {{"+", "plus"}, {"-", "minus"}, {"/", "over"},
                                           {"%", "mod"},  {"<<", "shl"},  {">>", "shr"},
                                           {"&", "and"},  {"|", "or"},    {"^", "xor"}};
    for (size_t i = 0; term->kind == TERM_BINARY && i < G_N_ELEMENTS(words); i++)
        if (!strcmp(term->text, words[i][0]))
            return words[i][1];
    return "";
}

static const char *noun_for(const Term *term)
{
    if (term->kind != TERM_BINARY)
        return term->kind == TERM_INDEX || term->kind == TERM_MEMBER ? "item" : "value";
    if (strchr("+-", term->text[0]))
        return type_is_integer(term->type) ? "offset" : term->text[0] == '+' ? "sum" : "difference";
    return term->text[0] == '*' ? "product" : term->text[0] == '/' ? "quotient" : "bits";
}

static void append_part(GString *name, const char *part)
{
    if (*part == '-' && g_ascii_isdigit(part[1]))
        append_part(name, "minus");
    if (*part && name->len && name->str[name->len - 1] != '_')
        g_string_append_c(name, '_');
    for (; *part; part++)
        if (g_ascii_isalnum(*part))
            g_string_append_c(name, *part);
        else if (name->len && name->str[name->len - 1] != '_')
            g_string_append_c(name, '_');
}

static const char *variable_word(const Variable *variable)
{
    return variable->name ? variable->name : variable->decl ? variable->decl->name : "t";
}

/* Whether the term is a subscript, or a row, by a variable of one letter. */
static bool ends_in_letter_index(const Term *term)
{
    if (term->variable && !term->variable->decl && term->variable->first_value)
        term = term->variable->first_value;
    return term->kind == TERM_INDEX && term->operands[1]->variable &&
           !variable_word(term->operands[1]->variable)[1];
}

/* The a[i] of a temporary that starts as &a[i], or a few elements from there; else NULL. */
static const Term *element_pointed_to(const Variable *variable)
{
    const Term *value = variable->decl ? NULL : variable->first_value;
    if (!value || variable->type->kind != TYPE_POINTER)
        return NULL;
    if (value->kind == TERM_BINARY)
        value = value->operands[0];
    if (value->variable)
        return value->variable < variable ? element_pointed_to(value->variable) : NULL;
    return term_is(value, TERM_PREFIX, "&") && value->operands[0]->kind == TERM_INDEX
               ? value->operands[0]
               : NULL;
}

static void describe(GString *name, const Term *term)
{
    if (name->len > LONGEST_NAME)
        return;
    const Term *element = term->variable ? element_pointed_to(term->variable) : NULL;
    if (element) {
        describe(name, element);
    } else if (term->kind == TERM_VARIABLE || term->kind == TERM_TEXT) {
        append_part(name, term->variable ? variable_word(term->variable) : term->text);
    } else if (term->kind == TERM_INDEX && ends_in_letter_index(term) &&
               ends_in_letter_index(term->operands[0])) {
        describe(name, term->operands[0]);
        g_string_append(name, variable_word(term->operands[1]->variable));
    } else if (term->count) {
        if (term->kind == TERM_PREFIX && strchr("-~", term->text[0]))
            append_part(name, term->text[0] == '-' ? "minus" : "not");
        describe(name, term->operands[0]);
        append_part(name, term->kind == TERM_MEMBER ? term->text : word_for(term));
        if (term->count > 1)
            describe(name, term->operands[1]);
    }
}

static void describe_pointer(GString *name, const Term *element)
{
    describe(name, element->operands[0]);
    append_part(name, "ptr");
}

static const char *suggest_name(Printer *p, const Variable *variable)
{
    if (variable->decl)
        return variable->decl->name;
    const Term *value = variable->first_value;
    GString *name = g_string_new(NULL);
    if (variable->stored_in) {
        const Expr *update = (const Expr *)variable->stored_in->node;
        append_part(name,
                    update->kind == EXPR_ASSIGN && (update->op == OP_ADD || update->op == OP_SUB)
                        ? "sum"
                        : "");
        value = variable->stored_in->operands[0];
    }
    if (!variable->stored_in && element_pointed_to(variable))
        describe_pointer(name, element_pointed_to(variable));
    else if (value)
        describe(name, value);
    while (name->len && name->str[name->len - 1] == '_')
        g_string_truncate(name, name->len - 1);
    /* A name of one word could be a keyword, or the very variable that it copies. */
    if (name->len && !strchr(name->str, '_'))
        g_string_append(name, "_value");
    bool is_usable = g_ascii_isalpha(name->str[0]) && name->len <= LONGEST_NAME;
    const char *text = is_usable ? arena_strdup(p->arena, name->str)
                       : value   ? noun_for(value)
                                 : "value";
    g_string_free(name, TRUE);
    return text;
}

static bool is_free(const Namer *n, const char *name, const Variable *variable)
{
    const Spelled *spelled = n->printer->spelled;
    if (g_hash_table_contains(n->reserved, name) || g_hash_table_lookup(n->meaning, name))
        return false;
    if (variable->decl && !strcmp(name, variable->decl->name))
        return true;
    return !g_hash_table_contains(spelled->by_name, name) &&
           !speller_is_macro(spelled->speller, name) && strcmp(name, "static_assert") != 0 &&
           strcmp(name, "thread_local") != 0;
}

static void bind(Namer *n, const char *name, const void *meaning)
{
    name = intern(name);
    VEC_PUSH(n->printer->arena, n->bindings,
             (Binding){name, g_hash_table_lookup(n->meaning, name)});
    g_hash_table_insert(n->meaning, (void *)name, (void *)meaning);
}

static void unbind_to(Namer *n, int count)
{
    while (n->bindings.count > count) {
        Binding binding = n->bindings.at[--n->bindings.count];
        g_hash_table_insert(n->meaning, (void *)binding.name, (void *)binding.hidden);
    }
}

static void name_variable(Namer *n, Variable *variable)
{
    enum { FEW = 8 };
    const char *stem = intern(suggest_name(n->printer, variable)), *name = stem;
    for (int serial = 2; !is_free(n, name, variable); serial++) {
        /* Low numbers come free again as scopes end; among many, go on from the last. */
        if (serial > FEW) {
            serial = MAX(serial, GPOINTER_TO_INT(g_hash_table_lookup(n->serials, stem)) + 1);
            g_hash_table_insert(n->serials, (void *)stem, GINT_TO_POINTER(serial));
        }
        name = intern(arena_printf(n->printer->arena, "%s_%d", stem, serial));
    }
    variable->name = name;
    bind(n, name, variable);
}

static void require_meaning(const Namer *n, const char *name, const Decl *local)
{
    const void *meaning = g_hash_table_lookup(n->meaning, intern(name));
    if (meaning != local)
        give_up(n->printer, "a name would leave its scope");
}

static void check_term(Namer *n, const Term *term)
{
    if (!term)
        return;
    if (term->kind == TERM_TEXT && term->node && term->node->spelling->form != FORM_CONSTANT) {
        VEC_EACH (const NamedLocal, mention, term->node->spelling->mentions)
            if (mention->variable->node.spelling->name_token >= term->node->spelling->first)
                bind(n, mention->variable->name, mention->variable);
    }
    if (term->variable && !is_floating(term->variable))
        require_meaning(n, term->variable->name, term->variable->decl);
    const Decl *declared = term->symbol ? (const Decl *)term->symbol->declaration : NULL;
    if (declared && declared->is_local)
        require_meaning(n, declared->name, declared);
    for (int i = 0; i < term->count && term->kind != TERM_TEXT; i++)
        check_term(n, term->operands[i]);
}

/* Two loops that were unrolled in one block each declare their counter; the first can serve both.
 */
static void reuse_namesake(Namer *n, Statement *declaration)
{
    Variable *variable = declaration->variables.at[0];
    if (!n->printer->spelled->mixes_declarations || !declaration->term || !variable->decl)
        return;
    const char *name = intern(variable->decl->name);
    Variable *earlier =
        g_hash_table_contains(n->reserved, name) ? NULL : g_hash_table_lookup(n->meaning, name);
    if (!earlier || earlier->home != variable->home || earlier->last >= variable->first ||
        earlier->first < 0 || earlier->type != variable->type ||
        earlier->is_register != variable->is_register ||
        (earlier->decl->type->qualifiers & QUAL_CONST))
        return;
    variable->name = earlier->name;
    earlier->last = variable->last;
    declaration->kind = STATEMENT_TERM;
    declaration->variables.count = 0;
}

static void name_in(Namer *n, const List *list);

static void name_in_statement(Namer *n, const Statement *statement)
{
    int outside = n->bindings.count;
    VEC_EACH (Variable *const, variable, statement->variables)
        name_variable(n, *variable);
    if (statement->init)
        name_in_statement(n, statement->init);
    check_term(n, statement->term);
    check_term(n, statement->step);
    name_in(n, &statement->body);
    name_in(n, &statement->otherwise);
    if (statement->init)
        unbind_to(n, outside);
}

static void name_in(Namer *n, const List *list)
{
    int outside = n->bindings.count;
    VEC_EACH (Statement *const, statement, list->items) {
        if ((*statement)->kind == STATEMENT_DECLARATION)
            reuse_namesake(n, *statement);
        name_in_statement(n, *statement);
    }
    unbind_to(n, outside);
}

static bool is_fixed_local(const Spelled *spelled, const char *name)
{
    GPtrArray *locals = g_hash_table_lookup(spelled->by_name, name);
    for (guint i = 0; locals && i < locals->len; i++) {
        const Decl *local = locals->pdata[i];
        if (!local || local->kind == DECL_PARAMETER || local->node.spelling->is_anchored)
            return true;
    }
    return false;
}

static void reserve_type_name(Namer *n, const Variable *variable)
{
    const char *specifiers = type_specifiers(n->printer->arena, variable->type),
               *last = strrchr(specifiers, ' ');
    const char *name = intern(last ? last + 1 : specifiers);
    bool is_tag = strstr(specifiers, "struct ") || strstr(specifiers, "union ") ||
                  strstr(specifiers, "enum ");
    if (is_tag)
        return;
    if (is_fixed_local(n->printer->spelled, name))
        give_up(n->printer, "a local hides the name of a type");
    g_hash_table_add(n->reserved, (void *)name);
}

void name_variables(Printer *p)
{
    const Spelled *spelled = p->spelled;
    Namer n = {.printer = p,
               .reserved = arena_hash_table(p->arena, NULL, NULL),
               .meaning = arena_hash_table(p->arena, NULL, NULL),
               .serials = arena_hash_table(p->arena, NULL, NULL)};
    GHashTableIter names;
    void *name;
    for (g_hash_table_iter_init(&names, spelled->text_names);
         g_hash_table_iter_next(&names, &name, NULL);)
        g_hash_table_add(n.reserved, name);
    for (g_hash_table_iter_init(&names, spelled->by_name);
         g_hash_table_iter_next(&names, &name, NULL);)
        if (is_fixed_local(spelled, name))
            g_hash_table_add(n.reserved, name);
    for (Value value = 1; value < p->function->values.count; value++)
        if (p->variables[value].weight && is_floating(&p->variables[value]))
            reserve_type_name(&n, &p->variables[value]);
    VEC_EACH (Decl *const, param, spelled->definition->params)
        bind(&n, (*param)->name, *param);
    name_in(&n, &p->body);
}

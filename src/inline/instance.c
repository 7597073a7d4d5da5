/*
 * A parameter that the callee never changes gives way to its argument, if that is a variable of the
 * same type, or a constant that is safe there. Every other local gets a new variable, under its own
 * name if the caller has no use for that.
 */
#include "src/inline/instance.h"

#include "emit/type_text.h"

/* Beyond this, a literal in the callee's arithmetic may draw a warning about overflow. */
enum { LARGEST_LITERAL = 127 };

/* Names. */

static bool is_in_scope(const Copier *c, const char *name)
{
    VEC_EACH (const char *const, variable, c->in_scope)
        if (*variable == name)
            return true;
    return false;
}

static bool is_free(const Copier *c, const char *name)
{
    return !g_hash_table_contains(c->reserved, name) && !is_in_scope(c, name) &&
           !speller_is_macro(c->caller->speller, name);
}

const char *new_variable(Copier *c, const char *stem, const Type *type)
{
    const char *name = intern(stem);
    for (int serial = 2; !is_free(c, name); serial++)
        name = intern(arena_printf(c->arena, "%s_%d", stem, serial));
    VEC_PUSH(c->arena, c->in_scope, name);
    g_hash_table_add(c->variables, (char *)name);
    g_string_append_printf(c->declarations, "%s %s%s; ", type_specifiers(c->arena, type),
                           type_stars(c->arena, type), name);
    return name;
}

static bool caller_hides(const Copier *c, const char *name, int token)
{
    GPtrArray *locals = g_hash_table_lookup(c->caller->by_name, name);
    return is_in_scope(c, name) || (locals && (visible_local(c->caller, name, token) ||
                                               g_ptr_array_find(locals, NULL, NULL)));
}

bool reserve_outer_names(Copier *c, const Inlinee *callee, int token)
{
    bool are_visible = !g_hash_table_contains(c->caller->by_name, intern(callee->definition->name));
    GHashTableIter names;
    void *name;
    for (g_hash_table_iter_init(&names, callee->footprint.names);
         g_hash_table_iter_next(&names, &name, NULL);)
        if (!inlinee_local(callee, name)) {
            are_visible &= !caller_hides(c, name, token);
            g_hash_table_add(c->reserved, name);
        }
    return are_visible;
}

const Binding *binding_of(const Instance *instance, const char *name)
{
    const OwnLocal *local = instance->callee ? inlinee_local(instance->callee, name) : NULL;
    return local ? &instance->bindings[local - instance->callee->locals.at] : NULL;
}

void write_tokens(GString *out, const Instance *instance, int first, int end)
{
    const char *text = text_of(instance->spelled, first, end), *last = "";
    Scanner scanner = {text, 0, strlen(text)};
    bool space = spelled_token(instance->spelled, first)->space_before;
    for (Token token; (token = lex_token(&scanner)).kind != TOKEN_END; last = token.text) {
        const Binding *binding = word_is_one_of(last, ". -> struct union enum")
                                     ? NULL
                                     : binding_of(instance, token.text);
        append_apart(out, binding ? binding->text : token_spelling(&token),
                     space || token.space_before);
        space = false;
    }
}

const char *renamed(Copier *c, const Instance *instance, const Node *node)
{
    GString *out = arena_string(c->arena);
    write_tokens(out, instance, node->spelling->first, node->spelling->end);
    return g_strchug(out->str);
}

/* Arguments. */

/* A constant may take a parameter's place if no compiler would warn of what it then sees. */
static bool takes_constant(const Inlinee *callee, const OwnLocal *param, const Expr *constant)
{
    if (!type_is_arithmetic(constant->type) || !type_is_arithmetic(param->type))
        return false;
    if (param->calm_reads == param->reads)
        return true;
    if (!type_is_integer(constant->type) || callee->tests)
        return false;
    return constant->kind == EXPR_NUMBER
               ? constant->bits.low > 0 && constant->bits.low <= LARGEST_LITERAL
               : constant->kind == EXPR_CONSTANT && param->passes == param->reads;
}

/* Compilers warn of `x == x`, and decide `1 < 2` where the checker does not. */
static bool clashes_with_earlier(const Instance *instance, int index, Binding binding)
{
    const OwnLocal *locals = instance->callee->locals.at;
    for (int i = 0; i < index; i++) {
        const Binding *earlier = &instance->bindings[i];
        bool are_partners = locals[i].partners >> index & 1 || locals[index].partners >> i & 1;
        if (binding.constant ? earlier->constant && are_partners
                             : !g_strcmp0(binding.text, earlier->text))
            return true;
    }
    return false;
}

/* The argument itself, if it can stand wherever the parameter does. Else one with no text. */
static Binding argument_binding(Copier *c, const Instance *outer, const Inlinee *callee,
                                const OwnLocal *param, const Expr *argument)
{
    const Expr *core = bare(argument);
    Form form = argument->node.spelling->form;
    if (param->is_changed || !param->reads || form == FORM_TEXT)
        return (Binding){0};
    Binding binding = {renamed(c, outer, &argument->node), form == FORM_CONSTANT ? core : NULL,
                       false};
    const Type *type = NULL;
    if (form == FORM_CODE) {
        if (core->kind != EXPR_NAME || !core->decl->is_local ||
            core->decl->node.spelling->in_memory)
            return (Binding){0};
        const Binding *known = binding_of(outer, intern(core->decl->name));
        binding = (Binding){renamed(c, outer, &core->node), known ? known->constant : NULL, false};
        type = core->decl->node.spelling->type->unqualified;
    } else if (core->kind == EXPR_NUMBER && core->type->kind == TYPE_INT &&
               !argument->node.spelling->type) {
        type = core->type;
    }
    if (binding.constant ? !takes_constant(callee, param, binding.constant)
                         : type != param->type &&
                               (type->kind != TYPE_POINTER || param->type->kind != TYPE_POINTER))
        return (Binding){0};
    if (type != param->type)
        binding.text =
            arena_printf(c->arena, "((%s)%s)", type_as_cast(c->arena, param->type), binding.text);
    return binding;
}

bool bind_arguments(Copier *c, const Instance *outer, const Expr *call, Instance *instance)
{
    const Inlinee *callee = instance->callee;
    for (int i = 0; i < callee->locals.count; i++) {
        const OwnLocal *local = &callee->locals.at[i];
        Binding binding = i + 1 < call->operands.count
                              ? argument_binding(c, outer, callee, local, call->operands.at[i + 1])
                              : (Binding){0};
        if (binding.text && clashes_with_earlier(instance, i, binding))
            binding = (Binding){0};
        if (g_hash_table_contains(callee->footprint.macro_names, local->name) &&
            g_strcmp0(binding.text, local->name) != 0) {
            if (!is_free(c, local->name))
                return false;
            binding = (Binding){0};
        }
        instance->bindings[i] = binding;
    }
    return true;
}

void declare_locals(Copier *c, Instance *instance)
{
    for (int round = 0; round < 2; round++)
        VEC_EACH (const OwnLocal, local, instance->callee->locals) {
            Binding *binding = &instance->bindings[local - instance->callee->locals.at];
            if (!binding->text && (round || is_free(c, local->name)))
                *binding = (Binding){new_variable(c, local->name, local->type), NULL, true};
        }
}

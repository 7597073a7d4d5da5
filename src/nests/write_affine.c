/* Affine forms as C. The guard has made all their variables small, and they are signed. */
#include "src/nests/writer.h"

int sign_in_c(const Writer *w, int variable)
{
    int counter = variable - FIRST_COUNTER;
    bool is_original = counter >= 0 && counter < w->model->counters.count;
    return is_original && w->model->counters.at[counter].counts_down ? -1 : 1;
}

static void add_term(GString *text, int64_t coefficient, const char *variable)
{
    if (text->len)
        g_string_append(text, coefficient < 0 ? " - " : " + ");
    else if (coefficient < 0)
        g_string_append_c(text, '-');
    if (!variable || ABS(coefficient) != 1)
        g_string_append_printf(text, "%" G_GINT64_FORMAT "%s", ABS(coefficient),
                               variable ? " * " : "");
    g_string_append(text, variable ? variable : "");
}

const char *affine_text(const Writer *w, Affine affine)
{
    GString *text = arena_string(w->arena);
    for (int sign = 1; sign >= -1; sign -= 2)
        for (int v = 0; v < MOST_VARIABLES; v++)
            if (affine.of[v] * sign_in_c(w, v) * sign > 0)
                add_term(text, affine.of[v] * sign_in_c(w, v), w->variables[v]);
    if (affine.constant || !text->len)
        add_term(text, affine.constant, NULL);
    return text->str;
}

const char *factor_text(const Writer *w, Affine affine)
{
    int v = affine_last_variable(&affine);
    Affine alone = v < 0 ? affine_constant(ABS(affine.constant))
                         : affine_scaled(affine_variable(v), sign_in_c(w, v));
    const char *text = affine_text(w, affine);
    return affine_equal(&affine, &alone) ? text : arena_printf(w->arena, "(%s)", text);
}

const char *comparison_text(const Writer *w, int v, Affine at_least_zero)
{
    if (v < 0)
        return at_least_zero.constant >= 0 ? "1" : "0";
    bool is_lower_bound = at_least_zero.of[v] * sign_in_c(w, v) > 0;
    int sign = is_lower_bound ? 1 : -1;
    Affine left = affine_scaled(affine_variable(v), sign * at_least_zero.of[v]);
    Affine right = affine_add(left, -sign, at_least_zero);
    bool is_strict = affine_variables(&right) ? right.constant * sign > 0 : !is_lower_bound;
    if (is_strict)
        right.constant -= sign;
    return arena_printf(w->arena, "%s %c%s %s", affine_text(w, left), is_lower_bound ? '>' : '<',
                        is_strict ? "" : "=", affine_text(w, right));
}

const char *parameter_text(Arena *arena, const Parameter *parameter)
{
    return parameter->is_plain ? parameter->text : arena_printf(arena, "(long)%s", parameter->text);
}

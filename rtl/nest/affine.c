/* Arithmetic on affine forms. It cannot overflow on a nest whose magnitudes were checked. */
#include "rtl/nest/affine.h"

#include <string.h>

Affine affine_constant(int64_t constant)
{
    return (Affine){.constant = constant};
}

Affine affine_variable(int variable)
{
    Affine a = {0};
    a.of[variable] = 1;
    return a;
}

Affine affine_plus(Affine a, int64_t constant)
{
    a.constant += constant;
    return a;
}

Affine affine_add(Affine a, int64_t times, Affine b)
{
    a.constant += times * b.constant;
    for (int v = 0; v < MOST_VARIABLES; v++)
        a.of[v] += times * b.of[v];
    return a;
}

Affine affine_minus(Affine a, Affine b)
{
    return affine_add(a, -1, b);
}

Affine affine_scaled(Affine a, int64_t times)
{
    return affine_add(affine_constant(0), times, a);
}

Affine affine_substitute(Affine a, int variable, Affine by)
{
    return affine_substitute_all(a, &variable, &by, 1);
}

Affine affine_substitute_all(Affine a, const int *variables, const Affine *values, int count)
{
    Affine result = a;
    for (int i = 0; i < count; i++)
        result.of[variables[i]] = 0;
    for (int i = 0; i < count; i++)
        if (a.of[variables[i]])
            result = affine_add(result, a.of[variables[i]], values[i]);
    return result;
}

VariableSet affine_variables(const Affine *a)
{
    VariableSet variables = 0;
    for (int v = 0; v < MOST_VARIABLES; v++)
        if (a->of[v])
            variables |= variable_bit(v);
    return variables;
}

int affine_last_variable(const Affine *a)
{
    int last = MOST_VARIABLES - 1;
    while (last >= 0 && !a->of[last])
        last--;
    return last;
}

bool affine_equal(const Affine *a, const Affine *b)
{
    return a->constant == b->constant && affine_parallel(a, b);
}

bool affine_parallel(const Affine *a, const Affine *b)
{
    return !memcmp(a->of, b->of, sizeof a->of);
}

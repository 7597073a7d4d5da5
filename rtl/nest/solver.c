/* Turns facts into isl's sets, with a column for each variable in use, and remembers answers. */
#include "rtl/nest/solver.h"

#include <isl/mat.h>
#include <isl/options.h>
#include <isl/set.h>
#include <isl/space.h>
#include <isl/val.h>

struct Solver {
    Arena *arena;
    isl_ctx *isl;
    GHashTable *answers; /* the rows of a question -> 1 + whether they have a solution */
    bool is_spent;
};

static const Facts *facts_new(Arena *arena, const Facts *next, Affine affine, bool is_zero)
{
    Facts *facts = ARENA_NEW(arena, Facts);
    *facts = (Facts){affine, is_zero, .next = next};
    for (int v = 0; v < MOST_VARIABLES; v++) {
        if (affine.of[v] > 0 || (affine.of[v] && is_zero))
            facts->rising |= variable_bit(v);
        if (affine.of[v] < 0 || (affine.of[v] && is_zero))
            facts->falling |= variable_bit(v);
    }
    return facts;
}

const Facts *facts_add(Arena *arena, const Facts *facts, Affine at_least_zero)
{
    return facts_new(arena, facts, at_least_zero, false);
}

const Facts *facts_add_equal(Arena *arena, const Facts *facts, Affine a, Affine b)
{
    return affine_equal(&a, &b) ? facts : facts_new(arena, facts, affine_minus(a, b), true);
}

const Facts *facts_add_all(Arena *arena, const Facts *facts, Affines at_least_zero)
{
    VEC_EACH (const Affine, affine, at_least_zero)
        facts = facts_add(arena, facts, *affine);
    return facts;
}

static void free_isl(void *isl)
{
    isl_ctx_free(isl);
}

static guint hash_cells(const void *bytes)
{
    size_t size;
    const int64_t *cells = g_bytes_get_data((GBytes *)bytes, &size);
    guint hash = 0;
    for (size_t i = 0; i < size / sizeof *cells; i++)
        hash = (hash * 31) + (guint)cells[i];
    return hash;
}

Solver *solver_new(Arena *arena)
{
    Solver *solver = ARENA_NEW(arena, Solver);
    GHashTable *answers =
        g_hash_table_new_full(hash_cells, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    *solver = (Solver){arena, arena_adopt(arena, isl_ctx_alloc(), free_isl),
                       arena_adopt(arena, answers, (GDestroyNotify)g_hash_table_unref), false};
    isl_options_set_on_error(solver->isl, ISL_ON_ERROR_CONTINUE);
    return solver;
}

void solver_refill(Solver *solver, unsigned long operations)
{
    isl_ctx_reset_operations(solver->isl);
    isl_ctx_set_max_operations(solver->isl, operations);
    solver->is_spent = false;
}

bool solver_is_spent(const Solver *solver)
{
    return solver->is_spent;
}

static bool is_proved(Solver *solver, isl_bool answer)
{
    solver->is_spent |= answer == isl_bool_error;
    return answer == isl_bool_true;
}

static VariableSet variables_of(const Facts *fact)
{
    return fact->rising | fact->falling;
}

/* Facts as isl takes them: rows of a constant and the coefficients of `shared`, then of `hidden`.
 */
typedef struct {
    VariableSet shared, hidden;
    int width;
    GArray *cells;
    int equalities, inequalities;
} Rows;

/*
 * The variables that are bounded on one side only. They can always be chosen to satisfy their
 * facts, so those are left out, and more questions have been asked before.
 */
static VariableSet free_variables(const Facts *facts, VariableSet shared)
{
    VariableSet known = 0, found;
    do {
        VariableSet rising = 0, falling = 0;
        for (const Facts *fact = facts; fact; fact = fact->next)
            if (!(variables_of(fact) & known)) {
                rising |= fact->rising;
                falling |= fact->falling;
            }
        found = (rising ^ falling) & ~shared;
        known |= found;
    } while (found);
    return known;
}

static void add_cells(Rows *rows, const Affine *affine, VariableSet columns)
{
    for (int v = 0; v < MOST_VARIABLES; v++)
        if (columns & variable_bit(v))
            g_array_append_val(rows->cells, affine->of[v]);
}

static int add_rows(Rows *rows, const Facts *facts, VariableSet left_out, bool is_zero)
{
    int count = 0;
    for (const Facts *fact = facts; fact; fact = fact->next)
        if (fact->is_zero == is_zero && !(variables_of(fact) & left_out)) {
            g_array_append_val(rows->cells, fact->affine.constant);
            add_cells(rows, &fact->affine, rows->shared);
            add_cells(rows, &fact->affine, rows->hidden);
            count++;
        }
    return count;
}

static Rows rows_of(const Facts *facts, VariableSet shared)
{
    VariableSet left_out = free_variables(facts, shared);
    Rows rows = {shared, .cells = g_array_new(FALSE, FALSE, sizeof(int64_t))};
    for (const Facts *fact = facts; fact; fact = fact->next)
        if (!(variables_of(fact) & left_out))
            rows.hidden |= variables_of(fact) & ~shared;
    rows.width = 1 + __builtin_popcountll(shared | rows.hidden);
    rows.equalities = add_rows(&rows, facts, left_out, true);
    rows.inequalities = add_rows(&rows, facts, left_out, false);
    return rows;
}

static isl_mat *matrix_of(Solver *solver, const Rows *rows, int first, int count)
{
    isl_mat *matrix = isl_mat_alloc(solver->isl, count, rows->width);
    for (int cell = 0; cell < count * rows->width; cell++) {
        int64_t value = g_array_index(rows->cells, int64_t, (first * rows->width) + cell);
        int row = cell / rows->width, column = cell % rows->width;
        matrix = value == (int)value
                     ? isl_mat_set_element_si(matrix, row, column, (int)value)
                     : isl_mat_set_element_val(
                           matrix, row, column,
                           isl_val_add(isl_val_mul_ui(isl_val_int_from_si(solver->isl,
                                                                          (long)(value / G_MAXINT)),
                                                      G_MAXINT),
                                       isl_val_int_from_si(solver->isl, (long)(value % G_MAXINT))));
    }
    return matrix;
}

static isl_basic_set *set_of_rows(Solver *solver, const Rows *rows)
{
    return isl_basic_set_from_constraint_matrices(
        isl_space_set_alloc(solver->isl, 0, rows->width - 1),
        matrix_of(solver, rows, 0, rows->equalities),
        matrix_of(solver, rows, rows->equalities, rows->inequalities), isl_dim_cst, isl_dim_param,
        isl_dim_set, isl_dim_div);
}

/* The values of `shared` in the solutions. */
static isl_basic_set *projection(Solver *solver, const Facts *facts, VariableSet shared)
{
    Rows rows = rows_of(facts, shared);
    isl_basic_set *set = set_of_rows(solver, &rows);
    g_array_unref(rows.cells);
    return isl_basic_set_project_out(set, isl_dim_set, __builtin_popcountll(shared),
                                     __builtin_popcountll(rows.hidden));
}

static bool is_plainly_false(const Facts *facts)
{
    for (const Facts *fact = facts; fact; fact = fact->next)
        if (!variables_of(fact) &&
            (fact->affine.constant < 0 || (fact->is_zero && fact->affine.constant)))
            return true;
    return false;
}

static bool rows_may_hold(Solver *solver, const Rows *rows)
{
    int64_t shape[] = {rows->width, rows->equalities};
    g_array_append_vals(rows->cells, shape, G_N_ELEMENTS(shape));
    GBytes *key = g_bytes_new(rows->cells->data, rows->cells->len * sizeof(int64_t));
    int answer = GPOINTER_TO_INT(g_hash_table_lookup(solver->answers, key));
    if (!answer) {
        isl_basic_set *set = set_of_rows(solver, rows);
        answer = is_proved(solver, isl_basic_set_is_empty(set)) ? 1 : 2;
        isl_basic_set_free(set);
        if (!solver->is_spent)
            g_hash_table_insert(solver->answers, g_bytes_ref(key), GINT_TO_POINTER(answer));
    }
    g_bytes_unref(key);
    return answer == 2;
}

bool solver_may_hold(Solver *solver, const Facts *facts)
{
    if (is_plainly_false(facts))
        return false;
    Rows rows = rows_of(facts, 0);
    bool may_hold = !rows.hidden || solver->is_spent || rows_may_hold(solver, &rows);
    g_array_unref(rows.cells);
    return may_hold;
}

bool solver_implies(Solver *solver, const Facts *facts, Affine at_least_zero)
{
    for (const Facts *fact = facts; fact; fact = fact->next)
        if (fact->affine.constant <= at_least_zero.constant &&
            affine_parallel(&fact->affine, &at_least_zero))
            return true;
    Affine negation = affine_minus(affine_constant(-1), at_least_zero);
    return !solver_may_hold(solver, facts_add(solver->arena, facts, negation));
}

bool solver_includes(Solver *solver, const Facts *const *outers, int count, const Facts *inner,
                     VariableSet shared)
{
    VariableSet used = 0;
    for (int i = 0; i < count; i++)
        for (const Facts *fact = outers[i]; fact; fact = fact->next)
            used |= variables_of(fact);
    shared &= used;
    isl_set *left = isl_set_from_basic_set(projection(solver, inner, shared));
    isl_set *right = isl_set_empty(isl_set_get_space(left));
    for (int i = 0; i < count; i++)
        right = isl_set_union(right, isl_set_from_basic_set(projection(solver, outers[i], shared)));
    bool is_included = is_proved(solver, isl_set_is_subset(left, right));
    isl_set_free(left);
    isl_set_free(right);
    return is_included;
}

static int64_t cell_of(isl_mat *matrix, int row, int column)
{
    isl_val *value = isl_mat_get_element_val(matrix, row, column);
    int64_t number = isl_val_get_num_si(value);
    isl_val_free(value);
    return number;
}

static void read_rows(Solver *solver, isl_mat *matrix, VariableSet kept, int sign, Affines *out)
{
    for (int row = 0; row < isl_mat_rows(matrix); row++) {
        Affine affine = affine_constant(sign * cell_of(matrix, row, 0));
        for (int v = 0, column = 1; v < MOST_VARIABLES; v++)
            if (kept & variable_bit(v))
                affine.of[v] = sign * cell_of(matrix, row, column++);
        VEC_PUSH(solver->arena, *out, affine);
    }
}

Affines solver_project(Solver *solver, const Facts *facts, VariableSet kept)
{
    VariableSet used = 0;
    for (const Facts *fact = facts; fact; fact = fact->next)
        used |= variables_of(fact);
    kept &= used;
    isl_basic_set *set = isl_basic_set_remove_redundancies(
        isl_basic_set_remove_divs(projection(solver, facts, kept)));
    isl_mat *equal =
        isl_basic_set_equalities_matrix(set, isl_dim_cst, isl_dim_param, isl_dim_set, isl_dim_div);
    isl_mat *at_least = isl_basic_set_inequalities_matrix(set, isl_dim_cst, isl_dim_param,
                                                          isl_dim_set, isl_dim_div);
    Affines result = {0};
    solver->is_spent |= !equal || !at_least;
    read_rows(solver, equal, kept, 1, &result);
    read_rows(solver, equal, kept, -1, &result);
    read_rows(solver, at_least, kept, 1, &result);
    isl_mat_free(equal);
    isl_mat_free(at_least);
    isl_basic_set_free(set);
    return result;
}

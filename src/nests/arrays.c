/*
 * Turns occurrences into accesses. A flat index such as `i * n + k` becomes the subscripts i and k
 * of an array whose rows have n elements, on the demand that k lies within its row.
 */
#include "src/nests/model.h"

#include <string.h>

/* The last stride is that of the rows; a first one, if any, is the number of rows in a plane. */
static void recover_dimensions(Model *m, int array)
{
    const Product *of_degree[MOST_STRIDES + 1] = {0};
    Object *object = &m->objects.at[array];
    bool agree = true, is_inexact = false;
    VEC_EACH (const Occurrence, occurrence, m->occurrences) {
        if (occurrence->shape.array != array)
            continue;
        is_inexact |= occurrence->shape.at[0].unknown != NULL;
        for (int i = 0; i < occurrence->top.count; i++) {
            const Product *term = &occurrence->top.at[i], **known = &of_degree[term->degree];
            agree &= !*known || !memcmp((*known)->strides, term->strides, sizeof term->strides);
            *known = term;
        }
    }
    const Product *rows = of_degree[1], *planes = of_degree[2];
    if (planes) {
        int row = rows ? rows->strides[0] : planes->strides[1];
        agree &= row == planes->strides[0] || row == planes->strides[1];
        object->strides[0] = planes->strides[0] + planes->strides[1] - row;
        object->strides[1] = row;
    } else if (rows) {
        object->strides[0] = rows->strides[0];
    }
    NestArray *model = &m->nest.arrays.at[array];
    model->flat_rank = planes ? 3 : rows ? 2 : 0;
    model->needs_spans = model->flat_rank > 0;
    if (!agree || (is_inexact && model->flat_rank))
        refuse_nest(m, object->occurrence,
                    "the subscripts of %s do not agree on the length of a row");
    m->within = NO_COUNTER;
    for (int i = 0; i + 1 < model->flat_rank; i++)
        demand(m, affine_plus(affine_variable(object->strides[i]), -1));
}

static void demand_below(Model *m, Affine subscript, int parameter)
{
    demand(m, subscript);
    demand(m, affine_plus(affine_minus(affine_variable(parameter), subscript), -1));
}

static int shape_index(Model *m, const Shape *shape)
{
    for (int i = 0; i < m->shapes.count; i++) {
        const Shape *known = &m->shapes.at[i];
        if (known->array == shape->array && known->count == shape->count &&
            !memcmp(known->at, shape->at, sizeof(Descent) * (size_t)shape->count))
            return i;
    }
    VEC_PUSH(m->arena, m->shapes, *shape);
    VEC_PUSH(m->arena, m->nest.shapes,
             (NestShape){(int)type_size(shape->type), type_is_floating(shape->type),
                         type_is_arithmetic(shape->type) && type_text(m->arena, shape->type)});
    return m->shapes.count - 1;
}

/* A guess, which the demands then test: `j + n` is a row further on, and `n - 1 - j` is not. */
static bool is_in_another_row(const Model *m, const Affine *column, int stride)
{
    bool rises = column->constant >= 0;
    for (int c = 0; c < m->counters.count; c++) {
        int64_t slope = column->of[FIRST_COUNTER + c] * (m->counters.at[c].counts_down ? -1 : 1);
        if (slope < 0)
            return column->of[stride] < 0;
        rises |= slope > 0;
    }
    return rises || column->of[stride] < 0;
}

static int add_first_subscripts(Model *m, const Occurrence *occurrence, Affine *subscripts)
{
    int array = occurrence->shape.array, rank = MAX(m->nest.arrays.at[array].flat_rank, 1);
    for (int i = 0; i < occurrence->top.count; i++)
        subscripts[rank - 1 - occurrence->top.at[i].degree] = occurrence->top.at[i].affine;
    for (int i = rank - 1; i > 0; i--) {
        int stride = m->objects.at[array].strides[i - 1];
        if (is_in_another_row(m, &subscripts[i], stride)) {
            subscripts[i - 1].constant += subscripts[i].of[stride];
            subscripts[i].of[stride] = 0;
        }
    }
    for (int i = 1; i < rank; i++)
        demand_below(m, subscripts[i], m->objects.at[array].strides[i - 1]);
    if (rank > 1)
        demand(m, subscripts[0]);
    return rank;
}

static Element element_for(Model *m, const Occurrence *occurrence)
{
    const Shape *shape = &occurrence->shape;
    Affine *subscripts = ARENA_ARRAY(m->arena, Affine, MOST_RANK);
    Element element = {shape->array, 0, subscripts, true, shape_index(m, shape)};
    m->within = occurrence->within;
    for (int i = 0; i < shape->count && element.is_exact; i++) {
        if (shape->at[i].unknown) {
            element.is_exact = false;
        } else if (i == 0 && !shape->at[0].member && !is_private(&m->nest, &element)) {
            element.rank = add_first_subscripts(m, occurrence, subscripts);
        } else {
            subscripts[element.rank++] = occurrence->subscripts[i];
            if (occurrence->lengths[i])
                demand_below(m, occurrence->subscripts[i], occurrence->lengths[i] - 1);
        }
    }
    return element;
}

static void add_access(Model *m, const Occurrence *occurrence, Element element)
{
    Work *work = &m->works.at[occurrence->statement];
    NestStatement *statement = work->model;
    int index = 0;
    while (index < statement->accesses.count &&
           !element_equal(&statement->accesses.at[index].element, &element))
        index++;
    if (index == statement->accesses.count)
        VEC_PUSH(m->arena, statement->accesses, (NestAccess){.element = element});
    NestAccess *access = &statement->accesses.at[index];
    access->reads |= occurrence->reads;
    access->writes |= occurrence->writes;
    access->is_sure |= occurrence->is_sure;
    access->is_surely_written |= occurrence->writes && occurrence->is_sure;
    g_hash_table_insert(work->accesses, (void *)occurrence->node, GINT_TO_POINTER(index + 1));
}

static void add_fixed_read(Model *m, Element element)
{
    VEC_EACH (const Element, known, m->nest.fixed_reads)
        if (element_equal(known, &element))
            return;
    VEC_PUSH(m->arena, m->nest.fixed_reads, element);
}

static void settle_reads(Model *m, const Work *work)
{
    VEC_EACH (NestAccess, access, work->model->accesses) {
        const Decl *decl = m->objects.at[access->element.array].decl;
        if (m->nest.arrays.at[access->element.array].kind == ARRAY_MEMORY || !decl) {
            access->reads |= !access->is_surely_written;
            continue;
        }
        access->reads = !node_within(&decl->node, work->node) &&
                        fate_in(m->spelled, work->node, decl) != OVERWRITTEN;
        access->is_surely_written |= !access->reads;
    }
}

void settle_arrays(Model *m)
{
    for (int array = 0; array < m->objects.count; array++)
        recover_dimensions(m, array);
    VEC_EACH (const Occurrence, occurrence, m->occurrences) {
        Element element = element_for(m, occurrence);
        if (occurrence->statement < 0)
            add_fixed_read(m, element);
        else
            add_access(m, occurrence, element);
    }
    VEC_EACH (const Work, work, m->works)
        settle_reads(m, work);
}

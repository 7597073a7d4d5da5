/*
 * The new loops as C89. Counters are `long`, and each statement is the user's own with its accesses
 * replaced, so that it keeps its operations, their types and their order.
 */
#include "emit/type_text.h"
#include "src/nests/writer.h"

#include <string.h>

static void G_GNUC_PRINTF(2, 3) put(Writer *w, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_string_append_vprintf(w->out, format, arguments);
    va_end(arguments);
}

static void mark(Writer *w, const Node *node)
{
    VEC_PUSH(w->arena, w->marks, (Mark){w->out->len, node ? &node->origin : NULL});
}

static const char *new_name(Writer *w, const char *stem, const char *joint)
{
    for (int number = 0;; number++) {
        char *name = g_strdup_printf("%s%s%d", stem, joint, number);
        if (!g_hash_table_contains(w->taken, name) &&
            !speller_is_macro(w->model->reading->speller, name)) {
            g_hash_table_add(w->taken, name);
            return name;
        }
        g_free(name);
    }
}

static bool substitute(void *writer, const Expr *expr, GString *out);

static void write_value(Writer *w, const Expr *expr)
{
    write_expression(w->model->spelled, expr, substitute, w, w->out);
}

static const char *flat_index_text(const Writer *w, const Element *element, int rank)
{
    const Object *object = &w->model->objects.at[element->array];
    const Affine zero = affine_constant(0);
    const char *text = NULL;
    for (int i = 0; i < rank; i++) {
        const Affine *subscript = &element->subscripts[i];
        bool is_last = i + 1 == rank;
        if (!affine_equal(subscript, &zero) || (is_last && !text)) {
            const char *own = (text || is_last ? affine_text : factor_text)(w, *subscript);
            text =
                !text ? own : arena_printf(w->arena, is_last ? "%s + %s" : "(%s + %s)", text, own);
        }
        if (text && !is_last)
            text = arena_printf(w->arena, "%s * %s", text, w->variables[object->strides[i]]);
    }
    return text;
}

static void write_element(Writer *w, const Element *element)
{
    const Shape *shape = &w->model->shapes.at[element->shape];
    int flat_rank = w->model->nest.arrays.at[element->array].flat_rank, next = 0;
    bool is_exact = true;
    put(w, "%s", w->bases[element->array]);
    bool is_arrow = !flat_rank && shape->count > 1 && !shape->at[0].member &&
                    !shape->at[0].unknown && shape->at[1].member &&
                    !affine_variables(element->subscripts) && !element->subscripts->constant;
    next = is_arrow;
    for (int i = is_arrow; i < shape->count; i++) {
        const Descent *descent = &shape->at[i];
        is_exact &= !descent->unknown;
        if (descent->member) {
            put(w, "%s%s", is_arrow && i == 1 ? "->" : ".", descent->member);
        } else if (descent->unknown) {
            put(w, "[");
            write_value(w, descent->unknown);
            put(w, "]");
        } else if (i == 0 && flat_rank) {
            put(w, "[%s]", flat_index_text(w, element, flat_rank));
        } else {
            put(w, "[%s]", is_exact ? affine_text(w, element->subscripts[next]) : "0");
        }
        next += i == 0 && flat_rank ? flat_rank : 1;
    }
}

static const Work *work_of(const Writer *w)
{
    return &w->model->works.at[w->run->statement->index];
}

static bool write_access(Writer *w, const Node *node)
{
    int access = GPOINTER_TO_INT(g_hash_table_lookup(work_of(w)->accesses, node)) - 1;
    if (access < 0)
        return false;
    Element element = element_of(w->arena, w->run, access);
    const Object *object = &w->model->objects.at[element.array];
    /* errno is accessed by the call, under the function's name. */
    if (!object->type)
        return false;
    if (register_of(w->run, access) == IN_MEMORY)
        write_element(w, &element);
    else
        put(w, "%s", w->registers[register_of(w->run, access)]);
    return true;
}

static bool write_counter(Writer *w, const Decl *variable)
{
    const NestStatement *statement = w->run->statement;
    for (int depth = 0; depth < statement->depth; depth++) {
        const Counter *counter = &w->model->counters.at[statement->counters[depth] - FIRST_COUNTER];
        if (counter->variable != variable)
            continue;
        put(w, "(%s)%s", type_text(w->arena, variable->node.spelling->type),
            factor_text(w, affine_scaled(w->run->counters[depth], counter->counts_down ? -1 : 1)));
        return true;
    }
    return false;
}

static bool substitute(void *writer, const Expr *expr, G_GNUC_UNUSED GString *out)
{
    return write_access(writer, &expr->node) ||
           (expr->kind == EXPR_NAME && write_counter(writer, expr->decl));
}

static void write_initialization(Writer *w, const Decl *decl)
{
    if (!decl->init)
        return;
    write_access(w, &decl->node);
    put(w, " = ");
    write_value(w, decl->init);
    put(w, "; ");
}

static void write_statement(Writer *w, const Stmt *stmt)
{
    if (stmt->kind == STMT_EXPR) {
        write_value(w, stmt->expr);
        put(w, "; ");
    } else if (stmt->kind == STMT_DECL) {
        VEC_EACH (Decl *const, decl, stmt->decls)
            write_initialization(w, *decl);
    } else if (stmt->kind == STMT_BLOCK) {
        VEC_EACH (Stmt *const, child, stmt->children)
            write_statement(w, *child);
    } else if (stmt->kind == STMT_IF) {
        put(w, "if (");
        write_value(w, stmt->expr);
        put(w, ") { ");
        write_statement(w, stmt->body);
        put(w, "} ");
        if (!stmt->otherwise)
            return;
        bool is_chain = stmt->otherwise->kind == STMT_IF;
        put(w, is_chain ? "else " : "else { ");
        write_statement(w, stmt->otherwise);
        put(w, "%s", is_chain ? "" : "} ");
    }
}

static void write_run(Writer *w, const NestNode *run)
{
    w->run = run;
    const Node *node = work_of(w)->node;
    mark(w, node);
    if (node->class == NODE_DECL)
        write_initialization(w, (const Decl *)node);
    else
        write_statement(w, (const Stmt *)node);
}

static void write_list(Writer *w, NestList list);

typedef VEC(int) Registers;

static void declare_register(Writer *w, int reg, Registers *declared)
{
    if (reg == IN_MEMORY || w->registers[reg])
        return;
    const Shape *shape = &w->model->shapes.at[w->plan->registers.at[reg]];
    const char *member = shape->count ? shape->at[shape->count - 1].member : NULL;
    w->registers[reg] = new_name(w, member ? member : w->model->objects.at[shape->array].stem, "_");
    put(w, "%s %s; ", type_text(w->arena, shape->type), w->registers[reg]);
    VEC_PUSH(w->arena, *declared, reg);
}

/* Those that the list is the first to set. */
static void declare_registers(Writer *w, NestList list, Registers *declared)
{
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_LOAD)
            declare_register(w, node->holding.reg, declared);
        for (int i = 0; node->kind == NEST_RUN && i < node->statement->accesses.count; i++)
            declare_register(w, register_of(node, i), declared);
        declare_registers(w, node->before, declared);
    }
}

/* What follows an opening brace, up to the closing one. */
static void write_block(Writer *w, NestList list)
{
    Registers declared = {0};
    declare_registers(w, list, &declared);
    write_list(w, list);
    put(w, "} ");
    VEC_EACH (const int, reg, declared)
        g_hash_table_remove(w->taken, w->registers[*reg]);
}

static void write_bounds(Writer *w, const NestNode *loop, Affine value)
{
    VEC_EACH (const Affine, last, loop->lasts) {
        Affine room = affine_minus(*last, value);
        int subject = room.of[loop->counter] ? loop->counter : affine_last_variable(&room);
        put(w, "%s%s", last == loop->lasts.at ? "" : " && ", comparison_text(w, subject, room));
    }
}

static void write_for(Writer *w, const NestNode *loop, const char *start, int block, NestList body)
{
    const char *counter = w->variables[loop->counter];
    char sign = sign_in_c(w, loop->counter) < 0 ? '-' : '+';
    Affine furthest =
        affine_plus(affine_variable(loop->counter), (int64_t)(block - 1) * loop->step);
    int own = loop->counter - FIRST_COUNTER;
    mark(w, own < w->model->counters.count ? &w->model->counters.at[own].loop->node : NULL);
    put(w, "for (%s; ", start);
    write_bounds(w, loop, furthest);
    /* The bound implies this test, since fewer than 2^31 iterations are left. */
    Affine left = affine_plus(affine_minus(loop->lasts.at[0], affine_variable(loop->counter)), 1);
    if (loop->hides_count && block > 1)
        put(w, " && (%s & %#x)", factor_text(w, left), INT32_MAX - (block - 1));
    if (block * loop->step == 1)
        put(w, "; %s%c%c) { ", counter, sign, sign);
    else
        put(w, "; %s %c= %d) { ", counter, sign, block * loop->step);
    write_block(w, body);
}

static void write_loop(Writer *w, const NestNode *loop)
{
    bool is_tested = loop->before.count || loop->after.count;
    if (is_tested) {
        put(w, "if (");
        write_bounds(w, loop, loop->first);
        put(w, ") { ");
    }
    write_list(w, loop->before);
    Affine first = affine_scaled(loop->first, sign_in_c(w, loop->counter));
    write_for(w, loop,
              arena_printf(w->arena, "%s = %s", w->variables[loop->counter], affine_text(w, first)),
              loop->block, loop->body);
    if (loop->block > 1)
        write_for(w, loop, "", 1, loop->rest);
    write_list(w, loop->after);
    put(w, "%s", is_tested ? "} " : "");
}

static void write_list(Writer *w, NestList list)
{
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_LOOP) {
            write_loop(w, node);
        } else if (node->kind == NEST_RUN) {
            write_run(w, node);
        } else if (node->kind == NEST_STORE) {
            mark(w, w->model->objects.at[node->holding.element.array].occurrence);
            write_element(w, &node->holding.element);
            put(w, " = %s; ", w->registers[node->holding.reg]);
        } else {
            const Shape *shape = &w->model->shapes.at[w->plan->registers.at[node->holding.reg]];
            mark(w, w->model->objects.at[shape->array].occurrence);
            put(w, "%s = ", w->registers[node->holding.reg]);
            if (node->kind == NEST_LOAD)
                write_element(w, &node->holding.element);
            put(w, "%s; ", node->kind == NEST_COPY ? w->registers[node->from] : "");
        }
    }
}

/* The counters that the code sets, and the parameters that it reads. */
static VariableSet variables_in(Writer *w, NestList list, bool *is_accessed)
{
    VariableSet variables = 0;
    VEC_EACH (const NestNode *, entry, list) {
        const NestNode *node = *entry;
        if (node->kind == NEST_LOOP)
            variables |= variable_bit(node->counter) | affine_variables(&node->first) |
                         variables_in(w, node->body, is_accessed) |
                         variables_in(w, node->rest, is_accessed);
        VEC_EACH (const Affine, last, node->lasts)
            variables |= affine_variables(last);
        for (int i = 0; node->kind == NEST_RUN && i < node->statement->accesses.count; i++) {
            Element element = element_of(w->arena, node, i);
            variables |= element_variables(&element);
            is_accessed[element.array] = true;
        }
        for (int d = 0; node->kind == NEST_RUN && d < node->statement->depth; d++)
            variables |= affine_variables(&node->counters[d]);
    }
    return variables;
}

/* The guard has shown that nothing else in the block reaches what is written through it. */
static bool declare_restricted(Writer *w, int array)
{
    const Object *object = &w->model->objects.at[array];
    const Type *row = object->type->base, *element = row->kind == TYPE_ARRAY ? row->base : row;
    if (!type_is_nameable(element) || (row != element && row->aliased))
        return false;
    const char *name = w->bases[array] = new_name(w, object->stem, ""), *old = object->text;
    put(w, "%s ", type_as_cast(w->arena, element));
    if (row == element)
        put(w, "*restrict %s = %s; ", name, old);
    else
        put(w, "(*restrict %s)[sizeof %s[0] / sizeof %s[0][0]] = %s; ", name, old, old, old);
    return true;
}

/* What is read from memory is copied, so that no store makes the next compiler read it again. */
static void declare_base(Writer *w, int array)
{
    const Object *object = &w->model->objects.at[array];
    bool is_pointer = object->type && !object->is_named;
    if (is_pointer && w->adds_restrict && declare_restricted(w, array))
        return;
    bool is_at_hand = !is_pointer || (object->decl && is_in_register(object->decl));
    const char *type = is_at_hand ? NULL : type_text(w->arena, object->type);
    w->bases[array] = type ? new_name(w, object->stem, "") : object->text;
    if (type)
        put(w, "%s %s = %s; ", type, w->bases[array], object->text);
}

static void declare_variable(Writer *w, int variable)
{
    const Model *m = w->model;
    if (variable >= FIRST_COUNTER) {
        int counter = variable - FIRST_COUNTER;
        const char *stem = counter < m->counters.count ? m->counters.at[counter].variable->name
                           : variable == TILE_COUNTER  ? "tile"
                                                       : "lane";
        w->variables[variable] = new_name(w, stem, "");
        put(w, "long %s; ", w->variables[variable]);
        return;
    }
    const Parameter *parameter = &m->parameters.at[variable];
    if (parameter->is_constant || parameter->is_at_hand)
        return;
    const char *copy = new_name(w, parameter->stem, "");
    put(w, "long %s = %s; ", copy, parameter_text(w->arena, parameter));
    w->variables[variable] = copy;
}

void write_plan(Writer *w)
{
    const Model *m = w->model;
    bool *is_accessed = ARENA_ARRAY(w->arena, bool, m->objects.count);
    VariableSet variables = variables_in(w, w->plan->code, is_accessed);
    w->bases = ARENA_ARRAY(w->arena, const char *, m->objects.count);
    w->registers = ARENA_ARRAY(w->arena, const char *, w->plan->registers.count);
    put(w, "{ ");
    for (int array = 0; array < m->objects.count; array++) {
        if (!is_accessed[array])
            continue;
        declare_base(w, array);
        for (int i = 0; i + 1 < m->nest.arrays.at[array].flat_rank; i++)
            variables |= variable_bit(m->objects.at[array].strides[i]);
    }
    for (int v = 0; v < MOST_VARIABLES; v++)
        if (variables & variable_bit(v))
            declare_variable(w, v);
    write_block(w, w->plan->code);
}

const char *describe_plan(const Model *model, const NestProposal *proposal)
{
    static const char *const PHRASES[CHANGE_KINDS] = {[CHANGE_FUSED] = "fused with the next loop",
                                                      [CHANGE_SUNK] = "made innermost",
                                                      [CHANGE_SPLIT] = "split",
                                                      [CHANGE_TILED] = "tiled",
                                                      [CHANGE_JAMMED] = "unrolled and jammed",
                                                      [CHANGE_SKEWED] = "skewed and jammed",
                                                      [CHANGE_UNROLLED] = "unrolled",
                                                      [CHANGE_WRITTEN_OUT] = "written out"};
    GString *text = arena_string(model->arena);
    VEC_EACH (const NestChange, change, proposal->changes) {
        const char *name = model->counters.at[change->counter - FIRST_COUNTER].variable->name;
        const char *phrase = arena_printf(model->arena, ", `%s` %s", name, PHRASES[change->kind]);
        if (change->factor && change->kind != CHANGE_WRITTEN_OUT)
            phrase = arena_printf(model->arena, "%s by %d", phrase, change->factor);
        if (!strstr(text->str, phrase))
            g_string_append(text, phrase);
    }
    VEC_EACH (const int, shape, proposal->plan->registers)
        if (model->nest.arrays.at[model->shapes.at[*shape].array].kind == ARRAY_MEMORY) {
            g_string_append(text, ", elements kept in variables");
            break;
        }
    return text->len ? text->str + 2 : "scalars made private";
}

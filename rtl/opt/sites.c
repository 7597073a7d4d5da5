/*
 * Runs each nest once, in the order of its blocks, on the checker's symbolic machine. An address is
 * then a polynomial, and two that differ by a multiple of the element's size are in one group. At
 * the end of an innermost loop each group's address is computed again, which gives its step.
 */
#include "rtl/opt/sites.h"

#include "rtl/check/anticipation.h"
#include "rtl/check/symbolic.h"
#include "rtl/opt/cost.h"
#include "rtl/widths.h"

enum {
    LARGEST_NEST = 8000, /* instructions */
    MOST_GROUPS = 64,    /* in a loop */
    LARGEST_SLICE = 32,
    MOST_ADDENDS = 9,        /* the checker sees more than we do, and its sums are limited */
    LARGEST_OFFSET = 1 << 12 /* sums of a few must fit any int */
};

/* A group, with its terms. */
typedef struct {
    Group group;
    const Symbol *object;
    const Term *first, *size; /* the address of the first site, and the size of an element */
} Family;

typedef struct {
    Arena *arena;
    const Function *function;
    const Cfg *cfg;
    const Dominators *dominators;
    Symbolic *machine;
    LoopSites **loop_of; /* for each block, the innermost loop around it */
    int *set_at;         /* for each register, the latest block that sets it */
    int *set_in;         /* and the first block of the latest loop that does */
    Slice **slices;
    GHashTable *sure; /* the instructions that are sure to run in an innermost loop */
    int block;
} Scanner;

/* Slices */

static Slice *slice_of(const Scanner *s, Value value)
{
    return s->set_at[value] >= s->loop_of[s->block]->span.first ? s->slices[value] : NULL;
}

static Slice *new_slice(Scanner *s, const Instr *instr, bool is_sure)
{
    Slice *slice = ARENA_NEW(s->arena, Slice);
    *slice = (Slice){*instr, ARENA_ARRAY(s->arena, Slice *, instr->arg_count), 1, NULL};
    slice->instr.args = arena_copy(s->arena, instr->args, instr->arg_count * sizeof(Value));
    bool follows = is_sure && !instr_has_effect(instr) && !instr_is(instr, OP_READS | OP_MAY_TRAP);
    for (int i = 0; i < instr->arg_count; i++) {
        const Slice *operand = slice->operands[i] = slice_of(s, instr->args[i]);
        follows &= !operand || operand->size;
        slice->size += operand ? operand->size : 0;
    }
    slice->size = follows && slice->size <= LARGEST_SLICE ? slice->size : 0;
    return slice;
}

/* The work of the slice that has not been counted for this group yet. */
static int work_of(const Scanner *s, Slice *slice, const Group *group, int depth)
{
    if (!slice || !depth || slice->counted_for == group || instr_has_effect(&slice->instr) ||
        instr_is(&slice->instr, OP_READS))
        return 0;
    slice->counted_for = group;
    int work = cost_of(s->function, &slice->instr);
    for (int i = 0; i < slice->instr.arg_count; i++)
        work += work_of(s, slice->operands[i], group, depth - 1);
    return work;
}

/* Its value if it ran in the present state, which is left as it is. */
static const Term *evaluate(Scanner *s, const Slice *slice)
{
    Symbolic *machine = s->machine;
    const Instr *instr = &slice->instr;
    const Term **operands = ARENA_ARRAY(s->arena, const Term *, instr->arg_count);
    for (int i = 0; i < instr->arg_count; i++)
        operands[i] = slice->operands[i] ? evaluate(s, slice->operands[i]) : NULL;
    int height = machine->trail.count;
    for (int i = 0; i < instr->arg_count; i++)
        if (operands[i])
            symbolic_set(machine, instr->args[i], operands[i]);
    const Term *result = instr->path || OPS[instr->op].signature == SIG_PTR_OFFSET
                             ? machine->arithmetic->address(machine, instr)
                             : machine->arithmetic->compute(machine, instr);
    symbolic_undo(machine, height);
    return result;
}

/* Terms */

static const Term *minus(Scanner *s, const Term *a, const Term *b)
{
    return term_add(&s->machine->terms, a, b, UINT64_MAX);
}

/* How far `count` elements reach. */
static const Term *extent(Scanner *s, const Type *element, Value count)
{
    const Path *path = path_intern(s->function->module, &(Step){.element = element}, 1, 0, NULL);
    Instr address = {OP_ADDRESS, .arg_count = 2, .args = (Value[]){count, count}, .path = path};
    return minus(s, s->machine->arithmetic->address(s->machine, &address),
                 symbolic_get(s->machine, count));
}

static bool is_small_polynomial(const Term *term)
{
    for (int count = 0; term->kind == TERM_SUM; term = term->right)
        if (++count > MOST_ADDENDS || term->left->kind == OP_ADD)
            return false;
    return term->kind != OP_ADD;
}

/* Whether the distance is a small number of the family's elements. */
static bool count_elements(Scanner *s, const Family *family, const Term *distance, int *count)
{
    int64_t factor =
        distance->kind == TERM_SUM ? (int64_t)distance->bits.low : distance->kind != TERM_NUMBER;
    *count = (int)CLAMP(factor, -LARGEST_OFFSET, LARGEST_OFFSET);
    const Term *rest = term_add(&s->machine->terms, distance, family->size, -(uint64_t)*count);
    return rest->kind == TERM_NUMBER && !rest->bits.low;
}

/* Looks among the slice's invariant operands for one that counts the elements in `distance`. An
 * unsigned one may stand for a negative number, by which an index can be stepped but no pointer. */
static bool find_count(Scanner *s, const Slice *slice, const Term *distance, Stride *stride)
{
    for (int i = 0; i < slice->instr.arg_count; i++) {
        Value operand = slice->instr.args[i];
        const ValueInfo *info = value_info(s->function, operand);
        if (slice->operands[i] && find_count(s, slice->operands[i], distance, stride))
            return true;
        if (!type_is_surely_signed(info->type) || info->pinned || info->kind == VALUE_NUMBER ||
            s->set_in[operand] == s->loop_of[s->block]->span.first)
            continue;
        const Term *reach = extent(s, stride->from->element, operand);
        stride->count = operand;
        stride->is_back = reach != distance;
        if (reach == distance || minus(s, minus(s, reach, reach), reach) == distance)
            return true;
    }
    return false;
}

/* Tries the loop's first `count` groups, the latest first. */
static Stride find_stride(Scanner *s, const Family *family, const Term *address, int count)
{
    const Site *site = family->group.sites.at;
    for (int i = count - 1; i >= 0 && site->is_sure; i--) {
        Family *other = (Family *)s->loop_of[s->block]->groups.at[i];
        Stride stride = {.from = &other->group};
        if (other->group.element == family->group.element && other->object == family->object &&
            other->group.sites.at[0].is_sure &&
            find_count(s, site->address, minus(s, address, other->first), &stride))
            return stride;
    }
    return (Stride){0};
}

/* Sites */

/* The instruction that would give the address of the element that the access leads to or into. */
static bool find_element(const Scanner *s, const Instr *access, Instr *address,
                         const Type **element)
{
    const Path *path = access->path;
    const ValueInfo *base = value_info(s->function, access->args[0]);
    int count = 0;
    while (count < path->step_count && !path->steps[count].member)
        count++;
    *element = count ? path->steps[count - 1].element : base->type->base;
    *address = (Instr){count ? OP_ADDRESS : OP_MOVE, .arg_count = 1 + count, .args = access->args,
                       .origin = access->origin};
    if (count)
        address->path = path_intern(s->function->module, path->steps, count, 0, path->object);
    const Type *pointer = type_pointer(s->function->module->types, *element);
    bool is_punned = count == path->step_count &&
                     access_of(s->function, access).type->canonical != (*element)->canonical;
    return !path->offset && !is_punned && type_is_nameable(pointer) &&
           !((*element)->qualifiers & ~QUAL_CONST) && (*element)->kind != TYPE_VOID &&
           !type_is_variably_modified(*element) &&
           (count || (base->kind == VALUE_TEMPORARY && base->type == pointer));
}

static Family *find_family(Scanner *s, const Family *wanted, int *offset)
{
    VEC_EACH (Group *const, group, s->loop_of[s->block]->groups) {
        Family *family = (Family *)*group;
        if (family->group.element == wanted->group.element && family->object == wanted->object &&
            count_elements(s, family, minus(s, wanted->first, family->first), offset))
            return family;
    }
    *offset = 0;
    return NULL;
}

static void note_site(Scanner *s, const Instr *access, int index, Value one)
{
    LoopSites *loop = s->loop_of[s->block];
    Family wanted = {.object = access->path->object};
    Instr address;
    if ((access->flags & INSTR_VOLATILE) ||
        !find_element(s, access, &address, &wanted.group.element))
        return;
    wanted.first = address.path ? s->machine->arithmetic->address(s->machine, &address)
                                : symbolic_get(s->machine, address.args[0]);
    Site site = {s->block, index, address.arg_count - 1,
                 .address = new_slice(s, &address, g_hash_table_contains(s->sure, access))};
    site.is_sure = site.address->size > 0;
    Family *family = find_family(s, &wanted, &site.offset);
    if (!is_small_polynomial(wanted.first) || (!family && loop->groups.count == MOST_GROUPS))
        return;
    if (!family) {
        family = arena_copy(s->arena, &wanted, sizeof wanted);
        family->size = extent(s, family->group.element, one);
        VEC_PUSH(s->arena, loop->groups, &family->group);
    }
    Group *group = &family->group;
    /* The load and the store of `a[i] += x` have one address. */
    if (!group->sites.count || !access->origin ||
        VEC_LAST(group->sites).address->instr.origin != access->origin)
        site.work = work_of(s, site.address, group, LARGEST_SLICE);
    VEC_PUSH(s->arena, group->sites, site);
    group->work += site.work;
    if (group->sites.count == 1)
        group->origin = find_stride(s, family, family->first, loop->groups.count - 1);
}

/* The machine is at the end of the loop. */
static void find_steps(Scanner *s, const LoopSites *loop)
{
    VEC_EACH (Group *const, group, loop->groups) {
        const Family *family = (const Family *)*group;
        const Site *site = (*group)->sites.at, *end = site + (*group)->sites.count;
        while (site != end && !site->is_sure)
            site++;
        if (site == end)
            continue;
        const Term *next = term_add(&s->machine->terms, evaluate(s, site->address), family->size,
                                    -(uint64_t)site->offset);
        if (!is_small_polynomial(next))
            continue;
        (*group)->has_step =
            count_elements(s, family, minus(s, next, family->first), &(*group)->step);
        if (!(*group)->has_step)
            (*group)->next = find_stride(s, family, next, loop->groups.count);
    }
}

/* Blocks */

static void forget_results(Scanner *s, Span span)
{
    for (int b = span.first; b <= span.last; b++)
        VEC_EACH (const Instr, instr, s->function->blocks.at[b].instrs) {
            symbolic_forget(s->machine, instr->dest, s->block);
            if (instr_may_declare(instr))
                symbolic_forget(s->machine, s->machine->scope, s->block);
        }
}

static bool goes_on_counting(const Scanner *s, const LoopSites *loop)
{
    VEC_EACH (const Instr, instr, s->function->blocks.at[loop->span.last].instrs)
        for (int i = 0; i < instr->arg_count; i++) {
            Value value = instr->args[i];
            const LoopSites *earlier = s->loop_of[s->set_at[value]];
            if (s->set_in[value] == loop->span.first && earlier &&
                earlier->span.last < loop->span.first &&
                value_info(s->function, value)->kind == VALUE_VARIABLE)
                return true;
        }
    return false;
}

static void enter_loop(Scanner *s, LoopSites *loop)
{
    forget_results(s, loop->span);
    if (!loop->is_innermost)
        return;
    for (int b = loop->span.first; b <= loop->span.last; b++)
        VEC_EACH (const Instr, instr, s->function->blocks.at[b].instrs)
            s->set_in[instr->dest] = loop->span.first;
    loop->is_remainder = goes_on_counting(s, loop);
    Prospect prospect = prospect_from(s->arena, &(Aliasing){.function = s->function}, s->block);
    VEC_EACH (const Upcoming, upcoming, prospect)
        if (upcoming->is_sure)
            g_hash_table_add(s->sure, (void *)upcoming->instr);
}

static void scan_block(Scanner *s, Value one)
{
    const Block *block = &s->function->blocks.at[s->block];
    LoopSites *loop = s->loop_of[s->block];
    symbolic_forget(s->machine, WORLD, s->block);
    if (loop)
        forget_results(s, (Span){s->dominators->parent[s->block] + 1, s->block - 1});
    if (loop && loop->span.first == s->block)
        enter_loop(s, loop);
    for (int i = 0; i < block->instrs.count - 1; i++) {
        const Instr *instr = &block->instrs.at[i];
        if (loop && (instr->op == OP_LOAD || instr->op == OP_STORE))
            note_site(s, instr, i, one);
        symbolic_run(s->machine, instr);
        if (loop && instr->dest)
            s->slices[instr->dest] = new_slice(s, instr, g_hash_table_contains(s->sure, instr));
        s->set_at[instr->dest] = s->block;
    }
    if (loop && loop->is_innermost && loop->span.last == s->block)
        find_steps(s, loop);
}

/* Whether each edge goes forward, or back to the start of a loop, and enters loops at their start.
 */
static bool is_structured(const Scanner *s, Span nest)
{
    for (int b = nest.first; b <= nest.last; b++)
        VEC_EACH (const int, from, s->cfg->predecessors[b]) {
            Span loop = s->loop_of[b]->span;
            if (b == loop.first ? *from != b - 1 && !span_holds(loop, *from)
                                : *from >= b || *from < loop.first)
                return false;
        }
    return span_instr_count(s->function, nest) <= LARGEST_NEST;
}

/* It starts a little before the nest, for the invariants that were moved there. */
static void scan_nest(Scanner *s, Span nest, Value one)
{
    enum { LEAD_IN = 4 };
    const BlockList *predecessors = s->cfg->predecessors;
    int first = nest.first - 1;
    while (nest.first - first < LEAD_IN && predecessors[first].count == 1 &&
           predecessors[first].at[0] == first - 1 && !s->loop_of[first - 1])
        first--;
    symbolic_undo(s->machine, 0);
    for (s->block = first; s->block <= nest.last; s->block++)
        if (cfg_reaches(s->cfg, s->block) && (s->block >= nest.first || !s->loop_of[s->block]))
            scan_block(s, one);
}

static LoopSitesList list_loops(Scanner *s)
{
    LoopSitesList loops = {0};
    Spans spans = loop_spans(s->arena, s->cfg);
    VEC_EACH (const Span, span, spans) {
        LoopSites loop = {*span, .is_innermost = true};
        if (s->loop_of[span->first])
            s->loop_of[span->first]->is_innermost = false;
        VEC_PUSH(s->arena, loops, arena_copy(s->arena, &loop, sizeof loop));
        for (int b = span->first; b <= span->last; b++)
            s->loop_of[b] = VEC_LAST(loops);
    }
    return loops;
}

LoopSitesList find_sites(Arena *arena, const Cfg *all_edges, const Dominators *dominators)
{
    /* A copy that shares the blocks, to have a constant more. */
    Function *function = arena_copy(arena, all_edges->function, sizeof(Function));
    function->arena = arena;
    function->constants = NULL;
    function->values.capacity = function->values.count;
    Value one = value_integer(function, type_basic(function->module->types, TYPE_INT), 1);
    int count = function->values.count;
    Scanner s = {arena,
                 function,
                 all_edges,
                 dominators,
                 symbolic_new(arena, function, &PORTABLE_ARITHMETIC),
                 ARENA_ARRAY(arena, LoopSites *, function->blocks.count),
                 ARENA_ARRAY(arena, int, count),
                 ARENA_ARRAY(arena, int, count),
                 ARENA_ARRAY(arena, Slice *, count),
                 .sure = arena_hash_table(arena, NULL, NULL)};
    s.machine->ignores_facts = true;
    LoopSitesList loops = list_loops(&s);
    int end = 0;
    VEC_EACH (LoopSites *const, loop, loops) {
        if ((*loop)->span.first > end && is_structured(&s, (*loop)->span))
            scan_nest(&s, (*loop)->span, one);
        end = MAX(end, (*loop)->span.last);
    }
    return loops;
}

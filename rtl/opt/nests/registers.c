/*
 * Keeps elements in registers, by running each list of the code against a cache that writes back.
 * An element gets a register if it is used again, or stays the same through a loop. One that the
 * next iteration reads under another subscript is carried there. For a compiler that makes vectors
 * or schedules, stores wait until the end of a block, so it need not know that the arrays are
 * apart.
 */
#include "rtl/opt/nests/search.h"

enum { MOST_CARRIED = 8 };

typedef struct {
    Holding holding;
    bool is_dirty, is_written;
    bool is_borrowed; /* from outside the loop, where it is loaded and stored */
} Slot;

typedef VEC(Slot) Slots;
typedef VEC(Element) Elements;

typedef struct {
    Search *search;
    NestPlan *plan;
    bool has_failed;
} Allocator;

/* The walk over one list. */
typedef struct {
    Allocator *allocator;
    Arena *arena;
    const Facts *facts;
    VariableSet in_scope;
    NestList list;
    Uses *uses;            /* of each node */
    Elements needed_after; /* the list must end with these in registers */
    Slots slots;
    NestList out;
} Walk;

/* What one node does to an element. */
typedef struct {
    bool uses, writes;
    bool others_use, others_write; /* it, perhaps, under other subscripts */
} Contact;

static Contact contact_with(Walk *w, int index, const Element *element)
{
    Contact contact = {0};
    VEC_EACH (const Use, use, w->uses[index])
        if (element_equal(&use->element, element)) {
            contact.uses = true;
            contact.writes |= use->access->writes;
        } else if ((use->access->writes ? !contact.others_write : !contact.others_use) &&
                   elements_may_meet(w->arena, w->allocator->search->solver, use->facts,
                                     &use->element, element)) {
            contact.others_use = true;
            contact.others_write |= use->access->writes;
        }
    return contact;
}

static Slot *find_slot(Slots slots, const Element *element)
{
    VEC_EACH (Slot, slot, slots)
        if (element_equal(&slot->holding.element, element))
            return slot;
    return NULL;
}

static void add_move(Walk *w, NestList *list, NestKind kind, Holding holding, int from)
{
    NestNode move = {kind, .holding = holding, .from = from};
    VEC_PUSH(w->arena, *list, nest_copy(w->arena, &move));
}

static bool slot_is_private(const Walk *w, const Slot *slot)
{
    return is_private(w->allocator->search->nest, &slot->holding.element);
}

static void write_back(Walk *w, NestList *list, Slot *slot)
{
    if (slot->is_dirty && !slot->is_borrowed && !slot_is_private(w, slot))
        add_move(w, list, NEST_STORE, slot->holding, 0);
    slot->is_dirty = false;
}

/* Whether the node can work on the register instead of memory, with no store that is new. */
static bool can_serve(Walk *w, int index, const Slot *slot, Contact contact)
{
    if (contact.others_write || (contact.writes && contact.others_use))
        return false;
    return !contact.writes || slot->is_written || slot_is_private(w, slot) ||
           nest_surely_touches(w->arena, w->list.at[index], &slot->holding.element, true);
}

static bool is_used_after(const Walk *w, int index, const Element *element, bool by_writing)
{
    for (int i = index + 1; i < w->list.count; i++)
        VEC_EACH (const Use, use, w->uses[i])
            if ((use->access->writes || !by_writing) && element_equal(&use->element, element))
                return true;
    VEC_EACH (const Element, needed, w->needed_after)
        if (!by_writing && element_equal(needed, element))
            return true;
    return false;
}

static bool wants_loads_first(const Walk *w)
{
    return w->allocator->search->options->consumer != FOR_SIMPLE;
}

static bool stores_may_wait(const Walk *w, int next)
{
    return wants_loads_first(w) && next < w->list.count && w->list.at[next]->kind == NEST_RUN;
}

/* Stores what is finished or in the way of the node, and forgets what it may overwrite. */
static void make_way(Walk *w, int index)
{
    Slots kept = {0};
    VEC_EACH (Slot, slot, w->slots) {
        const Element *element = &slot->holding.element;
        Contact contact = slot->is_borrowed ? (Contact){0} : contact_with(w, index, element);
        bool serves = can_serve(w, index, slot, contact);
        if (!serves || contact.others_use ||
            (slot->is_dirty && !stores_may_wait(w, index) &&
             !is_used_after(w, index - 1, element, true)))
            write_back(w, &w->out, slot);
        if (serves)
            VEC_PUSH(w->arena, kept, *slot);
    }
    w->slots = kept;
}

static Holding new_register(Walk *w, Element element)
{
    NestPlan *plan = w->allocator->plan;
    VEC_PUSH(w->arena, plan->registers, element.shape);
    return (Holding){plan->registers.count - 1, element};
}

static bool may_have_register(const Walk *w, const Element *element)
{
    const Search *s = w->allocator->search;
    return s->options->nest_registers && element->is_exact &&
           s->nest->arrays.at[element->array].kind == ARRAY_MEMORY &&
           s->nest->shapes.at[element->shape].is_nameable;
}

/* Whether the store could become part of a vector, with others to the same array. */
static bool is_one_of_several_stores(const Walk *w, int index, const Element *element)
{
    for (int i = 0; i < w->list.count && wants_loads_first(w); i++)
        VEC_EACH (const Use, use, w->uses[i])
            if (i != index && w->list.at[i]->kind == NEST_RUN && use->access->writes &&
                use->element.array == element->array)
                return true;
    return false;
}

static bool wants_register(Walk *w, int index, const Use *use)
{
    const NestNode *node = w->list.at[index];
    const Element *element = &use->element;
    if ((element_variables(element) & ~w->in_scope) || find_slot(w->slots, element))
        return false;
    if (is_private(w->allocator->search->nest, element))
        return node->kind == NEST_RUN && !use->access->reads;
    if (!may_have_register(w, element) ||
        (node->kind == NEST_RUN && !is_used_after(w, index, element, false) &&
         !(use->access->writes && is_one_of_several_stores(w, index, element))))
        return false;
    return nest_surely_touches(w->arena, node, element, false) &&
           can_serve(w, index, &(Slot){.holding.element = *element},
                     contact_with(w, index, element));
}

static void add_slots(Walk *w, int index, NestList *loads)
{
    VEC_EACH (const Use, use, w->uses[index]) {
        if (!wants_register(w, index, use))
            continue;
        VEC_PUSH(w->arena, w->slots, (Slot){.holding = new_register(w, use->element)});
        if (w->list.at[index]->kind == NEST_LOOP || use->access->reads)
            add_move(w, loads, NEST_LOAD, VEC_LAST(w->slots).holding, 0);
    }
}

static void hold_in_run(Walk *w, int index)
{
    add_slots(w, index, &w->out);
    NestNode *run = nest_copy(w->arena, w->list.at[index]);
    int *registers = ARENA_ARRAY(w->arena, int, w->uses[index].count);
    for (int i = 0; i < w->uses[index].count; i++) {
        const Use *use = &w->uses[index].at[i];
        Slot *slot = find_slot(w->slots, &use->element);
        registers[i] = slot ? slot->holding.reg : IN_MEMORY;
        w->allocator->has_failed |= !slot && is_private(w->allocator->search->nest, &use->element);
        if (slot && use->access->writes)
            slot->is_dirty = slot->is_written = true;
    }
    run->registers = registers;
    VEC_PUSH(w->arena, w->out, run);
}

static void walk_list(Walk *w);

static Element advanced(Walk *w, Element element, const NestNode *loop, int iterations)
{
    Affine later = affine_plus(affine_variable(loop->counter), (int64_t)iterations * loop->step);
    return element_substitute(w->arena, element, &loop->counter, &later, 1);
}

/* Sets each carried register for the next iteration, before its own value is overwritten. */
static bool pass_on(Walk *w, const NestNode *loop)
{
    int count = loop->carried.count, *sources = ARENA_ARRAY(w->arena, int, count);
    for (int i = 0; i < count; i++) {
        const Slot *slot = find_slot(w->slots, &w->needed_after.at[i]);
        if (!slot)
            return false;
        sources[i] = slot->holding.reg;
    }
    for (int round = 0; round < count; round++)
        for (int i = 0; i < count; i++) {
            bool must_wait = sources[i] == IN_MEMORY;
            for (int j = 0; j < count; j++)
                must_wait |= sources[j] == loop->carried.at[i].reg;
            if (must_wait)
                continue;
            add_move(w, &w->out, NEST_COPY, (Holding){.reg = loop->carried.at[i].reg}, sources[i]);
            sources[i] = IN_MEMORY;
        }
    return true;
}

/* Replaces *body, which does `block` iterations. False if a carried value is lost in it. */
static bool hold_in_body(Walk *outer, int index, const NestNode *loop, NestList *body, int block)
{
    Walk w = {outer->allocator, outer->arena,
              facts_within(outer->arena, outer->facts, loop, block - 1),
              outer->in_scope | variable_bit(loop->counter), .list = *body};
    VEC_EACH (const Slot, slot, outer->slots)
        VEC_EACH (const Use, use, outer->uses[index])
            if (element_equal(&use->element, &slot->holding.element)) {
                VEC_PUSH(w.arena, w.slots, (Slot){slot->holding, .is_borrowed = true});
                break;
            }
    VEC_EACH (const Holding, carried, loop->carried) {
        VEC_PUSH(w.arena, w.slots, (Slot){.holding = *carried});
        VEC_PUSH(w.arena, w.needed_after, advanced(&w, carried->element, loop, block));
    }
    walk_list(&w);
    bool is_passed_on = pass_on(&w, loop);
    *body = w.out;
    return is_passed_on;
}

static bool is_listed(Elements elements, const Element *element)
{
    VEC_EACH (const Element, other, elements)
        if (element_equal(other, element))
            return true;
    return false;
}

/* Adds the elements that an iteration reads and the one before has written, or else has read. */
static void find_carried(Walk *w, const NestNode *loop, Uses uses, bool written, Elements *found)
{
    VEC_EACH (const Use, use, uses) {
        const Element *element = &use->element;
        if (!use->access->reads || !use->access->is_sure || !may_have_register(w, element) ||
            !(element_variables(element) & variable_bit(loop->counter)) ||
            is_listed(*found, element))
            continue;
        Element next = advanced(w, *element, loop, 1);
        VEC_EACH (const Use, other, uses)
            if ((written ? other->access->is_surely_written : other->access->is_sure) &&
                element_equal(&other->element, &next)) {
                VEC_PUSH(w->arena, *found, *element);
                break;
            }
    }
}

static Elements choose_carried(Walk *w, const NestNode *loop)
{
    NestList iteration = loop->block > 1 ? loop->rest : loop->body;
    Elements found = {0};
    Uses uses = {0};
    VEC_EACH (const NestNode *, node, iteration) {
        if ((*node)->kind == NEST_LOOP)
            return found;
        collect_uses(w->arena, *node, NULL, &uses);
    }
    find_carried(w, loop, uses, true, &found);
    int recurrences = found.count;
    if (recurrences || w->allocator->search->model->carries_loads)
        find_carried(w, loop, uses, false, &found);
    if (found.count > MOST_CARRIED)
        found.count = recurrences;
    return found;
}

static bool hold_in_bodies(Walk *w, int index, NestNode *loop, Elements carried)
{
    *loop = *w->list.at[index];
    VEC_EACH (const Element, element, carried)
        VEC_PUSH(w->arena, loop->carried, new_register(w, *element));
    return hold_in_body(w, index, loop, &loop->body, loop->block) &&
           (loop->block == 1 || hold_in_body(w, index, loop, &loop->rest, 1));
}

/* If the loop may not run, what is loaded or first written for it is settled within its test. */
static void hold_in_loop(Walk *w, int index)
{
    NestNode *loop = nest_copy(w->arena, w->list.at[index]);
    bool is_entered = nest_is_entered(w->allocator->search->solver, w->facts, loop);
    NestList loads = {0};
    int old_slots = w->slots.count;
    add_slots(w, index, &loads);
    int registers = w->allocator->plan->registers.count;
    if (!hold_in_bodies(w, index, loop, choose_carried(w, loop))) {
        w->allocator->plan->registers.count = registers;
        hold_in_bodies(w, index, loop, (Elements){0});
    }
    VEC_EACH (const Holding, carried, loop->carried) {
        Element first =
            element_substitute(w->arena, carried->element, &loop->counter, &loop->first, 1);
        add_move(w, &loads, NEST_LOAD, (Holding){carried->reg, first}, 0);
    }
    VEC_EACH (Slot, slot, w->slots) {
        if (slot->is_borrowed || !contact_with(w, index, &slot->holding.element).writes)
            continue;
        slot->is_dirty = true;
        slot->is_written |= is_entered;
        if (!slot->is_written)
            write_back(w, &loop->after, slot);
    }
    nest_append(w->arena, is_entered ? &w->out : &loop->before, loads);
    VEC_PUSH(w->arena, w->out, loop);
    if (!is_entered)
        w->slots.count = old_slots;
}

static void walk_list(Walk *w)
{
    w->uses = ARENA_ARRAY(w->arena, Uses, w->list.count);
    for (int i = 0; i < w->list.count; i++)
        collect_uses(w->arena, w->list.at[i], w->facts, &w->uses[i]);
    for (int i = 0; i < w->list.count; i++) {
        make_way(w, i);
        if (w->list.at[i]->kind == NEST_RUN)
            hold_in_run(w, i);
        else
            hold_in_loop(w, i);
    }
    VEC_EACH (Slot, slot, w->slots)
        write_back(w, &w->out, slot);
}

bool choose_registers_of_nest(Search *s, NestPlan *plan)
{
    Allocator allocator = {s, plan, false};
    Walk w = {&allocator, s->arena, facts_around(s, NULL), ALL_PARAMETERS,
              .list = nest_unroll(s->arena, plan->order)};
    walk_list(&w);
    plan->code = w.out;
    return !allocator.has_failed;
}

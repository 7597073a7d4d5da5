/* The state of the symbolic machine, its facts, and the meaning of memory, effects and text. */
#include "rtl/check/symbolic.h"

#include "rtl/widths.h"

Symbolic *symbolic_new(Arena *arena, const Function *function, const Arithmetic *arithmetic)
{
    Symbolic *s = ARENA_NEW(arena, Symbolic);
    *s = (Symbolic){arena,
                    function,
                    arithmetic,
                    terms_new(arena, function_model(function)),
                    .scope = function->values.count,
                    .state = ARENA_ARRAY(arena, Binding, function->values.count + 1),
                    .texts = arena_hash_table(arena, g_str_hash, g_str_equal),
                    .residues = arena_hash_table(arena, NULL, NULL)};
    for (Value value = 0; value <= s->scope; value++)
        s->state[value].value = value;
    return s;
}

/* Registers */

static void bind(Symbolic *s, Binding binding)
{
    VEC_PUSH(s->arena, s->trail, s->state[binding.value]);
    s->state[binding.value] = binding;
}

void symbolic_set(Symbolic *s, Value value, const Term *term)
{
    bind(s, (Binding){value, term, 0});
}

void symbolic_forget(Symbolic *s, Value value, int since)
{
    if (s->state[value].term || s->state[value].since != since)
        bind(s, (Binding){value, NULL, since});
}

const Term *symbolic_get(Symbolic *s, Value value)
{
    Term name = {.kind = TERM_UNKNOWN, .bits = {value, s->state[value].since}};
    if (value == WORLD || value == s->scope)
        return s->state[value].term ? s->state[value].term : term_intern(&s->terms, name);
    if (!value_is_register(s->function, value))
        return s->arithmetic->constant(s, value);
    return s->state[value].term ? s->state[value].term
                                : s->arithmetic->any(s, value_type(s->function, value), name);
}

void symbolic_undo(Symbolic *s, int height)
{
    while (s->trail.count > height) {
        Binding old = s->trail.at[--s->trail.count];
        s->state[old.value] = old;
    }
}

Bindings symbolic_take_back(Symbolic *s, int height)
{
    int count = s->trail.count - height;
    Bindings changes = {ARENA_ARRAY(s->arena, Binding, count), count, count};
    for (int i = 0; i < count; i++)
        changes.at[i] = s->state[s->trail.at[height + i].value];
    symbolic_undo(s, height);
    return changes;
}

void symbolic_apply(Symbolic *s, Bindings changes)
{
    VEC_EACH (const Binding, change, changes)
        bind(s, *change);
}

/* Facts */

void symbolic_note(Symbolic *s, const Term *term, const Type *type, bool is_needed)
{
    if (s->ignores_facts)
        return;
    while (s->last_fact.count <= term->id)
        VEC_PUSH(s->arena, s->last_fact, 0);
    VEC_PUSH(s->arena, s->facts,
             (Fact){term, type, is_needed, s->epoch, s->last_fact.at[term->id]});
    s->last_fact.at[term->id] = s->facts.count;
}

bool symbolic_knows(const Symbolic *s, const Term *term, const Type *type, int epoch)
{
    for (int at = term->id < s->last_fact.count ? s->last_fact.at[term->id] : 0; at;) {
        const Fact *fact = &s->facts.at[at - 1];
        if (fact->epoch <= epoch &&
            (type && fact->type ? conversion_keeps_value(type, fact->type) : type == fact->type))
            return true;
        at = fact->previous;
    }
    return false;
}

void symbolic_drop_facts(Symbolic *s, int kept)
{
    while (s->facts.count > kept) {
        const Fact *fact = &s->facts.at[--s->facts.count];
        s->last_fact.at[fact->term->id] = fact->previous;
    }
}

/* Descriptions */

const Type *symbolic_type(const Symbolic *s, const Type *type)
{
    return s->arithmetic->is_portable ? type_essence(type->unqualified) : type->canonical;
}

const Term *symbolic_pair(Symbolic *s, const Term *list, const void *detail, const Term *item)
{
    return term_intern(&s->terms,
                       (Term){.kind = TERM_PAIR, .detail = detail, .left = list, .right = item});
}

static const Term *tagged(Symbolic *s, const Term *list, const void *detail, Bits tag)
{
    return term_intern(&s->terms,
                       (Term){.kind = TERM_PAIR, .detail = detail, .bits = tag, .left = list});
}

static const char *interned(Symbolic *s, const char *text)
{
    if (text && !g_hash_table_contains(s->texts, text))
        g_hash_table_add(s->texts, (void *)text);
    return text ? g_hash_table_lookup(s->texts, text) : NULL;
}

const Term *symbolic_describe(Symbolic *s, const Instr *instr)
{
    const Term *list = tagged(s, NULL, symbolic_type(s, value_type(s->function, instr->dest)),
                              (Bits){instr->op, instr->flags & INSTR_VOLATILE});
    if (instr->signature || instr->text)
        list = symbolic_pair(s, symbolic_pair(s, list, instr->signature, NULL),
                             interned(s, instr->text), NULL);
    for (int i = 0; i < instr->arg_count; i++)
        list = symbolic_pair(s, list, symbolic_type(s, value_type(s->function, instr->args[i])),
                             symbolic_get(s, instr->args[i]));
    if (!op_is_text(instr->op))
        return list;
    /* Text finds its variables by their names, which mean what they do at its place. */
    for (int i = 0; i < instr->arg_count; i++)
        list = tagged(s, list, NULL, (Bits){instr->args[i], 0});
    list = tagged(s, list, NULL, (Bits){instr_has_effect(instr) ? instr->dest : NO_VALUE, 0});
    return symbolic_pair(s, list, instr->origin, symbolic_get(s, s->scope));
}

/* Memory and effects */

static const Term *in_world(Symbolic *s, const Term *event)
{
    return symbolic_pair(s, symbolic_get(s, WORLD), NULL, event);
}

static const Term *result_of(Symbolic *s, const Type *type, const Term *event)
{
    return s->arithmetic->any(s, type, (Term){.kind = TERM_UNKNOWN, .left = event});
}

static const Term *take_effect(Symbolic *s, const Term *event, bool surely_returns)
{
    symbolic_set(s, WORLD, in_world(s, event));
    s->epoch += !surely_returns;
    return symbolic_get(s, WORLD);
}

static const Term *describe_access(Symbolic *s, Op op, Place place, const Term *value)
{
    Bits kind = {op, place.is_volatile | place.is_punned << 1};
    const Term *list = tagged(s, place.address, symbolic_type(s, place.type), kind);
    if (place.member)
        list = symbolic_pair(s, list, place.member, NULL);
    return symbolic_pair(s, list, place.object, value);
}

const Term *symbolic_load(Symbolic *s, Place place)
{
    const Term *event = describe_access(s, OP_LOAD, place, NULL);
    if (place.is_volatile)
        return result_of(s, place.type, take_effect(s, event, false));
    int64_t offset;
    Bits bits;
    const Symbol *object = s->arithmetic->is_exact ? NULL : term_symbol(place.address, &offset);
    if (object && !(place.member && place.member->is_bit_field) &&
        constant_in_object(s->terms.model, object, offset, place.type, &bits))
        return term_number(&s->terms, place.type, bits);
    event = in_world(s, event);
    symbolic_note(s, event, NULL, true);
    return result_of(s, place.type, event);
}

void symbolic_store(Symbolic *s, Place place, const Term *value)
{
    take_effect(s, describe_access(s, OP_STORE, place, value), !place.is_volatile);
}

static Place place_of(Symbolic *s, const Instr *access, Value moved)
{
    const Path *path = access->path;
    Place place = {s->arithmetic->address(s, access), value_type(s->function, moved), path->object,
                   path_bit_field(path), .is_volatile = access->flags & INSTR_VOLATILE};
    place.is_punned = s->function->is_legal || type_size(place.type) == 1;
    for (int i = 0; i < path->step_count && !s->function->is_legal; i++) {
        const Field *member = path->steps[i].member;
        const Type *target = member ? member->type : path->steps[i].element;
        place.is_punned |=
            (member && member->record->is_union) ||
            (i == path->step_count - 1 && target->canonical != place.type->canonical);
        place.member = member;
    }
    return place;
}

static const Term *evaluate(Symbolic *s, const Instr *instr)
{
    const Type *type = value_type(s->function, instr->dest);
    Signature signature = OPS[instr->op].signature;
    if (instr->op == OP_LOAD)
        return symbolic_load(s, place_of(s, instr, instr->dest));
    if (signature == SIG_ADDRESS || signature == SIG_PTR_OFFSET)
        return s->arithmetic->address(s, instr);
    if (instr_has_effect(instr))
        return result_of(s, type, take_effect(s, symbolic_describe(s, instr), false));
    if (!op_is_text(instr->op))
        return s->arithmetic->compute(s, instr);
    const Term *event = symbolic_describe(s, instr);
    event = instr_is(instr, OP_READS) ? in_world(s, event) : event;
    symbolic_note(s, event, NULL, true);
    return result_of(s, type, event);
}

/* A pinned register may appear only where the user's code has it. */
static void note_pinned(Symbolic *s, const Instr *instr)
{
    for (int i = 0; i <= instr->arg_count; i++) {
        Value value = i < instr->arg_count ? instr->args[i] : instr->dest;
        if (value_info(s->function, value)->pinned)
            symbolic_note(s, tagged(s, NULL, instr->origin, (Bits){OP_COUNT, value}), NULL, true);
    }
}

void symbolic_run(Symbolic *s, const Instr *instr)
{
    if (s->arithmetic->is_portable)
        note_pinned(s, instr);
    if (instr->op == OP_STORE) {
        Value stored = instr->args[instr->arg_count - 1];
        symbolic_store(s, place_of(s, instr, stored), symbolic_get(s, stored));
        return;
    }
    const Term *result = evaluate(s, instr);
    if (instr->dest)
        symbolic_set(s, instr->dest, result);
    if (instr_may_declare(instr))
        symbolic_set(s, s->scope, symbolic_get(s, WORLD));
}

/*
 * Keeps local objects in registers. An object qualifies if its address is only ever the base of
 * plain accesses to scalars at fixed offsets, and no two of those overlap in part. Each offset
 * then gets a register. Copies of small structs are first split into such accesses.
 */
#include "rtl/check/slots.h"
#include "rtl/opt/closed/code.h"
#include "rtl/opt/closed/draft.h"

enum { MOST_SLOTS = 32, MOST_PIECES = 8 };

typedef struct {
    int64_t offset;
    const Type *type;
    Value holder;
} Slot;

typedef VEC(Slot) Slots;

typedef struct {
    Slots slots;
    bool escapes;    /* or is volatile, or indexed by a variable */
    bool is_tangled; /* its accesses do not divide it into scalars */
} Local;

typedef struct {
    Function *function;
    GHashTable *locals;
} Survey;

/* The survey of local objects */

static Local *local_at(const Survey *survey, Value address)
{
    const Symbol *symbol = value_info(survey->function, address)->symbol;
    if (!symbol || symbol->kind != SYMBOL_LOCAL)
        return NULL;
    Local *local = g_hash_table_lookup(survey->locals, symbol);
    if (!local) {
        local = ARENA_NEW(survey->function->arena, Local);
        g_hash_table_insert(survey->locals, (void *)symbol, local);
    }
    return local;
}

typedef struct {
    int64_t offset, size;
} Range;

/* The bytes of its base's object that a plain load, store or memzero touches; else size 0. */
static Range range_of(const Function *function, const Instr *instr)
{
    const ValueInfo *base = value_info(function, instr->args[0]);
    Range range = {0};
    if (instr->op == OP_MEMZERO)
        value_as_integer(function, instr->args[1], &range.size);
    else if ((instr->op == OP_LOAD || instr->op == OP_STORE) &&
             instr_constant_offset(function, instr, &range.offset))
        range.size = (int64_t)type_size(value_type(function, accessed_value(instr)));
    uint64_t start = (uint64_t)range.offset + (uint64_t)base->offset, room = base->symbol->size;
    if ((instr->flags & INSTR_VOLATILE) || start > room || (uint64_t)range.size > room - start)
        return (Range){0};
    return (Range){(int64_t)start, range.size};
}

static bool overlaps(const Slot *slot, Range range)
{
    return slot->offset < range.offset + range.size &&
           range.offset < slot->offset + (int64_t)type_size(slot->type);
}

static void note_access(const Survey *survey, Local *local, Range range, const Type *type)
{
    local->is_tangled |= !type_is_scalar(type) || range.size > 8;
    VEC_EACH (const Slot, slot, local->slots)
        if (overlaps(slot, range)) {
            local->is_tangled |= slot->offset != range.offset || !have_same_bytes(slot->type, type);
            return;
        }
    local->is_tangled |= local->slots.count == MOST_SLOTS;
    if (!local->is_tangled)
        VEC_PUSH(survey->function->arena, local->slots, (Slot){range.offset, type, NO_VALUE});
}

static void survey_instr(const Survey *survey, const Instr *instr)
{
    for (int i = 0; i < instr->arg_count; i++) {
        Local *local = local_at(survey, instr->args[i]);
        if (!local)
            continue;
        Range range = i == 0 ? range_of(survey->function, instr) : (Range){0};
        local->escapes |= !range.size;
        if (range.size && instr->op != OP_MEMZERO)
            note_access(survey, local, range, value_type(survey->function, accessed_value(instr)));
    }
}

/* A memzero must clear each slot whole, or not at all. */
static void survey_memzero(const Survey *survey, const Instr *instr)
{
    Local *local = local_at(survey, instr->args[0]);
    if (!local)
        return;
    Range range = range_of(survey->function, instr);
    VEC_EACH (const Slot, slot, local->slots)
        local->is_tangled |=
            overlaps(slot, range) &&
            (slot->offset < range.offset ||
             slot->offset + (int64_t)type_size(slot->type) > range.offset + range.size);
}

static Survey survey_locals(Function *function)
{
    Survey survey = {function, arena_hash_table(function->arena, NULL, NULL)};
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            survey_instr(&survey, instr);
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            if (instr->op == OP_MEMZERO)
                survey_memzero(&survey, instr);
    return survey;
}

/* Promotion */

static void list_slot(Draft *draft, Value whole, const Slot *slot)
{
    Function *function = draft->function;
    Instr entry = instr_make(function, OP_LOAD, slot->holder, &whole, 1, NULL);
    entry.path = path_intern(function->module, NULL, 0, slot->offset, NULL);
    VEC_PUSH(function->arena, draft->witness.slots, entry);
}

static void promote_access(Draft *draft, Code *code, Local *local, const Instr *instr)
{
    Function *function = code->function;
    if (!local->slots.count)
        list_slot(draft, instr->args[0], &(Slot){0});
    Range range = range_of(function, instr);
    code->origin = instr->origin;
    VEC_EACH (Slot, slot, local->slots) {
        if (!overlaps(slot, range))
            continue;
        if (!slot->holder) {
            slot->holder = value_temporary(function, slot->type);
            list_slot(draft, instr->args[0], slot);
        }
        if (instr->op == OP_LOAD)
            code_copy(code, instr->dest, slot->holder);
        else if (instr->op == OP_STORE)
            code_copy(code, slot->holder, accessed_value(instr));
        else
            code_copy(code, slot->holder, value_number(function, slot->type, (Bits){0}));
    }
}

bool promote_locals(Draft *draft)
{
    Survey survey = survey_locals(draft->function);
    if (!g_hash_table_size(survey.locals))
        return false;
    Code code = {.function = draft->function};
    bool changed = false;
    VEC_EACH (Block, block, draft->function->blocks) {
        VEC_EACH (const Instr, instr, block->instrs) {
            Local *local = instr->arg_count ? local_at(&survey, instr->args[0]) : NULL;
            bool is_promoted = local && !local->escapes && !local->is_tangled;
            if (is_promoted)
                promote_access(draft, &code, local, instr);
            else
                code_add(&code, *instr);
            changed |= is_promoted;
        }
        code_replace_block(&code, block);
    }
    return changed;
}

/* Splitting. Registers that are copied to one another form a family, and are split together. */

typedef struct {
    Value family; /* another member; itself for the head, whose two flags count for all */
    bool must_stay_whole, meets_local;
    Slots pieces;
} Cargo;

typedef struct {
    Survey survey;
    Cargo *cargoes;
} Splitter;

static Cargo *family_of(const Splitter *s, Value value)
{
    while (s->cargoes[value].family != value)
        value = s->cargoes[value].family = s->cargoes[s->cargoes[value].family].family;
    return &s->cargoes[value];
}

static int64_t pieces_end(const Slots *pieces)
{
    return pieces->count ? VEC_LAST(*pieces).offset + (int64_t)type_size(VEC_LAST(*pieces).type)
                         : 0;
}

/* Padding, unions and bit-fields go as aligned integers, so that every byte is copied. */
static void fill_up_to(const Function *function, Slots *pieces, int64_t end)
{
    for (int64_t at; (at = pieces_end(pieces)) < end && pieces->count <= MOST_PIECES;) {
        int64_t size = 8;
        while (at % size || at + size > end)
            size /= 2;
        const Type *type = type_integer_of_size(function->module->types, size, false);
        VEC_PUSH(function->arena, *pieces, (Slot){at, type, NO_VALUE});
    }
}

static void add_scalars(const Function *function, Slots *pieces, const Type *type, int64_t offset)
{
    if (type_is_scalar(type) && type_size(type) <= 8) {
        fill_up_to(function, pieces, offset);
        VEC_PUSH(function->arena, *pieces, (Slot){offset, type->canonical, NO_VALUE});
    } else if (type->kind == TYPE_ARRAY || type->kind == TYPE_COMPLEX) {
        uint64_t step = type_size(type->base);
        for (uint64_t at = 0; step && at < type_size(type) && pieces->count <= MOST_PIECES;
             at += step)
            add_scalars(function, pieces, type->base, offset + (int64_t)at);
    } else if (type->kind == TYPE_RECORD && !type->record->is_union) {
        for (int i = 0; i < type->record->field_count; i++) {
            const Field *field = &type->record->fields[i];
            if (!field->is_bit_field)
                add_scalars(function, pieces, field->type, offset + (int64_t)field->bit_offset / 8);
        }
    }
}

static Slots pieces_of(const Function *function, const Type *type)
{
    Slots pieces = {0};
    if ((type->kind == TYPE_RECORD || type->kind == TYPE_COMPLEX) &&
        type_size(type) <= sizeof(uint64_t) * MOST_PIECES) {
        add_scalars(function, &pieces, type, 0);
        fill_up_to(function, &pieces, (int64_t)type_size(type));
    }
    return pieces.count <= MOST_PIECES ? pieces : (Slots){0};
}

static bool is_plain_copy(const Function *function, const Instr *instr)
{
    return instr->op == OP_MOVE ||
           (instr->op == OP_CONVERT && value_type(function, instr->dest)->canonical ==
                                           value_type(function, instr->args[0])->canonical);
}

static void find_families(Splitter *s, const Instr *instr)
{
    if (is_plain_copy(s->survey.function, instr)) {
        Cargo *joining = family_of(s, instr->dest), *head = family_of(s, instr->args[0]);
        head->must_stay_whole |= joining->must_stay_whole;
        head->meets_local |= joining->meets_local;
        joining->family = head->family;
    } else if ((instr->op == OP_LOAD || instr->op == OP_STORE) &&
               !(instr->flags & INSTR_VOLATILE)) {
        const Local *local = local_at(&s->survey, instr->args[0]);
        family_of(s, accessed_value(instr))->meets_local |= local && !local->escapes;
    } else {
        family_of(s, instr->dest)->must_stay_whole = true;
        for (int i = 0; i < instr->arg_count; i++)
            family_of(s, instr->args[i])->must_stay_whole = true;
    }
}

/* A last step over no chars says that the piece's type is not that of what it copies. */
static Instr piece_access(Function *function, const Instr *whole, const Slot *piece)
{
    const Path *path = whole->path;
    Step *steps = ARENA_ARRAY(function->arena, Step, path->step_count + 1);
    for (int i = 0; i < path->step_count; i++)
        steps[i] = path->steps[i];
    steps[path->step_count].element = function_type_of(function, TYPE_CHAR);

    Instr part = *whole;
    part.path = path_intern(function->module, steps, path->step_count + 1,
                            path->offset + piece->offset, path->object);
    part.args = ARENA_ARRAY(function->arena, Value, ++part.arg_count);
    for (int i = 0; i <= path->index_count; i++)
        part.args[i] = whole->args[i];
    part.args[path->index_count + 1] =
        value_integer(function, function_type_of(function, TYPE_INT), 0);
    *(whole->op == OP_LOAD ? &part.dest : &part.args[part.arg_count - 1]) = piece->holder;
    return part;
}

static void split_instr(const Splitter *s, Code *code, const Instr *instr, const Slots *pieces)
{
    code->origin = instr->origin;
    for (int i = 0; i < pieces->count; i++)
        if (instr->path)
            code_add(code, piece_access(code->function, instr, &pieces->at[i]));
        else
            code_copy(code, pieces->at[i].holder, s->cargoes[instr->args[0]].pieces.at[i].holder);
}

/* Gives registers to the pieces of the values to be split. Returns whether there are any. */
static bool choose_cargoes(Draft *draft, Splitter *s)
{
    Function *function = s->survey.function;
    int count = function->values.count;
    s->cargoes = ARENA_ARRAY(function->arena, Cargo, count);
    for (Value value = 0; value < count; value++)
        s->cargoes[value].family = value;
    VEC_EACH (const Value, param, function->params)
        s->cargoes[*param].must_stay_whole = true;
    VEC_EACH (const Block, block, function->blocks)
        VEC_EACH (const Instr, instr, block->instrs)
            find_families(s, instr);
    for (Value value = 1; value < count; value++) {
        const Cargo *head = family_of(s, value);
        if (head->must_stay_whole || !head->meets_local)
            continue;
        s->cargoes[value].pieces = pieces_of(function, value_type(function, value)->canonical);
        VEC_EACH (Slot, piece, s->cargoes[value].pieces) {
            piece->holder = value_temporary(function, piece->type);
            list_slot(draft, value, piece);
        }
    }
    return draft->witness.slots.count > 0;
}

bool split_structs(Draft *draft)
{
    Splitter s = {.survey = survey_locals(draft->function)};
    if (!g_hash_table_size(s.survey.locals) || !choose_cargoes(draft, &s))
        return false;
    Code code = {.function = draft->function};
    VEC_EACH (Block, block, draft->function->blocks) {
        VEC_EACH (const Instr, instr, block->instrs) {
            const Slots *pieces = &s.cargoes[accessed_value(instr)].pieces;
            if (pieces->count)
                split_instr(&s, &code, instr, pieces);
            else
                code_add(&code, *instr);
        }
        code_replace_block(&code, block);
    }
    return true;
}

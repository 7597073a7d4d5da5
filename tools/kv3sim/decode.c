/* Decodes the text of one instruction: its suffixes, then its operands, then its length. */
#include "tools/kv3sim/reader.h"
#include "tools/kv3sim/timing.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static const char *const INTEGER_COMPARISONS[] = {"eq",  "ne",   "lt",  "le",   "gt",
                                                  "ge",  "ltu",  "leu", "gtu",  "geu",
                                                  "any", "none", "all", "nall", NULL};
static const char *const FLOAT_COMPARISONS[] = {"oeq", "one", "olt", "oge", "ueq",
                                                "une", "ult", "uge", NULL};
static const char *const CONDITIONS[] = {"deqz", "dnez", "dltz", "dlez", "dgtz",
                                         "dgez", "weqz", "wnez", "wltz", "wlez",
                                         "wgtz", "wgez", "odd",  "even", NULL};
static const char *const ROUNDINGS[] = {"rn", "rz", "ru", "rd", NULL};
static const char *const LOAD_VARIANTS[] = {"u", "s", "us", NULL};
static const char *const SCALINGS[] = {"xs", NULL};
static const char *const SYSTEM_REGISTERS[] = {"$ra", "$ls", "$le", "$lc", "$ps", NULL};
static const char *const REGISTER_ALIASES[] = {"$sp", "$tp", "$fp", NULL};

typedef struct {
    Reader *reader;
    Instr instr;
    char **suffixes; /* those not taken yet */
    bool has_rounding, is_scaled;
} Decoder;

static int index_of(const char *const *names, const char *name)
{
    for (int i = 0; name && names[i]; i++)
        if (strcmp(names[i], name) == 0)
            return i;
    return -1;
}

/* The index of the next suffix among the names, or -1. */
static int accept_suffix(Decoder *decoder, const char *const *names)
{
    int index = index_of(names, *decoder->suffixes);
    decoder->suffixes += index >= 0;
    return index;
}

static int expect_suffix(Decoder *decoder, const char *const *names)
{
    int index = accept_suffix(decoder, names);
    if (index < 0)
        reject(decoder->instr.place, "%s needs a suffix such as .%s", decoder->instr.mnemonic->name,
               names[0]);
    return index;
}

static bool is_conversion(Action action)
{
    return action >= DO_FLOAT && action <= DO_FIXEDU;
}

static bool rounds(Action action)
{
    return (action >= DO_FADD && action <= DO_FFMS) || (action >= DO_FNARROW && action <= DO_FRSR);
}

static void decode_suffixes(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    Form form = instr->mnemonic->form;
    if (instr->action == DO_COMP)
        instr->comparison = expect_suffix(decoder, INTEGER_COMPARISONS);
    if (instr->action == DO_FCOMP)
        instr->comparison = expect_suffix(decoder, FLOAT_COMPARISONS);
    if (form == FORM_CMOVE || form == FORM_BRANCH)
        instr->condition = expect_suffix(decoder, CONDITIONS);
    if (rounds(instr->action)) {
        int rounding = accept_suffix(decoder, ROUNDINGS);
        decoder->has_rounding = rounding >= 0;
        instr->rounding = MAX(rounding, ROUND_NEAREST);
    }
    if (form == FORM_LOAD)
        instr->is_dismissible = accept_suffix(decoder, LOAD_VARIANTS) > 0;
    if (form == FORM_LOAD || form == FORM_STORE) {
        decoder->is_scaled = accept_suffix(decoder, SCALINGS) >= 0;
        if (!decoder->is_scaled)
            instr->condition = accept_suffix(decoder, CONDITIONS);
    }
    if (*decoder->suffixes)
        reject(instr->place, "%s cannot take .%s there", instr->mnemonic->name, *decoder->suffixes);
}

/* The first of `count` registers, written as $r4, $r4r5 or $r4r5r6r7. */
static uint8_t read_registers(Reader *reader, int count)
{
    const char *name = reader_try_name(reader);
    int alias = index_of(REGISTER_ALIASES, name);
    if (alias >= 0 && count == 1)
        return REG_SP + alias;
    long first = name && g_str_has_prefix(name, "$r") ? strtol(name + 2, NULL, 10) : -1;
    if (first >= 0 && first < GENERAL_COUNT && first % count == 0) {
        char expected[32] = "$";
        for (int i = 0, length = 1; i < count; i++)
            length += g_snprintf(expected + length, sizeof expected - length, "r%ld", first + i);
        if (strcmp(name, expected) == 0)
            return first;
    }
    reject(reader->place, "expected %s",
           count == 1   ? "a register"
           : count == 2 ? "an aligned pair of registers"
                        : "an aligned quadruple of registers");
}

static uint8_t read_register(Reader *reader)
{
    return read_registers(reader, 1);
}

static uint8_t read_system_register(Reader *reader)
{
    int index = index_of(SYSTEM_REGISTERS, reader_try_name(reader));
    if (index < 0)
        reject(reader->place, "expected a system register");
    return REG_RA + index;
}

static bool fits(int64_t number, int bits)
{
    return number >= -(INT64_C(1) << (bits - 1)) && number < INT64_C(1) << (bits - 1);
}

/* The syllables of an instruction with this immediate, or 0 if it cannot have it. */
static int syllables_for(ImmediateKind kind, const Expression *value, bool is_word)
{
    if (value->plus && value->relocation == THREAD_RELATIVE)
        return kind == IMM_16_43_64 || kind == IMM_10_37_64 ? 2 : 0;
    if (value->plus)
        return kind == IMM_16_43_64 || kind == IMM_10_37_64 ? 3 : 0;
    int64_t number = value->number;
    bool fits_word = fits(number, 32) || (is_word && (uint64_t)number <= UINT32_MAX);
    switch (kind) {
    case IMM_16_43_64:
        return fits(number, 16) ? 1 : fits(number, 43) ? 2 : 3;
    case IMM_10_37_64:
        return fits(number, 10) ? 1 : fits(number, 37) ? 2 : 3;
    case IMM_10_32:
        return fits(number, 10) ? 1 : fits_word ? 2 : 0;
    case IMM_32:
        return fits_word ? 2 : 0;
    case IMM_27_54:
        return fits(number, 27) ? 2 : fits(number, 54) ? 3 : 0;
    case IMM_6:
        return (uint64_t)number < 64;
    case IMM_12:
        return (uint64_t)number < 4096;
    default:
        return 0;
    }
}

static void read_immediate(Decoder *decoder, ImmediateKind kind)
{
    Instr *instr = &decoder->instr;
    const char *name = instr->mnemonic->name;
    if (kind == IMM_NONE || (decoder->has_rounding && !is_conversion(instr->action)))
        reject(instr->place, "this form of %s takes no immediate", name);
    instr->expression = reader_expression(decoder->reader);
    if (instr->expression.minus)
        reject(instr->place, "an immediate cannot subtract a symbol");
    instr->syllables = syllables_for(kind, &instr->expression, instr->size == 4);
    if (!instr->syllables)
        reject(instr->place, "the immediate does not fit %s", name);
}

static void read_second_source(Decoder *decoder)
{
    if (reader_peek(decoder->reader) == '$' && !is_conversion(decoder->instr.action))
        decoder->instr.b = read_register(decoder->reader);
    else
        read_immediate(decoder, decoder->instr.mnemonic->immediate);
}

static void read_address(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    Reader *reader = decoder->reader;
    bool is_conditional = instr->condition != IF_ALWAYS;
    if (reader_peek(reader) == '$') {
        if (is_conditional)
            reject(instr->place, "a conditional access takes no index");
        instr->b = read_register(reader);
        instr->shift = decoder->is_scaled ? g_bit_nth_lsf(instr->size, -1) : 0;
    } else if (decoder->is_scaled) {
        reject(instr->place, ".xs needs an index register");
    } else if (!is_conditional || reader_peek(reader) != '[') {
        read_immediate(decoder, is_conditional ? IMM_27_54 : IMM_10_37_64);
    }
    reader_expect(reader, '[');
    instr->a = read_register(reader);
    reader_expect(reader, ']');
}

static void read_destination(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    instr->written = MAX(instr->size / 8, 1);
    instr->d = read_registers(decoder->reader, instr->written);
    reader_expect(decoder->reader, '=');
}

static void read_label(Decoder *decoder)
{
    Expression *label = &decoder->instr.expression;
    *label = reader_expression(decoder->reader);
    if (!label->plus || label->minus || label->relocation != PLAIN_ADDRESS)
        reject(decoder->instr.place, "expected a label");
}

static void read_sources(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    Reader *reader = decoder->reader;
    instr->a = read_register(reader);
    if (instr->mnemonic->form == FORM_UNARY)
        return;
    reader_expect(reader, ',');
    if (instr->mnemonic->form == FORM_BINARY) {
        read_second_source(decoder);
        return;
    }
    instr->high = reader_number(reader, 0, 63);
    reader_expect(reader, ',');
    instr->low = reader_number(reader, 0, instr->high);
}

static void read_store(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    read_address(decoder);
    if (!reader_accept(decoder->reader, ','))
        reader_expect(decoder->reader, '=');
    instr->written = instr->action == DO_ACSWAP ? 2 : 0;
    instr->d = read_registers(decoder->reader, MAX(MAX(instr->size / 8, instr->written), 1));
}

static void read_set(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    instr->d = read_system_register(decoder->reader);
    instr->written = 1;
    if ((instr->d == REG_PS) != (instr->action == DO_WFXL))
        reject(instr->place, "$ps, and nothing else, is written with wfxl");
    if (instr->d == REG_LS || instr->d == REG_LE)
        reject(instr->place, "only loopdo can set the bounds of a loop here");
    reader_expect(decoder->reader, instr->action == DO_WFXL ? ',' : '=');
    instr->a = read_register(decoder->reader);
}

static void decode_operands(Decoder *decoder)
{
    Instr *instr = &decoder->instr;
    Reader *reader = decoder->reader;
    if (instr->condition != IF_ALWAYS) {
        instr->c = read_register(reader);
        reader_expect(reader, '?');
    }
    Form form = instr->mnemonic->form;
    if ((form >= FORM_MAKE && form <= FORM_LOAD) || form == FORM_GET)
        read_destination(decoder);
    switch (form) {
    case FORM_BARE:
        break;
    case FORM_MAKE:
    case FORM_NUMBER:
        read_immediate(decoder, instr->mnemonic->immediate);
        break;
    case FORM_UNARY:
    case FORM_BINARY:
    case FORM_FIELD:
        read_sources(decoder);
        break;
    case FORM_CMOVE:
        read_second_source(decoder);
        break;
    case FORM_LOAD:
        read_address(decoder);
        break;
    case FORM_STORE:
        read_store(decoder);
        break;
    case FORM_GET:
        instr->a = read_system_register(reader);
        break;
    case FORM_SET:
        read_set(decoder);
        break;
    case FORM_REGISTER:
        instr->a = read_register(reader);
        break;
    case FORM_LOOP:
        instr->a = read_register(reader);
        reader_expect(reader, ',');
        read_label(decoder);
        break;
    case FORM_LABEL:
    case FORM_BRANCH:
        read_label(decoder);
        break;
    }
    reader_expect_end(reader);
}

static const Widening WIDENINGS[] = {
    [AS_IS] = {UINT64_MAX, 0}, [S8] = {0xff, 0x80}, [U8] = {0xff, 0},
    [S16] = {0xffff, 0x8000},  [U16] = {0xffff, 0}, [S32] = {0xffffffff, 0x80000000},
    [U32] = {0xffffffff, 0}};

Instr decode_instr(Reader *reader, const char *word)
{
    g_auto(GStrv) parts = g_strsplit(word, ".", -1);
    const Mnemonic *mnemonic = parts[0] ? mnemonic_find(parts[0]) : NULL;
    if (!mnemonic)
        reject(reader->place, "unknown instruction '%s'", word);
    Decoder decoder = {.reader = reader, .suffixes = parts + 1};
    decoder.instr = (Instr){.mnemonic = mnemonic,
                            .action = mnemonic->action,
                            .size = mnemonic->size,
                            .d = REG_NONE,
                            .a = REG_NONE,
                            .b = REG_NONE,
                            .c = REG_NONE,
                            .shift = mnemonic->shift,
                            .condition = IF_ALWAYS,
                            .syllables = 1,
                            .widen_a = WIDENINGS[mnemonic->a],
                            .widen_b = WIDENINGS[mnemonic->b],
                            .place = reader->place};
    decode_suffixes(&decoder);
    decode_operands(&decoder);
    timing_describe(&decoder.instr);
    return decoder.instr;
}

/* Counts cycles with a scoreboard: a bundle issues once every register that it reads is ready. */
#include "tools/kv3sim/timing.h"

#include <inttypes.h>

enum {
    LOOPDO_CYCLES = 5,
    SHORT_LOOP_BYTES = 64, /* a shorter body costs one more */
    /* An assumption, of the order of a division: the library runs on the host. */
    LIBRARY_CALL_CYCLES = 40
};

static int latency_of(const Instr *instr)
{
    if (instr->action == DO_FREC || instr->action == DO_FRSR)
        return 15;
    switch (instr->mnemonic->unit) {
    case UNIT_MULTIPLY:
    case UNIT_ACCUMULATE:
        return instr->action >= DO_FADD && instr->action < DO_COMPUTED ? 4 : 2;
    case UNIT_LOAD:
    case UNIT_STORE:
        return 3;
    default:
        return 1;
    }
}

static void add_use(Instr *instr, int reg, int slack)
{
    if (reg != REG_NONE)
        instr->uses[instr->use_count++] = (Use){reg, slack};
}

void timing_describe(Instr *instr)
{
    instr->latency = latency_of(instr);
    bool reads_early = instr->mnemonic->unit == UNIT_CONTROL || instr->action == DO_LOOPDO;
    add_use(instr, instr->a, -reads_early);
    add_use(instr, instr->b, 0);
    add_use(instr, instr->c, -reads_early);
    switch (instr->action) {
    case DO_STORE:
    case DO_ACSWAP:
        for (int i = 0; i < MAX(MAX(instr->size / 8, instr->written), 1); i++)
            add_use(instr, instr->d + i, 1);
        break;
    case DO_MADD:
    case DO_MSBF:
        add_use(instr, instr->d, 1);
        break;
    case DO_FFMA:
    case DO_FFMS:
    case DO_INSF:
    case DO_CMOVE:
        add_use(instr, instr->d, 0);
        break;
    }
}

static int lost_cycles(const Bundle *bundle, const Instr *instr, bool has_jumped)
{
    switch (instr->action) {
    case DO_GOTO:
    case DO_CALL:
    case DO_RET:
        return 1;
    case DO_CB:
    case DO_IGOTO:
    case DO_ICALL:
        return has_jumped ? 2 : 0;
    case DO_LOOPDO:
        return LOOPDO_CYCLES - 1 + (instr->immediate - bundle[1].address < SHORT_LOOP_BYTES);
    default:
        return 0;
    }
}

void timing_issue(Clock *clock, Bundle *bundle, bool has_jumped)
{
    const Instr *end = bundle->instrs + bundle->count;
    int64_t issue = (int64_t)clock->now;
    for (const Instr *instr = bundle->instrs; instr < end; instr++)
        for (const Use *use = instr->uses; use < instr->uses + instr->use_count; use++)
            issue = MAX(issue, (int64_t)clock->ready[use->reg] - use->slack);
    uint64_t next = issue + 1;
    for (const Instr *instr = bundle->instrs; instr < end; instr++) {
        for (int i = 0; i < instr->written; i++)
            clock->ready[instr->d + i] =
                MAX(clock->ready[instr->d + i], (uint64_t)issue + instr->latency);
        next += lost_cycles(bundle, instr, has_jumped);
    }
    bundle->cycles += next - clock->now;
    clock->now = next;
}

void timing_library_call(Clock *clock, Bundle *caller)
{
    caller->cycles += LIBRARY_CALL_CYCLES;
    clock->now += LIBRARY_CALL_CYCLES;
}

typedef struct {
    const char *name;
    uint64_t cycles;
} Total;

/* The bundles of one file, and those of one function, come in a row. */
static void add_to_last(GArray *totals, const char *name, uint64_t cycles)
{
    if (!totals->len || g_array_index(totals, Total, totals->len - 1).name != name)
        g_array_append_vals(totals, &(Total){name, 0}, 1);
    g_array_index(totals, Total, totals->len - 1).cycles += cycles;
}

static void print_totals(FILE *out, const char *kind, const GArray *totals)
{
    for (guint i = 0; i < totals->len; i++) {
        const Total *total = &g_array_index(totals, Total, i);
        fprintf(out, "%" PRIu64 " cycles in %s %s\n", total->cycles, kind, total->name);
    }
}

void timing_report(const Program *program, FILE *out)
{
    g_autoptr(GArray) files = g_array_new(false, false, sizeof(Total));
    g_autoptr(GArray) functions = g_array_new(false, false, sizeof(Total));
    uint64_t all = 0;
    for (guint i = 0; i < program->sections->len; i++) {
        const GArray *bundles = ((const Section *)program->sections->pdata[i])->bundles;
        for (guint j = 0; j < bundles->len; j++) {
            const Bundle *bundle = &g_array_index(bundles, Bundle, j);
            if (!bundle->cycles)
                continue;
            all += bundle->cycles;
            add_to_last(files, bundle->place.file, bundle->cycles);
            if (bundle->function)
                add_to_last(functions, bundle->function, bundle->cycles);
        }
    }
    fprintf(out, "%" PRIu64 " cycles\n", all);
    print_totals(out, "file", files);
    print_totals(out, "function", functions);
}

/* The rules of a bundle: its resources, its length, and one write at most to each register. */
#include "tools/kv3sim/program.h"

#include <string.h>

enum { TINY, LITE, FULL, MAU, LSU, BCU, AUXR, RESOURCE_COUNT };
enum { MAX_SYLLABLES = 8 };

static const struct {
    const char *name;
    int available;
} RESOURCES[RESOURCE_COUNT] = {{"TINY", 4}, {"LITE", 2}, {"FULL", 1}, {"MAU", 1},
                               {"LSU", 1},  {"BCU", 1},  {"AUXR", 1}};

static const int NEEDS[UNIT_COUNT][RESOURCE_COUNT] = {
    [UNIT_TINY] = {[TINY] = 1},
    [UNIT_LITE] = {[TINY] = 1, [LITE] = 1},
    [UNIT_FULL] = {[TINY] = 1, [LITE] = 1, [FULL] = 1},
    [UNIT_MULTIPLY] = {[TINY] = 1, [MAU] = 1},
    [UNIT_ACCUMULATE] = {[TINY] = 1, [MAU] = 1, [AUXR] = 1},
    [UNIT_LOAD] = {[TINY] = 1, [LSU] = 1},
    [UNIT_STORE] = {[TINY] = 1, [LSU] = 1, [AUXR] = 1},
    [UNIT_CONTROL] = {[BCU] = 1},
    [UNIT_GET] = {[TINY] = 2, [MAU] = 1, [BCU] = 1},
};

static void check_resources(const Bundle *bundle)
{
    int used[RESOURCE_COUNT] = {0};
    bool has_get = false, has_nop = false;
    for (int i = 0; i < bundle->count; i++) {
        const Mnemonic *mnemonic = bundle->instrs[i].mnemonic;
        if (mnemonic->unit == UNIT_ALONE && bundle->count > 1)
            reject(bundle->place, "%s must be alone in its bundle", mnemonic->name);
        for (int r = 0; r < RESOURCE_COUNT; r++)
            used[r] += NEEDS[mnemonic->unit][r];
        has_get |= mnemonic->unit == UNIT_GET;
        has_nop |= strcmp(mnemonic->name, "nop") == 0;
    }
    for (int r = 0; r < RESOURCE_COUNT; r++)
        if (used[r] > RESOURCES[r].available)
            reject(bundle->place, "the bundle uses %s %d times, and may %d", RESOURCES[r].name,
                   used[r], RESOURCES[r].available);
    if (has_get && has_nop)
        reject(bundle->place, "nop cannot share a bundle with get");
    if (bundle->bytes > MAX_SYLLABLES * SYLLABLE_BYTES)
        reject(bundle->place, "the bundle has %d syllables, and may have %d",
               bundle->bytes / SYLLABLE_BYTES, MAX_SYLLABLES);
}

void bundle_check(const Bundle *bundle)
{
    check_resources(bundle);
    bool is_written[REGISTER_COUNT] = {false};
    for (const Instr *instr = bundle->instrs; instr < bundle->instrs + bundle->count; instr++) {
        for (int reg = instr->d; reg < instr->d + instr->written; reg++) {
            if (is_written[reg])
                reject(instr->place, "the bundle writes $r%d twice", reg);
            is_written[reg] = true;
        }
    }
}

/* The switches of the passes, as one table. */
#include "rtl/opt/passes.h"

#include <string.h>

#define FLAG(name, member, help) {name, help, false, offsetof(PassOptions, member)}
#define NUMBER(name, member, help) {name, help, true, offsetof(PassOptions, member)}

const PassSwitch PASS_SWITCHES[] = {
    FLAG("unroll", unroll, "unroll the first iteration of innermost loops"),
    NUMBER("unroll-threshold", unroll_threshold, "the most instructions in such a loop"),
    FLAG("unroll-rollback", unroll_rollback, "unroll only the loops that gain from it"),
    FLAG("rotate", rotate, "test a loop's condition at its end"),
    FLAG("anticipate", anticipate, "run invariant work once before a rotated loop"),
    FLAG("cse3", cse3, "reuse values that are already computed"),
    FLAG("cse3-alias-analysis", cse3_alias_analysis, "keep loads that a store cannot overlap"),
    FLAG("cse3-store-forwarding", cse3_store_forwarding, "reuse a stored value for a load"),
    FLAG("cse3-across-calls", cse3_across_calls, "keep values in registers across calls"),
    FLAG("cse3-glb", cse3_glb, "treat a recomputed value as a copy of the first"),
    FLAG("cse3-trivial-ops", cse3_trivial_ops, "reuse comparisons and conversions too"),
    FLAG("self-moves", self_moves, "remove moves from a register to itself"),
    FLAG("dce", dce, "remove dead code"),
    FLAG("scalar-promotion", scalar_promotion, "store once what a loop keeps updating"),
    FLAG("walk", walk, "in C output, step pointers instead of computing subscripts"),
    FLAG("chain", chain, "in C output, join successive updates of a variable"),
    FLAG("type-aliasing", type_aliasing, "tell accesses apart by their types"),
    FLAG("unswitch", unswitch, "move an invariant test out of a loop"),
    FLAG("versioning", versioning, "test at run time that a nest's arrays do not overlap"),
    FLAG("unroll-by-factor", unroll_factor, "do several iterations of a loop at a time"),
    FLAG("nest-registers", nest_registers, "keep the elements that a nest reuses in variables"),
    FLAG("loop-nests", loop_nests, "allow loops to be reordered"),
    FLAG("jam", jam, "unroll outer loops and merge their copies of the inner one"),
    FLAG("interchange", interchange, "exchange the loops of a nest"),
    FLAG("tile", tile, "run a nest in blocks that fit the cache"),
    FLAG("fuse", fuse, "merge neighbouring loops"),
    FLAG("check-printer", check_printer, "parse the new C again and compare it with its RTL"),
    FLAG("inline", inlining, "inline small functions; with -S, also those that are called once"),
    FLAG("fold", fold, "with -S, propagate constants and simplify expressions"),
    FLAG("tidy", tidy, "with -S, thread jumps, merge blocks and drop unreachable ones"),
    FLAG("split", split, "with -S, copy small structs member by member"),
    FLAG("promote", promote, "with -S, keep local objects in registers"),
    FLAG("widen", widen, "with -S, count array indices in 64 bits"),
    FLAG("divide", divide, "with -S, multiply instead of dividing by a constant"),
    FLAG("hoist", hoist, "with -S, move invariants that cannot trap out of loops"),
    FLAG("if-convert", if_convert, "with -S, replace short branches by selections"),
    FLAG("reduce", reduce, "with -S, step addresses through loops"),
    FLAG("exit-tests", exit_tests, "with -S, end a loop by a pointer instead of its counter"),
    {0}};

PassOptions pass_options_for_level(int level)
{
    bool on = level > 0, beyond_paper = level > 1;
    return (PassOptions){.level = level,
                         .unroll = on,
                         .rotate = on,
                         .anticipate = beyond_paper,
                         .cse3 = on,
                         .self_moves = on,
                         .dce = on,
                         .scalar_promotion = beyond_paper,
                         .walk = beyond_paper,
                         .chain = beyond_paper,
                         .check_printer = true,
                         .type_aliasing = on,
                         .unswitch = beyond_paper,
                         .versioning = beyond_paper,
                         .unroll_factor = beyond_paper,
                         .nest_registers = beyond_paper,
                         .loop_nests = beyond_paper,
                         .jam = beyond_paper,
                         .interchange = beyond_paper,
                         .tile = beyond_paper,
                         .fuse = beyond_paper,
                         .unroll_threshold = 150,
                         .unroll_rollback = true,
                         .cse3_alias_analysis = true,
                         .cse3_store_forwarding = true,
                         .cse3_across_calls = true,
                         .cse3_glb = true,
                         .inlining = on,
                         .fold = on,
                         .tidy = on,
                         .split = on,
                         .promote = on,
                         .widen = on,
                         .divide = on,
                         .hoist = on,
                         .if_convert = on,
                         .reduce = on,
                         .exit_tests = on};
}

static bool apply_switch(PassOptions *options, const PassSwitch *entry, const char *flag)
{
    void *member = (char *)options + entry->offset;
    if (!entry->takes_number) {
        bool negated = g_str_has_prefix(flag, "no-");
        if (strcmp(negated ? flag + strlen("no-") : flag, entry->name) != 0)
            return false;
        *(bool *)member = !negated;
        return true;
    }
    size_t length = strlen(entry->name);
    guint64 number;
    if (strncmp(flag, entry->name, length) != 0 || flag[length] != '=' ||
        !g_ascii_string_to_unsigned(flag + length + 1, 10, 0, INT32_MAX, &number, NULL))
        return false;
    *(int *)member = (int)number;
    return true;
}

bool pass_options_apply(PassOptions *options, const char *flag)
{
    for (const PassSwitch *entry = PASS_SWITCHES; entry->name; entry++)
        if (apply_switch(options, entry, flag))
            return true;
    return false;
}

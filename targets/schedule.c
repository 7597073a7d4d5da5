/*
 * A list scheduler. Each block is cut into windows, which end at instructions that nothing may
 * cross. Within one, it fills cycle after cycle with the ready instructions that have the longest
 * chain of latencies behind them. Before allocation it also counts live registers, and goes back
 * to the original order while there are too many.
 */
#include "targets/liveness.h"
#include "targets/steps.h"

enum { WINDOW = 96, INDEPENDENT = -1, SPARE_REGISTERS = 3 };

typedef struct {
    MachineInstr instr;
    Mention mentions[MAX_MENTIONS];
    int mention_count;
    RegSet reads, writes; /* by register number modulo 64, to rule out most pairs quickly */
    const Operand *memory;
    bool is_fixed, is_done;
    int waiting_for, earliest, height;
} Node;

typedef struct {
    MachineFunction *function;
    Node nodes[WINDOW];
    int count;
    int delay[WINDOW][WINDOW]; /* from an earlier node to a later one, or INDEPENDENT */
    /* For each virtual register: its mentions still to come, counting one for being live out. */
    int *remaining;
    bool *is_live;
    int pressure[CLASS_COUNT], limit[CLASS_COUNT];
} Scheduler;

static Node make_node(const MachineFunction *function, const MachineInstr *instr)
{
    Node node = {.instr = *instr, .reads = instr->reads, .writes = instr->writes};
    node.instr.flags &= ~MACHINE_JOINS_NEXT;
    node.mention_count = machine_mentions(instr, node.mentions);
    RegSet physical = instr->reads | instr->writes;
    for (const Mention *item = node.mentions; item < node.mentions + node.mention_count; item++) {
        RegSet bit = REG_BIT(*item->reg % FIRST_VIRTUAL);
        node.reads |= item->is_read ? bit : 0;
        node.writes |= item->is_written ? bit : 0;
        physical |= reg_is_virtual(*item->reg) ? 0 : bit;
        node.is_fixed |= item->is_written && *item->reg == function->target->stack_pointer;
    }
    if (machine_is(instr, OPCODE_LOADS | OPCODE_STORES))
        node.memory = machine_memory_operand(instr);
    /* Before allocation, moving what names a register could leave the allocator none to use. */
    node.is_fixed |= machine_is(instr, OPCODE_BARRIER | OPCODE_CALL | OPCODE_ENDS_BLOCK) ||
                     (instr->writes & REG_BIT(function->target->stack_pointer)) ||
                     (!function->is_allocated && (physical & machine_allocatable(function)));
    return node;
}

static bool node_has(const Node *node, Reg reg, bool written)
{
    for (int i = 0; i < node->mention_count; i++)
        if (*node->mentions[i].reg == reg &&
            (written ? node->mentions[i].is_written : node->mentions[i].is_read))
            return true;
    return !reg_is_virtual(reg) &&
           ((written ? node->instr.writes : node->instr.reads) & REG_BIT(reg));
}

static int delay_through(const Target *target, const Node *first, const Node *second, Reg reg)
{
    if (node_has(first, reg, true) && node_has(second, reg, false))
        return target->latency ? target->latency(&first->instr, &second->instr, reg)
                               : MAX(1, first->instr.opcode->latency);
    if (!node_has(second, reg, true))
        return INDEPENDENT;
    if (node_has(first, reg, true))
        return !machine_is(&second->instr, OPCODE_CALL);
    return node_has(first, reg, false) ? 0 : INDEPENDENT;
}

static bool are_apart(const Node *a, const Node *b)
{
    const Symbol *left = a->instr.object, *right = b->instr.object;
    if (left && right && left != right && !left->may_share_memory && !right->may_share_memory)
        return true;
    if (a->memory->slot != b->memory->slot)
        return MIN(a->memory->slot, b->memory->slot) >= FIRST_LOCAL_SLOT;
    Operand moved = *a->memory;
    moved.number = b->memory->number;
    return machine_operands_equal(&moved, b->memory) &&
           (a->memory->number + a->instr.size <= b->memory->number ||
            b->memory->number + b->instr.size <= a->memory->number);
}

static int delay_between(const Target *target, const Node *first, const Node *second)
{
    int delay = second->is_fixed ? 0 : INDEPENDENT;
    if (first->instr.flags & second->instr.flags & MACHINE_VOLATILE)
        delay = 1;
    if (first->memory && second->memory) {
        bool first_stores = machine_stores(&first->instr);
        if ((first_stores || machine_stores(&second->instr)) && !are_apart(first, second))
            delay = MAX(delay, first_stores);
    }
    RegSet shared =
        (first->writes & (second->reads | second->writes)) | (first->reads & second->writes);
    if (!shared)
        return delay;
    for (int i = 0; i < first->mention_count; i++) {
        int through = delay_through(target, first, second, *first->mentions[i].reg);
        delay = MAX(delay, through);
    }
    for (RegSet set = shared & (first->instr.reads | first->instr.writes); set; set &= set - 1) {
        int through = delay_through(target, first, second, __builtin_ctzll(set));
        delay = MAX(delay, through);
    }
    return delay;
}

bool machine_may_swap(const MachineFunction *function, const MachineInstr *first,
                      const MachineInstr *second)
{
    Node earlier = make_node(function, first), later = make_node(function, second);
    return !earlier.is_fixed && delay_between(function->target, &earlier, &later) == INDEPENDENT;
}

static void build_graph(Scheduler *scheduler)
{
    for (int i = scheduler->count - 1; i >= 0; i--) {
        Node *node = &scheduler->nodes[i];
        node->height = MAX(1, node->instr.opcode->latency);
        for (int k = i + 1; k < scheduler->count; k++) {
            int delay = delay_between(scheduler->function->target, node, &scheduler->nodes[k]);
            scheduler->delay[i][k] = delay;
            if (delay == INDEPENDENT)
                continue;
            scheduler->nodes[k].waiting_for++;
            node->height = MAX(node->height, delay + scheduler->nodes[k].height);
        }
    }
}

static void set_live(Scheduler *scheduler, Reg reg, bool is_live)
{
    scheduler->pressure[machine_reg_class(scheduler->function, reg)] +=
        is_live - scheduler->is_live[reg];
    scheduler->is_live[reg] = is_live;
}

static void issue(Scheduler *scheduler, int index, int cycle)
{
    Node *node = &scheduler->nodes[index];
    node->is_done = true;
    for (int k = index + 1; k < scheduler->count; k++)
        if (scheduler->delay[index][k] != INDEPENDENT) {
            Node *later = &scheduler->nodes[k];
            later->waiting_for--;
            later->earliest = MAX(later->earliest, cycle + scheduler->delay[index][k]);
        }
    for (int i = 0; i < node->mention_count; i++) {
        Reg reg = *node->mentions[i].reg;
        if (reg_is_virtual(reg))
            set_live(scheduler, reg, --scheduler->remaining[reg] > 0);
    }
}

static bool can_join(const MachineFunction *function, const MachineInstr **issued, int count,
                     const MachineInstr *next)
{
    return next->opcode != &OPCODE_DIRECTIVE && next->opcode != &OPCODE_LABEL &&
           (function->has_bundles || !function->target->bundle_end) &&
           function->target->fits(issued, count, next);
}

/* The best node that can issue in this cycle, beside the `count` that already do, or -1. */
static int choose(const Scheduler *scheduler, int cycle, const MachineInstr **issued, int count)
{
    bool is_crowded = false;
    for (int class = 0; class < CLASS_COUNT; class ++)
        is_crowded |= scheduler->pressure[class] > scheduler->limit[class];
    int best = -1;
    for (int i = 0; i < scheduler->count; i++) {
        const Node *node = &scheduler->nodes[i];
        if (node->is_done)
            continue;
        if (!node->waiting_for && node->earliest <= cycle &&
            (best < 0 || node->height > scheduler->nodes[best].height) &&
            (!count || can_join(scheduler->function, issued, count, &node->instr)))
            best = i;
        if (is_crowded)
            break;
    }
    return best;
}

static void schedule_window(Scheduler *scheduler, MachineInstr *out)
{
    build_graph(scheduler);
    for (int done = 0, cycle = 0; done < scheduler->count; cycle++) {
        const MachineInstr *issued[WINDOW];
        for (int count = 0, next; (next = choose(scheduler, cycle, issued, count)) >= 0; count++) {
            if (count && scheduler->function->is_allocated &&
                scheduler->function->target->bundle_end)
                out[done - 1].flags |= MACHINE_JOINS_NEXT;
            issue(scheduler, next, cycle);
            issued[count] = &scheduler->nodes[next].instr;
            out[done++] = *issued[count];
        }
    }
}

static void count_mentions(Scheduler *scheduler, const MachineBlock *block, const RegList *live_in,
                           int step)
{
    VEC_EACH (const int, successor, block->successors)
        VEC_EACH (const Reg, reg, live_in[*successor]) {
            scheduler->remaining[*reg] += step;
            set_live(scheduler, *reg, false);
        }
    for (int i = 0; step > 0 && i < block->instrs.count; i++) {
        Mention mentions[MAX_MENTIONS];
        for (int k = machine_mentions(&block->instrs.at[i], mentions) - 1; k >= 0; k--)
            scheduler->remaining[*mentions[k].reg]++;
    }
}

static void schedule_block(Scheduler *scheduler, MachineCode *code)
{
    for (int first = 0; first < code->count; first += scheduler->count) {
        scheduler->count = 0;
        do {
            scheduler->nodes[scheduler->count] =
                make_node(scheduler->function, &code->at[first + scheduler->count]);
            scheduler->count++;
        } while (!scheduler->nodes[scheduler->count - 1].is_fixed && scheduler->count < WINDOW &&
                 first + scheduler->count < code->count);
        schedule_window(scheduler, code->at + first);
    }
}

void machine_schedule(MachineFunction *function)
{
    Arena *arena = arena_new();
    Scheduler *scheduler = ARENA_NEW(arena, Scheduler);
    scheduler->function = function;
    scheduler->remaining = ARENA_ARRAY(arena, int, machine_reg_limit(function));
    scheduler->is_live = ARENA_ARRAY(arena, bool, machine_reg_limit(function));
    for (int class = 0; class < CLASS_COUNT; class ++) {
        RegSet members = machine_allocatable(function) & function->target->class_members[class];
        scheduler->limit[class] = MAX(0, __builtin_popcountll(members) - SPARE_REGISTERS);
    }
    const RegList *live_in = function->is_allocated ? NULL : machine_live_in(arena, function);
    for (int i = 0; i < function->blocks.count; i++) {
        MachineBlock *block = &function->blocks.at[i];
        if (live_in) {
            count_mentions(scheduler, block, live_in, 1);
            VEC_EACH (const Reg, reg, live_in[i])
                set_live(scheduler, *reg, true);
        }
        schedule_block(scheduler, &block->instrs);
        if (live_in)
            count_mentions(scheduler, block, live_in, -1);
    }
    arena_free(arena);
}

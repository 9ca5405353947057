/* Opening and closing gates. It happens on every fill and eviction of code, when the host can predict
 * nothing, so the usual case has no branch that depends on the line. */
#include "isa/code.h"

/* A pair would run past a closed gate, so the op before a gate joins it only while it is open. */
static void join(Code *code, uint32_t gate, bool joined)
{
    OpInfo *before = &code->infos[gate - 1];
    if (!code->infos[gate].enters && !before->gate)
        code->ops[gate - 1].run = before->open = op_handler_before(before, joined);
}

void gates_close(void *context, uint32_t granule)
{
    Code *code = context;
    uint32_t number = code->granules[granule].gates;
    do {
        GateSet *set = &code->gate_sets[number];
#pragma GCC unroll 8
        for (unsigned i = 0; i < GATES_A_SET; i++)
            code->ops[set->gates[i]].run = op_fetch;
        /* Gates that close once are likely to do so often, so they part for good. */
        for (; set->parted < set->count; set->parted++)
            join(code, set->gates[set->parted], false);
        number = set->next;
    } while (number);
}

__attribute__((noinline)) static void add_gate(Code *code, CodeGranule *granule, uint32_t gate)
{
    if (!granule->gates || code->gate_sets[granule->gates].count == GATES_A_SET) {
        code->gate_sets[code->gate_set_count] = (GateSet){.next = granule->gates};
        granule->gates = code->gate_set_count++;
    }
    GateSet *set = &code->gate_sets[granule->gates];
    set->gates[set->count] = gate;
    set->open[set->count++] = code->infos[gate].open;
    code->infos[gate].reached = true;
    join(code, gate, true);
}

void gates_open(Code *code, const OpInfo *reached)
{
    CodeGranule *granule = &code->granules[reached->address >> RAM_GRANULE_SHIFT];
    if (!reached->reached)
        add_gate(code, granule, (uint32_t)(reached - code->infos));
    uint32_t number = granule->gates;
    do {
        const GateSet *set = &code->gate_sets[number];
#pragma GCC unroll 8
        for (unsigned i = 0; i < GATES_A_SET; i++)
            code->ops[set->gates[i]].run = set->open[i];
        number = set->next;
    } while (number);
}

/* From a stack frame to its caller's, by the call frame information in .debug_frame. */
#include "sim/program/location.h"

#include <stdlib.h>

enum { SP = 13, LR = 14, PC = 15 };

/* The caller frees the rules. They fill in the context's frame address. */
static Dwarf_Frame *find_rules(Program *program, LocationContext *context)
{
    Dwarf *dwarf = program_dwarf(program);
    Dwarf_CFI *table = dwarf ? dwarf_getcfi(dwarf) : NULL;
    Dwarf_Frame *rules;
    if (!table || dwarf_cfi_addrframe(table, frame_address(context->frame), &rules) != 0)
        return NULL;
    Dwarf_Op *operations;
    size_t count;
    if (dwarf_frame_cfa(rules, &operations, &count) == 0)
        context->frame_address = location_number(context, operations, count);
    return rules;
}

Place location_frame_address(Program *program, const StackFrame *frame, GuestReader reader)
{
    LocationContext context = {.frame = frame, .reader = reader};
    free(find_rules(program, &context));
    return context.frame_address;
}

/* False if the rules say nothing of a register, which then keeps its value. */
static bool recover(const LocationContext *context, Dwarf_Frame *rules, int number, uint32_t *value)
{
    Dwarf_Op room[3], *operations;
    size_t count;
    if (dwarf_frame_register(rules, number, room, &operations, &count) != 0)
        return false;
    Place place = location_evaluate(context, operations, count);
    if (place.kind == PLACE_MEMORY)
        return context->reader.read(context->reader.context, (uint32_t)place.at, value, sizeof *value);
    if (place.kind != PLACE_NOWHERE)
        *value = place.kind == PLACE_REGISTER ? context->frame->r[place.at] : (uint32_t)place.at;
    return place.kind != PLACE_NOWHERE;
}

bool program_unwind(Program *program, const StackFrame *frame, GuestReader reader, StackFrame *caller)
{
    LocationContext context = {.frame = frame, .reader = reader};
    Dwarf_Frame *rules = find_rules(program, &context);
    bool found = rules && context.frame_address.kind != PLACE_NOWHERE;
    if (found) {
        *caller = *frame;
        for (int number = 0; number < SP; number++)
            recover(&context, rules, number, &caller->r[number]);
        found = recover(&context, rules, LR, &caller->r[LR]) || !frame->is_caller;
        caller->r[SP] = (uint32_t)context.frame_address.at;
        caller->r[PC] = caller->r[LR];
        caller->is_caller = true;
    }
    free(rules);
    return found;
}

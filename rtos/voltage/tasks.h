/* The voltage scheduler's list of tasks, and its estimates of their work. Nothing here touches the machine,
 * so it runs in the host's tests too. */
#pragma once

#include <lparm/policy.h>

void tasks_insert(LparmSystem *system, LparmTask *task);
void tasks_remove(LparmSystem *system, LparmTask *task);

/* Gives a listed task a frame, or none with LPARM_NEVER, and keeps the list in order. */
void tasks_set_frame(LparmSystem *system, LparmTask *task, uint64_t start_ns, uint64_t deadline_ns);
/* Notes that its frame has ended, for the next decision to learn from. */
void tasks_end_frame(LparmTask *task);

/* Brings the tasks up to system->now_ns, and asks the policy for a speed. Leaves in system->wake_ns when to
 * do so again. `weight` is the moving average's k. */
uint32_t tasks_decide(LparmSystem *system, const LparmPolicy *policy, uint32_t weight);

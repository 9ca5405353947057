/* Inside isa/: the ways out of the middle of a block. Each brings the state up to date for the driver. */
#pragma once

#include "isa/core.h"

/* Before the instruction that starts with `op`, which has been fetched. The counters stand at its start. */
Exit leave_fetched(Cpu *cpu, const Op *op);
/* After the instruction whose access `op` has made. */
Exit leave_after(Cpu *cpu, const Op *op, Fuel fuel);
/* At the instruction whose access `op` could not make. */
Exit leave_aborted(Cpu *cpu, const Op *op, Fuel fuel);

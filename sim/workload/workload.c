#include "sim/workload/workload.h"

#include "sim/base/allocate.h"

#include <stdlib.h>

struct Workload {
    char *program;
};

const Option workload_options[] = {{0}};

Workload *workload_open(const char *guest, const WorkloadOptions *options, const char *policy_file,
                        Error *error)
{
    (void)options;
    if (policy_file) {
        fail(error, "%s is already linked, so it cannot take the policy in %s.", guest, policy_file);
        return NULL;
    }
    Workload *workload = allocate(1, sizeof *workload);
    workload->program = allocate_text("%s", guest);
    return workload;
}

void workload_close(Workload *workload)
{
    if (!workload)
        return;
    free(workload->program);
    free(workload);
}

const char *workload_program(const Workload *workload)
{
    return workload->program;
}

bool workload_attach(Workload *workload, Machine *machine, Error *error)
{
    (void)workload, (void)machine, (void)error;
    return true;
}

uint64_t workload_poll_interval_ps(const Workload *workload)
{
    (void)workload;
    return UINT64_MAX;
}

bool workload_poll(Workload *workload)
{
    (void)workload;
    return true;
}

void workload_add_stats(const Workload *workload, json_t *stats)
{
    (void)workload, (void)stats;
}

bool workload_finish(Workload *workload, Error *error)
{
    (void)workload, (void)error;
    return true;
}

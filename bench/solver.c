/* One of solver.h's functions, named by SOLVER. An empty dci.h makes one that is absent. */
#include "clock.h"

#include "dci.h"
#include "solver.h"

#include <stdio.h>

#ifndef SOLVER
#define SOLVER solve_now
#define WITH_PARAMETERS /* an earlier header may have no options.parameters */
#endif

#ifdef DCI_VERSION_MAJOR

static int is_late(const dci_progress *progress, void *deadline)
{
    (void)progress;
    return seconds() > *(const double *)deadline;
}

solver_result SOLVER(const solver_job *job, double *weights)
{
    const double start = seconds();
    double deadline = start + job->patience;
    const dci_samples runs = {.x = job->runs, .n = job->n, .dim = job->dim};
    const dci_target observed = {.samples = {.x = job->observed, .n = job->m, .dim = job->dim}};
    dci_options options = {.method = (dci_method)job->method,
                           .cells = (dci_cells)job->cells,
                           .bins = job->bins,
                           .memory = {.buffer = job->buffer, .size = job->buffer_size},
                           .progress = is_late,
                           .user = &deadline};
#ifdef WITH_PARAMETERS
    if (job->parameters)
        options.parameters = (dci_samples){job->parameters, job->n, job->dim, 0, NULL};
#endif
    dci_report report;
    const dci_status status = dci_solve(&runs, &observed, &options, weights, &report);
    solver_result result = {SOLVER_DONE, seconds() - start, report.gap, report.bytes, ""};
    if (status < 0) result.outcome = status == DCI_ERR_STOPPED ? SOLVER_STOPPED : SOLVER_FAILED;
    snprintf(result.message, sizeof result.message, "%s", report.message);
    return result;
}

#else

solver_result SOLVER(const solver_job *job, double *weights)
{
    (void)job, (void)weights;
    return (solver_result){.outcome = SOLVER_ABSENT};
}

#endif

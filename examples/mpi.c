/* The sampling loop as an MPI job. Each rank runs its own share of the heat model, and the ranks
 * add up their streams. Run i draws from generator stream i, so the answer does not depend on how
 * many ranks there are. */
#include "common/heat.h"
#include "dci.h"

#include <mpi.h>
#include <stdio.h>

enum { CELLS = 40, LENGTH = DCI_STREAM_LENGTH(CELLS), MEASUREMENTS = 10000, BUDGET = 100000 };

static double rods[BUDGET][HEAT_PARAMETERS], temperatures[BUDGET], weights[BUDGET];
static dci_report report;

static void require(dci_status status)
{
    if (status != DCI_OK) fprintf(stderr, "%s\n", report.message);
    if (status < 0) MPI_Abort(MPI_COMM_WORLD, 1);
}

int main(int argc, char **argv)
{
    int my_rank, rank_count;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &my_rank);
    MPI_Comm_size(MPI_COMM_WORLD, &rank_count);
    const size_t rank = (size_t)my_rank, ranks = (size_t)rank_count;

    const double low = 0.582, high = 0.608;
    double own_sums[LENGTH] = {0}, all_sums[LENGTH];
    dci_stream own = {.dim = 1, .bins = CELLS, .range = {&low, &high}, .sums = own_sums};
    dci_stream all = own;
    all.sums = all_sums;

    /* Measurements may be spread over the ranks too. These are made up. */
    for (size_t i = rank; i < MEASUREMENTS; i += ranks) {
        dci_rng rng = {.seed = 1, .stream = i};
        const double measured = HEAT_OBSERVED_MEAN + HEAT_OBSERVED_SD * dci_rng_normal(&rng);
        require(
            dci_stream_observe(&own, &(dci_samples){.x = &measured, .n = 1, .dim = 1}, &report));
    }

    /* Every rank sees the same sums, so they agree on when to stop. */
    const dci_plan plan = {.ess = 5000, .budget = BUDGET};
    size_t total = 0, more = 0, n = 0;
    do {
        for (size_t i = rank + n * ranks; i < total; i += ranks, n++) {
            dci_rng rng = {.seed = 2, .stream = i};
            heat_run(&rng, 1, rods[n], temperatures + n);
            require(dci_stream_tell(&own, &(dci_samples){.x = temperatures + n, .n = 1, .dim = 1},
                                    &report));
        }
        MPI_Allreduce(own_sums, all_sums, LENGTH, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        require(dci_stream_ask(&all, &plan, NULL, &more, &report));
        total += more;
    } while (more > 0);

    /* Each rank weights the runs that it holds. Over all ranks the weights sum to 1. */
    double cell_weights[CELLS], own_mean[HEAT_PARAMETERS] = {0}, mean[HEAT_PARAMETERS];
    require(dci_stream_solve(&all, NULL, cell_weights, &report));
    const double ess = report.ess;
    const dci_samples held = {.x = temperatures, .n = n, .dim = 1};
    if (n > 0) require(dci_stream_weights(&all, cell_weights, &held, weights, &report));
    for (size_t i = 0; i < n; i++)
        for (size_t k = 0; k < HEAT_PARAMETERS; k++) own_mean[k] += weights[i] * rods[i][k];
    MPI_Allreduce(own_mean, mean, HEAT_PARAMETERS, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);

    if (rank == 0)
        printf("runs %zu\neffective sample size %.8f\nmean length %.12f\nmean diffusivity %.12f\n",
               total, ess, mean[HEAT_LENGTH], mean[HEAT_DIFFUSIVITY]);
    MPI_Finalize();
    return 0;
}

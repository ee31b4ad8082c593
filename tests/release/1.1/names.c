/* The release's enum values, macros and order of fields, on which positional initialisers rely. */
#include "added.h"

static void enums_keep_their_values(void)
{
    /* clang-format off */
    const int statuses[] = {
        DCI_ERR_STOPPED, DCI_ERR_TOO_LARGE, DCI_ERR_MEMORY, DCI_ERR_SINGULAR, DCI_ERR_CALLBACK,
        DCI_ERR_DATA, DCI_ERR_ARGUMENT, DCI_OK, DCI_WARN_UNCOVERED, DCI_WARN_NOT_CONVERGED,
        DCI_WARN_MEAN_RATIO, DCI_WARN_SHORTFALL, DCI_WARN_BUDGET, DCI_WARN_STOPPED,
        DCI_WARN_MISFIT, DCI_WARN_LOW_ESS};
    /* clang-format on */
    for (size_t j = 0; j < COUNT(statuses); j++) CHECK(statuses[j] == (int)j - 7);
    CHECK(DCI_METHOD_BINNED == 0 && DCI_METHOD_NAIVE == 1 && DCI_METHOD_SMOOTH == 2);
    CHECK(DCI_METHOD_DENSITY == 3 && DCI_METHOD_ENTROPY == 4);
    CHECK(DCI_CELLS_AUTO == 0 && DCI_CELLS_GRID == 1);
    CHECK(DCI_CELLS_KMEANS == 2 && DCI_CELLS_GIVEN == 3);
    CHECK(DCI_AXES_AUTO == 0 && DCI_AXES_GIVEN == 1 && DCI_AXES_PRINCIPAL == 2);
    CHECK(DCI_CRITERION_SYMMETRIC == 0 && DCI_CRITERION_CORNER == 1);
    CHECK(DCI_BANDWIDTH_SCOTT == 0 && DCI_BANDWIDTH_SILVERMAN == 1);
    CHECK(DCI_STREAM_LENGTH(10) == 43 && DCI_VERSION_MAJOR == 1);
}

static void structs_keep_their_fields_in_place(void)
{
    pin_case("fields", 0);
    /* These are inside other structs, and so cannot grow at all. */
    FIELDS(samples, AT(samples, x), AT(samples, n), AT(samples, dim), AT(samples, stride),
           AT(samples, weights), sizeof(dci_samples));
    FIELDS(box, AT(box, low), AT(box, high), sizeof(dci_box));
    FIELDS(memory, AT(memory, buffer), AT(memory, size), AT(memory, allocate), AT(memory, release),
           AT(memory, user), sizeof(dci_memory));

    FIELDS(target, AT(target, samples), AT(target, cdf), AT(target, joint_cdf), AT(target, density),
           AT(target, user), AT(target, columns), AT(target, column_count), AT(target, noise),
           AT(target, means), AT(target, next));
    FIELDS(progress, AT(progress, stage), AT(progress, done), AT(progress, total));
    FIELDS(options, AT(options, method), AT(options, cells), AT(options, bins),
           AT(options, criterion), AT(options, seed), AT(options, centres), AT(options, range),
           AT(options, box), AT(options, smoothing), AT(options, bandwidth),
           AT(options, bandwidth_factor), AT(options, max_iterations), AT(options, matrix_limit),
           AT(options, memory), AT(options, progress), AT(options, user), AT(options, axes));
    FIELDS(report, AT(report, ess), AT(report, uncovered), AT(report, gap), AT(report, mean_ratio),
           AT(report, cells), AT(report, iterations), AT(report, shortfall), AT(report, bytes),
           AT(report, message), AT(report, misfit), AT(report, worst_output), AT(report, warnings));
    FIELDS(partition, AT(partition, cells), AT(partition, dim), AT(partition, centres),
           AT(partition, weights), AT(partition, n), AT(partition, cell_of), AT(partition, bins),
           AT(partition, edges), AT(partition, scales));
    FIELDS(plan, AT(plan, parameter_dim), AT(plan, dim), AT(plan, ess), AT(plan, quota),
           AT(plan, cell_quotas), AT(plan, budget), AT(plan, batch), AT(plan, pilot),
           AT(plan, light_mass), AT(plan, stop_at_ess), AT(plan, screen));
    FIELDS(model, AT(model, sample), AT(model, sample_user), AT(model, evaluate),
           AT(model, evaluate_user));
    FIELDS(study, AT(study, parameters), AT(study, outputs), AT(study, weights), AT(study, failed),
           AT(study, partition), AT(study, initial_weights));
    FIELDS(stream, AT(stream, dim), AT(stream, bins), AT(stream, range), AT(stream, sums));
    FIELDS(event, AT(event, box), AT(event, contains), AT(event, user));
    FIELDS(rng, AT(rng, seed), AT(rng, stream), AT(rng, counter));
}

void test_names(void)
{
    RUN(enums_keep_their_values);
    RUN(structs_keep_their_fields_in_place);
}

/* The release's entropy method, axes, checks, replicates and shares. */
#include "added.h"

#include <string.h>

static double weights[RUNS];

static dci_samples parameters(const double *w)
{
    const dci_samples samples = {data.parameters, RUNS, OUTPUTS, 0, w};
    return samples;
}

static void solve_within_noise(const char *name, dci_samples x, dci_target y, dci_options options)
{
    const dci_samples answer = parameters(weights);
    dci_report report;
    pin_case(name, x.dim);
    const dci_status status = dci_solve(&x, &y, &options, weights, &report);
    pin_count("status", (size_t)status);
    if (CHECK(status >= 0))
        pin_answer(&answer, report.ess,
                   x.dim == OUTPUTS && !y.columns && !y.noise ? TRUE_DEVIATION : 0);
}

static void our_own_choices_keep_their_answers_within_noise(void)
{
    const dci_options entropy = {.method = DCI_METHOD_ENTROPY};
    for (size_t dim = 1; dim <= OUTPUTS; dim++) {
        const dci_target law = {.cdf = law_cdf}, joint = {.joint_cdf = law_joint_cdf, .user = &dim};
        dci_samples x = runs(dim);
        dci_target y = readings(dim);
        solve_within_noise("default", x, y, (dci_options){0});
        solve_within_noise("default-law", x, law, (dci_options){0});
        solve_within_noise("entropy", x, y, entropy);
        solve_within_noise("entropy-law", x, law, entropy);
        if (dim == 1) solve_within_noise("entropy-joint", x, joint, entropy);
        for (int method = 0; dim > 1 && method <= DCI_METHOD_ENTROPY; method++) {
            char name[20];
            snprintf(name, sizeof name, "principal-%d", method);
            solve_within_noise(
                name, x, y,
                (dci_options){.method = (dci_method)method, .axes = DCI_AXES_PRINCIPAL});
        }
        x.weights = data.initial;
        y.samples.weights = data.trust;
        solve_within_noise("default-weighted", x, y, (dci_options){.axes = DCI_AXES_GIVEN});
        solve_within_noise("entropy-weighted", x, y, entropy);
    }
}

static void experiments_keep_their_answers_within_noise(void)
{
    const dci_options entropy = {.method = DCI_METHOD_ENTROPY};
    const size_t last = 2, first_two[] = {0, 1};
    const double noise[] = {0.05, 0.1, 0}, mean = 0.55;
    const dci_target third = {.means = &mean, .noise = noise, .columns = &last, .column_count = 1};
    dci_target y = readings(OUTPUTS), other = readings(1);
    y.noise = noise;
    solve_within_noise("noise", runs(OUTPUTS), y, entropy);
    y = readings(2);
    y.columns = first_two;
    y.column_count = 2;
    solve_within_noise("columns", runs(OUTPUTS), y, entropy);
    y.next = &third;
    solve_within_noise("then-a-mean", runs(OUTPUTS), y, entropy);
    other.samples.x += last;
    other.columns = &last;
    other.column_count = 1;
    y.next = &other;
    solve_within_noise("two-rigs", runs(OUTPUTS), y, entropy);
}

/* Exact means leave the library nothing to choose. */
static void exact_means_keep_their_weights(void)
{
    const double means[] = {0.5, 0.6, 0.45};
    const dci_samples x = runs(OUTPUTS);
    const dci_target y = {.means = means};
    const dci_options entropy = {.method = DCI_METHOD_ENTROPY};
    pin_case("means", OUTPUTS);
    CHECK(dci_solve(&x, &y, &entropy, weights, NULL) == DCI_OK);
    pin("weights", weights, RUNS, SOLVED);
}

static void the_checks_keep_their_findings(void)
{
    static double outputs[RUNS * OUTPUTS], initial[RUNS];
    const dci_options naive = {.method = DCI_METHOD_NAIVE}, grid = {.cells = DCI_CELLS_GRID};
    const dci_target y = readings(2);
    dci_samples x = runs(2);
    dci_report report;
    pin_case("checks", 2);
    CHECK(dci_solve(&x, &y, &grid, weights, &report) == DCI_OK && report.warnings == 0);
    pin_value("misfit", report.misfit, SOLVED);
    pin_count("worst-output", report.worst_output);

    x.x = memcpy(outputs, data.outputs, sizeof outputs);
    outputs[5 * OUTPUTS + 1] = -9999;
    CHECK(dci_solve(&x, &y, &naive, weights, &report) == DCI_WARN_MISFIT);
    CHECK(report.worst_output == 1 && report.warnings & 1u << DCI_WARN_MISFIT);
    CHECK(dci_solve(&x, &y, NULL, weights, &report) == DCI_OK && weights[5] == 0);

    x = runs(2);
    x.weights = initial;
    for (size_t i = 0; i < RUNS; i++) initial[i] = i < 3 ? 1e6 : 1;
    CHECK(dci_solve(&x, &y, &(dci_options){.cells = DCI_CELLS_GRID, .bins = 1}, weights, &report) >
          0);
    CHECK(report.warnings & 1u << DCI_WARN_LOW_ESS);
}

static void replicates_keep_their_weights(void)
{
    const dci_options options[] = {{.method = DCI_METHOD_NAIVE, .seed = 3},
                                   {.method = DCI_METHOD_SMOOTH},
                                   {.method = DCI_METHOD_DENSITY},
                                   {.cells = DCI_CELLS_GRID, .bins = 5, .seed = 9}};
    for (size_t dim = 1; dim <= 2; dim++)
        for (size_t j = 0; j < COUNT(options); j++) {
            const dci_samples x = runs(dim);
            const dci_target y = readings(dim);
            char name[20];
            snprintf(name, sizeof name, "replicate-%d", (int)j);
            pin_case(name, dim);
            CHECK(dci_replicate(&x, &y, options + j, j, weights, NULL) == DCI_OK);
            pin("weights", weights, RUNS, SOLVED);
        }
}

/* A share from 400 rows has a standard error of up to 0.04. */
static void shares_keep_their_values_within_noise(void)
{
    const double noise[] = {0.1, 0.3, 0.6}, error = 0.04;
    const dci_samples p = parameters(NULL), two = runs(2), all = runs(OUTPUTS);
    double shares[2 * OUTPUTS];
    size_t chosen[2];
    pin_case("shares", OUTPUTS);
    CHECK(dci_explained(&p, &two, NULL, NULL, shares, NULL) == DCI_OK);
    CHECK(dci_choose_outputs(&p, &all, noise, 2, NULL, chosen, shares + OUTPUTS, NULL) == DCI_OK);
    pin_indices("chosen", chosen, 2);
    for (size_t j = 0; j < OUTPUTS + 2; j++) {
        const char name[] = {(char)('a' + j), '\0'};
        pin_value(name, 1 + shares[j], error / (1 + shares[j]));
    }
}

void test_added_solves(void)
{
    RUN(our_own_choices_keep_their_answers_within_noise);
    RUN(experiments_keep_their_answers_within_noise);
    RUN(exact_means_keep_their_weights);
    RUN(the_checks_keep_their_findings);
    RUN(replicates_keep_their_weights);
    RUN(shares_keep_their_values_within_noise);
}

/* The release's options.parameters, instruments, misfits, estimates and solve in single precision.
 */
#include "added.h"

#include <math.h>

enum { N = 2500 };

static double parameters[N * PARAMETERS], outputs[N * DIM], weights[N], measured[SPECIMENS * DIM];
static const dci_samples x = {outputs, N, DIM, 0, NULL};
static const dci_samples answer = {parameters, N, PARAMETERS, 0, weights};
static const dci_options entropy = {.method = DCI_METHOD_ENTROPY,
                                    .parameters = {parameters, N, PARAMETERS, 0, NULL}};

static void make_runs(void)
{
    dci_rng rng = {3, 0, 0};
    for (size_t j = 0; j < COUNT(parameters); j++) parameters[j] = dci_rng_uniform(&rng);
    for (size_t i = 0; i < N; i++) curved_model(parameters + i * PARAMETERS, outputs + i * DIM);
}

/* The true weights have an effective size of (3/8)^2 N, which is 350. */
static void entropy_with_parameters_finds_the_specimens(void)
{
    const dci_target y = table_of(exact_readings);
    dci_report report;
    CHECK(dci_solve(&x, &y, &entropy, weights, &report) == DCI_OK && report.ess > 250);
    check_answer(&answer, report.ess, 0, 1);
    CHECK(dci_replicate(&x, &y, &entropy, 1, weights, &report) == DCI_OK);
    check_answer(&answer, 1 / (1 / report.ess + 1.0 / SPECIMENS), 0, 1);
}

static void parameters_leave_the_weights_of_a_grid_as_they_are(void)
{
    static double without[N];
    const dci_target y = table_of(exact_readings);
    dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 24, .axes = DCI_AXES_GIVEN};
    CHECK(dci_solve(&x, &y, &grid, without, NULL) == DCI_OK);
    grid.parameters = entropy.parameters;
    CHECK(dci_solve(&x, &y, &grid, weights, NULL) == DCI_OK);
    for (size_t i = 0; i < N; i++) CHECK(weights[i] == without[i]);
    pin_case("parameters-grid", DIM);
    pin("weights", weights, N, SOLVED);
}

/* Noise in proportion to the signal, and then a change of units by the factor at `user`. */
static void instrument(double *reading, dci_rng *rng, void *user)
{
    for (size_t k = 0; k < DIM; k++)
        reading[k] *= *(const double *)user * (0.9 + 0.2 * dci_rng_uniform(rng));
}

static void an_instrument_is_seen_through(void)
{
    double factor = 1.5;
    dci_rng rng = {4, 0, 0};
    dci_target y = table_of(measured);
    dci_report report;
    for (size_t j = 0; j < COUNT(measured); j++) measured[j] = exact_readings[j];
    for (size_t i = 0; i < SPECIMENS; i++) instrument(measured + i * DIM, &rng, &factor);
    y.measure = instrument;
    y.user = &factor;
    CHECK(dci_solve(&x, &y, &entropy, weights, &report) == DCI_OK && report.ess > 200);
    check_answer(&answer, 1 / (1 / report.ess + 1.0 / SPECIMENS), 0, 1);
}

static void square(double *reading, dci_rng *rng, void *user)
{
    (void)rng, (void)user;
    reading[0] *= reading[0];
}

static void means_are_those_of_the_simulated_readings(void)
{
    const size_t second = 1;
    const double mean = 0.6;
    const dci_target y = {.means = &mean, .columns = &second, .column_count = 1, .measure = square};
    double found = 0;
    CHECK(dci_solve(&x, &y, &entropy, weights, NULL) == DCI_OK);
    for (size_t i = 0; i < N; i++) found += weights[i] * pow(outputs[i * DIM + second], 2);
    CHECK_NEAR(found, mean, 1e-6);
}

/* A table of both outputs, one of the second that is rounded, and the mean of the first. */
static void misfits_keep_their_layout_and_values(void)
{
    const size_t first = 0, second = 1;
    const double step = 0.125, mean = 0.55, error = 0.01;
    const dci_options options = {.method = DCI_METHOD_ENTROPY};
    const dci_target last = {.means = &mean, .noise = &error, .columns = &first, .column_count = 1};
    const dci_target rounded = {.samples = {measured, SPECIMENS, 1, 0, NULL},
                                .columns = &second,
                                .column_count = 1,
                                .next = &last};
    dci_target y = table_of(exact_readings);
    double misfits[3 * DIM], steps[3 * DIM], runs_mean = 0;
    for (size_t i = 0; i < SPECIMENS; i++)
        measured[i] = step * floor(exact_readings[i * DIM + second] / step + 0.5);
    for (size_t i = 0; i < N; i++) runs_mean += outputs[i * DIM] / N;
    y.next = &rounded;
    if (!CHECK(dci_misfits(&x, &y, NULL, &options, misfits, steps, NULL) == DCI_OK)) return;
    CHECK(misfits[2] == 0 && misfits[5] == 0);
    for (size_t j = 0; j < COUNT(steps); j++) CHECK_NEAR(steps[j], j == 3 ? step : 0, 1e-12);
    CHECK_NEAR(misfits[4], fabs(runs_mean - mean) / error, 1e-6);
    pin_case("misfits", DIM);
    pin("tables", misfits, 4, SOLVED);
}

static void the_worst_of_the_misfits_is_that_of_the_report(void)
{
    const dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 24, .axes = DCI_AXES_GIVEN};
    const dci_target y = table_of(exact_readings);
    double misfits[DIM];
    dci_report report;
    if (!CHECK(dci_solve(&x, &y, &grid, weights, &report) == DCI_OK)) return;
    CHECK(dci_misfits(&x, &y, weights, &grid, misfits, NULL, NULL) == DCI_OK);
    CHECK_NEAR(misfits[report.worst_output], report.misfit, SOLVED);
    CHECK(misfits[1 - report.worst_output] <= report.misfit);
}

/* Exact readings fix two parameters, to well within the runs' spacing of 1 / sqrt(N). The third has
 * the mean and the spread of its guess, as found from a hundred runs or more. The bounds are on
 * the root mean square over the specimens. */
static void estimates_find_each_specimen(void)
{
    static double estimates[SPECIMENS * PARAMETERS], errors[SPECIMENS * PARAMETERS];
    const dci_target y = table_of(exact_readings);
    const double spread = 1 / sqrt(12);
    if (!CHECK(dci_estimate(&x, &y, &entropy, estimates, errors, NULL) == DCI_OK)) return;
    for (size_t k = 0; k < PARAMETERS; k++) {
        const double tolerance = k < DIM ? 1 / sqrt(N) : 2 * spread / sqrt(100);
        double miss = 0, error_miss = 0;
        for (size_t j = k; j < COUNT(estimates); j += PARAMETERS) {
            miss += pow(estimates[j] - (k < DIM ? specimens[j] : 0.5), 2) / SPECIMENS;
            error_miss += pow(errors[j] - (k < DIM ? 0 : spread), 2) / SPECIMENS;
        }
        CHECK_NEAR(sqrt(miss), 0, tolerance);
        CHECK_NEAR(sqrt(error_miss), 0, tolerance);
    }
}

static void a_tiny_solve_fits_its_readings(void)
{
    static float q[N], y[SPECIMENS], w[N];
    double sum = 0, squares = 0;
    dci_report report;
    for (size_t i = 0; i < N; i++) q[i] = (float)outputs[i * DIM];
    for (size_t i = 0; i < SPECIMENS; i++) y[i] = (float)exact_readings[i * DIM];
    CHECK(dci_solve_tiny(q, N, y, SPECIMENS, w, &report) == DCI_OK && report.cells > 1);
    for (size_t i = 0; i < N; i++) {
        CHECK(w[i] >= 0);
        sum += weights[i] = w[i];
        squares += weights[i] * weights[i];
    }
    CHECK_NEAR(sum, 1, 1e-4);
    CHECK_NEAR(report.ess, 1 / squares, 1e-3 / squares);

    /* By chance, KS passes 1.36 / sqrt(m) once in twenty. */
    const dci_samples fitted = {outputs, N, DIM, 0, weights};
    const dci_target observed = table_of(exact_readings);
    double ks = 1;
    CHECK(dci_distance(&fitted, &observed, 0, NULL, &ks, NULL, NULL) == DCI_OK);
    CHECK(ks < 1.36 / sqrt(SPECIMENS));

    for (size_t i = 0; i < SPECIMENS / 4; i++) y[i] += 2;
    CHECK(dci_solve_tiny(q, N, y, SPECIMENS, w, &report) == DCI_WARN_UNCOVERED);
    CHECK_NEAR(report.uncovered, 0.25, 0.01);
    CHECK(dci_solve_tiny(q, N, y, SPECIMENS, q, NULL) == DCI_ERR_ARGUMENT);
}

void test_added_solves(void)
{
    make_runs();
    RUN(entropy_with_parameters_finds_the_specimens);
    RUN(parameters_leave_the_weights_of_a_grid_as_they_are);
    RUN(an_instrument_is_seen_through);
    RUN(means_are_those_of_the_simulated_readings);
    RUN(misfits_keep_their_layout_and_values);
    RUN(the_worst_of_the_misfits_is_that_of_the_report);
    RUN(estimates_find_each_specimen);
    RUN(a_tiny_solve_fits_its_readings);
}

/* The release's report.cause, row, experiment and parameter. */
#include "added.h"

#include <math.h>
#include <string.h>

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY},
                         density = {.method = DCI_METHOD_DENSITY},
                         naive = {.method = DCI_METHOD_NAIVE};
static double outputs[RUNS * OUTPUTS], values[READINGS * OUTPUTS];

static dci_report report_of(dci_samples x, dci_target y, dci_options options, dci_status status)
{
    static double weights[RUNS];
    dci_report report;
    const dci_status found = dci_solve(&x, &y, &options, weights, &report);
    CHECK(status > 0 ? found > 0 && report.warnings >> status & 1 : found == status);
    return report;
}

static int blames(dci_report report, dci_cause cause, size_t row, size_t experiment)
{
    return report.cause == cause && report.row == row && report.experiment == experiment;
}

/* These are copies, which a test may spoil through `outputs` and `values`. */
static dci_samples own_runs(size_t dim)
{
    dci_samples x = runs(dim);
    x.x = memcpy(outputs, data.outputs, sizeof outputs);
    return x;
}

static dci_target own_readings(size_t dim)
{
    dci_target y = readings(dim);
    y.samples.x = memcpy(values, data.readings, sizeof values);
    return y;
}

static void errors_keep_their_causes(void)
{
    static double trust[READINGS];
    dci_target y = readings(2), second = readings(2);
    CHECK(blames(report_of(runs(2), y, entropy, DCI_OK), DCI_CAUSE_NONE, 0, 0));
    second.samples.weights = memcpy(trust, data.trust, sizeof trust);
    trust[17] = 1e30;
    CHECK(
        blames(report_of(runs(2), second, density, DCI_ERR_SINGULAR), DCI_CAUSE_HEAVY_ROW, 17, 1));
    trust[17] = -1;
    y.next = &second;
    CHECK(blames(report_of(runs(2), y, entropy, DCI_ERR_DATA), DCI_CAUSE_VALUE, 17, 2));

    const dci_samples x = own_runs(2);
    const double far_low[] = {5, 5}, far_high[] = {6, 6};
    const dci_options boxed = {.method = DCI_METHOD_NAIVE, .box = range};
    const dci_options beyond = {.cells = DCI_CELLS_GRID, .range = {far_low, far_high}};
    CHECK(blames(report_of(x, readings(2), beyond, DCI_ERR_DATA), DCI_CAUSE_RANGE, 0, 0));
    outputs[9 * OUTPUTS] = 2;
    CHECK(blames(report_of(x, readings(2), boxed, DCI_ERR_DATA), DCI_CAUSE_BOX, 9, 0));
    for (size_t i = 0; i < RUNS; i++) outputs[i * OUTPUTS + 1] = outputs[i * OUTPUTS];
    CHECK(blames(report_of(x, readings(2), density, DCI_ERR_SINGULAR), DCI_CAUSE_COLLINEAR, 0, 0));
}

static void a_wild_run_and_rounding_keep_their_causes(void)
{
    const dci_samples x = own_runs(2);
    outputs[5 * OUTPUTS + 1] = -9999;
    const dci_report report = report_of(x, readings(2), naive, DCI_WARN_MISFIT);
    CHECK(blames(report, DCI_CAUSE_WILD_RUN, 5, 1) && report.worst_output == 1);

    const dci_target y = own_readings(1);
    for (size_t j = 0; j < COUNT(values); j++) values[j] = floor(5 * values[j] + 0.5) / 5;
    CHECK(blames(report_of(runs(1), y, naive, DCI_WARN_MISFIT), DCI_CAUSE_ROUNDED, 0, 1));
}

static void a_long_tail_keeps_its_cause(void)
{
    const dci_samples x = own_runs(1);
    const dci_target y = own_readings(1);
    dci_rng rng = {6, 0, 0};
    for (size_t j = 0; j < COUNT(outputs); j++) outputs[j] = exp(3 * dci_rng_normal(&rng));
    for (size_t j = 0; j < COUNT(values); j++) values[j] = exp(0.5 * dci_rng_normal(&rng) - 2);
    CHECK(blames(report_of(x, y, density, DCI_WARN_MISFIT), DCI_CAUSE_LONG_TAIL, 0, 1));
}

/* The second output becomes the first and a little more, and only that little is shifted. */
static void a_thin_misfit_keeps_its_cause(void)
{
    const dci_options smooth = {.method = DCI_METHOD_SMOOTH};
    const dci_samples x = own_runs(2);
    const dci_target y = own_readings(2);
    for (size_t j = 0; j < COUNT(outputs); j += OUTPUTS)
        outputs[j + 1] = outputs[j] + 0.01 * outputs[j + 1];
    for (size_t j = 0; j < COUNT(values); j += OUTPUTS)
        values[j + 1] = values[j] + 0.005 * (values[j + 1] + 1);
    CHECK(blames(report_of(x, y, smooth, DCI_WARN_MISFIT), DCI_CAUSE_THIN, 0, 1));
}

static void another_lot_keeps_its_cause(void)
{
    dci_target y = readings(1), other = own_readings(1);
    for (size_t j = 0; j < COUNT(values); j++) values[j] /= 3;
    other.samples.n = 40;
    y.next = &other;
    CHECK(blames(report_of(runs(1), y, entropy, DCI_WARN_MISFIT), DCI_CAUSE_LOTS, 0, 2));
}

/* The second parameter shows only as a slight offset from a parabola, which smooth weights miss. */
static void a_missed_parameter_keeps_its_cause(void)
{
    enum { N = 1000 };
    static double p[N][2], q[N][2], y[SPECIMENS][2], weights[N];
    dci_rng rng = {5, 0, 0};
    for (size_t i = 0; i < N; i++) {
        q[i][0] = p[i][0] = dci_rng_uniform(&rng);
        p[i][1] = dci_rng_uniform(&rng);
        q[i][1] = 4 * (p[i][0] - 0.5) * (p[i][0] - 0.5) + 0.01 * p[i][1];
    }
    for (size_t i = 0; i < SPECIMENS; i++) {
        const double *truth = specimens + i * PARAMETERS, first = 2 * truth[0] - 0.6;
        y[i][0] = first;
        y[i][1] = 4 * (first - 0.5) * (first - 0.5) + 0.01 * (truth[1] + 0.2);
    }
    const dci_samples x = {q[0], N, 2, 0, NULL};
    const dci_target observed = table_of(y[0]);
    const dci_options smooth = {.method = DCI_METHOD_SMOOTH, .parameters = {p[0], N, 2, 0, NULL}};
    dci_report report;
    CHECK(dci_solve(&x, &observed, &smooth, weights, &report) == DCI_WARN_MISFIT);
    CHECK(report.cause == DCI_CAUSE_PARAMETER && report.parameter == 1);
}

void test_causes(void)
{
    RUN(errors_keep_their_causes);
    RUN(a_wild_run_and_rounding_keep_their_causes);
    RUN(a_long_tail_keeps_its_cause);
    RUN(a_thin_misfit_keeps_its_cause);
    RUN(another_lot_keeps_its_cause);
    RUN(a_missed_parameter_keeps_its_cause);
}

/* What a program needs to word its own messages: report.cause, row and experiment, and
 * dci_misfits. */
#include "support.h"

static const dci_options entropy = {.method = DCI_METHOD_ENTROPY},
                         density = {.method = DCI_METHOD_DENSITY},
                         smooth = {.method = DCI_METHOD_SMOOTH};
static const size_t first[] = {0}, second[] = {1}, swapped[] = {1, 0};

static dci_samples normal_runs(dci_rng *rng, size_t n, size_t dim)
{
    return table(draw(rng, NORMAL, n, dim), n, dim);
}

static dci_target readings(dci_rng *rng, size_t m, size_t dim, double mean)
{
    return target(table(draw_normal(rng, m, dim, mean, 0.5), m, dim));
}

/* Only the last of the outputs is rounded. */
static dci_target rounded_readings(dci_rng *rng, size_t m, size_t dim, double step)
{
    double *y = draw_normal(rng, m, dim, 0, 0.5);
    for (size_t i = dim - 1; i < m * dim; i += dim) y[i] = step * round(y[i] / step);
    return target(table(y, m, dim));
}

static dci_target of_outputs(dci_target y, const size_t *columns, size_t count)
{
    y.columns = columns;
    y.column_count = count;
    return y;
}

static dci_target followed(dci_target y, dci_target next)
{
    y.next = memcpy(temporary(sizeof next), &next, sizeof next);
    return y;
}

static double narrow(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf((x - 0.2) / 0.6);
}

/* ---- Causes ---------------------------------------------------------------------------------- */

/* The report starts full of other bytes, as a call must set every field. */
static dci_report report_of(dci_samples x, dci_target y, const dci_options *options,
                            dci_status status)
{
    dci_report report;
    memset(&report, 0x55, sizeof report);
    const dci_status found = dci_solve(&x, &y, options, doubles(x.n), &report);
    CHECK(status > 0 ? found > 0 && report.warnings >> status & 1 : found == status);
    return report;
}

static int blames(dci_report report, dci_cause cause, size_t row, size_t experiment)
{
    return report.cause == cause && report.row == row && report.experiment == experiment;
}

static void a_good_fit_and_a_bad_option_have_no_cause(void)
{
    dci_rng rng = {.seed = 1};
    const dci_samples x = normal_runs(&rng, 500, 1);
    const dci_target y = readings(&rng, 200, 1, 0);
    const dci_options bad = {.smoothing = -1};
    CHECK(blames(report_of(x, y, NULL, DCI_OK), DCI_CAUSE_NONE, 0, 0));
    CHECK(blames(report_of(x, y, &bad, DCI_ERR_ARGUMENT), DCI_CAUSE_NONE, 0, 0));
    const dci_target too_wide = followed(y, readings(&rng, 9, 2, 0));
    CHECK(blames(report_of(x, too_wide, &entropy, DCI_ERR_ARGUMENT), DCI_CAUSE_NONE, 0, 2));
}

static void a_refused_value_has_its_row_and_experiment(void)
{
    const double good[] = {0, 1, 2, 3}, negative[] = {1, -1, 1, 1};
    const double bad[] = {0, 1, 2, not_a_number()};
    const dci_samples x = table(good, 4, 1);
    const dci_samples tables[3] = {table(bad, 4, 1), table(bad, 2, 2),
                                   weighted(good, 4, 1, negative)};
    const size_t rows[] = {3, 1, 1};
    for (size_t t = 0; t < COUNT(tables); t++) {
        const dci_samples fine = table(good, 2, tables[t].dim);
        const dci_target y = target(fine), refused = target(tables[t]);
        CHECK(blames(report_of(tables[t], y, NULL, DCI_ERR_DATA), DCI_CAUSE_VALUE, rows[t], 0));
        CHECK(blames(report_of(fine, refused, NULL, DCI_ERR_DATA), DCI_CAUSE_VALUE, rows[t], 1));
        CHECK(blames(report_of(fine, followed(y, followed(y, refused)), &entropy, DCI_ERR_DATA),
                     DCI_CAUSE_VALUE, rows[t], 3));
    }
    dci_report report;
    const dci_target chain = followed(target(x), target(tables[0]));
    CHECK(dci_replicate(&x, &chain, &entropy, 0, doubles(4), &report) == DCI_ERR_DATA);
    CHECK(blames(report, DCI_CAUSE_VALUE, 3, 2));
}

static void a_table_without_a_density_is_named(void)
{
    dci_rng rng = {.seed = 2};
    const dci_samples x = normal_runs(&rng, 50, 2);
    double *mass = draw(&rng, HUMP, 50, 1), *line = doubles(100);
    mass[17] = 1e30;
    for (size_t i = 0; i < 100; i++) line[i] = x.x[i - i % 2];
    const dci_samples tables[3] = {weighted(x.x, 50, 2, mass), table(line, 50, 2),
                                   table(x.x, 2, 2)};
    const dci_cause causes[] = {DCI_CAUSE_HEAVY_ROW, DCI_CAUSE_COLLINEAR, DCI_CAUSE_NONE};
    for (size_t t = 0; t < COUNT(tables); t++) {
        const size_t row = t == 0 ? 17 : 0;
        CHECK(
            blames(report_of(tables[t], target(x), &density, DCI_ERR_SINGULAR), causes[t], row, 0));
        CHECK(
            blames(report_of(x, target(tables[t]), &density, DCI_ERR_SINGULAR), causes[t], row, 1));
    }
}

static void a_box_or_range_that_misses_the_runs_is_named(void)
{
    const double runs[] = {1, 2, 4, 3}, edges[] = {0, 3.5, 4.5, 9}, centres[] = {1, 5};
    const dci_samples x = table(runs, 4, 1);
    const dci_options small = {.box = {edges, edges + 1}};
    const dci_options beyond = {.cells = DCI_CELLS_GRID, .range = {edges + 2, edges + 3}};
    const dci_options off_centre = {
        .cells = DCI_CELLS_GIVEN, .bins = 2, .centres = centres, .box = {edges, edges + 2}};
    CHECK(blames(report_of(x, target(x), &small, DCI_ERR_DATA), DCI_CAUSE_BOX, 2, 0));
    CHECK(blames(report_of(x, target(x), &off_centre, DCI_ERR_DATA), DCI_CAUSE_BOX, 0, 0));
    CHECK(blames(report_of(x, target(x), &beyond, DCI_ERR_DATA), DCI_CAUSE_RANGE, 0, 0));
}

static void a_wild_run_has_its_row_and_output(void)
{
    dci_rng rng = {.seed = 3};
    double *runs = draw(&rng, NORMAL, 300, 2);
    double *wild = runs + 2 * (size_t)123;
    wild[0] = 0; /* among the readings, or entropy would give the run no weight */
    wild[1] = 9999;
    const dci_samples x = table(runs, 300, 2);
    dci_report report = report_of(x, readings(&rng, 300, 2, 0.3), &smooth, DCI_WARN_MISFIT);
    CHECK(blames(report, DCI_CAUSE_WILD_RUN, 123, 1) && report.worst_output == 1);

    /* No other run is near this mean. */
    const dci_target mean = {.means = (const double[]){9}};
    const dci_target y =
        followed(of_outputs(readings(&rng, 300, 1, 0), first, 1), of_outputs(mean, second, 1));
    report = report_of(x, y, &entropy, DCI_WARN_MISFIT);
    CHECK(blames(report, DCI_CAUSE_WILD_RUN, 123, 2) && report.worst_output == 1);
}

static void rounding_and_a_long_tail_are_told_apart(void)
{
    dci_rng rng = {.seed = 4};
    const dci_options naive = {.method = DCI_METHOD_NAIVE};
    const dci_samples x = normal_runs(&rng, 2000, 1);
    CHECK(blames(report_of(x, rounded_readings(&rng, 1000, 1, 0.5), &naive, DCI_WARN_MISFIT),
                 DCI_CAUSE_ROUNDED, 0, 1));
    double *spread = doubles(x.n), *y = draw_normal(&rng, 500, 1, -2, 0.5);
    for (size_t i = 0; i < x.n; i++) spread[i] = exp(3 * x.x[i]);
    for (size_t i = 0; i < 500; i++) y[i] = exp(y[i]);
    CHECK(blames(
        report_of(table(spread, x.n, 1), target(table(y, 500, 1)), &density, DCI_WARN_MISFIT),
        DCI_CAUSE_LONG_TAIL, 0, 1));
}

/* The second output is the first and a little more, and only that little is shifted. */
static void a_misfit_across_correlated_outputs_is_thin(void)
{
    dci_rng rng = {.seed = 5};
    double *x = draw(&rng, NORMAL, 400, 2), *y = draw_normal(&rng, 400, 2, 0, 0.5);
    for (size_t i = 0; i < 800; i += 2) {
        x[i + 1] = x[i] + 0.01 * x[i + 1];
        y[i + 1] = y[i] + 0.01 * (y[i + 1] + 0.8);
    }
    CHECK(blames(report_of(table(x, 400, 2), target(table(y, 400, 2)), &smooth, DCI_WARN_MISFIT),
                 DCI_CAUSE_THIN, 0, 1));
}

static void a_table_of_another_lot_is_named_wherever_it_stands(void)
{
    dci_rng rng = {.seed = 6};
    const dci_samples x = normal_runs(&rng, 2000, 1);
    for (size_t odd = 0; odd < 3; odd++) {
        dci_target y[3];
        for (size_t t = 0; t < 3; t++) {
            y[t] = t == odd ? readings(&rng, 40, 1, -0.8) : readings(&rng, 500, 1, 0.4);
            y[t].next = t < 2 ? y + t + 1 : NULL;
        }
        CHECK(blames(report_of(x, *y, &entropy, DCI_WARN_MISFIT), DCI_CAUSE_LOTS, 0, odd + 1));
    }
}

static void a_misfit_of_no_known_cause_still_has_its_experiment(void)
{
    dci_rng rng = {.seed = 7};
    const dci_target mean = {.means = (const double[]){2}, .noise = (const double[]){0.01}};
    const dci_target y =
        followed(of_outputs(target(table(draw(&rng, HUMP, 50, 1), 50, 1)), first, 1),
                 of_outputs(mean, second, 1));
    const dci_samples x = table(draw(&rng, UNIFORM, 1000, 2), 1000, 2);
    const dci_report report = report_of(x, y, &entropy, DCI_WARN_MISFIT);
    CHECK(blames(report, DCI_CAUSE_NONE, 0, 2) && report.worst_output == 1);
}

/* ---- dci_misfits ----------------------------------------------------------------------------- */

static size_t length_of(dci_samples x, const dci_target *y)
{
    size_t length = 0;
    for (; y; y = y->next) length += x.dim;
    return length;
}

static double *nines(size_t n)
{
    double *values = doubles(n);
    for (size_t i = 0; i < n; i++) values[i] = 9;
    return values;
}

/* The misfits, followed by the steps. */
static double *misfits_of(dci_samples x, dci_target y, const double *weights,
                          const dci_options *options)
{
    const size_t length = length_of(x, &y);
    double *found = nines(2 * length + 1);
    dci_report report;
    CHECK(dci_misfits(&x, &y, weights, options, found, found + length, &report) == DCI_OK);
    CHECK(found[2 * length] == 9 && report.warnings == 0 && blames(report, DCI_CAUSE_NONE, 0, 0));
    return found;
}

static double edf(dci_samples s, size_t axis, double at)
{
    double below = 0, total = 0;
    for (size_t i = 0; i < s.n; i++) {
        const double mass = s.weights ? s.weights[i] : 1;
        below += s.x[i * s.dim + axis] <= at ? mass : 0;
        total += mass;
    }
    return below / total;
}

/* By brute force, between output k of the runs and column j of the readings. */
static double ks(dci_samples x, size_t k, dci_samples y, size_t j)
{
    double most = 0;
    for (size_t i = 0; i < x.n + y.n; i++) {
        const double at = i < x.n ? x.x[i * x.dim + k] : y.x[(i - x.n) * y.dim + j];
        most = fmax(most, fabs(edf(x, k, at) - edf(y, j, at)));
    }
    return most;
}

static void misfits_are_ks_distances_under_the_weights_given(void)
{
    dci_rng rng = {.seed = 8};
    for (size_t dim = 1; dim <= 3; dim++) {
        const double *initial = draw(&rng, HUMP, 130, 1), *other = draw(&rng, UNIFORM, 130, 1);
        const dci_samples x = weighted(draw(&rng, NORMAL, 130, dim), 130, dim, initial);
        dci_target y = readings(&rng, 70, dim, 0.3);
        if (dim == 2) y.samples.weights = draw(&rng, HUMP, 70, 1);
        const double *before = misfits_of(x, y, NULL, NULL), *after = misfits_of(x, y, other, NULL);
        const double *to_law = misfits_of(x, (dci_target){.cdf = narrow}, NULL, NULL);
        for (size_t k = 0; k < dim; k++) {
            double exact;
            CHECK_NEAR(before[k], ks(x, k, y.samples, k), 1e-12);
            CHECK_NEAR(after[k], ks(weighted(x.x, x.n, dim, other), k, y.samples, k), 1e-12);
            CHECK(dci_distance(&x, &(dci_target){.cdf = narrow}, k, NULL, &exact, NULL, NULL) == 0);
            CHECK_NEAR(to_law[k], exact, 1 / 512.0); /* a law is taken at 512 quantiles */
        }
    }
}

static void misfits_go_by_output_and_are_zero_where_none_was_measured(void)
{
    dci_rng rng = {.seed = 9};
    const dci_samples x = normal_runs(&rng, 100, 3);
    const dci_target one = of_outputs(readings(&rng, 30, 1, 0.5), second, 1);
    const dci_target two = of_outputs(readings(&rng, 40, 2, -0.2), swapped, 2);
    const double expected[] = {
        0, ks(x, 1, one.samples, 0), 0, ks(x, 0, two.samples, 1), ks(x, 1, two.samples, 0), 0};
    check_same(misfits_of(x, followed(one, two), NULL, &entropy), expected, 6, 1e-12);
}

/* The runs are the first 300 readings, which the last 20 are far from. */
static void a_pooled_table_has_the_pools_misfit_unless_it_disagrees(void)
{
    dci_rng rng = {.seed = 10};
    double *y = draw(&rng, NORMAL, 320, 1);
    for (size_t i = 300; i < 320; i++) y[i] += 3;
    const dci_samples x = table(y, 300, 1), odd = table(y + 300, 20, 1);
    const dci_target chain =
        followed(target(table(y, 299, 1)), followed(target(table(y + 299, 1, 1)), target(odd)));
    const double pool = ks(x, 0, table(y, 320, 1), 0), expected[] = {pool, pool, ks(x, 0, odd, 0)};
    check_same(misfits_of(x, chain, NULL, &entropy), expected, 3, 1e-12);
}

/* Two tables agree and a third does not. All three then miss the pool, and the third by most. */
static void the_table_that_is_furthest_off_is_blamed_in_every_output(void)
{
    dci_rng rng = {.seed = 31};
    const dci_samples x = normal_runs(&rng, 3000, 2);
    const dci_target odd = readings(&rng, 300, 2, -0.6);
    const dci_target y =
        followed(readings(&rng, 300, 2, 0.6), followed(readings(&rng, 300, 2, 0.6), odd));
    dci_report report;
    double misfits[6];
    dci_samples after = x;
    after.weights = solve(x, y, &entropy, &report);
    CHECK(blames(report, DCI_CAUSE_LOTS, 0, 3));
    CHECK(dci_misfits(&x, &y, after.weights, &entropy, misfits, NULL, NULL) == DCI_OK);
    for (size_t k = 0; k < 2; k++) CHECK_NEAR(misfits[4 + k], ks(after, k, odd.samples, k), 1e-12);
}

/* The second lot lies off the runs' thin sheet, so that the pool misfits as well. */
static void lots_are_named_even_if_their_pool_misfits(void)
{
    dci_rng rng = {.seed = 32};
    double *x = draw(&rng, NORMAL, 3000, 2), *y = draw(&rng, NORMAL, 600, 2);
    for (size_t i = 0; i < 3000; i++) x[2 * i + 1] = x[2 * i] + 0.1 * x[2 * i + 1];
    for (size_t i = 0; i < 600; i++) {
        y[2 * i + 1] = 0.5 * y[2 * i] + 0.1 * y[2 * i + 1];
        y[2 * i] = 0.5 * y[2 * i] + (i < 300 ? 0 : 1.5);
    }
    const dci_target lots = followed(target(table(y, 300, 2)), target(table(y + 600, 300, 2)));
    CHECK(report_of(table(x, 3000, 2), lots, &entropy, DCI_WARN_MISFIT).cause == DCI_CAUSE_LOTS);
}

static void tables_too_small_to_show_their_step_have_the_pools(void)
{
    enum { TABLES = 64 };
    dci_rng rng = {.seed = 33};
    const dci_samples x = normal_runs(&rng, 2000, 1);
    dci_target y = rounded_readings(&rng, 3, 1, 0.5);
    for (size_t t = 1; t < TABLES; t++) y = followed(rounded_readings(&rng, 3, 1, 0.5), y);
    double misfits[TABLES], steps[TABLES];
    CHECK(dci_misfits(&x, &y, NULL, &entropy, misfits, steps, NULL) == DCI_OK);
    for (size_t t = 0; t < TABLES; t++) CHECK_NEAR(steps[t], 0.5, 1e-12);
}

/* Runs of deviation 0.3 with noise 0.4 have the readings' law. Without it, the KS distance between
 * the two laws is 0.121. Kolmogorov's point for 0.1% is 1.95 sqrt(2 / 5000) = 0.039. */
static void noise_is_added_to_the_runs(void)
{
    dci_rng rng = {.seed = 11};
    const dci_samples x = table(draw_normal(&rng, 5000, 1, 0, 0.3), 5000, 1);
    dci_target y = readings(&rng, 5000, 1, 0);
    CHECK_NEAR(*misfits_of(x, y, NULL, &entropy), 0.121, 0.039);
    y.noise = (const double[]){0.4};
    CHECK_NEAR(*misfits_of(x, y, NULL, &entropy), 0, 0.039);
}

static void a_mean_misses_by_so_many_errors(void)
{
    const double runs[] = {0, 10, 1, 30}, weights[] = {1, 3}; /* the means are 0.75 and 25 */
    const dci_samples x = table(runs, 2, 2);
    dci_target y = {.means = (const double[]){29, 0.5}, .noise = (const double[]){2, 0.05}};
    y = of_outputs(y, swapped, 2);
    check_same(misfits_of(x, y, weights, &entropy), (const double[]){5, 2, 0, 0}, 4, 1e-12);
    check_same(misfits_of(x, y, NULL, &entropy), (const double[]){0, 4.5, 0, 0}, 4, 1e-12);
    y.noise = NULL; /* an exact mean is met, or is missed by a great many */
    const double *exact = misfits_of(x, y, NULL, &entropy);
    CHECK(exact[0] == 0 && exact[1] > 1000 && exact[1] < DBL_MAX);
}

/* The runs have the law of the readings before they were rounded. Taken as exact, steps of one
 * deviation would be 0.19 from it; Kolmogorov's point for 0.1% is 1.95 sqrt(2 / 2000) = 0.062. */
static void rounded_readings_have_a_step_and_no_misfit(void)
{
    dci_rng rng = {.seed = 12};
    const dci_samples x = table(draw_normal(&rng, 2000, 2, 0, 0.5), 2000, 2);
    const dci_target y = rounded_readings(&rng, 2000, 2, 0.5);
    const double *found = misfits_of(x, y, NULL, NULL);
    CHECK_NEAR(found[1], 0, 0.062);
    check_same(found + 2, (const double[]){0, 0.5}, 2, 1e-12);
    const dci_target chain = followed(of_outputs(rounded_readings(&rng, 500, 1, 0.25), second, 1),
                                      of_outputs(y, swapped, 2));
    check_same(misfits_of(x, chain, NULL, &entropy) + 4, (const double[]){0, 0.25, 0.5, 0}, 4,
               1e-12);
}

/* ---- dci_misfits beside dci_solve, on every kind of problem ---------------------------------- */

typedef void checker(dci_samples x, dci_target y, dci_options options);

static void for_every_problem(checker *check, size_t n, size_t m)
{
    static const dci_options every_way[] = {
        {.cells = DCI_CELLS_AUTO},     {.method = DCI_METHOD_ENTROPY},
        {.cells = DCI_CELLS_GRID},     {.cells = DCI_CELLS_KMEANS},
        {.method = DCI_METHOD_NAIVE},  {.method = DCI_METHOD_SMOOTH, .axes = DCI_AXES_PRINCIPAL},
        {.method = DCI_METHOD_SMOOTH}, {.method = DCI_METHOD_DENSITY}};
    const dci_target law = {.cdf = narrow};
    dci_rng rng = {.seed = 13};
    for (size_t dim = 1; dim <= 2; dim++) {
        dci_samples x = normal_runs(&rng, n, dim);
        if (dim == 2) x.weights = draw(&rng, HUMP, n, 1);
        const dci_target plain = readings(&rng, m, dim, 0.3);
        const dci_target rounded = rounded_readings(&rng, m, dim, 0.5);
        for (size_t way = 0; way < COUNT(every_way); way++) {
            check(x, plain, every_way[way]);
            check(x, rounded, every_way[way]);
            if (every_way[way].method != DCI_METHOD_DENSITY) check(x, law, every_way[way]);
        }
        dci_target noisy = plain;
        noisy.noise = (const double[]){0.2, 0.1};
        check(x, noisy, entropy);
        check(x, followed(of_outputs(law, first, 1), noisy), entropy);
        check(x, followed(plain, readings(&rng, m / 2, dim, 0.3)), entropy);
        check(x, followed(rounded, readings(&rng, m / 2, dim, -0.9)), entropy);
        if (dim == 2)
            check(x,
                  followed(of_outputs(readings(&rng, m, 1, 0.3), second, 1),
                           of_outputs(noisy, swapped, 2)),
                  entropy);
    }
}

static void check_against_solve(dci_samples x, dci_target y, dci_options options)
{
    dci_report report;
    const double *found = misfits_of(x, y, solve(x, y, &options, &report), &options);
    double most = 0;
    for (size_t i = 0; i < length_of(x, &y); i++) most = fmax(most, found[i]);
    CHECK_NEAR(most, report.misfit, 1e-12);
    if (report.warnings >> DCI_WARN_MISFIT & 1)
        CHECK(found[(report.experiment - 1) * x.dim + report.worst_output] > 0);
}

static void the_largest_misfit_is_that_of_the_solve(void)
{
    for_every_problem(check_against_solve, 150, 90);
    for_every_problem(check_against_solve, 200, 1500); /* more readings than are probed */
}

static void check_in_buffer(dci_samples x, dci_target y, dci_options options)
{
    const size_t length = 2 * length_of(x, &y);
    const double *expected = misfits_of(x, y, NULL, &options);
    dci_report report;
    options.memory = (dci_memory){.buffer = temporary(1), .size = 1};
    CHECK(dci_misfits(&x, &y, NULL, &options, doubles(length), NULL, &report) == DCI_ERR_MEMORY);
    options.memory.size = report.bytes;
    options.memory.buffer = memset((char *)temporary(report.bytes + 3) + 3, 0xff, report.bytes);
    check_same(misfits_of(x, y, NULL, &options), expected, length, 0);
}

static void the_buffer_that_the_error_asks_for_is_enough(void)
{
    for_every_problem(check_in_buffer, 6, 700);
    for_every_problem(check_in_buffer, 3000, 8);
}

static void check_every_failure(dci_samples x, dci_target y, dci_options options)
{
    const size_t length = length_of(x, &y);
    double *out = nines(2 * length);
    ledger book = {0};
    options.memory = memory_of(&book);
    misfits_of(x, y, NULL, &options);
    CHECK(book.made > 0 && book.live == 0);
    for (size_t total = book.made, fail_at = 1; fail_at <= total; fail_at++) {
        dci_report report;
        book = (ledger){.fail_at = fail_at};
        CHECK(dci_misfits(&x, &y, NULL, &options, out, out + length, &report) == DCI_ERR_MEMORY);
        CHECK(book.live == 0 && blames(report, DCI_CAUSE_NONE, 0, 0));
    }
    check_same(out, nines(2 * length), 2 * length, 0);
}

static void any_allocation_of_misfits_may_fail(void)
{
    for_every_problem(check_every_failure, 60, 40);
}

/* ---- The arguments of dci_misfits ------------------------------------------------------------ */

static void refused_misfits_leave_the_outputs_untouched(void)
{
    const double values[] = {0, 1, 2}, negative[] = {1, 1, -1}, zeros[3] = {0};
    const double bad[] = {0, not_a_number(), 2};
    const dci_samples x = table(values, 3, 1), empty = table(values, 0, 1);
    const dci_target y = target(x), two = followed(y, target(table(bad, 3, 1)));
    const dci_options unknown = {.method = (dci_method)7};
    dci_target circle = y;
    circle.next = &circle;
    const struct {
        const dci_samples *x;
        const dci_target *y;
        const double *weights;
        const dci_options *options;
        dci_status status;
        const char *words;
    } cases[] = {{NULL, &y, NULL, NULL, DCI_ERR_ARGUMENT, "predicted is NULL"},
                 {&x, NULL, NULL, NULL, DCI_ERR_ARGUMENT, "observed is NULL"},
                 {&empty, &y, NULL, NULL, DCI_ERR_ARGUMENT, "empty"},
                 {&x, &y, NULL, &unknown, DCI_ERR_ARGUMENT, "options.method"},
                 {&x, &two, NULL, NULL, DCI_ERR_ARGUMENT, "only the entropy method"},
                 {&x, &two, NULL, &entropy, DCI_ERR_DATA, "row 1"},
                 {&x, &circle, NULL, &entropy, DCI_ERR_TOO_LARGE, "circle"},
                 {&x, &y, negative, NULL, DCI_ERR_DATA, "row 2 is negative"},
                 {&x, &y, bad, NULL, DCI_ERR_DATA, "row 1 is NaN"},
                 {&x, &y, zeros, NULL, DCI_ERR_DATA, "zero"}};
    double *out = nines(4);
    for (size_t c = 0; c < COUNT(cases); c++)
        CHECK_ERROR(dci_misfits(cases[c].x, cases[c].y, cases[c].weights, cases[c].options, out,
                                out + 2, &report),
                    cases[c].status, cases[c].words);
    CHECK_ERROR(dci_misfits(&x, &y, NULL, NULL, NULL, out, &report), DCI_ERR_ARGUMENT, "misfits");
    check_same(out, nines(4), 4, 0);
    CHECK(dci_misfits(&x, &y, NULL, NULL, out, NULL, NULL) == DCI_OK && out[0] < 1e-12);
}

/* With as many runs as outputs, every input below has the size of the two results. */
static void misfits_and_steps_may_be_written_over_an_input(void)
{
    const double runs[] = {0, 10, 1, 30}, given[] = {1, 3, 0.5, 29, 0.05, 2};
    const dci_samples x = table(runs, 2, 2);
    for (size_t m = 0; m < 6; m += 2)
        for (size_t s = 0; s < 6; s += 2) {
            double in[6]; /* the weights, the means and their errors */
            if (m == s) continue;
            memcpy(in, given, sizeof in);
            const dci_target y = {.means = in + 2, .noise = in + 4};
            CHECK(dci_misfits(&x, &y, in, &entropy, in + m, in + s, NULL) == DCI_OK);
            check_same(in + m, (const double[]){5, 2}, 2, 1e-12);
            CHECK(in[s] == 0 && in[s + 1] == 0);
        }
}

void test_causes(void)
{
    TEST(a_good_fit_and_a_bad_option_have_no_cause);
    TEST(a_refused_value_has_its_row_and_experiment);
    TEST(a_table_without_a_density_is_named);
    TEST(a_box_or_range_that_misses_the_runs_is_named);
    TEST(a_wild_run_has_its_row_and_output);
    TEST(rounding_and_a_long_tail_are_told_apart);
    TEST(a_misfit_across_correlated_outputs_is_thin);
    TEST(a_table_of_another_lot_is_named_wherever_it_stands);
    TEST(a_misfit_of_no_known_cause_still_has_its_experiment);
    TEST(misfits_are_ks_distances_under_the_weights_given);
    TEST(misfits_go_by_output_and_are_zero_where_none_was_measured);
    TEST(a_pooled_table_has_the_pools_misfit_unless_it_disagrees);
    TEST(the_table_that_is_furthest_off_is_blamed_in_every_output);
    TEST(lots_are_named_even_if_their_pool_misfits);
    TEST(tables_too_small_to_show_their_step_have_the_pools);
    TEST(noise_is_added_to_the_runs);
    TEST(a_mean_misses_by_so_many_errors);
    TEST(rounded_readings_have_a_step_and_no_misfit);
    TEST(the_largest_misfit_is_that_of_the_solve);
    TEST(the_buffer_that_the_error_asks_for_is_enough);
    TEST(any_allocation_of_misfits_may_fail);
    TEST(refused_misfits_leave_the_outputs_untouched);
    TEST(misfits_and_steps_may_be_written_over_an_input);
}

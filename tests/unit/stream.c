#include "support.h"

static const double low[] = {0, 0, 0}, high[] = {1, 1, 1};

static dci_stream new_stream(size_t dim, size_t bins)
{
    const size_t cells = (size_t)(pow((double)bins, (double)dim) + 0.5);
    return (dci_stream){dim, bins, {low, high}, doubles(DCI_STREAM_LENGTH(cells))};
}

static dci_samples row_of(dci_samples rows, size_t i)
{
    return weighted(rows.x + i * rows.dim, 1, rows.dim, rows.weights ? rows.weights + i : NULL);
}

/* Rows go one at a time to two streams in turn, which are then merged. Their sums round
 * differently, and the QP solver then stops at another point within its tolerance. */
static void check_streamed(dci_samples x, dci_samples y, size_t bins, dci_criterion criterion)
{
    const size_t cells = (size_t)(pow((double)bins, (double)x.dim) + 0.5);
    const dci_options o = {
        .cells = DCI_CELLS_GRID, .bins = bins, .criterion = criterion, .range = {low, high}};
    dci_stream parts[2];
    for (size_t p = 0; p < 2; p++) parts[p] = new_stream(x.dim, bins);
    for (size_t i = 0; i < x.n + y.n; i++) {
        const dci_samples row = i < x.n ? row_of(x, i) : row_of(y, i - x.n);
        CHECK((i < x.n ? dci_stream_tell : dci_stream_observe)(parts + i % 2, &row, NULL) ==
              DCI_OK);
    }
    for (size_t j = 0; j < DCI_STREAM_LENGTH(cells); j++) parts[0].sums[j] += parts[1].sums[j];
    double *cell_weights = doubles(cells), *w = doubles(x.n);
    dci_report streamed, whole;
    CHECK(dci_stream_solve(parts, &o, cell_weights, &streamed) >= 0);
    CHECK(dci_stream_weights(parts, cell_weights, &x, w, NULL) == DCI_OK);
    check_same(w, solve(x, target(y), &o, &whole), x.n, 1e-8);
    CHECK(streamed.cells == whole.cells);
    CHECK_NEAR(streamed.ess / whole.ess, 1, 1e-7);
}

static void streamed_merged_and_one_shot_weights_agree(void)
{
    const size_t bins[] = {1, 2, 6, 32};
    dci_rng rng = {.seed = 1};
    for (size_t trial = 0; trial < 33; trial++) {
        const size_t dim = 1 + trial % 3, n = trial % 2 ? 400 : 12;
        const double *x =
            trial % 5 ? draw_normal(&rng, n, dim, 0.5, 0.25) : draw(&rng, LATTICE, n, dim);
        const double *y = draw_normal(&rng, 80, dim, 0.6, 0.3);
        check_streamed(weighted(x, n, dim, draw(&rng, UNIFORM, n, 1)),
                       weighted(y, 80, dim, trial % 4 ? NULL : draw(&rng, UNIFORM, 80, 1)),
                       bins[trial / 3 % (dim == 1 ? 4 : 3)], (dci_criterion)(trial / 17));
    }
}

/* Stored sums must keep their meaning. */
static void the_sums_have_their_documented_layout(void)
{
    dci_stream stream = new_stream(1, 2);
    const dci_samples runs =
        weighted((double[]){0.1, 0.2, 7, not_a_number()}, 4, 1, (double[]){2, 3, 1, 1});
    const dci_samples observations = table((double[]){0.375, 0.5, 1, -4}, 4, 1);
    CHECK(dci_stream_tell(&stream, &runs, NULL) == DCI_OK);
    CHECK(dci_stream_observe(&stream, &observations, NULL) == DCI_OK);
    check_same(stream.sums, (double[]){5, 0, 13, 0, 1, 2, 2.25, 1.75, 1, 4, 1}, 11, 0);
    double w[2];
    dci_report report;
    CHECK(dci_stream_solve(&stream, NULL, w, &report) == DCI_WARN_UNCOVERED);
    CHECK(w[0] == 1 && w[1] == 0 && report.uncovered == 0.75);
}

static void asking_leads_to_the_wanted_size_or_the_budget(void)
{
    dci_rng rng = {.seed = 2};
    const dci_plan plan = {.ess = 200, .budget = 3000};
    for (int reachable = 0; reachable < 2; reachable++) {
        dci_stream stream = new_stream(2, 4);
        const dci_samples y = table(draw(&rng, HUMP, 500, 2), 500, 2);
        CHECK(dci_stream_observe(&stream, &y, NULL) == DCI_OK);
        dci_report report;
        dci_status status;
        size_t more, told = 0;
        while ((status = dci_stream_ask(&stream, &plan, NULL, &more, &report)) == DCI_OK && more) {
            double *x = draw(&rng, UNIFORM, more, 2);
            for (size_t i = 0; !reachable && i < more; i++) x[2 * i] /= 2;
            const dci_samples runs = table(x, more, 2);
            CHECK(dci_stream_tell(&stream, &runs, NULL) == DCI_OK);
            told += more;
        }
        CHECK(status == (reachable ? DCI_OK : DCI_WARN_BUDGET) && (told == 3000) == !reachable);
        CHECK_NEAR(report.shortfall, reachable ? 0 : 0.5, reachable ? 0 : 4 * 0.5 / sqrt(500));
        CHECK(dci_stream_solve(&stream, NULL, doubles(16), &report) >= 0 && report.ess >= 200);
    }
}

static void bad_input_leaves_the_sums_alone(void)
{
    dci_stream stream = new_stream(1, 4), vast = stream, hollow = stream;
    const dci_samples holed = table((double[]){0.5, not_a_number()}, 2, 1),
                      good = table(high, 1, 1);
    const dci_samples heavy = weighted(high, 1, 1, (double[]){1e200});
    const dci_options boxed = {.box = {low, high}};
    double w[4];
    vast.bins = SIZE_MAX;
    hollow.bins = 0;
    CHECK_ERROR(dci_stream_observe(&stream, &holed, &report), DCI_ERR_DATA, "row 1");
    CHECK_ERROR(dci_stream_tell(&stream, &heavy, &report), DCI_ERR_DATA, "1e100");
    CHECK_ERROR(dci_stream_tell(&vast, &good, &report), DCI_ERR_TOO_LARGE, "cells");
    CHECK_ERROR(dci_stream_weights(&hollow, w, &good, w, &report), DCI_ERR_ARGUMENT, "bins");
    CHECK_ERROR(dci_stream_solve(&stream, &boxed, w, &report), DCI_ERR_ARGUMENT, "options.box");
    CHECK_ERROR(dci_stream_solve(&stream, NULL, w, &report), DCI_ERR_DATA, "no observations");
    check_same(stream.sums, doubles(19), 19, 0);
    CHECK(dci_stream_observe(&stream, &good, NULL) == DCI_OK);
    CHECK_ERROR(dci_stream_solve(&stream, NULL, w, &report), DCI_ERR_DATA, "no run");
    stream.sums[3] = -1;
    CHECK_ERROR(dci_stream_solve(&stream, NULL, w, &report), DCI_ERR_DATA, "sums[3]");
}

static void weights_cannot_replace_those_of_the_cells(void)
{
    const dci_samples runs = table((double[]){0.9, 0.1}, 2, 1);
    dci_stream stream = {1, 2, {low, high}, doubles(DCI_STREAM_LENGTH(2))};
    double w[] = {0.25, 0.75};
    CHECK(dci_stream_tell(&stream, &runs, NULL) == DCI_OK);
    CHECK_ERROR(dci_stream_weights(&stream, w, &runs, w, &report), DCI_ERR_ARGUMENT,
                "cell_weights");
    CHECK(w[0] == 0.25 && w[1] == 0.75);
}

/* What a stream of two cells asks for, if the share `upper` is observed in the second. */
static size_t runs_wanted(dci_plan plan, double upper, size_t lower_runs, size_t upper_runs)
{
    const double centres[] = {0.25, 0.75};
    const dci_samples observed = weighted(centres, 2, 1, (double[]){1 - upper, upper});
    dci_stream stream = new_stream(1, 2);
    size_t more = 0;
    CHECK(dci_stream_observe(&stream, &observed, NULL) == DCI_OK);
    for (size_t i = 0; i < lower_runs + upper_runs; i++) {
        const dci_samples run = table(centres + (i >= lower_runs), 1, 1);
        CHECK(dci_stream_tell(&stream, &run, NULL) == DCI_OK);
    }
    plan.budget = 100000;
    CHECK(dci_stream_ask(&stream, &plan, NULL, &more, NULL) == DCI_OK);
    return more;
}

static void a_cell_with_hardly_any_weight_has_no_quota(void)
{
    CHECK(runs_wanted((dci_plan){.ess = 100}, 0.0005, 120, 0) == 0);
    CHECK(runs_wanted((dci_plan){.ess = 100}, 0.002, 120, 0) > 0);
}

/* One run in 10 lands in the second cell, which needs 30 more. */
static void the_runs_wanted_go_by_the_cell_that_fills_slowest(void)
{
    CHECK_NEAR((double)runs_wanted((dci_plan){.ess = 80}, 0.5, 90, 10), 300, 10);
}

/* The first cell has its quota, but the lone run in the second leaves an effective size of 14. */
static void light_cells_do_not_leave_the_effective_size_short(void)
{
    CHECK(runs_wanted((dci_plan){.ess = 100, .light_mass = 0.3}, 0.25, 80, 1) > 0);
}

void test_stream(void)
{
    TEST(weights_cannot_replace_those_of_the_cells);
    TEST(streamed_merged_and_one_shot_weights_agree);
    TEST(the_sums_have_their_documented_layout);
    TEST(asking_leads_to_the_wanted_size_or_the_budget);
    TEST(bad_input_leaves_the_sums_alone);
    TEST(a_cell_with_hardly_any_weight_has_no_quota);
    TEST(the_runs_wanted_go_by_the_cell_that_fills_slowest);
    TEST(light_cells_do_not_leave_the_effective_size_short);
}

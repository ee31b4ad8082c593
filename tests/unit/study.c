/* The sampling loop, on the heat benchmark and on a model whose outputs are its parameters. */
#include "../../examples/common/heat.h"
#include "support.h"

#include <stdlib.h>

typedef struct {
    dci_rng rng;
    size_t dim, runs, largest_batch;
    size_t fail_every, stop_after, error_after; /* 0 for never */
} rig;

static int sample(size_t count, double *parameters, void *user)
{
    rig *r = user;
    for (size_t j = 0; j < count * r->dim; j++) parameters[j] = dci_rng_uniform(&r->rng);
    return 0;
}

static int evaluate(size_t count, const double *parameters, double *outputs, void *user)
{
    rig *r = user;
    if (count > r->largest_batch) r->largest_batch = count;
    for (size_t i = 0; i < count; i++) {
        memcpy(outputs + i * r->dim, parameters + i * r->dim, r->dim * sizeof *outputs);
        r->runs++;
        if (r->fail_every && r->runs % r->fail_every == 0) outputs[i * r->dim] = infinity();
        if (r->runs == r->stop_after) return 1;
        if (r->runs == r->error_after) return -1;
    }
    return 0;
}

static dci_status run(dci_study *study, rig *r, dci_report *report)
{
    return dci_study_run(study, &(dci_model){sample, r, evaluate, r}, report);
}

/* The weights are valid, and each run still has its own parameters. */
static void check_kept(const dci_study *study, size_t runs)
{
    if (!CHECK(study->outputs.n == runs && study->parameters.n == runs && study->weights)) return;
    check_valid(study->weights, runs);
    check_same(study->outputs.x, study->parameters.x, runs * study->outputs.dim, 0);
    CHECK(study->parameters.weights == study->weights && study->partition->n == runs);
}

static dci_target hump(size_t dim)
{
    dci_rng rng = {.seed = 99};
    return target(table(draw(&rng, HUMP, 400, dim), 400, dim));
}

static const double low[] = {0, 0}, high[] = {1, 1};

static void a_finished_loop_has_the_wanted_size(void)
{
    const double centres[] = {0.1, 0.3, 0.5, 0.55, 0.7, 0.9, 0.2, 0.8, 0.6, 0.4};
    const dci_options kinds[] = {{.cells = DCI_CELLS_AUTO},
                                 {.cells = DCI_CELLS_KMEANS, .bins = 12},
                                 {.cells = DCI_CELLS_GRID},
                                 {.cells = DCI_CELLS_GRID, .bins = 6, .range = {low, high}},
                                 {.cells = DCI_CELLS_GIVEN, .bins = 5, .centres = centres}};
    for (size_t trial = 0; trial < 20; trial++) {
        const size_t dim = 1 + trial % 2;
        rig r = {.rng = {.seed = trial}, .dim = dim};
        /* So much light mass leaves cells without a quota that still count in the size. */
        const dci_plan plan = {.parameter_dim = dim,
                               .dim = dim,
                               .ess = 250,
                               .budget = 100000,
                               .batch = 37,
                               .light_mass = trial < 10 ? 0 : 0.5};
        dci_study *study = create_study(plan, hump(dim), kinds[trial % 5]);
        dci_report report;
        double squares = 0;
        CHECK(run(study, &r, &report) == DCI_OK && report.shortfall == 0);
        check_kept(study, r.runs);
        for (size_t i = 0; i < r.runs; i++) squares += study->weights[i] * study->weights[i];
        CHECK(1 / squares >= 250 && r.largest_batch == 37 && r.runs < 20 * 250);
        CHECK_NEAR(report.ess, 1 / squares, 1e-9);
        dci_study_free(study);
    }
}

static void quotas_are_met_cell_by_cell(void)
{
    const size_t quotas[] = {3, 0, 40, 9};
    const dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 4, .range = {low, high}};
    for (int each = 0; each < 2; each++) {
        const dci_plan plan = {.parameter_dim = 1,
                               .dim = 1,
                               .budget = 1000,
                               .batch = 1,
                               .quota = each ? 0 : 20,
                               .cell_quotas = each ? quotas : NULL};
        rig r = {.dim = 1};
        dci_study *study = create_study(plan, hump(1), grid);
        size_t counts[4] = {0};
        CHECK(run(study, &r, NULL) == DCI_OK);
        for (size_t i = 0; i < r.runs; i++) counts[(size_t)(4 * study->outputs.x[i])]++;
        for (size_t c = 0; c < 4; c++) CHECK(counts[c] >= (each ? quotas[c] : 20));
        const size_t last = study->partition->cell_of[r.runs - 1];
        CHECK(counts[last] == (each ? quotas[last] : 20)); /* and not a run more */
        check_same(study->weights, solve(table(study->outputs.x, r.runs, 1), hump(1), &grid, NULL),
                   r.runs, 1e-14);
        dci_study_free(study);
    }
}

static int sample_rods(size_t count, double *rods, void *user)
{
    for (size_t i = 0; i < count; i++) {
        rods[2 * i] = 1.95 + 0.1 * dci_rng_uniform(user);
        rods[2 * i + 1] = 0.75 + 0.5 * dci_rng_uniform(user);
    }
    return 0;
}

static int evaluate_rods(size_t count, const double *rods, double *outputs, void *user)
{
    (void)user;
    for (size_t i = 0; i < count; i++) outputs[i] = heat_temperature(rods[2 * i], rods[2 * i + 1]);
    return 0;
}

static double measured(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf((x - 0.595) / 0.003);
}

static void the_heat_probability_is_unbiased(void)
{
    enum { TRIALS = 40 };
    const dci_plan plan = {
        .parameter_dim = 2, .dim = 1, .ess = 1000, .budget = 100000, .batch = 500};
    const dci_event a = {.box = {(double[]){2.01, 0.95}, (double[]){2.02, 1.0}}};
    double mean = 0, square = 0;
    for (uint64_t trial = 0; trial < TRIALS; trial++) {
        dci_rng rng = {.seed = trial};
        dci_study *study = create_study(plan, (dci_target){.cdf = measured}, (dci_options){0});
        double p = 0;
        CHECK(dci_study_run(study, &(dci_model){sample_rods, &rng, evaluate_rods, NULL}, NULL) ==
              DCI_OK);
        CHECK(dci_probability(&study->parameters, &a, &p, NULL) == DCI_OK);
        mean += p / TRIALS;
        square += p * p / TRIALS;
        dci_study_free(study);
    }
    CHECK_NEAR(mean, 0.0197, 4 * sqrt((square - mean * mean) / (TRIALS - 1))); /* by quadrature */
}

static void an_unreachable_target_ends_at_the_budget(void)
{
    const double half[] = {0.5, 1.5}, all[] = {1.5, 1.6}, two = 2, beyond = 1.2;
    const dci_options wide = {.cells = DCI_CELLS_GRID, .bins = 10, .range = {low, &two}};
    const dci_options apart = {.cells = DCI_CELLS_GRID, .bins = 10, .range = {&beyond, &two}};
    const struct {
        const double *observed;
        dci_options options;
        double shortfall;
    } cases[] = {{half, wide, 0.5}, {all, wide, 1}, {all, apart, 1}, {all, {.seed = 0}, 1}};
    for (size_t c = 0; c < COUNT(cases); c++) {
        const dci_plan plan = {.parameter_dim = 1, .dim = 1, .ess = 100, .budget = 1234};
        dci_study *study =
            create_study(plan, target(table(cases[c].observed, 2, 1)), cases[c].options);
        rig r = {.dim = 1};
        dci_report report;
        size_t more = 1;
        CHECK(run(study, &r, &report) == DCI_WARN_BUDGET && strstr(report.message, "1234"));
        CHECK_NEAR(report.shortfall, cases[c].shortfall, 1e-12);
        check_kept(study, 1234);
        CHECK(dci_study_ask(study, &more, NULL) == DCI_WARN_BUDGET && more == 0 && r.runs == 1234);
        dci_study_free(study);
    }
}

static const dci_plan usual = {
    .parameter_dim = 2, .dim = 2, .ess = 150, .budget = 50000, .batch = 20};

static void failed_runs_are_counted_and_skipped(void)
{
    rig some = {.dim = 2, .fail_every = 7}, every = {.dim = 2, .fail_every = 1};
    dci_study *study = create_study(usual, hump(2), (dci_options){0});
    CHECK(run(study, &some, NULL) == DCI_OK && study->failed == some.runs / 7);
    check_kept(study, some.runs - some.runs / 7);
    dci_study_free(study);
    study = create_study(usual, hump(2), (dci_options){0});
    CHECK_ERROR(run(study, &every, &report), DCI_ERR_DATA, "; 100 have failed");
    dci_study_free(study);
}

static int stop_late(const dci_progress *progress, void *user)
{
    CHECK(progress->done <= progress->total);
    return progress->done >= *(size_t *)user;
}

static void a_stopped_loop_keeps_its_runs_and_goes_on(void)
{
    size_t limit = 0;
    rig r = {.dim = 2, .stop_after = 75, .error_after = 90};
    dci_study *study =
        create_study(usual, hump(2), (dci_options){.progress = stop_late, .user = &limit});
    dci_report stopped;
    CHECK_ERROR(run(study, &r, &report), DCI_ERR_STOPPED, "no finished run");
    limit = 40;
    CHECK(run(study, &r, &stopped) == DCI_WARN_STOPPED && stopped.shortfall > 0.5);
    check_kept(study, 40);
    limit = SIZE_MAX;
    CHECK_ERROR(run(study, &r, &report), DCI_WARN_STOPPED, "runs to go");
    check_kept(study, 75);
    CHECK_ERROR(run(study, &r, &report), DCI_ERR_CALLBACK, "after 90 finished runs");
    CHECK_ERROR(dci_moments(&study->parameters, NULL, NULL, &report), DCI_ERR_DATA, "are zero");
    CHECK(run(study, &r, NULL) == DCI_OK && study->failed == 0);
    check_kept(study, r.runs);
    dci_study_free(study);
}

static void any_grouping_of_runs_resumes_a_study(void)
{
    const size_t groups[] = {1, 13, 100000};
    rig r = {.dim = 2};
    dci_study *whole = create_study(usual, hump(2), (dci_options){0});
    CHECK(run(whole, &r, NULL) == DCI_OK);
    for (size_t g = 0; g < COUNT(groups); g++) {
        dci_study *study = create_study(usual, hump(2), (dci_options){0});
        size_t more = 0;
        CHECK(dci_study_ask(study, &more, NULL) == DCI_OK && more == 150);
        for (size_t i = 0; i < r.runs; i += groups[g]) {
            const size_t count = r.runs - i < groups[g] ? r.runs - i : groups[g];
            const double *rows = whole->outputs.x + 2 * i;
            if (g == 1 && i > 0 && i < 200)
                CHECK(dci_study_solve(study, NULL) == DCI_WARN_SHORTFALL);
            CHECK(dci_study_tell(study, count, rows, rows, NULL) == DCI_OK && !study->weights);
            CHECK(dci_study_ask(study, &more, NULL) == DCI_OK);
        }
        CHECK(more == 0 && dci_study_solve(study, NULL) == DCI_OK);
        check_same(study->weights, whole->weights, r.runs, 0);
        dci_study_free(study);
    }
    dci_study_free(whole);
}

static void running_out_of_memory_loses_no_run(void)
{
    const dci_plan plan = {
        .parameter_dim = 1, .dim = 1, .ess = 20, .budget = 900, .batch = 9, .pilot = 15};
    const dci_target observed = hump(1);
    size_t fail_at = 3; /* after those of dci_study_create */
    for (int failed = 1; failed; fail_at++) {
        ledger book = {.fail_at = fail_at};
        rig r = {.dim = 1};
        dci_study *study = create_study(plan, observed, (dci_options){.memory = memory_of(&book)});
        const dci_status status = run(study, &r, NULL);
        failed = book.made >= fail_at;
        CHECK(status == (failed ? DCI_ERR_MEMORY : DCI_OK) && study->outputs.n == r.runs);
        if (failed) CHECK(run(study, &r, NULL) == DCI_OK);
        check_kept(study, r.runs);
        dci_study_free(study);
        CHECK(book.live == 0);
    }
}

/* The user's cells take a longer way through the planning than our own. */
static void ask_tell_and_solve_can_be_repeated_after_any_allocation_fails(void)
{
    const dci_plan plan = {.parameter_dim = 1, .dim = 1, .ess = 5, .budget = 900};
    const dci_target observed = hump(1);
    dci_rng rng = {.seed = 1};
    const double *x = draw(&rng, UNIFORM, 60, 1);
    dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 4, .range = {low, high}};
    const double *expected = solve(table(x, 60, 1), observed, &grid, NULL);
    size_t fail_at = 3, more; /* after those of dci_study_create */
    for (int failed = 1; failed; fail_at++) {
        ledger book = {.fail_at = fail_at};
        grid.memory = memory_of(&book);
        dci_study *study = create_study(plan, observed, grid);
        int errors = 0;
        for (size_t i = 0; i < 60; i += 30) {
            for (; dci_study_tell(study, 30, x + i, x + i, NULL) == DCI_ERR_MEMORY; errors++)
                CHECK(study->outputs.n == i);
            for (more = 777; dci_study_ask(study, &more, NULL) == DCI_ERR_MEMORY; errors++)
                CHECK(more == 777);
        }
        while (dci_study_solve(study, NULL) == DCI_ERR_MEMORY) errors++;
        failed = book.made >= fail_at;
        CHECK(errors == failed);
        check_kept(study, 60);
        check_same(study->weights, expected, 60, 1e-14);
        dci_study_free(study);
        CHECK(book.live == 0);
    }
}

/* By bisection. Each refusal must name the size that is asked for. */
static size_t least_buffer_accepted(dci_plan plan, dci_target observed, dci_options o)
{
    const size_t asked = o.memory.size;
    size_t refused = 0, accepted = asked;
    while (accepted - refused > 1) {
        dci_study *study = NULL;
        dci_report report;
        o.memory.size = (refused + accepted) / 2;
        const dci_status status = dci_study_create(&plan, &observed, &o, &study, &report);
        CHECK(status == DCI_OK || (status == DCI_ERR_MEMORY && report.bytes == asked));
        *(status == DCI_OK ? &accepted : &refused) = o.memory.size;
    }
    return accepted;
}

static void a_study_lives_in_any_buffer_that_it_accepts(void)
{
    for (size_t trial = 0; trial < 24; trial++) {
        const size_t dim = 1 + trial % 2;
        const dci_plan plan = {
            .parameter_dim = dim, .dim = dim, .ess = trial % 12 < 6 ? 1e4 : 60, .budget = 400};
        const dci_target observed = hump(dim);
        dci_options o = {.cells = (dci_cells)(trial % 3)};
        o.memory.size = dci_study_size(&plan, &observed, &o);
        o.memory.buffer = temporary(o.memory.size);
        if (trial >= 12) o.memory.size = least_buffer_accepted(plan, observed, o);
        dci_study *study = create_study(plan, observed, o);
        rig r = {.dim = dim};
        CHECK(run(study, &r, NULL) >= 0);
        check_kept(study, r.runs);
        CHECK_ERROR(dci_study_tell(study, 401, low, low, &report), DCI_ERR_MEMORY,
                    "only its budget");
        dci_study_free(study);
    }
}

static double narrow(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return normal_cdf((x - 0.5) / 0.03);
}

/* The pilot has a few runs under this target, too few to shape it. One study's spread scatters by
 * 5% of the target's, so several are averaged. */
static void cells_sharpen_as_runs_come_in(void)
{
    enum { TRIALS = 8 };
    const dci_plan plan = {.parameter_dim = 2, .dim = 2, .ess = 100, .budget = 100000};
    rig r = {.dim = 2};
    double spread = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        dci_study *study = create_study(plan, (dci_target){.cdf = narrow}, (dci_options){0});
        double covariance[4];
        CHECK(run(study, &r, NULL) == DCI_OK);
        CHECK(dci_moments(&study->outputs, NULL, covariance, NULL) == DCI_OK);
        spread += (sqrt(covariance[0]) + sqrt(covariance[3])) / (2 * TRIALS);
        dci_study_free(study);
    }
    CHECK_NEAR(spread / 0.03, 1, 0.35);
}

static void a_grid_that_misses_observations_warns(void)
{
    const double half = 0.5;
    const dci_plan plan = {.parameter_dim = 1, .dim = 1, .ess = 100, .budget = 100000};
    dci_study *study =
        create_study(plan, hump(1), (dci_options){.cells = DCI_CELLS_GRID, .range = {low, &half}});
    rig r = {.dim = 1};
    dci_report report;
    CHECK(run(study, &r, &report) == DCI_WARN_UNCOVERED);
    CHECK_NEAR(report.uncovered, 0.5, 4 * 0.5 / sqrt(400));
    dci_study_free(study);
}

/* Observations in the last cell that the model reaches split some weight into the next. */
static void a_cell_with_no_observation_costs_no_runs(void)
{
    const double two = 2;
    const dci_plan plan = {.parameter_dim = 1, .dim = 1, .ess = 100, .budget = 100000};
    const dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 10, .range = {low, &two}};
    rig r = {.dim = 1};
    dci_study *study =
        create_study(plan, target(table(draw(&r.rng, UNIFORM, 500, 1), 500, 1)), grid);
    CHECK(run(study, &r, NULL) == DCI_OK && r.runs < 500);
    dci_study_free(study);
}

static void ask_shows_the_uncovered_mass_from_the_pilot_on(void)
{
    const double two = 2, half[] = {0.5, 1.5};
    const dci_options kinds[] = {{.cells = DCI_CELLS_AUTO},
                                 {.cells = DCI_CELLS_GRID, .bins = 10, .range = {low, &two}}};
    const dci_plan plan = {.dim = 1, .ess = 100, .budget = 100000};
    dci_rng rng = {.seed = 1};
    for (size_t kind = 0; kind < COUNT(kinds); kind++) {
        dci_study *study = create_study(plan, target(table(half, 2, 1)), kinds[kind]);
        dci_report report;
        size_t more;
        for (size_t told = 0; told < 300; told += 20) {
            CHECK(dci_study_tell(study, 20, NULL, draw(&rng, UNIFORM, 20, 1), NULL) == DCI_OK);
            CHECK(dci_study_ask(study, &more, &report) == DCI_OK);
            if (told + 20 >= 100) CHECK_NEAR(report.uncovered, 0.5, 1e-12);
        }
        double *wider = draw(&rng, UNIFORM, 300, 1);
        for (size_t i = 0; i < 300; i++) wider[i] *= 2;
        CHECK(dci_study_tell(study, 300, NULL, wider, NULL) == DCI_OK);
        CHECK(dci_study_ask(study, &more, &report) == DCI_OK && report.uncovered == 0);
        dci_study_free(study);
    }
}

static int by_first(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static int by_first_falling(const void *a, const void *b) { return by_first(b, a); }

static int by_first_outwards(const void *a, const void *b)
{
    return by_first(&(double){fabs(*(const double *)a - 0.5)},
                    &(double){fabs(*(const double *)b - 0.5)});
}

/* The KS distance of the first output from the observed, after telling the runs in groups. */
static double misfit_when_told(const double *x, size_t n, size_t dim, size_t group, dci_cells cells)
{
    const dci_target observed = hump(dim);
    dci_study *study = create_study((dci_plan){.dim = dim, .ess = 500, .budget = 9999}, observed,
                                    (dci_options){.cells = cells});
    size_t more;
    double ks = 1;
    for (size_t i = 0; i < n; i += group) {
        CHECK(dci_study_tell(study, group, NULL, x + i * dim, NULL) == DCI_OK);
        CHECK(dci_study_ask(study, &more, NULL) == DCI_OK);
    }
    CHECK(dci_study_solve(study, NULL) >= 0);
    CHECK(dci_distance(&study->outputs, &observed, 0, NULL, &ks, NULL, NULL) == DCI_OK);
    dci_study_free(study);
    return ks;
}

/* Going by their number alone, the cells would come from just over half of these runs. One misfit
 * scatters by a fifth of itself, so each kind of cells is judged by the sum of its misfits on a
 * line and in a plane. */
static void sorted_runs_give_cells_as_good_as_any(void)
{
    enum { RUNS = 1900 };
    int (*const orders[])(const void *, const void *) = {by_first, by_first_falling,
                                                         by_first_outwards};
    dci_rng rng = {.seed = 1};
    for (dci_cells cells = DCI_CELLS_AUTO; cells <= DCI_CELLS_KMEANS; cells++) {
        double shuffled = 0, at_once[COUNT(orders)] = {0}, in_groups[COUNT(orders)] = {0};
        for (size_t dim = 1; dim <= 2; dim++) {
            double *x = draw(&rng, UNIFORM, RUNS, dim);
            shuffled += misfit_when_told(x, RUNS, dim, RUNS, cells);
            for (size_t order = 0; order < COUNT(orders); order++) {
                qsort(x, RUNS, dim * sizeof *x, orders[order]);
                at_once[order] += misfit_when_told(x, RUNS, dim, RUNS, cells);
                in_groups[order] += misfit_when_told(x, RUNS, dim, 100, cells);
            }
        }
        for (size_t order = 0; order < COUNT(orders); order++) {
            CHECK(at_once[order] < 1.5 * shuffled);
            CHECK(in_groups[order] < 1.5 * shuffled);
        }
    }
}

static void a_joint_cdf_is_tabulated_once(void)
{
    size_t calls = 0;
    const dci_options grid = {.cells = DCI_CELLS_GRID, .bins = 3};
    dci_study *study =
        create_study(usual, (dci_target){.joint_cdf = counted_square_cdf, .user = &calls}, grid);
    rig r = {.dim = 2};
    CHECK(run(study, &r, NULL) >= 0);
    CHECK(calls > 512 * 512 && calls < 2 * 512 * 512);
    dci_study_free(study);
}

static void bad_plans_are_named(void)
{
    const dci_target y = hump(2);
    const struct {
        dci_plan plan;
        dci_options options;
        dci_status status;
        const char *words;
    } cases[] = {
        {{.dim = 2, .budget = 9}, {0}, DCI_ERR_ARGUMENT, "ess, quota or cell_quotas"},
        {{.dim = 2, .ess = 9}, {0}, DCI_ERR_ARGUMENT, "budget"},
        {{.dim = 2, .ess = -9, .budget = 9}, {0}, DCI_ERR_ARGUMENT, "plan.ess"},
        {{.ess = 9, .budget = 9}, {0}, DCI_ERR_ARGUMENT, "plan.dim"},
        {{.dim = 1, .ess = 9, .budget = 9}, {0}, DCI_ERR_ARGUMENT, "columns"},
        {{.dim = 2, .cell_quotas = &usual.batch, .budget = 9},
         {0},
         DCI_ERR_ARGUMENT,
         "plan.cell_quotas"},
        {{.parameter_dim = SIZE_MAX, .dim = 2, .ess = 9, .budget = 9},
         {0},
         DCI_ERR_TOO_LARGE,
         "overflows"},
        {{.dim = 2, .ess = 9, .budget = 9},
         {.method = DCI_METHOD_NAIVE},
         DCI_ERR_ARGUMENT,
         "binned"},
        {{.dim = 2, .ess = 9, .budget = 9},
         {.cells = DCI_CELLS_GRID, .bins = 5000},
         DCI_ERR_TOO_LARGE,
         "cells"},
    };
    dci_study *study = NULL;
    for (size_t c = 0; c < COUNT(cases); c++)
        CHECK_ERROR(dci_study_create(&cases[c].plan, &y, &cases[c].options, &study, &report),
                    cases[c].status, cases[c].words);
    CHECK_ERROR(dci_study_solve(study, &report), DCI_ERR_ARGUMENT, "study is NULL");
    dci_study_free(study);
    study = create_study(usual, y, (dci_options){0});
    CHECK_ERROR(dci_study_run(study, &(dci_model){0}, &report), DCI_ERR_ARGUMENT, "both sample");
    CHECK_ERROR(dci_study_tell(study, 1, NULL, low, &report), DCI_ERR_ARGUMENT, "parameters");
    dci_study_free(study);
}

void test_study(void)
{
    TEST(a_finished_loop_has_the_wanted_size);
    TEST(quotas_are_met_cell_by_cell);
    TEST(the_heat_probability_is_unbiased);
    TEST(an_unreachable_target_ends_at_the_budget);
    TEST(failed_runs_are_counted_and_skipped);
    TEST(a_stopped_loop_keeps_its_runs_and_goes_on);
    TEST(any_grouping_of_runs_resumes_a_study);
    TEST(running_out_of_memory_loses_no_run);
    TEST(ask_tell_and_solve_can_be_repeated_after_any_allocation_fails);
    TEST(a_study_lives_in_any_buffer_that_it_accepts);
    TEST(cells_sharpen_as_runs_come_in);
    TEST(a_grid_that_misses_observations_warns);
    TEST(a_cell_with_no_observation_costs_no_runs);
    TEST(ask_shows_the_uncovered_mass_from_the_pilot_on);
    TEST(sorted_runs_give_cells_as_good_as_any);
    TEST(a_joint_cdf_is_tabulated_once);
    TEST(bad_plans_are_named);
}

/* dci_explained and dci_choose_outputs. */
#include "support.h"

static double *explain(dci_samples parameters, dci_samples outputs, const double *noise)
{
    double *shares = doubles(parameters.dim);
    CHECK(dci_explained(&parameters, &outputs, noise, NULL, shares, NULL) == DCI_OK);
    return shares;
}

static void shares_are_those_of_the_conditional_mean(void)
{
    dci_rng rng = {.seed = 1};
    double *p = draw(&rng, NORMAL, 4000, 4), *q = doubles(4000 * 2);
    for (size_t i = 0; i < 4000; i++) {
        q[2 * i] = p[4 * i] + p[4 * i + 1];
        q[2 * i + 1] = pow(p[4 * i + 2], 3);
    }
    check_same(explain(table(p, 4000, 4), table(q, 4000, 2), NULL), (double[]){0.5, 0.5, 1, 0}, 4,
               0.06);
}

static void noise_hides_its_part_of_a_parameter(void)
{
    dci_rng rng = {.seed = 2};
    const dci_samples p = table(draw(&rng, NORMAL, 4000, 1), 4000, 1);
    CHECK_NEAR(*explain(p, p, (double[]){0.5}), 1 / (1 + 0.25), 0.03);
    CHECK_NEAR(*explain(p, p, (double[]){0}), 1, 1e-3);
}

/* The weights give p1 a deviation of 1/2, so p0 + p1 explains 4/5 of p0 and 1/5 of p1. */
static void rows_count_by_the_weights_of_either_table(void)
{
    dci_rng rng = {.seed = 3};
    double *p = draw(&rng, NORMAL, 4000, 2), *q = doubles(4000), *mass = doubles(4000);
    for (size_t i = 0; i < 4000; i++) {
        q[i] = p[2 * i] + p[2 * i + 1];
        mass[i] = exp(-1.5 * p[2 * i + 1] * p[2 * i + 1]);
    }
    const double *shares = explain(weighted(p, 4000, 2, mass), table(q, 4000, 1), NULL);
    check_same(shares, (double[]){0.8, 0.2}, 2, 0.04);
    check_same(explain(table(p, 4000, 2), weighted(q, 4000, 1, mass), NULL), shares, 2, 0);
    const double *other = draw(&rng, UNIFORM, 4000, 1);
    check_same(explain(weighted(p, 4000, 2, mass), weighted(q, 4000, 1, other), NULL), shares, 2,
               0);
}

/* There are more features than rows, so a share that was judged on the fitted rows would be 1. */
static void unrelated_outputs_explain_nothing(void)
{
    dci_rng rng = {.seed = 4};
    const dci_samples p = table(draw(&rng, NORMAL, 100, 3), 100, 3);
    check_same(explain(p, table(draw(&rng, NORMAL, 100, 4), 100, 4), NULL), doubles(3), 3, 0.1);
    check_same(explain(p, table(doubles(100), 100, 1), NULL), doubles(3), 3, 0.01);
}

/* The outputs fix both parameters in 97% of the rows, and say nothing in the rest. */
static void failed_runs_hide_only_their_own_part(void)
{
    dci_rng rng = {.seed = 7};
    double *p = draw(&rng, NORMAL, 1000, 2), *q = doubles(2000);
    for (size_t i = 0; i < 1000; i++) {
        q[2 * i] = i % 33 ? p[2 * i] : -9999;
        q[2 * i + 1] = i % 33 ? p[2 * i] + 0.02 * p[2 * i + 1] : -9999;
    }
    check_same(explain(table(p, 1000, 2), table(q, 1000, 2), NULL), (double[]){0.97, 0.97}, 2,
               0.05);
}

static void copies_of_a_row_do_not_predict_each_other(void)
{
    const size_t n = 60, count = 3000;
    dci_rng rng = {.seed = 8};
    const dci_samples drawn = table(draw(&rng, NORMAL, n, 3), n, 3);
    size_t *rows = temporary(count * sizeof *rows);
    double *p = doubles(3 * count);
    CHECK(dci_resample(&drawn, count, NULL, rows, NULL) == DCI_OK);
    for (size_t i = 0; i < 3 * count; i++) p[i] = drawn.x[3 * rows[i / 3] + i % 3];
    const dci_samples first_two = {p, count, 2, 3, NULL};
    check_same(explain(table(p, count, 3), first_two, NULL), (double[]){1, 1, 0}, 3, 0.1);
}

static void the_levels_of_a_lone_discrete_parameter_are_not_copies(void)
{
    double *p = doubles(200);
    for (size_t i = 0; i < 200; i++) p[i] = i % 3 == 0;
    CHECK_NEAR(*explain(table(p, 200, 1), table(p, 200, 1), NULL), 1, 0.01);
}

/* The weights are worth about 240 rows, of which an even sample would hold a handful. A fit to so
 * few explains a chi-squared variate over 240 by chance, and one of a few terms stays below 25. */
static void a_few_heavy_rows_among_a_million_are_all_used(void)
{
    const size_t n = 1000000;
    dci_rng rng = {.seed = 9};
    double *p = draw(&rng, UNIFORM, n, 3), *mass = doubles(n);
    for (size_t i = 0; i < n; i++)
        mass[i] = 1e-12 + (fabs(p[3 * i] - 0.5) < 0.0077 && fabs(p[3 * i + 1] - 0.5) < 0.0077);
    const dci_samples first_two = {p, n, 2, 3, NULL};
    const double *shares = explain(weighted(p, n, 3, mass), first_two, NULL);
    check_same(shares, (double[]){1, 1}, 2, 0.01);
    CHECK_NEAR(shares[2], 0, 25 / 240.0);
}

static void a_long_tailed_parameter_is_explained_by_itself_or_its_logarithm(void)
{
    dci_rng rng = {.seed = 10};
    for (int deviation = 1; deviation <= 3; deviation++) {
        double *logs = draw_normal(&rng, 2000, 2, 0, deviation), *p = doubles(4000);
        for (size_t i = 0; i < 4000; i++) p[i] = exp(logs[i]);
        for (int raw = 0; raw < 2; raw++) {
            const dci_samples first = {raw ? p : logs, 2000, 1, 2, NULL};
            check_same(explain(table(p, 2000, 2), first, NULL), (double[]){1, 0}, 2, 0.02);
        }
    }
}

/* Every combination of `levels` evenly spaced values of the last parameter and many of the first.
 */
static dci_samples factorial(size_t n, size_t levels)
{
    double *p = doubles(2 * n);
    for (size_t i = 0; i < n; i++) {
        p[2 * i] = floor((double)i / (double)levels) * (double)levels / (double)n;
        p[2 * i + 1] = (double)(i % levels) / (double)(levels - 1);
    }
    return table(p, n, 2);
}

/* The output tells the four levels apart, though not in their order. */
static void the_order_of_a_factorial_design_does_not_change_a_share(void)
{
    const dci_samples p = factorial(400, 4);
    double *q = doubles(400);
    for (size_t i = 0; i < 400; i++) q[i] = (double)(i * 3 % 4 ^ 2);
    check_same(explain(p, table(q, 400, 1), NULL), (double[]){0, 1}, 2, 0.05);
}

/* The first candidate sees only part of one parameter, and the second all of the other. */
static void the_order_of_a_factorial_design_does_not_change_a_choice(void)
{
    const dci_samples p = factorial(6200, 2);
    size_t chosen = 0;
    CHECK(dci_choose_outputs(&p, &p, (double[]){0.3, 0}, 1, NULL, &chosen, NULL, NULL) == DCI_OK);
    CHECK(chosen == 1);
}

/* Output 0 is sensitive to p1 but drowned, and output 2 is a near copy of output 1. */
static void copies_and_drowned_sensors_are_passed_over(void)
{
    const size_t n = 1000;
    const double noise[] = {5000, 0.1, 0.1, 0.5, 1};
    dci_rng rng = {.seed = 5};
    double *p = draw(&rng, NORMAL, n, 3), *q = doubles(n * 5), explained[3];
    for (size_t i = 0; i < n; i++) {
        const double *own = p + 3 * i;
        const double row[] = {1000 * own[1], own[0], own[0] + 0.001 * own[1], own[1], own[2]};
        memcpy(q + 5 * i, row, sizeof row);
    }
    const dci_samples parameters = table(p, n, 3), outputs = table(q, n, 5);
    size_t chosen[3] = {0};
    dci_report report;
    CHECK(dci_choose_outputs(&parameters, &outputs, noise, 3, NULL, chosen, explained, &report) ==
          DCI_OK);
    CHECK((chosen[0] == 1 || chosen[0] == 2) && chosen[1] == 3 && chosen[2] == 4);
    check_same(explained, (double[]){0.99 / 3, 1.79 / 3, 2.29 / 3}, 3, 0.04);
    CHECK_NEAR(report.ess, (double)n, 1e-6);
}

static int stop_at_last_call(const dci_progress *progress, void *user)
{
    CHECK(progress->stage[0] && progress->done < progress->total);
    return --*(int *)user == 0;
}

static void progress_can_stop_a_choice(void)
{
    dci_rng rng = {.seed = 6};
    const dci_samples p = table(draw(&rng, NORMAL, 10, 2), 10, 2);
    int left = 3;
    const dci_options options = {.progress = stop_at_last_call, .user = &left};
    size_t chosen[2] = {7, 7};
    CHECK_ERROR(dci_choose_outputs(&p, &p, NULL, 2, &options, chosen, NULL, &report),
                DCI_ERR_STOPPED, "choosing");
    CHECK(left == 0 && chosen[0] == 7 && chosen[1] == 7);
}

static void check_refused(const dci_samples *p, const dci_samples *q, const double *noise,
                          dci_status status, const char *words)
{
    double shares[2] = {7, 7};
    size_t chosen = 7;
    CHECK_ERROR(dci_explained(p, q, noise, NULL, shares, &report), status, words);
    CHECK_ERROR(dci_choose_outputs(p, q, noise, 1, NULL, &chosen, shares, &report), status, words);
    CHECK(shares[0] == 7 && shares[1] == 7 && chosen == 7);
}

static void bad_tables_and_counts_are_named(void)
{
    const double x[] = {0, 1, 3, 4, 2, not_a_number()};
    const dci_samples good = table(x, 2, 2), longer = table(x, 4, 1), bad = table(x + 2, 2, 2);
    const dci_samples wide = table(doubles(2 * 5000), 2, 5000);
    check_refused(NULL, &good, NULL, DCI_ERR_ARGUMENT, "parameters is NULL");
    check_refused(&good, NULL, NULL, DCI_ERR_ARGUMENT, "outputs is NULL");
    check_refused(&bad, &good, NULL, DCI_ERR_DATA, "parameters: row 1, column 1 is NaN");
    check_refused(&good, &bad, NULL, DCI_ERR_DATA, "outputs: row 1, column 1 is NaN");
    check_refused(&good, &longer, NULL, DCI_ERR_ARGUMENT, "2 rows, but outputs has 4");
    check_refused(&good, &good, x + 4, DCI_ERR_ARGUMENT, "noise");
    check_refused(&good, &good, (double[]){-1, 0}, DCI_ERR_ARGUMENT, "noise");
    check_refused(&wide, &good, NULL, DCI_ERR_TOO_LARGE, "so many outputs and parameters");
    size_t chosen[3];
    for (size_t count = 0; count <= 3; count += 3)
        CHECK_ERROR(dci_choose_outputs(&good, &good, NULL, count, NULL, chosen, NULL, &report),
                    DCI_ERR_ARGUMENT, "from 1 to the 2 outputs");
    CHECK_ERROR(dci_explained(&good, &good, NULL, NULL, NULL, &report), DCI_ERR_ARGUMENT, "shares");
    CHECK_ERROR(dci_choose_outputs(&good, &good, NULL, 1, NULL, NULL, NULL, &report),
                DCI_ERR_ARGUMENT, "chosen is NULL");
}

/* The first of six outputs is the first parameter with as much noise again, so it explains half. */
static void useless_outputs_do_not_hide_a_share_in_a_small_table(void)
{
    enum { TRIALS = 8, N = 200, DIM = 6 };
    dci_rng rng = {.seed = 11};
    double share = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        double *p = draw(&rng, NORMAL, N, 1), *q = draw(&rng, NORMAL, N, DIM);
        for (size_t i = 0; i < N; i++) q[i * DIM] += p[i];
        share += *explain(table(p, N, 1), table(q, N, DIM), NULL) / TRIALS;
    }
    CHECK_NEAR(share, 0.5, 0.15);
}

static void one_more_output_never_explains_less(void)
{
    dci_rng rng = {.seed = 12};
    const dci_samples q = table(draw(&rng, NORMAL, 80, 4), 80, 4);
    double *p = draw_normal(&rng, 80, 1, 0, 0.5), explained[4];
    for (size_t i = 0; i < 80; i++) p[i] += q.x[4 * i];
    const dci_samples parameters = table(p, 80, 1);
    size_t chosen[4];
    if (!CHECK(dci_choose_outputs(&parameters, &q, NULL, 4, NULL, chosen, explained, NULL) ==
               DCI_OK))
        return;
    for (size_t j = 1; j < 4; j++) CHECK(explained[j] >= explained[j - 1]);
}

void test_explained(void)
{
    TEST(shares_are_those_of_the_conditional_mean);
    TEST(noise_hides_its_part_of_a_parameter);
    TEST(rows_count_by_the_weights_of_either_table);
    TEST(unrelated_outputs_explain_nothing);
    TEST(failed_runs_hide_only_their_own_part);
    TEST(copies_of_a_row_do_not_predict_each_other);
    TEST(the_levels_of_a_lone_discrete_parameter_are_not_copies);
    TEST(a_few_heavy_rows_among_a_million_are_all_used);
    TEST(a_long_tailed_parameter_is_explained_by_itself_or_its_logarithm);
    TEST(the_order_of_a_factorial_design_does_not_change_a_share);
    TEST(the_order_of_a_factorial_design_does_not_change_a_choice);
    TEST(copies_and_drowned_sensors_are_passed_over);
    TEST(progress_can_stop_a_choice);
    TEST(bad_tables_and_counts_are_named);
    TEST(useless_outputs_do_not_hide_a_share_in_a_small_table);
    TEST(one_more_output_never_explains_less);
}

/* dci_estimate, on specimens whose true parameters are known. */
#include "problems.h"

typedef struct {
    problem p;
    size_t k;
    double *truth, *estimates, *errors; /* a row for each specimen */
    dci_samples runs;
    dci_target observed;
    dci_options options;
} lot;

/* For models whose true laws are normal or lognormal. */
static lot draw_lot(uint64_t seed, model kind, size_t n, size_t m)
{
    dci_rng rng = {.seed = seed, .stream = (uint64_t)kind};
    const problem p = draw_problem(&rng, kind, n, m);
    const size_t k = MODEL[kind].parameters;
    double *truth = draw(&rng, NORMAL, m, k);
    for (size_t i = 0; i < m * k; i++) {
        const law of = MODEL[kind].truth[i % k];
        if (of.family == LAW_LOGNORMAL)
            truth[i] = of.a * exp(of.b * truth[i]);
        else if (of.family != LAW_STANDARD)
            truth[i] = of.a + of.b * truth[i];
    }
    for (size_t i = 0; i < m; i++)
        MODEL[kind].evaluate(truth + i * k, p.dim, p.readings + i * p.dim);
    return (lot){p,
                 k,
                 truth,
                 doubles(m * k),
                 doubles(m * k),
                 runs_of(p),
                 readings_of(p),
                 learning(p, DCI_METHOD_BINNED)};
}

static dci_status estimate(const lot *s, dci_report *report)
{
    return dci_estimate(&s->runs, &s->observed, &s->options, s->estimates, s->errors, report);
}

/* The share of the 90% intervals of parameter j that hold the truth. */
static double coverage(const lot *s, size_t j)
{
    double held = 0;
    for (size_t i = j; i < s->p.m * s->k; i += s->k)
        held += fabs(s->estimates[i] - s->truth[i]) <= 1.645 * s->errors[i];
    return held / (double)s->p.m;
}

/* The mean miss of parameter j, over its true standard deviation. */
static double miss(const lot *s, size_t j)
{
    double sum = 0;
    for (size_t i = j; i < s->p.m * s->k; i += s->k) sum += fabs(s->estimates[i] - s->truth[i]);
    return sum / (double)s->p.m / deviation_of(table(s->truth, s->p.m, s->k), j);
}

/* The standard error of one parameter's coverage: it is counted on 400 specimens, and its errors
 * are calibrated on some 200 runs. Those two give 0.026. But specimens that share a fit share its
 * error, and the coverage is found to scatter by this much. */
#define COVERAGE_ERROR 0.031

/* Checks that no parameter's coverage is low, and returns their mean. One that is high by chance
 * can come as near to 1 as intervals that are far too wide, so only a mean can show those. */
static double checked_coverage(const lot *s)
{
    double mean = 0;
    if (!CHECK(estimate(s, NULL) == DCI_OK)) return 0;
    for (size_t j = 0; j < s->k; j++) {
        CHECK(coverage(s, j) > 0.9 - 4 * COVERAGE_ERROR);
        mean += coverage(s, j) / (double)s->k;
    }
    return mean;
}

static void intervals_cover_85_to_95_percent(void)
{
    const model kinds[] = {CURVED, DECADES, EPIDEMIC, GAUGE};
    const size_t lots = 2 * COUNT(kinds);
    dci_rng rng = {.seed = 1};
    double sum = 0;
    for (size_t c = 0; c < lots; c++) {
        lot s = draw_lot(c, kinds[c / 2], 1000, 400);
        if (c % 2) s.observed = add_noise(&rng, s.p, 0, 0.05);
        sum += checked_coverage(&s);
    }
    CHECK_NEAR(sum / (double)lots, 0.9, 0.05);
}

/* A lot that shares few fits shares their errors, so these are means over lots and parameters. A
 * hundred runs on 14 axes are easily overfitted, and few runs are like a narrow lot. Calibrated on
 * as few as 30 runs, one lot's coverage has the standard error sqrt(0.9 * 0.1 / 30). */
static void intervals_hold_with_few_runs_and_for_narrow_lots(void)
{
    enum { LOTS = 8 };
    for (int narrow = 0; narrow <= 1; narrow++) {
        double mean = 0;
        for (uint64_t seed = 1; seed <= LOTS; seed++) {
            const lot s =
                narrow ? draw_lot(seed, CHAIN3, 40000, 100) : draw_lot(seed, PAIR14, 100, 100);
            CHECK(estimate(&s, NULL) >= 0);
            for (size_t j = 0; j < s.k; j++) mean += coverage(&s, j) / (double)(LOTS * s.k);
        }
        CHECK_NEAR(mean, 0.9, 4 * sqrt(0.9 * 0.1 / 30 / LOTS));
    }
}

/* Exact outputs fix both parameters of each. Noise that is not declared must not be magnified:
 * the guess alone misses the rate of recovery by 4 of the lot's deviations, and the lot's own mean
 * would miss by 0.8. Few runs lie near the epidemics, so their miss of 0.2 scatters by 0.06. */
static void estimates_are_far_sharper_than_the_lot(void)
{
    const model kinds[] = {CURVED, PAIR14, EPIDEMIC};
    dci_rng rng = {.seed = 1};
    for (size_t c = 0; c < COUNT(kinds); c++) {
        const lot s = draw_lot(c, kinds[c], 2000, 100);
        CHECK(estimate(&s, NULL) == DCI_OK);
        CHECK_NEAR(fmax(miss(&s, 0), miss(&s, 1)), 0, kinds[c] == EPIDEMIC ? 0.2 + 4 * 0.06 : 0.2);
        if (kinds[c] != EPIDEMIC) continue;
        add_noise(&rng, s.p, 0, 0.01);
        CHECK(estimate(&s, NULL) >= 0);
        CHECK_NEAR(fmax(miss(&s, 0), miss(&s, 1)), 0, 2);
        for (size_t j = 0; j < 2; j++) CHECK_NEAR(coverage(&s, j), 0.9, 0.1);
    }
}

/* The mean miss of `count` specimens from `first` on, as a lot of their own, from the first n runs.
 */
static double miss_of_some(lot s, size_t n, size_t first, size_t count)
{
    double sum = 0;
    s.runs.n = s.options.parameters.n = n;
    s.observed.samples.x += first * s.p.dim;
    s.observed.samples.n = count;
    CHECK(estimate(&s, NULL) == DCI_OK);
    for (size_t i = 0; i < s.k * count; i++) sum += fabs(s.estimates[i] - s.truth[first * s.k + i]);
    return sum / (double)count;
}

/* Only some runs are trained on, and they must be those round the lot, even a lot of one. The miss
 * goes as the square of their spacing, so 16 times the runs in 3 dimensions give a sixth. Round a
 * lot of one they are thinned more, to about 0.4; an even sample of them would give 1. A single
 * miss scatters by a third of itself, so these are means. */
static void many_runs_give_sharper_estimates(void)
{
    enum { LOTS = 5, SINGLES = 3 };
    double few = 0, many = 0, alone = 0;
    for (uint64_t seed = 1; seed <= LOTS; seed++) {
        const lot s = draw_lot(seed, CHAIN3, 64000, 50);
        few += miss_of_some(s, 4000, 0, s.p.m);
        many += miss_of_some(s, s.p.n, 0, s.p.m);
        for (size_t i = 0; i < SINGLES; i++) alone += miss_of_some(s, s.p.n, i, 1) / SINGLES;
    }
    CHECK_NEAR(many / few, 0, 0.4);
    CHECK_NEAR(alone / few, 0, 0.7);
}

/* One specimen of a thousand is 20 of the lot's deviations from the rest. */
static void an_odd_specimen_gets_its_own_parameters(void)
{
    const lot s = draw_lot(13, INDEPENDENT, 1000, 1000);
    for (size_t i = 0; i < 2 * s.p.m; i++) s.p.readings[i] /= 10;
    for (size_t odd = 1; odd <= 3; odd++) s.p.readings[2 * odd] = odd % 2 ? 1.2 : -1.2;
    CHECK(estimate(&s, NULL) == DCI_OK);
    for (size_t odd = 1; odd <= 3; odd++)
        CHECK_NEAR(s.estimates[3 * odd], s.p.readings[2 * odd], 1e-4);
}

/* Logarithms would bend the plane on which these skewed outputs lie. */
static void outputs_that_are_only_skewed_stay_as_they_are(void)
{
    const lot s = draw_lot(14, COLLINEAR, 500, 100);
    for (size_t i = 0; i < s.p.n + s.p.m; i++) {
        double *q = i < s.p.n ? s.p.outputs + 2 * i : s.p.readings + 2 * (i - s.p.n);
        q[1] += exp(q[0]) - q[0];
        q[0] = exp(q[0]);
    }
    CHECK(estimate(&s, NULL) == DCI_OK);
    CHECK_NEAR(miss(&s, 1), 0, 0.01);
}

/* The thin parameter is given as a rate over decades. As above, its exponent is found to a fifth of
 * its deviation of 0.5. */
static void a_parameter_with_a_long_tail_is_found_in_proportion(void)
{
    const lot s = draw_lot(15, CURVED, 2000, 400);
    double misses = 0;
    for (size_t i = 0; i < s.p.n; i++)
        s.p.parameters[3 * i + 1] = pow(10, s.p.parameters[3 * i + 1]);
    for (size_t i = 0; i < s.p.m; i++) s.truth[3 * i + 1] = pow(10, s.truth[3 * i + 1]);
    CHECK_NEAR(checked_coverage(&s), 0.9, 4 * COVERAGE_ERROR / sqrt(3));
    for (size_t i = 1; i < 3 * s.p.m; i += 3) misses += fabs(s.estimates[i] / s.truth[i] - 1);
    CHECK_NEAR(misses / (double)s.p.m, 0, log(10) * 0.5 / 5);
}

/* With noise of 0.75 on a standard normal parameter p, Bayes's rule gives 0.64 of the reading,
 * which misses by 0.64 of the noise less 0.36 p. Errors are calibrated on the runs that read like
 * the specimens, where the mean of p^2 is 0.36 + 0.64^2 (0.3^2 + 0.6^2). The parameter that no
 * output shows keeps its mean of 0 and its spread of 1. A fit to 30 neighbours adds some 3% to each
 * error, and a 90% point from 200 runs scatters by 10% with those fits. */
static void a_linear_model_gives_the_posterior_of_each_specimen(void)
{
    enum { LOTS = 16 };
    const double noise[] = {0.75, 0}, tolerance = 4 * 0.1 / sqrt(LOTS);
    const double error = hypot(0.64 * 0.75, 0.36 * sqrt(0.36 + 0.64 * 0.64 * 0.45));
    double slope = 0, squares = 0, errors[3] = {0, 0, 0}, unseen = 0;
    for (uint64_t seed = 1; seed <= LOTS; seed++) {
        lot s = draw_lot(seed, INDEPENDENT, 2000, 250);
        s.observed.noise = noise;
        CHECK(estimate(&s, NULL) == DCI_OK);
        for (size_t i = 0; i < s.p.m; i++) {
            slope += s.estimates[3 * i] * s.p.readings[2 * i];
            squares += s.p.readings[2 * i] * s.p.readings[2 * i];
        }
        for (size_t j = 0; j < 3; j++) errors[j] += mean_of(table(s.errors, s.p.m, 3), j) / LOTS;
        unseen += mean_of(table(s.estimates, s.p.m, 3), 2) / LOTS;
        CHECK_NEAR(miss(&s, 1), 0, 1e-4);
    }
    CHECK_NEAR(slope / squares, 0.64, 0.05);
    CHECK_NEAR(errors[0] / error, 1.03, tolerance);
    CHECK_NEAR(unseen, 0, 0.1);
    CHECK_NEAR(errors[2], 1.03, tolerance);
}

/* A flag that is set in 3 runs of 10 has the deviation 0.46. A plane through 32 runs on 8 axes
 * would scatter by over half of that, and their mean by under a fifth. A lot shares few
 * neighbourhoods, so its own figure varies by 0.04, and three are averaged. */
static void a_parameter_that_no_output_shows_gets_its_mean(void)
{
    enum { LOTS = 3 };
    dci_rng rng = {.seed = 16};
    double mean = 0, scatter = 0;
    for (uint64_t seed = 1; seed <= LOTS; seed++) {
        lot s = draw_lot(seed, EPIDEMIC, 1000, 100);
        s.observed = add_noise(&rng, s.p, 0, 0.3);
        for (size_t i = 0; i < s.p.n; i++) s.p.parameters[2 * i + 1] = dci_rng_uniform(&rng) < 0.3;
        CHECK(estimate(&s, NULL) == DCI_OK);
        mean += mean_of(table(s.estimates, s.p.m, 2), 1) / LOTS;
        scatter += deviation_of(table(s.estimates, s.p.m, 2), 1) / LOTS;
    }
    CHECK_NEAR(mean, 0.3, 0.08);
    CHECK_NEAR(scatter / 0.46, 0, 0.33);
}

static void errors_may_be_null_and_only_one_experiment_is_read(void)
{
    const dci_target nonsense = {.column_count = 9};
    lot s = draw_lot(3, CURVED, 300, 70);
    CHECK(estimate(&s, NULL) == DCI_OK);
    const double *expected = s.estimates;
    s.estimates = doubles(s.p.m * s.k);
    s.errors = NULL;
    s.observed.next = &nonsense;
    s.options.method = DCI_METHOD_DENSITY;
    CHECK(estimate(&s, NULL) == DCI_OK);
    check_same(s.estimates, expected, s.p.m * s.k, 0);
}

/* The one output that is measured is the second parameter. Rows of weight 0 get estimates too. */
static void columns_and_strides_are_read(void)
{
    const size_t second = 1;
    lot s = draw_lot(4, INDEPENDENT, 500, 100);
    double *weights = doubles(s.p.m);
    for (size_t i = 0; i < s.p.m; i += 2) weights[i] = 1;
    s.observed = (dci_target){
        {s.p.readings + 1, s.p.m, 1, 2, weights}, .columns = &second, .column_count = 1};
    s.options.parameters = (dci_samples){s.p.parameters + 1, s.p.n, 1, 3, NULL};
    CHECK(estimate(&s, NULL) == DCI_OK);
    for (size_t i = 0; i < s.p.m; i++) CHECK_NEAR(s.estimates[i], s.truth[3 * i + 1], 1e-4);
}

static void a_constant_is_returned_with_no_error(void)
{
    lot s = draw_lot(5, CURVED, 200, 40);
    for (size_t i = 0; i < s.p.n; i++) s.p.parameters[3 * i + 2] = 7;
    CHECK(estimate(&s, NULL) == DCI_OK);
    for (size_t i = 0; i < s.p.m; i++)
        CHECK(s.estimates[3 * i + 2] == 7 && s.errors[3 * i + 2] == 0);
}

static void intervals_allow_for_rounded_readings(void)
{
    const model kinds[] = {CURVED, GAUGE};
    double mean = 0;
    for (size_t c = 0; c < COUNT(kinds); c++) {
        const lot s = draw_lot(6, kinds[c], 2000, 400);
        for (size_t k = 0; k < s.p.dim; k++) round_column(s.p.readings, s.p.m, s.p.dim, k, 0.05);
        mean += checked_coverage(&s) / 2;
    }
    CHECK_NEAR(mean, 0.9, 4 * COVERAGE_ERROR / sqrt(2));
}

static void specimens_beyond_the_runs_are_warned_of(void)
{
    const lot s = draw_lot(9, CURVED, 500, 100);
    dci_report report;
    for (size_t i = 0; i < 20; i++) s.p.readings[2 * i + 1] = -5;
    CHECK(estimate(&s, &report) == DCI_WARN_UNCOVERED);
    CHECK_NEAR(report.uncovered, 0.2, 0.02);
}

/* Every output may be the array of an input. */
static void estimates_may_overwrite_an_input(void)
{
    for (int input = 0; input < 6; input++) {
        lot s = draw_lot(10, DECADES, 100, 100);
        double *const inputs[] = {s.p.readings, s.p.outputs, s.p.parameters};
        CHECK(estimate(&s, NULL) >= 0);
        const lot expected = s;
        s.estimates = input % 2 ? doubles(300) : inputs[input / 2];
        s.errors = input % 2 ? inputs[input / 2] : doubles(300);
        CHECK(estimate(&s, NULL) >= 0);
        check_same(s.estimates, expected.estimates, 300, 0);
        check_same(s.errors, expected.errors, 300, 0);
    }
}

static void check_refused(lot s, dci_status status, const char *words)
{
    CHECK_ERROR(estimate(&s, &report), status, words);
    for (size_t i = 0; i < s.p.m * s.k; i++) CHECK(s.estimates[i] == 0 && s.errors[i] == 0);
}

static void bad_input_is_refused(void)
{
    const double means[] = {0, 1}, negative[] = {0, -1};
    const lot s = draw_lot(11, CURVED, 50, 9);
    lot bad = s;
    CHECK_ERROR(dci_estimate(NULL, &s.observed, &s.options, s.estimates, NULL, &report),
                DCI_ERR_ARGUMENT, "predicted is NULL");
    CHECK_ERROR(dci_estimate(&s.runs, NULL, &s.options, s.estimates, NULL, &report),
                DCI_ERR_ARGUMENT, "observed is NULL");
    CHECK_ERROR(dci_estimate(&s.runs, &s.observed, NULL, s.estimates, NULL, &report),
                DCI_ERR_ARGUMENT, "options.parameters");
    CHECK_ERROR(dci_estimate(&s.runs, &s.observed, &s.options, NULL, s.errors, &report),
                DCI_ERR_ARGUMENT, "estimates is NULL");
    bad.observed = (dci_target){.means = means};
    check_refused(bad, DCI_ERR_ARGUMENT, "observed.samples");
    bad.observed = (dci_target){s.observed.samples, .noise = negative};
    check_refused(bad, DCI_ERR_ARGUMENT, "noise of output 1");
    bad = s;
    bad.runs.n = bad.options.parameters.n = 23;
    check_refused(bad, DCI_ERR_DATA, "23 distinct runs are too few");
    bad.runs.n = 24;
    check_refused(bad, DCI_ERR_ARGUMENT, "has 23 rows, but predicted has 24");
    bad = s;
    bad.options.parameters.dim = SIZE_MAX / 4;
    check_refused(bad, DCI_ERR_TOO_LARGE, "options.parameters");
    for (size_t i = 0; i < 2 * s.p.n; i++) s.p.outputs[i] = s.p.parameters[i] = (double)(i % 6);
    check_refused(s, DCI_ERR_DATA, "3 distinct runs are too few");
    s.p.parameters[7] = not_a_number();
    check_refused(s, DCI_ERR_DATA, "options.parameters: row 2, column 1 is NaN");
}

void test_specimens(void)
{
    TEST(intervals_cover_85_to_95_percent);
    TEST(intervals_hold_with_few_runs_and_for_narrow_lots);
    TEST(estimates_are_far_sharper_than_the_lot);
    TEST(many_runs_give_sharper_estimates);
    TEST(an_odd_specimen_gets_its_own_parameters);
    TEST(outputs_that_are_only_skewed_stay_as_they_are);
    TEST(a_parameter_with_a_long_tail_is_found_in_proportion);
    TEST(a_parameter_that_no_output_shows_gets_its_mean);
    TEST(a_linear_model_gives_the_posterior_of_each_specimen);
    TEST(errors_may_be_null_and_only_one_experiment_is_read);
    TEST(columns_and_strides_are_read);
    TEST(a_constant_is_returned_with_no_error);
    TEST(intervals_allow_for_rounded_readings);
    TEST(specimens_beyond_the_runs_are_warned_of);
    TEST(estimates_may_overwrite_an_input);
    TEST(bad_input_is_refused);
}

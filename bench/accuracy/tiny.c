/* The error of dci_solve_tiny beside that of dci_solve's default, on one output. Each problem has
 * two parameters, of which the output shows only the first; the second's true law is its guess. */
#include "studies.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 20, MOST_RUNS = 2000, MOST_READINGS = 500 };
static const size_t RUNS[] = {200, 700, MOST_RUNS}, READINGS[] = {30, 100, MOST_READINGS};
static const double WIDTHS[] = {1.2, 2, 5, 10}; /* of the guess, over the true law's */
enum { SETTINGS = 3 * 3 * 4 };

/* ---- The problems ---------------------------------------------------------------------------- */

/* The true laws lie on [-1, 1]: a hump, a skewed hump, and two humps. */
static double clamped(double t) { return fmin(fmax(t, 0), 1); }
static double hump(double p) { return 0.5 - 0.5 * cos(acos(-1) * clamped((p + 1) / 2)); }
static double skewed(double p) { return 1 - pow(1 - pow(clamped((p + 1) / 2), 1.5), 5); }
static double two_humps(double p) { return 0.35 * hump(4 * p + 3) + 0.65 * hump(2 * p - 1); }

/* The hump, but even within each fifth of a unit, as a count says no more. */
static double stepped(double p)
{
    const double step = floor(5 * p), below = hump(step / 5);
    return below + (5 * p - step) * (hump((step + 1) / 5) - below);
}

static double same(double p) { return p; }
static double decades(double p) { return pow(10, p); }
static double cubic(double p) { return 300 - p - p * p * p; }
static double count(double p) { return floor(5 * p); }

typedef struct {
    const char *name;
    double (*cdf)(double), (*model)(double);
    enum { INTACT, ROUNDED, WILD } flaw;
} problem;

static const problem PROBLEMS[] = {{"smooth", hump, cubic, INTACT},
                                   {"skewed law", skewed, same, INTACT},
                                   {"skewed output", hump, decades, INTACT},
                                   {"two-humped", two_humps, same, INTACT},
                                   {"discrete", stepped, count, INTACT},
                                   {"rounded readings", hump, same, ROUNDED},
                                   {"a wild run and reading", skewed, same, WILD}};
enum { ROWS = sizeof PROBLEMS / sizeof *PROBLEMS };

static double draw_true(const problem *p, dci_rng *rng)
{
    const double level = dci_rng_uniform(rng);
    double x = 0;
    for (int bit = 1; bit <= 24; bit++) x += ldexp(p->cdf(x) < level ? 1 : -1, -bit);
    return x;
}

/* ---- Measuring ------------------------------------------------------------------------------- */

/* A parameter is kept as the level of its true law, which the weights should make uniform. */
typedef struct {
    size_t n, m;
    double levels[MOST_RUNS][2], outputs[MOST_RUNS], readings[MOST_READINGS], weights[MOST_RUNS];
    double shown[MOST_RUNS], own[MOST_READINGS]; /* the first parameter, of runs and specimens */
} data;

static void draw(data *d, const problem *p, double width, dci_rng *rng)
{
    const double centre = (width - 1) * (dci_rng_uniform(rng) - 0.5);
    for (size_t i = 0; i < d->n; i++) {
        const double parameter = centre + width * (2 * dci_rng_uniform(rng) - 1);
        d->shown[i] = parameter;
        d->levels[i][0] = p->cdf(parameter);
        d->levels[i][1] = dci_rng_uniform(rng);
        d->outputs[i] = p->model(parameter);
    }
    for (size_t j = 0; j < d->m; j++) {
        d->own[j] = draw_true(p, rng);
        const double exact = p->model(d->own[j]);
        d->readings[j] = p->flaw == ROUNDED ? round(8 * exact) / 8 : exact;
    }
    if (p->flaw == WILD) d->outputs[0] = 9999, d->readings[0] = -9999;
}

static double uniform_cdf(double x, size_t axis, void *user)
{
    (void)axis, (void)user;
    return clamped(x);
}

static double error_of(const data *d)
{
    const dci_samples levels = {d->levels[0], d->n, 2, 0, d->weights};
    const dci_target uniform = {.cdf = uniform_cdf};
    double ks[2];
    dci_report report;
    for (size_t k = 0; k < 2; k++)
        require(dci_distance(&levels, &uniform, k, NULL, ks + k, NULL, &report), &report);
    return fmax(ks[0], ks[1]);
}

static dci_status solve_default(data *d, dci_report *report)
{
    const dci_samples predicted = {.x = d->outputs, .n = d->n, .dim = 1};
    const dci_target observed = {.samples = {.x = d->readings, .n = d->m, .dim = 1}};
    return require(dci_solve(&predicted, &observed, NULL, d->weights, report), report);
}

static dci_status solve_tiny(data *d, dci_report *report)
{
    static float outputs[MOST_RUNS], readings[MOST_READINGS], weights[MOST_RUNS];
    for (size_t i = 0; i < d->n; i++) outputs[i] = (float)d->outputs[i];
    for (size_t j = 0; j < d->m; j++) readings[j] = (float)d->readings[j];
    const dci_status status = dci_solve_tiny(outputs, d->n, readings, d->m, weights, report);
    for (size_t i = 0; i < d->n; i++) d->weights[i] = weights[i];
    return require(status, report);
}

/* Prints a row, and returns the ratio of the mean errors. Both calls get the same data. */
static double measure(size_t row, spread_tally spreads[2])
{
    static data d;
    dci_rng rng = {.seed = 1, .stream = row};
    tally errors[2] = {{.trials = 0}, {.trials = 0}};
    double warned[2] = {0, 0};
    for (size_t trial = 0; trial < (size_t)TRIALS * SETTINGS; trial++) {
        d.n = RUNS[trial % 3];
        d.m = READINGS[trial / 3 % 3];
        draw(&d, PROBLEMS + row, WIDTHS[trial / 9 % 4], &rng);
        for (int tiny = 0; tiny < 2; tiny++) {
            dci_report report;
            warned[tiny] += (tiny ? solve_tiny : solve_default)(&d, &report) != DCI_OK;
            spreads_add(spreads + tiny, (dci_samples){d.shown, d.n, 1, 0, d.weights},
                        (dci_samples){.x = d.own, .n = d.m, .dim = 1}, report.ess);
            tally_add(errors + tiny, error_of(&d));
        }
    }
    printf("| %s |", PROBLEMS[row].name);
    for (int tiny = 0; tiny < 2; tiny++)
        printf(" %.4f / %.0f%% | %.0f%% |", errors[tiny].mean, spreads_percent(spreads + tiny),
               100 * warned[tiny] / errors[tiny].trials);
    printf(" %.2f |\n", errors[1].mean / errors[0].mean);
    return errors[1].mean / errors[0].mean;
}

void study_tiny(void)
{
    printf("\n### One output: %d trials of each of %d settings\n\n"
           "The error is the largest KS distance of a parameter from its true law / the\n"
           "error of the spread of the one that the output shows.\n\n"
           "| Problem | dci_solve | warned | dci_solve_tiny | warned | Ratio |\n"
           "| --- | ---: | ---: | ---: | ---: | ---: |\n",
           TRIALS, SETTINGS);
    static spread_tally spreads[ROWS][2];
    double ratios[ROWS];
    for (size_t row = 0; row < ROWS; row++) ratios[row] = measure(row, spreads[row]);
    score_heading("Checks of dci_solve_tiny's error, as a multiple of dci_solve's");
    for (size_t row = 0; row < ROWS; row++)
        score_at_most(PROBLEMS[row].name, ratios[row], 1.1, "the call's target");
    score_heading("Checks of the spreads, with one output");
    for (size_t row = 0; row < ROWS; row++)
        for (int tiny = 0; tiny < 2; tiny++) {
            const char *name = named("%s: %s", PROBLEMS[row].name, tiny ? "tiny" : "default");
            /* It has no flash to spare for setting a wild reading aside. */
            if (tiny && PROBLEMS[row].flaw == WILD)
                score_at_most(name, spreads_percent(&spreads[row][tiny]), 65, "a known limit");
            else
                score_spreads(name, &spreads[row][tiny]);
        }
}

/* The error of every method, at its defaults, in the parameters of problems with exact answers. All
 * methods get the same runs and observations. */
#include "known.h"
#include "score.h"

#include <math.h>
#include <stdio.h>

enum { MOST_RUNS = 2000, MOST_OBSERVATIONS = 2000 };

/* Two yardsticks flank the methods: equal weights, and weights from the true densities. */
enum { EQUAL, BINNED, NAIVE, SMOOTH, DENSITY, TRUE_RATIO, COLUMNS };
static const char *const NAMES[COLUMNS] = {"no weights", "binned",  "naive",
                                           "smooth",     "density", "true ratio"};
static const dci_method METHODS[COLUMNS] = {[BINNED] = DCI_METHOD_BINNED,
                                            [NAIVE] = DCI_METHOD_NAIVE,
                                            [SMOOTH] = DCI_METHOD_SMOOTH,
                                            [DENSITY] = DCI_METHOD_DENSITY};

static const size_t DIMS[] = {1, 2, 3, 5, 7, 10};

typedef struct {
    const char *title;
    known_kind kind;
    int trials;
    size_t n, m;
} setting;

enum { MEAN, COVARIANCE, MOMENTS };

typedef struct {
    tally errors[KNOWN_MOST_DIM + 1][COLUMNS][MOMENTS]; /* by the number of outputs */
    int solves, warnings, unconverged;
} results;

/* ---- Measuring ------------------------------------------------------------------------------- */

static void run_trial(const setting *s, size_t dim, dci_rng *rng, results *table)
{
    static double parameters[MOST_RUNS * KNOWN_MOST_WIDTH], outputs[MOST_RUNS * KNOWN_MOST_DIM];
    static double observations[MOST_OBSERVATIONS * KNOWN_MOST_DIM], weights[MOST_RUNS];
    const known_problem problem = known_create(s->kind, dim, rng);
    known_run(&problem, rng, s->n, parameters, outputs);
    known_observe(&problem, rng, s->m, observations);
    const dci_samples predicted = {.x = outputs, .n = s->n, .dim = dim};
    const dci_target observed = {.samples = {.x = observations, .n = s->m, .dim = dim}};
    const dci_samples updated = {parameters, s->n, dim + KNOWN_UNSEEN, 0, weights};

    for (int column = 0; column < COLUMNS; column++) {
        if (column == EQUAL || column == TRUE_RATIO) {
            for (size_t i = 0; i < s->n; i++)
                weights[i] =
                    column == EQUAL ? 1 : known_ratio(&problem, parameters + i * updated.dim);
        } else {
            const dci_options options = {.method = METHODS[column]};
            dci_report report;
            const dci_status status =
                require(dci_solve(&predicted, &observed, &options, weights, &report), &report);
            table->solves++;
            table->warnings += status == DCI_WARN_UNCOVERED;
            table->unconverged += status == DCI_WARN_NOT_CONVERGED;
        }
        double errors[MOMENTS];
        known_errors(&problem, &updated, &errors[MEAN], &errors[COVARIANCE]);
        for (int k = 0; k < MOMENTS; k++) tally_add(&table->errors[dim][column][k], errors[k]);
    }
}

/* ---- Printing -------------------------------------------------------------------------------- */

/* The smallest error of the four methods is in bold. */
static void print_error(const results *table, size_t dim, int column, int moment)
{
    int best = BINNED;
    for (int method = BINNED; method <= DENSITY; method++)
        if (table->errors[dim][method][moment].mean < table->errors[dim][best][moment].mean)
            best = method;
    const char *bold = column == best ? "**" : "";
    printf("%s%.*f%s", bold, moment == MEAN ? 3 : 2, table->errors[dim][column][moment].mean, bold);
}

static void print_row(const results *table, size_t dim)
{
    printf("| %zu |", dim);
    for (int column = 0; column < COLUMNS; column++) {
        putchar(' ');
        print_error(table, dim, column, MEAN);
        fputs(" / ", stdout);
        print_error(table, dim, column, COVARIANCE);
        fputs(" |", stdout);
    }
    putchar('\n');
    fflush(stdout);
}

static void measure(const setting *s, dci_rng rng, results *table)
{
    printf("\n### %s: n = %zu, m = %zu, %d trials\n\n| Outputs |", s->title, s->n, s->m, s->trials);
    for (int column = 0; column < COLUMNS; column++) printf(" %s |", NAMES[column]);
    fputs("\n| --- |", stdout);
    for (int column = 0; column < COLUMNS; column++) fputs(" --- |", stdout);
    putchar('\n');
    for (size_t row = 0; row < sizeof DIMS / sizeof *DIMS; row++) {
        for (int trial = 0; trial < s->trials; trial++) run_trial(s, DIMS[row], &rng, table);
        print_row(table, DIMS[row]);
    }
    printf("\n%d of %d solves warned of uncovered observations.\n", table->warnings, table->solves);
}

/* ---- Checking -------------------------------------------------------------------------------- */

typedef struct {
    size_t dim;
    int column;
    double errors[MOMENTS];
} expectation;

static const char *figure_name(const expectation *e, int moment)
{
    static char name[64];
    snprintf(name, sizeof name, "%s, %zu outputs, %s", NAMES[e->column], e->dim,
             moment == MEAN ? "mean" : "covariance");
    return name;
}

static void score_targets(const results *linear)
{
    static const expectation targets[] = {{5, SMOOTH, {0.10, 0.25}}, {10, SMOOTH, {0.12, 0.35}}};
    for (const expectation *e = targets; e < targets + sizeof targets / sizeof *targets; e++)
        for (int k = 0; k < MOMENTS; k++)
            score_at_most(figure_name(e, k), linear->errors[e->dim][e->column][k].mean,
                          e->errors[k], "the method's target");
}

/* Errors from another implementation of the two methods that leave no choice of cells. */
static void score_references(const results *linear)
{
    static const expectation others[] = {{2, SMOOTH, {0.058, 0.11}},  {2, DENSITY, {0.060, 0.12}},
                                         {5, SMOOTH, {0.065, 0.18}},  {5, DENSITY, {0.117, 0.17}},
                                         {10, SMOOTH, {0.083, 0.27}}, {10, DENSITY, {0.351, 0.58}}};
    const double their_trials = 4, rounding[MOMENTS] = {0.0005, 0.005};
    for (const expectation *e = others; e < others + sizeof others / sizeof *others; e++) {
        for (int k = 0; k < MOMENTS; k++) {
            const tally *ours = &linear->errors[e->dim][e->column][k];
            const double error = tally_spread(ours) * sqrt(1 / ours->trials + 1 / their_trials);
            score_near(figure_name(e, k), ours->mean,
                       (reference){e->errors[k], error, rounding[k],
                                   "4 separate trials; standard errors of both means"});
        }
    }
}

int main(void)
{
    enum { SETTINGS = 4 };
    static const setting settings[SETTINGS] = {
        {"Linear and Gaussian, plenty of data", KNOWN_LINEAR, 20, MOST_RUNS, MOST_OBSERVATIONS},
        {"Linear and Gaussian, little data", KNOWN_LINEAR, 100, 300, 50},
        {"Skewed with sharp edges, plenty of data", KNOWN_SKEWED, 10, MOST_RUNS, MOST_OBSERVATIONS},
        {"Skewed with sharp edges, little data", KNOWN_SKEWED, 100, 300, 50}};
    static results tables[SETTINGS];

    puts("Each entry is the error of the parameters' mean / of their covariance, over the trials.");
    int unconverged = 0;
    for (size_t i = 0; i < SETTINGS; i++) {
        measure(&settings[i], (dci_rng){.stream = i}, &tables[i]);
        unconverged += tables[i].unconverged;
    }
    score_heading("Checks of the linear and Gaussian problem with plenty of data");
    score_targets(&tables[0]);
    score_references(&tables[0]);
    score_at_most("unconverged solves, in any table", unconverged, 0, "every optimum is certified");
    return score_summary();
}

/* The error of every method, at its defaults, in the moments of parameters with an exact answer. */
#include "chart.h"
#include "known.h"

#include <math.h>
#include <stdio.h>

enum { MOST_RUNS = 2000, MOST_OBSERVATIONS = 2000 };

/* Two yardsticks follow the methods: equal weights, and weights from the true densities. */
enum { EQUAL = METHODS, TRUE_RATIO, COLUMNS };

enum { ROWS = CHART_POINTS, SETTINGS = CHART_COLUMNS };
static const size_t DIMS[ROWS] = {1, 2, 3, 5, 7, 10};

typedef struct {
    const char *problem, *data;
    known_kind kind;
    int trials;
    size_t n, m;
} setting;

static const setting TABLES[SETTINGS] = {
    {"Linear and Gaussian", "plenty of data", KNOWN_LINEAR, 20, MOST_RUNS, MOST_OBSERVATIONS},
    {"Linear and Gaussian", "little data", KNOWN_LINEAR, 100, 300, 50},
    {"Skewed with sharp edges", "plenty of data", KNOWN_SKEWED, 10, MOST_RUNS, MOST_OBSERVATIONS},
    {"Skewed with sharp edges", "little data", KNOWN_SKEWED, 100, 300, 50}};

enum { MEAN, COVARIANCE, MOMENTS };
static const char *const MOMENT_NAMES[MOMENTS] = {"mean", "covariance"};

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
            dci_options options = {.method = (dci_method)column};
            if (column == DCI_METHOD_ENTROPY) options.parameters = updated;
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

/* Over the rows of a table, so that each number of outputs counts alike. */
static double geometric_mean(const results *table, int column, int moment)
{
    double sum = 0;
    for (int row = 0; row < ROWS; row++) sum += log(table->errors[DIMS[row]][column][moment].mean);
    return exp(sum / ROWS);
}

/* ---- Printing -------------------------------------------------------------------------------- */

/* The smallest error of the methods is in bold. */
static void print_errors(double errors[COLUMNS][MOMENTS])
{
    for (int column = 0; column < COLUMNS; column++) {
        for (int k = 0; k < MOMENTS; k++) {
            int best = column < METHODS;
            for (int method = 0; method < METHODS; method++)
                if (errors[method][k] < errors[column][k]) best = 0;
            const char *bold = best ? "**" : "";
            printf(" %s%.*f%s %c", bold, k == MEAN ? 3 : 2, errors[column][k], bold,
                   k == MEAN ? '/' : '|');
        }
    }
    putchar('\n');
    fflush(stdout);
}

static void measure(const setting *s, dci_rng rng, results *table)
{
    printf("\n### %s, %s: n = %zu, m = %zu, %d trials\n\n| Outputs |", s->problem, s->data, s->n,
           s->m, s->trials);
    for (int method = 0; method < METHODS; method++) printf(" %s |", METHOD_NAMES[method]);
    fputs(" no weights | true ratio |\n| --- |", stdout);
    for (int column = 0; column < COLUMNS; column++) fputs(" --- |", stdout);
    putchar('\n');

    double errors[COLUMNS][MOMENTS];
    for (int row = 0; row < ROWS; row++) {
        for (int trial = 0; trial < s->trials; trial++) run_trial(s, DIMS[row], &rng, table);
        for (int column = 0; column < COLUMNS; column++)
            for (int k = 0; k < MOMENTS; k++)
                errors[column][k] = table->errors[DIMS[row]][column][k].mean;
        printf("| %zu |", DIMS[row]);
        print_errors(errors);
    }
    for (int column = 0; column < COLUMNS; column++)
        for (int k = 0; k < MOMENTS; k++) errors[column][k] = geometric_mean(table, column, k);
    fputs("| geometric mean |", stdout);
    print_errors(errors);
    printf("\n%d of %d solves warned of uncovered observations.\n", table->warnings, table->solves);
}

static void draw(const char *folder, const results *tables)
{
    static chart c = {.rows = {"error of the mean", "error of the covariance"}};
    for (int row = 0; row < ROWS; row++) c.outputs[row] = DIMS[row];
    for (int i = 0; i < SETTINGS; i++) {
        c.columns[i][0] = TABLES[i].problem;
        c.columns[i][1] = TABLES[i].data;
        for (int k = 0; k < MOMENTS; k++)
            for (int method = 0; method < METHODS; method++)
                for (int row = 0; row < ROWS; row++)
                    c.errors[k][i][method][row] = tables[i].errors[DIMS[row]][method][k].mean;
    }
    chart_write(folder, "accuracy.svg", &c);
}

/* ---- Checking -------------------------------------------------------------------------------- */

typedef struct {
    size_t dim;
    int column;
    double errors[MOMENTS];
} expectation;

static const char *figure_name(const expectation *e, int moment)
{
    return named("%s, %zu outputs, %s", METHOD_NAMES[e->column], e->dim, MOMENT_NAMES[moment]);
}

static void score_targets(const results *linear)
{
    static const expectation targets[] = {{5, DCI_METHOD_SMOOTH, {0.10, 0.25}},
                                          {10, DCI_METHOD_SMOOTH, {0.12, 0.35}}};
    for (const expectation *e = targets; e < targets + sizeof targets / sizeof *targets; e++)
        for (int k = 0; k < MOMENTS; k++)
            score_at_most(figure_name(e, k), linear->errors[e->dim][e->column][k].mean,
                          e->errors[k], "the method's target");
}

/* Errors from another implementation of the two methods that leave no choice of cells. */
static void score_references(const results *linear)
{
    static const expectation others[] = {
        {2, DCI_METHOD_SMOOTH, {0.058, 0.11}},  {2, DCI_METHOD_DENSITY, {0.060, 0.12}},
        {5, DCI_METHOD_SMOOTH, {0.065, 0.18}},  {5, DCI_METHOD_DENSITY, {0.117, 0.17}},
        {10, DCI_METHOD_SMOOTH, {0.083, 0.27}}, {10, DCI_METHOD_DENSITY, {0.351, 0.58}}};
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

/* Entropy's error over that of the best other method: in the geometric mean of all of a table's
 * entries, and in the entry where it is furthest behind. */
static void score_entropy(int number, const results *table)
{
    const double far_behind = 1.3; /* more than the luck of ten trials */
    double overall = 0, worst = 0;
    for (int other = 0; other < METHODS; other++) {
        if (other == DCI_METHOD_ENTROPY) continue;
        double product = 1;
        for (int k = 0; k < MOMENTS; k++) {
            product *=
                geometric_mean(table, DCI_METHOD_ENTROPY, k) / geometric_mean(table, other, k);
            for (int row = 0; row < ROWS; row++)
                worst = fmax(worst, table->errors[DIMS[row]][DCI_METHOD_ENTROPY][k].mean /
                                        table->errors[DIMS[row]][other][k].mean);
        }
        overall = fmax(overall, sqrt(product));
    }
    score_at_most(named("table %d, geometric mean", number), overall, 1, "the lowest of the five");
    score_at_most(named("table %d, worst entry", number), worst, far_behind, "never far behind");
}

void study_moments(const char *folder)
{
    static results tables[SETTINGS];
    puts("Each entry is the error of the parameters' mean / of their covariance, over the trials.");
    int unconverged = 0;
    for (size_t i = 0; i < SETTINGS; i++) {
        measure(&TABLES[i], (dci_rng){.stream = i}, &tables[i]);
        unconverged += tables[i].unconverged;
    }
    if (folder) draw(folder, tables);

    score_heading("Checks of the linear and Gaussian problem with plenty of data");
    score_targets(&tables[0]);
    score_references(&tables[0]);
    score_at_most("unconverged solves, in any table", unconverged, 0, "every optimum is certified");
    score_heading("Checks of entropy's error, as a multiple of the best other method's");
    for (int i = 0; i < SETTINGS; i++) score_entropy(i + 1, &tables[i]);
}

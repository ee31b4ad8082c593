/* Data that need the entropy method: noisy sensors, and outputs measured on separate specimens. */
#include "trials.h"
#include "studies.h"

#include <math.h>
#include <stdio.h>

enum { TRIALS = 20 };

static trial t;

/* ---- Noisy sensors --------------------------------------------------------------------------- */

/* What a user might do about noise. */
enum { DECLARED, SIMULATED, TOO_LOW, TOO_HIGH, IGNORED_BY_ENTROPY, IGNORED, ADDED, REMEDIES };
static const struct {
    const char *name;
    dci_method method;
    double declared; /* as a multiple of the true noise */
} WAYS[REMEDIES] = {[DECLARED] = {"entropy, given the noise", DCI_METHOD_ENTROPY, 1},
                    [SIMULATED] = {"entropy, given it as `measure`", DCI_METHOD_ENTROPY, 0},
                    [TOO_LOW] = {"entropy, given 0.7 of it", DCI_METHOD_ENTROPY, 0.7},
                    [TOO_HIGH] = {"entropy, given 1.3 times it", DCI_METHOD_ENTROPY, 1.3},
                    [IGNORED_BY_ENTROPY] = {"entropy, noise ignored", DCI_METHOD_ENTROPY, 0},
                    [IGNORED] = {"binned, noise ignored", DCI_METHOD_BINNED, 0},
                    /* This comes last, as it changes the runs. */
                    [ADDED] = {"binned, noise added to the runs", DCI_METHOD_BINNED, 0}};

typedef struct {
    tally error, spread; /* the spread is that of the first parameter */
    spread_tally spreads;
    int warned;
} outcome;

static void add_noise(double *x, size_t rows, const double *noise, dci_rng *rng)
{
    for (size_t i = 0; i < rows; i++)
        for (size_t k = 0; k < t.predicted.dim; k++) *x++ += noise[k] * dci_rng_normal(rng);
}

static void measure(double *outputs, dci_rng *rng, void *noise)
{
    add_noise(outputs, 1, noise, rng);
}

static void try_remedies(double *noise, dci_rng *rng, outcome *outcomes)
{
    for (int remedy = 0; remedy < REMEDIES; remedy++) {
        double declared[MODEL_MOST_OUTPUTS];
        for (size_t k = 0; k < t.predicted.dim; k++) declared[k] = WAYS[remedy].declared * noise[k];
        const dci_target observed = {.samples = t.observed.samples,
                                     .user = noise,
                                     .noise = WAYS[remedy].declared > 0 ? declared : NULL,
                                     .measure = remedy == SIMULATED ? measure : NULL};
        const dci_options options = {.method = WAYS[remedy].method, .parameters = t.updated};
        if (remedy == ADDED) add_noise(t.outputs, t.predicted.n, noise, rng);
        dci_report report;
        const dci_status status = dci_solve(&t.predicted, &observed, &options, t.weights, &report);
        outcomes[remedy].warned += require(status, &report) != DCI_OK;
        tally_add(&outcomes[remedy].error, trial_error(&t));
        tally_add(&outcomes[remedy].spread, column_spread(t.updated, 0));
        spreads_add(&outcomes[remedy].spreads, t.updated, t.specimens, report.ess);
    }
}

static void measure_noise(outcome *gauge, outcome *decay)
{
    dci_rng rng = {.seed = 2};
    for (int i = 0; i < TRIALS; i++) {
        double noise[MODEL_MOST_OUTPUTS] = {0.3};
        trial_draw(&t, GAUGE, 5000, 2000, &rng);
        add_noise(t.readings, t.observed.samples.n, noise, &rng);
        try_remedies(noise, &rng, gauge);

        trial_draw(&t, DECAY, 5000, 1000, &rng);
        trial_add_noise(&t, 0.3, noise, &rng);
        try_remedies(noise, &rng, decay);
    }
}

static void print_noise(const outcome *gauge, const outcome *decay)
{
    printf(
        "\n### Noisy sensors: n = 5000, %d trials\n\n"
        "The gauge has a true standard deviation of 0.4, noise of 0.3 and m = 2000. Each output\n"
        "of decay12 has noise of 0.3 of its true spread, and m = 1000.\n\n"
        "| Solve | Gauge: sd found | error | warned | decay12: error | of spreads | warned |\n"
        "| --- | --- | --- | --- | --- | --- | --- |\n",
        TRIALS);
    for (int remedy = 0; remedy < REMEDIES; remedy++)
        printf("| %s | %.3f | %.3f | %d | %.3f | %.0f%% | %d |\n", WAYS[remedy].name,
               gauge[remedy].spread.mean, gauge[remedy].error.mean, gauge[remedy].warned,
               decay[remedy].error.mean, spreads_percent(&decay[remedy].spreads),
               decay[remedy].warned);
}

/* ---- Noise that grows with the signal -------------------------------------------------------- */

static void add_share(double *output, dci_rng *rng, void *user)
{
    (void)user;
    *output *= 1 + 0.3 * dci_rng_normal(rng);
}

/* The gauge, if it reads the exponential of its parameter. */
static void score_share(void)
{
    const dci_options options = {.method = DCI_METHOD_ENTROPY};
    dci_rng rng = {.seed = 2, .stream = 2};
    static spread_tally spreads;
    double error = 0;
    for (int i = 0; i < TRIALS; i++) {
        dci_report report;
        trial_draw(&t, GAUGE, 5000, 300, &rng);
        for (size_t j = 0; j < t.predicted.n; j++) t.outputs[j] = exp(t.outputs[j]);
        for (size_t j = 0; j < t.observed.samples.n; j++) {
            t.readings[j] = exp(t.readings[j]);
            add_share(t.readings + j, &rng, NULL);
        }
        const dci_target observed = {.samples = t.observed.samples, .measure = add_share};
        require(dci_solve(&t.predicted, &observed, &options, t.weights, &report), &report);
        error += trial_error(&t) / TRIALS;
        spreads_add(&spreads, t.updated, t.specimens, report.ess);
    }
    score_at_most("30% noise, m = 300: error", error, 0.06, "the problem's target");
    score_spreads("30% noise, m = 300", &spreads);
}

/* ---- Separate experiments -------------------------------------------------------------------- */

enum { RIG_COUNT = 2, SPECIMENS = 5000 };

typedef struct {
    tally ks[RIG_COUNT], means[RIG_COUNT];
    spread_tally spreads[RIG_COUNT]; /* of the outputs, which is all that separate rigs fix */
    int warned;
} rig_results;

/* Each rig reads its own output, of its own half of the specimens. */
static void run_rigs(dci_rng *rng, rig_results *results)
{
    static const size_t columns[RIG_COUNT] = {0, 1};
    trial_draw(&t, RIGS, 20000, RIG_COUNT * SPECIMENS, rng);
    dci_target rigs[RIG_COUNT];
    for (size_t k = 0; k < RIG_COUNT; k++)
        rigs[k] = (dci_target){
            .samples = {t.readings + k * SPECIMENS * RIG_COUNT + k, SPECIMENS, 1, RIG_COUNT, NULL},
            .columns = columns + k,
            .column_count = 1};
    rigs[0].next = &rigs[1];
    const dci_options options = {.method = DCI_METHOD_ENTROPY};
    dci_report report;
    const dci_status status = dci_solve(&t.predicted, rigs, &options, t.weights, &report);
    results->warned += require(status, &report) != DCI_OK;

    const double ess = report.ess;
    double means[RIG_COUNT];
    require(dci_moments(&t.updated, means, NULL, &report), &report);
    for (size_t k = 0; k < RIG_COUNT; k++) {
        const dci_samples output = {t.outputs + k, t.predicted.n, 1, RIG_COUNT, t.weights};
        const dci_target readings = {.samples = rigs[k].samples};
        double ks;
        require(dci_distance(&output, &readings, 0, NULL, &ks, NULL, &report), &report);
        tally_add(&results->ks[k], ks);
        tally_add(&results->means[k], means[k]);
        spreads_add(&results->spreads[k], output, rigs[k].samples, ess);
    }
}

static void score_rigs(const rig_results *results)
{
    for (int k = 0; k < RIG_COUNT; k++) {
        const law beta = MODEL[RIGS].truth[k];
        const double mean = beta.a / (beta.a + beta.b);
        score_at_most(named("two rigs: KS of output %d", k), results->ks[k].mean, 0.015,
                      "the target at n = 20000, m = 5000 each");
        score_between(named("two rigs: mean of parameter %d", k), results->means[k].mean,
                      mean - 0.02, mean + 0.02, "the true mean");
        score_spreads(named("two rigs: output %d", k), &results->spreads[k]);
    }
    score_at_most("two rigs: warnings", results->warned, 0, "the experiments agree");
}

void study_noise(void)
{
    static outcome gauge[REMEDIES], decay[REMEDIES];
    measure_noise(gauge, decay);
    print_noise(gauge, decay);

    static rig_results rigs;
    dci_rng rng = {.seed = 2, .stream = 1};
    for (int i = 0; i < TRIALS; i++) run_rigs(&rng, &rigs);

    score_heading("Checks of entropy with noise, and with separate experiments");
    score_between("noisy gauge: sd", gauge[DECLARED].spread.mean, 0.37, 0.43, "the true 0.4");
    score_at_most("noisy gauge: warnings", gauge[DECLARED].warned, 0, "the noise is declared");
    score_at_most("noisy decay12: error", decay[DECLARED].error.mean, 0.07, "the problem's target");
    score_at_most("noisy decay12: warnings", decay[DECLARED].warned, 0, "the noise is declared");
    for (int remedy = DECLARED; remedy <= SIMULATED; remedy++) {
        const char *how = remedy == DECLARED ? "noise" : "measure";
        decay[remedy].spreads.noisy = 1;
        score_spreads(named("noisy gauge, by %s", how), &gauge[remedy].spreads);
        score_spreads(named("noisy decay12, by %s", how), &decay[remedy].spreads);
    }
    score_share();
    score_rigs(&rigs);
}

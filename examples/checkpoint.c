/* A screened study in a code that owns its main loop, and that may be killed at any moment. Each
 * run is appended to a file as it finishes. Started again, the program tells the study what the
 * file holds, and goes on from there. A file that it did not write is refused, and left as it is.
 *
 * The model is a damped oscillator. Its frequency and its forced amplitude were measured on many
 * specimens; how do their mass, damping, stiffness and forcing vary?
 *
 * Usage: checkpoint FILE */
#include "dci.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { PARAMETERS = 4, OUTPUTS = 2, BATCH = 50, WANTED_ESS = 500, SEED = 1 };

/* What must be saved of a run. Without its initial weight, a screened run biases the answer. */
typedef struct {
    double parameters[PARAMETERS], outputs[OUTPUTS], initial_weight;
} run;

static const double low[PARAMETERS] = {1, 0.2, 2, 1}, high[PARAMETERS] = {2, 0.8, 6, 2};

static void draw(dci_rng *rng, double *parameters)
{
    for (int k = 0; k < PARAMETERS; k++)
        parameters[k] = low[k] + (high[k] - low[k]) * dci_rng_uniform(rng);
}

/* This stands for a simulation that takes hours. */
static void simulate(const double *parameters, double *outputs)
{
    const double mass = parameters[0], damping = parameters[1], stiffness = parameters[2];
    outputs[0] = sqrt(stiffness / mass - pow(damping / (2 * mass), 2));
    outputs[1] = parameters[3] / hypot(stiffness - mass, damping);
}

static double measured(double x, size_t axis, void *user)
{
    static const double mean[] = {1.65, 0.6}, deviation[] = {0.04, 0.025};
    (void)user;
    return 0.5 * erfc((mean[axis] - x) / (deviation[axis] * sqrt(2)));
}

static int fail(const char *message)
{
    fprintf(stderr, "checkpoint: %s\n", message);
    return 1;
}

static int tell(dci_study *study, const run *r)
{
    dci_report report;
    if (dci_study_tell_screened(study, 1, r->parameters, r->outputs, &r->initial_weight, &report))
        return fail(report.message);
    return 0;
}

/* The first run saved is always the first one drawn, so its mass is the file's signature. If your
 * runs finish in any order, start the file with a fixed header instead. */
static int has_signature(const run *first, size_t bytes)
{
    dci_rng rng = {.seed = SEED};
    double drawn[PARAMETERS];
    draw(&rng, drawn);
    return !memcmp(first, drawn, bytes < sizeof *drawn ? bytes : sizeof *drawn);
}

/* Fails unless this program could have saved these first `bytes` of run number `index`. */
static int check_saved(const run *r, size_t bytes, size_t index)
{
    if (index == 0 && !has_signature(r, bytes))
        return fail("the file is not a checkpoint of this program: give the name of a new one");
    for (size_t k = 0; k < PARAMETERS && k < bytes / sizeof(double); k++)
        if (!(r->parameters[k] >= low[k] && r->parameters[k] <= high[k])) {
            fprintf(stderr, "checkpoint: run %zu of the file lies outside the guess\n", index);
            return 1;
        }
    return 0;
}

/* Tells the study of the saved runs. The next run overwrites any that a kill left half written. */
static int resume(dci_study *study, FILE *file, size_t *saved)
{
    run r;
    for (*saved = 0;; ++*saved) {
        const size_t bytes = fread(&r, 1, sizeof r, file);
        if (check_saved(&r, bytes, *saved)) return 1;
        if (bytes < sizeof r) break;
        if (tell(study, &r)) return 1;
    }
    if (ferror(file) || fseek(file, (long)(*saved * sizeof r), SEEK_SET))
        return fail("cannot read the file");
    return 0;
}

/* Finds `count` candidates that pass the screen, and then runs them. A cluster would take them all
 * at once, and return them in any order. */
static int run_batch(dci_study *study, dci_rng *rng, size_t count, FILE *file)
{
    run batch[BATCH];
    dci_report report;
    for (run *r = batch; r < batch + count;) {
        draw(rng, r->parameters);
        if (dci_study_screen(study, 1, r->parameters, &r->initial_weight, &report))
            return fail(report.message);
        if (r->initial_weight > 0) r++;
    }
    for (run *r = batch; r < batch + count; r++) {
        simulate(r->parameters, r->outputs);
        if (fwrite(r, sizeof *r, 1, file) != 1 || fflush(file)) return fail("cannot save a run");
        if (tell(study, r)) return 1;
    }
    return 0;
}

static int finish(dci_study *study, FILE *file)
{
    size_t saved, more;
    dci_report report;
    if (resume(study, file, &saved)) return 1;

    /* Each start draws from a stream of its own, so no saved run is drawn again. */
    dci_rng rng = {.seed = SEED, .stream = saved};
    for (;;) {
        if (dci_study_ask(study, &more, &report) < 0) return fail(report.message);
        if (!more) break;
        if (run_batch(study, &rng, more < BATCH ? more : BATCH, file)) return 1;
    }

    double mean[PARAMETERS];
    if (dci_study_solve(study, &report) != DCI_OK) return fail(report.message);
    printf("runs saved before: %zu\n", saved);
    printf("runs made now: %zu\n", study->outputs.n + study->failed - saved);
    printf("effective sample size: %.0f\n", report.ess);
    if (dci_moments(&study->parameters, mean, NULL, &report)) return fail(report.message);
    printf("mean mass %.2f, damping %.2f, stiffness %.2f, forcing %.2f\n", mean[0], mean[1],
           mean[2], mean[3]);
    return 0;
}

int main(int argc, char **argv)
{
    if (argc != 2 || argv[1][0] == '-') {
        fputs("usage: checkpoint FILE\n", stderr);
        return 2;
    }
    FILE *file = fopen(argv[1], "ab"); /* creates it if need be, and never empties it */
    if (file) file = freopen(argv[1], "r+b", file);
    if (!file) {
        perror(argv[1]);
        return 1;
    }

    const dci_plan plan = {.parameter_dim = PARAMETERS,
                           .dim = OUTPUTS,
                           .ess = WANTED_ESS,
                           .budget = 20000,
                           .screen = 1};
    const dci_target observed = {.cdf = measured};
    dci_study *study = NULL;
    dci_report report;
    const int failed = dci_study_create(&plan, &observed, NULL, &study, &report)
                           ? fail(report.message)
                           : finish(study, file);
    dci_study_free(study);
    return fclose(file) ? fail("cannot save a run") : failed;
}

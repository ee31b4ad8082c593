/* Concurrent calls give the bits that a lone call gives. With OpenMP, so does any number of
 * threads. */
#include "../unit/support.h"

#include <pthread.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { N = 9000, READINGS = 1000, MOST_OUTPUTS = 5 };

/* Each method, at sizes that reach its threaded loops. The last job is dci_estimate, and the one
 * before has target.measure. */
static const struct {
    size_t n, dim;
    dci_options options;
} kinds[] = {{N, 3, {.method = DCI_METHOD_BINNED}},
             {N, 5, {.method = DCI_METHOD_BINNED, .bins = 400}},
             {1200, 3, {.method = DCI_METHOD_NAIVE}},
             {N, 2, {.method = DCI_METHOD_NAIVE}},
             {900, 3, {.method = DCI_METHOD_SMOOTH}},
             {N, 2, {.method = DCI_METHOD_SMOOTH}},
             {1500, 3, {.method = DCI_METHOD_DENSITY}},
             {N, 2, {.method = DCI_METHOD_DENSITY}},
             {N, 3, {.method = DCI_METHOD_DENSITY}},
             {N, 5, {.method = DCI_METHOD_DENSITY}},
             {N, 3, {.method = DCI_METHOD_ENTROPY}},
             {N, 3, {.method = DCI_METHOD_ENTROPY, .parameters.dim = 3}},
             {N / 3, 3, {.method = DCI_METHOD_ENTROPY, .parameters.dim = 3}},
             {N, 3, {.parameters.dim = 3}}};

enum { JOBS = COUNT(kinds) };

typedef struct {
    dci_samples x;
    dci_target y;
    dci_options options;
    int estimates, strayed; /* whether a callback ran on another thread */
    pthread_t thread;
    dci_status status;
    dci_report report;
    double weights[N];
} job;

static void measure(double *outputs, dci_rng *rng, void *user)
{
    job *j = user;
    j->strayed |= !pthread_equal(j->thread, pthread_self());
    *outputs *= 1 + 0.05 * dci_rng_normal(rng);
}

static void *work(void *argument)
{
    job *j = argument;
    j->thread = pthread_self();
    j->status = j->estimates ? dci_estimate(&j->x, &j->y, &j->options, j->weights,
                                            j->weights + N / 2, &j->report)
                             : dci_solve(&j->x, &j->y, &j->options, j->weights, &j->report);
    return NULL;
}

/* The jobs share their inputs. */
static job *make_jobs(const double *x, const double *y)
{
    static const double noise[] = {0.01, 0.02, 0};
    job *jobs = temporary(JOBS * sizeof *jobs);
    for (int j = 0; j < JOBS; j++) {
        jobs[j].x = table(x, kinds[j].n, kinds[j].dim);
        jobs[j].y = target(table(y, READINGS, kinds[j].dim));
        jobs[j].options = kinds[j].options;
        jobs[j].estimates = j == JOBS - 1;
        if (!kinds[j].options.parameters.dim) continue;
        jobs[j].options.parameters = jobs[j].x;
        jobs[j].y.noise = noise;
        jobs[j].y.user = jobs + j;
        jobs[j].y.measure = j == JOBS - 2 ? measure : NULL;
    }
    return jobs;
}

static void check_same_results(const job *found, const job *expected)
{
    for (int j = 0; j < JOBS; j++) {
        CHECK(found[j].status >= 0 && found[j].report.uncovered == expected[j].report.uncovered);
        CHECK(!found[j].strayed);
        check_same(found[j].weights, expected[j].weights, N, 0);
    }
}

static void results_do_not_depend_on_threads(void)
{
    dci_rng rng = {.seed = 1};
    const double *x = draw(&rng, UNIFORM, N, MOST_OUTPUTS);
    const double *y = draw(&rng, HUMP, READINGS, MOST_OUTPUTS);
    job *alone = make_jobs(x, y), *together = make_jobs(x, y);
    pthread_t threads[JOBS];
    for (int j = 0; j < JOBS; j++) work(alone + j);
    for (int j = 0; j < JOBS; j++)
        CHECK(pthread_create(threads + j, NULL, work, together + j) == 0);
    for (int j = 0; j < JOBS; j++) CHECK(pthread_join(threads[j], NULL) == 0);
    check_same_results(together, alone);
#ifdef _OPENMP
    for (int count = 1; count <= 5; count++) {
        job *shared = make_jobs(x, y);
        omp_set_num_threads(count);
        for (int j = 0; j < JOBS; j++) work(shared + j);
        check_same_results(shared, alone);
    }
#endif
}

int main(void)
{
    TEST(results_do_not_depend_on_threads);
    return check_summary();
}

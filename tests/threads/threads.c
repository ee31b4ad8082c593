/* Concurrent calls give the bits that a lone call gives. With OpenMP, so does any number of
 * threads. */
#include "../unit/support.h"

#include <pthread.h>
#ifdef _OPENMP
#include <omp.h>
#endif

enum { N = 9000, JOBS = 4 };

typedef struct {
    dci_samples x;
    dci_target y;
    dci_options options;
    dci_status status;
    dci_report report;
    double weights[N];
} job;

static void *work(void *argument)
{
    job *j = argument;
    j->status = dci_solve(&j->x, &j->y, &j->options, j->weights, &j->report);
    return NULL;
}

/* One for each method, on shared inputs, and large enough for every threaded loop. */
static job *make_jobs(const double *x, const double *y)
{
    const size_t sizes[JOBS] = {N, 1200, 900, 1500};
    job *jobs = temporary(JOBS * sizeof *jobs);
    for (int j = 0; j < JOBS; j++) {
        jobs[j].x = table(x, sizes[j], 3);
        jobs[j].y = target(table(y, 1000, 3));
        jobs[j].options.method = (dci_method)j;
    }
    return jobs;
}

static void check_same_results(const job *found, const job *expected)
{
    for (int j = 0; j < JOBS; j++) {
        CHECK(found[j].status >= 0 && found[j].report.uncovered == expected[j].report.uncovered);
        check_same(found[j].weights, expected[j].weights, N, 0);
    }
}

static void results_do_not_depend_on_threads(void)
{
    dci_rng rng = {.seed = 1};
    const double *x = draw(&rng, UNIFORM, N, 3), *y = draw(&rng, HUMP, 1000, 3);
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

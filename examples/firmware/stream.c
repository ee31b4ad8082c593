#include "firmware.h"

static const double low = 0, high = 1;
static double sums[DCI_STREAM_LENGTH(STREAM_CELLS)];
static char scratch[640]; /* at least dci_stream_size() */

dci_status stream_job(double weights[STREAM_CELLS], dci_report *report)
{
    static const dci_options options = {.memory = {.buffer = scratch, .size = sizeof scratch}};
    static const dci_plan plan = {.ess = 200, .budget = 5000};
    dci_stream stream = {.dim = 1, .bins = STREAM_CELLS, .range = {&low, &high}, .sums = sums};
    dci_rng rng = {.seed = 1};
    double value;
    const dci_samples one = {.x = &value, .n = 1, .dim = 1};
    dci_status status = DCI_OK;

    /* Readings are added as they come, and not kept. The generator stands in for a sensor. */
    for (int i = 0; i < 1000 && status == DCI_OK; i++) {
        value = 0.2 + 0.3 * dci_rng_uniform(&rng);
        value += 0.3 * dci_rng_uniform(&rng);
        status = dci_stream_observe(&stream, &one, report);
    }

    /* So are the runs of the model, which squares its parameter. */
    for (size_t more = 1; more > 0 && status == DCI_OK;) {
        for (; more > 0 && status == DCI_OK; more--) {
            const double parameter = dci_rng_uniform(&rng);
            value = parameter * parameter;
            status = dci_stream_tell(&stream, &one, report);
        }
        if (status == DCI_OK) status = dci_stream_ask(&stream, &plan, &options, &more, report);
    }
    return status < 0 ? status : dci_stream_solve(&stream, &options, weights, report);
}

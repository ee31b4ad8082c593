/* Frees the findings. */
#include "findings.h"

#include <stdlib.h>

void findings_free(findings *f)
{
    free(f->weights);
    for (size_t i = 0; i < f->fit_count; i++) free(f->fits[i].portions);
    free(f->fits);
    free(f->parameters);
    free(f->values);
    free(f->correlations);
    free(f->matrix_before);
    free(f->matrix_after);
    free(f->resampled);
    free(f->specimens);
    free(f->chosen);
    free(f->chosen_shares);
}

/* The enum values, fields and functions that the release added. */
#include "added.h"

static void causes_keep_their_values(void)
{
    const dci_cause causes[] = {DCI_CAUSE_NONE,      DCI_CAUSE_VALUE,   DCI_CAUSE_HEAVY_ROW,
                                DCI_CAUSE_COLLINEAR, DCI_CAUSE_BOX,     DCI_CAUSE_RANGE,
                                DCI_CAUSE_WILD_RUN,  DCI_CAUSE_ROUNDED, DCI_CAUSE_LONG_TAIL,
                                DCI_CAUSE_THIN,      DCI_CAUSE_LOTS,    DCI_CAUSE_PARAMETER};
    for (size_t j = 0; j < COUNT(causes); j++) CHECK((size_t)causes[j] == j);
    CHECK(DCI_VERSION_MAJOR == 1 && DCI_VERSION_MINOR >= 2);
}

/* Each list starts at the last field that the struct had before. */
static void structs_keep_their_new_fields_in_place(void)
{
    pin_case("fields", 0);
    FIELDS(target, AT(target, next), AT(target, measure));
    FIELDS(options, AT(options, axes), AT(options, parameters));
    FIELDS(report, AT(report, warnings), AT(report, cause), AT(report, row), AT(report, experiment),
           AT(report, parameter));
    FIELDS(plan, AT(plan, screen), AT(plan, guess), AT(plan, guess_user));
}

/* The compiler objects to any other type. */
static void functions_keep_their_types(void)
{
    dci_status (*const tiny)(const float *, size_t, const float *, size_t, float *, dci_report *) =
        dci_solve_tiny;
    dci_status (*const misfits)(const dci_samples *, const dci_target *, const double *,
                                const dci_options *, double *, double *, dci_report *) =
        dci_misfits;
    dci_status (*const estimate)(const dci_samples *, const dci_target *, const dci_options *,
                                 double *, double *, dci_report *) = dci_estimate;
    dci_status (*const propose)(dci_study *, size_t, double *, double *, dci_report *) =
        dci_study_propose;
    CHECK(tiny(NULL, 0, NULL, 0, NULL, NULL) == DCI_ERR_ARGUMENT);
    CHECK(misfits(NULL, NULL, NULL, NULL, NULL, NULL, NULL) == DCI_ERR_ARGUMENT);
    CHECK(estimate(NULL, NULL, NULL, NULL, NULL, NULL) == DCI_ERR_ARGUMENT);
    CHECK(propose(NULL, 0, NULL, NULL, NULL) == DCI_ERR_ARGUMENT);
}

void test_names(void)
{
    RUN(causes_keep_their_values);
    RUN(structs_keep_their_new_fields_in_place);
    RUN(functions_keep_their_types);
}

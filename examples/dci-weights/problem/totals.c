/* Refuses a table whose last row is labelled as a total or a mean of the others. */
#include "problem.h"

int check_total_row(const table *t, message *error)
{
    static const char *const labels[] = {"total", "totals", "total:", "grand total",
                                         "sum",   "mean",   "average"};
    if (t->row_count == 0) return 1;
    const size_t last = t->row_count - 1;
    size_t k = 0;
    while (k + 1 < t->column_count && !*table_cell(t, last, k)) k++;
    const char *cell = table_cell(t, last, k);
    if (last == 0 || table_same_name(cell, table_cell(t, last - 1, k))) return 1;
    for (size_t i = 0; i < sizeof labels / sizeof *labels; i++)
        if (table_same_name(cell, labels[i]))
            return table_blame(t, last, k,
                               "looks like a summary of the rows above; delete the row or start it "
                               "with #, or rename it if it is data",
                               error);
    return 1;
}

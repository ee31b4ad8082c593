/* Tells the user how each table was read, so that no guess of the reader's goes unseen. */
#include "output.h"

enum { MOST_PAIRS = 6 }; /* shown of those that go by name; pairs by position are all shown */

static void print_size(FILE *file, const char *role, const table *t)
{
    message text;
    say(&text, "%s", t->name);
    fprintf(file, "%-11s%s: %zu row%s", role, text.text, t->row_count, t->row_count > 1 ? "s" : "");
}

static void print_asides(FILE *file, const table *t)
{
    static const char *const kinds[TABLE_ASIDES] = {"repeated heading line", "rule",
                                                    "closing line"};
    for (size_t i = 0; i < TABLE_ASIDES; i++) {
        const table_tally seen = t->asides[i];
        if (!seen.count) continue;
        fprintf(file, "%-11spassed over %zu %s%s on line %zu\n", "", seen.count, kinds[i],
                seen.count > 1 ? "s, the first" : "", seen.line);
    }
}

static void print_layout(FILE *file, const table *t)
{
    if (t->encoding) fprintf(file, ", read as %s", t->encoding);
    if (t->format) fprintf(file, ", read as %s", t->format);
    if (t->commas) fputs(", decimal commas", file);
    if (t->numbers_line)
        fprintf(file, ", header on line %zu, which only numbers the columns", t->numbers_line);
    else if (t->header_line == 0)
        fputs(", no header", file);
    else if (t->format)
        fputs(", names from its variables", file);
    else
        fprintf(file, ", header on line %zu", t->header_line);
    if (t->has_units && t->second_line) fprintf(file, ", units on line %zu", t->second_line);
    if (t->obeyed) fprintf(file, ", rows from line %zu", (size_t)t->rows[0].line);
    if (t->wrap) fprintf(file, ", %zu lines to a row", t->wrap);
    if (t->comments) fprintf(file, ", %zu commented out", t->comments);
    if (t->left_out) fprintf(file, ", %zu left out as scalar, string or empty", t->left_out);
    fputc('\n', file);
    print_asides(file, t);
}

/* "T1 (column 2)", or just "column 2". */
static void print_column(FILE *file, const table *t, size_t column)
{
    message label;
    fputs(table_label(t, column, &label), file);
    if (*t->columns[column].name && column < t->own_count)
        fprintf(file, " (column %zu)", column + 1);
}

static void print_pairs(FILE *file, const problem *p, const dataset *d)
{
    const size_t shown = d->by_position || d->dim <= MOST_PAIRS + 1 ? d->dim : MOST_PAIRS;
    for (size_t k = 0; k < shown; k++) {
        fprintf(file, "%-11s", k ? "" : "paired");
        print_column(file, &p->predicted.table, p->predicted.outputs[d->axes[k]]);
        fputs(" with ", file);
        print_column(file, &d->table, d->outputs[k]);
        fputs(d->by_position ? ", by position\n" : "\n", file);
    }
    if (shown < d->dim) fprintf(file, "%-11sand %zu more, by name\n", "", d->dim - shown);
}

static void print_dataset(FILE *file, const char *role, const dataset *d)
{
    const table *t = &d->table;
    message label;
    print_size(file, role, t);
    if (d->weight_column != TABLE_NO_COLUMN)
        fprintf(file, ", weighted by %s", table_label(t, d->weight_column, &label));
    if (skipped_rows(d)) fprintf(file, ", %zu skipped as failed", skipped_rows(d));
    if (d->copies) fprintf(file, ", %zu of them copies", d->copies);
    if (d->blanks) fprintf(file, ", %zu of %zu values not measured", d->blanks, d->n * d->dim);
    print_layout(file, t);
}

static void print_laws(FILE *file, const problem *p)
{
    for (size_t i = 0; i < p->law_count && i <= MOST_PAIRS; i++) {
        message label, text;
        say(&text, "%s = %s", output_label(p, p->laws[i].axis, &label), p->laws[i].text);
        if (i == MOST_PAIRS && p->law_count > i + 1) say(&text, "and %zu more", p->law_count - i);
        fprintf(file, "%-11s%s\n", i ? "" : "target", text.text);
    }
}

void print_reading(FILE *file, const problem *p)
{
    const table *inputs = p->predicted.table.inputs;
    print_dataset(file, "predicted", &p->predicted);
    if (inputs) {
        print_size(file, "inputs", inputs);
        print_layout(file, inputs);
    }
    for (size_t t = 0; t < p->tables; t++) {
        print_dataset(file, "observed", &p->observed[t]);
        print_pairs(file, p, &p->observed[t]);
    }
    print_laws(file, p);
    if (!p->centres.n) return;
    print_dataset(file, "centres", &p->centres);
    print_pairs(file, p, &p->centres);
}

/* Compares the readings' share of each word, or beyond each limit, with that of the runs, and says
 * how such readings were taken. */
#include "findings.h"

#include <stdlib.h>

/* Of the exact readings. Two limits of detection that are near each other move a tenth of them, and
 * one stray limit, or the times at which tests were stopped, most. */
static const double MOST_MOVED = 0.2;

static double share_at(const dci_samples *s, const double *weights, double value)
{
    double heaviest = 0, total = 0, there = 0;
    for (size_t i = 0; weights && i < s->n; i++) heaviest = fmax(heaviest, weights[i]);
    for (size_t i = 0; i < s->n; i++) {
        const double weight = weights ? weights[i] / heaviest : 1;
        total += weight;
        there += s->x[i] == value ? weight : 0;
    }
    return there / total;
}

static const portion *add_portion(const comparison *c, const findings *f, double value,
                                  const char *label, fit *one)
{
    portion *part = &one->portions[one->portion_count++];
    snprintf(part->label, sizeof part->label, "%.*s", WORD_BYTES - 1, label);
    part->observed = share_at(&c->readings, c->readings.weights, value);
    part->before = share_at(&c->runs, c->runs.weights, value);
    part->after = share_at(&c->runs, f->weights, value);
    return part;
}

/* "c", or "c in lot2.csv" where there are several tables or laws. */
static const char *fit_label(const problem *p, const fit *one, message *label)
{
    message name;
    if (p->tables + p->law_count == 1) return output_label(p, one->axis, label);
    say(label, "%s in %s", output_label(p, one->axis, &name), source_of(one));
    return label->text;
}

/* Whether an earlier fit has readings at this limit, and so has the note. */
static int is_noted(const findings *f, const fit *one, const portion *part)
{
    for (const fit *other = f->fits; other < one; other++)
        for (size_t i = 0; other->axis == one->axis && i < other->portion_count; i++)
            if (other->portions[i].observed > 0 &&
                strcmp(other->portions[i].label, part->label) == 0)
                return 1;
    return 0;
}

/* A cell's limit also holds for the exact readings beyond it. Those beyond --limits are expected.
 */
static void warn_of_moved(const problem *p, const fit *one, int upper, findings *f)
{
    const dataset *d = one->table;
    const limits *declared = &p->declared[one->axis];
    const double limit = upper ? one->sensor.high : one->sensor.low;
    size_t exact = 0, moved = 0;
    message label;
    for (size_t i = 0; i < d->n; i++) {
        double x;
        if (!has_reading(d, i, one->place) ||
            table_number(&d->table, d->rows[i], d->outputs[one->place], &x) != TABLE_NUMBER ||
            x <= declared->low || x >= declared->high)
            continue;
        exact++;
        moved += upper ? x > limit : x < limit;
    }
    if ((double)moved > MOST_MOVED * (double)exact)
        say(add_warning(&f->remarks, "input", one->axis),
            "%zu of the %zu exact readings of %s count only as %c%.15g, as the innermost limit "
            "holds for all, so the spreads may be far too large. If few cells have that limit, "
            "remove them. Otherwise give a table for each limit, with all the specimens that were "
            "measured under it, or accept the loss with --limits",
            moved, exact, fit_label(p, one, &label), upper ? '>' : '<', limit);
}

static void add_limit(const problem *p, const comparison *c, int upper, fit *one, findings *f)
{
    const double limit = upper ? one->sensor.high : one->sensor.low;
    message text;
    if (!(fabs(limit) < DBL_MAX)) return;
    say(&text, "%c%.15g", upper ? '>' : '<', limit);
    const portion *part = add_portion(c, f, limit, text.text, one);
    f->censored |= part->observed > 0;
    if (one->table) warn_of_moved(p, one, upper, f);
    if (part->observed > 0 && !is_noted(f, one, part))
        say(add_note(&f->remarks, "limit"),
            "%.3g%% of the readings of %s are %s the limit of %.15g. That share is matched, but "
            "only the guess spreads it there, so the parameters' spreads may be far too wide",
            100 * part->observed, fit_label(p, one, &text), upper ? "above" : "below", limit);
}

static void add_limits(const problem *p, const comparison *c, fit *one, findings *f)
{
    message label;
    add_limit(p, c, 0, one, f);
    add_limit(p, c, 1, one, f);
    if (one->table && one->table->limits[one->place].several)
        say(add_note(&f->remarks, "limit"),
            "%s has several limits on one side, so every reading beyond the innermost counts only "
            "as beyond that",
            fit_label(p, one, &label));
}

static int some_run_has(const comparison *c, double value)
{
    return share_at(&c->runs, NULL, value) > 0;
}

static void add_words(const problem *p, const comparison *c, fit *one, findings *f)
{
    message label;
    for (size_t code = 0; code < one->sensor.words; code++) {
        const portion *part =
            add_portion(c, f, (double)code, one->sensor.vocabulary[code].text, one);
        if (part->observed > 0 && !some_run_has(c, (double)code))
            say(add_warning(&f->remarks, "input", one->axis),
                "no run has the word \"%s\", which is %.3g%% of the readings of %s. Check its "
                "spelling, or widen the range of the runs; if the column is only a label, "
                "--outputs can leave it out",
                part->label, 100 * part->observed, fit_label(p, one, &label));
    }
}

static int measure_fit(const problem *p, fit *one, findings *f, message *error)
{
    comparison c;
    const size_t words = one->sensor.words;
    if (!words && !has_limits(&one->sensor)) return 1;
    one->portions = calloc(words ? words : 2, sizeof *one->portions);
    if (!one->portions) return say(error, "out of memory");
    if (!compare(p, one, &c, error)) return 0;
    (words ? add_words : add_limits)(p, &c, one, f);
    free(c.room);
    return 1;
}

/* Before its first run, a study cannot tell an output of words from a label. */
static void note_unasked_words(const problem *p, const dataset *d, remarks *r)
{
    message label;
    for (size_t k = 0, ours; is_study(p) && k < d->table.column_count; k++)
        if (!table_find(&p->predicted.table, d->table.columns[k].name, &ours) &&
            has_classes(&d->table, k))
            say(add_note(r, "unused"),
                "%s holds words, which the runs lack. If it is an output, start a new file and "
                "name "
                "it in --outputs",
                table_label(&d->table, k, &label));
}

static void warn_of_skipped(const dataset *d, remarks *r)
{
    if (d->skipped_beyond)
        say(add_warning(r, "input", TABLE_NO_COLUMN),
            "--skip-failed drops %zu rows of %s for a reading beyond a limit, which biases the "
            "answer. They do not need the flag: leave it out, or give --limits to keep them",
            d->skipped_beyond, d->table.name);
    if (d->skipped_words)
        say(add_warning(r, "input", TABLE_NO_COLUMN),
            "--skip-failed drops %zu rows of %s for a word that means beyond a limit, which biases "
            "the answer. Give --limits to keep them; if it only means not measured, write NA",
            d->skipped_words, d->table.name);
}

int measure_portions(const problem *p, findings *f, message *error)
{
    for (const dataset *d = p->observed; d < p->observed + p->tables; d++) {
        warn_of_skipped(d, &f->remarks);
        if (*d->unlike_words.text)
            *add_warning(&f->remarks, "input", TABLE_NO_COLUMN) = d->unlike_words;
        note_unasked_words(p, d, &f->remarks);
    }
    for (fit *one = f->fits; one < f->fits + f->fit_count; one++)
        if (!measure_fit(p, one, f, error)) return 0;
    return 1;
}

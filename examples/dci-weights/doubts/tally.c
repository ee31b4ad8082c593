/* Counts readings, and finds the largest of them without a sort. */
#include "doubts.h"

#include <math.h>

int is_counted(const dataset *d)
{
    for (size_t i = 0; d->weights && i < d->n; i++)
        if (d->weights[i] != floor(d->weights[i])) return 0;
    return 1;
}

void add_value(moments *m, double x)
{
    const double step = x - m->mean;
    m->mean += step / ++m->count;
    m->squares += step * (x - m->mean);
}

void add_to_leaders(leaders *top, double value, double count)
{
    size_t place = top->n;
    while (place > 0 && top->values[place - 1] < value) place--;
    if (place > 0 && top->values[place - 1] == value) {
        top->counts[place - 1] += count;
        return;
    }
    if (place == MOST_LEADERS) return;
    top->n += top->n < MOST_LEADERS;
    for (size_t i = top->n - 1; i > place; i--) {
        top->values[i] = top->values[i - 1];
        top->counts[i] = top->counts[i - 1];
    }
    top->values[place] = value;
    top->counts[place] = count;
}

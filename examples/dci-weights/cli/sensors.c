/* Reads the lists of --noise, --limits and --period. */
#include "cli.h"

#include <math.h>
#include <string.h>

/* 0.1, 30%, or their sum in either order. */
static const char *take_noise(const char *text, double *parts)
{
    int seen[2] = {0, 0};
    for (double value;; text++) {
        text = take_real(text, &value);
        if (!text || value < 0 || seen[*text == '%']++) return NULL;
        parts[*text == '%'] = *text == '%' ? value / 100 : value;
        text += *text == '%';
        if (*text != '+') return text;
    }
}

/* LOW:HIGH, LOW: or :HIGH. */
static const char *take_limits(const char *text, double *ends)
{
    const int has_low = *text != ':';
    ends[0] = -HUGE_VAL;
    ends[1] = HUGE_VAL;
    if (has_low) text = take_real(text, &ends[0]);
    if (!text || *text++ != ':') return NULL;
    if (!has_low || (*text && *text != ',')) text = take_real(text, &ends[1]);
    return ends[0] < ends[1] ? text : NULL;
}

static const char *take_period(const char *text, double *period)
{
    text = take_real(text, period);
    return *period > 0 ? text : NULL;
}

/* The last equals sign counts, as a name may have one. */
const char *take_sensor(flag_id f, const char *list, table_span *column, double *values)
{
    size_t length = strcspn(list, ",");
    while (length > 0 && list[length] != '=') length--;
    if (length == 0) return NULL;
    *column = (table_span){list, length};
    values[0] = values[1] = 0;
    const char *text = list + length + 1;
    const char *end = f == FLAG_NOISE    ? take_noise(text, values)
                      : f == FLAG_LIMITS ? take_limits(text, values)
                                         : take_period(text, values);
    return end && (*end == ',' || !*end) ? end : NULL;
}

int is_sensor_list(flag_id f, const char *list)
{
    table_span column;
    double values[2];
    while ((list = take_sensor(f, list, &column, values)) != NULL && *list) list++;
    return list != NULL;
}

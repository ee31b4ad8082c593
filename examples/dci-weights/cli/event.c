/* Reads the value of --event, such as delay>650. */
#include "cli.h"

#include <string.h>

/* The last sign counts, as a name may have one. */
int parse_event(const char *word, event *e, message *error)
{
    size_t at = strlen(word);
    while (at > 0 && word[at] != '<' && word[at] != '>') at--;
    *e = (event){word, table_trim((table_span){word, at}), word[at] == '>',
                 at && word[at + 1] == '=', 0};
    const char *end = e->column.length ? take_real(word + at + 1 + e->or_equal, &e->limit) : NULL;
    return (end && !end[strspn(end, " ")]) ||
           say(error,
               "--event needs a column, one of > >= < <=, and a number, all in quotes, as in "
               "'delay>650'; not \"%s\"",
               word);
}

/* Turns comments that start with % or !, at the top of a file, into ones that start with #. */
#include "formats.h"

#include <string.h>

/* A single such line may be a header whose first name is "%RH" or "% solids". */
static int may_be_names(const char *mark)
{
    return mark[1] != ' ' || mark[strcspn(mark, ",;\t\n")] != '\n';
}

int table_mark_comments(char *text, int even_one)
{
    char *first = NULL;
    int changed = 0;
    for (char *line = text; *line; line = table_next_line(line)) {
        char *start = line + strspn(line, " \t");
        if (*start == '\n' || *start == '#') continue;
        if (*start != '%' && *start != '!') break;
        if (!first) first = start;
        if (start == first && !even_one && may_be_names(start)) continue;
        *first = '#';
        memset(start, '#', strspn(start, "%!"));
        changed = 1;
    }
    return changed;
}

/* Turns vectors in round brackets, as in OpenFOAM's probes, into columns. */
#include "formats.h"

#include <string.h>

/* Whether the line has only numbers, and brackets round two or more: (1.5) may mean -1.5. */
static int has_vectors(const char *at)
{
    size_t depth = 0, inside = 0, vectors = 0;
    for (at += strspn(at, " \t"); *at != '\n'; at += strspn(at, " \t")) {
        const size_t length = strcspn(at, " \t\n()");
        if (length && table_spell(at, length).kind == TABLE_TEXT) return 0;
        if (*at == ')' && (depth-- == 0 || inside < 2)) return 0;
        vectors += *at == ')';
        depth += *at == '(';
        inside = *at == '(' ? 0 : inside + (length > 0);
        at += length ? length : 1;
    }
    return vectors > 0 && depth == 0;
}

int table_open_vectors(char *text)
{
    size_t found = 0, others = 0;
    for (char *line = text; *line && (found || others < SAMPLE_ROWS);
         line = table_next_line(line)) {
        if (table_comment(line)) continue;
        if (!has_vectors(line)) {
            others++;
            continue;
        }
        found++;
        for (char *c = line; *c != '\n'; c++)
            if (*c == '(' || *c == ')' || *c == '\t') *c = ' ';
    }
    return found > 0;
}

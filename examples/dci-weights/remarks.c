/* Keeps the warnings and the notes. */
#include "findings.h"

enum { MOST_NOTES_SHOWN = 10 };

/* Those that do not fit are counted, and written to the spare place at the end. */
static message *add(remark_list *to, const char *kind, size_t axis)
{
    remark *next = &to->list[to->count];
    *(to->count < MOST_REMARKS ? &to->count : &to->lost) += 1;
    next->kind = kind;
    next->axis = axis;
    return &next->text;
}

message *add_warning(remarks *r, const char *kind, size_t axis)
{
    return add(&r->warnings, kind, axis);
}

message *add_note(remarks *r, const char *kind) { return add(&r->notes, kind, TABLE_NO_COLUMN); }

static void print_list(FILE *file, const char *word, const remark_list *from, size_t most)
{
    const size_t shown = from->count <= most + 1 ? from->count : most;
    for (size_t i = 0; i < shown; i++) fprintf(file, "%s: %s\n", word, from->list[i].text.text);
    const size_t left = from->count + from->lost - shown;
    if (left) fprintf(file, "%s: and %zu more\n", word, left);
}

void print_remarks(FILE *file, const remarks *r)
{
    print_list(file, "warning", &r->warnings, MOST_REMARKS);
    print_list(file, "note", &r->notes, MOST_NOTES_SHOWN);
}

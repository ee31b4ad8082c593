/* Keeps the warnings and the notes. */
#include "findings.h"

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

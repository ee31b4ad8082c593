/* Places the warnings about the input, and writes the flags that they suggest. */
#include "doubts.h"

static const char CAUSE[] = "input";

static size_t count_causes(const remark_list *warnings)
{
    size_t count = 0;
    while (count < warnings->count && warnings->list[count].kind == CAUSE) count++;
    return count;
}

int has_cause(const remarks *r) { return count_causes(&r->warnings) > 0; }

/* In a full list the last warning moves to the spare place, and is the one that is lost. */
message *add_cause(remarks *r, size_t axis)
{
    remark *first = r->warnings.list + count_causes(&r->warnings);
    const size_t later = (size_t)(r->warnings.list + r->warnings.count - first);
    add_warning(r, CAUSE, axis);
    memmove(first + 1, first, later * sizeof *first);
    *first = (remark){.kind = CAUSE, .axis = axis};
    return &first->text;
}

/* A name that would need quotes gives way to the column's number. */
void add_to_flag(const problem *p, size_t axis, const char *value, message *list)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.";
    const table *t = &p->predicted.table;
    const size_t column = p->predicted.outputs[axis];
    const message so_far = *list;
    message name;
    table_span unit;
    size_t found;
    const table_span bare = table_bare_name(t->columns[column].name, &unit);
    say(&name, "%.*s", (int)bare.length, bare.text);
    if (!bare.length || name.text[strspn(name.text, plain)] ||
        table_find(t, name.text, &found) != 1 || found != column)
        say(&name, "%zu", column + 1);
    say(list, "%s%s%s=%s", so_far.text, *so_far.text ? "," : "", name.text, value);
}

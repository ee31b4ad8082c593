/* Appends to a study's file, with whatever must come first: a mended end, comments, a header. */
#include "study.h"

#include <stdlib.h>
#include <string.h>

int list_columns(const problem *p, table *columns)
{
    const table *t = &p->predicted.table;
    if (!name_guesses(&p->file.guesses, columns)) return 0;
    for (size_t k = columns->column_count; k < t->column_count; k++)
        if (strcmp(t->columns[k].name, STATUS_NAME) != 0 &&
            !names_add(columns, table_span_of(t->columns[k].name)))
            return 0;
    return 1;
}

void put_draw(buffer *b, const problem *p, const double *draw)
{
    for (size_t j = 0; j <= p->file.guesses.count; j++) {
        put_text(b, j ? "," : "");
        put_number(b, draw[j]);
    }
}

/* The remains of a torn row stay in the file, as a comment. */
static void put_opening(buffer *b, const run_file *file, double aim)
{
    if (file->unterminated) put_text(b, "\n");
    if (file->torn_line) put_text(b, TORN_MARK), put_text(b, file->torn.text), put_text(b, "\n");
    if (!file->recorded) put_guesses(b, &file->guesses);
    if (aim != file->aim) put_aim(b, aim);
}

int record(recorder *r, const char *header, const buffer *rows, message *error)
{
    const run_file *file = r->file;
    const char *last = r->header.text ? r->header.text : file->header.text;
    buffer text = {.failed = rows->failed};
    if (!r->started) put_opening(&text, file, r->aim);
    if (header && (!last || strcmp(header, last) != 0)) {
        put_text(&text, header);
        put_text(&text, "\n");
        r->header.length = 0;
        put_text(&r->header, header);
    }
    if (rows->length) put_text(&text, rows->text);
    text.failed |= r->header.failed;
    const int whole = r->started || (!file->stub && !file->torn_line);
    const int fine =
        (whole || store_cut(r->store, file->kept, error)) && store_append(r->store, &text, error);
    r->started = 1;
    free(text.text);
    return fine;
}

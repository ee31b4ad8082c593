/* Reads a table of runs. A study's is cut into blocks at its headers, less any torn last row. */
#include "runs.h"
#include "../table/load/load.h"
#include "../table/text/text.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_TITLE_LINES = 3 }; /* above the first header; more are a table of their own */

typedef struct {
    const char *name;
    const table_options *options;
    table *blocks;
    size_t count;
} reader;

/* Lines of the text, from a header or from the top. */
typedef struct {
    const char *start, *end;
    size_t line, rows; /* its first line, and how many others hold more than a comment */
    int headed;
} block;

static int contains(const char *start, const char *end, const char *word)
{
    const size_t length = strlen(word);
    for (; (start = memchr(start, *word, (size_t)(end - start))) != NULL; start++)
        if ((size_t)(end - start) >= length && memcmp(start, word, length) == 0) return 1;
    return 0;
}

static int holds_row(const char *line) { return !strchr("#\n", line[strspn(line, " \t,;\"")]); }

/* ---- The end of the file --------------------------------------------------------------------- */

static size_t count_commas(const char *line)
{
    size_t commas = 0;
    for (int quoted = 0; *line && *line != '\n'; line++) {
        quoted ^= *line == '"';
        commas += !quoted && *line == ',';
    }
    return commas;
}

/* People leave off the last newline too, so a row is taken for torn only where that can be told:
 * the rows of --run end in a status, which follows every number. */
static int is_torn(const char *line, const char *end, const buffer *header)
{
    const size_t length = strlen("," STATUS_NAME);
    if (header->length < length ||
        strcmp(header->text + header->length - length, "," STATUS_NAME) != 0)
        return 0;
    return end[-1] == ',' || count_commas(line) < count_commas(header->text);
}

/* Whether the first write was cut short within its comments or its header, and so before any run.
 */
static int is_stub(const char *text, int unterminated)
{
    const size_t length = strcspn(text, "\n");
    if (strncmp(text, RUNS_MARK, length < strlen(RUNS_MARK) ? length : strlen(RUNS_MARK)) != 0)
        return 0;
    while (*text == '#') text += strcspn(text, "\n") + 1;
    if (unterminated) text += strcspn(text, "\n");
    return !text[strspn(text, "\n")];
}

static size_t whole_lines(const unsigned char *bytes, size_t size)
{
    while (size > 0 && bytes[size - 1] != '\n' && bytes[size - 1] != '\r') size--;
    return size;
}

/* ---- Blocks ---------------------------------------------------------------------------------- */

/* Empty lines go first, so that messages count lines as the file does. Between commas, a row may
 * leave off its last cells. */
static void put_block(buffer *text, const block *b)
{
    const size_t commas = b->headed ? count_commas(b->start) : 0;
    const int by_commas = b->start[strcspn(b->start, ";\t\n")] == '\n';
    int quoted = 0; /* a cell in quotes may go on over lines */
    for (size_t line = 1; line < b->line; line++) put_text(text, "\n");
    for (const char *line = b->start; line < b->end;) {
        const size_t length = strcspn(line, "\n");
        int padded = by_commas && !quoted && holds_row(line);
        for (size_t i = 0; i < length; i++) quoted ^= line[i] == '"';
        padded &= !quoted;
        put_span(text, (table_span){line, length});
        for (size_t k = count_commas(line); padded && k < commas; k++) put_text(text, ",");
        put_text(text, "\n");
        line += length + 1;
    }
}

static int add_block(reader *r, const block *b, message *error)
{
    table_options options = *r->options;
    table *blocks = realloc(r->blocks, (r->count + 1) * sizeof *blocks);
    if (!blocks) return no_memory(r->name, error);
    r->blocks = blocks;
    buffer text = {0};
    put_block(&text, b);
    options.headerless = 0;
    if (b->headed) options.lines = (table_lines){.header = b->line};
    const int fine = text.failed ? no_memory(r->name, error)
                                 : table_parse_block((unsigned char *)text.text, text.length,
                                                     r->name, &options, &blocks[r->count], error);
    free(text.text);
    r->count += fine != 0;
    return fine;
}

/* What stands above the first header is a plain table, unless it is a short title. */
static int end_block(reader *r, const block *b, const guess_list *guesses, int last, message *error)
{
    if (b->rows == 0) return 1;
    if (b->headed || last || b->rows > MOST_TITLE_LINES) return add_block(r, b, error);
    message name, ignored;
    size_t column;
    say(&name, "%.*s", (int)guesses->list->column.length, guesses->list->column.text);
    if (add_block(r, b, &ignored) && !table_find(r->blocks, name.text, &column))
        table_free(&r->blocks[--r->count]);
    return 1;
}

static int cut_into_blocks(reader *r, const char *text, run_file *file, message *error)
{
    block b = {.start = text, .line = 1};
    size_t line = 1;
    for (const char *end; (end = strchr(text, '\n')) != NULL; text = end + 1, line++) {
        const table_span whole = {text, (size_t)(end - text)};
        if (contains(text, end, WEIGHT_NAME)) {
            b.end = text;
            if (!end_block(r, &b, &file->guesses, 0, error)) return 0;
            b = (block){.start = text, .line = line, .headed = 1};
            file->header.length = 0;
            put_span(&file->header, whole);
        } else if (holds_row(text) && !end[1] && file->unterminated &&
                   is_torn(text, end, &file->header)) {
            file->torn_line = line;
            put_span(&file->torn, whole);
            break;
        } else {
            b.rows += holds_row(text) != 0;
        }
    }
    b.end = text;
    if (file->header.failed || file->torn.failed) return no_memory(r->name, error);
    return end_block(r, &b, &file->guesses, 1, error);
}

static int read_study(const unsigned char *bytes, size_t size, reader *r, const guess_list *given,
                      run_file *file, table *t, message *error)
{
    table decoded = {.name = r->name};
    if (!table_decode(bytes, size, &decoded, error)) return 0;
    const int empty = !decoded.text[strspn(decoded.text, " \n")];
    const int stub = file->stub = !empty && *decoded.text == '#' && given->count &&
                                  is_stub(decoded.text, whole_lines(bytes, size) < size);
    if (stub) *decoded.text = '\0';
    if (decoded.encoding && strcmp(decoded.encoding, "UTF-16") == 0)
        file->foreign = decoded.encoding;
    file->unterminated = !stub && !file->foreign && whole_lines(bytes, size) < size;
    int fine = take_guesses(decoded.text, r->name, given, file, error) &&
               cut_into_blocks(r, decoded.text, file, error);
    free(decoded.text);
    if (fine && !r->count && !empty && !stub && !file->recorded)
        fine = say(error, "%s is not a table of runs, and is left as it is", r->name);
    file->kept = stub ? 0 : whole_lines(bytes, size);
    if (file->torn_line) file->unterminated = 0;
    return fine && (!r->count || merge_blocks(r->blocks, r->count, file, t, error));
}

int read_runs(FILE *stream, const char *name, const table_options *options, const guess_list *given,
              run_file *file, table *t, message *error)
{
    unsigned char *bytes = NULL;
    size_t size = 0;
    reader r = {name, options, NULL, 0};
    *file = (run_file){0};
    *t = (table){.name = name};
    int fine = table_read_bytes(stream, name, &bytes, &size, error);
    if (fine && (given->count || contains((char *)bytes, (char *)bytes + size, RUNS_MARK)))
        fine = read_study(bytes, size, &r, given, file, t, error);
    else if (fine)
        fine = table_parse(bytes, size, name, options, t, error);
    for (size_t i = 0; i < r.count; i++) table_free(&r.blocks[i]);
    free(r.blocks);
    free(bytes);
    return fine;
}

void run_file_free(run_file *file)
{
    free(file->words);
    free(file->header.text);
    free(file->torn.text);
    *file = (run_file){0};
}

/* Writes and reads the comments that mark a file as a study's, and record its guesses and aim. */
#include "runs.h"

#include <stdlib.h>
#include <string.h>

#define GUESS_MARK "# dci-weights guess "
#define AIM_MARK "# dci-weights aim "

enum { FORMAT = 1 };

void put_guesses(buffer *b, const guess_list *guesses)
{
    put_text(b, RUNS_MARK " ");
    put_number(b, FORMAT);
    for (const law *l = guesses->list; l < guesses->list + guesses->count; l++) {
        put_text(b, "\n" GUESS_MARK);
        put_span(b, l->column);
        put_text(b, "=");
        put_span(b, (table_span){l->text, strcspn(l->text, "( ")});
        put_text(b, "(");
        put_number(b, l->a);
        put_text(b, ",");
        put_number(b, l->b);
        put_text(b, ")");
    }
    put_text(b, "\n");
}

void put_aim(buffer *b, double ess)
{
    put_text(b, AIM_MARK);
    put_number(b, ess);
    put_text(b, "\n");
}

/* One that was cut short or spoilt is no reason to refuse the runs. */
static double read_aim(const char *text)
{
    const double ess = *text >= '0' && *text <= '9' ? strtod(text, NULL) : 0;
    return ess >= 1 && ess <= MOST_ESS ? ess : 0;
}

/* Copies a guess, as a spreadsheet may have left it: in two cells, and with empty ones after. */
static char *copy_guess(const char *text, const char *end, char *word)
{
    char *out = word;
    while (end > text && end[-1] != ')') end--;
    for (; text < end; text++)
        if (*text != '"') *out++ = *(*text == ';' || *text == '\t' ? "," : text);
    *out++ = '\0';
    return out;
}

/* `room` is where the next guess is copied to. */
static int take_line(char *line, char *end, char **room, run_file *file, message *why)
{
    const char *start = line + strspn(line, " \""), *word = *room;
    if (table_starts_with(start, RUNS_MARK)) {
        if (strtol(start + strlen(RUNS_MARK), NULL, 10) > FORMAT)
            return say(why, "a later release of dci-weights made it");
        /* Two files may have been joined, so a second list is compared with the first. */
        file->recorded++;
    } else if (table_starts_with(start, GUESS_MARK)) {
        *room = copy_guess(start + strlen(GUESS_MARK), end, *room);
        const char *earlier = file->words;
        while (earlier < word && strcmp(earlier, word) != 0) earlier += strlen(earlier) + 1;
        if (file->recorded > 1 && earlier == word)
            return say(why, "the runs from here on were made for other guesses");
        if (earlier == word && !add_guess(word, &file->guesses, why)) return 0;
    } else if (table_starts_with(start, AIM_MARK)) {
        file->aim = read_aim(start + strlen(AIM_MARK));
    } else if (!table_starts_with(start, TORN_MARK)) {
        return 1;
    }
    memset(line, ' ', (size_t)(end - line));
    return 1;
}

static int same_guess(const law *a, const law *b)
{
    return a->kind == b->kind && a->a == b->a && a->b == b->b &&
           table_same_span(a->column, b->column);
}

static const char *word_guess(const guess_list *guesses, size_t j, message *text)
{
    const law *l = &guesses->list[j];
    if (j >= guesses->count) return "none";
    say(text, "%.*s=%s", (int)l->column.length, l->column.text, l->text);
    return text->text;
}

static int check_same(const guess_list *own, const guess_list *given, const char *name,
                      message *error)
{
    size_t j = 0;
    message ours, theirs;
    while (j < own->count && j < given->count && same_guess(&own->list[j], &given->list[j])) j++;
    return (j == own->count && j == given->count) ||
           say(error,
               "%s was made for other guesses: number %zu is %s there, and %s here. Give "
               "those, or name a new file",
               name, j + 1, word_guess(own, j, &ours), word_guess(given, j, &theirs));
}

int take_guesses(char *text, const char *name, const guess_list *given, run_file *file,
                 message *error)
{
    char *room = file->words = malloc(strlen(text) + 1);
    if (!room) return no_memory(name, error);
    size_t line = 1;
    message why;
    for (char *end; (end = strchr(text, '\n')) != NULL; text = end + 1, line++)
        if (!take_line(text, end, &room, file, &why))
            return say(error, "%s, line %zu: %s", name, line, why.text);
    file->recorded = file->guesses.count > 0;
    if (file->recorded) return !given->count || check_same(&file->guesses, given, name, error);
    file->guesses = *given;
    return given->count || say(error, "%s has lost its guesses: give them with --guess", name);
}

/* Sorts the words of the command line into flags and paths, and has them applied and checked. */
#include "cli.h"

#include <string.h>

static int take_law(const char *word, settings *s, message *error)
{
    if (s->law_count == MOST_LAWS)
        return say(error, "--target may be given %d times at most", MOST_LAWS);
    return parse_target(word, &s->laws[s->law_count++], error);
}

static int take_event(const char *word, settings *s, message *error)
{
    if (s->event_count == MOST_EVENTS)
        return say(error, "--event may be given %d times at most", MOST_EVENTS);
    return parse_event(word, &s->events[s->event_count++], error);
}

static int take_path(const char *word, settings *s, message *error)
{
    if (s->tables == MOST_TABLES)
        return say(error, "there may be %d observed tables at most", MOST_TABLES);
    *(s->predicted.path ? &s->observed[s->tables++].path : &s->predicted.path) = word;
    return 1;
}

/* Records the flag at argv[*i] in `given`, and moves *i on if its value is the next word. */
static int take_flag(int argc, char **argv, int *i, const char **given, settings *s, message *error)
{
    const char *word = argv[*i], *value = strchr(word, '=');
    const flag_id f = find_flag(word);
    if (f == FLAG_COUNT) return say(error, "unknown flag %s", word);
    const char *name = FLAGS[f].name;
    const int repeatable = f == FLAG_TARGET || f == FLAG_GUESS || f == FLAG_EVENT;
    if (given[f] && !repeatable) return say(error, "%s is given twice", name);
    if (!FLAGS[f].value) {
        given[f] = name;
        return !value || say(error, "%s takes no value", name);
    }
    if (!value && (*i + 1 == argc || strncmp(argv[*i + 1], "--", 2) == 0))
        return say(error, "%s needs %s", name, FLAGS[f].expected);
    given[f] = value ? value + 1 : argv[++*i];
    if (f == FLAG_GUESS) return add_guess(given[f], &s->guesses, error);
    if (f == FLAG_EVENT) return take_event(given[f], s, error);
    return f != FLAG_TARGET || take_law(given[f], s, error);
}

int parse_settings(int argc, char **argv, settings *s, message *error)
{
    const char *given[FLAG_COUNT] = {0};
    int flags_ended = 0;
    *s = (settings){0};
    for (int i = 1; i < argc; i++) {
        const char *word = argv[i];
        if (!flags_ended && strcmp(word, "--") == 0) {
            flags_ended = 1;
        } else if (!flags_ended && word[0] == '-' && word[1]) {
            if (!take_flag(argc, argv, &i, given, s, error)) return 0;
        } else if (!take_path(word, s, error)) {
            return 0;
        }
    }
    s->help = given[FLAG_HELP] != NULL;
    s->version = given[FLAG_VERSION] != NULL;
    if (s->help || s->version) return 1;
    return apply_flags(given, s, error) && check_tables(s, error) && check_study(given, s, error) &&
           (s->choose || choose_method(given, s, error)) && check_flags(given, s, error) &&
           check_paths(s, error);
}

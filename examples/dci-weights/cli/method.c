/* Picks the entropy method where the measurements call for it, and names the methods. */
#include "cli.h"

#include <string.h>

const char *method_name(dci_method method, message *name)
{
    const char *list = METHOD_NAMES;
    for (int i = 0; i < (int)method; i++) list += strcspn(list, "|") + 1;
    say(name, "%.*s", (int)strcspn(list, "|"), list);
    return name->text;
}

/* What no other method can take, or NULL. */
static const char *need_for_entropy(const settings *s)
{
    if (s->guesses.count) return "--guess";
    if (s->noise) return "--noise";
    if (s->limits) return "--limits";
    if (s->period) return "--period";
    if (s->tables > 1) return "a second observed table";
    for (size_t i = 0; i < s->law_count; i++)
        if (s->laws[i].kind == LAW_MEAN) return "a mean as --target";
    return s->tables && s->law_count ? "a --target beside a table" : NULL;
}

/* The other methods can take several laws, but only as independent, so they must be asked for. */
int choose_method(const char **given, settings *s, message *error)
{
    const char *need = need_for_entropy(s);
    if (given[FLAG_METHOD])
        return !need || s->options.method == DCI_METHOD_ENTROPY ||
               say(error, "%s needs --method entropy, not %s", need, given[FLAG_METHOD]);
    const int allowed = foreign_flag(given, FOR_ENTROPY) == FLAG_COUNT;
    if (!need && allowed && s->law_count > 1) need = "a second --target";
    if (need) s->options.method = DCI_METHOD_ENTROPY;
    s->entropy_need = need;
    s->method_open = allowed && !need;
    return 1;
}

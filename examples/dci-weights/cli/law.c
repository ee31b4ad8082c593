/* Reads the value of --target or --guess, such as T=normal(300,5). */
#include "cli.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* In the order of law_kind. */
static const struct {
    const char *name, *numbers, *rule;
} forms[] = {{"normal", "MEAN,SD", "SD above 0"},
             {"uniform", "LOW,HIGH", "LOW below HIGH"},
             {"lognormal", "MU,SIGMA", "SIGMA above 0"},
             {"loguniform", "LOW,HIGH", "LOW above 0 and below HIGH"},
             {"mean", "VALUE,ERROR", "an ERROR of 0 or more"}};

static const char *skip_blanks(const char *text) { return text + strspn(text, " "); }

/* Takes the mark and then a number. */
static const char *take_after(const char *text, char mark, double *value)
{
    text = text ? skip_blanks(text) : "";
    return *text == mark ? take_real(text + 1, value) : NULL;
}

static int parse_numbers(const char *text, law *l)
{
    text = take_after(take_after(text, '(', &l->a), ',', &l->b);
    if (!text || *(text = skip_blanks(text)) != ')' || *skip_blanks(text + 1)) return 0;
    if (l->kind == LAW_LOGUNIFORM) return l->a > 0 && l->a < l->b;
    return l->kind == LAW_UNIFORM ? l->a < l->b : l->kind == LAW_MEAN ? l->b >= 0 : l->b > 0;
}

/* Whether all but 1e-15 of the law lies among the finite numbers. It is a common slip to give a
 * lognormal law the mean and the deviation of the value itself. */
static int check_reach(const law *l, const char *flag, const char *word, message *error)
{
    const double deviations = 8, most = l->kind == LAW_LOGNORMAL ? log(DBL_MAX) : DBL_MAX;
    const int unbounded = l->kind == LAW_NORMAL || l->kind == LAW_LOGNORMAL;
    if (!unbounded || l->b < (most - fabs(l->a)) / deviations) return 1;
    return say(error, "%s %s reaches beyond the range of numbers%s", flag, word,
               l->kind == LAW_LOGNORMAL ? "; MU and SIGMA are those of the logarithm" : "");
}

/* The last equals sign counts, as a name may have one. */
static int parse_law(flag_id f, const char *word, law *l, message *error)
{
    const char *flag = FLAGS[f].name;
    const size_t kinds = LAW_MEAN + (f == FLAG_TARGET);
    const char *sign = strrchr(word, '=');
    for (size_t k = 0; sign && sign > word && k < kinds; k++) {
        const char *text = skip_blanks(sign + 1);
        const table_span name = {text, strcspn(text, "( ")};
        if (!table_same_span(name, (table_span){forms[k].name, strlen(forms[k].name)})) continue;
        *l = (law){.column = {word, (size_t)(sign - word)}, .text = text, .kind = (law_kind)k};
        if (parse_numbers(text + name.length, l)) return check_reach(l, flag, word, error);
        return say(error, "%s needs %s(%s), with finite numbers and %s, not \"%s\"", flag,
                   forms[k].name, forms[k].numbers, forms[k].rule, word);
    }
    return say(error,
               "%s needs %s=normal(MEAN,SD), uniform(LOW,HIGH), lognormal(MU,SIGMA)%s, not \"%s\"",
               flag, f == FLAG_TARGET ? "COLUMN" : "NAME",
               f == FLAG_TARGET ? ", loguniform(LOW,HIGH) or mean(VALUE,ERROR)"
                                : " or loguniform(LOW,HIGH)",
               word);
}

int parse_target(const char *word, law *l, message *error)
{
    return parse_law(FLAG_TARGET, word, l, error);
}

/* Whether the name will read back from a header as it was written. */
static int is_fit_for_header(table_span name)
{
    message shown;
    say(&shown, "%.*s", (int)name.length, name.text);
    return name.length > 0 && strncmp(shown.text, name.text, name.length) == 0 &&
           !strchr("#%!=+-@", *name.text) && !strpbrk(shown.text, ",;\"") &&
           table_spell(name.text, name.length).kind == TABLE_TEXT &&
           !strstr(shown.text, WEIGHT_NAME) && !table_same_name(shown.text, STATUS_NAME);
}

int add_guess(const char *word, guess_list *guesses, message *error)
{
    if (guesses->count == MOST_GUESSES)
        return say(error, "--guess may be given %d times at most", MOST_GUESSES);
    law *l = &guesses->list[guesses->count];
    if (!parse_law(FLAG_GUESS, word, l, error)) return 0;
    const table_span name = l->column = table_trim(l->column);
    if (!is_fit_for_header(name))
        return say(error, "--guess %s needs another name, as a column cannot have that one", word);
    for (const law *other = guesses->list; other < l; other++)
        if (other->column.length == name.length &&
            memcmp(other->column.text, name.text, name.length) == 0)
            return say(error, "--guess is given twice for %.*s", (int)name.length, name.text);
    guesses->count++;
    return 1;
}

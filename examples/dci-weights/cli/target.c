/* Reads the value of --target, such as T=normal(300,5). */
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
    return l->kind == LAW_UNIFORM ? l->a < l->b : l->kind == LAW_MEAN ? l->b >= 0 : l->b > 0;
}

/* Whether all but 1e-15 of the law lies among the finite numbers. It is a common slip to give a
 * lognormal law the mean and the deviation of the value itself. */
static int check_reach(const law *l, const char *word, message *error)
{
    const double deviations = 8, most = l->kind == LAW_LOGNORMAL ? log(DBL_MAX) : DBL_MAX;
    if (l->kind == LAW_UNIFORM || l->kind == LAW_MEAN || l->b < (most - fabs(l->a)) / deviations)
        return 1;
    return say(error, "--target %s reaches beyond the range of numbers%s", word,
               l->kind == LAW_LOGNORMAL ? "; MU and SIGMA are those of the logarithm" : "");
}

/* The last equals sign counts, as a name may have one. */
int parse_law(const char *word, law *l, message *error)
{
    const char *sign = strrchr(word, '=');
    for (size_t k = 0; sign && sign > word && k < sizeof forms / sizeof *forms; k++) {
        const char *text = skip_blanks(sign + 1);
        const table_span name = {text, strcspn(text, "( ")};
        if (!table_same_span(name, (table_span){forms[k].name, strlen(forms[k].name)})) continue;
        *l = (law){.column = {word, (size_t)(sign - word)}, .text = text, .kind = (law_kind)k};
        if (parse_numbers(text + name.length, l)) return check_reach(l, word, error);
        return say(error, "--target needs %s(%s), with finite numbers and %s, not \"%s\"",
                   forms[k].name, forms[k].numbers, forms[k].rule, word);
    }
    return say(error,
               "--target needs COLUMN=normal(MEAN,SD), uniform(LOW,HIGH), "
               "lognormal(MU,SIGMA) or mean(VALUE,ERROR), not \"%s\"",
               word);
}

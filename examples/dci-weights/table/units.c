/* Recognises units, and tells whether two spellings mean the same one. It converts nothing. */
#include "table.h"

#include <string.h>

enum { LONGEST_UNIT = 40 }; /* bytes; longer texts are compared as they stand */

typedef struct {
    char text[3 * LONGEST_UNIT + 1]; /* a sign may become "deg" or "ohm" */
} spelling;

static int is_letter(char c) { return (c | 32) >= 'a' && (c | 32) <= 'z'; }

/* As table_is_listed, but case matters. */
static int is_among(const char *text, size_t length, const char *list)
{
    for (const char *end = strchr(list, ' '); end; list = end + 1, end = strchr(list, ' '))
        if ((size_t)(end - list) == length && memcmp(list, text, length) == 0) return 1;
    return 0;
}

/* The unit in ASCII, without the signs that some write between symbols and others leave out. */
static spelling respell(table_span unit, const char *product)
{
    const struct {
        const char *from, *to;
    } signs[] = {
        {"\xc2\xb0", "deg"}, {"\xc2\xba", "deg"}, {"\xe2\x84\x83", "degC"}, {"\xc2\xb5", "u"},
        {"\xce\xbc", "u"},   {"\xce\xa9", "ohm"}, {"\xce\xb5", "e"},        {"\xe2\x84\xa6", "ohm"},
        {"\xc2\xb2", "2"},   {"\xc2\xb3", "3"},   {"\xc2\xb7", product},    {"*", product},
        {" ", product},      {"_", product},      {".", product},           {"^", ""}};
    spelling s = {""};
    for (size_t at = 0, length = 0; at < unit.length;) {
        table_span to = {unit.text + at, 1};
        size_t step = 1;
        for (size_t i = 0; i < sizeof signs / sizeof *signs; i++) {
            const size_t size = strlen(signs[i].from);
            if (size > unit.length - at || memcmp(unit.text + at, signs[i].from, size) != 0)
                continue;
            to = (table_span){signs[i].to, strlen(signs[i].to)};
            step = size;
        }
        memcpy(s.text + length, to.text, to.length);
        length += to.length;
        at += step;
    }
    return s;
}

static int is_symbol(const char *text, size_t length)
{
    static const char prefixed[] =
        "m g s A K N J W V F H S L l Pa Hz eV Wh Ah Wb Nm mol bar rad ohm Ohm ";
    static const char words[] =
        "deg degc degf degk degree degrees celsius kelvin fahrenheit volt volts amp amps ampere "
        "watt watts newton newtons pascal meter meters metre metres sec secs second seconds min "
        "minutes hr hours day days year years rpm psi psia psig ksi atm torr mmhg ppm ppb percent "
        "pct in inch ft lb lbf lbm kip btu gal gpm lpm slpm sccm mph db dba count counts strain "
        "ustrain microstrain micron microns px cp kpa mpa gpa ";
    if (is_among(text, length, prefixed) || is_among(text, length, "C h mT uT nT ue pH ")) return 1;
    if (length > 1 && strchr("pnumcdhkMG", *text) && is_among(text + 1, length - 1, prefixed))
        return 1;
    return table_is_listed(text, length, words);
}

int table_is_unit(const char *text, size_t length)
{
    if (length == 0 || length > LONGEST_UNIT) return 0;
    if (length > 1 && strchr("([", text[0]) && strchr(")]", text[length - 1]))
        return length == 3 || !table_has_digits(table_spell(text + 1, length - 2).kind);
    if (*text >= '0' && *text <= '9' && (length < 2 || text[1] != '/')) return 0; /* 12% or 3 m */
    if (table_is_listed(text, length, "a.u. arb. ") || (length > 3 && strspn(text, "-=") >= length))
        return 1; /* a rule under the names is passed over in the same way */
    const spelling s = respell((table_span){text, length}, " ");
    size_t symbols = 0;
    for (const char *at = s.text; *at;) {
        size_t letters = 0;
        while (is_letter(at[letters])) letters++;
        if (letters ? !is_symbol(at, letters) : !strchr("%/() -1234", *at)) return 0;
        /* A power follows a length, a minus or a slash; otherwise this is a name like V2. */
        const int digit = letters && at[letters] >= '0' && at[letters] <= '9';
        if (digit && (at[letters] == '1' || (at[letters - 1] != 'm' && !strchr(s.text, '/'))))
            return 0;
        symbols += letters || *at == '%';
        at += letters ? letters : 1;
    }
    return symbols > 0;
}

/* The usual symbol for a unit that is spelt out. */
static const char *symbol_of(const char *unit)
{
    static const struct {
        const char *symbol, *words;
    } aliases[] = {{"C", "degc celsius degreec degreesc oc "},
                   {"F", "degf fahrenheit degreesf "},
                   {"K", "degk kelvin "},
                   {"V", "volt volts "},
                   {"A", "amp amps ampere "},
                   {"N", "newton newtons "},
                   {"W", "watt watts "},
                   {"Pa", "pascal pascals n/m2 "},
                   {"MPa", "n/mm2 "},
                   {"m", "meter meters metre metres "},
                   {"um", "micron microns "},
                   {"s", "sec secs second seconds "},
                   {"h", "hr hour hours "},
                   {"in", "inch inches "},
                   {"deg", "degree degrees "},
                   {"%", "percent pct "},
                   {"1", "- -- "}};
    for (size_t i = 0; i < sizeof aliases / sizeof *aliases; i++)
        if (table_is_listed(unit, strlen(unit), aliases[i].words)) return aliases[i].symbol;
    return unit;
}

/* Case is ignored, as some tools write only capitals; but mPa is not MPa. */
int table_same_unit(table_span a, table_span b)
{
    if (a.length == 0 || b.length == 0) return 1;
    if (a.length > LONGEST_UNIT || b.length > LONGEST_UNIT) return table_same_span(a, b);
    const spelling first = respell(a, ""), second = respell(b, "");
    const char *x = symbol_of(first.text), *y = symbol_of(second.text);
    const int milli_and_mega = (*x | 32) == 'm' && *x != *y && *y && x[1] &&
                               strcmp(x + 1, y + 1) == 0 && x[1] >= 'A' && x[1] <= 'Z';
    return !milli_and_mega && table_same_name(x, y);
}

/* Compares words and names, in the same way in every locale. */
#include "table.h"

#include <string.h>

static uint32_t lower_case(uint32_t code)
{
    /* Every `step`th code from first to last is a capital, `shift` below its small letter. */
    static const struct {
        uint16_t first, last, step, shift;
    } capitals[] = {{'A', 'Z', 1, 32},     {0xc0, 0xd6, 1, 32},  {0xd8, 0xde, 1, 32},
                    {0x100, 0x12e, 2, 1},  {0x132, 0x136, 2, 1}, {0x139, 0x147, 2, 1},
                    {0x14a, 0x176, 2, 1},  {0x179, 0x17d, 2, 1}, {0x391, 0x3a9, 1, 32},
                    {0x400, 0x40f, 1, 80}, {0x410, 0x42f, 1, 32}};
    if (code == 0xb5) return 0x3bc;  /* the micro sign is a mu */
    if (code == 0x3c2) return 0x3c3; /* a final sigma is a sigma */
    for (size_t i = 0; i < sizeof capitals / sizeof *capitals && code >= capitals[i].first; i++)
        if (code <= capitals[i].last && (code - capitals[i].first) % capitals[i].step == 0)
            return code + capitals[i].shift;
    return code;
}

static int is_blank(char c) { return c == ' ' || c == '\t' || c == '\n'; }

table_span table_trim(table_span s)
{
    for (; s.length > 0 && is_blank(*s.text); s.length--) s.text++;
    while (s.length > 0 && is_blank(s.text[s.length - 1])) s.length--;
    return s;
}

table_span table_span_of(const char *text) { return (table_span){text, strlen(text)}; }

/* The next character in small letters, or 0 at the end. A run of blanks is an underscore. */
static uint32_t take_folded(table_span *name)
{
    if (name->length == 0) return 0;
    uint32_t code = (unsigned char)*name->text;
    size_t length = 0;
    while (length < name->length && is_blank(name->text[length])) length++;
    if (length)
        code = '_';
    else
        length = utf8_decode((const unsigned char *)name->text, name->length, &code);
    length += length == 0;
    *name = (table_span){name->text + length, name->length - length};
    return code == 0xa0 ? '_' : lower_case(code);
}

int table_same_span(table_span a, table_span b)
{
    a = table_trim(a);
    b = table_trim(b);
    for (;;) {
        const uint32_t code = take_folded(&a);
        if (code != take_folded(&b)) return 0;
        if (code == 0) return 1;
    }
}

int table_same_name(const char *a, const char *b)
{
    return table_same_span(table_span_of(a), table_span_of(b));
}

int table_is_listed(const char *text, size_t length, const char *list)
{
    for (const char *end = strchr(list, ' '); end; list = end + 1, end = strchr(list, ' ')) {
        if ((size_t)(end - list) != length) continue;
        size_t i = 0;
        while (i < length && list[i] == text[i] + (text[i] >= 'A' && text[i] <= 'Z' ? 32 : 0)) i++;
        if (i == length) return 1;
    }
    return 0;
}

static int is_letter(char c) { return ((c | 32) >= 'a' && (c | 32) <= 'z') || (c & 0x80); }

int table_has_word(table_span text, const char *list)
{
    for (size_t start = 0, end = 0; start < text.length; start = ++end) {
        while (end < text.length && is_letter(text.text[end])) end++;
        if (end > start && table_is_listed(text.text + start, end - start, list)) return 1;
    }
    return 0;
}

/* pandas and MATLAB write a missing value as <NA> or <missing>. */
table_value table_limit_word(table_span text)
{
    char letters[sizeof "belowdetectionlimit"];
    size_t count = 0;
    for (size_t i = 0; i < text.length && count < sizeof letters; i++)
        if (!strchr(" ._-+/", text.text[i])) letters[count++] = text.text[i];
    if (count < 2) return TABLE_TEXT;
    if (strchr("<>", *letters) && is_letter(letters[1]) && text.text[text.length - 1] != '>')
        return *letters == '<' ? TABLE_BELOW : TABLE_ABOVE;
    if (table_is_listed(letters, count,
                        "blq bql bloq blloq bld blod bdl lod loq lloq nd nondetect notdetected "
                        "undetected belowlod belowloq belowlimit belowdetectionlimit under "
                        "underrange underflow "))
        return TABLE_BELOW;
    if (table_is_listed(letters, count,
                        "alq aql aloq uloq ol ovl ovld ovf over overload overrange overflow sat "
                        "saturated tntc abovelimit inf infinity "))
        return *text.text == '-' ? TABLE_BELOW : TABLE_ABOVE;
    return TABLE_TEXT;
}

int table_tells_of_failure(table_span text)
{
    if (table_limit_word(text) != TABLE_TEXT) return 1;
    return table_has_word(
        text, "error errors err fail failed failure fatal abort aborted abnormal abnormally crash "
              "crashed killed fault exception diverged timeout timed interrupted cancelled "
              "unexpected premature prematurely exceeded incomplete invalid missing broken lost "
              "not cannot nan nd over overflow overload overrange ovf ol under saturated ");
}

int table_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

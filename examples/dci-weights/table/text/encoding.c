/* Turns a file's bytes into UTF-8 with one kind of line end. */
#include "text.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xfeff, REPLACEMENT = 0xfffd, DOS_END_OF_FILE = 0x1a };

typedef enum { EIGHT_BIT, UTF16_LITTLE, UTF16_BIG } encoding;

typedef struct {
    const unsigned char *at, *end;
    encoding form;
    int legacy; /* some byte was not UTF-8 */
} source;

/* Returns the length of the code in UTF-8, and writes it unless `out` is NULL. */
static size_t put_utf8(uint32_t code, char *out)
{
    static const uint32_t lead[] = {0, 0, 0xc0, 0xe0, 0xf0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    if (!out) return length;
    for (size_t i = length - 1; i > 0; i--, code >>= 6) out[i] = (char)(0x80 | (code & 0x3f));
    out[0] = (char)(lead[length] | code);
    return length;
}

/* UTF-8, with Windows-1252 for each byte that is not: files edited on two systems mix them. */
static uint32_t take_eight_bit(source *in)
{
    static const uint16_t windows_1252[32] = {
        0x20ac, 0xfffd, 0x201a, 0x0192, 0x201e, 0x2026, 0x2020, 0x2021, 0x02c6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xfffd, 0x017d, 0xfffd, 0xfffd, 0x2018, 0x2019, 0x201c, 0x201d, 0x2022,
        0x2013, 0x2014, 0x02dc, 0x2122, 0x0161, 0x203a, 0x0153, 0xfffd, 0x017e, 0x0178};
    uint32_t code = *in->at;
    const size_t length = utf8_decode(in->at, (size_t)(in->end - in->at), &code);
    in->at += length ? length : 1;
    if (length) return code;
    in->legacy = 1;
    return code < 0xa0 ? windows_1252[code & 0x1f] : code;
}

static uint32_t peek_unit(const source *in)
{
    const uint32_t first = in->at[0], second = in->at[1];
    return in->form == UTF16_BIG ? first << 8 | second : second << 8 | first;
}

static uint32_t take_utf16(source *in)
{
    const uint32_t high = peek_unit(in);
    in->at += 2;
    if (high < 0xd800 || high >= 0xe000) return high;
    const uint32_t low = in->at < in->end ? peek_unit(in) : 0;
    if (high >= 0xdc00 || low < 0xdc00 || low >= 0xe000) return REPLACEMENT;
    in->at += 2;
    return 0x10000 + ((high - 0xd800) << 10) + (low - 0xdc00);
}

/* Without a byte-order mark, UTF-16 shows by the zero half of its digits and separators. */
static encoding detect_encoding(const unsigned char *bytes, size_t size)
{
    if (size >= 2 && bytes[0] == 0xff && bytes[1] == 0xfe) return UTF16_LITTLE;
    if (size >= 2 && bytes[0] == 0xfe && bytes[1] == 0xff) return UTF16_BIG;
    const size_t sample = size < 512 ? size : 512;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < sample; i++) zeros[i % 2] += bytes[i] == 0;
    if (zeros[1] > sample / 4 && zeros[0] < sample / 8) return UTF16_LITTLE;
    if (zeros[0] > sample / 4 && zeros[1] < sample / 8) return UTF16_BIG;
    return EIGHT_BIT;
}

/* Takes a run of printable ASCII, which is nearly all of a table, and returns its length. */
static size_t copy_plain(source *in, char *out)
{
    const unsigned char *start = in->at, *at = start;
    if (in->form != EIGHT_BIT) return 0;
    while (at < in->end && *at >= ' ' && *at < 0x80) at++;
    if (out) memcpy(out, start, (size_t)(at - start));
    in->at = at;
    return (size_t)(at - start);
}

/* Returns the length of the text, and writes it unless `out` is NULL. At a zero character it stops
 * and sets *zero_line. */
static size_t transcode(source *in, char *out, size_t *zero_line)
{
    size_t length = 0, line = 1;
    uint32_t previous = 0;
    while (in->at < in->end) {
        const size_t plain = copy_plain(in, out ? out + length : NULL);
        length += plain;
        if (plain) {
            previous = 0;
            continue;
        }
        const uint32_t code = in->form == EIGHT_BIT ? take_eight_bit(in) : take_utf16(in);
        const int dropped = code == BYTE_ORDER_MARK || (code == '\n' && previous == '\r') ||
                            (code == DOS_END_OF_FILE && in->at == in->end);
        previous = code;
        if (dropped) continue;
        if (code == 0) {
            *zero_line = line;
            break;
        }
        line += code == '\n' || code == '\r';
        length += put_utf8(code == '\r' ? '\n' : code, out ? out + length : NULL);
    }
    return length;
}

int table_decode(const unsigned char *bytes, size_t size, table *t, message *error)
{
    source in = {bytes, bytes + size, detect_encoding(bytes, size), 0};
    if (in.form != EIGHT_BIT && size % 2)
        return say(error, "%s ends in the middle of a UTF-16 character", t->name);

    size_t zero_line = 0;
    const size_t length = transcode(&in, NULL, &zero_line);
    if (zero_line)
        return say(error, "%s, line %zu: a zero byte; the file is damaged or is not text", t->name,
                   zero_line);
    t->text = malloc(length + 2);
    if (!t->text) return no_memory(t->name, error);
    in.at = bytes;
    transcode(&in, t->text, &zero_line);
    memcpy(t->text + length, "\n", 2);
    t->encoding = in.form != EIGHT_BIT ? "UTF-16" : in.legacy ? "Windows-1252" : NULL;
    return 1;
}

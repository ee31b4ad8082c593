/* Formats messages so that they are safe to print, whatever file or flag they quote. */
#include "base.h"

#include <stdarg.h>
#include <string.h>

enum { MOST_NAMES = 6 }; /* shown of a list */

/* Replaces control characters, and sequences that a length limit cut in two. */
static void make_printable(char *text)
{
    const char *end = text + strlen(text);
    char *out = text;
    while (text < end) {
        uint32_t code = 0;
        const size_t length = utf8_decode((const unsigned char *)text, (size_t)(end - text), &code);
        if (length == 0 || code < 0x20 || (code >= 0x7f && code < 0xa0)) {
            *out++ = code == '\n' || code == '\t' ? ' ' : '?';
        } else {
            memmove(out, text, length);
            out += length;
        }
        text += length ? length : 1;
    }
    *out = '\0';
}

int say(message *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): misfires when given several files */
    vsnprintf(out->text, sizeof out->text, format, arguments);
    va_end(arguments);
    make_printable(out->text);
    return 0;
}

int no_memory(const char *name, message *error) { return say(error, "%s: out of memory", name); }

void list_name(message *list, const char *name, size_t place, size_t count)
{
    const message so_far = *list;
    if (place < MOST_NAMES)
        say(list, "%s%s%s", so_far.text, place ? ", " : "", name);
    else if (place == MOST_NAMES)
        say(list, "%s and %zu more", so_far.text, count - place);
}

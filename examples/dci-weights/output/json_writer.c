/* Writes indented JSON that is valid whatever the texts and the numbers. */
#include "output.h"

#include <stdlib.h>
#include <string.h>

static void start_member(json *j, const char *key)
{
    if (j->depth) fprintf(j->file, "%s\n%*s", j->filled ? "," : "", 2 * j->depth, "");
    if (key) fprintf(j->file, "\"%s\": ", key);
    j->filled = 1;
}

static void write_word(json *j, const char *key, const char *word)
{
    start_member(j, key);
    fputs(word, j->file);
}

void json_open(json *j, const char *key, char bracket)
{
    start_member(j, key);
    fputc(bracket, j->file);
    j->depth++;
    j->filled = 0;
}

void json_close(json *j, char bracket)
{
    j->depth--;
    if (j->filled) fprintf(j->file, "\n%*s", 2 * j->depth, "");
    fprintf(j->file, "%c%s", bracket, j->depth ? "" : "\n");
    j->filled = 1;
}

/* The file is plain ASCII, so that it reads the same in any code page. */
static void write_character(FILE *file, unsigned long code)
{
    if (code == '"' || code == '\\')
        fprintf(file, "\\%c", (int)code);
    else if (code >= 0x20 && code < 0x7f)
        fputc((int)code, file);
    else if (code < 0x10000)
        fprintf(file, "\\u%04lx", code);
    else
        fprintf(file, "\\u%04lx\\u%04lx", 0xd800 + ((code - 0x10000) >> 10),
                0xdc00 + (code & 0x3ff));
}

void json_text(json *j, const char *key, const char *text)
{
    write_word(j, key, "\"");
    for (const char *end = text + strlen(text); text < end;) {
        uint32_t code = 0;
        const size_t length = utf8_decode((const unsigned char *)text, (size_t)(end - text), &code);
        write_character(j->file, length ? code : 0xfffd);
        text += length ? length : 1;
    }
    fputc('"', j->file);
}

/* NaN and infinity are told by their letters, which also works under -ffast-math. */
static void write_number(FILE *file, double value)
{
    char text[32];
    snprintf(text, sizeof text, "%.15g", value);
    if (strtod(text, NULL) != value) snprintf(text, sizeof text, "%.17g", value);
    fputs(text[strspn(text, "0123456789+-.e")] ? "null" : text, file);
}

void json_number(json *j, const char *key, double value)
{
    start_member(j, key);
    write_number(j->file, value);
}

void json_numbers(json *j, const char *key, const double *values, size_t count)
{
    write_word(j, key, "[");
    for (size_t i = 0; i < count; i++) {
        fputs(i ? ", " : "", j->file);
        write_number(j->file, values[i]);
    }
    fputc(']', j->file);
}

void json_count(json *j, const char *key, size_t value)
{
    start_member(j, key);
    fprintf(j->file, "%zu", value);
}

void json_flag(json *j, const char *key, int value)
{
    write_word(j, key, value ? "true" : "false");
}

void json_null(json *j, const char *key) { write_word(j, key, "null"); }

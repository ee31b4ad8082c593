/* The progress line of dci-weights, written to a file in place of a terminal. */
#include "examples/dci-weights/cli/cli.h"
#include "tests/check.h"

#include <string.h>

/* Closes the file, and returns what was written to it. */
static const char *written(FILE *file)
{
    static char text[4096];
    fseek(file, 0, SEEK_SET);
    text[fread(text, 1, sizeof text - 1, file)] = '\0';
    fclose(file);
    return text;
}

static void each_text_covers_the_last(void)
{
    progress_line line = {tmpfile(), ""};
    if (!CHECK(line.file)) return;
    progress_show(&line, "reading");
    CHECK(progress_callback(&(dci_progress){"a", 1, 4}, &line) == 0);
    progress_callback(&(dci_progress){"a", 9, 4}, &line);
    progress_callback(&(dci_progress){"b", 0, 0}, &line);
    progress_show(&line, "");
    CHECK(strcmp(written(line.file), "reading\ra: 25% \ra: 100%\rb: 0%  \r     \r") == 0);
}

static void a_stage_is_written_once_for_each_percent(void)
{
    progress_line line = {tmpfile(), ""};
    if (!CHECK(line.file)) return;
    for (size_t i = 0; i < 10000; i++) progress_callback(&(dci_progress){"a", i, 10000}, &line);
    size_t writes = 0;
    for (const char *c = written(line.file); *c; c++) writes += *c == '\r';
    CHECK(writes == 100);
}

int main(void)
{
    RUN(each_text_covers_the_last);
    RUN(a_stage_is_written_once_for_each_percent);
    return check_summary();
}

/* Shows what the command is doing, on one line of a terminal, without escape sequences. */
#include "cli.h"

#include <string.h>

void progress_show(progress_line *line, const char *text)
{
    const int room = (int)sizeof line->shown - 1;
    if (!line->file || strncmp(line->shown, text, (size_t)room) == 0) return;
    /* Pads over the old text, and leaves the cursor where other output would start. */
    fprintf(line->file, "%-*.*s\r", (int)strlen(line->shown), room, text);
    fflush(line->file);
    snprintf(line->shown, sizeof line->shown, "%.*s", room, text);
}

/* Whole percentages keep the writes few, however often the solver calls. */
int progress_callback(const dci_progress *progress, void *line)
{
    const double share = progress->done < progress->total
                             ? (double)progress->done / (double)progress->total
                             : progress->total > 0;
    char text[64];
    snprintf(text, sizeof text, "%.50s: %d%%", progress->stage, (int)(100 * share));
    progress_show(line, text);
    return 0;
}

/* Closes what was written, and words a failure. Some disks report one only on closing. */
#include "output.h"

#include <errno.h>
#include <string.h>

int finish_output(int written, message *error)
{
    return (written && fclose(stdout) == 0) ||
           say(error, "cannot write to standard output: %s", strerror(errno));
}

int finish_file(FILE *file, const char *path, message *error)
{
    const int written = file && !ferror(file);
    return (file && fclose(file) == 0 && written) ||
           say(error, "cannot write %s: %s", path, strerror(errno));
}

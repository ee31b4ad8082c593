/* Copies a table of shapes from standard input, and adds to each line the size that this build of
 * the header asks for. With --bare it drops the sizes instead. */
#include "shapes.h"

int main(int argc, char **argv)
{
    char line[200];
    (void)argv;
    while (fgets(line, sizeof line, stdin)) {
        shape s;
        const char *rest = parse_shape(line, &s);
        int length = 0;
        while (line[length] && line[length] != '\n') length++;
        printf("%.*s", rest && argc > 1 ? (int)(rest - line) : length, line);
        if (rest && argc == 1) printf(" %lu", (unsigned long)size_asked(&s));
        putchar('\n');
    }
    return 0;
}

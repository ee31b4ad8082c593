/* The parts of the benchmark. Each prints a Markdown table. */
#ifndef RUNS_PARTS_H
#define RUNS_PARTS_H

/* Every rule, where plain runs can be afforded. */
void compare_rules(void);

/* The screen beside steering, where they cannot. Returns how many limits steering passed. */
int compare_steering(void);

/* Every rule as the guess widens, which is also drawn to a file. */
void compare_widths(const char *plot);

#endif

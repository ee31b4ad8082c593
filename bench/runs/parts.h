/* The parts of the benchmark. Each prints a Markdown table, and returns how many limits it missed.
 */
#ifndef RUNS_PARTS_H
#define RUNS_PARTS_H

/* Every rule, where plain runs can be afforded. */
int compare_rules(void);

/* The screen beside steering, where they cannot. */
int compare_steering(void);

/* Steering alone, where a screen cannot be afforded either. */
int try_hard_problems(void);

/* Every rule as the guess widens, which is also drawn to a file. */
int compare_widths(const char *plot);

#endif

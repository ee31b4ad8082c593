/* dci-weights PREDICTED OBSERVED...: weights the runs in one table so that they follow the others.
 * This file drives the folders beside it, which README.md lists. */
#include "cli/cli.h"
#include "problem/problem.h"
#include "findings/findings.h"
#include "doubts/doubts.h"
#include "study/study.h"
#include "output/output.h"

enum { EXIT_FINE = 0, EXIT_ERROR = 1, EXIT_USAGE = 2, EXIT_WARNING = 3 };

/* The remarks are made in the order of their importance. */
static int weigh(const settings *s, const problem *p, progress_line *line, findings *f,
                 message *error)
{
    evidence e;
    const int fine = evidence_gather(p, &e, error) && read_parameters(p, f, error) &&
                     (!s->specimens || estimate_specimens(p, line, f, error)) &&
                     solve(p, &e, line, f, error) && measure_fits(p, &e, f, error) &&
                     add_solver_warnings(p, f, error) && summarise_parameters(p, f, error) &&
                     explain_parameters(p, f, error) && judge_spreads(p, &e, f, error) &&
                     correlate_parameters(p, f, error) && weigh_events(s, p, f, error) &&
                     (!s->resample || resample(p, s->resample, f, error)) &&
                     doubt_failures(p, f, error) && replicate(p, &e, s->replicates, line, f, error);
    evidence_free(&e);
    if (fine) note_withheld_errors(s, p, f);
    note_method(p, &f->remarks);
    return fine;
}

static int choose(const settings *s, const problem *p, progress_line *line, findings *f,
                  message *error)
{
    const dci_options options = with_progress(p, line);
    return read_parameters(p, f, error) && rank_outputs(p, s->choose, &options, f, error) &&
           doubt_failures(p, f, error);
}

/* Two paths may prove to be one file only once it exists, so they are checked again each time. */
static int write_files(const settings *s, const problem *p, const findings *f, message *error)
{
    return (!s->plot || write_figure(s->plot, p, f, error)) &&
           (!s->json || (check_paths(s, error) && write_json(s->json, p, f, error))) &&
           (!s->specimens || (check_paths(s, error) && write_specimens(s->specimens, p, f, error)));
}

/* The report follows the table, so that on a terminal it is what stays in view. It is also printed
 * if the table's reader stopped early, as `head` does. */
static int deliver(const settings *s, const problem *p, const findings *f, message *error)
{
    if (!write_files(s, p, f, error)) return EXIT_ERROR;
    const int written = write_output(s, p, f, error);
    print_report(stderr, s, p, f);
    if (!written) return EXIT_ERROR;
    return f->remarks.warnings.count ? EXIT_WARNING : EXIT_FINE;
}

/* Brings a study's runs up to its aim, or else checks whether they reach it. */
static int complete_runs(const settings *s, problem *p, store *kept, progress_line *line,
                         shortfall *lack, remarks *r, message *error)
{
    if (s->command) return run_study(s, p, kept, line, lack, error) && problem_reload(s, p, error);
    return !is_study(p) || s->choose || review_study(s, p, lack, r, error);
}

static void warn_of_shortfall(const shortfall *lack, remarks *r)
{
    if (*lack->why.text) *add_warning(r, "study", TABLE_NO_COLUMN) = lack->why;
}

/* A cause is told before what follows from it. */
static int answer(const settings *s, problem *p, store *kept, progress_line *line, message *error)
{
    findings f = {0};
    shortfall lack = {{""}, 0};
    int fine = complete_runs(s, p, kept, line, &lack, &f.remarks, error);
    if (!lack.of_misfit) warn_of_shortfall(&lack, &f.remarks);
    fine = fine && (s->choose ? choose : weigh)(s, p, line, &f, error);
    if (lack.of_misfit) warn_of_shortfall(&lack, &f.remarks);
    fine = fine && doubt_all(p, line, &f, error);
    progress_show(line, "");
    const int status = fine ? deliver(s, p, &f, error) : EXIT_ERROR;
    findings_free(&f);
    return status;
}

static int propose(const settings *s, const problem *p, store *kept, message *error)
{
    int gave_up;
    if (!propose_runs(s, p, kept, &gave_up, error) || !finish_output(!ferror(stdout), error))
        return EXIT_ERROR;
    return gave_up ? EXIT_WARNING : EXIT_FINE;
}

static int run(const settings *s, message *error)
{
    progress_line line = {stderr_is_terminal() ? stderr : NULL, ""};
    problem p = {0};
    store kept = {0};
    int status = EXIT_ERROR;
    progress_show(&line, "reading the tables");
    const int loaded = (!adds_runs(s) || store_open(s->predicted.path, &kept, error)) &&
                       problem_load(s, &p, error);
    progress_show(&line, "");
    if (loaded)
        status = s->propose ? propose(s, &p, &kept, error) : answer(s, &p, &kept, &line, error);
    store_close(&kept);
    problem_free(&p);
    return status;
}

static int check_system(const settings *s, message *error)
{
    return !s->command || can_run_commands() ||
           say(error, "--run is missing on this system. Use --propose N, which writes rows for you "
                      "to run and append");
}

static int inform(const settings *s, message *error)
{
    if (s->help)
        print_help(stdout);
    else
        printf("dci-weights %d.%d.%d\n", DCI_VERSION_MAJOR, DCI_VERSION_MINOR, DCI_VERSION_PATCH);
    return finish_output(!ferror(stdout), error) ? EXIT_FINE : EXIT_ERROR;
}

int main(int argc, char **argv)
{
    settings s;
    message error = {""};
    prepare_streams();
    argv = utf8_arguments(&argc, argv);
    if (!parse_settings(argc, argv, &s, &error) || !check_system(&s, &error)) {
        fprintf(stderr, "dci-weights: %s\nSee dci-weights --help for the usage.\n", error.text);
        return EXIT_USAGE;
    }
    const int status = s.help || s.version ? inform(&s, &error) : run(&s, &error);
    if (status == EXIT_ERROR) fprintf(stderr, "dci-weights: %s\n", error.text);
    obey_stop_signal();
    return status;
}

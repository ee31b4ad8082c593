! dci.h for Fortran 2018. Use it with the header of the same release, which has the contracts.
!
!     cc -O2 -DDCI_IMPLEMENTATION -x c -c dci.h -o dci_c.o
!     gfortran -O2 dci.f90 program.f90 dci_c.o
!
! - Types, fields, functions and arguments have the header's names, and every field has its default.
! - An array x(dim, n) has the layout of n rows of dim values. Rows, columns, axes and cells count
!   from 0, as in C. Sizes are integer(c_size_t).
! - An argument that may be NULL is optional.
! - Set a pointer field with c_loc, and a callback with c_funloc of a bind(c) procedure that has the
!   abstract interface named beside the field.
! - A study or partition is held as a type(c_ptr). c_f_pointer gives its dci_study or dci_partition.
module dci
    use, intrinsic :: iso_c_binding
    implicit none
    private :: table_of_rows, table_of_values

    integer, parameter :: DCI_VERSION_MAJOR = 1, DCI_VERSION_MINOR = 2, DCI_VERSION_PATCH = 0
    integer(c_size_t), parameter :: DCI_NO_CELL = -1, DCI_ALL_AXES = -1

    enum, bind(c)
        enumerator :: DCI_OK = 0, DCI_WARN_UNCOVERED, DCI_WARN_NOT_CONVERGED, DCI_WARN_MEAN_RATIO
        enumerator :: DCI_WARN_SHORTFALL, DCI_WARN_BUDGET, DCI_WARN_STOPPED, DCI_WARN_MISFIT
        enumerator :: DCI_WARN_LOW_ESS
        enumerator :: DCI_ERR_ARGUMENT = -1, DCI_ERR_DATA = -2, DCI_ERR_CALLBACK = -3
        enumerator :: DCI_ERR_SINGULAR = -4, DCI_ERR_MEMORY = -5, DCI_ERR_TOO_LARGE = -6
        enumerator :: DCI_ERR_STOPPED = -7
        enumerator :: DCI_METHOD_BINNED = 0, DCI_METHOD_NAIVE, DCI_METHOD_SMOOTH, DCI_METHOD_DENSITY
        enumerator :: DCI_METHOD_ENTROPY
        enumerator :: DCI_CELLS_AUTO = 0, DCI_CELLS_GRID, DCI_CELLS_KMEANS, DCI_CELLS_GIVEN
        enumerator :: DCI_AXES_AUTO = 0, DCI_AXES_GIVEN, DCI_AXES_PRINCIPAL
        enumerator :: DCI_CRITERION_SYMMETRIC = 0, DCI_CRITERION_CORNER
        enumerator :: DCI_BANDWIDTH_SCOTT = 0, DCI_BANDWIDTH_SILVERMAN
        enumerator :: DCI_CAUSE_NONE = 0, DCI_CAUSE_VALUE, DCI_CAUSE_HEAVY_ROW, DCI_CAUSE_COLLINEAR
        enumerator :: DCI_CAUSE_BOX, DCI_CAUSE_RANGE, DCI_CAUSE_WILD_RUN, DCI_CAUSE_ROUNDED
        enumerator :: DCI_CAUSE_LONG_TAIL, DCI_CAUSE_THIN, DCI_CAUSE_LOTS, DCI_CAUSE_PARAMETER
    end enum

    type, bind(c) :: dci_samples
        type(c_ptr) :: x = c_null_ptr
        integer(c_size_t) :: n = 0, dim = 0, stride = 0
        type(c_ptr) :: weights = c_null_ptr
    end type

    type, bind(c) :: dci_target
        type(dci_samples) :: samples = dci_samples()
        type(c_funptr) :: cdf = c_null_funptr ! dci_cdf
        type(c_funptr) :: joint_cdf = c_null_funptr, density = c_null_funptr ! dci_point_function
        type(c_ptr) :: user = c_null_ptr, columns = c_null_ptr
        integer(c_size_t) :: column_count = 0
        type(c_ptr) :: noise = c_null_ptr, means = c_null_ptr, next = c_null_ptr
        type(c_funptr) :: measure = c_null_funptr ! dci_measure
    end type

    type, bind(c) :: dci_box
        type(c_ptr) :: low = c_null_ptr, high = c_null_ptr
    end type

    type, bind(c) :: dci_memory
        type(c_ptr) :: buffer = c_null_ptr
        integer(c_size_t) :: size = 0
        type(c_funptr) :: allocate = c_null_funptr ! dci_allocator
        type(c_funptr) :: release = c_null_funptr ! dci_releaser
        type(c_ptr) :: user = c_null_ptr
    end type

    type, bind(c) :: dci_progress
        type(c_ptr) :: stage = c_null_ptr
        integer(c_size_t) :: done = 0, total = 0
    end type

    type, bind(c) :: dci_options
        integer(c_int) :: method = DCI_METHOD_BINNED, cells = DCI_CELLS_AUTO
        integer(c_size_t) :: bins = 0
        integer(c_int) :: criterion = DCI_CRITERION_SYMMETRIC
        integer(c_int64_t) :: seed = 0
        type(c_ptr) :: centres = c_null_ptr
        type(dci_box) :: range = dci_box(), box = dci_box()
        real(c_double) :: smoothing = 0
        integer(c_int) :: bandwidth = DCI_BANDWIDTH_SCOTT
        real(c_double) :: bandwidth_factor = 0
        integer(c_size_t) :: max_iterations = 0, matrix_limit = 0
        type(dci_memory) :: memory = dci_memory()
        type(c_funptr) :: progress = c_null_funptr ! dci_listener
        type(c_ptr) :: user = c_null_ptr
        integer(c_int) :: axes = DCI_AXES_AUTO
        type(dci_samples) :: parameters = dci_samples()
    end type

    type, bind(c) :: dci_report
        real(c_double) :: ess = 0, uncovered = 0, gap = 0, mean_ratio = 0
        integer(c_size_t) :: cells = 0, iterations = 0
        real(c_double) :: shortfall = 0
        integer(c_size_t) :: bytes = 0
        character(kind=c_char) :: message(200) = c_null_char ! dci_message makes it a string
        real(c_double) :: misfit = 0
        integer(c_size_t) :: worst_output = 0
        integer(c_int) :: warnings = 0 ! btest(warnings, status)
        integer(c_int) :: cause = DCI_CAUSE_NONE
        integer(c_size_t) :: row = 0, experiment = 0, parameter = 0
    end type

    type, bind(c) :: dci_partition
        integer(c_size_t) :: cells = 0, dim = 0
        type(c_ptr) :: centres = c_null_ptr, weights = c_null_ptr
        integer(c_size_t) :: n = 0
        type(c_ptr) :: cell_of = c_null_ptr
        integer(c_size_t) :: bins = 0
        type(c_ptr) :: edges = c_null_ptr, scales = c_null_ptr
    end type

    type, bind(c) :: dci_plan
        integer(c_size_t) :: parameter_dim = 0, dim = 0
        real(c_double) :: ess = 0
        integer(c_size_t) :: quota = 0
        type(c_ptr) :: cell_quotas = c_null_ptr
        integer(c_size_t) :: budget = 0, batch = 0, pilot = 0
        real(c_double) :: light_mass = 0
        integer(c_int) :: stop_at_ess = 0, screen = 0
        type(c_funptr) :: guess = c_null_funptr ! dci_guess
        type(c_ptr) :: guess_user = c_null_ptr
    end type

    type, bind(c) :: dci_model
        type(c_funptr) :: sample = c_null_funptr ! dci_sampler
        type(c_ptr) :: sample_user = c_null_ptr
        type(c_funptr) :: evaluate = c_null_funptr ! dci_evaluator
        type(c_ptr) :: evaluate_user = c_null_ptr
    end type

    type, bind(c) :: dci_study
        type(dci_samples) :: parameters = dci_samples(), outputs = dci_samples()
        type(c_ptr) :: weights = c_null_ptr
        integer(c_size_t) :: failed = 0
        type(c_ptr) :: partition = c_null_ptr, initial_weights = c_null_ptr
    end type

    type, bind(c) :: dci_stream
        integer(c_size_t) :: dim = 0, bins = 0
        type(dci_box) :: range = dci_box()
        type(c_ptr) :: sums = c_null_ptr
    end type

    type, bind(c) :: dci_event
        type(dci_box) :: box = dci_box()
        type(c_funptr) :: contains = c_null_funptr ! dci_predicate
        type(c_ptr) :: user = c_null_ptr
    end type

    type, bind(c) :: dci_rng
        integer(c_int64_t) :: seed = 0, stream = 0, counter = 0
    end type

    abstract interface
        real(c_double) function dci_cdf(x, axis, user) bind(c)
            import
            real(c_double), value :: x
            integer(c_size_t), value :: axis
            type(c_ptr), value :: user
        end function

        real(c_double) function dci_point_function(x, user) bind(c)
            import
            real(c_double), intent(in) :: x(*)
            type(c_ptr), value :: user
        end function

        subroutine dci_measure(outputs, rng, user) bind(c)
            import
            real(c_double), intent(inout) :: outputs(*)
            type(dci_rng), intent(inout) :: rng
            type(c_ptr), value :: user
        end subroutine

        integer(c_int) function dci_predicate(x, user) bind(c)
            import
            real(c_double), intent(in) :: x(*)
            type(c_ptr), value :: user
        end function

        type(c_ptr) function dci_allocator(size, user) bind(c)
            import
            integer(c_size_t), value :: size
            type(c_ptr), value :: user
        end function

        subroutine dci_releaser(block, user) bind(c)
            import
            type(c_ptr), value :: block, user
        end subroutine

        integer(c_int) function dci_listener(progress, user) bind(c)
            import
            type(dci_progress), intent(in) :: progress
            type(c_ptr), value :: user
        end function

        integer(c_int) function dci_sampler(count, parameters, user) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(out) :: parameters(*)
            type(c_ptr), value :: user
        end function

        real(c_double) function dci_guess(level, axis, user) bind(c)
            import
            real(c_double), value :: level
            integer(c_size_t), value :: axis
            type(c_ptr), value :: user
        end function

        integer(c_int) function dci_evaluator(count, parameters, outputs, user) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: parameters(*)
            real(c_double), intent(inout) :: outputs(*)
            type(c_ptr), value :: user
        end function
    end interface

    ! A struct that holds pointers is a target: otherwise an optimiser may assume that the call
    ! neither keeps them nor writes through them. Outputs are inout, as an error leaves them alone.
    interface ! [solve]
        integer(c_int) function dci_solve(predicted, observed, options, weights, report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_solve_tiny(outputs, n, readings, m, weights, report) bind(c)
            import
            real(c_float), intent(in) :: outputs(*), readings(*)
            integer(c_size_t), value :: n, m
            real(c_float), intent(inout) :: weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_size_t) function dci_solve_size(predicted, observed, options) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
        end function

        integer(c_int) function dci_replicate(predicted, observed, options, index, weights, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), value :: index
            real(c_double), intent(inout) :: weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_misfits(predicted, observed, weights, options, misfits, steps, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            real(c_double), intent(in), optional :: weights(*)
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: misfits(*)
            real(c_double), intent(inout), optional :: steps(*)
            type(dci_report), intent(out), optional :: report
        end function

        type(c_ptr) function dci_simd() bind(c)
            import
        end function
    end interface

    interface ! [partition]
        integer(c_int) function dci_solve_partition(predicted, observed, options, weights, &
                partition, report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: weights(*)
            type(c_ptr), intent(inout) :: partition
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_classify(partition, points, options, cell_of, report) bind(c)
            import
            type(c_ptr), value :: partition
            type(dci_samples), intent(in), target :: points
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), intent(inout) :: cell_of(*)
            type(dci_report), intent(out), optional :: report
        end function

        subroutine dci_partition_free(partition) bind(c)
            import
            type(c_ptr), value :: partition
        end subroutine
    end interface

    interface ! [study]
        integer(c_int) function dci_study_create(plan, observed, options, study, report) bind(c)
            import
            type(dci_plan), intent(in), target :: plan
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            type(c_ptr), intent(inout) :: study
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_run(study, model, report) bind(c)
            import
            type(c_ptr), value :: study
            type(dci_model), intent(in), target :: model
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_ask(study, more, report) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), intent(inout) :: more
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_tell(study, count, parameters, outputs, report) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), value :: count
            real(c_double), intent(in), optional :: parameters(*)
            real(c_double), intent(in) :: outputs(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_screen(study, count, parameters, initial_weights, &
                report) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: parameters(*)
            real(c_double), intent(inout) :: initial_weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_propose(study, count, parameters, initial_weights, &
                report) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: parameters(*), initial_weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_tell_screened(study, count, parameters, outputs, &
                initial_weights, report) bind(c)
            import
            type(c_ptr), value :: study
            integer(c_size_t), value :: count
            real(c_double), intent(in), optional :: parameters(*)
            real(c_double), intent(in) :: outputs(*), initial_weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_study_solve(study, report) bind(c)
            import
            type(c_ptr), value :: study
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_size_t) function dci_study_size(plan, observed, options) bind(c)
            import
            type(dci_plan), intent(in), target :: plan
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
        end function

        subroutine dci_study_free(study) bind(c)
            import
            type(c_ptr), value :: study
        end subroutine
    end interface

    interface ! [stream]
        integer(c_int) function dci_stream_observe(stream, observations, report) bind(c)
            import
            type(dci_stream), intent(inout), target :: stream
            type(dci_samples), intent(in), target :: observations
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_stream_tell(stream, runs, report) bind(c)
            import
            type(dci_stream), intent(inout), target :: stream
            type(dci_samples), intent(in), target :: runs
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_stream_ask(stream, plan, options, more, report) bind(c)
            import
            type(dci_stream), intent(in), target :: stream
            type(dci_plan), intent(in), target :: plan
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), intent(inout) :: more
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_stream_solve(stream, options, cell_weights, report) bind(c)
            import
            type(dci_stream), intent(in), target :: stream
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: cell_weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_stream_weights(stream, cell_weights, runs, weights, &
                report) bind(c)
            import
            type(dci_stream), intent(in), target :: stream
            real(c_double), intent(in) :: cell_weights(*)
            type(dci_samples), intent(in), target :: runs
            real(c_double), intent(inout) :: weights(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_size_t) function dci_stream_size(stream, options) bind(c)
            import
            type(dci_stream), intent(in), target :: stream
            type(dci_options), intent(in), target, optional :: options
        end function
    end interface

    interface ! [analysis]
        integer(c_int) function dci_moments(samples, mean, covariance, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            real(c_double), intent(inout), optional :: mean(*), covariance(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_quantiles(samples, axis, levels, count, options, values, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            integer(c_size_t), value :: axis, count
            real(c_double), intent(in) :: levels(*)
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: values(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_edf(samples, points, options, values, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples, points
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: values(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_probability(samples, event, probability, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            type(dci_event), intent(in), target :: event
            real(c_double), intent(inout) :: probability
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_distance(samples, observed, axis, options, ks, l2, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            type(dci_target), intent(in), target :: observed
            integer(c_size_t), value :: axis
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout), optional :: ks, l2
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_resample(samples, count, options, rows, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            integer(c_size_t), value :: count
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), intent(inout) :: rows(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_rejection_sample(samples, options, rows, count, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), intent(inout) :: rows(*), count
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_explained(parameters, outputs, noise, options, shares, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: parameters, outputs
            real(c_double), intent(in), optional :: noise(*)
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: shares(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_estimate(predicted, observed, options, estimates, errors, &
                report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: estimates(*)
            real(c_double), intent(inout), optional :: errors(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_choose_outputs(parameters, outputs, noise, count, options, &
                chosen, explained, report) bind(c)
            import
            type(dci_samples), intent(in), target :: parameters, outputs
            real(c_double), intent(in), optional :: noise(*)
            integer(c_size_t), value :: count
            type(dci_options), intent(in), target, optional :: options
            integer(c_size_t), intent(inout) :: chosen(*)
            real(c_double), intent(inout), optional :: explained(*)
            type(dci_report), intent(out), optional :: report
        end function
    end interface

    interface ! [density]
        integer(c_int) function dci_kde(samples, points, options, values, report) bind(c)
            import
            type(dci_samples), intent(in), target :: samples, points
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: values(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_ratios(predicted, observed, options, ratios, report) bind(c)
            import
            type(dci_samples), intent(in), target :: predicted
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: ratios(*)
            type(dci_report), intent(out), optional :: report
        end function
    end interface

    interface ! [qp]
        integer(c_int) function dci_qp_build(nodes, observed, options, h, b, report) bind(c)
            import
            type(dci_samples), intent(in), target :: nodes
            type(dci_target), intent(in), target :: observed
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout), optional :: h(*), b(*)
            type(dci_report), intent(out), optional :: report
        end function

        integer(c_int) function dci_qp_solve(h, b, n, options, weights, report) bind(c)
            import
            real(c_double), intent(in) :: h(*), b(*)
            integer(c_size_t), value :: n
            type(dci_options), intent(in), target, optional :: options
            real(c_double), intent(inout) :: weights(*)
            type(dci_report), intent(out), optional :: report
        end function
    end interface

    interface ! [random]
        real(c_double) function dci_rng_uniform(rng) bind(c)
            import
            type(dci_rng), intent(inout) :: rng
        end function

        real(c_double) function dci_rng_normal(rng) bind(c)
            import
            type(dci_rng), intent(inout) :: rng
        end function
    end interface

    ! The dci_samples of x(dim, n), or of x(n) for one column, with optional weights(n). It points
    ! to those arrays, so the compiler insists that they are contiguous targets.
    interface dci_table
        module procedure table_of_rows, table_of_values
    end interface

contains

    type(dci_samples) function table_of_rows(x, weights) result(table)
        real(c_double), pointer, contiguous, intent(in) :: x(:, :)
        real(c_double), pointer, contiguous, intent(in), optional :: weights(:)
        table = dci_samples(n=size(x, 2, c_size_t), dim=size(x, 1, c_size_t))
        if (size(x, kind=c_size_t) == 0) return
        table%x = c_loc(x)
        if (.not. present(weights)) return
        if (size(weights, kind=c_size_t) /= table%n) error stop 'dci_table needs a weight a sample'
        table%weights = c_loc(weights)
    end function

    type(dci_samples) function table_of_values(x, weights) result(table)
        real(c_double), pointer, contiguous, intent(in) :: x(:)
        real(c_double), pointer, contiguous, intent(in), optional :: weights(:)
        real(c_double), pointer, contiguous :: rows(:, :)
        rows(1:1, 1:size(x, kind=c_size_t)) => x
        table = table_of_rows(rows, weights)
    end function

    function dci_message(report) result(message)
        type(dci_report), intent(in) :: report
        character(:), allocatable :: message
        message = transfer(report%message, repeat(' ', size(report%message)))
        message = message(:index(message, c_null_char) - 1)
    end function

    ! The text of a C string: dci_simd(), or the stage of a dci_progress.
    function dci_string(address) result(string)
        type(c_ptr), intent(in) :: address
        character(:), allocatable :: string
        character(kind=c_char), pointer :: letters(:)
        string = ''
        do
            call c_f_pointer(address, letters, [len(string) + 1])
            if (letters(size(letters)) == c_null_char) return
            string = string//letters(size(letters))
        end do
    end function

    pure integer(c_size_t) function dci_stream_length(cells)
        integer(c_size_t), intent(in) :: cells
        dci_stream_length = 4*cells + 3
    end function
end module

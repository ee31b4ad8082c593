! Makes every call of the Fortran module, with callbacks, on problems with known answers.
module callbacks
    use dci
    implicit none
contains
    ! Uniform on [0.5, 0.7], for every axis.
    real(c_double) function uniform_cdf(x, axis, user) bind(c)
        real(c_double), value :: x
        integer(c_size_t), value :: axis
        type(c_ptr), value :: user
        uniform_cdf = (min(max(x, 0.5d0), 0.7d0) - 0.5d0)/0.2d0
        if (axis > 0 .or. c_associated(user)) error stop 'the CDF has the wrong arguments'
    end function

    real(c_double) function rising_density(x, user) bind(c)
        real(c_double), intent(in) :: x(*)
        type(c_ptr), value :: user
        call add_one(user)
        rising_density = 2*x(1)
    end function

    integer(c_int) function is_positive(x, user) bind(c)
        real(c_double), intent(in) :: x(*)
        type(c_ptr), value :: user
        call add_one(user)
        is_positive = merge(1, 0, x(1) > 0)
    end function

    integer(c_int) function draw(count, parameters, user) bind(c)
        integer(c_size_t), value :: count
        real(c_double), intent(out) :: parameters(*)
        type(c_ptr), value :: user
        type(dci_rng), pointer :: rng
        integer(c_size_t) :: i
        call c_f_pointer(user, rng)
        do i = 1, count
            parameters(i) = dci_rng_uniform(rng)
        end do
        draw = 0
    end function

    ! Uniform on [-20, 20], which is 200 times as wide as the answer.
    real(c_double) function wide_guess(level, axis, user) bind(c)
        real(c_double), value :: level
        integer(c_size_t), value :: axis
        type(c_ptr), value :: user
        call add_one(user)
        wide_guess = 40*level - 20
        if (axis > 0) error stop 'the guess has the wrong axis'
    end function

    integer(c_int) function mirror(count, parameters, outputs, user) bind(c)
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: parameters(*)
        real(c_double), intent(inout) :: outputs(*)
        type(c_ptr), value :: user
        call add_one(user)
        outputs(:count) = 1 - parameters(:count)
        mirror = 0
    end function

    integer(c_int) function stop_at_once(progress, user) bind(c)
        type(dci_progress), intent(in) :: progress
        type(c_ptr), value :: user
        call add_one(user)
        stop_at_once = merge(1, 0, len(dci_string(progress%stage)) > 0)
    end function

    subroutine add_one(user)
        type(c_ptr), value :: user
        integer, pointer :: calls
        call c_f_pointer(user, calls)
        calls = calls + 1
    end subroutine
end module

program calls
    use callbacks
    implicit none
    integer, parameter :: size_t = c_size_t, wp = c_double
    real(wp), parameter :: rounding = 1d-9
    type(dci_report) :: report

    call solving
    call errors_and_buffers
    call experiments
    call misfits_and_causes
    call partitions
    call study_by_callbacks
    call study_by_asking
    call study_by_screening
    call study_by_steering
    call streams
    call statistics
    call sampling
    call explaining
    call estimating
    call densities
    call quadratic_programs

contains

    subroutine expect(name, holds)
        character(*), intent(in) :: name
        logical, intent(in) :: holds
        if (.not. holds) error stop name//': '//dci_message(report)
    end subroutine

    subroutine ok(status)
        integer(c_int), intent(in) :: status
        call expect('a call gave a status other than DCI_OK', status == DCI_OK)
    end subroutine

    subroutine near(name, found, wanted, tolerance)
        character(*), intent(in) :: name
        real(wp), intent(in) :: found(:), wanted(:), tolerance
        if (all(abs(found - wanted) <= tolerance)) return
        print *, 'found', found, 'wanted', wanted
        error stop name
    end subroutine

    ! A reading is split linearly between the two runs beside it.
    subroutine solving
        real(wp), target :: runs(2) = [0, 1], reading(1) = 0.25d0
        real(wp) :: w(2)
        real(c_float) :: narrow(2)
        call ok(dci_solve(dci_table(runs), dci_target(dci_table(reading)), weights=w))
        call near('solve', w, [0.75d0, 0.25d0], rounding)
        call ok(dci_replicate(dci_table(runs), dci_target(dci_table(reading)), &
                              dci_options(method=DCI_METHOD_SMOOTH), 3_size_t, w, report))
        call near('replicate', [sum(w), report%ess], [1d0, 1/sum(w**2)], rounding)
        call ok(dci_solve_tiny([0., 1.], 2_size_t, [0., 1., 1., 1.], 4_size_t, narrow, report))
        call near('tiny', [real(narrow, wp), report%ess], [0.25d0, 0.75d0, 1.6d0], 1d-6)
        call expect('simd', any(dci_string(dci_simd()) == ['avx512', 'avx2  ', 'neon  ', 'none  ']))
    end subroutine

    subroutine errors_and_buffers
        real(wp), target :: runs(200), far(1) = 9, none(0)
        real(wp) :: w(200)
        integer(c_int8_t), allocatable, target :: buffer(:)
        type(dci_options) :: options
        type(dci_target) :: observed
        integer :: status, i
        runs = [(i/200d0, i=1, 200)]
        observed%samples = dci_table(far)
        status = dci_solve(dci_table(none), observed, options, w, report)
        call expect('error', status == DCI_ERR_ARGUMENT)
        call expect('message', index(dci_message(report), 'predicted') > 0)
        options%memory%size = dci_solve_size(dci_table(runs), observed, options)
        allocate (buffer(options%memory%size), source=0_c_int8_t)
        options%memory%buffer = c_loc(buffer)
        status = dci_solve(dci_table(runs), observed, options, w, report)
        call expect('warning', status == DCI_WARN_UNCOVERED)
        call expect('warnings', btest(report%warnings, DCI_WARN_UNCOVERED))
        options%memory%size = 8
        status = dci_solve(dci_table(runs), observed, options, w, report)
        call expect('buffer', status == DCI_ERR_MEMORY)
    end subroutine

    ! Two means, from separate experiments, on the corners of a square: the weights are a product.
    subroutine experiments
        real(wp), target :: runs(2, 4) = reshape([0, 0, 0, 1, 1, 0, 1, 1], [2, 4])
        real(wp), target :: means(2) = [0.75d0, 0.4d0]
        integer(size_t), target :: columns(2) = [0, 1]
        type(dci_target), target :: first, second
        real(wp) :: w(4)
        second = dci_target(columns=c_loc(columns(2)), column_count=1, means=c_loc(means(2)))
        first = dci_target(columns=c_loc(columns), column_count=1, means=c_loc(means))
        first%next = c_loc(second)
        call ok(dci_solve(dci_table(runs), first, dci_options(method=DCI_METHOD_ENTROPY), w))
        call near('experiments', w, [0.15d0, 0.1d0, 0.45d0, 0.3d0], 1d-8)
    end subroutine

    ! The distance to a reading between two runs is the larger of their weights.
    subroutine misfits_and_causes
        real(wp), target :: runs(2) = [0, 1], readings(3) = 0.25d0, shares(3) = [1, 1, -1]
        real(wp) :: misfits(1), steps(1)
        type(dci_target) :: observed
        observed%samples = dci_table(readings)
        call ok(dci_misfits(dci_table(runs), observed, misfits=misfits))
        call near('misfits before', misfits, [0.5d0], rounding)
        steps = 9
        call ok(dci_misfits(dci_table(runs), observed, [0.2d0, 0.8d0], dci_options(), misfits, &
                            steps))
        call near('misfits after', [misfits, steps], [0.8d0, 0d0], rounding)
        observed%samples%weights = c_loc(shares)
        call expect('refusal', dci_misfits(dci_table(runs), observed, misfits=misfits, &
                                           report=report) == DCI_ERR_DATA)
        call expect('cause', report%cause == DCI_CAUSE_VALUE)
        call expect('row and experiment', report%row == 2 .and. report%experiment == 1)
    end subroutine

    subroutine partitions
        real(wp), target :: runs(4) = [0, 1, 3, 4], readings(4) = [1, 1, 1, 3]
        real(wp), target :: points(2) = [3.5, -1.0]
        real(wp) :: w(4)
        integer(size_t) :: cells(2)
        type(c_ptr) :: handle
        type(dci_partition), pointer :: partition
        real(wp), pointer :: cell_weights(:)
        handle = c_null_ptr
        call ok(dci_solve_partition(dci_table(runs), dci_target(dci_table(readings)), &
                                    dci_options(cells=DCI_CELLS_GRID, bins=2), w, handle, report))
        call c_f_pointer(handle, partition)
        call c_f_pointer(partition%weights, cell_weights, [partition%cells])
        call near('partition', cell_weights, [0.75d0, 0.25d0], rounding)
        call ok(dci_classify(handle, dci_table(points), cell_of=cells))
        call expect('classify', all(cells == [1_size_t, DCI_NO_CELL]))
        call dci_partition_free(handle)
    end subroutine

    ! The parameter is 1 less a uniform on [0.5, 0.7]. At an ESS of 300 the standard error of its
    ! mean is at most 0.2 / sqrt(12 * 300), and this allows three.
    subroutine check_and_free(handle)
        type(c_ptr), value :: handle
        type(dci_study), pointer :: study
        real(wp) :: mean(1)
        call expect('ess', report%ess >= 300)
        call c_f_pointer(handle, study)
        call ok(dci_moments(study%parameters, mean))
        call near('study', mean, [0.4d0], 0.01d0)
        call dci_study_free(handle)
    end subroutine

    subroutine study_by_callbacks
        type(dci_plan), parameter :: plan = dci_plan(parameter_dim=1, dim=1, ess=300, budget=50000)
        procedure(dci_cdf), pointer :: cdf => uniform_cdf
        procedure(dci_sampler), pointer :: sampler => draw
        procedure(dci_evaluator), pointer :: evaluator => mirror
        procedure(dci_listener), pointer :: listener => stop_at_once
        type(dci_rng), target :: rng
        integer, target :: batches, heard
        type(dci_model) :: model
        type(dci_options) :: options
        type(c_ptr) :: study
        model = dci_model(c_funloc(sampler), c_loc(rng), c_funloc(evaluator), c_loc(batches))
        study = c_null_ptr
        call ok(dci_study_create(plan, dci_target(cdf=c_funloc(cdf)), study=study))
        batches = 0
        call ok(dci_study_run(study, model, report))
        call expect('callbacks write through their pointers', batches >= 3 .and. rng%counter >= 300)
        call check_and_free(study)
        options = dci_options(progress=c_funloc(listener), user=c_loc(heard))
        call ok(dci_study_create(plan, dci_target(cdf=c_funloc(cdf)), options, study))
        heard = 0
        call expect('progress stops it', dci_study_run(study, model, report) /= DCI_OK)
        call expect('progress is heard', heard > 0)
        call dci_study_free(study)
    end subroutine

    subroutine study_by_asking
        type(dci_plan), parameter :: plan = dci_plan(parameter_dim=1, dim=1, ess=300, budget=50000)
        type(dci_target) :: observed
        type(dci_rng), target :: rng
        type(c_ptr) :: study
        integer(size_t) :: more
        real(wp) :: parameters(100)
        observed%cdf = c_funloc(uniform_cdf)
        call expect('study size', dci_study_size(plan, observed) > 16*plan%budget)
        study = c_null_ptr
        call ok(dci_study_create(plan, observed, study=study))
        do
            call ok(dci_study_ask(study, more, report))
            if (more == 0) exit
            call ok(draw(100_size_t, parameters, c_loc(rng)))
            call ok(dci_study_tell(study, 100_size_t, parameters, 1 - parameters, report))
        end do
        call ok(dci_study_solve(study, report))
        call check_and_free(study)
    end subroutine

    subroutine study_by_screening
        type(dci_target) :: observed
        type(dci_rng), target :: rng
        type(c_ptr) :: study
        integer(size_t) :: more
        real(wp) :: candidates(100), initial(100)
        real(wp), allocatable :: kept(:)
        integer :: dropped
        observed%cdf = c_funloc(uniform_cdf)
        study = c_null_ptr
        call ok(dci_study_create(dci_plan(parameter_dim=1, dim=1, ess=300, budget=9000, screen=1), &
                                 observed, study=study))
        dropped = 0
        do
            call ok(dci_study_ask(study, more, report))
            if (more == 0) exit
            call ok(draw(100_size_t, candidates, c_loc(rng)))
            call ok(dci_study_screen(study, 100_size_t, candidates, initial, report))
            kept = pack(candidates, initial > 0)
            dropped = dropped + 100 - size(kept)
            call ok(dci_study_tell_screened(study, size(kept, kind=size_t), kept, 1 - kept, &
                                            pack(initial, initial > 0), report))
        end do
        call expect('the screen drops candidates', dropped > 0)
        call ok(dci_study_solve(study, report))
        call check_and_free(study)
    end subroutine

    ! Plain runs of this guess would need twenty times the budget.
    subroutine study_by_steering
        procedure(dci_guess), pointer :: guess => wide_guess
        integer, target :: asked
        type(dci_plan) :: plan
        type(c_ptr) :: study
        integer(size_t) :: more
        real(wp) :: parameters(50), initial(50)
        plan = dci_plan(parameter_dim=1, dim=1, ess=300, budget=3000, guess=c_funloc(guess), &
                        guess_user=c_loc(asked))
        asked = 0
        study = c_null_ptr
        call ok(dci_study_create(plan, dci_target(cdf=c_funloc(uniform_cdf)), study=study))
        call expect('the guess gets its pointer', asked > 0)
        do
            call ok(dci_study_ask(study, more, report))
            if (more == 0) exit
            call ok(dci_study_propose(study, 50_size_t, parameters, initial, report))
            call ok(dci_study_tell_screened(study, 50_size_t, parameters, 1 - parameters, initial, &
                                            report))
        end do
        call ok(dci_study_solve(study, report))
        call check_and_free(study)
    end subroutine

    subroutine streams
        real(wp), target :: runs(4) = [0, 1, 3, 4], readings(4) = [1, 1, 1, 3], low = 0, high = 4
        real(wp), allocatable, target :: sums(:)
        real(wp) :: cell_weights(2), w(4)
        type(dci_stream) :: stream
        integer(size_t) :: more
        allocate (sums(dci_stream_length(2_size_t)), source=0d0)
        stream = dci_stream(1, 2, dci_box(c_loc(low), c_loc(high)), c_loc(sums))
        call ok(dci_stream_observe(stream, dci_table(readings), report))
        call ok(dci_stream_tell(stream, dci_table(runs), report))
        call near('sums', sums(:2), [2d0, 2d0], 0d0)
        call ok(dci_stream_ask(stream, dci_plan(quota=2, budget=99), more=more))
        call expect('quota met', more == 0)
        call ok(dci_stream_ask(stream, dci_plan(quota=3, budget=99), more=more))
        call expect('quota not met', more > 0)
        call ok(dci_stream_solve(stream, cell_weights=cell_weights, report=report))
        call expect('stream size', dci_stream_size(stream) >= report%bytes)
        call ok(dci_stream_weights(stream, cell_weights, dci_table(runs), w, report))
        call near('stream', w, [3, 3, 1, 1]/8d0, rounding)
    end subroutine

    subroutine statistics
        real(wp), target :: x(3) = [0, 1, 3], w(3) = [2, 1, 1], other(1) = 0
        procedure(dci_predicate), pointer :: predicate => is_positive
        integer, target :: asked
        real(wp) :: mean(1), variance(1), values(3), p, ks, l2
        call ok(dci_moments(dci_table(x, w), mean, variance))
        call near('moments', [mean, variance], [1d0, 1.5d0], rounding)
        call ok(dci_quantiles(dci_table(x, w), 0_size_t, [0.4d0, 0.6d0, 1d0], 3_size_t, &
                              values=values))
        call near('quantiles', values, x, 0d0)
        call ok(dci_edf(dci_table(x, w), dci_table(x), values=values))
        call near('edf', values, [0.5d0, 0.75d0, 1d0], rounding)
        asked = 0
        call ok(dci_probability(dci_table(x, w), &
                                dci_event(contains=c_funloc(predicate), user=c_loc(asked)), p))
        call near('probability', [p, real(asked, wp)], [0.5d0, 3d0], rounding)
        call ok(dci_distance(dci_table(x, w), dci_target(dci_table(other)), DCI_ALL_AXES, &
                             ks=ks, l2=l2))
        call near('distance', [ks, l2**2], [0.5d0, 0.5d0**2 + 2*0.25d0**2], rounding)
    end subroutine

    subroutine sampling
        real(wp), target :: x(3) = [5, 6, 7], w(3) = [0, 0, 1]
        integer(size_t) :: rows(3), count
        type(dci_rng) :: rng
        real(wp) :: squares
        integer :: i
        call ok(dci_resample(dci_table(x, w), 3_size_t, rows=rows))
        call expect('resample', all(rows == 2))
        rows = 0
        call ok(dci_rejection_sample(dci_table(x, w), rows=rows, count=count))
        call expect('rejection', count == 1 .and. rows(1) == 2)
        squares = 0
        do i = 1, 20000
            squares = squares + dci_rng_normal(rng)**2
        end do
        call near('normal', [squares/20000], [1d0], 0.04d0) ! four standard errors
    end subroutine

    ! The second output is the parameter, and the first is unrelated to it.
    subroutine explaining
        real(wp), target :: parameters(500), outputs(2, 500)
        real(wp) :: shares(1)
        integer(size_t) :: chosen(1)
        type(dci_rng), target :: rng
        call ok(draw(1000_size_t, outputs, c_loc(rng)))
        parameters = outputs(2, :)
        call ok(dci_explained(dci_table(parameters), dci_table(outputs), shares=shares))
        call near('explained', shares, [1d0], 0.02d0)
        call ok(dci_choose_outputs(dci_table(parameters), dci_table(outputs), count=1_size_t, &
                                   chosen=chosen))
        call expect('chosen', chosen(1) == 1)
    end subroutine

    ! The outputs are a and a**2 + b / 50, so each reading fixes both parameters. The specimens'
    ! b lies in the upper half of the runs', which the default method does not see.
    subroutine estimating
        real(wp), target :: parameters(2, 1000), outputs(2, 1000), truth(2, 300), readings(2, 300)
        real(wp) :: estimates(2, 300), errors(2, 300), weights(1000)
        type(dci_rng), target :: rng
        type(dci_target) :: observed
        type(dci_options) :: options
        type(dci_report) :: report
        integer :: status
        call ok(draw(2000_size_t, parameters, c_loc(rng)))
        call ok(draw(600_size_t, truth, c_loc(rng)))
        truth(2, :) = 0.5d0 + truth(2, :)/2
        outputs = parameters
        outputs(2, :) = parameters(1, :)**2 + parameters(2, :)/50
        readings = truth
        readings(2, :) = truth(1, :)**2 + truth(2, :)/50
        observed%samples = dci_table(readings)
        options%parameters = dci_table(parameters)
        call ok(dci_estimate(dci_table(outputs), observed, options, estimates, errors))
        call near('estimates', estimates(2, :), truth(2, :), 0.1d0)
        call expect('errors', all(errors > 0 .and. errors < 0.1d0))
        call ok(dci_estimate(dci_table(outputs), observed, options, estimates))
        status = dci_solve(dci_table(outputs), observed, options, weights, report)
        call expect('a missed parameter', status == DCI_WARN_MISFIT .and. &
                    report%cause == DCI_CAUSE_PARAMETER .and. report%parameter == 1)
    end subroutine

    subroutine densities
        real(wp), target :: x(2) = [0, 1], middle(1) = 0.5d0
        procedure(dci_point_function), pointer :: density => rising_density
        type(dci_options), parameter :: options = dci_options(bandwidth_factor=sqrt(2d0))
        real(wp), parameter :: peak = 1/sqrt(2*acos(-1d0)) ! the kernel has variance 1
        integer, target :: asked
        type(dci_target) :: observed
        real(wp) :: values(2)
        asked = 0
        call ok(dci_kde(dci_table(x), dci_table(middle), options, values))
        call near('kde', values(:1), [peak*exp(-0.125d0)], rounding)
        observed = dci_target(density=c_funloc(density), user=c_loc(asked))
        call expect('ratios', dci_ratios(dci_table(x), observed, options, values) >= 0)
        call near('ratios', values, [0d0, 4/(peak*(1 + exp(-0.5d0)))], rounding)
    end subroutine

    subroutine quadratic_programs
        real(wp), target :: nodes(2) = [0, 1], reading(1) = 0.25d0
        real(wp) :: h(2, 2), b(2), w(2)
        call ok(dci_qp_build(dci_table(nodes), dci_target(dci_table(reading)), h=h, b=b))
        call near('qp_build', [h, b], [1d0, 0d0, 0d0, 1d0, 0.75d0, 0.25d0], rounding)
        call ok(dci_qp_solve(h, b, 2_size_t, weights=w))
        call near('qp_solve', w, b, rounding)
    end subroutine
end program

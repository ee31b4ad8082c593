! Calls dci_solve from Fortran. An array x(dim, n) has the layout of n rows of dim values.
program from_fortran
    use, intrinsic :: iso_c_binding
    implicit none

    type, bind(c) :: dci_samples
        type(c_ptr) :: x = c_null_ptr
        integer(c_size_t) :: n = 0, dim = 0, stride = 0
        type(c_ptr) :: weights = c_null_ptr
    end type

    type, bind(c) :: dci_target
        type(dci_samples) :: samples
        type(c_funptr) :: cdf = c_null_funptr, joint_cdf = c_null_funptr, density = c_null_funptr
        type(c_ptr) :: user = c_null_ptr
    end type

    type, bind(c) :: dci_report
        real(c_double) :: ess, uncovered, gap, mean_ratio
        integer(c_size_t) :: cells, iterations
        real(c_double) :: shortfall
        integer(c_size_t) :: bytes
        character(kind=c_char) :: message(200)
    end type

    interface
        integer(c_int) function dci_solve(predicted, observed, options, weights, report) bind(c)
            import
            type(dci_samples), intent(in) :: predicted
            type(dci_target), intent(in) :: observed
            type(c_ptr), value :: options
            real(c_double), intent(inout) :: weights(*)
            type(dci_report), intent(out) :: report
        end function
    end interface

    integer, parameter :: n = 1000, m = 200
    real(c_double), target :: parameters(n), outputs(1, n), measured(1, m)
    real(c_double) :: weights(n)
    type(dci_report) :: report
    integer :: i, status

    ! The model squares its parameter, which really lies between 0.5 and 0.7.
    parameters = [((i - 0.5d0)/n, i=1, n)]
    outputs(1, :) = parameters**2
    measured(1, :) = [((0.5d0 + 0.2d0*(i - 0.5d0)/m)**2, i=1, m)]

    status = dci_solve(dci_samples(c_loc(outputs), n, 1), &
                       dci_target(dci_samples(c_loc(measured), m, 1)), c_null_ptr, weights, report)
    if (status /= 0) print *, report%message(:findloc(report%message, c_null_char, 1) - 1)
    if (status < 0) error stop
    print '(a, f6.3)', 'mean parameter', sum(weights*parameters)
    print '(a, i4)', 'effective sample size', nint(report%ess)
end program

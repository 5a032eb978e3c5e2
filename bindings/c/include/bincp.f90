! bincp for Fortran 2018. Compile this file with your own compiler, and link with -lbincp.
!
! A simulation wants the direct mode, which gives every finite cell a rule:
!
!     call bincp_invert(moments, nodes, weights, ranks, status, bincp_options(mode=BINCP_MODE_DIRECT))
!
! Cell i has ranks(i) nodes. Its other nodes and weights are 0, so do not divide by them or take their logarithm.
!
! The names and their meanings are those of bincp.h. An argument that may be null there is optional here, and
! a C row is moments(:, cell), and a C column is moments(:, k). Outputs are intent(inout), because a call that has
! no answer leaves them as they were.
module bincp
    use, intrinsic :: iso_c_binding
    implicit none
    private

    public :: bincp_options, bincp_message, bincp_invert, bincp_invert_by_columns
    public :: bincp_rule_len, bincp_invert_moments, bincp_invert_moments_with_outcomes, bincp_invert_columns
    public :: bincp_decompose_tensors, bincp_decompose_each
    public :: bincp_densities, bincp_secondary_rules, bincp_chains, bincp_moments_of_chains
    public :: bincp_check, bincp_decompose, bincp_witness, bincp_nearest

    integer(c_int32_t), parameter, public :: &
        BINCP_OK = 0, BINCP_LIMIT = 1, BINCP_TRUNCATED = 2, BINCP_REPAIRED = 3, BINCP_BOUNDARY = 4, &
        BINCP_NOT_CP = -1, BINCP_NOT_FINITE = -2, BINCP_UNDECIDED = -3, BINCP_OUT_OF_RANGE = -4, &
        BINCP_BAD_POINTER = -101, BINCP_BAD_LENGTH = -102, BINCP_BAD_OPTIONS = -103, &
        BINCP_BAD_SUPPORT = -104, BINCP_BAD_TOLERANCE = -105, BINCP_BAD_RULE = -106, &
        BINCP_BAD_OBJECTIVE = -107, BINCP_CANNOT_KEEP = -108, BINCP_SHORT_BUFFER = -109, &
        BINCP_INTERRUPTED = -110, BINCP_BAD_CLOSURE = -111, BINCP_INTERNAL = -199
    integer(c_int32_t), parameter, public :: &
        BINCP_RULE_AUTO = 0, BINCP_RULE_LOWER = 1, BINCP_RULE_UPPER = 2, &
        BINCP_RULE_GAUSS = 10, BINCP_RULE_RADAU_LEFT = 11, BINCP_RULE_RADAU_RIGHT = 12, BINCP_RULE_LOBATTO = 13, &
        BINCP_MODE_VERDICT = 0, BINCP_MODE_DIRECT = 1, &
        BINCP_FALLBACK_STATUS = 0, BINCP_FALLBACK_PREFIX = 1, BINCP_FALLBACK_REPAIR = 2, &
        BINCP_FAMILY_NONE = 0, BINCP_FAMILY_NORMAL = 1, BINCP_FAMILY_GAMMA = 2, BINCP_FAMILY_LOGNORMAL = 3, &
        BINCP_FAMILY_BETA = 4, &
        BINCP_FORM_ENTRIES = 0, BINCP_FORM_COUNTS = 1, BINCP_FORM_MOMENTS = 2, &
        BINCP_NORM_AUTO = 0, BINCP_NORM_HILBERT_SCHMIDT = 1, BINCP_NORM_RELATIVE = 2, BINCP_NORM_CHI_SQUARE = 3
    real(c_double), parameter, public :: BINCP_DEFAULT_TOLERANCE = -1

    type, bind(c) :: bincp_options
        ! Ten integers of four bytes, four reals of eight, and two pointers.
        integer(c_int32_t) :: size = 72 + 2 * storage_size(0_c_intptr_t) / 8
        integer(c_int32_t) :: rule = BINCP_RULE_AUTO
        ! An end of size huge(1d0) is infinite.
        real(c_double) :: lower = 0
        real(c_double) :: upper = huge(1.0_c_double)
        real(c_double) :: tolerance = BINCP_DEFAULT_TOLERANCE
        integer(c_int32_t) :: fallback = BINCP_FALLBACK_STATUS
        integer(c_int32_t) :: threads = 1
        integer(c_int32_t) :: form = BINCP_FORM_ENTRIES
        integer(c_int32_t) :: norm = BINCP_NORM_AUTO
        integer(c_int32_t) :: mode = BINCP_MODE_VERDICT
        integer(c_int32_t) :: reserved = 0
        real(c_double) :: empty_below = 0
        type(c_funptr) :: progress = c_null_funptr
        type(c_ptr) :: context = c_null_ptr
        integer(c_int32_t) :: nodes = 0
        integer(c_int32_t) :: extend = BINCP_FAMILY_NONE
    end type

    interface
        pure integer(c_size_t) function bincp_rule_len(len, options) bind(c)
            import
            integer(c_size_t), value :: len
            type(bincp_options), intent(in), optional :: options
        end function

        integer(c_int32_t) function bincp_invert_moments(moments, len, count, options, nodes, weights, ranks) bind(c)
            import
            real(c_double), intent(in) :: moments(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: nodes(*), weights(*)
            integer(c_int32_t), intent(inout) :: ranks(*)
        end function

        integer(c_int32_t) function bincp_invert_moments_with_outcomes( &
                moments, len, count, options, nodes, weights, ranks, outcomes) bind(c)
            import
            real(c_double), intent(in) :: moments(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: nodes(*), weights(*)
            integer(c_int32_t), intent(inout) :: ranks(*)
            integer(c_int32_t), intent(inout), optional :: outcomes(*)
        end function

        ! The pointers are the c_loc of each array.
        integer(c_int32_t) function bincp_invert_columns( &
                moments, len, count, options, nodes, weights, ranks, outcomes) bind(c)
            import
            type(c_ptr), intent(in) :: moments(*), nodes(*), weights(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            integer(c_int32_t), intent(inout) :: ranks(*)
            integer(c_int32_t), intent(inout), optional :: outcomes(*)
        end function

        integer(c_int32_t) function bincp_decompose_tensors(entries, len, count, options, vectors, ranks) bind(c)
            import
            real(c_double), intent(in) :: entries(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: vectors(2, *)
            integer(c_int32_t), intent(inout) :: ranks(*)
        end function

        integer(c_int32_t) function bincp_densities( &
                moments, len, count, options, kernel, nodes, weights, widths, ranks, matched, outcomes) bind(c)
            import
            real(c_double), intent(in) :: moments(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            integer(c_int32_t), value :: kernel
            real(c_double), intent(inout) :: nodes(*), weights(*), widths(*)
            integer(c_int32_t), intent(inout) :: ranks(*), matched(*), outcomes(*)
        end function

        integer(c_int32_t) function bincp_secondary_rules( &
                kernel_nodes, kernel_weights, widths, len, count, options, kernel, nodes, weights, ranks) bind(c)
            import
            real(c_double), intent(in) :: kernel_nodes(*), kernel_weights(*), widths(*)
            integer(c_int32_t), value :: kernel
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: nodes(*), weights(*)
            integer(c_int32_t), intent(inout) :: ranks(*)
        end function

        integer(c_int32_t) function bincp_chains( &
                moments, len, count, options, chains, prefixes) bind(c)
            import
            real(c_double), intent(in) :: moments(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: chains(*)
            integer(c_int32_t), intent(inout) :: prefixes(*)
        end function

        integer(c_int32_t) function bincp_moments_of_chains( &
                chains, len, count, options, moments, outcomes) bind(c)
            import
            real(c_double), intent(in) :: chains(*)
            integer(c_size_t), value :: len, count
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout) :: moments(*)
            integer(c_int32_t), intent(inout) :: outcomes(*)
        end function

        integer(c_int32_t) function bincp_check(entries, len, options, rank, unique) bind(c)
            import
            real(c_double), intent(in) :: entries(*)
            integer(c_size_t), value :: len
            type(bincp_options), intent(in), optional :: options
            integer(c_int32_t), intent(inout), optional :: rank, unique
        end function

        integer(c_int32_t) function bincp_decompose(entries, len, options, vectors, nodes, weights, rank) bind(c)
            import
            real(c_double), intent(in) :: entries(*)
            integer(c_size_t), value :: len
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(inout), optional :: vectors(2, *), nodes(*), weights(*)
            integer(c_int32_t), intent(inout), optional :: rank
        end function

        integer(c_int32_t) function bincp_witness(entries, len, options, text, capacity, needed) bind(c)
            import
            real(c_double), intent(in) :: entries(*)
            integer(c_size_t), value :: len, capacity
            type(bincp_options), intent(in), optional :: options
            character(kind=c_char), intent(inout), optional :: text(*)
            integer(c_size_t), intent(inout), optional :: needed
        end function

        integer(c_int32_t) function bincp_nearest( &
                entries, len, options, error_weights, keep, nearest, distance, vectors, nodes, weights, rank) bind(c)
            import
            real(c_double), intent(in) :: entries(*)
            integer(c_size_t), value :: len
            type(bincp_options), intent(in), optional :: options
            real(c_double), intent(in), optional :: error_weights(*)
            integer(c_int32_t), intent(in), optional :: keep(*)
            real(c_double), intent(inout), optional :: nearest(*), distance, vectors(2, *), nodes(*), weights(*)
            integer(c_int32_t), intent(inout), optional :: rank
        end function

        type(c_ptr) function bincp_status_text(status) bind(c)
            import
            integer(c_int32_t), value :: status
        end function

        integer(c_size_t) function strlen(text) bind(c)
            import
            type(c_ptr), value :: text
        end function
    end interface

contains

    ! Inverts each moments(:, cell), taking the sizes from the arrays. Shapes that do not agree give
    ! BINCP_BAD_LENGTH.
    subroutine bincp_invert(moments, nodes, weights, ranks, status, options, outcomes)
        real(c_double), intent(in), contiguous :: moments(:, :)
        real(c_double), intent(inout), contiguous :: nodes(:, :), weights(:, :)
        integer(c_int32_t), intent(inout), contiguous :: ranks(:)
        integer(c_int32_t), intent(out) :: status
        type(bincp_options), intent(in), optional :: options
        integer(c_int32_t), intent(inout), contiguous, optional :: outcomes(:)
        integer(c_size_t) :: length, cells, room

        length = size(moments, 1, c_size_t)
        cells = size(moments, 2, c_size_t)
        room = bincp_rule_len(length, options)
        if (agree([room, cells], shape(nodes, c_size_t), shape(weights, c_size_t), room, cells, ranks, outcomes)) then
            status = bincp_invert_moments_with_outcomes(moments, length, cells, options, nodes, weights, ranks, outcomes)
        else
            status = BINCP_BAD_LENGTH
        end if
    end subroutine

    ! The same for moments(cell, :), nodes(cell, :) and weights(cell, :).
    subroutine bincp_invert_by_columns(moments, nodes, weights, ranks, status, options, outcomes)
        real(c_double), intent(in), contiguous, target :: moments(:, :)
        real(c_double), intent(inout), contiguous, target :: nodes(:, :), weights(:, :)
        integer(c_int32_t), intent(inout), contiguous :: ranks(:)
        integer(c_int32_t), intent(out) :: status
        type(bincp_options), intent(in), optional :: options
        integer(c_int32_t), intent(inout), contiguous, optional :: outcomes(:)
        type(c_ptr) :: given(size(moments, 2)), at(size(nodes, 2)), of(size(weights, 2))
        integer(c_size_t) :: length, cells, room

        length = size(moments, 2, c_size_t)
        cells = size(moments, 1, c_size_t)
        room = bincp_rule_len(length, options)
        if (agree([cells, room], shape(nodes, c_size_t), shape(weights, c_size_t), room, cells, ranks, outcomes)) then
            call point(given, moments)
            call point(at, nodes)
            call point(of, weights)
            status = bincp_invert_columns(given, length, cells, options, at, of, ranks, outcomes)
        else
            status = BINCP_BAD_LENGTH
        end if
    end subroutine

    ! Decomposes each entries(:, tensor) into vectors(:, :, tensor), taking the sizes from the arrays. Shapes that do
    ! not agree give BINCP_BAD_LENGTH.
    subroutine bincp_decompose_each(entries, vectors, ranks, status, options)
        real(c_double), intent(in), contiguous :: entries(:, :)
        real(c_double), intent(inout), contiguous :: vectors(:, :, :)
        integer(c_int32_t), intent(inout), contiguous :: ranks(:)
        integer(c_int32_t), intent(out) :: status
        type(bincp_options), intent(in), optional :: options
        integer(c_size_t) :: length, tensors, room, found(3)

        length = size(entries, 1, c_size_t)
        tensors = size(entries, 2, c_size_t)
        room = bincp_rule_len(length, options)
        found = shape(vectors, c_size_t)
        if (found(1) == 2 .and. agree([room, tensors], found(2:), found(2:), room, tensors, ranks)) then
            status = bincp_decompose_tensors(entries, length, tensors, options, vectors, ranks)
        else
            status = BINCP_BAD_LENGTH
        end if
    end subroutine

    ! Whether the shapes let a call go on. Without room it is bad in itself: the library says why, and writes nothing.
    pure logical function agree(wanted, nodes, weights, room, cells, ranks, outcomes)
        integer(c_size_t), intent(in) :: wanted(2), nodes(2), weights(2), room, cells
        integer(c_int32_t), intent(in) :: ranks(:)
        integer(c_int32_t), intent(in), optional :: outcomes(:)

        agree = all(nodes == wanted) .and. all(weights == wanted) .and. size(ranks, kind=c_size_t) == cells
        if (present(outcomes)) agree = agree .and. size(outcomes, kind=c_size_t) == cells
        agree = agree .or. room == 0
    end function

    ! The address of each column, or null where they are empty.
    subroutine point(pointers, array)
        type(c_ptr), intent(out) :: pointers(:)
        real(c_double), intent(in), target :: array(:, :)
        integer :: k

        pointers = c_null_ptr
        do k = 1, merge(size(array, 2), 0, size(array, 1) > 0)
            pointers(k) = c_loc(array(1, k))
        end do
    end subroutine

    ! A status in words.
    function bincp_message(status) result(message)
        integer(c_int32_t), intent(in) :: status
        character(:), allocatable :: message
        character(kind=c_char), pointer :: letters(:)
        type(c_ptr) :: text

        text = bincp_status_text(status)
        call c_f_pointer(text, letters, [strlen(text)])
        allocate (character(size(letters)) :: message)
        message = transfer(letters, message)
    end function
end module

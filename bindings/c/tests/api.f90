! The Fortran module as a caller sees it: each interface is called once, so a wrong signature shows.
program api
    use, intrinsic :: iso_c_binding
    use, intrinsic :: ieee_exceptions
    use bincp
    implicit none

    real(c_double), parameter :: tensor(5) = [13, 5, 2, 1, 1], outside(9) = [1, 2, 1, 2, 1, 2, 1, 2, 1]
    real(c_double), parameter :: field(4, 2) = reshape([2, 0, 2, 0, 1, 2, 1, 9], [4, 2])
    real(c_double) :: nodes(2, 2), weights(2, 2), column_nodes(2, 2), column_weights(2, 2), vectors(2, 3), distance
    integer(c_int32_t) :: ranks(2), outcomes(2), status, rank, unique
    integer(c_size_t) :: needed
    character(200, c_char) :: text
    type(bincp_options) :: options

    call check(options%size == c_sizeof(options), "the options know their size")

    options = bincp_options(lower=-huge(1d0), fallback=BINCP_FALLBACK_PREFIX)
    call bincp_invert(field, nodes, weights, ranks, status, options, outcomes)
    call check(status == BINCP_OK .and. all(ranks == [2, 1]), "each column gets a rule")
    call check(all(outcomes == [BINCP_OK, BINCP_TRUNCATED]), "the cut column is marked")
    call check(all(abs(nodes(:, 1) - [-1, 1]) < 1d-14), "the whole line has negative nodes")
    call bincp_invert(field, nodes(:, :1), weights, ranks, status)
    call check(status == BINCP_BAD_LENGTH, "shapes must agree")
    call bincp_invert(field, nodes, weights, ranks, status, bincp_options(upper=-1))
    call check(status == BINCP_BAD_SUPPORT, "bad options give their own status")
    status = bincp_invert_moments(field, 4_c_size_t, 2_c_size_t, nodes=nodes, weights=weights, ranks=ranks)
    call check(status == BINCP_OK .and. all(ranks == BINCP_NOT_CP), "absent options mean the half-line")

    options = bincp_options(lower=-huge(1d0), mode=BINCP_MODE_DIRECT, empty_below=1)
    call bincp_invert(field, nodes, weights, ranks, status, options, outcomes)
    call check(status == BINCP_OK .and. all(ranks == [2, 0]), "the direct mode takes a light cell for empty")
    options%empty_below = 0
    call bincp_invert(field, nodes, weights, ranks, status, options)
    call bincp_invert_by_columns(transpose(field), column_nodes, column_weights, ranks, status, options, outcomes)
    call check(status == BINCP_OK .and. all(ranks == [2, 1]), "columns get their ranks")
    call check(all(outcomes == [BINCP_OK, BINCP_TRUNCATED]), "columns get their outcomes")
    call check(maxval(abs(column_nodes - transpose(nodes)) + abs(column_weights - transpose(weights))) <= 0, &
               "columns get the numbers that rows get")
    call bincp_invert_by_columns(field, column_nodes, column_weights, ranks, status)
    call check(status == BINCP_BAD_LENGTH, "the shapes of columns must agree")
    call bincp_invert_by_columns(field(:0, :), nodes(:0, :1), weights(:0, :1), ranks(:0), status)
    call check(status == BINCP_OK, "a field may have no cells")

    status = bincp_check(tensor, 5_c_size_t, rank=rank, unique=unique)
    call check(status == BINCP_OK .and. rank == 2 .and. unique == 1, "the paper's first tensor has rank 2")
    status = bincp_decompose(tensor, 5_c_size_t, vectors=vectors)
    call check(status == BINCP_OK .and. abs(sum(vectors(1, :)**4) - 13) < 1d-12, "its vectors give a(0)")
    status = bincp_witness(outside, 3_c_size_t, text=text, capacity=len(text, c_size_t), needed=needed)
    call check(status == BINCP_NOT_CP .and. index(text, c_null_char) == needed, "the witness is text")
    status = bincp_nearest(outside, 9_c_size_t, distance=distance, rank=rank)
    call check(status == BINCP_OK .and. abs(distance - 8) < 1d-12 .and. rank == 1, "the paper's distance is 8")
    call check(bincp_message(BINCP_NOT_FINITE) == "an entry is NaN or infinite", "a status has words")
    call each_tensor_gets_its_vectors()
    call an_exponential_gets_each_closure()
    call a_call_without_an_answer_keeps_the_callers_values()
    call no_exception_is_left_for_stop_to_report()

contains

    subroutine each_tensor_gets_its_vectors()
        real(c_double), parameter :: tensors(4, 2) = reshape([9, 6, 6, 9, 1, 2, 1, 9], [4, 2])
        real(c_double) :: found(2, 2, 2)

        call bincp_decompose_each(tensors, found, ranks, status)
        call check(status == BINCP_OK .and. all(ranks == [2, BINCP_NOT_CP]), "each tensor gets its verdict")
        call check(all(abs(found(:, :, 1) - reshape([2, 1, 1, 2], [2, 2])) < 1d-14), "and its vectors")
        call bincp_decompose_each(tensors, found(:1, :, :), ranks, status)
        call check(status == BINCP_BAD_LENGTH, "a vector has two components")
        call bincp_decompose_each(tensors, found(:, :1, :), ranks, status)
        call check(status == BINCP_BAD_LENGTH, "there must be room for every vector")
    end subroutine

    subroutine an_exponential_gets_each_closure()
        real(c_double), parameter :: cell(3, 1) = reshape([1, 1, 2], [3, 1])
        integer(c_size_t), parameter :: len = 3, count = 1
        real(c_double) :: x(4, 2), w(4, 2), places(2), masses(2), widths(1), chain(3), back(3)
        integer(c_int32_t) :: matched(1)

        options = bincp_options(nodes=4, extend=BINCP_FAMILY_GAMMA)
        call bincp_invert(cell, x(:, :1), w(:, :1), ranks(:1), status, options)
        call check(status == BINCP_OK .and. abs(sum(w(:, 1) * x(:, 1)**7) - 5040) < 1d-9, "its rule is Laguerre's")
        status = bincp_densities(cell, len, count, options, BINCP_FAMILY_GAMMA, places, masses, widths, ranks, &
                                 matched, outcomes)
        call check(status == BINCP_OK .and. matched(1) == 3 .and. abs(widths(1) - 1) < 1d-9, "it is one kernel")
        x = 0
        status = bincp_secondary_rules(places, masses, widths, len, count, options, BINCP_FAMILY_GAMMA, x, w, ranks)
        call check(all(ranks == [4, 0]) .and. abs(sum(w(:, 1) * x(:, 1)**3) - 6) < 1d-8, "which has the same rule")
        status = bincp_chains(cell, len, count, chains=chain, prefixes=ranks)
        call check(status == BINCP_OK .and. ranks(1) == 3 .and. all(abs(chain - 1) < 1d-14), "its links are 1")
        status = bincp_moments_of_chains(chain, len, count, moments=back, outcomes=outcomes)
        call check(status == BINCP_OK .and. all(abs(back - cell(:, 1)) < 1d-14), "and lead back")
    end subroutine

    ! An optimizer drops a store before a call whose argument is intent(out).
    subroutine a_call_without_an_answer_keeps_the_callers_values()
        real(c_double) :: gap, x(4, 2), w(4, 2)
        integer(c_int32_t) :: terms, is_unique, r(4), o(4)
        integer(c_size_t) :: bytes

        terms = 7; is_unique = 7
        status = bincp_check(outside, 3_c_size_t, rank=terms, unique=is_unique)
        call check(status == BINCP_NOT_CP .and. terms == 7 .and. is_unique == 7, "check keeps its outputs")
        terms = 8
        status = bincp_decompose(outside, 3_c_size_t, rank=terms)
        call check(status == BINCP_NOT_CP .and. terms == 8, "decompose keeps its outputs")
        terms = 9; gap = 9
        status = bincp_nearest(outside, 1_c_size_t, distance=gap, rank=terms)
        call check(status == BINCP_BAD_LENGTH .and. terms == 9 .and. abs(gap - 9) <= 0, "nearest keeps its outputs")
        bytes = 7
        status = bincp_witness(outside, 1_c_size_t, capacity=0_c_size_t, needed=bytes)
        call check(status == BINCP_BAD_LENGTH .and. bytes == 7, "witness keeps its outputs")

        ! Sections with a stride go through a copy.
        x = 7; w = 7; r = 7; o = 7
        call bincp_invert(field, x(::2, :), w(::2, :), r(::2), status, bincp_options(upper=-1), o(::2))
        call bincp_invert_by_columns(field, x(::2, :), w(::2, :), r(::2), status, outcomes=o(::2))
        call check(all(abs(x - 7) + abs(w - 7) <= 0) .and. all(r == 7) .and. all(o == 7), "a bad batch keeps its outputs")
    end subroutine

    subroutine no_exception_is_left_for_stop_to_report()
        logical :: raised(size(ieee_all))

        call ieee_set_flag(ieee_all, .false.)
        call bincp_invert(field, nodes, weights, ranks, status)
        status = bincp_decompose(tensor, 5_c_size_t, vectors=vectors)
        call ieee_get_flag(ieee_all, raised)
        call check(.not. any(raised), "a call raises no flag")
    end subroutine

    subroutine check(holds, fact)
        logical, intent(in) :: holds
        character(*), intent(in) :: fact
        if (.not. holds) error stop "untrue: " // fact
    end subroutine
end program

! gfortran fortran.f90 && ./a.out > gfortran.txt
program printouts
  use iso_fortran_env, only: compiler_version
  implicit none
  double precision :: m(4) = [1, 5, 26, 140], other(4) = [3, 4, 6, 10], flat(4) = [1, 1, 2, 6], x(3) = [1.5, 2.5, 8.0]
  double precision :: long(12)
  integer :: whole(4) = [1, 5, 26, 140], weights(3) = [1, 5, 2], k
  namelist /moments/ m
  namelist /integers/ whole
  namelist /both/ m, other
  namelist /repeated/ flat
  namelist /wrapped/ long
  namelist /sizes/ x

  long = [((4d0**k + 6d0**k) / 2, k = 0, 11)]
  print '(a)', compiler_version()
  call show('one: list-directed'); print *, m
  call show('one: list-directed with a name'); print *, 'm =', m
  call show('one: list-directed with a colon'); print *, 'moments:', whole
  call show('one: formatted'); print '(4d16.8)', m
  call show('one: commas'); print '("m = ", *(g0, :, ", "))', m
  call show('one: namelist'); write (*, nml=moments)
  call show('one: namelist of integers'); write (*, nml=integers)
  call show('two: namelist'); write (*, nml=both)
  call show('two: list-directed'); print *, m; print *, other
  call show('flat: namelist with a repeat count'); write (*, nml=repeated)
  call show('long: list-directed'); print *, long
  call show('long: namelist'); write (*, nml=wrapped)
  call show('samples: list-directed'); print *, x
  call show('samples: namelist'); write (*, nml=sizes)
  call show('points: list-directed'); print '(f8.2, i4)', (x(k), weights(k), k = 1, 3)
contains
  subroutine show(name)
    character(*), intent(in) :: name
    print '(2a)', '==== ', name
  end subroutine
end program

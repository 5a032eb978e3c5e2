//! The floating-point environment of a call, for the C and the Python binding alike.
//!
//! Simulation codes often trap on invalid operations, or flush subnormals through `-ffast-math`, and NumPy and
//! Fortran report the exception flags. An unsure vector lane divides by zero as a matter of course, and the error
//! bounds assume IEEE rounding. So a guard sets the standard environment, and puts the caller's back when it is
//! dropped, with the flags as they were.

/// The guard for Rust's own arithmetic.
#[cfg(target_arch = "x86_64")]
pub type Standard = sse::Guard;
#[cfg(not(target_arch = "x86_64"))]
pub type Standard = c99::Guard;

#[cfg(target_arch = "x86_64")]
pub mod sse {
    use std::arch::asm;

    /// MXCSR with every exception masked, rounding to nearest, and gradual underflow.
    const STANDARD: u32 = 0x1f80;
    /// The bits that only record past exceptions.
    const FLAGS: u32 = 0x3f;

    /// Holds the caller's MXCSR.
    pub struct Guard(u32);

    impl Guard {
        #[inline(always)]
        pub fn enter() -> Self {
            let mut found = 0u32;
            // SAFETY: stores four bytes in a local.
            unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut found, options(nostack, preserves_flags)) };
            if found & !FLAGS != STANDARD {
                load(STANDARD);
            }
            Self(found)
        }
    }

    impl Drop for Guard {
        /// Reading MXCSR to see whether it changed would wait for all the arithmetic in flight.
        #[inline(always)]
        fn drop(&mut self) {
            load(self.0);
        }
    }

    #[inline(always)]
    fn load(state: u32) {
        // SAFETY: the state is the one that Rust assumes, or the caller's own on the way back to it.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const state, options(nostack)) };
    }
}

/// Slower and blind to flush-to-zero, but portable. On x86-64 it also covers the x87 unit of `long double`.
#[cfg_attr(target_arch = "x86_64", allow(dead_code, reason = "there only Python meets a long double"))]
pub mod c99 {
    use std::ffi::c_int;

    /// Its value in the C library of every processor that Rust supports.
    const FE_TONEAREST: c_int = 0;

    /// Room for a `fenv_t`, whose layout is the platform's own. That of x86-64, among the largest, has 32 bytes.
    #[repr(C)]
    struct Saved([u64; 32]);

    unsafe extern "C" {
        fn feholdexcept(saved: *mut Saved) -> c_int;
        fn fesetround(mode: c_int) -> c_int;
        fn fesetenv(saved: *const Saved) -> c_int;
    }

    /// Holds the caller's environment.
    pub struct Guard(Saved);

    impl Guard {
        pub fn enter() -> Self {
            let mut saved = Saved([0; _]);
            // SAFETY: there is room for a `fenv_t`, and the new state is the one that Rust assumes.
            unsafe {
                feholdexcept(&raw mut saved);
                fesetround(FE_TONEAREST);
            }
            Self(saved)
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            // SAFETY: `feholdexcept` wrote it.
            unsafe { fesetenv(&raw const self.0) };
        }
    }
}

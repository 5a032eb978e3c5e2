//! `bincp_options`, and its members as the library's types.

use bincp::{Fallback, Norm, Rule, Support};

use crate::boundary::input;
use crate::status::Status;

/// A member added later must have zero as its default, and `read` must go on accepting this size.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Options {
    size: u32,
    rule: i32,
    lower: f64,
    upper: f64,
    tolerance: f64,
    fallback: i32,
    threads: i32,
    form: i32,
    norm: i32,
}

#[derive(Clone, Copy)]
pub enum Form {
    Entries,
    Counts,
    Moments,
}

const DEFAULT_TOLERANCE: f64 = -1.0;

/// No header will declare more, so a larger `size` was never initialized and must not be read up to.
const MOST_BYTES: usize = 256;

impl Options {
    const DEFAULT: Self = Self {
        size: size_of::<Self>() as u32,
        rule: 0,
        lower: 0.0,
        upper: f64::MAX,
        tolerance: DEFAULT_TOLERANCE,
        fallback: 0,
        threads: 1,
        form: 0,
        norm: 0,
    };

    /// The caller's options. Those of a newer header are accepted if its new members are at their defaults.
    ///
    /// # Safety
    /// Unless it is null, `pointer` leads to as many bytes as its first member says.
    #[inline(always)]
    pub unsafe fn read(pointer: *const Self) -> Result<Self, Status> {
        if pointer.is_null() {
            return Ok(Self::DEFAULT);
        }
        // SAFETY: every version starts with its size, and nothing past that size is read.
        unsafe {
            let size = input(pointer.cast::<u32>(), 1, 1)?[0] as usize;
            if !(size_of::<Self>()..=MOST_BYTES).contains(&size) {
                return Err(Status::BAD_OPTIONS);
            }
            let newer = &input(pointer.cast::<u8>(), 1, size)?[size_of::<Self>()..];
            if newer.iter().all(|&byte| byte == 0) {
                Ok(input(pointer, 1, 1)?[0])
            } else {
                Err(Status::BAD_OPTIONS)
            }
        }
    }

    /// `None` for the default, which needs no checking.
    #[inline(always)]
    pub fn support(&self) -> Result<Option<Support>, Status> {
        // `-ffast-math` and older Fortran cannot spell an infinity.
        let end = |x: f64| if x.abs() == f64::MAX { x * f64::INFINITY } else { x };
        Ok(match (end(self.lower), end(self.upper)) {
            (0.0, f64::INFINITY) => None,
            (lower, upper) => Some(Support::interval(lower, upper)?),
        })
    }

    #[inline(always)]
    pub fn tolerance(&self) -> Option<f64> {
        (self.tolerance != DEFAULT_TOLERANCE).then_some(self.tolerance)
    }

    #[inline(always)]
    pub fn threads(&self) -> Result<usize, Status> {
        usize::try_from(self.threads).or(Err(Status::BAD_OPTIONS))
    }

    #[inline(always)]
    pub fn rule(&self) -> Result<Rule, Status> {
        choose(self.rule, &[Rule::Auto, Rule::Lower, Rule::Upper])
    }

    #[inline(always)]
    pub fn fallback(&self) -> Result<Fallback, Status> {
        choose(self.fallback, &[Fallback::Status, Fallback::Prefix, Fallback::Repair])
    }

    pub fn form(&self) -> Result<Form, Status> {
        choose(self.form, &[Form::Entries, Form::Counts, Form::Moments])
    }

    pub fn norm(&self) -> Result<Option<Norm>, Status> {
        choose(self.norm, &[None, Some(Norm::HilbertSchmidt), Some(Norm::Relative), Some(Norm::ChiSquare)])
    }
}

/// The choices are in the order of the header's enum.
#[inline(always)]
fn choose<T: Copy>(code: i32, choices: &[T]) -> Result<T, Status> {
    choices.get(code as usize).copied().ok_or(Status::BAD_OPTIONS)
}

//! `bincp_options`, and its members as the library's types.

use std::ffi::c_void;
use std::ops::ControlFlow;

use bincp::limits::MAX_NODES;
use bincp::{Fallback, Family, Mode, Norm, Progress, Rule, Support};

use crate::boundary::input;
use crate::status::Status;

/// A member added later must have zero as its default, and `read` must go on accepting every earlier size.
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
    mode: i32,
    /// Named, so that no padding is left for a later member to find uninitialized.
    reserved: i32,
    empty_below: f64,
    progress: Option<unsafe extern "C" fn(*mut c_void, f64) -> i32>,
    context: *mut c_void,
    nodes: i32,
    extend: i32,
}

#[derive(Clone, Copy)]
pub enum Form {
    Entries,
    Counts,
    Moments,
}

const DEFAULT_TOLERANCE: f64 = -1.0;

/// The size in each header that was released. A member added later adds its offset here.
const SIZES: [usize; 2] = [std::mem::offset_of!(Options, mode), size_of::<Options>()];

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
        mode: 0,
        reserved: 0,
        empty_below: 0.0,
        progress: None,
        context: std::ptr::null_mut(),
        nodes: 0,
        extend: 0,
    };

    /// The caller's options. Members that an older header lacks get their defaults, and a newer header is accepted
    /// if its new members have theirs.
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
            if !(SIZES[0]..=MOST_BYTES).contains(&size) || !pointer.is_aligned() {
                return Err(if pointer.is_aligned() { Status::BAD_OPTIONS } else { Status::BAD_POINTER });
            }
            let bytes = input(pointer.cast::<u8>(), 1, size)?;
            let mut options = Self::DEFAULT;
            let known = SIZES.into_iter().rfind(|&known| known <= size).unwrap_or(0);
            bytes.as_ptr().copy_to_nonoverlapping((&raw mut options).cast(), known);
            if options.reserved == 0 && bytes[known..].iter().all(|&byte| byte == 0) {
                Ok(options)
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

    /// A batch may also have a rule by name.
    #[inline(always)]
    pub fn batch_rule(&self) -> Result<Rule, Status> {
        const FIRST_NAMED: i32 = 10;
        match self.rule {
            FIRST_NAMED.. => choose(
                self.rule - FIRST_NAMED,
                &[Rule::Gauss, Rule::RadauLeft, Rule::RadauRight, Rule::Lobatto],
            ),
            _ => self.rule(),
        }
    }

    #[inline(always)]
    pub fn fallback(&self) -> Result<Fallback, Status> {
        choose(self.fallback, &[Fallback::Status, Fallback::Prefix, Fallback::Repair])
    }

    #[inline(always)]
    pub fn mode(&self) -> Result<Mode, Status> {
        choose(self.mode, &[Mode::Verdict, Mode::Direct])
    }

    #[inline(always)]
    pub fn empty_below(&self) -> f64 {
        self.empty_below
    }

    #[inline(always)]
    pub fn nodes(&self) -> Result<Option<usize>, Status> {
        match usize::try_from(self.nodes) {
            Ok(0) => Ok(None),
            Ok(nodes @ ..=MAX_NODES) => Ok(Some(nodes)),
            Ok(_) => Err(Status::BAD_CLOSURE),
            Err(_) => Err(Status::BAD_OPTIONS),
        }
    }

    #[inline(always)]
    pub fn extend(&self) -> Result<Option<Family>, Status> {
        family(self.extend)
    }

    /// The caller's function as the library's callback, which must not outlive the call.
    #[inline(always)]
    pub fn progress(&self) -> Option<impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static> {
        let function = self.progress?;
        let context = self.context.expose_provenance();
        Some(move |progress: &Progress| {
            // SAFETY: the header asks for a function that any of the call's threads may call with this context.
            let stop =
                unsafe { function(std::ptr::with_exposed_provenance_mut(context), progress.fraction()) };
            if stop == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })
    }

    pub fn form(&self) -> Result<Form, Status> {
        choose(self.form, &[Form::Entries, Form::Counts, Form::Moments])
    }

    pub fn norm(&self) -> Result<Option<Norm>, Status> {
        choose(self.norm, &[None, Some(Norm::HilbertSchmidt), Some(Norm::Relative), Some(Norm::ChiSquare)])
    }
}

#[inline(always)]
pub fn family(code: i32) -> Result<Option<Family>, Status> {
    choose(
        code,
        &[None, Some(Family::Normal), Some(Family::Gamma), Some(Family::Lognormal), Some(Family::Beta)],
    )
}

/// The choices are in the order of the header's enum.
#[inline(always)]
fn choose<T: Copy>(code: i32, choices: &[T]) -> Result<T, Status> {
    choices.get(code as usize).copied().ok_or(Status::BAD_OPTIONS)
}

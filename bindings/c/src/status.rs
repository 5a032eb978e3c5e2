//! The codes of `enum bincp_status`. Those of a row are the library's own.

use std::ffi::c_char;

use bincp::{Error, Outcome};

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub struct Status(i32);

macro_rules! statuses {
    ($($name:ident = $code:expr, $text:literal;)*) => {
        impl Status {
            $(pub const $name: Self = Self($code);)*
        }

        #[unsafe(no_mangle)]
        extern "C" fn bincp_status_text(status: Status) -> *const c_char {
            match status {
                $(Status::$name => $text.as_ptr(),)*
                _ => c"unknown status".as_ptr(),
            }
        }
    };
}

statuses! {
    OK = Outcome::Realized.code(), c"ok";
    LIMIT = Outcome::Limit.code(), c"only a limit of realizable moments";
    TRUNCATED = Outcome::Truncated.code(), c"cut to a realizable prefix";
    REPAIRED = Outcome::Repaired.code(), c"moved to the nearest realizable moments";
    BOUNDARY = Outcome::Boundary.code(), c"on a rank boundary: the ordinary rule, and no closure";
    NOT_CP = Outcome::NotRealizable.code(), c"not completely positive, or not realizable";
    NOT_FINITE = Outcome::NotFinite.code(), c"an entry is NaN or infinite";
    UNDECIDED = Outcome::Undecided.code(), c"undecided within the budget of precision and steps";
    OUT_OF_RANGE = Outcome::OutOfRange.code(), c"a result is beyond the range of a double";
    BAD_POINTER = -101, c"a pointer is null or misaligned";
    BAD_LENGTH = -102, c"len is not from 2 to 4097, or an array has an impossible size or the wrong shape";
    BAD_OPTIONS = -103, c"the options are not initialized, are from a newer header, or hold a bad choice or empty_below";
    BAD_SUPPORT = -104, c"the support's lower end must be below its upper end, and in the direct mode neither be subnormal";
    BAD_TOLERANCE = -105, c"the tolerance must be the default, from 4*len*DBL_EPSILON to below 1, or 0 outside the direct mode; for densities at least 2e-12";
    BAD_RULE = -106, c"this rule needs a node at an end of the support that is infinite";
    BAD_OBJECTIVE = -107, c"a weight is not positive and finite, or the norm is not for this form";
    CANNOT_KEEP = -108, c"no CP tensor or realizable moments have the entries to keep";
    SHORT_BUFFER = -109, c"the text does not fit its buffer";
    INTERRUPTED = -110, c"the progress function stopped the call";
    BAD_CLOSURE = -111, c"the nodes or the family do not suit the length of a row, the rule or the support";
    INTERNAL = -199, c"a fault in bincp";
}

impl From<Error> for Status {
    #[cold]
    fn from(error: Error) -> Self {
        match error {
            Error::NotFinite { .. } => Self::NOT_FINITE,
            Error::Undecided(_) => Self::UNDECIDED,
            Error::OutOfRange => Self::OUT_OF_RANGE,
            Error::TooFewEntries | Error::TooManyEntries => Self::BAD_LENGTH,
            Error::BadEmptyBelow => Self::BAD_OPTIONS,
            Error::BadSupport | Error::EndOutOfRange => Self::BAD_SUPPORT,
            Error::BadTolerance | Error::ToleranceTooFine => Self::BAD_TOLERANCE,
            Error::NodeAtInfinity => Self::BAD_RULE,
            Error::BadWeight { .. } | Error::ChiSquareOfMoments => Self::BAD_OBJECTIVE,
            Error::CannotKeep => Self::CANNOT_KEEP,
            Error::BadNodes { .. }
            | Error::TooFewForNodes { .. }
            | Error::WrongFamily { .. }
            | Error::TooFewForClosure
            | Error::TooMany { .. }
            | Error::BadExtension
            | Error::NodesOfTensor
            | Error::NoChain => Self::BAD_CLOSURE,
            Error::Interrupted => Self::INTERRUPTED,
            _ => Self::INTERNAL,
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn bincp_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

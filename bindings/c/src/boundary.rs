//! What every call does on its way in: pointers become slices, and a panic becomes a status.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::environment::Standard;
use crate::status::Status;

/// Runs the body of an exported function.
#[inline(always)]
pub fn guard(body: impl FnOnce() -> Result<Status, Status>) -> Status {
    let _restored_on_return = Standard::enter();
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(status) | Err(status)) => status,
        Err(_) => Status::INTERNAL,
    }
}

/// The length of `count` rows of `each` values, if `pointer` can point to so many.
#[inline(always)]
fn length<T>(pointer: *const T, count: usize, each: usize) -> Result<usize, Status> {
    match count.checked_mul(each) {
        Some(0) => Ok(0),
        Some(_) if pointer.is_null() || !pointer.is_aligned() => Err(Status::BAD_POINTER),
        Some(len) if len <= isize::MAX as usize / size_of::<T>() => Ok(len),
        _ => Err(Status::BAD_LENGTH),
    }
}

/// # Safety
/// Unless it is null, `pointer` leads to `count·each` values that nothing writes during `'a`.
#[inline(always)]
pub unsafe fn input<'a, T>(pointer: *const T, count: usize, each: usize) -> Result<&'a [T], Status> {
    let len = length(pointer, count, each)?;
    // SAFETY: `length` checked the pointer and the size, and the caller vouches for the memory.
    Ok(if len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(pointer, len) } })
}

/// # Safety
/// Unless it is null, `pointer` leads to `count·each` values that nothing else touches during `'a`.
#[inline(always)]
pub unsafe fn output<'a, T>(pointer: *mut T, count: usize, each: usize) -> Result<&'a mut [T], Status> {
    let len = length(pointer, count, each)?;
    // SAFETY: as for `input`.
    Ok(if len == 0 { &mut [] } else { unsafe { std::slice::from_raw_parts_mut(pointer, len) } })
}

/// An output that the caller may leave out, in which case it is empty.
///
/// # Safety
/// As for [`output`].
#[inline(always)]
pub unsafe fn optional<'a, T>(pointer: *mut T, len: usize) -> Result<&'a mut [T], Status> {
    // SAFETY: the contract is the same.
    unsafe { output(pointer, usize::from(!pointer.is_null()), len) }
}

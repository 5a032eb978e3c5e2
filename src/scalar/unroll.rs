//! Loops whose length may be a constant.

/// A size that is known only at run time.
pub(crate) const ANY: usize = 0;

/// Calls `body` with 0, 1, … below `count`, while it gives `true`. Unless `N` is [`ANY`] it is that count, at most 6,
/// and the calls are written out: the compiler does not unroll a loop with a long body, and then an array that the
/// loop indexes cannot stay in registers.
#[inline(always)]
pub(crate) fn unroll<const N: usize>(count: usize, mut body: impl FnMut(usize) -> bool) {
    const { assert!(N <= 6) };
    if const { N == ANY } {
        for k in 0..count {
            if !body(k) {
                return;
            }
        }
    } else {
        let _ = body(0)
            && (const { N > 1 } && body(1))
            && (const { N > 2 } && body(2))
            && (const { N > 3 } && body(3))
            && (const { N > 4 } && body(4))
            && (const { N > 5 } && body(5));
    }
}

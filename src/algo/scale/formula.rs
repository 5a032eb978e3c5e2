//! What every formula for a scale has in common.

/// A way to find the scale of each entry.
pub(crate) trait Scale<F: Clone> {
    /// Writes one scale for each of the `entries`.
    fn fill(&self, entries: &[F], scales: &mut [F]);

    /// The same in fresh memory.
    fn of(&self, entries: &[F]) -> Vec<F> {
        let mut scales = entries.to_vec();
        self.fill(entries, &mut scales);
        scales
    }
}

/// Whether the terms of power moment `k` can have both signs, on a support whose nodes may be `signed`.
#[inline(always)]
pub(crate) fn can_cancel(k: usize, signed: bool) -> bool {
    signed && k % 2 == 1
}

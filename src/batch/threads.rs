//! Shares the rows among threads.

use std::panic::resume_unwind;
use std::sync::Mutex;
use std::thread;

use super::cells::Cells;
use super::options::Batch;
use super::route::{BLOCK, Route};
use crate::error::Error;

impl Batch {
    /// Gives each block of the cells to `solve`.
    pub(super) fn solve_by(
        &self,
        route: Route,
        cells: &mut Cells,
        solve: &(dyn Fn(&Route, &mut Cells) + Sync),
    ) -> Result<(), Error> {
        cells.check()?;
        let shares = cells.ranks.len().div_ceil(BLOCK);
        let cells = Mutex::new(cells);
        self.on_threads(shares, &|| {
            let blocks = std::iter::from_fn(|| cells.lock().ok()?.take_first(BLOCK));
            blocks.for_each(|mut block| solve(&route, &mut block));
        });
        route.row.finish()
    }

    /// Runs `work` on each thread that is allowed, but on no more than the work has `shares`.
    pub(super) fn on_threads(&self, shares: usize, work: &(dyn Fn() + Sync)) {
        let threads = match self.threads {
            // Asking for the cores reads files, which one share need not wait for.
            0 if shares > 1 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let threads = threads.min(shares);
        if threads <= 1 {
            return work();
        }
        thread::scope(|scope| {
            // If no thread can be had, this one does the work. A scope alone would not wait for the others to exit.
            let others: Vec<_> =
                (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            work();
            for other in others {
                other.join().unwrap_or_else(|panic| resume_unwind(panic));
            }
        });
    }
}

//! Shares a batch's rows among threads, in chunks that are short enough for Ctrl-C to be seen between them.
//!
//! The library's own threads would not do: its caller sleeps until they end, and only the caller can see a signal.

use std::panic::resume_unwind;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Instant;

use bincp::Error;
use numpy::ndarray::{ArrayView2, Axis};

use crate::signals::{INTERVAL, Signals};

/// So many rows hide the cost of a call, and stay in the cache.
const MOST_ROWS: usize = 1024;
/// Starting a thread takes about as long as this many quick rows.
const ROWS_FOR_A_THREAD: usize = 4096;

/// Some rows, and their part of each array of results.
pub struct Chunk<'a> {
    pub rows: ArrayView2<'a, f64>,
    pub reals: Vec<&'a mut [f64]>,
    pub codes: Vec<&'a mut [i32]>,
}

impl<'a> Chunk<'a> {
    /// Splits off the first `most` rows, or all that are left.
    fn take_first(&mut self, most: usize) -> Option<Self> {
        fn split_off<'a, T>(arrays: &mut [&'a mut [T]], count: usize, left: usize) -> Vec<&'a mut [T]> {
            arrays.iter_mut().filter_map(|array| array.split_off_mut(..array.len() / left * count)).collect()
        }

        let left = self.rows.nrows();
        if left == 0 {
            return None;
        }
        let count = most.min(left);
        let (rows, rest) = self.rows.split_at(Axis(0), count);
        self.rows = rest;
        Some(Self {
            rows,
            reals: split_off(&mut self.reals, count, left),
            codes: split_off(&mut self.codes, count, left),
        })
    }
}

/// Runs `solve` on all the rows, unless a signal's handler raises. `threads` counts the caller's, and 0 is one for each core.
pub fn in_chunks(
    all: Chunk,
    threads: usize,
    signals: &Signals,
    solve: impl Fn(Chunk) -> Result<(), Error> + Sync,
) -> Result<(), Error> {
    let count = all.rows.nrows();
    if count == 0 {
        // Bad options are an error even so.
        return solve(all);
    }
    let left = Mutex::new(all);
    let take_first = |most| left.lock().unwrap_or_else(PoisonError::into_inner).take_first(most);
    // A row takes from nanoseconds to seconds, so the chunks start at one row and grow while they are quick.
    let work = || {
        let mut size = 1;
        while !signals.interrupted()
            && let Some(chunk) = take_first(size)
        {
            let start = Instant::now();
            solve(chunk)?;
            size = if start.elapsed() < INTERVAL { MOST_ROWS.min(4 * size) } else { size.div_ceil(2) };
        }
        Ok(())
    };
    let useful = count.div_ceil(ROWS_FOR_A_THREAD);
    match threads {
        _ if threads == 1 || useful == 1 => work(),
        0 => on_threads(useful.min(thread::available_parallelism().map_or(1, usize::from)), signals, &work),
        _ => on_threads(useful.min(threads), signals, &work),
    }
}

/// Runs `work` on so many threads. When the caller's own share is done, it watches for signals until the others end.
fn on_threads(
    threads: usize,
    signals: &Signals,
    work: &(impl Fn() -> Result<(), Error> + Sync),
) -> Result<(), Error> {
    thread::scope(|scope| {
        // Nothing is ever sent. The channel closes when the last thread drops its sender.
        let (sender, running) = mpsc::channel::<()>();
        let spawn = move |_| {
            let sender = sender.clone();
            let share = move || {
                let _held_until_the_end = sender;
                work()
            };
            // If no thread can be had, the others do its share.
            thread::Builder::new().spawn_scoped(scope, share).ok()
        };
        let others: Vec<_> = (1..threads).map_while(spawn).collect();
        let own = work();
        while running.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) && !signals.interrupted() {}
        // A scope alone would not wait for the threads to exit.
        let outcomes: Vec<_> = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| resume_unwind(panic)))
            .collect();
        outcomes.into_iter().fold(own, Result::and)
    })
}

//! Runs any number of rows in flat memory, and hands on their results in input order.
//!
//! Rows go through in waves. While one wave is solved, the one before it is written and the next is read.

use std::num::NonZero;
use std::time::{Duration, Instant};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::read::Row;

/// Enough rows to fill the vector lanes many times over, and few enough to stay in cache.
const MAX_CHUNK: usize = 256;
/// Several chunks a thread let the others make up for one that is slow.
const CHUNKS_PER_THREAD: usize = 8;
/// These two bound the memory that a wave takes, whatever the number of threads.
const MAX_WAVE_ROWS: usize = 16_384;
const MAX_WAVE_BYTES: usize = 4 << 20;
/// Waves grow while they are quicker than this, so that slow rows are still shown as they finish.
const WAVE_TIME: Duration = Duration::from_millis(100);

/// Why a stream ended early.
pub enum Stop<W> {
    Read(String),
    Write(W),
}

/// Calls `solve` with each chunk of rows and the index of its first, and `write` with each result in order.
pub fn run<R: Send, W: Send>(
    mut rows: impl Iterator<Item = Result<Row, String>> + Send,
    threads: Option<usize>,
    solve: impl Fn(&[Row], u64) -> R + Sync,
    mut write: impl FnMut(Vec<R>) -> Result<(), W> + Send,
) -> Result<(), Stop<W>> {
    let mut failure = None;
    let mut read = |count| read_wave(&mut rows, count, &mut failure);
    let threads = threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    let mut size = threads;
    let mut index = 0;
    let mut wave = read(size);
    // Where no threads can be had, this one does the work.
    let pool: Option<ThreadPool> =
        (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build().ok()).flatten();
    let mut solved = Vec::new();
    while !wave.is_empty() {
        let start = Instant::now();
        let next = if let Some(pool) = &pool {
            let chunk = wave.len().div_ceil(CHUNKS_PER_THREAD * threads).min(MAX_CHUNK);
            let solve_chunk = |(n, rows)| solve(rows, index + (n * chunk) as u64);
            let (next, results) = pool.join(
                || write(std::mem::take(&mut solved)).map(|()| read(size)),
                || wave.par_chunks(chunk).enumerate().with_max_len(1).map(solve_chunk).collect(),
            );
            solved = results;
            next
        } else {
            write(vec![solve(&wave, index)]).map(|()| read(size))
        };
        index += wave.len() as u64;
        wave = next.map_err(Stop::Write)?;
        let most = if pool.is_some() {
            MAX_WAVE_ROWS.min(MAX_CHUNK * CHUNKS_PER_THREAD * threads)
        } else {
            MAX_CHUNK
        };
        size = if start.elapsed() < WAVE_TIME { most.min(4 * size) } else { threads.max(size / 2) };
    }
    write(solved).map_err(Stop::Write)?;
    failure.map_or(Ok(()), |message| Err(Stop::Read(message)))
}

fn read_wave(
    rows: &mut impl Iterator<Item = Result<Row, String>>,
    count: usize,
    failure: &mut Option<String>,
) -> Vec<Row> {
    let mut wave = Vec::new();
    let mut bytes = 0;
    while wave.len() < count && bytes < MAX_WAVE_BYTES && failure.is_none() {
        match rows.next() {
            Some(Ok(row)) => {
                bytes += row.bytes();
                wave.push(row);
            }
            Some(Err(message)) => *failure = Some(message),
            None => break,
        }
    }
    wave
}

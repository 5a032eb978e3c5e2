//! Moves a group of rows into vector lanes and back: a transposition, and a large part of the time at small sizes.

use crate::scalar::{Floating, LEAST_NORMAL, Twofold, Vector};

/// The most lanes of any vector: four registers of AVX-512.
const MOST_LANES: usize = 32;

/// A working type made of vectors of doubles.
pub(super) trait Packed: Floating + Copy {
    type Part: Vector;

    /// The least size at which a number has all its bits.
    const LEAST: f64;

    fn from_parts(high: Self::Part, low: Self::Part) -> Self;

    fn high(&self) -> &Self::Part;

    fn high_mut(&mut self) -> &mut Self::Part;
}

impl<V: Vector> Packed for V {
    type Part = V;

    const LEAST: f64 = LEAST_NORMAL;

    #[inline(always)]
    fn from_parts(high: V, _low: V) -> Self {
        high
    }

    #[inline(always)]
    fn high(&self) -> &V {
        self
    }

    #[inline(always)]
    fn high_mut(&mut self) -> &mut V {
        self
    }
}

impl<V: Vector> Packed for Twofold<V> {
    type Part = V;

    const LEAST: f64 = LEAST_NORMAL / f64::EPSILON;

    #[inline(always)]
    fn from_parts(high: V, low: V) -> Self {
        Self { high, low }
    }

    #[inline(always)]
    fn high(&self) -> &V {
        &self.high
    }

    #[inline(always)]
    fn high_mut(&mut self) -> &mut V {
        &mut self.high
    }
}

/// The row of each lane.
pub(super) enum Group {
    /// A full vector of neighbours from this row on, as in all of the first pass.
    Run(usize),
    /// Spare lanes repeat the first row, so that they converge with it and store the same.
    Scattered([u32; MOST_LANES]),
}

/// Calls `$function::<F, N>` if `$len` is one of the sizes `N`, which are worth a transposition without loops.
macro_rules! by_size {
    ($len:expr, [$($size:literal)*], $function:ident $arguments:tt) => {
        match $len {
            $($size => return $function::<F, $size> $arguments,)*
            _ => {}
        }
    };
}

impl Group {
    /// The next `width` rows from `next` on whose rank is `mark`, or as many as there are.
    #[inline(always)]
    pub fn waiting(ranks: &[i32], mark: i32, width: usize, next: &mut usize) -> Option<Self> {
        if width == 1 {
            *next += ranks[*next..].iter().position(|&rank| rank == mark)? + 1;
            return Some(Self::Run(*next - 1));
        }
        if ranks
            .get(*next..*next + width)
            .is_some_and(|run| run.iter().fold(true, |all, &rank| all & (rank == mark)))
        {
            *next += width;
            return Some(Self::Run(*next - width));
        }
        let (mut rows, mut count) = ([0; MOST_LANES], 0);
        while count < width && *next < ranks.len() {
            rows[count] = *next as u32;
            count += usize::from(ranks[*next] == mark);
            *next += 1;
        }
        let first = rows[0];
        rows[count..].fill(first);
        (count > 0).then_some(Self::Scattered(rows))
    }

    #[inline(always)]
    fn row(&self, lane: usize) -> usize {
        match self {
            Self::Run(first) => first + lane,
            Self::Scattered(rows) => rows[lane] as usize,
        }
    }

    /// Fills each of `columns` from a table that has that many.
    #[inline(always)]
    pub fn load<F: Packed>(&self, table: &[f64], columns: &mut [F]) {
        let len = columns.len();
        if let (Self::Run(first), true) = (self, const { F::Part::WIDTH > 8 }) {
            by_size!(len, [4 6], load_run(&table[first * len..], columns));
        }
        if const { F::Part::WIDTH > 8 } {
            by_size!(len, [8 10 12], load_rows(self, table, columns));
        }
        for (k, column) in columns.iter_mut().enumerate() {
            for (lane, value) in column.high_mut().lanes_mut().iter_mut().enumerate() {
                *value = table[self.row(lane) * len + k];
            }
        }
    }

    #[inline(always)]
    pub fn store<F: Packed>(&self, columns: &[F], table: &mut [f64]) {
        let len = columns.len();
        if let (Self::Run(first), true) = (self, const { F::Part::WIDTH > 8 }) {
            by_size!(len, [2 3 4 5 6], store_run(columns, &mut table[first * len..]));
        }
        for (k, column) in columns.iter().enumerate() {
            for (lane, &value) in column.high().lanes().iter().enumerate() {
                table[self.row(lane) * len + k] = value;
            }
        }
    }

    /// Stores whole numbers in the range of `i32`.
    #[inline(always)]
    pub fn store_integers<F: Packed>(&self, column: &F, table: &mut [i32]) {
        // Adding 1.5·2⁵² leaves the integer in the low bits. Unlike a cast, that needs no test for each lane.
        let biased = *column.high() + column.high().constant((3u64 << 51) as f64);
        if let Self::Run(first) = *self {
            for (place, value) in table[first..first + F::Part::WIDTH].iter_mut().zip(biased.lanes()) {
                *place = value.to_bits() as i32;
            }
        } else {
            for (lane, value) in biased.lanes().iter().enumerate() {
                table[self.row(lane)] = value.to_bits() as i32;
            }
        }
    }
}

/// Asks for `values` to be brought into the cache. A group's rows are read in one burst between long spells of
/// arithmetic, which the processor's own prefetcher does not foresee.
#[inline(always)]
pub(super) fn prefetch(values: &[f64]) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        for line in values.chunks(8) {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(line.as_ptr().cast());
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = values;
}

#[inline(always)]
fn load_run<F: Packed, const LEN: usize>(table: &[f64], columns: &mut [F]) {
    for (lane, row) in table.as_chunks::<LEN>().0[..F::Part::WIDTH].iter().enumerate() {
        for (column, &value) in columns[..LEN].iter_mut().zip(row) {
            column.high_mut().lanes_mut()[lane] = value;
        }
    }
}

/// For longer rows the compiler would choose gather instructions, which defeat the prefetcher and take ten times as
/// long as plain moves in the order of memory.
#[inline(always)]
fn load_rows<F: Packed, const LEN: usize>(group: &Group, table: &[f64], columns: &mut [F]) {
    for lane in 0..F::Part::WIDTH {
        let row = &table.as_chunks::<LEN>().0[std::hint::black_box(group.row(lane))];
        for (column, &value) in columns[..LEN].iter_mut().zip(row) {
            column.high_mut().lanes_mut()[lane] = value;
        }
    }
}

#[inline(always)]
fn store_run<F: Packed, const LEN: usize>(columns: &[F], table: &mut [f64]) {
    for (lane, row) in table.as_chunks_mut::<LEN>().0[..F::Part::WIDTH].iter_mut().enumerate() {
        for (column, value) in columns[..LEN].iter().zip(row) {
            *value = column.high().lanes()[lane];
        }
    }
}

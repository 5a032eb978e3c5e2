//! Moves a group of rows into vector lanes and back.

use super::cells::{Slice, Table};
use super::packed::Packed;
use crate::scalar::Vector;

/// The most lanes of any vector: two registers of AVX-512.
pub(super) const MOST_LANES: usize = 16;

/// The rows of a block that a pass works on.
#[derive(Clone, Copy)]
pub(super) enum Selection<'a> {
    /// So many from the start.
    First(usize),
    Listed(&'a [u16]),
}

impl Selection<'_> {
    #[inline(always)]
    pub fn len(self) -> usize {
        match self {
            Self::First(count) => count,
            Self::Listed(rows) => rows.len(),
        }
    }

    /// The `width` rows from the one at `start`. Lanes that would be left over repeat other rows, and store the same.
    #[inline(always)]
    pub fn group(self, start: usize, width: usize) -> Group {
        match self {
            Self::First(count) if count >= width => Group::Run(start.min(count - width)),
            Self::Listed(rows) if width == 1 => Group::Run(rows[start].into()),
            _ => {
                let mut rows = [0; MOST_LANES];
                for (row, place) in rows[..width].iter_mut().zip(start..) {
                    let place = place.min(self.len() - 1);
                    *row = if let Self::Listed(rows) = self { rows[place] } else { place as u16 };
                }
                Group::Scattered(rows)
            }
        }
    }
}

/// The row of each lane.
pub(super) enum Group {
    /// Neighbours, from this row on.
    Run(usize),
    Scattered([u16; MOST_LANES]),
}

impl Group {
    #[inline(always)]
    fn row(&self, lane: usize) -> usize {
        match self {
            Self::Run(first) => first + lane,
            Self::Scattered(rows) => rows[lane].into(),
        }
    }

    /// Fills `columns` with the first numbers of each row of a `table` of that `width`.
    #[inline(always)]
    pub fn load<F: Packed>(&self, table: &Table<&[f64]>, width: usize, columns: &mut [F]) {
        let lanes = F::Part::WIDTH;
        match (table, self) {
            (Table::Rows(values), _) if columns.len() == 1 => {
                for (lane, value) in columns[0].high_mut().lanes_mut().iter_mut().enumerate() {
                    *value = values[self.row(lane) * width];
                }
            }
            (Table::Rows(values), Self::Run(first)) => {
                load_rows(
                    &values[first * width..][..lanes * width],
                    #[inline(always)]
                    |lane| lane * width,
                    columns,
                );
            }
            (Table::Rows(values), Self::Scattered(rows)) => load_rows(
                values,
                #[inline(always)]
                |lane| usize::from(rows[lane]) * width,
                columns,
            ),
            (Table::Columns(arrays), Self::Run(first)) => {
                for (column, array) in columns.iter_mut().zip(arrays) {
                    column.high_mut().lanes_mut().copy_from_slice(&array[*first..][..lanes]);
                }
            }
            (Table::Columns(arrays), Self::Scattered(rows)) => {
                for (column, array) in columns.iter_mut().zip(arrays) {
                    for (value, &row) in column.high_mut().lanes_mut().iter_mut().zip(rows) {
                        *value = array[usize::from(row)];
                    }
                }
            }
        }
    }

    /// Asks for the rows after these to be brought into the cache. They are read in one burst between long spells of
    /// arithmetic, which the processor's own prefetcher does not foresee.
    #[inline(always)]
    pub fn prefetch_next(&self, table: &Table<impl Slice>, width: usize, lanes: usize) {
        let (Self::Run(first), 2..) = (self, lanes) else { return };
        match table {
            Table::Rows(values) => prefetch(values, (first + lanes) * width, lanes * width),
            Table::Columns(arrays) => {
                for array in arrays {
                    prefetch(array, first + lanes, lanes);
                }
            }
        }
    }

    /// Writes whole rows of `table`.
    #[inline(always)]
    pub fn store<F: Packed>(&self, columns: &[F], table: &mut Table<&mut [f64]>) {
        let width = columns.len();
        match (table, self) {
            (Table::Rows(values), _) if width == 1 => self.store_column(columns[0].high().lanes(), values),
            (Table::Rows(values), Self::Run(first)) => {
                store_rows(
                    columns,
                    #[inline(always)]
                    |lane| lane * width,
                    &mut values[first * width..][..F::Part::WIDTH * width],
                );
            }
            (Table::Rows(values), Self::Scattered(rows)) => store_rows(
                columns,
                #[inline(always)]
                |lane| usize::from(rows[lane]) * width,
                values,
            ),
            (Table::Columns(arrays), _) => {
                for (column, array) in columns.iter().zip(arrays) {
                    self.store_column(column.high().lanes(), array);
                }
            }
        }
    }

    /// The number of each row in `array`, in a vector `like` this one.
    #[inline(always)]
    pub fn load_integers<V: Vector>(&self, like: &V, array: &[i32]) -> V {
        let mut column = *like;
        for (lane, value) in column.lanes_mut().iter_mut().enumerate() {
            *value = array[self.row(lane)].into();
        }
        column
    }

    /// Stores whole numbers in the range of `i32`.
    #[inline(always)]
    pub fn store_integers<V: Vector>(&self, column: &V, array: &mut [i32]) {
        if let Self::Run(first) = self {
            return column.to_integers(&mut array[*first..][..V::WIDTH]);
        }
        let mut integers = [0; MOST_LANES];
        column.to_integers(&mut integers);
        self.store_column(&integers[..V::WIDTH], array);
    }

    #[inline(always)]
    fn store_column<T: Copy>(&self, lanes: &[T], array: &mut [T]) {
        match self {
            Self::Run(first) => array[*first..][..lanes.len()].copy_from_slice(lanes),
            Self::Scattered(rows) => {
                for (&row, &value) in rows.iter().zip(lanes) {
                    array[usize::from(row)] = value;
                }
            }
        }
    }
}

/// An odd last column is paired with the one before it.
#[inline(always)]
fn load_rows<F: Packed>(values: &[f64], start: impl Fn(usize) -> usize, columns: &mut [F]) {
    for pair in 0..columns.len().div_ceil(2) {
        let k = (2 * pair).min(columns.len() - 2);
        let pairs = columns[k].high().load_pairs(
            values,
            #[inline(always)]
            |lane| start(lane) + k,
        );
        [*columns[k].high_mut(), *columns[k + 1].high_mut()] = pairs;
    }
}

#[inline(always)]
fn store_rows<F: Packed>(columns: &[F], start: impl Fn(usize) -> usize, values: &mut [f64]) {
    for pair in 0..columns.len().div_ceil(2) {
        let k = (2 * pair).min(columns.len() - 2);
        let pairs = [*columns[k].high(), *columns[k + 1].high()];
        Vector::store_pairs(
            pairs,
            values,
            #[inline(always)]
            |lane| start(lane) + k,
        );
    }
}

/// The numbers may lie past the end, where the next block is: a prefetch reads nothing. Each line is asked for by the last
/// of eight numbers, since a line that they share with the numbers before is already there.
#[inline(always)]
fn prefetch(values: &[f64], start: usize, len: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse) = pulp::core_arch::x86::Sse::try_new() {
        for line in 0..len.div_ceil(8) {
            sse._mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
                values.as_ptr().wrapping_add(start + 8 * line + 7).cast(),
            );
        }
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = (values, start, len);
}

//! One problem a row: which cells label it, and which are its entries.

use super::cell::{Kind, Spelling, quoted};
use super::line::{Cells, Line};
use super::row::push_entry;

/// The parts of a row.
#[derive(Debug, Default)]
pub struct Columns {
    /// Joined, these make the label.
    pub labels: Vec<usize>,
    /// Every column that holds no entries, labels included.
    pub others: Vec<usize>,
    /// The entries' columns, where the header numbers them. Otherwise they are all the rest.
    pub numbered: Option<Vec<usize>>,
    /// The header's width, if it spans the table.
    pub width: Option<usize>,
    pub vouched: Vouched,
}

/// Who says that the other columns hold no entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Vouched {
    #[default]
    Nobody,
    Header,
    User,
}

impl Columns {
    pub fn label(&self, cells: &Cells) -> Option<String> {
        let parts: Vec<_> =
            self.labels.iter().map(|&at| cells.get(at)).filter(|part| !part.is_empty()).collect();
        (!parts.is_empty()).then(|| parts.join(" "))
    }

    /// Whether a comment could as well be a row whose label starts with the comment's mark.
    pub fn could_be_row(&self, comment: &Cells) -> bool {
        let numbers = comment.kinds().skip(self.labels.len()).filter(|&kind| kind == Kind::Number).count();
        self.labels.first() == Some(&0)
            && comment.len() > 2
            && 2 * numbers + self.labels.len() > comment.len()
    }

    /// A row's entries, spelled as the library reads them.
    pub fn entries(&self, line: &Line, spelling: Spelling) -> Result<Cells, String> {
        if let Some(width) = self.width.filter(|&width| line.cells.len() > width) {
            return Err(format!("the row has {} cells, but the header names only {width}", line.cells.len()));
        }
        let cell = |at: usize| line.cells.get(at);
        for &at in &self.others {
            let is_doubtful = match self.vouched {
                Vouched::Nobody => Kind::of(cell(at)).is_entry(),
                Vouched::Header => Kind::of(cell(at)) == Kind::NotFinite,
                Vouched::User => false,
            };
            if is_doubtful {
                let cell = quoted(cell(at));
                let column = at + 1;
                return Err(format!("{cell} stands among the labels: pass --label {column} if it is one"));
            }
        }
        let mut entries = Cells::with_capacity(line.cells.bytes());
        let push = |at: usize| push_entry(&mut entries, cell(at), spelling);
        match &self.numbered {
            Some(numbered) => numbered.iter().copied().try_for_each(push)?,
            None => (0..line.cells.len()).filter(|at| !self.others.contains(at)).try_for_each(push)?,
        }
        entries.drop_trailing_empties();
        Ok(entries)
    }
}

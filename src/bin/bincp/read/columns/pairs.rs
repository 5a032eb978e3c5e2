//! The columns of a file of points, trials or exposures: which one or two hold the numbers, and in which roles.

use super::super::cell::{Kind, quoted};
use super::super::column::Place;
use super::super::error::Error;
use super::super::names::{Meaning, TALLIES, names_a_label};
use super::super::notation::is_digits;
use super::classifier::Classifier;
use super::entries::Layout;

/// What the lines of a file are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Points,
    Trials,
    /// Counts with their exposures, which take the roles of successes and trials.
    Exposures,
}

impl Subject {
    /// The roles of two columns of which nothing more is known.
    fn usual_roles(self) -> [Role; 2] {
        match self {
            Self::Points => [Role::Place, Role::Weight],
            Self::Trials | Self::Exposures => [Role::Successes, Role::Trials],
        }
    }

    pub fn name_of(self, role: Role) -> &'static str {
        match (self, role) {
            (Self::Exposures, Role::Trials) => "exposure",
            (Self::Exposures, _) => "count",
            _ => ["place", "weight", "successes", "failures", "trials"][role as usize],
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Place,
    Weight,
    Successes,
    Failures,
    Trials,
}

/// Where the numbers of a line stand.
pub struct Pairs {
    pub subject: Subject,
    pub first: usize,
    /// Samples have none.
    pub second: Option<usize>,
    /// The roles of those two. A place comes before its weight.
    pub roles: [Role; 2],
    pub labels: Vec<usize>,
    /// How many cells a line has.
    pub width: usize,
    /// The file is one line, and each cell that is no label is a sample.
    pub is_one_row: bool,
    /// Only its words say that the first column holds labels.
    pub has_text_labels: bool,
    /// Commas were taken for separators, and nothing shows that they are.
    pub may_have_decimal_commas: bool,
    /// The first column of numbers, which tells a row whose label starts like a comment.
    pub layout: Layout,
}

/// What the names of two columns say of their roles.
enum Reading {
    Sure([Role; 2]),
    /// A note says how the columns were read.
    Guess([Role; 2]),
    /// The column that gives the table several readings, and how it does.
    Doubt(usize, &'static str),
}

impl Classifier<'_> {
    /// `has_commas` says that commas were taken for the separators.
    pub fn pairs(&mut self, subject: Subject, has_commas: bool) -> Result<Pairs, Error> {
        // One name over two columns is a title.
        let has_title = self.sample.names.len() == 1 && self.sample.usual_width() == 2;
        if has_title {
            self.sample.names.clear();
        }
        let has_header = !self.sample.names.is_empty();
        let width = match self.sample.names.len() {
            names if has_header && self.options.column.is_none() => names,
            names => names.max(self.sample.usual_width()),
        };
        // Row names that have a name of their own, beside one column, are that column's partner.
        self.sample.has_row_names &= width > 2 || self.sample.name(0).is_empty();

        let labels = self.labels()?;
        // Words in the second of two columns are bad numbers.
        let remarks = self.remarks(labels.len() + 2);
        let values: Vec<_> = (0..width).filter(|at| !labels.contains(at) && !remarks.contains(at)).collect();
        let is_chosen = self.options.column.is_some();
        let is_one_row = self.sample.rows.len() == 1 && !has_header && !is_chosen && values.len() > 2;
        let (mut first, mut second) = match (&self.options.column, &values[..]) {
            (Some(wanted), _) => self.pick(wanted)?,
            (None, []) => return Err(Error::new("every column is a label, so none holds the points")),
            (None, &[only]) => self.alone(subject, only, labels.first().copied())?,
            (None, &[first, second]) => self.without_identifier(subject, [first, second])?,
            (None, &[first, ..]) if is_one_row => (first, None),
            (None, _) => return Err(self.too_wide(subject, width)),
        };
        let mut roles = match second {
            Some(second) if has_header => self.roles(subject, [first, second])?,
            _ => subject.usual_roles(),
        };
        if let (Role::Weight, Some(place)) = (roles[0], second) {
            (first, second) = (place, Some(first));
            roles.reverse();
        }

        let sample = &self.sample;
        let may_be_one_number = sample
            .rows
            .iter()
            .all(|row| row.len() <= 2 && row.iter().skip(1).all(is_digits) && !row.get(0).contains('.'));
        let may_have_decimal_commas = has_commas && !has_header && may_be_one_number;
        if subject == Subject::Points && width == 2 && second.is_some() && !has_header && !is_chosen {
            self.note_other_reading(has_title, may_have_decimal_commas);
        }
        self.note_number_as_name();

        let is_given = self.options.labels.as_ref().is_some_and(|given| given.len() == labels.len());
        let has_text_labels = labels.contains(&0) && !is_given && !is_chosen && !self.sample.has_row_names;
        let has_labels =
            first > 0 && (labels.contains(&0) || (has_header && names_a_label(self.sample.name(0))));
        let layout = Layout::Down(Place { at: first, errors: None, order: None, has_labels });
        Ok(Pairs {
            subject,
            first,
            second,
            roles,
            labels,
            width,
            is_one_row,
            has_text_labels,
            may_have_decimal_commas,
            layout,
        })
    }

    /// The column that is wanted, or else the two that stand on either side of a comma.
    fn pick(&mut self, wanted: &str) -> Result<(usize, Option<usize>), Error> {
        let mut picked = self.find(wanted).map(|first| (first, None));
        for (comma, _) in wanted.match_indices(',') {
            picked = picked
                .or_else(|_| Ok((self.find(&wanted[..comma])?, Some(self.find(&wanted[comma + 1..])?))));
        }
        match picked? {
            (first, Some(second)) if first == second => {
                Err(Error::new(format!("--column {} names one column twice", quoted(wanted))))
            }
            picked => Ok(picked),
        }
    }

    /// Of two columns, one that is named like `id` is a label.
    fn without_identifier(
        &self,
        subject: Subject,
        [first, second]: [usize; 2],
    ) -> Result<(usize, Option<usize>), Error> {
        match [first, second].map(|at| self.meaning(subject, at)) {
            [Meaning::Identifier, _] => self.alone(subject, second, Some(first)),
            [_, Meaning::Identifier] => self.alone(subject, first, Some(second)),
            _ => Ok((first, Some(second))),
        }
    }

    /// The `only` column of numbers holds samples, unless it says how often each `label` came.
    fn alone(
        &self,
        subject: Subject,
        only: usize,
        label: Option<usize>,
    ) -> Result<(usize, Option<usize>), Error> {
        let sample = &self.sample;
        let may_be_places = |&at: &usize| {
            subject == Subject::Points
                && self.options.labels.is_none()
                && sample.count(at, Kind::Number) == sample.rows.len()
        };
        let Some(label) = label.filter(may_be_places) else { return Ok((only, None)) };
        let is_named_so = TALLIES.has(sample.name(only));
        if is_named_so && !sample.is_whole(label) {
            return Ok((label, Some(only)));
        }
        // A frequency table often has its most frequent value first, whereas row numbers are whole and rise.
        let is_by_frequency = !sample.is_rising(label) && sample.is_sorted(only, |a, b| a >= b);
        if is_named_so || (sample.is_whole(only) && (is_by_frequency || !sample.is_whole(label))) {
            return Err(self.unsure_pair(
                subject,
                [label, only],
                label,
                "may hold the values that were counted",
            ));
        }
        Ok((only, None))
    }

    /// What a column's name says, as far as its cells and the flags agree.
    fn meaning(&self, subject: Subject, at: usize) -> Meaning {
        let name = self.sample.name(at);
        let may_number_rows = self.options.labels.is_none()
            && self.options.column.is_none()
            && self.sample.has_whole_values(at);
        match (Meaning::of_label(name).filter(|_| may_number_rows), subject) {
            (_, Subject::Points) if self.sample.may_be_title => Meaning::Unknown,
            (Some(Meaning::Identifier), _) => Meaning::Identifier,
            (Some(counter), Subject::Points) => counter,
            // Successes and trials are whole numbers too, so more is needed than a name.
            (Some(counter), _) if self.sample.counts_up(at) => counter,
            (_, Subject::Points) => Meaning::among_points(name),
            (_, Subject::Trials) => Meaning::among_trials(name),
            (_, Subject::Exposures) => Meaning::among_exposures(name),
        }
    }

    /// The roles of two columns under a header.
    fn roles(&mut self, subject: Subject, columns: [usize; 2]) -> Result<[Role; 2], Error> {
        let said = columns.map(|at| self.meaning(subject, at));
        let reading = match subject {
            Subject::Points => self.read_as_points(said, columns),
            Subject::Trials | Subject::Exposures => self.read_as_trials(said, columns),
        };
        match reading {
            Reading::Sure(roles) => Ok(roles),
            Reading::Guess(roles) => {
                let [first, second] = columns.map(|at| self.sample.describe(at));
                let [one, other] = roles.map(|role| subject.name_of(role));
                let remedy = match subject {
                    Subject::Points => "pass --column PLACE,WEIGHT, or --column NAME for samples",
                    Subject::Trials => "name them successes, failures or trials",
                    Subject::Exposures => "pass --column COUNT,EXPOSURE",
                };
                self.notes.push(format!(
                    "{first} is read as the {one}, and {second} as the {other}. If that is wrong, {remedy}"
                ));
                Ok(roles)
            }
            Reading::Doubt(at, why) => Err(self.unsure_pair(subject, columns, at, why)),
        }
    }

    fn read_as_points(&self, said: [Meaning; 2], [first, second]: [usize; 2]) -> Reading {
        use Meaning::{Counter, Place, Spread, Tally, Unknown, Weight};
        let in_order = [Role::Place, Role::Weight];
        let counts_up = self.sample.counts_up(first);
        match said {
            _ if self.options.column.is_some() => Reading::Sure(in_order),
            [Counter, Weight] | [Tally, Place] if counts_up => Reading::Doubt(first, "may number the rows"),
            [Tally | Weight, Place] => Reading::Guess([Role::Weight, Role::Place]),
            [Tally, Weight] => Reading::Guess(in_order),
            [_, Tally | Weight] => Reading::Sure(in_order),
            [Counter, _] => Reading::Doubt(first, "may number the rows"),
            [_, Counter] if self.sample.counts_up(second) => Reading::Doubt(second, "may number the rows"),
            [Tally | Weight, _] => Reading::Doubt(first, "is named like weights but comes first"),
            [_, Place | Spread] => Reading::Doubt(second, "is not named like weights"),
            _ if counts_up => Reading::Guess(in_order),
            [Unknown, _] if names_a_label(self.sample.name(first)) => Reading::Guess(in_order),
            _ => Reading::Sure(in_order),
        }
    }

    fn read_as_trials(&self, said: [Meaning; 2], [first, second]: [usize; 2]) -> Reading {
        use Meaning::{Counter, Failures, Successes, Trials, Unknown};
        let is_free = self.options.labels.is_none() && self.options.column.is_none();
        let runs_like_row_numbers =
            |at: usize| is_free && self.sample.rows.len() > 2 && self.sample.counts_up(at);
        let roles = match said {
            [Unknown, Successes | Failures] if runs_like_row_numbers(first) => {
                return Reading::Doubt(first, "may number the rows");
            }
            [Counter, _] => return Reading::Doubt(first, "may number the rows"),
            [_, Counter] => return Reading::Doubt(second, "may number the rows"),
            [Trials, Failures] => [Role::Trials, Role::Failures],
            [_, Failures] => [Role::Successes, Role::Failures],
            // The user's order counts for more than a name.
            _ if self.options.column.is_some() => [Role::Successes, Role::Trials],
            [Failures, Trials] => [Role::Failures, Role::Trials],
            [Failures, _] => [Role::Failures, Role::Successes],
            [Trials, Unknown | Successes] | [Unknown, Successes] => [Role::Trials, Role::Successes],
            _ => [Role::Successes, Role::Trials],
        };
        // Beside the trials, any other name is taken for the successes.
        let is_named = said[0] != said[1] && (said.contains(&Trials) || !said.contains(&Unknown));
        // Rows may have been left out of a numbered table.
        let is_numbered =
            |at: usize| Meaning::of_label(self.sample.name(at)).is_some() && self.sample.is_rising(at);
        let may_number_rows =
            is_numbered(first) || is_numbered(second) || (said[0] == Trials && runs_like_row_numbers(first));
        let is_sure = self.options.column.is_some() || (is_named && !may_number_rows);
        if is_sure { Reading::Sure(roles) } else { Reading::Guess(roles) }
    }

    /// Notes what to do if two columns without names are no places and weights, where something suggests that.
    fn note_other_reading(&mut self, has_title: bool, may_have_decimal_commas: bool) {
        let is_fraction = |cell: &str| cell.len() > 1 && cell.starts_with('0');
        let other = if may_have_decimal_commas && (has_title || self.sample.column(1).any(is_fraction)) {
            "pass --decimal comma if each line is one number"
        } else if self.sample.rows.len() == 1 {
            "put them on two lines if they are samples"
        } else {
            return;
        };
        self.notes.push(format!("two cells were read as a place and a weight; {other}"));
    }

    fn note_number_as_name(&mut self) {
        let names = &self.sample.names;
        if let Some(number) = names.iter().find(|name| Kind::of(name) == Kind::Number)
            && names.len() > 1
            && !self.sample.has_row_names
            && self.options.header.is_none()
        {
            let number = quoted(number);
            self.notes
                .push(format!("{number} was taken for a column's name; pass --header no if it is data"));
        }
    }

    /// The refusal of two `columns`, of which the one `at` leaves their roles in doubt.
    fn unsure_pair(&self, subject: Subject, columns: [usize; 2], at: usize, why: &str) -> Error {
        let [first, second] = columns.map(|at| self.sample.describe(at));
        let flags = match subject {
            Subject::Points => format!(
                "pass --column {first},{second} if they are places and weights, --column {second},{first} if they are \
                 weights and places, or --column with one of them if it holds samples"
            ),
            Subject::Trials => "add a column of trials, or pass --label none if this one holds counts".into(),
            Subject::Exposures => {
                "add a column of exposures, or pass --label none if this one holds counts".into()
            }
        };
        self.doubt(at, why, &flags)
    }

    fn too_wide(&self, subject: Subject, width: usize) -> Error {
        let flags = match subject {
            Subject::Points => "--column PLACE,WEIGHT, or with --column NAME for samples",
            Subject::Trials => "--column SUCCESSES,TRIALS",
            Subject::Exposures => "--column COUNT,EXPOSURE",
        };
        Error::new(format!("the table has {width} columns, {}: choose with {flags}", self.sample.list()))
    }
}

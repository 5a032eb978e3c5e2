//! A file of points: one column or one row of samples, or two columns of places and weights.
//!
//! The file is one problem, so a line that does not fit ends the reading.

use std::io::Read;

use bincp::Number;

use super::cell::{Kind, Spelling, quoted};
use super::columns::{Pairs, Role, Subject};
use super::error::Error;
use super::line::{Line, Separator};
use super::names::TOTALS;
use super::options::{Goal, Options};
use super::row::{Row, parse};
use super::source::Source;

#[derive(Clone, Debug)]
pub struct Point {
    /// Where it stands in the file, from 1; or where its list starts.
    pub line: u64,
    pub place: Number,
    /// A sample has none.
    pub weight: Option<Number>,
}

/// The points of a file. After an `Err` there are no more.
pub struct Points<'a> {
    source: Source<'a>,
    columns: Pairs,
    spelling: Spelling,
    /// The line that is a row of samples, and the column of the next.
    row: Option<(Line, usize)>,
    /// The name of the first list that has one.
    name: Option<String>,
}

impl<'a> Points<'a> {
    pub fn new(bytes: impl Read + Send + 'a, options: &Options) -> Result<Self, Error> {
        Self::of(Subject::Points, bytes, options)
    }

    /// The same for any two numbers a line.
    pub(super) fn of(
        subject: Subject,
        bytes: impl Read + Send + 'a,
        options: &Options,
    ) -> Result<Self, Error> {
        let mut source = Source::new(bytes, options, Goal::Points)?;
        if let Some(dense) = source.head.iter().find(|line| line.is_dense) {
            return Err(Error::at(dense.number, Row::DENSE_IS_A_TENSOR));
        }
        if source.rows().is_empty() {
            let faulty =
                source.head.iter().find_map(|line| Some(Error::at(line.number, line.fault.as_ref()?)));
            return Err(faulty.unwrap_or_else(|| source.nothing_found()));
        }
        let has_commas = source.separator == Some(Separator::Comma)
            && options.separator.is_none()
            && options.decimal.is_none();
        let columns = source.classify(|columns| columns.pairs(subject, has_commas));
        if !source.has_rows(columns.as_ref().ok().map(|columns| &columns.layout)) {
            return Err(source.nothing_found());
        }
        Ok(Self { columns: columns?, spelling: source.spelling(), source, row: None, name: None })
    }

    /// The guesses made since the last call, which the user should hear of.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.source.notes)
    }

    /// What a point's place and its weight stand for.
    pub(super) fn roles(&self) -> [Role; 2] {
        self.columns.roles
    }

    fn next_point(&mut self) -> Result<Option<Point>, Error> {
        if let Some((line, next)) = self.row.take()
            && let Some(at) = (next..line.cells.len()).find(|at| !self.columns.labels.contains(at))
        {
            let place = self.number(&line, at, format_args!("sample in position {}", at + 1))?;
            let point = Point { line: line.number, place, weight: None };
            self.row = Some((line, at + 1));
            return Ok(Some(point));
        }
        while let Some(line) = self.source.next_line(&self.columns.layout)? {
            if !line.is_data() || self.source.repeats_header(&line) {
                continue;
            }
            self.check(&line).map_err(|why| Error::at(line.number, why))?;
            if !self.columns.is_one_row {
                return self.point(&line).map(Some);
            }
            // No other line may follow.
            self.columns.width = 0;
            self.row = Some((line, 0));
            return self.next_point();
        }
        Ok(None)
    }

    /// What is wrong with a line as a whole.
    fn check(&mut self, line: &Line) -> Result<(), String> {
        let cells = line.cells.len();
        let due = self.columns.width;
        if let Some(fault) = &line.fault {
            return Err(fault.clone());
        }
        if let Some(name) = &line.name
            && name != self.name.get_or_insert_with(|| name.clone())
        {
            return Err(format!("{} is a second list: give one list of samples or of pairs", quoted(name)));
        }
        if TOTALS.has(line.cells.get(0)) {
            return Err("a total is not a point: remove this line".into());
        }
        if !(cells..=cells + line.empties).contains(&due) {
            let plural = if cells == 1 { "" } else { "s" };
            let hint = if self.columns.may_have_decimal_commas {
                "; if a comma is a decimal mark, pass --decimal comma"
            } else {
                ""
            };
            return Err(format!("the line has {cells} cell{plural}, but the table has {due}{hint}"));
        }
        match line.cells.get(0) {
            first
                if self.columns.has_text_labels
                    && matches!(Kind::of(first), Kind::Number | Kind::NotFinite) =>
            {
                Err(format!("{} stands among the labels: pass --label 1 if it is one", quoted(first)))
            }
            _ => Ok(()),
        }
    }

    fn point(&self, line: &Line) -> Result<Point, Error> {
        let Some(at) = self.columns.second else {
            let place = self.number(line, self.columns.first, format_args!("sample"))?;
            return Ok(Point { line: line.number, place, weight: None });
        };
        let [place_name, weight_name] = self.columns.roles.map(|role| self.columns.subject.name_of(role));
        let place = self.number(line, self.columns.first, format_args!("{place_name}"))?;
        let weight = self.number(line, at, format_args!("{weight_name}"))?;
        if weight.to_f64().is_sign_negative() && weight < Number::from(0) {
            return Err(Error::at(
                line.number,
                format!("the {weight_name} {} is negative", quoted(line.cells.get(at))),
            ));
        }
        Ok(Point { line: line.number, place, weight: Some(weight) })
    }

    fn number(&self, line: &Line, at: usize, role: std::fmt::Arguments) -> Result<Number, Error> {
        let cell = line.cells.get(at);
        let fail = |why: String| Error::at(line.number, format!("the {role}{why}"));
        if cell.is_empty() {
            return Err(fail(": the cell is empty".into()));
        }
        let spelled =
            self.spelling.normalize(cell).map_err(|why| fail(format!(", {}, {why}", quoted(cell))))?;
        parse(&spelled).map_err(|error| fail(format!(": {error}")))
    }
}

impl Iterator for Points<'_> {
    type Item = Result<Point, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let point = self.next_point();
        self.source.pass(point)
    }
}

#[cfg(test)]
mod tests {
    use super::super::Mark;
    use super::*;

    type Found = Vec<(f64, Option<f64>)>;

    fn column(name: &str) -> Options {
        Options { column: Some(name.into()), ..Options::default() }
    }

    /// The points and the notes, or the error, after which nothing comes.
    fn read(file: &str, options: &Options) -> Result<(Found, String), String> {
        let mut points = Points::new(file.as_bytes(), options).map_err(|error| error.to_string())?;
        let pair = |point: Point| (point.place.to_f64(), point.weight.map(|weight| weight.to_f64()));
        let pairs = points.by_ref().map(|point| point.map(pair)).collect::<Result<_, _>>();
        assert!(points.next().is_none());
        Ok((pairs.map_err(|error| error.to_string())?, points.take_notes().join("\n")))
    }

    #[track_caller]
    fn assert_samples(file: &str, options: &Options, samples: &[f64]) {
        let expected = samples.iter().map(|&place| (place, None)).collect();
        assert_eq!(read(file, options).map(|read| read.0), Ok(expected), "{file:?}");
    }

    #[track_caller]
    fn assert_weighted(file: &str, options: &Options, points: &[(f64, f64)]) {
        let expected = points.iter().map(|&(place, weight)| (place, Some(weight))).collect();
        assert_eq!(read(file, options).map(|read| read.0), Ok(expected), "{file:?}");
    }

    #[track_caller]
    fn assert_refused(file: &str, options: &Options, cause: &str) {
        let read = read(file, options);
        assert!(read.as_ref().is_err_and(|error| error.contains(cause)), "{file:?} gave {read:?}");
    }

    #[test]
    fn one_column_or_one_row_is_samples() {
        for file in [
            "1.5\n-2\n\n4\n",
            "Run 7\nthrow\n1.5\n# checked\n-2\n4",
            "size, mm\n1.5\n-2\n4",
            "\"\",\"x\"\n\"1\",1.5\n\"2\",-2\n\"3\",4",
            "\"x\"\n\"1\" 1.5\n\"2\" -2\n\"3\" 4",
            "     x\n1  1.5\n2 -2.0\n3  4.0",
            "     0\n0  1.5\n1 -2.0\n2  4.0",
            ",0\n0,1.5\n1,-2\n2,4",
            "a,1.5\nb,-2\nc,4",
            "id;size\n#1;1,5\n#2;-2\n#3;4",
            "1.5,-2,4",
            "sizes 3/2 -2 0.4D+01",
            "[\n 1.5,\n -2,\n 4\n]",
            "[[1.5], [-2], [4]]",
            "> x\n[1]  1.5 -2.0\n[3]  4.0",
            "array([ 1.5, -2. ,\n        4. ])",
        ] {
            assert_samples(file, &Options::default(), &[1.5, -2.0, 4.0]);
        }
        assert_samples("0\n1\n2", &Options::default(), &[0.0, 1.0, 2.0]);
        assert_samples("[1 2 3\n 4 5 6]", &Options::default(), &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
        assert_samples("0 1 2", &Options::default(), &[0.0, 1.0, 2.0]);
    }

    #[test]
    fn two_columns_are_places_and_weights_though_the_first_counts() {
        for file in [
            "1,2\n2,0\n3,5",
            "volume,number\nm^3,-\n1,2\n2,0\n,\nvolume,number\n3,5",
            "k,%\n1,2\n2,0\n3,5",
            " Results\n 1 2\n 2 0\n 3 5",
            "Run 5\n1 2\n2 0\n3 5",
            "1,0;2\n2,0;0\n3,0;5",
            "\"\",\"x\",\"Freq\"\n\"1\",\"1\",2\n\"2\",\"2\",0\n\"3\",\"3\",5",
            "  x w\n1 1 2\n2 2 0\n3 3 5",
            "a,1,2\nb,2,0\nc,3,5",
            "[(1, 2), (2, 0), (3, 5)]",
            "p = [1 2; 2 0; 3 5]",
            "Throws\nx\n1 2 3 \n2 0 5 \n",
        ] {
            assert_weighted(file, &Options::default(), &[(1.0, 2.0), (2.0, 0.0), (3.0, 5.0)]);
        }
        assert_weighted("x\n0 1 \n2 5 \n", &Options::default(), &[(0.0, 2.0), (1.0, 5.0)]);
    }

    #[test]
    fn options_pick_the_columns_and_the_decimal_mark() {
        let table = "id,x,w,\"x,w\",remark\n7,1.5,2,8,\n9,2.5,3,6,wet";
        assert_samples(table, &column("X"), &[1.5, 2.5]);
        assert_samples(table, &column("3"), &[2.0, 3.0]);
        assert_samples(table, &column("x,w"), &[8.0, 6.0]);
        assert_weighted(table, &column("w, x"), &[(2.0, 1.5), (3.0, 2.5)]);
        assert_weighted(table, &column("x,w,1"), &[(8.0, 7.0), (6.0, 9.0)]);
        assert_refused(table, &column("x,2"), "twice");
        assert_refused(table, &column("x,y"), "no column \"y\"");
        assert_refused(table, &Options::default(), "5 columns, \"id\", \"x\", \"w\"");
        assert_refused("1 2 3\n4 5 6", &Options::default(), "--column PLACE,WEIGHT");
        assert_refused("a,b,c\n1,2,3\n4,5", &column("a"), "line 3");
        assert_samples("{\"a\": [1, 2], \"b\": [3, 4, 5]}", &column("b"), &[3.0, 4.0, 5.0]);

        let labelled = Options { labels: Some(vec!["id".into()]), ..Options::default() };
        assert_weighted("x,id,w\n1,7,2\n3,9,4", &labelled, &[(1.0, 2.0), (3.0, 4.0)]);
        assert_refused("id\n7\n9", &labelled, "every column");
        let commas = Options { decimal: Some(Mark::Comma), ..Options::default() };
        assert_samples("size\n1,5\n2\n2,25", &commas, &[1.5, 2.0, 2.25]);
    }

    #[test]
    fn a_bad_line_ends_the_points_and_is_named() {
        for bad in [
            "2,-1",
            "2,-1e-999",
            "NA,1",
            "2,nan",
            "inf,1",
            "two,5",
            "Total,7",
            "10-20,1",
            ",1",
            "2,",
            "2",
            "2,1,1",
        ] {
            for (file, line) in [
                (format!("{bad}\n1,2\n3,1\n"), "line 1:"),
                (format!("1,2\n{bad}\n3,1\n"), "line 2:"),
                (format!("x,w\n{bad}\n1,2\n3,1\n"), "line 2:"),
                ("1,2\n".repeat(500) + bad, "line 501:"),
            ] {
                assert_refused(&file, &Options::default(), line);
            }
        }
        for (file, cause) in [
            ("1\n\"\"\n3", "line 2:"),
            ("1\nabc\n3", "line 2:"),
            ("1,5\n2\n3,5", "--decimal comma"),
            ("a,1\nb,2\nTotal,3", "line 3: a total"),
            ("a,1\nb,2\n7,3", "line 3:"),
            ("[1, 2, nan, 4]", "position 3"),
            ("[1, 2, ..., 4]", "position 3"),
            ("x = [1, 2]\nw = [3, 4]", "second list"),
            ("[1] 1 2\n[1] 3 4", "several arrays"),
            ("[[1, 2],\n [3, 4", "never closed"),
            ("[1 2\n 3 4]", "add commas or semicolons"),
            ("[]", "empty"),
            ("", "no points"),
            (",0\n,0\n", "no points"),
            ("x,w\n# none, so far\n", "no points"),
        ] {
            assert_refused(file, &Options::default(), cause);
        }
    }

    #[test]
    fn a_guess_that_changes_the_points_is_noted() {
        for (file, note) in [
            ("Size\n1,5\n2,5", "--decimal comma"),
            ("1,05\n2,5", "--decimal comma"),
            ("Size\n1 1.5\n2 2.5", "--label 1"),
            ("[1.5, 2.5]", "two lines"),
            ("throw\nsix\n3\n4", "\"six\" was taken for a header"),
        ] {
            assert!(read(file, &Options::default()).unwrap().1.contains(note), "{file:?}");
        }
        for file in ["1,2\n2,3", "volume,number\n1,2", "throw\n3\n4"] {
            assert_eq!(read(file, &Options::default()).unwrap().1, "");
        }
    }

    #[test]
    fn a_row_of_samples_may_be_longer_than_any_problem() {
        let samples: Vec<f64> = (0..20_000).map(f64::from).collect();
        let words: Vec<_> = samples.iter().map(|sample| format!("{sample:5}")).collect();
        let lines = words.chunks(12).map(|line| line.join(" "));
        let indexed = lines.clone().enumerate().map(|(n, line)| format!("[{}] {line}\n", 12 * n + 1));
        let wrapped = format!("[{}]", lines.collect::<Vec<_>>().join("\n "));
        for file in [words.join(","), format!("{{\"x\": {samples:?}}}"), indexed.collect(), wrapped] {
            assert_samples(&file, &Options::default(), &samples);
        }
    }

    #[test]
    fn points_keep_their_lines_and_come_before_the_file_ends() {
        let endless =
            "x\n\n1/3\n".as_bytes().chain(std::io::repeat(b'\n').take(1 << 20)).chain(std::io::repeat(b'7'));
        let point = Points::new(endless, &Options::default()).unwrap().next().unwrap().unwrap();
        assert_eq!((point.line, point.place.to_string(), point.place.is_exact()), (3, "1/3".into(), true));
    }
}

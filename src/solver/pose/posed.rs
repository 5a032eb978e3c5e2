//! The problem that the solver works on.

use std::borrow::Cow;
use std::ops::Deref;

use super::frame::Frame;
use crate::error::Error;
use crate::problem::{Data, Kind, Modified};
use crate::scalar::Number;
use crate::solver::options::Settings;

/// A problem with its origin and its units chosen. It dereferences to the entries to work on.
///
/// Those are the entries as given, unless they are central moments. These become the power moments of the offset from the mean, on a
/// support that has moved with them.
pub(crate) struct Posed<'a> {
    given: Cow<'a, Data>,
    centred: Option<Box<Centred>>,
    /// For power moments. Those in another basis are worked on with an exponent of their own.
    pub(in crate::solver) frame: Frame,
}

#[derive(Clone)]
struct Centred {
    origin: Origin,
    offsets: Data,
}

/// The place from which the nodes of central moments are measured.
#[derive(Clone)]
pub(crate) struct Origin {
    pub mean: Number,
    /// How far the tolerance lets the true mean be from it.
    pub error: Number,
}

impl<'a> Posed<'a> {
    pub fn new(given: Cow<'a, Data>) -> Self {
        let centred = match given.kind() {
            Some(Kind::Centred { mean, .. }) => Some(Box::new(Centred {
                origin: Origin { mean: mean.clone(), error: given.error_of(mean) },
                offsets: Data { support: given.support.less(mean), basis: None, ..Data::clone(&given) },
            })),
            _ => None,
        };
        let mut posed = Self { given, centred, frame: Frame::default() };
        if posed.basis.is_none() {
            posed.frame = Frame::of(&posed);
        }
        posed
    }

    /// The problem as the caller stated it.
    pub fn given(&self) -> &Data {
        &self.given
    }

    /// Refuses moments that were given in any basis but the powers, for the question of this `name`.
    pub fn require_powers(&self, name: &'static str) -> Result<(), Error> {
        if self.given.basis.is_some() { Err(Error::NeedsPowers { name }) } else { Ok(()) }
    }

    /// `None` unless the moments are central.
    pub fn origin(&self) -> Option<&Origin> {
        self.centred.as_ref().map(|centred| &centred.origin)
    }

    /// Whether the entries to work on are in the caller's own units.
    pub fn has_own_units(&self) -> bool {
        self.frame == Frame::default()
    }

    /// The problem of the first `len` entries.
    pub fn prefix(&self, len: usize) -> Posed<'static> {
        self.given.prefix(len).into()
    }

    /// The same problem, with the ends of the offsets moved outward `by` so much. Other moments keep their ends.
    pub fn widened(&self, by: &Number) -> Posed<'_> {
        let mut centred = self.centred.clone();
        if let Some(Centred { offsets, .. }) = centred.as_deref_mut() {
            offsets.support = offsets.support.widened(by);
        }
        Posed { given: Cow::Borrowed(&self.given), centred, frame: self.frame }
    }

    /// The same central moments, about another `mean`.
    pub fn with_mean(&self, mean: &Number) -> Posed<'_> {
        let mut centred = self.centred.clone();
        if let Some(Centred { origin, offsets }) = centred.as_deref_mut() {
            origin.mean.clone_from(mean);
            offsets.support = self.given.support.less(mean);
        }
        Posed { given: Cow::Borrowed(&self.given), centred, frame: self.frame }
    }

    /// The entries to work on, as a problem of their own with this `tolerance`.
    pub fn with_tolerance(&self, tolerance: Number) -> Posed<'static> {
        Data { tolerance, ..Data::clone(self) }.into()
    }

    /// The entries to work on in powers, read exactly. That is the one basis in which proofs are made.
    pub fn in_powers(&self, settings: &Settings) -> Result<Posed<'_>, Error> {
        self.exact_powers(self, settings)
    }

    /// The same in powers of the caller's own x, for a result that would lose digits if the mean were added to it.
    pub fn about_zero(&self, settings: &Settings) -> Result<Posed<'_>, Error> {
        self.exact_powers(&self.given, settings)
    }

    /// The same in powers of the offset from an origin beside the basis or the support, and that origin. For a question that sets a
    /// tolerance on the powers: about 0, they would hardly see the shape of a measure on [1000, 1001].
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn in_local_powers(&self, settings: &Settings) -> Result<(Data, Number), Error> {
        let basis = match (&self.basis, self.origin()) {
            (Some(basis), _) => basis,
            (_, Some(origin)) => return Ok((self.exactly(self.entries.clone()), origin.mean.clone())),
            // Exact entries owe nothing to their basis, unless the caller has set a tolerance on them.
            _ if self.has_exact_entries()
                && !self.is_tolerance_chosen
                && !self.support.contains(&0.into()) =>
            {
                &Modified::powers(self.entries.len())
            }
            _ => return Ok((self.exactly(self.entries.clone()), 0.into())),
        };
        let origin = self.support.nearest(&basis.edge()).clone();
        let support = self.support.less(&origin);
        let offsets = Data { support, basis: Some(basis.less(&origin).into()), ..Data::clone(self) };
        Ok((self.exact_powers(&offsets, settings)?.given.into_owned(), origin))
    }

    fn exact_powers<'d>(&self, data: &'d Data, settings: &Settings) -> Result<Posed<'d>, Error> {
        if data.is_exact() && data.basis.is_none() {
            return Ok(Posed { given: Cow::Borrowed(data), centred: None, frame: self.frame });
        }
        Ok(data.in_powers(|k| settings.watch.step("change of basis", 0, k, data.order()))?.into())
    }
}

impl Deref for Posed<'_> {
    type Target = Data;

    #[inline]
    fn deref(&self) -> &Data {
        self.centred.as_ref().map_or(&self.given, |centred| &centred.offsets)
    }
}

impl From<Data> for Posed<'_> {
    fn from(data: Data) -> Self {
        Self::new(Cow::Owned(data))
    }
}

impl<'a> From<&'a Data> for Posed<'a> {
    fn from(data: &'a Data) -> Self {
        Self::new(Cow::Borrowed(data))
    }
}

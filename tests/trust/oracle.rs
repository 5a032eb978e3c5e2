//! The truth in exact arithmetic, by Gaussian elimination on the Hankel matrices. It shares no code with the library.

use std::cmp::Ordering;

use bincp::rug::ops::Pow;
use bincp::rug::{Integer, Rational};

#[derive(Clone, Debug)]
pub struct Ends(pub Option<Rational>, pub Option<Rational>);

impl Ends {
    pub fn is_signed(&self) -> bool {
        self.0.as_ref().is_none_or(|lo| *lo < 0) && self.1.as_ref().is_none_or(|hi| *hi > 0)
    }

    /// The polynomials that are nonnegative on the support and that a witness may use.
    pub fn factors(&self) -> Vec<Vec<Rational>> {
        let lower = self.0.iter().map(|lo| vec![-lo.clone(), 1.into()]);
        let sides: Vec<_> = lower.chain(self.1.iter().map(|hi| vec![hi.clone(), (-1).into()])).collect();
        let both = (sides.len() == 2).then(|| multiply(&sides[0], &sides[1]));
        [vec![1.into()]].into_iter().chain(sides).chain(both).collect()
    }
}

pub fn multiply(p: &[Rational], q: &[Rational]) -> Vec<Rational> {
    let mut product = vec![Rational::new(); p.len() + q.len() - 1];
    for (i, x) in p.iter().enumerate() {
        for (j, y) in q.iter().enumerate() {
            product[i + j] += x.clone() * y;
        }
    }
    product
}

/// `L(xʲ·p)` for every j that the moments reach.
pub fn apply(moments: &[Rational], p: &[Rational]) -> Vec<Rational> {
    moments.windows(p.len()).map(|window| window.iter().zip(p).map(|(m, c)| m.clone() * c).sum()).collect()
}

/// `None` if the Hankel matrix is indefinite; otherwise its rank, and the kernel of its least singular block.
pub fn semidefinite(moments: &[Rational]) -> Option<(usize, Option<Vec<Rational>>)> {
    let (mut rows, mut rank, mut kernel) = (upper_triangle(moments), 0, None);
    for k in 0..rows.len() {
        if rows[k][0] > 0 {
            rank += 1;
            eliminate(&mut rows[k..]);
        } else if rows[k].iter().any(|x| *x != 0) {
            return None;
        } else if kernel.is_none() {
            let mut q = vec![Rational::from(1)];
            for row in rows[..k].iter().rev() {
                q.insert(0, -row[1..].iter().zip(&q).map(|(x, c)| x.clone() * c).sum::<Rational>() / &row[0]);
            }
            kernel = Some(q);
        }
    }
    Some((rank, kernel))
}

/// Each row of the Hankel matrix, from the diagonal on.
fn upper_triangle(moments: &[Rational]) -> Vec<Vec<Rational>> {
    let n = moments.len().div_ceil(2);
    (0..n).map(|i| moments[2 * i..i + n].to_vec()).collect()
}

/// Takes the first of such `rows` from the others.
fn eliminate(rows: &mut [Vec<Rational>]) {
    let (first, others) = rows.split_first_mut().unwrap();
    for (row, i) in others.iter_mut().zip(1..) {
        let ratio = first[i].clone() / &first[0];
        row.iter_mut().zip(&first[i..]).for_each(|(entry, above)| *entry -= ratio.clone() * above);
    }
}

/// The status, and for `cp` the rank and uniqueness.
pub type Truth = (&'static str, Option<(usize, bool)>);

/// By Curto and Fialkow's conditions: the matrices are semidefinite, and a polynomial in a kernel vanishes on the measure.
pub fn of_moments(moments: &[Rational], ends: &Ends) -> Truth {
    let (mut rank, mut singular, mut realizable) = (None, false, true);
    for factor in ends.factors() {
        let local = apply(moments, &factor);
        let Some((own, kernel)) = semidefinite(&local) else { return ("not_cp", None) };
        // The first factor is 1.
        rank.get_or_insert(own);
        if let Some(q) = kernel {
            singular = true;
            realizable &= apply(&local, &q).iter().all(|x| *x == 0);
        }
    }
    let unique = singular || moments.len().is_multiple_of(2);
    if realizable { ("cp", rank.map(|rank| (rank, unique))) } else { ("limit", None) }
}

/// By the paper's Proposition `CPequ`, on `y[k] = Σ C(d−k, j)·a[k+j]`, with the rank of its `H1(y)`.
pub fn of_tensor(a: &[Rational]) -> Truth {
    let d = a.len() - 1;
    let binomial = |n: usize, k: usize| Integer::from(n).binomial(k as u32);
    let y: Vec<Rational> =
        (0..=d).map(|k| (0..=d - k).map(|j| a[k + j].clone() * binomial(d - k, j)).sum()).collect();
    let factors = Ends(Some(0.into()), Some(1.into())).factors();
    let pair = if d.is_multiple_of(2) { [0, 3] } else { [1, 2] };
    let [Some(first), Some(second)] = pair.map(|i| semidefinite(&apply(&y, &factors[i]))) else {
        return ("not_cp", None);
    };
    let unique = d % 2 == 1 || first.1.is_some() || second.1.is_some();
    ("cp", if d.is_multiple_of(2) { Some(first) } else { semidefinite(&y) }.map(|(rank, _)| (rank, unique)))
}

pub fn power(x: &Rational, k: usize) -> Rational {
    x.clone().pow(k as u32)
}

/// The Hankel matrix's pivots, up to the first that is not positive.
pub fn pivots(moments: &[Rational]) -> Vec<Rational> {
    let (mut rows, mut pivots) = (upper_triangle(moments), Vec::new());
    for k in 0..rows.len() {
        pivots.push(rows[k][0].clone());
        if pivots[k] <= 0 {
            break;
        }
        eliminate(&mut rows[k..]);
    }
    pivots
}

/// Whether `p` is positive from `from` to `to`, or to infinity, by Sturm's theorem.
pub fn is_positive_between(p: Vec<Rational>, from: &Rational, to: Option<&Rational>) -> bool {
    let chain = sturm_chain(p);
    sign_at(&chain[0], Some(from)).is_gt() && distinct_roots(&chain, from, to) == 0
}

/// Whether `p` is nowhere negative from 0 on: it ends above 0, and has no positive root of odd multiplicity.
///
/// A Sturm chain ends in a polynomial that has each root once less. So the distinct roots of the successive ones, added with alternating
/// signs, count those of odd multiplicity.
pub fn is_copositive(p: &[Rational]) -> bool {
    let Some(lead) = p.iter().rfind(|c| **c != 0) else { return true };
    let mut rest: Vec<Rational> = p.iter().skip_while(|c| **c == 0).cloned().collect();
    let mut odd_roots = 0;
    let mut sign = 1;
    while rest.len() > 1 {
        let chain = sturm_chain(rest);
        odd_roots += sign * distinct_roots(&chain, &Rational::new(), None);
        sign = -sign;
        rest = chain.iter().rfind(|p| !p.is_empty()).unwrap().iter().map(Rational::from).collect();
    }
    *lead > 0 && odd_roots == 0
}

fn sturm_chain(p: Vec<Rational>) -> Vec<Vec<Integer>> {
    // Positive factors change no sign, so the chain is kept in whole numbers.
    let trimmed = |mut p: Vec<Integer>| {
        while p.pop_if(|last| *last == 0).is_some() {}
        p
    };
    let common = p.iter().fold(Integer::from(1), |common, c| common.lcm(c.denom()));
    let p = trimmed(p.into_iter().map(|c| (c * &common).into_numer_denom().0).collect());
    let slope = p.iter().enumerate().skip(1).map(|(k, c)| c.clone() * k).collect();
    let mut chain: Vec<Vec<Integer>> = vec![p, slope];
    while let [.., above, divisor] = &chain[..]
        && let Some(lead) = divisor.last()
    {
        let mut rest: Vec<Integer> = above.iter().map(|c| -c.clone()).collect();
        while rest.len() >= divisor.len() {
            let top = rest[rest.len() - 1].clone() * lead.clone().signum();
            rest.iter_mut().for_each(|c| *c *= &*lead.as_abs());
            rest.iter_mut().rev().zip(divisor.iter().rev()).for_each(|(c, d)| *c -= &top * d);
            rest = trimmed(rest);
        }
        let content = rest.iter().fold(Integer::new(), |content, c| content.gcd(c));
        chain.push(rest.into_iter().map(|c| c.div_exact(&content)).collect());
    }
    chain
}

/// At infinity, if there is no place.
fn sign_at(p: &[Integer], place: Option<&Rational>) -> Ordering {
    match place {
        Some(place) => p.iter().rev().fold(Rational::new(), |sum, c| sum * place + c).cmp0(),
        None => p.last().cloned().unwrap_or_default().cmp0(),
    }
}

fn distinct_roots(chain: &[Vec<Integer>], from: &Rational, to: Option<&Rational>) -> i32 {
    let changes = |place| {
        let mut signs: Vec<_> = chain.iter().map(|p| sign_at(p, place)).filter(|sign| sign.is_ne()).collect();
        signs.dedup();
        signs.len() as i32
    };
    changes(Some(from)) - changes(to)
}

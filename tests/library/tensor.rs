//! Tensor algebra, against the figures of Fan, Nie and Zhou and against its defining identities.

use bincp::nalgebra::DMatrix;
use bincp::{BinaryTensor, DoubleDouble, Error, Number};

fn tensor(entries: &str) -> BinaryTensor {
    BinaryTensor::new(entries.split(' ').map(|entry| entry.parse::<Number>().unwrap())).unwrap()
}

fn square(size: usize, entries: &[i32]) -> DMatrix<Number> {
    DMatrix::from_row_iterator(size, size, entries.iter().map(Number::from))
}

fn floats(a: &BinaryTensor) -> Vec<f64> {
    a.entries().iter().map(Number::to_f64).collect()
}

fn definite(matrix: DMatrix<Number>) -> bool {
    matrix.map(DoubleDouble::from).cholesky().is_some()
}

#[test]
fn the_first_example_has_the_papers_y_and_matrices() {
    let a = tensor("13 5 2 1 1");
    assert_eq!(a.y(), [50, 15, 5, 2, 1].map(Number::from));
    assert_eq!(a.h1(), square(3, &[50, 15, 5, 15, 5, 2, 5, 2, 1]));
    assert_eq!(a.h2(), square(2, &[10, 3, 3, 1]));
    assert_eq!(a.h3(), square(2, &[15, 5, 5, 2]));
    assert_eq!(a.h4(), square(2, &[35, 10, 10, 3]));
    assert_eq!(tensor("1 1").h2().shape(), (0, 0));
}

#[test]
fn the_matrices_give_the_papers_verdicts() {
    let exponential = tensor("1 1 2 6 24 120 720 5040 40320 362880");
    assert_eq!((exponential.h3().shape(), exponential.h4().shape()), ((5, 5), (5, 5)));
    assert!(definite(exponential.h3()) && definite(exponential.h4()));
    let least = |matrix: DMatrix<Number>| matrix.map(|x| x.to_f64()).symmetric_eigenvalues().min();
    assert!(least(tensor("1 1 1 1 1 2 1 2").h3()) < -1e-3);
    let alternating = tensor("1 2 1 2 1 2 1 2 1");
    assert!(least(alternating.h1()) < -1e-3);
    // The paper calls H₂ indefinite too, but the tensor is (3·(1,1)⁸ − (1,−1)⁸)/2, and in H₂ both terms are positive.
    let terms =
        |i: usize, j: usize| 1.5 * 0.5f64.powi((i + j) as i32 - 6) + if i + j == 6 { 0.5 } else { 0.0 };
    assert_eq!(alternating.h2().map(|x| x.to_f64()), DMatrix::from_fn(4, 4, terms));
}

#[test]
fn the_papers_vectors_give_back_its_entries() {
    let a = BinaryTensor::from_vectors(4, [[0.3523, 0.9223], [1.8983, 0.7251]]).unwrap();
    assert!(floats(&a).iter().zip([13.0, 5.0, 2.0, 1.0, 1.0]).all(|(x, y)| (x / y - 1.0).abs() < 5e-4));
    assert_eq!(a.tolerance().to_f64(), 40.0 * f64::EPSILON);
}

#[test]
fn the_papers_nearest_tensor_is_at_distance_eight() {
    let nearest = floats(&BinaryTensor::from_vectors(8, [[1.0519895055, 1.0519895055]]).unwrap());
    let gap = floats(&tensor("1 2 1 2 1 2 1 2 1")).into_iter().zip(nearest).map(|(a, x)| a - x);
    assert!((BinaryTensor::new(gap).unwrap().norm().unwrap() - 8.0).abs() < 1e-12);
}

#[test]
fn fractions_and_tiny_entries_stay_exact() {
    // y[0] = ∫(1 + x)⁴ dx on [0, 1].
    assert_eq!(tensor("1 1/2 1/3 1/4 1/5").y()[0].to_string(), "31/5");
    assert_eq!(BinaryTensor::new([1.0, 1e-300]).unwrap().h4(), square(1, &[1]));
    let fractions = |row: [&str; 2]| row.map(|x| x.parse::<Number>().unwrap());
    let a = tensor("1 1/2 1/3 1/4 1/5");
    let there = a.transform([["1/2", "1/3"], ["1/3", "1/4"]].map(fractions)).unwrap();
    assert_eq!(there.transform([[18, -24], [-24, 36]]).unwrap(), a);
}

#[test]
fn each_operation_acts_on_the_vectors_as_defined() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let order = random.u32(1..9);
        // So small a range makes many of the matrices triangular, singular or zero.
        let [u, v, top, bottom] = [(); 4].map(|()| [random.i64(-2..=2), random.i64(-2..=2)]);
        let dot = |a: [i64; 2], b: [i64; 2]| a[0] * b[0] + a[1] * b[1];
        let sum = |term: &dyn Fn([i64; 2]) -> i64| Number::from(term(u) + term(v));
        let a = BinaryTensor::from_vectors(order as usize, [u, v]).unwrap();

        let moved = BinaryTensor::from_vectors(order as usize, [u, v].map(|w| [dot(top, w), dot(bottom, w)]));
        assert_eq!(a.transform([top, bottom]), moved);
        assert_eq!(a.value(top), Ok(sum(&|w| dot(w, top).pow(order))));
        let p: Vec<i64> = (0..=order).map(|_| random.i64(-9..9)).collect();
        let at = |w: [i64; 2]| (0..=order).map(|k| p[k as usize] * w[0].pow(k) * w[1].pow(order - k)).sum();
        assert_eq!(a.functional(&p), Ok(sum(&at)));

        let dense: Vec<f64> = a.dense().unwrap().map(Number::to_f64).collect();
        assert_eq!(a.norm_squared().to_f64(), dense.iter().map(|x| x * x).sum::<f64>());
        assert_eq!(BinaryTensor::from_dense(&dense).unwrap().entries(), a.entries());
    }
}

#[test]
fn a_float_in_the_matrix_makes_the_result_rounded() {
    let a = tensor("1 2 4");
    assert!(!a.transform([[1.0, 0.0], [0.0, 0.5]]).unwrap().is_exact());
    let loose = a.with_tolerance(1e-6).unwrap().transform([[0, 1], [1, 0]]).unwrap();
    assert_eq!((floats(&loose), loose.tolerance().to_f64()), (vec![4.0, 2.0, 1.0], 1e-6));
}

#[test]
fn an_asymmetric_array_is_refused_by_index() {
    let error = BinaryTensor::from_dense(&[1, 2, 2, 3, 2, 3, 7, 4]).unwrap_err();
    assert_eq!(error, Error::Asymmetric { index: vec![1, 1, 0] });
    assert_eq!(error.to_string(), "the array is not symmetric: entry [1, 1, 0] differs from entry [0, 1, 1]");
    assert!(BinaryTensor::from_dense(&[1.0, 0.3, 0.1 + 0.2, 1.0]).is_ok());
    assert!(BinaryTensor::from_dense(&[1.0, 0.3, 0.3 + 1e-12, 1.0]).is_err());
}

#[test]
fn a_sum_of_outer_powers_of_signed_floats_is_symmetric() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..1500 {
        let order = random.u32(2..7);
        let unit = 10f64.powi(random.i32(-40..40));
        let vectors: Vec<[f64; 2]> =
            (0..random.usize(2..6)).map(|_| [(); 2].map(|()| unit * (2.0 * random.f64() - 1.0))).collect();
        let product =
            |v: &[f64; 2], place: usize| (0..order).map(|axis| v[place >> axis & 1]).product::<f64>();
        let mut array: Vec<f64> =
            (0..1 << order).map(|place| vectors.iter().map(|v| product(v, place)).sum()).collect();
        let norm = BinaryTensor::from_dense(&array).unwrap().norm().unwrap();
        array[2] += 1e-12 * norm;
        assert!(matches!(BinaryTensor::from_dense(&array), Err(Error::Asymmetric { .. })), "{vectors:?}");
    }
}

#[test]
fn symmetry_is_judged_by_a_norm_beyond_a_double_but_exactly_for_integers() {
    assert!(BinaryTensor::from_dense(&[f64::MAX, 1e290, 0.0, f64::MAX]).is_ok());
    assert!(BinaryTensor::from_dense(&[f64::MAX, 1e300, 0.0, f64::MAX]).is_err());
    assert!(BinaryTensor::from_dense(&[i64::MAX, 1, 0, i64::MAX]).is_err());
}

#[test]
fn an_array_on_three_dimensions_is_not_told_to_grow() {
    let said = BinaryTensor::from_dense(&[1; 27]).unwrap_err().to_string();
    assert!(said.contains("27 entries are not a binary tensor") && !said.contains("32"), "{said}");
}

#[test]
fn the_norm_needs_only_its_own_value_in_range() {
    assert_eq!(tensor("3e300 4e300").norm(), Ok(5e300));
    assert_eq!(tensor("0 0").norm(), Ok(0.0));
    assert_eq!(tensor("1e400 0").norm(), Err(Error::OutOfRange));
}

#[test]
fn bad_arguments_name_their_fault() {
    let a = tensor("1 2 4");
    assert_eq!(BinaryTensor::from_vectors(0, [[1, 1]]), Err(Error::TooFewEntries));
    assert_eq!(BinaryTensor::from_vectors(usize::MAX, [[1, 1]]), Err(Error::TooManyEntries));
    assert!(matches!(BinaryTensor::from_vectors(4096, [[1e300, 1.0]]), Err(Error::TooManyDigits { .. })));
    assert_eq!(a.value([1.0, f64::NAN]), Err(Error::NotFinite { index: 1 }));
    assert_eq!(a.functional([1, 2]), Err(Error::WrongLength { name: "coefficients", expected: 3, found: 2 }));
    assert_eq!(
        BinaryTensor::from_dense(&[1, 2, 3]),
        Err(Error::WrongLength { name: "array", expected: 4, found: 3 })
    );
    assert_eq!(BinaryTensor::from_dense(&[1.0, 2.0, f64::NAN, 4.0]), Err(Error::NotFinite { index: 2 }));
    assert_eq!(BinaryTensor::new([1; 65]).unwrap().dense().err(), Some(Error::TooLargeForDense));
}

#[test]
fn a_dense_array_is_judged_by_its_shape() {
    assert_eq!(BinaryTensor::from_array(&[2; 6], &[1; 64]), BinaryTensor::new([1; 7]));
    let refusal =
        |shape: &[usize], len| BinaryTensor::from_array(shape, &vec![1; len]).unwrap_err().to_string();
    assert!(refusal(&[4, 4, 4], 64).contains("has the dimension 4"));
    assert!(refusal(&[2, 1, 2], 4).contains("shape [2, 1, 2] is not a binary tensor"));
    assert!(refusal(&[], 1).contains("not a binary tensor"));
    assert!(refusal(&[2, 2, 2], 4).contains("has length 4, where 8 is needed"));
    assert!(refusal(&[2; 200], 4).contains("limited to order"));
}

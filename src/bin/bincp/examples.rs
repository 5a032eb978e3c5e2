//! What each verb's help ends with. The tests run every example.

pub const ALL: &str = "\
Examples:
  bincp decompose 13 5 2 1 1                       a tensor a[0], ..., a[d] as a sum of powers
  bincp decompose --from moments 2 4 10 28         a Gauss rule from moments
  bincp nearest 1 2 1 2 1 2 1 2 1                  the nearest CP tensor
  bincp copositive 1 -1 1                          is x² - xy + y² nowhere negative for x, y ≥ 0?
  bincp fit 9 14 11 17 12                          a binomial mixture for a histogram

A row of integers and fractions is exact, and its answer is proven. A row with a decimal point
or an exponent is rounded, and gets the fewest terms that fit within the tolerance.

Each verb has its own help and examples, as in `bincp decompose --help`.";

pub const CHECK: &str = "\
Examples:
  bincp check 13 5 2 1 1                           is this tensor CP, and of what rank?
  bincp check --from counts 1 8 1                  is this histogram a binomial mixture?
  bincp check --from moments --recurrence 1 1 2 6  are these moments realizable, and their recurrence

A row of integers and fractions is exact, and its answer is proven. A row with a decimal point
or an exponent is rounded, and is CP if it is within the tolerance of one that is.

Exit status: 0 if every row is CP; 1 if one is not, or is undecided; 2 for bad input or usage.";

pub const DECOMPOSE: &str = "\
Examples:
  bincp decompose 13 5 2 1 1                       a tensor a[0], ..., a[d]
  bincp decompose --digits 50 1 1/2 1/3 1/4        exact entries, 50 proven digits
  bincp decompose --between 1/2 1 1/2 1/3          the middle of a family of decompositions
  bincp decompose --from moments --support -1,1 2 0 2/3 0
                                                   a Gauss rule from moments
  bincp decompose --from points --nodes 3 --file sieve.csv
                                                   a Gauss rule from a table
  bincp decompose --from moments --nodes 5 --extend gamma 1 1 2
                                                   more nodes than the moments determine
  bincp decompose --from moments --file cells.csv --json
                                                   one problem a row

A tensor is a[k] = Σ α^(d-k)·β^k. Its vector (α, β) is also shown as the node β/(α+β) with the
weight (α+β)^d, and the moments of those are y[k] = Σ weight·node^k.

A row of integers and fractions is exact, and its answer is proven. A row with a decimal point
or an exponent is rounded, and gets the fewest terms that fit within the tolerance.

Exit status: 0 if every row is CP; 1 if one is not, or is undecided; 2 for bad input or usage.";

pub const NEAREST: &str = "\
Examples:
  bincp nearest 1 2 1 2 1 2 1 2 1                  the nearest CP tensor
  bincp nearest --rank 1 13 5 2 1 1                the nearest one of rank 1
  bincp nearest --certify 1 0 1 0 3 0 15           with proven bounds on the distance
  bincp nearest --from moments --keep 0,1 1.0 3 2  repair moments, and keep the mass and the mean
  bincp nearest --from counts 0.12±0.02 0.79±0.03 0.09±0.02
                                                   test Dicke populations for entanglement

Exit status: 0 if every row is answered; 1 if one is undecided; 2 for bad input or usage.";

pub const COPOSITIVE: &str = "\
Examples:
  bincp copositive 1 -1 1                          x² - xy + y² is nowhere negative for x, y ≥ 0
  bincp copositive --json 1 0 -4 0 4               (x² - 2y²)², with its certificate

Every number is read exactly. A no has a point where the form is negative. A yes has a certificate:
the form is a square times a form h, and some cuts part the vectors into pieces on which h has no
negative coefficient.

Exit status: 0 if every form is copositive; 1 if one is not; 2 for bad input or usage.";

pub const FIT: &str = "\
Examples:
  bincp fit 9 14 11 17 12                          how often there were 0 to 4 successes in 4 trials
  bincp fit --rank bic 9 14 11 17 12               with the number of terms that BIC chooses
  bincp fit --from trials --file batches.csv       successes and trials, one observation a line
  bincp fit --kernel poisson 120 64 69 72 54 35    how often there were 0 to 5 events
  bincp fit --from exposures --file claims.csv     counts and exposures, one observation a line

Each term has a chance of success or a rate, and a share of the observations. For each number of successes k,
expected is the mixture's count, and posterior the mean chance of those observations. The gradient is
the proof: no mixture gains more log-likelihood than the total count times its excess over 1.

Exit status: 0 if every row is answered; 1 if one is undecided; 2 for bad input or usage.";

pub const DENSITY: &str = "\
Examples:
  bincp density --kernel normal 2 0 20 0 276       two bells from five moments
  bincp density --kernel gamma --at 1,2 1 1 2      the density at 1 and at 2
  bincp density --kernel beta --nodes 3 1 0.4 0.2  a rule of 3 nodes for each kernel

The density integrates to the mass m[0]. A last moment beyond an odd number is not used or checked.

Exit status: 0 if every row is realizable; 1 if one is not, or is undecided; 2 for bad input or usage.";

pub const BOUNDS: &str = "\
Examples:
  bincp bounds --from moments --at 3 1 1 2         the share of the mass below 3, from two moments
  bincp bounds --from moments --basis standardized --quantile 0.5,0.99 10 2 0.5 3
                                                   quantiles from the mean, the standard deviation,
                                                   the skewness and the kurtosis

For integers and fractions the bounds are sharp and proven. For a row with a decimal point or an
exponent they hold for every measure within the tolerance.

Exit status: 0 if every row is CP; 1 if one is not, or is undecided; 2 for bad input or usage.";

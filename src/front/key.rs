//! The names of an answer's fields: the command's JSON keys, and the attributes in Python.

macro_rules! keys {
    ($($key:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Key {
            $($key),*
        }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key),*];

            #[inline]
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$key => $name),*
                }
            }
        }
    };
}

keys! {
    Status "status"
    Order "order"
    Matched "matched"
    Lower "lower"
    Upper "upper"
    Rank "rank"
    Unique "unique"
    Distance "distance"
    LogLikelihood "log_likelihood"
    Deviance "deviance"
    Aic "aic"
    Bic "bic"
    Gap "gap"
    Entries "entries"
    Inequality "inequality"
    Posterior "posterior"
    Ranks "ranks"
    Local "local"
    Width "width"
    Vectors "vectors"
    Nodes "nodes"
    Offsets "offsets"
    Weights "weights"
    EmbeddedWeights "embedded_weights"
    Excess "excess"
    PointMasses "point_masses"
    Density "density"
    Cdf "cdf"
    Quantiles "quantiles"
    SecondaryNodes "secondary_nodes"
    SecondaryWeights "secondary_weights"
    NodeErrors "node_errors"
    OffsetErrors "offset_errors"
    WeightErrors "weight_errors"
    VectorErrors "vector_errors"
    ExcessErrors "excess_errors"
    L "l"
    U "u"
    Residual "residual"
    LExact "l_exact"
    UExact "u_exact"
    Witness "witness"
    RealizableOnLine "realizable_on_line"
    Point "point"
    Separator "separator"
    Square "square"
    Cuts "cuts"
    Prefix "prefix"
    Alpha "alpha"
    Beta "beta"
    Zeta "zeta"
    Canonical "canonical"
    AlphaErrors "alpha_errors"
    BetaErrors "beta_errors"
    ZetaErrors "zeta_errors"
    CanonicalErrors "canonical_errors"
    Tolerance "tolerance"
    Precision "precision"
    Bits "bits"
    Climbs "climbs"
    Exhausted "exhausted"
}

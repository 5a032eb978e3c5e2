//! What a person who is told "not CP" can try next.

use bincp::Number;
use bincp::front::Status;

pub struct Advice {
    /// To the nearest CP point, in the norm that `nearest` takes by default. Another basis has none.
    pub distance: Option<Number>,
    /// For rounded data, the most that an entry moves on the way there, if that is tiny beside the largest entry.
    pub tiny_change: Option<Number>,
    /// A tolerance at which the data was seen to be CP or a limit, and which of the two.
    pub passes_at: Option<(Number, Status)>,
    /// What `--tolerance printed` comes to, if the data is CP at that.
    pub passes_as_printed: Option<Number>,
}

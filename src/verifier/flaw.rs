//! The reasons for refusing a certificate.

/// Why a certificate is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flaw {
    TooFewVertices,
    NotPositive,
    Unknown(usize),
    Repeated(usize),
    NotFriends(usize, usize),
    NotEnemies(usize, usize),
    Overused(usize, usize),
    NoPlaceInWeb(usize),
    WrongVertices,
    OutsidePiece,
    MissingLeaf,
    RowsWithoutBound,
    FixWithoutBound,
    FixedTwice(usize, usize),
    NotGiven(usize, usize),
    InTwoPieces(usize, usize),
    NotInUnit(usize, usize),
    PastLimit(&'static str),
    /// The one flaw that is the machine's, and not the certificate's.
    OutOfMemory,
}

impl Flaw {
    pub(crate) fn describe(self, name: impl Fn(usize) -> String) -> String {
        let pair = |a, b| format!("{} and {}", name(a), name(b));
        match self {
            Self::TooFewVertices => "there are too few vertices".to_owned(),
            Self::NotPositive => "the multiplicity is not positive".to_owned(),
            Self::Unknown(vertex) => format!("unknown vertex {vertex}"),
            Self::Repeated(vertex) => format!("vertex {} is repeated", name(vertex)),
            Self::NotFriends(a, b) => format!("wrong sign: {} are not friends", pair(a, b)),
            Self::NotEnemies(a, b) => format!("wrong sign: {} are not enemies", pair(a, b)),
            Self::Overused(a, b) => format!(
                "the pair of {} is overused: its multiplicities add up to more than its weight",
                pair(a, b)
            ),
            Self::WrongVertices => "the number of vertices is wrong".to_owned(),
            Self::OutsidePiece => "no case is open, so a piece must begin".to_owned(),
            Self::MissingLeaf => "a leaf is missing, so a case is still open".to_owned(),
            Self::RowsWithoutBound => "inequalities must be followed by `bound`".to_owned(),
            Self::FixWithoutBound => "`fix` must follow `bound` or another `fix`".to_owned(),
            Self::FixedTwice(a, b) => format!("the pair of {} is fixed already", pair(a, b)),
            Self::NotGiven(a, b) => format!("no constraint fixes {} that way", pair(a, b)),
            Self::InTwoPieces(a, b) => format!("the pair of {} is in an earlier piece", pair(a, b)),
            Self::NotInUnit(a, b) => {
                format!("the weight of {} is no multiple of the unit", pair(a, b))
            }
            Self::PastLimit(what) => format!("{what} is past the format's limits"),
            Self::OutOfMemory => "the certificate names more pairs than fit in memory".to_owned(),
            Self::NoPlaceInWeb(vertex) => {
                format!("{} is neither a hub nor a new link", name(vertex))
            }
        }
    }
}

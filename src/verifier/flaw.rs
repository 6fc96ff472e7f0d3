//! The reasons for refusing a certificate.

/// Why a row proves nothing.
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
            Self::NoPlaceInWeb(vertex) => {
                format!("{} is neither a hub nor a new link", name(vertex))
            }
        }
    }
}

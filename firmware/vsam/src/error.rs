//! Why a request of the catalogue, a data set or the store failed.

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("{0} is not in the catalogue")]
    NotCatalogued(String),
    #[error("{0} is in the catalogue already")]
    Catalogued(String),
    /// A definition or a request that cannot be met.
    #[error("{0}")]
    Invalid(String),
    #[error("duplicate key")]
    Duplicate,
    #[error("duplicate key in the unique index {0}")]
    DuplicateAlternate(String),
    #[error("it has {length} bytes, and the data set takes {}", range(*.least, *.most))]
    Length { length: usize, least: usize, most: usize },
    #[error("the record's key has changed")]
    KeyChanged,
    #[error("no such record")]
    NotFound,
    #[error("the data volume cannot grow, and the host's disk may be full: {0}")]
    NoSpace(String),
    #[error("the data volume has failed: {0}")]
    Io(String),
    #[error("the data volume is damaged: {0}")]
    Damaged(String),
    #[error("the data volume has format {0}, which is newer than this zsys: use a newer one")]
    Newer(u32),
}

fn range(least: usize, most: usize) -> String {
    if least == most { most.to_string() } else { format!("{least} to {most}") }
}

impl Error {
    /// Whether the store has failed, rather than the request.
    pub fn is_failure(&self) -> bool {
        matches!(self, Self::NoSpace(_) | Self::Io(_) | Self::Damaged(_) | Self::Newer(_))
    }
}

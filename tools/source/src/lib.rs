//! The one reader for files as people save them, and diagnostics that point into those files.
//!
//! A [`Source`] looks the same whatever its encoding and line ends were. Lines count from 1.
//! Columns count characters from 0, so card column 72 is column 71 here.

mod decode;
mod diagnostic;
mod search;
mod source;
mod suggest;

pub use decode::{Encoding, decode};
pub use diagnostic::{Diagnostic, Note, Severity};
pub use search::SearchPath;
pub use source::{MAX_FILE_SIZE, Source, Span};
pub use suggest::{closest, did_you_mean};

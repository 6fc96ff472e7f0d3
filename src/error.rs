//! The one error type.

use std::any::Any;
use std::fmt::Display;
use std::path::Path;

/// The result of anything that can be refused.
pub type Result<T> = std::result::Result<T, Error>;

/// What kind of thing went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An instance, file, option or parameter is malformed.
    Input,
    /// The job is well formed, but passes a limit or the memory available.
    TooLarge,
    /// A file could not be read or written, as on a full disk.
    Io,
    /// A solver panicked, or an outside program gave no partition.
    Solver,
    /// The fault is corrclust's own, and not the caller's.
    Internal,
}

/// An error whose message names its cause, fit to show to a user.
///
/// ```
/// use corrclust::{ErrorKind, oracle::Gcd};
///
/// let error = Gcd::new(9, 3).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Input);
/// ```
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", Spelling::Key.of(.message))]
pub struct Error {
    kind: ErrorKind,
    /// Options stand in it as [`Spelling`] expects them.
    message: String,
}

impl Error {
    fn new(kind: ErrorKind, message: impl Display) -> Self {
        let message = message.to_string();
        Self { kind, message }
    }

    /// An error of kind [`ErrorKind::Input`].
    pub fn input(message: impl Display) -> Self {
        Self::new(ErrorKind::Input, message)
    }

    /// An error of kind [`ErrorKind::TooLarge`].
    pub fn too_large(message: impl Display) -> Self {
        Self::new(ErrorKind::TooLarge, message)
    }

    /// An error of kind [`ErrorKind::Solver`].
    pub fn solver(message: impl Display) -> Self {
        Self::new(ErrorKind::Solver, message)
    }

    /// The error for what `catch_unwind` has caught from a solver.
    pub(crate) fn solver_panic(payload: Box<dyn Any + Send>) -> Self {
        let message = (payload.downcast_ref::<String>().map(String::as_str))
            .or(payload.downcast_ref::<&str>().copied())
            .unwrap_or("no message");
        Self::solver(format_args!("the solver panicked: {message}"))
    }

    pub(crate) fn internal(message: impl Display) -> Self {
        Self::new(
            ErrorKind::Internal,
            format_args!("{message}; this is a bug in corrclust"),
        )
    }

    pub(crate) fn io(path: impl AsRef<Path>, error: std::io::Error) -> Self {
        Self::from(error).context(path.as_ref().display())
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The same error for the command line, where an option is a flag.
    #[cfg(feature = "cli")]
    pub(crate) fn with_flags(self) -> Self {
        Self::new(self.kind, Spelling::Flag.of(&self.message))
    }

    /// The same error, with `prefix: ` before its message.
    pub(crate) fn context(self, prefix: impl Display) -> Self {
        Self::new(self.kind, format_args!("{prefix}: {}", self.message))
    }

    /// The same error, with `; advice` after its message.
    pub(crate) fn advise(self, advice: impl Display) -> Self {
        Self::new(self.kind, format_args!("{}; {advice}", self.message))
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::new(ErrorKind::Io, error)
    }
}

/// A name as a message has it, with nothing in it that a terminal would obey.
pub(crate) fn printable(name: String) -> String {
    name.replace(char::is_control, " ")
}

/// How the caller knows an option, which a message writes as `⟦two-mode⟧` or `⟦missing enemy⟧`.
#[derive(Clone, Copy)]
pub(crate) enum Spelling {
    /// `missing = "enemy"`, as a config and the library have it.
    Key,
    /// `--missing enemy`.
    #[cfg(feature = "cli")]
    Flag,
}

impl Spelling {
    pub fn of(self, message: &str) -> String {
        let (mut text, mut rest) = (String::new(), message);
        while let Some((before, marked)) = rest.split_once('⟦')
            && let Some((option, after)) = marked.split_once('⟧')
        {
            text += before;
            text += &match (self, option.split_once(' ')) {
                #[cfg(feature = "cli")]
                (Self::Flag, _) => format!("--{option}"),
                (_, None) => format!("`{}`", option.replace('-', "_")),
                // A capital stands for a number.
                (_, Some((key, value))) if value.len() == 1 => format!("`{key} = {value}`"),
                (_, Some((key, value))) => format!("`{key} = \"{value}\"`"),
            };
            rest = after;
        }
        text + rest
    }
}

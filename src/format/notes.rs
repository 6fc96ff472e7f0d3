//! What a reader decided or dropped.

use std::fmt;

use crate::error::Spelling;

/// One thing that was decided, dropped or rounded while an instance was read or written.
///
/// ```
/// use corrclust::{Instance, ReadOptions};
///
/// let instance = Instance::read("a b 1\nb c 2\n".as_bytes(), &ReadOptions::default())?;
/// let warning = instance.notes().iter().find(|note| note.is_warning()).unwrap();
/// assert!(warning.to_string().contains("nothing repels"));
/// # Ok::<(), corrclust::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    text: String,
    warning: bool,
    presumes_no_constraints: bool,
}

impl Note {
    /// Whether the instance may well differ from what its author meant.
    pub fn is_warning(&self) -> bool {
        self.warning
    }

    /// Whether it says that the answer is trivial, which constraints make untrue.
    pub(crate) fn presumes_no_constraints(&self) -> bool {
        self.presumes_no_constraints
    }

    /// The line that the command line prints, where an option is a flag.
    #[cfg(feature = "cli")]
    pub(crate) fn with_flags(&self) -> String {
        let kind = if self.warning { "warning" } else { "note" };
        format!("{kind}: {}", Spelling::Flag.of(&self.text))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&Spelling::Key.of(&self.text))
    }
}

#[derive(Default)]
pub(crate) struct Notes(pub Vec<Note>);

impl Notes {
    fn push(&mut self, text: String, warning: bool, presumes_no_constraints: bool) {
        self.0.push(Note {
            text,
            warning,
            presumes_no_constraints,
        });
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.push(text.into(), false, false);
    }

    /// Adds a note before all others.
    pub fn lead(&mut self, text: String) {
        self.note(text);
        self.0.rotate_right(1);
    }

    pub fn warn_unless_constrained(&mut self, text: impl Into<String>) {
        self.push(text.into(), true, true);
    }

    pub fn warn(&mut self, text: impl Into<String>) {
        self.push(text.into(), true, false);
    }

    /// Adds the notes on another input, under its title.
    pub fn append(&mut self, title: &str, others: Self) {
        for note in others.0 {
            self.push(format!("{title}: {}", note.text), note.warning, false);
        }
    }
}

//! What every subcommand shares: the solvers, Ctrl-C, threads, progress bars and printing.

use std::fmt::Display;
use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Once};

use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Error, Registry, Result, threads};

/// The exit status after Ctrl-C.
pub(super) const INTERRUPTED: u8 = 130;

/// How a command that ran to its end went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Success,
    CheckFailed,
}

pub(super) struct Context {
    pub(super) registry: Registry,
    /// The words that start the command, if that is not the running program.
    pub(super) launcher: Option<Vec<PathBuf>>,
    cancel: Arc<AtomicBool>,
    handler: Once,
    bars: MultiProgress,
}

impl Context {
    pub(super) fn new(registry: Registry) -> Self {
        Self {
            registry,
            launcher: None,
            cancel: Arc::default(),
            handler: Once::new(),
            bars: MultiProgress::new(),
        }
    }

    /// The flag that Ctrl-C sets from now on. Until the first call, Ctrl-C ends the process at
    /// once, which suits work that has no partial result; so does a third Ctrl-C.
    pub(super) fn cancel_flag(&self) -> Arc<AtomicBool> {
        self.handler.call_once(|| {
            let flag = Arc::clone(&self.cancel);
            // Not the second: `timeout` and some shells deliver one interrupt twice.
            let mut presses = 0;
            // This fails only if the embedding program has a handler of its own, which then stays.
            let _ = ctrlc::set_handler(move || {
                flag.store(true, Ordering::Relaxed);
                presses += 1;
                if presses == 3 {
                    std::process::exit(INTERRUPTED.into());
                }
            });
        });
        Arc::clone(&self.cancel)
    }

    pub(super) fn interrupted(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// Runs `work` on a pool of that many threads, or of one for each core.
    pub(super) fn with_threads<T: Send>(
        &self,
        threads: Option<NonZeroUsize>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> Result<T> {
        threads::install(&pool(threads)?, work)
    }

    /// A bar of `length` steps on standard error, drawn only on a terminal and cleared when dropped.
    pub(super) fn bar(&self, length: u64) -> ProgressBar {
        let style =
            ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {percent:>3}% {wide_msg}")
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> ");
        let bar = ProgressBar::new(length).with_style(style);
        self.bars.add(bar.with_finish(ProgressFinish::AndClear))
    }

    /// Prints a line of results on standard output. A reader that has gone away is no error.
    pub(super) fn print(&self, text: impl Display) -> Result<()> {
        match self.write_line(&mut io::stdout(), &text) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io("standard output", error))
            }
            _ => Ok(()),
        }
    }

    /// Prints a line on standard error.
    pub(super) fn note(&self, text: impl Display) {
        // There is nowhere left to report a failure to.
        let _ = self.write_line(&mut io::stderr(), &text);
    }

    fn write_line(&self, out: &mut dyn Write, text: &dyn Display) -> io::Result<()> {
        self.bars.suspend(|| writeln!(out, "{text}"))
    }
}

fn pool(threads: Option<NonZeroUsize>) -> Result<rayon::ThreadPool> {
    match threads.map_or(0, NonZeroUsize::get) {
        count @ ..=threads::MOST => threads::pool(count),
        _ => Err(Error::input(format!(
            "--threads must be at most {}",
            threads::MOST
        ))),
    }
}

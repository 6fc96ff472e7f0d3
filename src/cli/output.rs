//! The files that `solve`, `evaluate` and `export` write.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::input::is_standard;
use crate::format::{conflicts, export};
use crate::{Error, Instance, Oracle, Partition, Result, files};

/// Ctrl-C spares the slow files until the writing has lasted this long. So a search that it has
/// stopped still leaves all of them, unless they are large.
const GRACE: Duration = Duration::from_millis(500);

/// Writes a file, or standard output for `-`, where a reader that has gone away is no error.
/// Once `cancel` is set the writing fails, which leaves no part of a file behind.
pub(super) fn write_to(
    path: &Path,
    cancel: &AtomicBool,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    write_until(path, &|| cancel.load(Ordering::Relaxed), write)
}

fn write_until(
    path: &Path,
    should_stop: &dyn Fn() -> bool,
    write: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<()> {
    let write = |out: &mut dyn Write| write(&mut Cancellable { out, should_stop });
    if !is_standard(path) {
        return export::to_file(path, write);
    }
    let mut out = BufWriter::new(Pipe { is_closed: false });
    let result = write(&mut out).and_then(|()| Ok(out.flush()?));
    if out.get_ref().is_closed {
        Ok(())
    } else {
        result
    }
}

struct Cancellable<'a> {
    out: &'a mut dyn Write,
    should_stop: &'a dyn Fn() -> bool,
}

fn interruption() -> io::Error {
    io::Error::other("interrupted, and not written")
}

impl Write for Cancellable<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if (self.should_stop)() {
            return Err(interruption());
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Standard output, which remembers whether its reader has gone away.
struct Pipe {
    is_closed: bool,
}

impl Pipe {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.watch(io::stdout().write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.watch(io::stdout().flush())
    }
}

/// The files that `solve` and `evaluate` can write about a partition.
#[derive(clap::Args)]
pub(super) struct OutputArgs {
    /// Write the partition as CSV: vertex,cluster (- for standard output)
    #[arg(short, long, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,

    /// Write the pairs in conflict as CSV: source,target,weight
    #[arg(long, value_name = "FILE")]
    conflicts: Option<PathBuf>,

    /// Write the PACE edit list: one `u v` for each edge to add or to delete
    #[arg(long, value_name = "FILE")]
    edits: Option<PathBuf>,

    /// Write what each vertex's best move would add, and where to, the least firm first:
    /// vertex,cluster,margin,to
    #[arg(long, value_name = "FILE")]
    margins: Option<PathBuf>,

    /// Draw the matrix in the order of the clusters
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl OutputArgs {
    pub(super) fn paths(&self) -> Vec<&Path> {
        [
            &self.output,
            &self.conflicts,
            &self.edits,
            &self.margins,
            &self.plot,
        ]
        .into_iter()
        .flatten()
        .map(|p| &**p)
        .collect()
    }

    /// Whether a file takes standard output, so that the summary must go elsewhere.
    pub(super) fn take_standard_output(&self) -> bool {
        let takes = |path| is_standard(path) || files::descriptor(path) == Some(1);
        self.paths().into_iter().any(takes)
    }

    /// Refuses now what could not be written later.
    pub(super) fn check(&self, instance: &Instance) -> Result<()> {
        let extension = self.plot.as_deref().and_then(Path::extension);
        let is_picture = |other| extension.is_some_and(|given| given.eq_ignore_ascii_case(other));
        if ["png", "pdf", "jpg", "jpeg", "eps"]
            .into_iter()
            .any(is_picture)
        {
            return Err(Error::input(
                "--plot draws SVG, so give it a name that ends in .svg",
            ));
        }
        if self.conflicts.is_some() || self.edits.is_some() {
            conflicts::check(instance.graph()).map_err(|e| e.context("the pairs in conflict"))?;
        }
        Ok(())
    }

    /// Writes the files. `cancel` stops only those that can take far longer than reading the instance
    /// did: the margins, and the pairs of an instance that does not list them. They go last.
    pub(super) fn write(
        &self,
        instance: &Instance,
        partition: &Partition,
        cancel: &AtomicBool,
    ) -> Result<()> {
        let started = Instant::now();
        let is_interrupted = || cancel.load(Ordering::Relaxed) && started.elapsed() > GRACE;
        let is_listed = instance.as_sparse().is_some();
        let stops_pairs = || !is_listed && is_interrupted();
        if let Some(path) = &self.output {
            write_until(path, &|| false, |out| {
                instance.print_partition(partition, export::separator(path), out)
            })?;
        }
        if let Some(path) = &self.plot {
            write_until(path, &|| false, |out| {
                Ok(out.write_all(instance.plot(partition)?.as_bytes())?)
            })?;
        }
        if let Some(path) = &self.edits {
            write_until(path, &stops_pairs, |out| {
                conflicts::write_edits(instance.graph(), partition, out)
            })?;
        }
        if let Some(path) = &self.conflicts {
            write_until(path, &stops_pairs, |out| {
                conflicts::write_csv(instance.graph(), partition, out)
            })?;
        }
        if let Some(path) = &self.margins {
            write_until(path, &is_interrupted, |out| {
                let moves = instance.best_moves_until(partition, &is_interrupted)?;
                let moves = moves.ok_or_else(interruption)?;
                instance.print_margins(partition, &moves, export::separator(path), out)
            })?;
        }
        Ok(())
    }
}

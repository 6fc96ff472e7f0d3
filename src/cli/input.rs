//! The arguments that name an instance.

use std::path::{Path, PathBuf};

use super::Context;
use crate::format::{Unlisted, source};
use crate::instance::Spec;
use crate::{DecimalMark, Error, Format, Instance, Note, ReadOptions, Repeats, Result, files};

const READING: &str = "Reading a file";
/// Files of more bytes get a progress bar.
const SLOW_TO_READ: u64 = 16 << 20;

#[derive(clap::Args)]
pub(super) struct InstanceArgs {
    /// A file, - for standard input, gcd:N, gcd:A..B, or a generator: er:n=100,p=1,q=0.4,
    /// ba:n=100,m=2,q=0.4 or planted:n=100,k=5,noise=0.1 (each takes seed=N)
    pub(super) instance: PathBuf,

    /// The format of the file [default: detected from its content]
    #[arg(long, help_heading = READING)]
    pub(super) format: Option<Format>,

    /// What an unlisted pair is: neutral (0; the default with weights), enemy (-1; the default
    /// without), or any weight up to 0
    #[arg(long, value_name = "W", allow_hyphen_values = true, help_heading = READING)]
    missing: Option<Unlisted>,

    /// The columns of an edge list, each by its name or by its position from 1. Of vectors
    /// and labels: NAMES[,VALUE...], with _ for no names
    #[arg(long, value_name = "SOURCE,TARGET[,WEIGHT]", help_heading = READING)]
    columns: Option<String>,

    /// Turn similarities into weights by subtracting T
    #[arg(long, value_name = "T", allow_hyphen_values = true, help_heading = READING)]
    threshold: Option<f64>,

    /// Turn match probabilities into log-odds, less those of any --threshold
    #[arg(long, help_heading = READING)]
    probabilities: bool,

    /// Larger values repel: a weight is T minus the value, and a probability is that of differing
    #[arg(long, help_heading = READING)]
    distances: bool,

    /// How the values of a repeated pair combine, before any threshold [default: their weights
    /// add up]
    #[arg(long, value_name = "HOW", help_heading = READING)]
    repeats: Option<Repeats>,

    /// The two vertex columns are separate sets of names
    #[arg(long, help_heading = READING)]
    two_mode: bool,

    /// Names to include even if they are in no pair
    #[arg(long, value_name = "FILE", help_heading = READING)]
    vertices: Option<PathBuf>,

    /// The decimal mark, where the file leaves it open
    #[arg(long, value_name = "MARK", help_heading = READING)]
    decimal: Option<DecimalMark>,
}

impl InstanceArgs {
    pub(super) fn is_file(&self) -> bool {
        !self.instance.to_str().is_some_and(Spec::is_built_in)
    }

    /// Loads the instance and prints what its reader has to say.
    pub(super) fn open(&self, context: &Context) -> Result<Instance> {
        self.open_for(false, context)
    }

    /// The same, without the warnings that do not hold if it `is_constrained`.
    pub(super) fn open_for(&self, is_constrained: bool, context: &Context) -> Result<Instance> {
        let options = ReadOptions {
            format: self.format,
            missing: self.missing,
            columns: self.columns.clone(),
            threshold: self.threshold,
            probabilities: self.probabilities,
            decimal: self.decimal,
            distances: self.distances,
            repeats: self.repeats,
            two_mode: self.two_mode,
            vertices: self.vertices.clone(),
            listed_vertices: None,
        };
        let spec = self
            .instance
            .to_str()
            .map_or_else(|| Spec::file(&self.instance), Spec::parse)?;
        if !self.is_file() && options != ReadOptions::default() {
            return Err(Error::input(format!(
                "{} is no file, so the flags for reading one do not apply",
                self.instance.display()
            )));
        }
        let size = std::fs::metadata(&self.instance).map_or(0, |file| file.len());
        let instance = match spec {
            Spec::File(path) if size > SLOW_TO_READ => {
                let reader = context
                    .bar(size)
                    .with_message("reading")
                    .wrap_read(source::open(&path)?);
                Instance::read_file(reader, &path, &options)
            }
            spec => Instance::load(spec, &options),
        };
        let instance = instance.map_err(Error::with_flags)?;
        let holds = |note: &&Note| !(is_constrained && note.presumes_no_constraints());
        for note in instance.notes().iter().filter(holds) {
            context.note(note.with_flags());
        }
        Ok(instance)
    }

    /// Refuses, before any work is done, outputs that cannot be written or that would replace
    /// the instance, one of the other `inputs` or each other.
    pub(super) fn check_outputs(&self, inputs: &[&str], outputs: &[&Path]) -> Result<()> {
        let inputs = inputs
            .iter()
            .filter(|spec| !Instance::PARTITION_WORDS.contains(spec));
        let inputs = inputs
            .map(Path::new)
            .chain(self.is_file().then_some(&*self.instance))
            .chain(self.vertices.as_deref());
        if inputs.clone().filter(|path| is_standard(path)).count() > 1 {
            return Err(Error::input("only one input can come from standard input"));
        }
        let mut taken: Vec<(PathBuf, &str)> = inputs
            .map(|path| {
                if is_standard(path) {
                    Path::new("/dev/stdin")
                } else {
                    path
                }
            })
            .map(|path| (resolved(path), "an input"))
            .collect();
        for &path in outputs {
            if !is_standard(path) {
                files::check_writable(path)?;
            }
            let place = resolved(path);
            let is_device = place.exists() && !place.is_file();
            if let Some((_, what)) = taken.iter().find(|other| other.0 == place && !is_device) {
                let path = path.display();
                return Err(Error::input(format!(
                    "{path} is also {what}; write to another file"
                )));
            }
            taken.push((place, "another output"));
        }
        Ok(())
    }
}

/// Whether `path` stands for standard input or standard output.
pub(super) fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// One spelling for all paths to a file, which need not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let whole = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let in_folder = || {
        Some(
            whole
                .parent()?
                .canonicalize()
                .ok()?
                .join(whole.file_name()?),
        )
    };
    whole
        .canonicalize()
        .ok()
        .or_else(in_folder)
        .unwrap_or(whole)
}

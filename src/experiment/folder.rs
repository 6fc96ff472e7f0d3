//! Which folder takes an experiment's results, and what in it must not be written over.

use std::fs;
use std::path::{Path, PathBuf};

use super::config::{Config, Method, Start, files_in};
use super::manifest::{self, Manifest};
use super::resolved;
use crate::{Error, Result};

/// All that an experiment and its report replace or remove. Logs and partitions get new names.
const REPLACED: [&str; 9] = [
    manifest::FILE,
    resolved::FILE,
    "runs.csv",
    "report.html",
    "tables",
    "figures",
    "slurm/shard.sbatch",
    "slurm/report.sbatch",
    "slurm/submit.sh",
];

/// Refuses a folder in which the results would replace an input, or any file that is not the
/// result of an experiment.
pub(super) fn check(folder: &Path, config: &Config) -> Result<()> {
    let mut taken = Vec::new();
    for name in REPLACED {
        let path = folder.join(name);
        let is_empty_folder = fs::read_dir(&path).is_ok_and(|mut files| files.next().is_none());
        if let Some(real) = path.canonicalize().ok().filter(|_| !is_empty_folder) {
            taken.push((path, real));
        }
    }
    let refuse = |path: &Path, why: &str| {
        let path = path.display();
        Err(Error::input(format!(
            "{path} {why}, and the results would replace it; choose another results folder"
        )))
    };
    // The manifest is written first and looked for last, in case another shard is just starting.
    if folder.join(manifest::FILE).exists() {
        Manifest::read(folder)?;
    } else if let Some((path, _)) = taken.iter().find(|(path, _)| !resolved::is_ours(path)) {
        return refuse(path, "is not from an experiment");
    }
    if taken.is_empty() {
        return Ok(());
    }
    for input in inputs(config) {
        if input
            .canonicalize()
            .is_ok_and(|input| taken.iter().any(|(_, real)| input.starts_with(real)))
        {
            return refuse(&input, "is an input");
        }
    }
    Ok(())
}

/// Every file that the runs read.
fn inputs(config: &Config) -> Vec<PathBuf> {
    let mut inputs = Vec::new();
    inputs.extend(config.best_known.as_ref().map(|table| table.path.clone()));
    for instance in &config.instances {
        inputs.extend(instance.file().map(Path::to_owned));
        inputs.extend(instance.constraints.files().map(Path::to_owned));
        for file in files_in(&mut instance.options.clone()) {
            inputs.push(file.clone());
        }
    }
    for solver in &config.solvers {
        if let Start::File(path) = &solver.start {
            inputs.push(path.clone());
        }
        if let Method::Program(program) = &solver.method {
            let named = program
                .words
                .iter()
                .map(|word| program.directory.join(word));
            inputs.extend(named.filter(|path| path.is_file()));
        }
    }
    inputs
}

/// The folder of the experiment `name` where none is given. No other experiment has the same one.
#[cfg(feature = "cli")]
pub(crate) fn default_folder(name: &str) -> PathBuf {
    use super::{identity, names};

    let readable = names::folder_name(name);
    let unique = format!("{readable}-{}", &identity::of_texts(&[name])[..8]);
    // Version 0.1.0 used the slug for every name, and its folders must still resume.
    let [slug, readable, unique] =
        [names::slug(name), readable, unique].map(|last| Path::new("results").join(last));
    let holder = |folder: &Path| Manifest::read(folder).ok().map(|manifest| manifest.name);
    if holder(&slug).is_some_and(|holder| holder == name) {
        slug
    } else if !unique.exists()
        && name.contains(char::is_alphanumeric)
        && holder(&readable).is_none_or(|holder| holder == name)
    {
        readable
    } else {
        unique
    }
}

//! `corrclust slurm`.

use std::env;
use std::num::NonZeroUsize;
use std::path::{self, Path};

use super::context::{Context, Status};
use super::run::ConfigArgs;
use crate::experiment::slug;
use crate::number::counted;
use crate::number::grouped;
use crate::{Error, Experiment, Result, files};

/// A shard that needs less than this is left with the cluster's default memory.
const MODEST_MEMORY: u64 = 512 << 20;

/// Task numbers must lie below Slurm's `MaxArraySize`, which is this unless a cluster raises it.
const DEFAULT_MAX_ARRAY_SIZE: usize = 1001;

/// Write the Slurm job array for an experiment, and the report job that follows it
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  corrclust slurm configs/q-sweep.toml --shards 20 --out results/q
  sh results/q/slurm/submit.sh --partition=short --time=1:00:00

The scripts go into DIR/slurm. The options of submit.sh are handed to sbatch, and submitting again
resumes. Every node must see this program, the config, the instances and DIR at the same paths.")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The number of tasks in the job array; no more are made than there is work for
    #[arg(long, value_name = "N")]
    shards: NonZeroUsize,
    /// Cores for each task [default: the threads of one run]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    let (experiment, folder) = args.config.open(context)?;
    let program = match &context.launcher {
        Some(words) => words
            .iter()
            .map(quoted)
            .collect::<Result<Vec<_>>>()?
            .join(" "),
        None => quoted(env::current_exe()?)?,
    };
    let least = experiment.plan.most_threads();
    let threads = args.threads.map_or(least, NonZeroUsize::get);
    if threads < least {
        return Err(Error::input(format!(
            "--threads must be at least {least}, the config's `threads`"
        )));
    }
    let shards = args.shards.get().min(experiment.plan.jobs);
    if shards < args.shards.get() {
        let shards = counted(shards, "shard");
        context.note(format_args!(
            "warning: there is work for only {shards}, so no more are made"
        ));
    }
    if shards >= DEFAULT_MAX_ARRAY_SIZE {
        context.note(format_args!(
            "warning: Slurm refuses {} unless its MaxArraySize is raised from {}; \
             look at `scontrol show config`, or pass --shards {}",
            counted(shards, "task"),
            grouped(DEFAULT_MAX_ARRAY_SIZE as i128),
            DEFAULT_MAX_ARRAY_SIZE - 1
        ));
    }
    let absolute = path::absolute(&folder)?;
    let name = slug(&experiment.plan.manifest.name);
    let scripts = [
        (
            "shard.sbatch",
            shard_script(
                &program,
                &args.config,
                &experiment,
                shards,
                threads,
                &absolute,
            )?,
        ),
        ("report.sbatch", report_script(&program, &name, &absolute)?),
        ("submit.sh", submit_script(&absolute.join("slurm"))?),
    ];
    // With the plan in place, the report can name the runs of a shard that never started.
    experiment.agenda(&folder)?;
    experiment.write_plan(&folder, Some(shards))?;
    for (file, script) in scripts {
        files::write_text(&folder.join("slurm").join(file), &script)?;
    }
    let (size, shards) = (experiment.plan.manifest.size(), counted(shards, "shard"));
    context.note(format_args!("{size}, in {shards}. Submit them with:"));
    context.print(format_args!(
        "sh {}",
        quoted(folder.join("slurm/submit.sh"))?
    ))?;
    Ok(Status::Success)
}

/// No path appears in an `#SBATCH` line, where Slurm's own quoting rules would apply.
fn shard_script(
    program: &str,
    args: &ConfigArgs,
    experiment: &Experiment,
    shards: usize,
    threads: usize,
    folder: &Path,
) -> Result<String> {
    let name = slug(&experiment.plan.manifest.name);
    let bytes = experiment
        .plan
        .memory
        .iter()
        .max()
        .map_or(0, |&most| most.saturating_mul(threads as u64));
    let memory = match bytes {
        ..MODEST_MEMORY => String::new(),
        _ => format!("#SBATCH --mem={}M\n", (bytes >> 20) * 5 / 4 + 256),
    };
    let mut overrides = String::new();
    for instance in &args.instances {
        overrides += &format!(" --instances={}", quoted(instance)?);
    }
    if let Some(path) = &args.best_known {
        overrides += &format!(" --best-known={}", quoted(path)?);
    }
    Ok(format!(
        "#!/bin/sh\n\
         #SBATCH --job-name={name}\n\
         #SBATCH --array=1-{shards}\n\
         #SBATCH --cpus-per-task={threads}\n\
         {memory}\
         {log}\n\
         cd {here} || exit\n\
         exec {program} run {config} --out {folder}{overrides} \\\n    \
         --threads {threads} --shard \"$SLURM_ARRAY_TASK_ID/{shards}\"\n",
        log = log_to("shard-%a.log", folder),
        here = quoted(env::current_dir()?)?,
        config = quoted(path::absolute(&args.config)?)?,
        folder = quoted(folder)?,
    ))
}

fn report_script(program: &str, name: &str, folder: &Path) -> Result<String> {
    Ok(format!(
        "#!/bin/sh\n\
         #SBATCH --job-name={name}-report\n\
         {}\n\
         exec {program} report {}\n",
        log_to("report.log", folder),
        quoted(folder)?,
    ))
}

/// Sends a job's output to a file in the folder that it is submitted from. Slurm reads `%` and `\`
/// as patterns even in that folder's path, and then only the shell can open the file.
fn log_to(pattern: &str, folder: &Path) -> String {
    let real = folder.canonicalize().unwrap_or_else(|_| folder.into());
    if !real.to_string_lossy().contains(['%', '\\']) {
        return format!("#SBATCH --output={pattern}");
    }
    let file = pattern.replace("%a", "$SLURM_ARRAY_TASK_ID");
    format!("#SBATCH --output=/dev/null\nexec >\"{file}\" 2>&1")
}

/// Takes the array option out of the script's arguments, in each spelling that `sbatch` accepts.
const WITHOUT_ARRAY: &str = r#"# The report is one job, whichever tasks were asked for.
unset SBATCH_ARRAY_INX
is_value=
for argument; do
    shift
    case $is_value:$argument in
    yes:*) is_value= ;;
    :-a | :--ar | :--arr | :--arra | :--array) is_value=yes ;;
    :-a?* | :--ar=* | :--arr=* | :--arra=* | :--array=*) ;;
    *) set -- "$@" "$argument" ;;
    esac
done
"#;

fn submit_script(scripts: &Path) -> Result<String> {
    Ok(format!(
        "#!/bin/sh\n\
         # Any arguments are handed to sbatch. The report follows the shards however they end.\n\
         set -e\n\
         cd {}\n\
         array=$(sbatch --parsable \"$@\" shard.sbatch)\n\
         echo \"Submitted job array $array\"\n\
         {WITHOUT_ARRAY}\
         sbatch \"$@\" --dependency=\"afterany:${{array%%;*}}\" report.sbatch\n",
        quoted(scripts)?,
    ))
}

/// One word for a POSIX shell, whatever it holds.
fn quoted(path: impl AsRef<Path>) -> Result<String> {
    let path = path.as_ref();
    let unwritable = || Error::input(format!("{} is not valid Unicode", path.display()));
    let text = path.to_str().ok_or_else(unwritable)?;
    let is_plain = text
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || b"/._-".contains(&byte));
    Ok(if is_plain {
        text.into()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    })
}

//! The command line: the only place that prints or handles signals.

mod certify;
mod completions;
mod constraints;
mod context;
mod evaluate;
mod export;
mod input;
mod irregular;
mod output;
mod prove;
mod replicate;
mod report;
mod run;
mod slurm;
mod solve;
mod summary;
mod verify;

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{Registry, Result};
use context::{Context, Status};

/// Correlation clustering: given who is friend and who is enemy, find the partition with the
/// fewest conflicts.
#[derive(Parser)]
#[command(name = "corrclust", version, arg_required_else_help = true, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  corrclust solve friends.csv --output clusters.csv
  corrclust solve gcd:500 --solver greedy
  corrclust run configs/quick.toml

Exit status: 0 success, 1 a check failed, 2 bad usage or input, 130 after Ctrl-C.";

#[derive(Subcommand)]
enum Command {
    // Instances and partitions.
    Solve(solve::Args),
    Evaluate(evaluate::Args),
    Export(export::Args),
    // Proofs and the paper.
    Certify(certify::Args),
    Verify(verify::Args),
    Replicate(replicate::Args),
    Prove(prove::Args),
    Irregular(irregular::Args),

    // Experiments.
    Run(run::Args),
    Report(report::Args),
    Slurm(slurm::Args),
    Completions(completions::Args),
}

impl Command {
    fn run(self, context: &Context) -> Result<Status> {
        match self {
            // Instances and partitions.
            Self::Solve(args) => solve::run(args, context),
            Self::Evaluate(args) => evaluate::run(args, context),
            Self::Export(args) => export::run(args, context),
            // Proofs and the paper.
            Self::Certify(args) => certify::run(args, context),
            Self::Verify(args) => verify::run(args, context),
            Self::Replicate(args) => replicate::run(args, context),
            Self::Prove(args) => prove::run(args, context),
            Self::Irregular(args) => irregular::run(args, context),

            // Experiments.
            Self::Run(args) => run::run(args, context),
            Self::Report(args) => report::run(args, context),
            Self::Slurm(args) => slurm::run(args, context),
            Self::Completions(args) => completions::run(args, context),
        }
    }
}

/// Runs the command that the process's arguments give.
///
/// ```no_run
/// fn main() -> std::process::ExitCode {
///     corrclust::cli::main()
/// }
/// ```
pub fn main() -> ExitCode {
    main_with(Registry::default())
}

/// The whole command line, with the solvers of this registry.
///
/// ```no_run
/// use corrclust::{Registry, cli, solver::Annealing};
///
/// fn main() -> std::process::ExitCode {
///     let mut registry = Registry::default();
///     registry.register::<Annealing>("mine");
///     cli::main_with(registry)
/// }
/// ```
pub fn main_with(registry: Registry) -> ExitCode {
    run(Cli::parse(), &Context::new(registry)).into()
}

/// Runs a command inside another program, and returns its exit status. `launcher` is what a script
/// has to call in place of that program.
#[doc(hidden)]
pub fn run_command(launcher: Vec<PathBuf>, mut arguments: Vec<OsString>) -> u8 {
    arguments.insert(0, "corrclust".into());
    let mut context = Context::new(Registry::default());
    context.launcher = Some(launcher);
    let status = run(Cli::parse_from(arguments), &context);
    let _ = std::io::stdout().flush();
    status
}

fn run(cli: Cli, context: &Context) -> u8 {
    let result = cli.command.run(context);
    if let Err(error) = &result {
        context.note(format_args!("error: {error}"));
    }
    match result {
        _ if context.interrupted() => context::INTERRUPTED,
        Ok(Status::Success) => 0,
        Ok(Status::CheckFailed) => 1,
        Err(_) => 2,
    }
}

//! `corrclust export`: writes an instance in another format.

use std::path::PathBuf;

use super::context::{Context, Status};
use super::input::InstanceArgs;
use super::output::write_to;
use crate::format::{Names, export, partition_file};
use crate::{Format, Result};

const EXAMPLES: &str = "\
Examples:
  corrclust export gcd:500 --output gcd500.gr
  corrclust export friends.csv --to multicut --output friends.txt
  corrclust export planted:n=1e5,k=100,degree=20 --output planted.csv.gz --truth truth.csv";

/// Write an instance in another format
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// The file to write (- for standard output); a name that ends in .gz is packed
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    /// The format to write [default: by the extension, such as .gr, .graph or .mtx; else edges]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,

    /// Also write the clusters that were planted in a planted: instance
    #[arg(long, value_name = "FILE")]
    truth: Option<PathBuf>,
}

pub(super) fn run(mut args: Args, context: &Context) -> Result<Status> {
    // With no file to read, --format can only mean the file to write.
    if !args.input.is_file() && args.to.is_none() {
        args.to = args.input.format.take();
    }
    let format = args
        .to
        .or_else(|| Format::of_path(&args.output))
        .unwrap_or(Format::Edges);
    let outputs: Vec<_> = [&*args.output]
        .into_iter()
        .chain(args.truth.as_deref())
        .collect();
    args.input.check_outputs(&[], &outputs)?;
    let instance = args.input.open(context)?;
    let truth = args
        .truth
        .as_ref()
        .map(|_| instance.partition("truth", 0))
        .transpose()?;

    let (graph, separator) = (instance.graph(), export::separator(&args.output));
    let cancel = context.cancel_flag();
    write_to(&args.output, &cancel, |out| {
        export::instance(graph, format, separator, out)
    })?;
    context.note(format_args!("note: written as {}", format.title()));
    let first = export::renumbers_from(&graph.names, format);
    if let Some(first) = first {
        let (name, title) = (instance.name(0), format.title());
        context.note(format_args!(
            "note: {title} has no names, so the vertices are numbered in order: {name} is {first}"
        ));
    }
    if let Some((path, truth)) = args.truth.zip(truth) {
        // The truth must fit the file beside it, and so takes that file's numbers.
        let numbers = first.map(|first| Names::Range {
            first,
            count: truth.vertices(),
        });
        let names = numbers.as_ref().unwrap_or(&graph.names);
        write_to(&path, &cancel, |out| {
            partition_file::write(names, &truth, export::separator(&path), out)
        })?;
    }
    Ok(Status::Success)
}

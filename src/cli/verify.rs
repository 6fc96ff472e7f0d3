//! `corrclust verify`: feeds the rows of a certificate file to the verifier.

use std::borrow::Cow;
use std::path::Path;

use super::input::InstanceArgs;
use super::summary::Summary;
use super::{Context, Status};
use crate::format::{self, text::shown};
use crate::number::{grouped, parse_count};
use crate::solver::DEFAULT_SEED;
use crate::verifier::Shape;
use crate::verifier::Verifier;
use crate::{Error, Instance, Oracle, Partition, Result, Total};

pub(super) const HEADER: &str = "corrclust-certificate";

const EXAMPLES: &str = "\
Examples:
  corrclust verify gcd:500 --partition spf --certificate proof.csv --json
  corrclust verify friends.csv --partition clusters.csv --certificate proof.csv

Exit status: 0 if the certificate is valid, whatever the gap; 1 if it is refused.";

/// Check a certificate, and compare its bound with the conflicts of a partition
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    #[command(flatten)]
    input: InstanceArgs,

    /// A file, singletons, random, spf, modified or truth
    #[arg(long)]
    partition: String,

    /// The certificate, as `certify` writes it (- for standard input)
    #[arg(long, value_name = "FILE")]
    certificate: String,

    /// The seed of the partition `random`
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SEED, value_parser = parse_count)]
    seed: u64,

    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub(super) fn run(args: Args, context: &Context) -> Result<Status> {
    args.input
        .check_outputs(&[&args.partition, &args.certificate], &[])?;
    let instance = args.input.open(context)?;
    let partition = instance.partition(&args.partition, args.seed)?;
    let conflicts = instance.conflicts(&partition);
    let mut reader = Reader {
        instance: &instance,
        verifier: Verifier::new(&instance),
        version: None,
        multiplicity: None,
        vertices: Vec::new(),
    };
    let mut is_refused = false;
    let read = format::for_each_record(Path::new(&args.certificate), |line, fields| {
        reader.read(fields).map_err(|cause| {
            is_refused = true;
            Error::input(format_args!("row {line}: {cause}"))
        })
    });
    let refusal = match read {
        Err(error) if !is_refused => return Err(error),
        Err(error) => error.to_string(),
        Ok(()) if reader.version.is_none() => format!(
            "{}: row 1: expected `{HEADER},1`, and the file is empty",
            args.certificate
        ),
        Ok(()) => {
            let mut summary = summarise(&instance, &partition, conflicts, reader.verifier.bound());
            summary.key("valid", true).line("certificate", "valid");
            return summary
                .print(args.json, false, context)
                .map(|()| Status::Success);
        }
    };
    context.note(format_args!("refused: {refusal}"));
    if instance.gcd().is_none() {
        context.note("note: the instance must be read with the same flags that `certify` had");
    }
    if args.json {
        let mut summary = Summary::new(
            instance.vertices(),
            conflicts,
            partition.clusters(),
            instance.scale(),
        );
        summary
            .total("lower_bound", None, instance.scale())
            .key("optimal", false)
            .key("valid", false)
            .key("error", refusal);
        summary.print(true, false, context)?;
    }
    Ok(Status::CheckFailed)
}

struct Reader<'a> {
    instance: &'a Instance,
    verifier: Verifier<'a, Instance>,
    version: Option<u8>,
    /// The last one, with its text. Millions of rows may have the same.
    multiplicity: Option<(String, Total)>,
    vertices: Vec<usize>,
}

impl Reader<'_> {
    /// Takes one row, or says what is wrong with it.
    fn read(&mut self, fields: &[Cow<str>]) -> std::result::Result<(), String> {
        // A spreadsheet pads short rows with empty cells.
        let length = fields
            .iter()
            .rposition(|field| !field.is_empty())
            .map_or(0, |last| last + 1);
        let (word, multiplicity, names) = match &fields[..length] {
            [] => return Ok(()),
            [word] => (word, "", &[][..]),
            [word, multiplicity, names @ ..] => (word, &**multiplicity, names),
        };
        let is = |expected: &str| word.eq_ignore_ascii_case(expected);
        let shape = match self.version {
            None if is(HEADER) && names.is_empty() => {
                self.version = multiplicity
                    .parse()
                    .ok()
                    .filter(|version| (1..=2).contains(version));
                return self
                    .version
                    .map(drop)
                    .ok_or_else(|| format!("unknown version {}", shown(multiplicity)));
            }
            None => return Err(format!("expected `{HEADER},1`")),
            Some(_) if is("star") => Shape::Star,
            Some(_) if is("cycle") => Shape::Cycle,
            Some(2) if is("web") => Shape::Web,
            Some(_) => return Err(format!("expected star or cycle, not {}", shown(word))),
        };
        let multiplicity = match &self.multiplicity {
            Some((text, value)) if text == multiplicity => *value,
            _ => {
                let value = self.instance.scale().parse(multiplicity);
                let value = value.map_err(|cause| format!("the multiplicity {cause}"))?;
                self.multiplicity.insert((multiplicity.to_owned(), value)).1
            }
        };
        self.vertices.clear();
        for name in names {
            let vertex = self.instance.vertex_in_cell(name);
            self.vertices
                .push(vertex.ok_or_else(|| format!("unknown vertex {}", shown(name)))?);
        }
        let admitted = self.verifier.admit(shape, multiplicity, &self.vertices);
        admitted.map_err(|flaw| flaw.describe(|vertex| shown(&self.instance.name(vertex))))
    }
}

/// What `certify` and `verify` both report.
pub(super) fn summarise(
    instance: &Instance,
    partition: &Partition,
    conflicts: Total,
    bound: Total,
) -> Summary {
    let (scale, gap) = (instance.scale(), conflicts - bound);
    let text = |total| {
        let exact = scale.format(total);
        exact.parse().map_or(exact, grouped)
    };
    let percent = 100.0 * gap as f64 / conflicts.max(1) as f64;
    let mut summary = Summary::new(instance.vertices(), conflicts, partition.clusters(), scale);
    summary
        .total("lower_bound", Some(bound), scale)
        .total("gap", Some(gap), scale)
        .key("optimal", gap == 0)
        .line("lower bound", text(bound))
        .line("gap", format_args!("{} ({percent:.2}%)", text(gap)))
        .line(
            "optimal",
            if gap == 0 {
                "yes, proved"
            } else {
                "not proved"
            },
        );
    summary
}

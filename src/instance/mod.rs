//! An instance as a user names it: an oracle with the user's vertex names and units.

mod arrays;
mod constraints;
mod features;
mod solve;
mod spec;

use std::fmt;
use std::io::{Read, Write};
use std::path::Path;

pub use arrays::Vertices;
pub(crate) use spec::Spec;

use crate::format::table::{Input, Table};
use crate::format::{self, Graph, Names, Notes, Sides, export, partition_file, source};
use crate::oracle::{AnyOracle, Gcd, ensure_partition_fits, forward_oracle};
use crate::{
    ConstraintOptions, Constraints, Error, Format, Note, Oracle, Partition, ReadOptions, Result,
    Scale, paper,
};

/// An [`Oracle`] from a file, a generator or the integers, which knows its vertices by name.
///
/// ```
/// use corrclust::{Executor, Instance, ReadOptions, solver::Auto};
///
/// let table = "from,to,weight\nAda,Ben,1.5\nBen,Cy,0.5\nAda,Cy,-2\n";
/// let instance = Instance::read(table.as_bytes(), &ReadOptions::default())?;
/// let outcome = Executor::new().run(&Auto::default(), &instance)?;
/// assert_eq!(instance.scale().format(outcome.conflicts()), "0.5");
///
/// let cluster = |name| outcome.partition().cluster_of(instance.vertex(name).unwrap());
/// assert_eq!(cluster("Ada"), cluster("Ben"));
/// # Ok::<(), corrclust::Error>(())
/// ```
pub struct Instance {
    graph: Graph,
    notes: Vec<Note>,
    truth: Option<Partition>,
}

forward_oracle!(Instance, graph);

impl Instance {
    /// The words that [`partition`](Self::partition) takes in place of a file.
    pub(crate) const PARTITION_WORDS: [&str; 5] =
        ["singletons", "random", "spf", "modified", "truth"];

    /// Whether `spec` is the word `greedy`. Unlike the other words it yields to a file of that name,
    /// which released versions read.
    pub(crate) fn means_greedy(spec: &str) -> bool {
        spec == "greedy" && !Path::new(spec).is_file()
    }

    /// Opens a file, `-` for standard input, `gcd:N`, `gcd:A..B`, or a generator such as
    /// `er:n=100,q=0.4`. The options concern files only.
    ///
    /// ```
    /// use corrclust::{Instance, Oracle, ReadOptions};
    ///
    /// let instance = Instance::open("gcd:15..20", &ReadOptions::default())?;
    /// assert_eq!((instance.vertices(), instance.name(0)), (6, "15".to_owned()));
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the spec or the file is malformed, or the instance would not fit in memory.
    pub fn open(spec: &str, options: &ReadOptions) -> Result<Self> {
        Self::load(Spec::parse(spec)?, options)
    }

    /// Reads an instance in any format, packed with gzip or not.
    ///
    /// # Errors
    /// As [`open`](Self::open).
    pub fn read(reader: impl Read + Send, options: &ReadOptions) -> Result<Self> {
        Self::read_table(Table::new(reader)?, None, options)
    }

    pub(crate) fn load(spec: Spec, options: &ReadOptions) -> Result<Self> {
        let (oracle, first, truth) = match spec {
            Spec::File(path) => return Self::read_file(source::open(&path)?, &path, options),
            Spec::Gcd(gcd) => {
                let first = gcd.first();
                (AnyOracle::Gcd(gcd), first, None)
            }
            Spec::Generated(generator) => {
                let (oracle, truth) = generator.generate()?;
                (oracle, 1, truth)
            }
        };
        let names = Names::Range {
            first,
            count: oracle.vertices(),
        };
        let graph = Graph {
            oracle,
            names,
            scale: Scale::default(),
            sides: Sides::default(),
        };
        Ok(Self {
            graph,
            notes: Vec::new(),
            truth,
        })
    }

    /// Reads the file at `path` through a reader that is already open on it.
    pub(crate) fn read_file(
        reader: impl Read + Send,
        path: &Path,
        options: &ReadOptions,
    ) -> Result<Self> {
        Table::new(reader)
            .and_then(|table| Self::read_table(table, Some(path), options))
            .map_err(|error| error.context(source::title(path)))
    }

    pub(crate) fn read_table(
        table: Table,
        path: Option<&Path>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut notes = Notes::default();
        let graph = format::read(table, path, options, &mut notes)?;
        Ok(Self {
            graph,
            notes: notes.0,
            truth: None,
        })
    }

    pub(crate) fn any(&self) -> &AnyOracle {
        &self.graph.oracle
    }

    pub(crate) fn graph(&self) -> &Graph {
        &self.graph
    }

    /// The integers, if the instance is `gcd:`.
    pub fn gcd(&self) -> Option<&Gcd> {
        match &self.graph.oracle {
            AnyOracle::Gcd(gcd) => Some(gcd),
            _ => None,
        }
    }

    /// The name of a vertex, as the input has it.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn name(&self, vertex: usize) -> String {
        assert!(vertex < self.vertices(), "no vertex {vertex}");
        self.graph.names.name(vertex)
    }

    /// The vertex of that name.
    pub fn vertex(&self, name: &str) -> Option<usize> {
        self.graph.names.vertex(name)
    }

    /// The vertex in a CSV cell, which [`push_cell`](Self::push_cell) or a person wrote.
    pub(crate) fn vertex_in_cell(&self, cell: &str) -> Option<usize> {
        self.graph.names.vertex_in_cell(cell)
    }

    /// Appends the name of a vertex as a CSV cell that stays text in a spreadsheet.
    pub(crate) fn push_cell(&self, vertex: usize, row: &mut Vec<u8>) {
        self.graph.names.push_cell(vertex, row);
    }

    /// What the reader decided, dropped or rounded.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// What turns weights and totals back into the units of the input.
    pub fn scale(&self) -> Scale {
        self.graph.scale
    }

    /// Whether rounding has changed any weight. If so, totals and proofs of optimality are those
    /// of the rounded weights, and the [`notes`](Self::notes) say how they were rounded.
    pub fn is_rounded(&self) -> bool {
        self.graph.scale.is_rounded
    }

    /// The side of a vertex in two-mode data, 0 or 1, or the number of its table among linked ones.
    pub fn side(&self, vertex: usize) -> Option<usize> {
        Some(self.graph.sides.of(vertex)? as usize)
    }

    /// The constraints that these options name, with what their reader has to say.
    ///
    /// # Errors
    /// If a file is malformed or invents a vertex, or the constraints contradict each other.
    pub fn constraints(&self, options: &ConstraintOptions) -> Result<(Constraints, Vec<Note>)> {
        constraints::read(&self.graph, options)
    }

    /// As [`partition`](Self::partition), for a solver to start from. A file may lack vertices, as
    /// when the instance has grown since. Each then starts alone, and a warning says so.
    ///
    /// # Errors
    /// If the instance has no such partition, or the file repeats or invents a vertex.
    pub fn start(&self, spec: &str, seed: u64) -> Result<(Partition, Option<Note>)> {
        let path = Path::new(spec);
        if Self::PARTITION_WORDS.contains(&spec) || spec != "-" && !path.exists() {
            return Ok((self.partition(spec, seed)?, None));
        }
        self.partition_in(&Input::File(path.into()), true)
    }

    pub(crate) fn partition_in(
        &self,
        input: &Input,
        is_start: bool,
    ) -> Result<(Partition, Option<Note>)> {
        let (names, sides) = (&self.graph.names, &self.graph.sides);
        let (partition, missing) =
            input.read(|table| partition_file::read_partial(table, names, sides))?;
        let mut notes = Notes::default();
        if let Some(missing) = missing {
            let file = input.title();
            if !is_start {
                return Err(Error::input(missing).context(file));
            }
            notes.warn(format!("{file}: {missing}; each such vertex starts alone"));
        }
        Ok((partition, notes.0.pop()))
    }

    /// The partition in a file, or `singletons`, `random` (by `seed`), `spf`, `modified` and
    /// `greedy` (of `gcd:`), or `truth` (of `planted:`).
    ///
    /// ```
    /// use corrclust::{Instance, Oracle, ReadOptions};
    ///
    /// let instance = Instance::open("planted:n=30,k=3,noise=0", &ReadOptions::default())?;
    /// assert_eq!(instance.conflicts(&instance.partition("truth", 0)?), 0);
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the instance has no such partition, or the file misses, repeats or invents a vertex.
    pub fn partition(&self, spec: &str, seed: u64) -> Result<Partition> {
        ensure_partition_fits(self.vertices())?;
        let only_for =
            |kind| Error::input(format!("the partition '{spec}' needs a {kind} instance"));
        match spec {
            "singletons" => Ok(Partition::singletons(self.vertices())),
            "random" => Ok(Partition::random(self.vertices(), seed)),
            "spf" => paper::spf(self.gcd().ok_or_else(|| only_for("gcd:"))?),
            "modified" => paper::modified(self.gcd().ok_or_else(|| only_for("gcd:"))?),
            _ if Self::means_greedy(spec) => self.greedy_partition(),
            "truth" => self.truth.clone().ok_or_else(|| only_for("planted:")),
            _ if spec != "-" && !Path::new(spec).exists() => Err(Error::input(format!(
                "{spec}: no such file; a partition is a file or one of {}, greedy",
                Self::PARTITION_WORDS.join(", ")
            ))),
            _ => Ok(self.partition_in(&Input::File(spec.into()), false)?.0),
        }
    }

    pub(crate) fn greedy_partition(&self) -> Result<Partition> {
        ensure_partition_fits(self.vertices())?;
        let refusal = || Error::input("the partition 'greedy' needs a gcd: instance");
        paper::greedy(self.gcd().ok_or_else(refusal)?)
    }

    /// Writes a partition as CSV under the names of the input, whole or not at all.
    ///
    /// # Errors
    /// If the partition is of another instance, or the file cannot be written.
    pub fn write_partition(&self, partition: &Partition, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        export::to_file(path, |out| {
            self.print_partition(partition, export::separator(path), out)
        })
    }

    pub(crate) fn print_partition(
        &self,
        partition: &Partition,
        separator: u8,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.check_covers(partition)?;
        partition_file::write(&self.graph.names, partition, separator, out)
    }

    pub(crate) fn check_covers(&self, partition: &Partition) -> Result<()> {
        match partition.vertices() == self.vertices() {
            true => Ok(()),
            false => Err(Error::input("the partition is of another instance")),
        }
    }

    /// Writes the instance, whole or not at all. The numbered formats keep the order of the
    /// vertices and not their names.
    ///
    /// ```
    /// use corrclust::{Format, Instance, ReadOptions};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("small.gr");
    /// Instance::open("gcd:4", &ReadOptions::default())?.export(Format::Pace, &path)?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "p cep 3 1\n1 3\n");
    /// # Ok::<(), corrclust::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the format cannot hold the instance, or it is too large to write.
    pub fn export(&self, format: Format, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        export::to_file(path, |out| {
            export::instance(&self.graph, format, export::separator(path), out)
        })
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Instance");
        fields
            .field("vertices", &self.vertices())
            .field("notes", &self.notes);
        fields.finish_non_exhaustive()
    }
}

//! The `solvers` of a config: registered solvers and outside programs, swept and chained.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::conditions::Conditions;
use super::item::{self, Item};
use super::sweep::{self, Setting};
use crate::experiment::manifest::SweepPoint;
use crate::experiment::names;
use crate::experiment::program::{self, Program};
use crate::solver::AnySolver;
use crate::{Error, Format, Instance, Registry, Result};

const SHARED_KEYS: &[&str] = &["label", "seeds", "time_limit", "threads", "max_vertices"];
const SOLVER_KEYS: &[&str] = &["solver", "start"];
const PROGRAM_KEYS: &[&str] = &["command", "format", "grace", "directory"];

pub(in crate::experiment) struct SolverSpec {
    pub label: String,
    pub method: Method,
    pub start: Start,
    pub conditions: Conditions,
    /// It is not run on larger instances.
    pub max_vertices: Option<usize>,
    /// The label before any sweep, and the swept values, its own and those of its start.
    pub point: SweepPoint,
    pub place: String,
}

#[derive(Clone)]
pub(in crate::experiment) enum Method {
    /// A solver of the registry, under this name.
    Registered(String, AnySolver),
    Program(Program),
}

#[derive(Clone, PartialEq)]
pub(in crate::experiment) enum Start {
    /// Whatever the solver does when it is given none.
    Own,
    Named(&'static str),
    File(PathBuf),
    /// The result of an earlier solver, with the same instance and seed.
    Solver(usize),
}

impl SolverSpec {
    /// Whether `label` is its own, or that of the entry that it was expanded from.
    pub(in crate::experiment) fn answers_to(&self, label: &str) -> bool {
        self.label == label || self.point.family == label
    }

    /// The threads of a run whose result may depend on them. It is one unless the config says.
    pub(in crate::experiment) fn timed_threads(&self) -> Option<usize> {
        let timed =
            self.conditions.time_limit.is_some() || matches!(self.method, Method::Program(_));
        timed.then(|| self.conditions.threads.unwrap_or(1))
    }
}

pub(super) fn read(
    item: &Item,
    defaults: &Conditions,
    folder: &Path,
    registry: &Registry,
) -> Result<Vec<SolverSpec>> {
    let entries = item.elements()?;
    let mut reader = Reader {
        entries,
        defaults,
        folder,
        registry,
        specs: Vec::new(),
    };
    for entry in entries {
        if !entry.value.is_table() {
            return Err(entry.expected("a table such as { solver = \"greedy\" }"));
        }
        reader.expand(entry)?;
    }
    let mut labels = HashSet::new();
    match reader.specs.iter().find(|spec| !labels.insert(&spec.label)) {
        Some(SolverSpec { label, place, .. }) => Err(Error::input(format!(
            "{place}: two solvers are labelled `{label}`; give each a `label` of its own"
        ))),
        None => Ok(reader.specs),
    }
}

struct Reader<'a> {
    entries: &'a [Item],
    defaults: &'a Conditions,
    folder: &'a Path,
    registry: &'a Registry,
    specs: Vec<SolverSpec>,
}

impl Reader<'_> {
    /// Adds one solver for each combination of the entry's values and each solver it starts from.
    fn expand(&mut self, entry: &Item) -> Result<()> {
        let (head, own_keys) = match (entry.get("solver"), entry.get("command")) {
            (Some(solver), None) => (solver, SOLVER_KEYS),
            (None, Some(command)) => (command, PROGRAM_KEYS),
            (Some(_), Some(command)) => {
                return Err(command.error("give this or `solver`, not both"));
            }
            (None, None) => return Err(entry.missing("solver")),
        };
        let keys = [own_keys, SHARED_KEYS].concat();
        let conditions = self.defaults.under(entry)?;
        let max_vertices = entry.read("max_vertices", Item::positive)?;
        let starts = entry
            .read("start", |start| self.starts(start))?
            .unwrap_or(vec![Start::Own]);
        let combinations = sweep::combinations(entry, &keys)?;
        let count = self.specs.len() + combinations.len() * starts.len();
        sweep::ensure_entries(count, entry)?;
        sweep::ensure_runs(count.saturating_mul(conditions.seeds.len()), entry)?;
        for settings in combinations {
            let method = match own_keys {
                SOLVER_KEYS => self.registered(entry, head, &settings, &keys)?,
                _ => self.program(entry, head, &settings, &keys, &conditions)?,
            };
            let family = self.family(entry, head)?;
            for start in &starts {
                let (mut conditions, mut values) = (conditions.clone(), Vec::new());
                if let Start::Solver(earlier) = *start {
                    if let Some(seeds) = entry.get("seeds") {
                        return Err(seeds.error("a chained solver has the seeds of its start"));
                    }
                    conditions
                        .seeds
                        .clone_from(&self.specs[earlier].conditions.seeds);
                    values = inherited(&self.specs[earlier].point, &settings);
                }
                values.extend(sweep::point(&settings));
                self.specs.push(SolverSpec {
                    label: names::titled(&family, &values),
                    method: method.clone(),
                    start: start.clone(),
                    conditions,
                    max_vertices,
                    point: SweepPoint {
                        family: family.clone(),
                        values,
                    },
                    place: head.place(),
                });
            }
        }
        Ok(())
    }

    /// The entry's label, or else its solver's name, with its settings if another has that name.
    fn family(&self, entry: &Item, head: &Item) -> Result<String> {
        if let Some(label) = entry.read("label", Item::text)? {
            return Ok(label.into());
        }
        let name = head.elements()?[0].text()?;
        let namesakes = self.entries.iter().filter(|other| {
            other.get("label").is_none()
                && other.get(&head.key).is_some_and(|h| h.value == head.value)
        });
        if namesakes.count() == 1 {
            return Ok(name.into());
        }
        let fixed = entry
            .children
            .iter()
            .filter(|item| item.key != head.key && !sweep::is_swept(item));
        let fixed: Vec<_> = fixed
            .map(|item| (item.key.clone(), item::plain(&item.value)))
            .collect();
        Ok(names::titled(name, &fixed))
    }

    fn starts(&self, item: &Item) -> Result<Vec<Start>> {
        let text = item.text()?;
        if let Some(named) = Instance::PARTITION_WORDS
            .into_iter()
            .find(|&named| named == text)
        {
            return Ok(vec![Start::Named(named)]);
        }
        let earlier = (0..self.specs.len()).filter(|&spec| self.specs[spec].answers_to(text));
        let earlier: Vec<_> = earlier.map(Start::Solver).collect();
        if !earlier.is_empty() {
            return Ok(earlier);
        }
        let path = self.folder.join(text);
        if path.is_file() {
            return Ok(vec![Start::File(path)]);
        }
        // This word comes last, since it is also the usual label of a solver.
        if text == "greedy" {
            return Ok(vec![Start::Named("greedy")]);
        }
        let mut valid = Instance::PARTITION_WORDS.to_vec();
        valid.extend(self.specs.iter().map(|spec| spec.point.family.as_str()));
        valid.dedup();
        Err(item.error(format!(
            "`{text}` is neither a partition file nor the label of an earlier solver; {}",
            item::suggestion(text, &valid)
        )))
    }

    fn registered(
        &self,
        entry: &Item,
        head: &Item,
        settings: &[Setting],
        keys: &[&str],
    ) -> Result<Method> {
        let name = head.text()?;
        let names: Vec<&str> = self.registry.names().collect();
        if !names.contains(&name) {
            let advice = item::suggestion(name, &names);
            return Err(head.error(format!("unknown solver `{name}`; {advice}")));
        }
        let solver = sweep::apply(entry, settings, keys, |table| {
            self.registry.build(name, &table)
        })?;
        match entry.get("start") {
            Some(start) if !solver.takes_start() && start.text()? != "singletons" => Err(start
                .error(format!(
                    "{name} builds its partition from nothing and takes no start"
                ))),
            _ => Ok(Method::Registered(name.into(), solver)),
        }
    }

    /// Any other key of the entry must be a placeholder in the command.
    fn program(
        &self,
        entry: &Item,
        command: &Item,
        settings: &[Setting],
        keys: &[&str],
        conditions: &Conditions,
    ) -> Result<Method> {
        if !command.value.is_array() {
            return Err(command.expected("a list of arguments, since no shell splits them"));
        }
        let words: Vec<String> = command
            .elements()?
            .iter()
            .map(|w| item::plain(&w.value))
            .collect();
        let mentions = |key: &str| words.iter().any(|word| names::mentions(word, key));
        if let Some(stray) = settings.iter().find(|setting| !mentions(&setting.item.key)) {
            return Err(stray.item.unknown(keys));
        }
        if mentions("time_limit") && conditions.time_limit.is_none() {
            return Err(command.error("it uses {time_limit}, but no `time_limit` is set"));
        }
        let values = sweep::named(settings);
        let words: Vec<String> = words
            .iter()
            .map(|word| names::fill(word, &values))
            .collect();
        // Other braces belong to the program, unless they look like a slip.
        let braced = words.iter().flat_map(|word| word.split('{').skip(1));
        for (name, _) in braced.filter_map(|rest| rest.split_once('}')) {
            let slip = |meant: &&str| strsim::damerau_levenshtein(name, meant) == 1;
            if let Some(meant) = program::PLACEHOLDERS.into_iter().find(slip) {
                return Err(command.error(format!(
                    "unknown placeholder {{{name}}}; did you mean {{{meant}}}?"
                )));
            }
        }
        let format = |item: &Item| item.text()?.parse().map_err(|error| item.error(error));
        let formats = entry.read("format", |list| {
            list.elements()?.iter().map(format).collect()
        })?;
        let directory = entry.read("directory", Item::text)?;
        Ok(Method::Program(Program {
            words,
            formats: formats.unwrap_or(vec![Format::Edges]),
            grace: entry
                .read("grace", Item::duration)?
                .unwrap_or(program::DEFAULT_GRACE),
            directory: directory.map_or(self.folder.into(), |path| self.folder.join(path)),
        }))
    }
}

/// The swept values of a solver's start, renamed where the solver has a key of the same name.
fn inherited(start: &SweepPoint, own: &[Setting]) -> Vec<(String, String)> {
    let taken = |key: &str| own.iter().any(|setting| setting.item.key == key);
    let renamed = |key: &String| {
        if taken(key) {
            format!("start_{key}")
        } else {
            key.clone()
        }
    };
    start
        .values
        .iter()
        .map(|(key, value)| (renamed(key), value.clone()))
        .collect()
}

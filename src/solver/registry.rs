//! Solvers by name, for the command line and for configs.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use super::baselines::{Genetic, KernighanLin, Louvain, MutexWatershed, Tabu, Tempering};
use super::{
    Annealing, Auto, Contraction, Exact, Executor, Greedy, LocalSearch, Outcome, Pivot, Solver,
};
use crate::number::parse_count;
use crate::oracle::AnyOracle;
use crate::{ConstraintKind, Error, Result};

type Builder = fn(&Table) -> Result<AnySolver>;

/// The solvers that a config or the command line can name. The default holds the built-in ones.
///
/// ```
/// use corrclust::{Registry, solver::Annealing};
///
/// let mut registry = Registry::default();
/// registry.register::<Annealing>("metropolis");
/// assert!(registry.names().any(|name| name == "metropolis"));
/// ```
#[derive(Clone, Debug)]
pub struct Registry {
    entries: Vec<(String, Builder)>,
}

impl Default for Registry {
    fn default() -> Self {
        let mut registry = Self {
            entries: Vec::new(),
        };
        registry
            .register::<Auto>("auto")
            .register::<Greedy>("greedy")
            .register::<LocalSearch>("local-search")
            .register::<Annealing>("annealing")
            .register::<Pivot>("pivot")
            .register::<Contraction>("contraction")
            .register::<Exact>("exact")
            .register::<Tabu>("tabu")
            .register::<Tempering>("tempering")
            .register::<Genetic>("genetic")
            .register::<KernighanLin>("kernighan-lin")
            .register::<Louvain>("louvain")
            .register::<MutexWatershed>("mutex-watershed");
        registry
    }
}

impl Registry {
    /// Adds a solver, or replaces the one of that name. Its parameters are its serde fields: give it
    /// `#[serde(default, deny_unknown_fields)]`, so that each is optional and a misspelt one is
    /// refused.
    pub fn register<S>(&mut self, name: &str) -> &mut Self
    where
        S: Solver + Serialize + DeserializeOwned + Send + 'static,
    {
        self.entries.retain(|entry| entry.0 != name);
        self.entries.push((name.to_owned(), AnySolver::new::<S>));
        self
    }

    /// The names, in order of registration.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.0.as_str())
    }

    /// The named solver, for [`Instance::solve`](crate::Instance::solve). A parameter's value means
    /// what it would in a config file, where `1e6` may also be a count; a bare word is text.
    ///
    /// # Errors
    /// If there is no such solver or parameter, or a value is out of range.
    pub fn solver(&self, name: &str, parameters: &[(&str, &str)]) -> Result<AnySolver> {
        let setting = |&(key, value): &(&str, &str)| (key.trim().to_owned(), parse(value.trim()));
        self.build(name, &parameters.iter().map(setting).collect())
    }

    /// The named solver with these parameters, which are checked.
    pub(crate) fn build(&self, name: &str, parameters: &Table) -> Result<AnySolver> {
        let Some((_, builder)) = self.entries.iter().find(|entry| entry.0 == name) else {
            let names = self.names().collect::<Vec<_>>().join(", ");
            return Err(Error::input(format_args!(
                "unknown solver '{name}'; the solvers are {names}"
            )));
        };
        builder(parameters).map_err(|error| error.context(format_args!("solver '{name}'")))
    }
}

fn parse(value: &str) -> Value {
    let count = parse_count(value).ok();
    (count.and_then(|count| Some(Value::Integer(count.try_into().ok()?))))
        .or_else(|| value.parse().ok())
        .or_else(|| value.parse().ok().map(Value::Float))
        .unwrap_or_else(|| value.into())
}

/// A solver of any type with its parameters, from [`Registry::solver`]. The indirection costs one
/// call for each run.
#[derive(Clone)]
pub struct AnySolver {
    parameters: Table,
    takes_start: bool,
    honoured: [bool; ConstraintKind::ALL.len()],
    run: Arc<Runner>,
}

type Runner = dyn Fn(Executor, &AnyOracle) -> Result<Outcome> + Send + Sync;

impl AnySolver {
    fn new<S>(parameters: &Table) -> Result<Self>
    where
        S: Solver + Serialize + DeserializeOwned + Send + 'static,
    {
        let solver: S = parameters.clone().try_into().map_err(|error| {
            let message = error.to_string().trim().replace('\n', " ");
            Error::input(message.replace(" field", " parameter"))
        })?;
        solver.check()?;
        Ok(Self {
            parameters: Table::try_from(&solver).unwrap_or_else(|_| parameters.clone()),
            takes_start: solver.takes_start(),
            honoured: ConstraintKind::ALL.map(|kind| solver.honours(kind)),
            run: Arc::new(move |executor, oracle| executor.run(&solver, oracle)),
        })
    }

    /// The parameters, with defaults filled in. One that is unset is absent.
    pub(crate) fn parameters(&self) -> Table {
        self.parameters.clone()
    }

    /// Whether a start other than `singletons` is allowed.
    pub(crate) fn takes_start(&self) -> bool {
        self.takes_start
    }

    pub(crate) fn honours(&self, kind: ConstraintKind) -> bool {
        self.honoured[kind as usize]
    }

    /// What the solver starts from when it is given nothing.
    pub(crate) fn default_start(&self) -> &'static str {
        if self.takes_start {
            "singletons"
        } else {
            "empty"
        }
    }

    pub(crate) fn run(&self, executor: Executor, oracle: &AnyOracle) -> Result<Outcome> {
        (self.run)(executor, oracle)
    }
}

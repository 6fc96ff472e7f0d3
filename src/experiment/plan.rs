//! Checks a config against its instances, and lists its runs.

use super::config::{Config, InstanceSpec, Method, SolverSpec, Start};
use super::machine::Machine;
use super::manifest::{self, InstanceInfo, Manifest, PlannedRun, SolverInfo};
use super::{best_known, identity};
use crate::number::{N0, counted};
use crate::oracle::AnyOracle;
use crate::partition::MAX_VERTICES;
use crate::{Error, Instance, Oracle, Result, memory};

pub(crate) struct ExperimentPlan {
    pub(super) config: Config,
    /// Without the totals of `spf` and `modified`, which can take long.
    pub manifest: Manifest,
    /// For each run, the earlier run that it starts from.
    pub(super) parents: Vec<Option<usize>>,
    /// For each instance, the bytes that a run on it takes, the instance included.
    pub memory: Vec<u64>,
    /// What the reader decided, one line a file.
    pub notes: Vec<String>,
    /// What may not be as the user meant, though it is no error.
    pub warnings: Vec<String>,
    jobs: usize,
}

impl ExperimentPlan {
    /// Opens every instance in turn, so that a bad one is refused before the first run.
    pub(super) fn new(config: Config) -> Result<Self> {
        let manifest = Manifest {
            format: manifest::FORMAT,
            name: config.name.clone(),
            description: config.description.clone(),
            machine: Machine::this(),
            shards: None,
            instances: Vec::new(),
            solvers: config
                .solvers
                .iter()
                .map(|solver| describe(solver, &config.solvers))
                .collect(),
            runs: Vec::new(),
        };
        let mut plan = Self {
            config,
            manifest,
            parents: Vec::new(),
            memory: Vec::new(),
            notes: Vec::new(),
            warnings: Vec::new(),
            jobs: 0,
        };
        let solvers: Vec<String> = plan
            .config
            .solvers
            .iter()
            .map(identity::of_solver)
            .collect();
        for index in 0..plan.config.instances.len() {
            let spec = &plan.config.instances[index];
            let instance = open_within_limits(spec).map_err(|error| error.context(&spec.place))?;
            plan.add_instance(index, &instance);
            plan.add_runs(index, &instance, &solvers)?;
        }
        plan.add_best_known()?;
        plan.check_starts()?;
        Ok(plan)
    }

    fn add_instance(&mut self, index: usize, instance: &Instance) {
        let spec = &self.config.instances[index];
        let content = identity::of_instance(instance);
        let bound = self
            .config
            .lower_bounds
            .map(|time| identity::of_texts(&["bound", &content, &time.as_nanos().to_string()]));
        self.manifest.instances.push(InstanceInfo {
            name: spec.name.clone(),
            content,
            vertices: instance.vertices(),
            sweep: spec.sweep.clone(),
            integers: instance
                .gcd()
                .map(|integers| (integers.first(), integers.last())),
            spf_conflicts: None,
            modified_conflicts: None,
            best_known: None,
            bound,
        });
        // The executor looks at the free memory again, once the run's start is in it.
        let has_starts = self
            .config
            .solvers
            .iter()
            .any(|solver| solver.start != Start::Own);
        let start = if has_starts {
            4 * instance.vertices() as u64
        } else {
            0
        };
        self.memory.push(bytes_for_a_run(instance) + start);
        for (warning, list) in [(false, &mut self.notes), (true, &mut self.warnings)] {
            let notes = instance
                .notes()
                .iter()
                .filter(|note| note.is_warning() == warning);
            let notes: Vec<_> = notes.map(ToString::to_string).collect();
            list.extend(
                (!notes.is_empty()).then(|| format!("{}: {}", spec.name, notes.join("; "))),
            );
        }
    }

    fn add_runs(&mut self, index: usize, instance: &Instance, identities: &[String]) -> Result<()> {
        let InstanceInfo { content, name, .. } = &self.manifest.instances[index];
        let runs = &mut self.manifest.runs;
        // A chained solver has the seeds of its start, so their runs lie at equal offsets.
        let mut first_runs = vec![None; identities.len()];
        for (number, solver) in self.config.solvers.iter().enumerate() {
            if solver
                .max_vertices
                .is_some_and(|most| instance.vertices() > most)
            {
                continue;
            }
            let (start, first_parent) = match &solver.start {
                Start::Own => (String::new(), None),
                Start::Named(start) if !exists_on(start, instance) => continue,
                Start::Named("truth") => (
                    identity::of_partition(&instance.partition("truth", 0)?),
                    None,
                ),
                Start::Named(start) => (start.to_string(), None),
                Start::File(path) => {
                    let partition = instance.partition(&path.to_string_lossy(), 0);
                    let place = format!("{}: its start, on {name}", solver.place);
                    (
                        identity::of_partition(&partition.map_err(|error| error.context(place))?),
                        None,
                    )
                }
                Start::Solver(earlier) => match first_runs[*earlier] {
                    Some(first) => (String::new(), Some(first)),
                    None => continue,
                },
            };
            first_runs[number] = Some(runs.len());
            for (offset, &seed) in solver.conditions.seeds.iter().enumerate() {
                let parent = first_parent.map(|first| first + offset);
                let start = parent.map_or(&start, |parent| &runs[parent].key);
                let key =
                    identity::of_texts(&[content, &identities[number], start, &seed.to_string()]);
                let job = parent.map_or(self.jobs, |parent| runs[parent].job);
                self.jobs += usize::from(parent.is_none());
                runs.push(PlannedRun {
                    key,
                    instance: index,
                    solver: number,
                    seed,
                    job,
                });
                self.parents.push(parent);
            }
        }
        Ok(())
    }

    fn add_best_known(&mut self) -> Result<()> {
        let Some(path) = &self.config.best_known else {
            return Ok(());
        };
        let totals = best_known::look_up(path, &self.config.instances);
        let totals = totals.map_err(|error| error.context("`best_known`"))?;
        let instances = &mut self.manifest.instances;
        instances
            .iter_mut()
            .zip(totals)
            .for_each(|(instance, total)| instance.best_known = total);
        let lacking: Vec<_> = instances
            .iter()
            .filter(|i| i.best_known.is_none())
            .collect();
        if let Some(first) = lacking.first() {
            let (path, count) = (path.display(), counted(lacking.len(), "instance"));
            self.warnings.push(format!(
                "{path} has no value for {count}, such as {}",
                first.name
            ));
        }
        Ok(())
    }

    /// A config may mix the integers with other instances, so a start that only some of them have
    /// leaves the others out. One that none has is a mistake.
    fn check_starts(&mut self) -> Result<()> {
        let mut covered = vec![0; self.config.solvers.len()];
        for runs in self
            .manifest
            .runs
            .chunk_by(|a, b| (a.instance, a.solver) == (b.instance, b.solver))
        {
            covered[runs[0].solver] += 1;
        }
        for (solver, covered) in self.config.solvers.iter().zip(covered) {
            let wanted = match solver.start {
                Start::Named("spf") => "its start `spf` needs a gcd: instance",
                Start::Named("modified") => {
                    "its start `modified` needs a gcd: instance that holds n0"
                }
                Start::Named("truth") => "its start `truth` needs a planted: instance",
                _ => continue,
            };
            let small =
                |i: &&InstanceInfo| solver.max_vertices.is_none_or(|most| i.vertices <= most);
            let left_out = self.manifest.instances.iter().filter(small).count() - covered;
            if left_out > 0 && covered == 0 {
                return Err(Error::input(wanted).context(&solver.place));
            } else if left_out > 0 {
                let (label, count) = (&solver.label, counted(left_out, "instance"));
                self.warnings
                    .push(format!("`{label}` is left out on {count}: {wanted}"));
            }
        }
        if self.manifest.runs.is_empty() {
            return Err(Error::input(
                "`max_vertices` leaves no solver to run on any instance",
            ));
        }
        Ok(())
    }

    /// The most threads that the config gives one run.
    #[cfg(feature = "cli")]
    pub(crate) fn most_threads(&self) -> usize {
        self.config
            .solvers
            .iter()
            .filter_map(|solver| solver.conditions.threads)
            .max()
            .unwrap_or(1)
    }
}

fn open_within_limits(spec: &InstanceSpec) -> Result<Instance> {
    let instance = spec.open()?;
    if instance.vertices() > MAX_VERTICES {
        return Err(Error::too_large(format!(
            "a run on {} needs about {} of memory, and more vertices than the limit of {MAX_VERTICES}",
            spec.name,
            memory::describe(instance.memory()),
        )));
    }
    Ok(instance)
}

fn exists_on(start: &str, instance: &Instance) -> bool {
    match start {
        "spf" => instance.gcd().is_some(),
        "modified" => instance
            .gcd()
            .is_some_and(|integers| integers.vertex(N0).is_some()),
        "truth" => instance.partition(start, 0).is_ok(),
        _ => true,
    }
}

/// Runs share their instance, but each is charged for it: the next may be on another.
fn bytes_for_a_run(instance: &Instance) -> u64 {
    let vertices = instance.vertices() as u64;
    let held = match instance.any() {
        AnyOracle::Gcd(_) => 0,
        AnyOracle::Sparse(graph) => 32 * (graph.listed() as u64 + vertices),
        AnyOracle::Dense(_) => 8 * vertices * vertices,
    };
    instance.memory().saturating_add(held)
}

fn describe(solver: &SolverSpec, all: &[SolverSpec]) -> SolverInfo {
    let (own_start, definition) = match &solver.method {
        Method::Registered(name, solver) => {
            let parameters = solver
                .parameters()
                .into_iter()
                .map(|(key, v)| format!(" {key}={v}"));
            (
                solver.default_start(),
                name.clone() + &parameters.collect::<String>(),
            )
        }
        Method::Program(program) => ("", program.words.join(" ")),
    };
    SolverInfo {
        label: solver.label.clone(),
        start: match &solver.start {
            Start::Own => own_start.into(),
            Start::Named(name) => (*name).into(),
            Start::File(path) => path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            Start::Solver(earlier) => all[*earlier].label.clone(),
        },
        definition,
        time_limit: solver
            .conditions
            .time_limit
            .map(|limit| limit.as_secs_f64()),
        threads: solver.timed_threads(),
        sweep: (!solver.point.values.is_empty()).then(|| solver.point.clone()),
    }
}

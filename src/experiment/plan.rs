//! Checks a config against its instances, and lists its runs.

use super::best_known::Entry;
use super::config::{Config, InstanceSpec, Method, SolverSpec, Start};
use super::identity;
use super::machine::Machine;
use super::manifest::{self, InstanceInfo, Manifest, PlannedRun, SolverInfo};
use crate::number::{N0, counted};
use crate::oracle::AnyOracle;
use crate::partition::MAX_VERTICES;
use crate::{Constraints, Error, Instance, Note, Oracle, Partition, Result, memory};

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
    /// The number of jobs, which are what shards share out.
    pub jobs: usize,
}

impl ExperimentPlan {
    /// Opens every instance in turn, so that a bad one is refused before the first run.
    pub(super) fn new(mut config: Config) -> Result<Self> {
        let table = config.best_known.take();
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
            warnings: Vec::new(),
        };
        let mut plan = Self {
            config,
            manifest,
            parents: Vec::new(),
            memory: Vec::new(),
            notes: Vec::new(),
            jobs: 0,
        };
        let solvers: Vec<String> = plan
            .config
            .solvers
            .iter()
            .map(identity::of_solver)
            .collect();
        let entries = table.as_ref().map_or(Vec::new(), |table| {
            let candidates: Vec<_> = plan
                .config
                .instances
                .iter()
                .map(InstanceSpec::candidate)
                .collect();
            table.assign(&candidates, &mut plan.manifest.warnings)
        });
        for index in 0..plan.config.instances.len() {
            let spec = &plan.config.instances[index];
            let instance = open_within_limits(spec).map_err(|error| error.context(&spec.place))?;
            let constrained = instance.constraints(&spec.constraints);
            let (constraints, notes) = constrained
                .map_err(|error| error.context(format_args!("{}: {}", spec.place, spec.name)))?;
            plan.add_instance(index, &instance, &constraints, &notes);
            if let Some(Some(entry)) = entries.get(index) {
                plan.add_best_known(index, &instance, entry);
            }
            plan.add_runs(index, &instance, &constraints, &solvers)?;
        }
        plan.config.best_known = table;
        plan.check_best_known();
        plan.check_starts()?;
        Ok(plan)
    }

    fn add_instance(
        &mut self,
        index: usize,
        instance: &Instance,
        constraints: &Constraints,
        more_notes: &[Note],
    ) {
        let spec = &self.config.instances[index];
        let content = identity::of_problem(instance, constraints);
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
            proved: false,
            rounded: instance.is_rounded(),
            family: spec.family.clone(),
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
        for (warning, list) in [
            (false, &mut self.notes),
            (true, &mut self.manifest.warnings),
        ] {
            let notes = instance
                .notes()
                .iter()
                .filter(|note| constraints.is_empty() || !note.presumes_no_constraints())
                .chain(more_notes)
                .filter(|note| note.is_warning() == warning);
            let notes: Vec<_> = notes.map(ToString::to_string).collect();
            list.extend(
                (!notes.is_empty()).then(|| format!("{}: {}", spec.name, notes.join("; "))),
            );
        }
    }

    fn add_runs(
        &mut self,
        index: usize,
        instance: &Instance,
        constraints: &Constraints,
        identities: &[String],
    ) -> Result<()> {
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
                    let place = format!("{}: its start, on {name}", solver.place);
                    let start = instance.start(&path.to_string_lossy(), 0);
                    let (partition, note) = start.map_err(|error| error.context(place))?;
                    // The results keep the warning, and must not hold the file's folder.
                    let folder = format!("{}/", path.parent().unwrap_or(path).display());
                    let warning = |note| format!("{name}: {note}").replace(&folder, "");
                    self.manifest.warnings.extend(note.map(warning));
                    (identity::of_partition(&partition), None)
                }
                Start::Solver(earlier) => match first_runs[*earlier] {
                    Some(first) => (String::new(), Some(first)),
                    None => continue,
                },
            };
            let honours = |kind| matches!(&solver.method, Method::Registered(_, solver) if solver.honours(kind));
            (constraints.ensure_honoured(&honours))
                .map_err(|error| error.context(format_args!("{}: on {name}", solver.place)))?;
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

    fn add_best_known(&mut self, index: usize, instance: &Instance, entry: &Entry) {
        let info = &mut self.manifest.instances[index];
        if let Some(stated) = entry.vertices.filter(|&stated| stated != info.vertices) {
            self.manifest.warnings.push(format!(
                "{}: it has {}, and the best-known row `{}` is of one with {stated}; the row is not used",
                info.name, counted(info.vertices, "vertex"), entry.name
            ));
            return;
        }
        // With every vertex alone, the conflicts are all the positive weight.
        let positive = || instance.conflicts(&Partition::singletons(instance.vertices()));
        let converted = || {
            entry
                .weight_inside
                .map(|inside| instance.scale().decimal(positive()) - inside)
        };
        info.best_known = entry.conflicts.or_else(converted);
        info.proved = entry.is_proved && info.best_known.is_some();
        info.family = info.family.take().or_else(|| entry.family.clone());
    }

    fn check_best_known(&mut self) {
        let mut lacking = self
            .manifest
            .instances
            .iter()
            .filter(|i| i.best_known.is_none());
        if let (Some(table), Some(first)) = (&self.config.best_known, lacking.next()) {
            let count = counted(1 + lacking.count(), "instance");
            self.manifest.warnings.push(format!(
                "{} has no value for {count}, such as {}",
                table.title(),
                first.name
            ));
        }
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
                Start::Named("greedy") => {
                    "its start `greedy` needs a gcd: instance, or an earlier solver with that label"
                }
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
                self.manifest
                    .warnings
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
        "spf" | "greedy" => instance.gcd().is_some(),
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
        AnyOracle::Features(features) => features.table().bytes(),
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

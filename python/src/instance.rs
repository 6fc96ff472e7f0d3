//! The one class: an instance, with what can be done to it.

use std::sync::Arc;

use corrclust::certificate::{Certificate, Evidence};
use corrclust::{
    Error, Note, Numbers, Oracle, Partition, ReadOptions, Registry, Result, Total, interop,
};
use pyo3::exceptions::PyFileNotFoundError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};

use crate::arguments::{Names, array, copied, labels, partition, raised, read_options};
use crate::constraints::{self, Constraints};
use crate::frame::Frame;
use crate::worker::{Settings, execute, work, work_until_interrupted};

type Array<'py> = Bound<'py, PyAny>;
type Found<'py> = Bound<'py, PyDict>;

/// Whether each is a warning, and its text.
pub type Notes = Vec<(bool, String)>;

pub fn notes(notes: &[Note]) -> Notes {
    (notes
        .iter()
        .map(|note| (note.is_warning(), note.to_string())))
    .collect()
}

/// A partition that the library reads.
#[derive(FromPyObject)]
enum Given {
    Spec(String),
    Frame(Frame),
}

#[pyclass(frozen, module = "corrclust._core")]
pub struct Instance(Arc<corrclust::Instance>);

impl Instance {
    fn make(
        py: Python<'_>,
        threads: usize,
        job: impl FnOnce() -> Result<corrclust::Instance> + Send + 'static,
    ) -> PyResult<Self> {
        work(py, threads, job).map(|instance| Self(Arc::new(instance)))
    }

    /// Looks at a partition of the instance.
    fn view<T: Send + 'static>(
        &self,
        labels: &Array<'_>,
        threads: usize,
        job: fn(&corrclust::Instance, &Partition) -> Result<T>,
    ) -> PyResult<T> {
        let (instance, given) = (Arc::clone(&self.0), partition(labels)?);
        work(labels.py(), threads, move || job(&instance, &given))
    }

    /// The fields that every `corrclust.Result` has, and the notes on its constraints.
    fn found<'py>(
        &self,
        py: Python<'py>,
        partition: &Partition,
        conflicts: Total,
        lower_bound: Option<Total>,
        remarks: &[Note],
    ) -> PyResult<Found<'py>> {
        let (found, scale) = (PyDict::new(py), self.0.scale());
        found.set_item("labels", labels(py, partition.as_slice())?)?;
        found.set_item("conflicts", scale.format(conflicts))?;
        found.set_item("lower_bound", lower_bound.map(|bound| scale.format(bound)))?;
        found.set_item("notes", notes(remarks))?;
        Ok(found)
    }
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn open(
        py: Python<'_>,
        spec: String,
        options: &str,
        vertices: Option<Frame>,
        threads: usize,
    ) -> PyResult<Self> {
        let options = read_options(options, vertices)?;
        if interop::is_built_in(&spec) && options != ReadOptions::default() {
            let cause = format!("{spec} is no file, so the options for reading one do not apply");
            return Err(raised(Error::input(cause)));
        }
        if let Err(error) = interop::check_exists(&spec) {
            return Err(PyFileNotFoundError::new_err(error.to_string()));
        }
        Self::make(py, threads, move || {
            corrclust::Instance::open(&spec, &options)
        })
    }

    #[staticmethod]
    fn table(
        py: Python<'_>,
        frame: Frame,
        options: &str,
        vertices: Option<Frame>,
        threads: usize,
    ) -> PyResult<Self> {
        let options = read_options(options, vertices)?;
        Self::make(py, threads, move || interop::read(frame.0, &options))
    }

    #[staticmethod]
    fn graph(
        names: Names,
        ends: Array<'_>,
        attributes: Frame,
        options: &str,
        vertices: Option<Frame>,
        threads: usize,
    ) -> PyResult<Self> {
        let (py, options, ends) = (ends.py(), read_options(options, vertices)?, copied(&ends)?);
        Self::make(py, threads, move || {
            interop::graph(names.into(), &ends, &attributes.0, &options)
        })
    }

    #[staticmethod]
    fn rows(
        starts: Array<'_>,
        columns: Array<'_>,
        values: Option<Array<'_>>,
        options: &str,
        vertices: Option<Frame>,
        threads: usize,
    ) -> PyResult<Self> {
        let (py, options) = (starts.py(), read_options(options, vertices)?);
        let (starts, columns) = (copied::<usize>(&starts)?, copied::<u32>(&columns)?);
        let (count, values) = (
            starts.len().saturating_sub(1),
            values.as_ref().map(array).transpose()?,
        );
        Self::make(py, threads, move || {
            let values = values
                .as_ref()
                .map_or(Numbers::NONE, |values| values.numbers());
            corrclust::Instance::from_rows(count, &starts, &columns, values, &options)
        })
    }

    #[getter]
    fn vertices(&self) -> usize {
        self.0.vertices()
    }

    #[getter]
    fn first_integer(&self) -> Option<u64> {
        self.0.gcd().map(|integers| integers.first())
    }

    #[getter]
    fn is_rounded(&self) -> bool {
        self.0.is_rounded()
    }

    #[pyo3(signature = (first, is_bare = false))]
    fn names(&self, first: usize, is_bare: bool) -> Vec<String> {
        let name = if is_bare {
            interop::bare_name
        } else {
            corrclust::Instance::name
        };
        (first..self.0.vertices())
            .map(|vertex| name(&self.0, vertex))
            .collect()
    }

    fn whole_names<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        labels(py, &interop::whole_names(&self.0).unwrap_or_default())
    }

    /// The titles of the sides, whether names have them, and the side of each vertex.
    fn sides(&self) -> (Vec<&str>, bool, Vec<Option<usize>>) {
        let (titles, is_prefixed) = interop::sides(&self.0);
        let vertices = 0..self.0.vertices() * titles.len().min(1);
        (
            titles,
            is_prefixed,
            vertices.map(|vertex| self.0.side(vertex)).collect(),
        )
    }

    fn vertex(&self, name: &str) -> Option<usize> {
        self.0.vertex(name)
    }

    fn notes(&self, is_constrained: bool) -> Notes {
        let mut all = self.0.notes().to_vec();
        all.retain(|note| !(is_constrained && interop::presumes_no_constraints(note)));
        notes(&all)
    }

    fn partition<'py>(
        &self,
        py: Python<'py>,
        given: Given,
        argument: String,
        settings: Settings,
    ) -> PyResult<(Bound<'py, PyBytes>, Notes)> {
        let (instance, seed) = (Arc::clone(&self.0), settings.seed);
        let (partition, warning) = work(py, settings.threads, move || match given {
            Given::Frame(frame) => interop::partition(&instance, frame.0, &argument),
            Given::Spec(spec) if argument == "start" => instance.start(&spec, seed),
            Given::Spec(spec) => Ok((instance.partition(&spec, seed)?, None)),
        })?;
        Ok((labels(py, partition.as_slice())?, notes(warning.as_slice())))
    }

    fn solve<'py>(
        &self,
        py: Python<'py>,
        solver: &str,
        parameters: Vec<(String, String)>,
        start: Option<Array<'py>>,
        constraints: Constraints,
        settings: Settings,
    ) -> PyResult<Found<'py>> {
        let parameters: Vec<_> = parameters.iter().map(|(k, v)| (&**k, &**v)).collect();
        let solver = Registry::default()
            .solver(solver, &parameters)
            .map_err(raised)?;
        let (instance, start) = (
            Arc::clone(&self.0),
            start.as_ref().map(partition).transpose()?,
        );
        let (outcome, remarks) = execute(py, &settings, self.0.scale(), move |mut executor| {
            let (constraints, remarks) = constraints.of(&instance)?;
            if let Some(start) = start {
                executor = executor.start(start);
            }
            Ok((
                instance.solve(&solver, executor.constraints(constraints))?,
                remarks,
            ))
        })?;
        let (conflicts, bound) = (outcome.conflicts(), outcome.lower_bound());
        let found = self.found(py, outcome.partition(), conflicts, bound, &remarks)?;
        found.set_item("stop", outcome.stop().to_string())?;
        if outcome.is_start_repaired() {
            let repair = (
                false,
                "the start breaks the constraints, and is repaired first".into(),
            );
            found.set_item("notes", [notes(&remarks), vec![repair]].concat())?;
        }
        found.set_item("counts", outcome.counts())?;
        Ok(found)
    }

    fn certify<'py>(
        &self,
        py: Python<'py>,
        labels: Option<Array<'py>>,
        wants_certificate: bool,
        constraints: Constraints,
        settings: Settings,
    ) -> PyResult<Found<'py>> {
        let (instance, given) = (
            Arc::clone(&self.0),
            labels.as_ref().map(partition).transpose()?,
        );
        let evidence = match wants_certificate {
            true => Evidence::CertificateIfItFits,
            false => Evidence::Quickest,
        };
        let (bound, file, remarks) =
            execute(py, &settings, self.0.scale(), move |mut executor| {
                let (constraints, remarks) = constraints.of(&instance)?;
                if let Some(given) = given {
                    constraints::ensure_met(&constraints, &given, &instance)?;
                    executor = executor.start(given);
                }
                let (bound, mut file) = (
                    instance.certify_by(evidence, executor.constraints(constraints))?,
                    Vec::new(),
                );
                bound.certificate().write(&instance, &mut file)?;
                Ok((bound, file, remarks))
            })?;
        let (conflicts, least) = (bound.conflicts(), Some(bound.lower_bound()));
        let found = self.found(py, bound.partition(), conflicts, least, &remarks)?;
        found.set_item("stop", bound.stop().to_string())?;
        let file = bound.has_certificate().then(|| PyBytes::new(py, &file));
        found.set_item("certificate", file)?;
        Ok(found)
    }

    fn evaluate<'py>(
        &self,
        labels: Array<'py>,
        certificate: Option<&[u8]>,
        constraints: Constraints,
        settings: Settings,
    ) -> PyResult<Found<'py>> {
        let (py, instance, given) = (labels.py(), Arc::clone(&self.0), partition(&labels)?);
        let file = certificate.map(<[u8]>::to_vec);
        let (given, conflicts, bound, broken, remarks) = work(py, settings.threads, move || {
            let (constraints, remarks) = constraints.of(&instance)?;
            let verify = |file: Vec<u8>| {
                constraints::ensure_met(&constraints, &given, &instance)?;
                Certificate::read(&instance, &file[..])?.verify_under(&*instance, &constraints)
            };
            let bound = file.map(verify).transpose()?;
            let broken = constraints::broken(&constraints, &given, &instance);
            let conflicts = instance.conflicts(&given);
            Ok((given, conflicts, bound, broken, remarks))
        })?;
        let found = self.found(py, &given, conflicts, bound, &remarks)?;
        found.set_item("violations", broken)?;
        Ok(found)
    }

    /// The margin of each vertex, and the cluster of its best move.
    fn best_moves(&self, labels: Array<'_>, threads: usize) -> PyResult<Vec<(f64, Option<usize>)>> {
        let (instance, given) = (Arc::clone(&self.0), partition(&labels)?);
        let moves = work_until_interrupted(labels.py(), threads, move |should_stop| {
            // Nobody waits for the result of work that was stopped.
            let moves = instance.best_moves_until(&given, should_stop)?;
            Ok(moves.unwrap_or_default())
        })?;
        let margin = |gain: i64| self.0.scale().to_f64((-gain).into());
        let moves = moves
            .into_iter()
            .map(|best| best.map(|best| (margin(best.gain), best.to)));
        Ok(moves
            .map(|best| best.unwrap_or((f64::INFINITY, None)))
            .collect())
    }

    fn list_clusters(&self, labels: Array<'_>, threads: usize) -> PyResult<String> {
        self.view(&labels, threads, corrclust::Instance::list_clusters)
    }

    fn plot(&self, labels: Array<'_>, threads: usize) -> PyResult<String> {
        self.view(&labels, threads, corrclust::Instance::plot)
    }
}

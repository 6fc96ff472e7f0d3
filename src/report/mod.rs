//! Turns a results folder into `runs.csv`, tables, figures and `report.html`.

mod axis;
mod cell;
mod chart;
mod figures;
mod page;
mod suite;
mod sweeps;
pub(crate) mod table;
mod tables;

use std::collections::HashSet;
use std::path::Path;
use std::{fmt, fs};

use minijinja::{Value, context};

use self::cell::one_line;
use self::suite::Suite;
use self::sweeps::Sweeps;
use self::table::Table;
use crate::error::Result;
use crate::experiment::statistics::{self, Sample, Standing};
use crate::experiment::{Results, Status};
use crate::files;
use crate::number::counted;
use crate::sort::sort_by;

/// The most rows of a table on the page; the table's files have them all.
const PAGE_ROWS: usize = 600;
/// A longer summary is not printed; the table of solvers stands in for it.
const PRINTED_ROWS: usize = 200;
const PRINTED_UNFINISHED: usize = 30;

/// The tables and figures of a results folder, whether or not all its runs have finished.
///
/// It displays as the summary table, followed by any runs that failed, were interrupted or are
/// missing.
///
/// ```
/// use corrclust::{Experiment, Registry, Report};
///
/// let config = "instances = ['gcd:500']\nsolvers = [{ solver = 'greedy' }]";
/// let folder = tempfile::tempdir()?;
/// Experiment::from_toml(config, &Registry::default())?.run(&folder)?;
///
/// let report = Report::open(&folder)?;
/// assert!(report.to_string().contains("13,312"));
/// report.write()?;
/// assert!(folder.path().join("report.html").exists());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Report {
    results: Results,
}

impl Report {
    /// Reads a results folder, merging what every process and shard has recorded in it.
    ///
    /// # Errors
    ///
    /// If the folder cannot be read, holds no experiment, or is of a later format.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Ok(Self {
            results: Results::read(folder.as_ref())?,
        })
    }

    /// Writes `runs.csv`, `tables/`, `figures/` and `report.html` into the folder.
    ///
    /// # Errors
    ///
    /// If a file cannot be written. Each is written whole or not at all.
    pub fn write(&self) -> Result<()> {
        let (results, manifest) = (&self.results, &self.results.manifest);
        write_csv(&results.folder.join("runs.csv"), &tables::runs(results))?;

        let samples = statistics::samples(results);
        let standings = statistics::standings(&samples, manifest.solvers.len());
        let sweeps = Sweeps::new(manifest, &samples);
        let redundant = tables::redundant(results, &samples);
        let publish = |about, table| self.publish(about, &table, &[]);
        let suite = Suite::new(results);
        let summary = self.publish(SUMMARY, &tables::summary(results, &samples), &redundant)?;
        let comparisons = publish(COMPARISONS, tables::comparisons(results, &standings))?;
        let mut main = vec![
            publish(SOLVERS, tables::solvers(results, &standings))?,
            publish(FAMILIES, suite.table(&standings))?,
        ];
        let mut appendix = Vec::new();
        // A suite's long tables would push its figures far down the page.
        if suite.has_families() {
            appendix.extend([comparisons, summary]);
        } else {
            main.insert(0, summary);
            main.push(comparisons);
        }
        appendix.extend([
            publish(SWEEPS, sweeps.table())?,
            publish(UNFINISHED, tables::unfinished(results))?,
            publish(DEFINITIONS, tables::definitions(results))?,
        ]);
        let values = context! {
            name => manifest.name,
            description => manifest.description,
            size => manifest.size(),
            shortfall => self.shortfall(),
            warnings => Value::from_iter([self.contradictions(), manifest.warnings.clone()].concat().iter().map(|text| one_line(text))),
            results => Value::from_iter(main.into_iter().flatten()),
            sections => self.draw(&samples, &standings, &sweeps, &suite)?,
            appendix => Value::from_iter(appendix.into_iter().flatten()),
            machines => Value::from_iter(results.machines().map(ToString::to_string)),
        };
        files::write_text(
            &results.folder.join("report.html"),
            &page::render(page::PAGE, values)?,
        )
    }

    /// Writes a table in every form and returns it for the page. An empty table has no files.
    fn publish(&self, about: About, table: &Table, redundant: &[&str]) -> Result<Option<Value>> {
        let About {
            name,
            heading,
            caption,
        } = about;
        let path = |extension| {
            self.results
                .folder
                .join(format!("tables/{name}.{extension}"))
        };
        if table.is_empty() {
            for extension in ["csv", "json", "md", "tex"] {
                // It is absent unless an earlier report wrote it.
                let _ = fs::remove_file(path(extension));
            }
            return Ok(None);
        }
        let readable = table.without(redundant);
        files::write_text(&path("json"), &table.json())?;
        files::write_text(&path("md"), &readable.markdown())?;
        files::write_text(&path("tex"), &readable.latex())?;
        write_csv(&path("csv"), table)?;
        let rows = readable.head(PAGE_ROWS).shown();
        let left_out = table.len().saturating_sub(PAGE_ROWS);
        Ok(Some(context! { name, heading, caption, rows, left_out }))
    }

    /// Writes every figure and returns them for the page, in sections.
    fn draw(
        &self,
        samples: &[Sample],
        standings: &[Standing],
        sweeps: &Sweeps,
        suite: &Suite,
    ) -> Result<Vec<Value>> {
        let manifest = &self.results.manifest;
        let folder = self.results.folder.join("figures");
        let instances = statistics::by_instance(samples).count();
        let mut names = HashSet::new();
        let mut sections = Vec::new();
        for section in [
            suite.section(),
            sweeps.section(),
            figures::difference_from_spf(&self.results, standings),
            figures::performance_profile(manifest, standings, instances),
            figures::convergence(manifest, samples),
            figures::cluster_sizes(manifest, samples),
        ] {
            let mut figures = Vec::new();
            for chart in section.charts {
                let name = chart.name.clone();
                let Some(layout) = chart.layout() else {
                    continue;
                };
                let svg = page::render(page::CHART, layout)?;
                files::write_text(&folder.join(format!("{name}.svg")), &svg)?;
                names.insert(name.clone());
                figures.push((name, svg));
            }
            if !figures.is_empty() {
                let (heading, caption) = (section.heading, section.caption);
                sections.push(context! { heading, caption, figures });
            }
        }
        remove_stale_figures(&folder, &names);
        Ok(sections)
    }

    /// What the runs show to be wrong with the best-known totals.
    pub(crate) fn contradictions(&self) -> Vec<String> {
        self.results.contradictions()
    }

    /// The number of planned runs with this status; `None` counts the missing ones.
    pub(crate) fn count(&self, status: Option<Status>) -> usize {
        self.results
            .runs()
            .filter(|(_, record)| record.map(|r| r.status) == status)
            .count()
    }

    /// How many runs did not finish, and which shards have work left.
    pub(crate) fn shortfall(&self) -> Option<String> {
        let manifest = &self.results.manifest;
        let counts = [Some(Status::Failed), Some(Status::Interrupted), None]
            .map(|status| (self.count(status), status.map_or("missing", Status::name)));
        let counts = counts.iter().filter(|(count, _)| *count > 0);
        let counts: Vec<_> = counts
            .map(|(count, status)| format!("{count} {status}"))
            .collect();
        let mut text = format!(
            "Of {}: {}",
            counted(manifest.runs.len(), "run"),
            counts.join(", ")
        );
        if let Some(shards) = manifest.shards {
            let runs = self.results.runs();
            let left = runs.filter(|(_, r)| r.is_none_or(|r| r.status == Status::Interrupted));
            let mut behind: Vec<usize> = left.map(|(run, _)| run.job % shards + 1).collect();
            sort_by(&mut behind, Ord::cmp);
            behind.dedup();
            let behind: Vec<_> = behind.iter().map(|i| format!("{i}/{shards}")).collect();
            if !behind.is_empty() {
                text += &format!("; shards with work left: {}", behind.join(", "));
            }
        }
        (!counts.is_empty()).then_some(text)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let results = &self.results;
        let samples = statistics::samples(results);
        let mut parts = Vec::new();
        if samples.len() > PRINTED_ROWS {
            let standings = statistics::standings(&samples, results.manifest.solvers.len());
            parts.push(
                tables::solvers(results, &standings)
                    .head(PRINTED_ROWS)
                    .text(),
            );
            parts.push("Each instance's rows are in tables/summary.csv.".into());
        } else if !samples.is_empty() {
            let mut hidden = tables::redundant(results, &samples);
            hidden.extend([
                "mean",
                "standard_deviation",
                "hits",
                "seconds_to_best",
                "family",
            ]);
            parts.push(tables::summary(results, &samples).without(&hidden).text());
        }
        let unfinished = tables::unfinished(results);
        if !unfinished.is_empty() {
            parts.push(unfinished.head(PRINTED_UNFINISHED).text());
        }
        if unfinished.len() > PRINTED_UNFINISHED {
            parts.push(format!(
                "All {} are named in tables/unfinished.csv.",
                unfinished.len()
            ));
        }
        f.write_str(&parts.join("\n\n"))
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Report")
            .field("folder", &self.results.folder)
            .finish_non_exhaustive()
    }
}

fn write_csv(path: &Path, table: &Table) -> Result<()> {
    files::write_whole(path, |out| Ok(table.write_csv(out)?))
}

/// Removes the figures of an earlier plan. Each starts with its own name, so no file that the user
/// put or renamed there is touched. One that cannot be removed does no harm.
fn remove_stale_figures(folder: &Path, current: &HashSet<String>) {
    for path in fs::read_dir(folder)
        .into_iter()
        .flatten()
        .flatten()
        .map(|entry| entry.path())
    {
        let file = path.file_name().unwrap_or_default().to_string_lossy();
        let Some(name) = file
            .strip_suffix(".svg")
            .filter(|&name| !current.contains(name))
        else {
            continue;
        };
        let opening = format!("<svg id=\"corrclust-{name}\"");
        if fs::read(&path).is_ok_and(|svg| svg.starts_with(opening.as_bytes())) {
            let _ = fs::remove_file(&path);
        }
    }
}

/// A table's file name and its introduction on the page.
struct About {
    name: &'static str,
    heading: &'static str,
    caption: &'static str,
}

const SUMMARY: About = About {
    name: "summary",
    heading: "Summary",
    caption: "The lowest median on each instance is bold, and differences and gaps are those of the \
              median. Gaps and hits are against the best-known total or, without one, the best \
              found here. Times are means, in seconds.",
};
const SOLVERS: About = About {
    name: "solvers",
    heading: "Solvers",
    caption: "Each solver over the instances that it finished. It leads where no rival has a lower \
              median.",
};
const FAMILIES: About = About {
    name: "families",
    heading: "Families",
    caption: "Each solver over each family of instances. A hit is a run that reached the best-known \
              total or, without one, the best found here; the most hits are bold.",
};
const COMPARISONS: About = About {
    name: "comparisons",
    heading: "Head to head",
    caption: "Medians on the instances that both finished, with the two-sided Wilcoxon signed-rank \
              test of their differences, and Holm's correction over this table.",
};
const SWEEPS: About = About {
    name: "sweeps",
    heading: "Sweep values",
    caption: "The means behind the sweep curves.",
};
const UNFINISHED: About = About {
    name: "unfinished",
    heading: "Unfinished runs",
    caption: "Running the experiment again takes these up, and no others.",
};
const DEFINITIONS: About = About {
    name: "definitions",
    heading: "Method",
    caption: "What each solver's label stands for.",
};

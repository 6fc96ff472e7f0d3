//! The experiment harness, as its users drive it.

mod lab;
mod library;
mod released_api;
mod shipped;

#[cfg(feature = "cli")]
mod best_known;
#[cfg(feature = "cli")]
mod config;
#[cfg(all(feature = "cli", unix))]
mod files;
#[cfg(all(feature = "cli", unix))]
mod programs;
#[cfg(feature = "cli")]
mod release;
#[cfg(feature = "cli")]
mod report;
#[cfg(all(feature = "cli", unix))]
mod slurm;
#[cfg(all(feature = "cli", unix))]
mod store;

//! The options, and the kinds of value, that several subcommands take.

use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;

use super::destination::Destination;
use super::outcome::CommandError;
use crate::Limits;

#[derive(clap::Args)]
pub struct LimitOptions {
    /// Stop a file or form after this many calls and loop turns
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_steps: Option<u64>,

    /// Stop after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    timeout: Option<Duration>,

    /// Stop at this many nested calls [default: when the stack is full, at over a million]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_depth: Option<u64>,

    /// Stop when live data passes this size, such as 512M [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = size, help_heading = "Limits")]
    max_memory: Option<usize>,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        let LimitOptions { max_steps, timeout, max_depth, max_memory } = *self;
        let max_memory = max_memory.unwrap_or(Limits::default().max_memory);
        Limits { max_steps, timeout, max_depth, max_memory }
    }
}

/// Where a report goes, and in which of the formats `F`.
#[derive(clap::Args)]
pub struct Output<F: ValueEnum + Send + Sync + 'static> {
    /// The report's format [default: by the extension of -o, or text]
    #[arg(long, value_enum, help_heading = "Report")]
    format: Option<F>,

    /// Write the report to FILE
    #[arg(short, long, value_name = "FILE", help_heading = "Report")]
    output: Option<PathBuf>,
}

impl<F: ValueEnum + Copy + Default + Send + Sync> Output<F> {
    pub fn open(&self, inputs: &[PathBuf]) -> Result<Destination, CommandError> {
        Destination::open(self.output.as_deref(), inputs)
    }

    pub fn format(&self) -> F {
        let by_extension = || {
            let extension = self.output.as_deref()?.extension()?.to_str()?;
            let is_markdown = extension.eq_ignore_ascii_case("md");
            F::from_str(if is_markdown { "markdown" } else { extension }, true).ok()
        };
        self.format.or_else(by_extension).unwrap_or_default()
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

/// A number of bytes, with K, M, G or T for powers of 1024, which B or iB may follow.
pub fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let (number, power) = (1..)
        .zip(['K', 'M', 'G', 'T'])
        .find_map(|(power, unit)| Some((text.strip_suffix(unit)?, power)))
        .unwrap_or((text, 0));
    let bytes = number.trim().parse::<f64>().ok().map(|number| number * 1024_f64.powi(power));
    bytes
        .filter(|&bytes| bytes >= 1.0)
        .map(|bytes| bytes as usize)
        .ok_or("expected a size such as 512M or 8G")
}

//! Describes the computer that a result was measured on.

use std::fmt;
use std::process::Command;

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Computer {
    pub cpu: String,
    pub cores: usize,
    pub architecture: String,
    pub system: String,
}

impl Computer {
    pub fn this() -> Computer {
        let uname = rustix::system::uname();
        let system = [uname.sysname(), uname.release()].map(|part| part.to_string_lossy());
        Computer {
            cpu: cpu_model().unwrap_or_else(|| "unknown CPU".to_owned()),
            cores: std::thread::available_parallelism().map_or(1, usize::from),
            architecture: std::env::consts::ARCH.to_owned(),
            system: system.join(" "),
        }
    }
}

fn cpu_model() -> Option<String> {
    if cfg!(target_os = "macos") {
        let query = ["-n", "machdep.cpu.brand_string"];
        let output = Command::new("sysctl").args(query).output().ok()?;
        return Some(String::from_utf8_lossy(&output.stdout).trim().to_owned());
    }
    let info = std::fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = info.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

impl fmt::Display for Computer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Computer { cpu, cores, architecture, system } = self;
        write!(f, "{cpu} × {cores}, {architecture}, {system}")
    }
}

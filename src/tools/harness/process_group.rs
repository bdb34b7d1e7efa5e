//! A child in a process group that cannot outlive the harness, however the harness ends.

use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use rustix::process::{Pid, Signal, kill_process_group};

pub struct ProcessGroup {
    pub child: Child,
    /// It leads the group, and kills it when its input closes, as happens after `kill -9` too.
    guard: Child,
}

impl ProcessGroup {
    pub fn spawn(command: &mut Command) -> io::Result<ProcessGroup> {
        let mut guard = Command::new("/bin/sh")
            .args(["-c", "trap '' HUP; read _; kill -s KILL 0"])
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .process_group(0)
            .spawn()?;
        match command.process_group(Pid::from_child(&guard).as_raw_pid()).spawn() {
            Ok(child) => Ok(ProcessGroup { child, guard }),
            Err(error) => {
                guard.wait()?;
                Err(error)
            }
        }
    }

    pub fn kill(&self) {
        // This fails only if the group has ended already.
        let _ = kill_process_group(Pid::from_child(&self.guard), Signal::KILL);
    }

    /// The peak resident memory of the child so far, where the system tells.
    pub fn peak_bytes(&self) -> Option<u64> {
        peak_bytes(&self.child.id().to_string())
    }
}

/// The worker may be the child of a script that starts it, so the largest of the family counts.
fn peak_bytes(process: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    let kilobytes: u64 = peak.strip_suffix("kB")?.trim().parse().ok()?;
    let children = std::fs::read_to_string(format!("/proc/{process}/task/{process}/children"));
    let children = children.unwrap_or_default();
    children.split_whitespace().filter_map(peak_bytes).chain([kilobytes << 10]).max()
}

impl Drop for ProcessGroup {
    fn drop(&mut self) {
        self.kill();
        // The child may have left the group.
        let _ = self.child.kill();
        let _ = (self.child.wait(), self.guard.wait());
    }
}

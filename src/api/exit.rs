//! How a run ends.

use std::process::ExitCode;

/// The documented exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Success,
    /// An error in the Lisp program, a failed claim or a wrong result.
    Error,
    /// Bad usage, or a file that cannot be read or written.
    Usage,
    Regression,
    /// A limit was reached or a cycle found.
    Limit,
    Interrupted,
    /// The code that a Lisp program asked for.
    Code(u8),
}

impl Exit {
    pub fn code(self) -> u8 {
        match self {
            Exit::Success => 0,
            Exit::Error => 1,
            Exit::Usage => 2,
            Exit::Regression => 3,
            Exit::Limit => 4,
            Exit::Interrupted => 130,
            Exit::Code(code) => code,
        }
    }
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> ExitCode {
        ExitCode::from(exit.code())
    }
}

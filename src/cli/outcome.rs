//! How a subcommand ends: its exit code, and the message when it fails.

use std::fmt;

pub use crate::exit::Exit;

/// Why a subcommand stopped early. The message has no `error:` prefix and no final newline.
#[derive(Debug)]
pub struct Failure {
    pub message: String,
    pub exit: Exit,
}

impl Failure {
    pub fn new(exit: Exit, message: impl fmt::Display) -> Failure {
        let message = message.to_string();
        Failure { message, exit }
    }

    pub fn usage(message: impl fmt::Display) -> Failure {
        Failure::new(Exit::Usage, message)
    }
}

impl From<crate::Error> for Failure {
    fn from(error: crate::Error) -> Failure {
        match error.exit() {
            chosen @ Exit::Code(_) => Failure::new(chosen, ""),
            exit => Failure::new(exit, error),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

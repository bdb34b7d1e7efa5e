//! How a subcommand ends: its exit code, and the message when it fails.

use std::fmt;

pub use crate::api::Exit;

/// Why a subcommand stopped early. The message has no `error:` prefix and no final newline.
#[derive(Debug)]
pub struct CommandError {
    pub message: String,
    pub exit: Exit,
}

impl CommandError {
    pub fn new(exit: Exit, message: impl fmt::Display) -> CommandError {
        let message = message.to_string();
        CommandError { message, exit }
    }

    pub fn usage(message: impl fmt::Display) -> CommandError {
        CommandError::new(Exit::Usage, message)
    }
}

impl From<crate::Error> for CommandError {
    fn from(error: crate::Error) -> CommandError {
        match error.exit() {
            chosen @ Exit::Code(_) => CommandError::new(chosen, ""),
            exit => CommandError::new(exit, error),
        }
    }
}

impl fmt::Display for CommandError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

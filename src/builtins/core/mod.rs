//! The builtins that reach into the evaluator.

pub mod documentation;
pub mod evaluation;
pub mod functions;
pub mod measure;
pub mod objects;
pub mod structures;
pub mod variables;

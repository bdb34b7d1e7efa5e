//! Opening, probing, renaming and deleting files. A path is a string.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Seek, SeekFrom};

use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::runtime::{Error, Kind, Result, Value};
use crate::streams::{
    Ends, OutputFile, Source, Stream, flush_open_files, make, reason, to_stream, unusable,
};

builtins! {
    /// Opens a file to read, or gives NIL if it is missing and MUST-EXIST is false.
    Outside "%OPEN-INPUT" (m, path, binary, must_exist) =>
        open_input(m, path, binary.is_true(), must_exist.is_true());
    /// Opens a file to write; the keywords are OPEN's.
    Outside "%OPEN-OUTPUT" (m, path, binary, if_exists, if_does_not_exist) =>
        open_output(m, path, binary.is_true(), if_exists, if_does_not_exist);
    /// The full path of a file if it exists, or else NIL.
    Outside "PROBE-FILE" (m, path) => {
        let found = fs::canonicalize(accessible(m, path)?);
        Ok(found.map_or(Value::NIL, |found| m.string(&found.to_string_lossy())))
    };
    /// Deletes a file.
    Outside "DELETE-FILE" (m, path) => {
        let path = accessible(m, path)?;
        fs::remove_file(&path).map(|()| Value::T).map_err(failed("delete", &path))
    };
    /// Gives a file a new path.
    Outside "RENAME-FILE" (m, path, new_path) => {
        let path = accessible(m, path)?;
        fs::rename(&path, to_text(new_path)?).map(|()| new_path).map_err(failed("rename", &path))
    };
    /// The number of bytes in the file of a stream.
    Outside "FILE-LENGTH" (m, stream) => file_length(m, stream);
    /// How far a stream has been read or written; with POSITION, moves there.
    Outside "FILE-POSITION" (m, stream [position]) => file_position(m, stream, position);
    /// The path of a file stream, or the string itself.
    Reads "NAMESTRING" (m, path) => Ok(m.string(&path_of(path)?));
}

fn path_of(designator: Value) -> Result<String> {
    let path = |value: Value| value.as_text().or_else(|| value.downcast::<Stream>()?.path.clone());
    designator.require(path, "(or string file-stream)")
}

fn accessible(m: &Machine, designator: Value) -> Result<String> {
    let path = path_of(designator)?;
    if m.file_access {
        Ok(path)
    } else {
        Err(Error::new(Kind::File, format!("cannot use {path}: file access is turned off")))
    }
}

fn failed(action: &str, path: &str) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(Kind::File, format!("cannot {action} {path}: {}", reason(&error)))
}

fn open_input(m: &mut Machine, path: Value, is_binary: bool, must_exist: bool) -> Result<Value> {
    let path = accessible(m, path)?;
    let file = match File::open(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound && !must_exist => return Ok(Value::NIL),
        file => file.map_err(failed("open", &path))?,
    };
    let metadata = file.metadata().map_err(failed("open", &path))?;
    if metadata.is_dir() {
        return Err(Error::new(Kind::File, format!("cannot open {path}: it is a folder")));
    }
    m.reserve(metadata.len() as usize, 3)?;
    let source = Source::file(file, is_binary).map_err(failed("read", &path))?;
    Ok(make(m, Ends::Input(source), Some(path)))
}

fn open_output(
    m: &mut Machine,
    path: Value,
    is_binary: bool,
    if_exists: Value,
    if_missing: Value,
) -> Result<Value> {
    let path = accessible(m, path)?;
    let exists = fs::exists(&path).unwrap_or(false);
    let choice = if exists { if_exists } else { if_missing };
    let mut options = OpenOptions::new();
    match (exists, &*m.symbols[choice.to_symbol()?].name) {
        (_, "NIL") => return Ok(Value::NIL),
        (true, "ERROR" | "NEW-VERSION") => {
            return Err(Error::new(
                Kind::File,
                format!("cannot open {path}: it exists; :if-exists :supersede replaces it"),
            ));
        }
        (true, "RENAME") => {
            fs::rename(&path, format!("{path}.bak")).map_err(failed("rename", &path))?;
            options.create(true)
        }
        (true, "SUPERSEDE" | "RENAME-AND-DELETE") => options.truncate(true),
        (true, "APPEND") => options.append(true),
        (true, "OVERWRITE") | (false, "ERROR") => &mut options,
        (false, "CREATE") => options.create(true),
        (true, _) => {
            return Err(Error::wrong_type(
                choice,
                "(member :error :supersede :append :overwrite :rename nil)",
            ));
        }
        (false, _) => return Err(Error::wrong_type(choice, "(member :error :create nil)")),
    };
    let mut file = options.write(true).open(&path).map_err(failed("open", &path))?;
    if &*m.symbols[choice.to_symbol()?].name == "APPEND" {
        // The system moves to the end only at the first write. A pipe has no position to move.
        let _ = file.seek(SeekFrom::End(0));
    }
    let file = OutputFile::new(m, file, path.clone(), is_binary);
    Ok(make(m, Ends::File(file), Some(path)))
}

/// The path only names the file in a message: it may have been renamed.
fn file_length(m: &mut Machine, stream: Value) -> Result<Value> {
    let path = stream.require(|stream| stream.downcast::<Stream>()?.path.clone(), "file-stream")?;
    flush_open_files(m)?;
    let length = match &*to_stream(&stream)?.ends.borrow() {
        Ends::File(file) => {
            file.borrow().writer.get_ref().metadata().map_err(failed("measure", &path))?.len()
        }
        Ends::Input(source) => source.file_length,
        closed => return Err(unusable(stream, closed, "open")),
    };
    Ok(m.integer(length))
}

fn file_position(m: &mut Machine, value: Value, position: Option<Value>) -> Result<Value> {
    let target = match position
        .map(|position| (position, position.as_symbol().map(|name| &*m.symbols[name].name)))
    {
        None => SeekFrom::Current(0),
        Some((_, Some("START"))) => SeekFrom::Start(0),
        Some((_, Some("END"))) => SeekFrom::End(0),
        Some((position, _)) => SeekFrom::Start(position.to_index()? as u64),
    };
    let stream = to_stream(&value)?;
    let reached = match &mut *stream.ends.borrow_mut() {
        Ends::File(file) => {
            file.borrow_mut().writer.seek(target).ok().map(|offset| offset as usize)
        }
        Ends::Input(source) if source.is_whole() => {
            let counts_bytes = stream.path.is_some() && !source.is_binary;
            seek_text(source, target, counts_bytes)
        }
        Ends::String(text) if position.is_none() => Some(text.chars().count()),
        Ends::Closed => return Err(unusable(value, &Ends::Closed, "open")),
        _ => None,
    };
    Ok(reached
        .map_or(Value::NIL, |offset| if position.is_some() { Value::T } else { offset.into() }))
}

fn seek_text(source: &mut Source, target: SeekFrom, counts_bytes: bool) -> Option<usize> {
    let text = &source.text;
    source.position = match target {
        SeekFrom::Current(_) => source.position,
        SeekFrom::End(_) => text.len(),
        SeekFrom::Start(offset) if counts_bytes => text.ceil_char_boundary(offset as usize),
        SeekFrom::Start(offset) => {
            text.char_indices().nth(offset as usize).map_or(text.len(), |(at, _)| at)
        }
    };
    Some(if counts_bytes { source.position } else { text[..source.position].chars().count() })
}

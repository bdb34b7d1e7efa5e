//! The file system and pathnames, as the prelude needs them. A file's name here is a native one.

use std::fs::{self, DirBuilder, File, OpenOptions};
use std::io::{self, Seek, SeekFrom};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};

use crate::builtins::time::SECONDS_FROM_1900_TO_1970;
use crate::builtins::to_text;
use crate::eval::{Machine, builtins};
use crate::runtime::{Error, Kind, Result, Runtime, Value};
use crate::streams::{
    Content, Encoding, Input, Output, OutputFile, Pathname, Source, Stream, flush_open_files,
    reason, to_stream, unusable,
};

builtins! {
    /// Whether an object is a pathname.
    Pure "PATHNAMEP" (_m, object) => Ok(object.downcast::<Pathname>().is_some().into());
    /// A pathname with this namestring and list of parts.
    Reads "%MAKE-PATHNAME" (m, namestring, parts) => Ok(m.payload(Pathname { namestring: to_text(namestring)?, parts }));
    /// The pathname of a native name.
    Reads "%NATIVE-PATHNAME" (m, name) => Ok(m.payload(Pathname::native(to_text(name)?.as_ref())));
    /// Whether a part of a string has no wildcard and no escape.
    Reads "%PLAIN-NAME-P" (_m, string [start, end]) =>
        Ok((!super::characters(&string, start, end)?.any(Pathname::is_special)).into());
    /// The namestring of a pathname.
    Pure "%PATHNAME-TEXT" (m, pathname) => Ok(m.string(&to_pathname(&pathname)?.namestring));
    /// The list that a pathname was made with, or NIL.
    Pure "%PATHNAME-PARTS" (_m, pathname) => Ok(to_pathname(&pathname)?.parts);
    /// The pathname of the working folder, or an empty one if it may not be known.
    Outside "%WORKING-FOLDER" (m) => {
        let folder = std::env::current_dir().ok().filter(|_| m.file_access).unwrap_or_default();
        Ok(m.payload(Pathname::native(&folder.join(""))))
    };

    /// The truename of a file, or NIL.
    Outside "%TRUENAME" (m, name) =>
        Ok(Pathname::truename(&accessible(m, name)?).map_or(Value::NIL, |found| m.payload(found)));
    /// NIL, or :FILE, :DIRECTORY or :SPECIAL, the universal time of the last write and the owner's number.
    Outside "%FILE-STATUS" (m, name) => status(m, name);
    /// The names in a folder; one that cannot be read has none.
    Outside "%LIST-FOLDER" (m, name) => {
        let entries = fs::read_dir(accessible(m, name)?).into_iter().flatten().flatten();
        let names: Vec<_> = entries.map(|entry| m.string(&entry.file_name().to_string_lossy())).collect();
        Ok(m.list(&names))
    };
    /// Makes a folder and those above it.
    Outside "%MAKE-FOLDER" (m, name, mode) =>
        answer(DirBuilder::new().recursive(true).mode(mode.to_index()? as u32).create(accessible(m, name)?), m);
    /// Deletes a file.
    Outside "%DELETE-FILE" (m, name) => answer(fs::remove_file(accessible(m, name)?), m);
    /// Renames a file.
    Outside "%RENAME-FILE" (m, name, new_name) => answer(fs::rename(accessible(m, name)?, to_text(new_name)?), m);
    /// Evaluates the forms in a file.
    Outside "%LOAD-FILE" (m, name) => accessible(m, name).and_then(|path| m.load_file(&path, Kind::File)).map(|_| Value::T);
    /// Loads an embedded library, and says whether there is one of this name.
    Outside "%LOAD-LIBRARY" (m, name) => crate::library::try_load(m, &to_text(name)?).map(Value::from);

    /// Opens a file. BITS is T for characters, NIL for characters or bytes, and negative for signed integers.
    Outside "%OPEN" (m, name, direction, way, bits, encoding [replacement]) => {
        let content = match bits.as_fixnum() {
            Some(bits) => Content::Integers { bytes: bits.unsigned_abs() as usize / 8, is_signed: bits < 0 },
            None if bits.is_true() => Content::Characters,
            None => Content::Either,
        };
        let (path, encoding) = (accessible(m, name)?, to_encoding(encoding, replacement)?);
        let [direction, way] = [direction.to_symbol()?, way.to_symbol()?].map(|it| m.symbols[it].name.clone());
        match open(m, &path, &direction, &way, encoding) {
            Ok(stream) => Ok(m.payload(Stream { content, path: Some(path.display().to_string()), ..stream })),
            Err(error) => answer(Err(error), m),
        }
    };
    /// The number of bytes in the file of a stream.
    Outside "%FILE-LENGTH" (m, stream) => flush_open_files(m).and_then(|()| length(stream)).map(|length| m.integer(length));
    /// The offset that a stream has reached, or NIL; with TARGET, which may be T for the end, whether it moved there.
    Outside "%FILE-POSITION" (m, stream [target]) => position(m, stream, target);

    /// Signals an error unless this is NIL or the name of an encoding.
    Reads "%CHECK-ENCODING" (_m, name) => to_encoding(name, None).map(|_| name);
    /// The list of the bytes of a string.
    Reads "%ENCODE" (m, string, encoding, replacement) => {
        let bytes = to_encoding(encoding, Some(replacement))?.encode(&to_text(string)?);
        let bytes = bytes.map_err(|c| Error::about(Kind::Simple, "{} has no {}", &[encoding, Value::character(c)]))?;
        Ok(m.list(&bytes.into_iter().map(|byte| Value::fixnum(byte.into())).collect::<Vec<_>>()))
    };
    /// Decodes a string in which each character stands for a byte.
    Reads "%DECODE" (m, bytes, encoding, replacement) => {
        let (bytes, mut text) = (to_text(bytes)?.chars().map(|c| c as u8).collect::<Vec<_>>(), String::new());
        to_encoding(encoding, Some(replacement))?.decode(&bytes, true, &mut text);
        Ok(m.string(&text))
    };
}

fn to_pathname(value: &Value) -> Result<&Pathname> {
    value.require_ref(Value::downcast, "pathname")
}

fn to_encoding(name: Value, replacement: Option<Value>) -> Result<Encoding> {
    let encoding = name.as_text().map_or(Some(Encoding::DETECTED), |name| Encoding::named(&name));
    let mut encoding = encoding
        .ok_or_else(|| Error::about(Kind::Simple, "there is no external format {}", &[name]))?;
    encoding.replacement = replacement.and_then(Value::as_character);
    Ok(encoding)
}

/// Every use of the file system starts here.
fn accessible(m: &Machine, name: Value) -> Result<PathBuf> {
    let name = to_text(name)?;
    if m.file_access {
        Ok(name.into())
    } else {
        Err(Error::new(Kind::File, format!("cannot use {name}: file access is turned off")))
    }
}

/// T, or else NIL and the reason, of which the prelude makes a condition.
fn answer(outcome: io::Result<()>, runtime: &mut Runtime) -> Result<Value> {
    let Err(error) = outcome else { return Ok(Value::T) };
    let reason = runtime.string(&reason(&error));
    runtime.values(&[Value::NIL, reason])
}

fn status(m: &mut Machine, name: Value) -> Result<Value> {
    let Ok(metadata) = fs::metadata(accessible(m, name)?) else { return Ok(Value::NIL) };
    let kind = if metadata.is_file() {
        "FILE"
    } else if metadata.is_dir() {
        "DIRECTORY"
    } else {
        "SPECIAL"
    };
    let written = m.integer(i128::from(metadata.mtime()) + i128::from(SECONDS_FROM_1900_TO_1970));
    let kind = m.symbols.keyword(kind).into();
    m.values(&[kind, written, Value::fixnum(metadata.uid().into())])
}

fn open(
    m: &mut Machine,
    path: &Path,
    direction: &str,
    way: &str,
    encoding: Encoding,
) -> io::Result<Stream> {
    let (reads, writes) =
        (matches!(direction, "INPUT" | "IO"), matches!(direction, "OUTPUT" | "IO"));
    let mut options = OpenOptions::new();
    let superseded = if way == "SUPERSEDE" { set_aside(path, &mut options) } else { None };
    let creates = matches!(way, "CREATE" | "SUPERSEDE");
    let mut file = options
        .read(reads || !writes)
        .write(writes || creates)
        .create(creates)
        .truncate(way == "SUPERSEDE")
        .append(way == "APPEND")
        .open(path)?;
    let source = reads.then(|| Source::file(file.try_clone()?, encoding, writes)).transpose()?;
    let input = source.map_or(Input::None, |source| Input::Source(source.into()));
    if !writes {
        return Ok(Stream::new("FILE-STREAM", input, Output::None));
    }
    if way == "APPEND" {
        // The system moves to the end only at the first write. A pipe has no position to move.
        let _ = file.seek(SeekFrom::End(0));
    }
    let output = Output::File(OutputFile::new(m, file, path, encoding, superseded));
    Ok(Stream { is_writing: true.into(), ..Stream::new("FILE-STREAM", input, output) })
}

/// Unlinks a file and holds it open, so that an abort can put its contents back and a stream that
/// reads it is not disturbed. Anything else, such as a link or a device, is written in place.
fn set_aside(path: &Path, new: &mut OpenOptions) -> Option<File> {
    let metadata = path.symlink_metadata().ok().filter(|it| it.is_file() && it.nlink() == 1)?;
    let old = OpenOptions::new().read(true).write(true).open(path).ok()?;
    new.mode(metadata.mode());
    fs::remove_file(path).ok().map(|()| old)
}

fn length(stream: Value) -> Result<u64> {
    let object = to_stream(&stream)?;
    let length = match (&*object.input.borrow(), &*object.output.borrow()) {
        (_, Output::File(file)) => file.borrow().writer.get_ref().metadata().map(|it| it.len()),
        (Input::Source(source), _) => source.length(),
        _ => return Err(unusable(stream, "a file stream", "file-stream")),
    };
    length.map_err(|error| {
        Error::new(Kind::Stream, format!("cannot measure a file: {}", reason(&error)))
    })
}

fn position(runtime: &mut Runtime, stream: Value, target: Option<Value>) -> Result<Value> {
    let object = to_stream(&stream)?;
    object.turn(false)?;
    let target = match target {
        Some(Value::T) if object.path.is_none() => Some(u64::MAX),
        Some(Value::T) => Some(length(stream)?),
        other => other.map(Value::to_index).transpose()?.map(|offset| offset as u64),
    };
    let reached = match (&mut *object.input.borrow_mut(), &*object.output.borrow()) {
        (Input::Source(source), _) if !source.is_device() => {
            target.into_iter().for_each(|offset| source.seek(offset));
            Some(source.offset())
        }
        (Input::None, Output::File(file)) => file.borrow_mut().seek(target),
        (_, Output::String(text)) if target.is_none() => Some(text.chars().count() as u64),
        _ if !object.is_open.get() => return Err(unusable(stream, "open", "stream")),
        _ => None,
    };
    Ok(reached.map_or(Value::NIL, |offset| {
        if target.is_some() { Value::T } else { runtime.integer(offset) }
    }))
}

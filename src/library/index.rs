//! An index of the prelude. The build script uses this file too.
//!
//! To be found, a form in `lisp/prelude/` starts a line, as `(defsomething name`.

/// One definition. It holds no address, so a table of them costs nothing to load.
#[derive(Debug)]
pub struct Entry {
    /// Of the name.
    pub hash: u64,
    pub file: usize,
    pub start: usize,
    /// Whether programs see the name, though it is not standard.
    pub is_extension: bool,
}

/// The definitions in one file: each operator, name, and where the form starts.
pub fn definitions(text: &str) -> impl Iterator<Item = (&str, &str, usize)> {
    text.match_indices("\n(def").filter_map(|(newline, _)| {
        head(&text[newline + 1..]).map(|(operator, name)| (operator, name, newline + 1))
    })
}

/// The operator and the name that a definition starts with.
pub fn head(form: &str) -> Option<(&str, &str)> {
    let (operator, rest) = form[1..].split_once(' ')?;
    let is_list = rest.starts_with('(');
    let ends_name = |byte| byte == b')' || (!is_list && matches!(byte, b' ' | b'\n'));
    Some((operator, &rest[..rest.bytes().position(ends_name)? + usize::from(is_list)]))
}

pub const SB_EXT_PREFIX: &str = "sb-ext:";

/// FNV-1a, of a name in capitals.
pub fn hash(name: &str) -> u64 {
    let step = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    name.bytes().fold(0xcbf2_9ce4_8422_2325, step)
}

/// The prelude's own defining macros cannot start with `%`, as the rest of its helpers do.
pub fn is_public(name: &str) -> bool {
    !(name.starts_with(['%', '(']) || name.starts_with("DEF") || name == "QUASIQUOTE")
}

/// The prelude's definitions among these paths and texts, by hash and then in order.
#[allow(dead_code, reason = "the build script calls it, and so does a build with live Lisp")]
pub fn of(files: &[(&str, &str)]) -> Vec<Entry> {
    let standard = Vec::from_iter(include_str!("../runtime/standard-names.txt").lines());
    let mut entries = Vec::new();
    for (file, (path, text)) in files.iter().enumerate() {
        for (_, name, start) in definitions(text).filter(|_| path.starts_with("prelude/")) {
            let bare = name.replace(SB_EXT_PREFIX, "").to_ascii_uppercase();
            let is_extension = name.contains(SB_EXT_PREFIX)
                || is_public(&bare) && standard.binary_search(&&*bare).is_err();
            entries.push(Entry { hash: hash(&bare), file, start, is_extension });
        }
    }
    entries.sort_by_key(|entry| entry.hash);
    entries
}

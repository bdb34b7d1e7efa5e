//! What the reference says of the special variables that are defined in Rust.

/// The heading, the name and the documentation of each.
pub const SPECIALS: &[(&str, &str, &str)] = &[
    ("Loading", "*LOAD-PATHNAME*", "The absolute pathname of the file being loaded, or NIL."),
    ("Loading", "*LOAD-TRUENAME*", "The truename of the file being loaded, or NIL."),
    ("Numbers", "*RANDOM-STATE*", "The state that RANDOM uses unless it is given another."),
    ("Packages", "%*PACKAGES*", "Every package that has been made."),
    ("Packages", "*PACKAGE*", "The package in which symbols are read and printed."),
    ("Printing", "*PRINT-ARRAY*", "Whether the contents of an array are printed."),
    (
        "Printing",
        "*PRINT-BASE*",
        "The base, from 2 to 36, in which integers and ratios are printed.",
    ),
    ("Printing", "*PRINT-CASE*", "How symbols are printed: :UPCASE, :DOWNCASE or :CAPITALIZE."),
    ("Printing", "*PRINT-CIRCLE*", "Whether shared and circular data is printed with labels."),
    ("Printing", "*PRINT-ESCAPE*", "Whether WRITE prints quotes and escapes."),
    ("Printing", "*PRINT-GENSYM*", "Whether an uninterned symbol is printed with #: before it."),
    ("Printing", "*PRINT-LENGTH*", "The most elements printed of a list or array, or NIL."),
    ("Printing", "*PRINT-LEVEL*", "The most levels of nesting that are printed, or NIL."),
    ("Printing", "*PRINT-RADIX*", "Whether integers and ratios are printed with their base."),
    ("Printing", "*PRINT-READABLY*", "If true, what READ could not read back is an error."),
    ("Reading", "*FEATURES*", "The keywords that #+ and #- test for."),
    ("Reading", "*READ-BASE*", "The base, from 2 to 36, in which integers and ratios are read."),
    ("Reading", "*READ-DEFAULT-FLOAT-FORMAT*", "The type of a float that does not name its own."),
    ("Reading", "*READ-EVAL*", "Whether #. is allowed."),
    ("Reading", "*READ-SUPPRESS*", "If true, forms are skipped, and read as NIL."),
    ("Reading", "*READTABLE*", "The syntax of characters."),
    ("Streams", "*DEBUG-IO*", "At first the same stream as the terminal."),
    ("Streams", "*ERROR-OUTPUT*", "The stream for warnings; at first standard error."),
    ("Streams", "*QUERY-IO*", "At first the same stream as the terminal."),
    ("Streams", "*STANDARD-INPUT*", "The stream that is read when none is given."),
    ("Streams", "*STANDARD-OUTPUT*", "The stream that is written when none is given."),
    ("Streams", "*TERMINAL-IO*", "The terminal: a two-way stream of standard input and output."),
    ("Streams", "*TRACE-OUTPUT*", "The stream for TRACE and TIME; at first standard output."),
    ("Symbols", "*GENSYM-COUNTER*", "The number in the name of the next GENSYM."),
];

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::SPECIALS;
    use crate::eval::Machine;
    use crate::runtime::symbol::Variable;

    #[test]
    fn they_are_all_that_the_prelude_does_not_define() {
        let m = Machine::new();
        let symbols = m
            .symbols
            .interned()
            .filter(|&name| !m.is_in_prelude(name))
            .map(|name| &m.symbols[name]);
        let specials = symbols.filter(|symbol| symbol.meaning.get().variable == Variable::Special);
        let defined: BTreeSet<_> = specials.map(|symbol| &*symbol.name).collect();
        assert_eq!(defined, SPECIALS.iter().map(|&(_, name, _)| name).collect());
    }
}

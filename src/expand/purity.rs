//! What `(declare (%purity ...))` and the tables of builtins say of a function.

/// What a standard function may do. The lazy and memoising strategies rely on this.
#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Purity {
    /// Looks at nothing that can change. It may allocate, and it may fail.
    Pure,
    /// Reads the contents of its arguments, and may call a `:key` or `:test` argument.
    Reads,
    /// Like `Reads`, and calls an argument: the first, unless it requires three.
    Calls,
    /// Like `Calls`, and changes what its arguments contain.
    Writes,
    /// Reads what its first argument, a symbol, stands for: a value, a function or a property.
    Looks,
    /// Changes that.
    Assigns,
    /// Reads or changes the world outside its arguments, such as a stream, but no list, array,
    /// table or variable of the program's. It may run the program's code, which answers for itself.
    Outside,
    /// May do anything.
    Effects,
    /// Written in Lisp, to stand in for another function under `lazy`: see `lazy_data`.
    Lazy,
}

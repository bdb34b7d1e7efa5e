//! Lists, symbols, sequences, arrays and hash tables.

pub mod arrays;
pub mod bit_arrays;
pub mod conses;
mod duplicates;
pub mod equality;
pub mod hash_tables;
mod hashing;
pub mod lists;
pub mod lookup;
pub mod make_array;
pub mod mapping;
mod matcher;
pub mod packages;
pub mod quick;
pub mod scanning;
pub mod searching;
pub mod sequences;
pub mod sorting;
mod specifiers;
pub mod symbols;
mod trail;
pub mod trees;
pub mod view;

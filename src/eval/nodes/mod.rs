//! The executable nodes. Generic types write the combinations of operands, and `build` picks one.

pub mod builtin;
pub mod call;
pub mod control;
pub mod fit;
pub mod lazy;
pub mod link;
pub mod observed;
pub mod operand;
pub mod operands;
pub mod primitive;
pub mod step;
pub mod switch;
pub mod turn;
pub mod values;

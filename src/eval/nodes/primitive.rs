//! The operations that are compiled into nodes. Each is only the common case of a builtin, and
//! leaves everything else to that builtin, errors included.

use crate::builtins::data::quick;
use crate::eval::dispatch::{is_instance_of, slot_value, with_slot};
use crate::eval::{Machine, Primitive};
use crate::runtime::{Array, Record, Value};

pub trait Operation: Copy + 'static {
    const PRIMITIVE: Primitive;
    type Arguments: Copy;

    /// It must have no effect if it gives up.
    fn quick(arguments: Self::Arguments, m: &mut Machine) -> Option<Value>;
}

/// A quick case of one or two arguments, as a function. It is given the first and the last.
pub type QuickCase = fn(Value, Value, &mut Machine) -> Option<Value>;

/// Each entry gives a primitive, its arguments and its quick case.
macro_rules! primitives {
    ($m:ident; $($name:ident ($($argument:ident),*) => $quick:expr;)*) => {
        impl Primitive {
            pub fn quick_case(self) -> QuickCase {
                match self {
                    $(Primitive::$name => |first, last, m| {
                        let arguments = std::array::from_fn(|index| if index == 0 { first } else { last });
                        if const { Primitive::$name.arity() <= 2 } { $name::quick(arguments, m) } else { None }
                    }),*
                }
            }
        }

        $(
            #[derive(Clone, Copy)]
            pub struct $name;

            impl Operation for $name {
                const PRIMITIVE: Primitive = Primitive::$name;
                type Arguments = [Value; Primitive::$name.arity()];

                #[inline(always)]
                #[allow(unused_variables)]
                fn quick([$($argument),*]: Self::Arguments, $m: &mut Machine) -> Option<Value> {
                    $quick
                }
            }
        )*
    };
}

/// An operation on two floats of the same format, if its result is finite.
macro_rules! floats {
    ($m:ident, $a:ident $operator:tt $b:ident) => {
        if let (Some(a), Some(b)) = ($a.as_single(), $b.as_single()) {
            Some(a $operator b).filter(|x| x.is_finite()).map(Value::single)
        } else {
            $m.heap.try_double($a.as_double()? $operator $b.as_double()?)
        }
    };
}

primitives! { m;
    Add (a, b) => if b.is_fixnum() { a.add_twice(b.bits() as i64 - 1) } else { floats!(m, a + b) };
    Subtract (a, b) => if b.is_fixnum() { a.add_twice((b.bits() as i64 - 1).checked_neg()?) } else { floats!(m, a - b) };
    Multiply (a, b) => match a.fixnum_words(b) {
        Some((a, b)) => Value::fixnum(0).add_twice((a - 1).checked_mul(b >> 1)?),
        None => floats!(m, a * b),
    };
    Divide (a, b) => floats!(m, a / b);
    Less (a, b) => compare(a, b, |a, b| a < b, |a, b| a < b);
    Greater (a, b) => compare(a, b, |a, b| a > b, |a, b| a > b);
    NumberEqual (a, b) => compare(a, b, |a, b| a == b, |a, b| a == b);
    Floor (a, b) => divide(a, b, |a, b| if is_power_of_two(b) { a >> b.trailing_zeros() } else { a.div_euclid(b) });
    Truncate (a, b) => divide(a, b, |a, b| a / b);
    Mod (a, b) => divide(a, b, |a, b| if is_power_of_two(b) { a & (b - 1) } else { a.rem_euclid(b) });
    Rem (a, b) => divide(a, b, |a, b| a % b);
    Logand (a, b) => Some(Value::fixnum(a.as_fixnum()? & b.as_fixnum()?));
    Logior (a, b) => Some(Value::fixnum(a.as_fixnum()? | b.as_fixnum()?));
    Logxor (a, b) => Some(Value::fixnum(a.as_fixnum()? ^ b.as_fixnum()?));
    MaskedProduct (a, b, mask) => Some(Value::fixnum(a.as_fixnum()?.wrapping_mul(b.as_fixnum()?) & mask.as_fixnum().filter(|&mask| mask >= 0)?));
    Ash (n, count) => match count.as_fixnum()? {
        count @ -63..=0 => Some(Value::fixnum(n.as_fixnum()? >> -count)),
        count @ 1..=61 => Value::try_fixnum(n.as_fixnum()?.checked_mul(1 << count)?),
        _ => None,
    };
    Min (a, b) => a.fixnum_words(b).map(|(x, y)| if x <= y { a } else { b });
    Max (a, b) => a.fixnum_words(b).map(|(x, y)| if x >= y { a } else { b });
    Abs (n) => Value::try_fixnum(n.as_fixnum()?.abs());
    Evenp (n) => Some((n.as_fixnum()? % 2 == 0).into());

    Eq (a, b) => Some((a == b).into());
    Eql (a, b) => (a == b || a.is_immediate() || a.as_cons().is_some()).then(|| (a == b).into());
    Equal (a, b) => (a == b || a.is_immediate() || b.is_immediate()).then(|| (a == b).into());
    Consp (x) => Some(x.as_cons().is_some().into());
    Listp (x) => Some(x.is_list().into());
    Symbolp (x) => Some(x.as_symbol().is_some().into());
    Numberp (x) => Some(x.is_number().into());
    Fixnump (x) => Some(x.is_fixnum().into());
    Integerp (x) => Some((x.is_fixnum() || x.as_bignum().is_some()).into());
    Floatp (x) => Some(x.as_float().is_some().into());
    Characterp (x) => Some(x.as_character().is_some().into());
    Stringp (x) => Some(x.as_array().is_some_and(Array::is_string).into());
    Endp (list) => list.is_list().then(|| list.is_nil().into());

    CharEqual (a, b) => Some((a.as_character()? == b.as_character()?).into());
    CharLess (a, b) => Some((a.as_character()? < b.as_character()?).into());
    CharGreater (a, b) => Some((a.as_character()? > b.as_character()?).into());
    CodeChar (code) => char::from_u32(code.as_fixnum()?.try_into().ok()?).map(Value::character);
    CharCode (c) => Some((c.as_character()? as usize).into());
    AlphaCharP (c) => Some(ascii(c)?.is_ascii_alphabetic().into());
    Alphanumericp (c) => Some(ascii(c)?.is_ascii_alphanumeric().into());
    DigitCharP (c) => Some(ascii(c)?.to_digit(10).map_or(Value::NIL, |weight| Value::fixnum(weight.into())));
    SameLetter (a, b) => Some(ascii(a)?.eq_ignore_ascii_case(&ascii(b)?).into());
    CharUpcase (c) => Some(Value::character(ascii(c)?.to_ascii_uppercase()));
    CharDowncase (c) => Some(Value::character(ascii(c)?.to_ascii_lowercase()));

    Cons (car, cdr) => m.heap.try_cons(car, cdr).map(Value::from);
    MakeBox (value) => Some(m.heap.variable_box(value).into());
    Car (list) => half(list, |cons| cons.car());
    Cdr (list) => half(list, |cons| cons.cdr());
    SetCar (cons, value) => cons.as_cons().map(|cons| cons.set_car(value)).map(|()| value);
    SetCdr (cons, value) => cons.as_cons().map(|cons| cons.set_cdr(value)).map(|()| value);

    Length (vector) => of_rank(&vector, 1).map(|vector| vector.length().into());
    Aref (vector, index) => of_rank(&vector, 1)?.try_get(position(index)?);
    SetAref (vector, index, value) => of_rank(&vector, 1)?.try_set(position(index)?, value).map(|()| value);
    Aref2 (matrix, row, column) => { let (matrix, index) = cell(&matrix, row, column)?; matrix.try_get(index) };
    SetAref2 (matrix, row, column, value) => { let (matrix, index) = cell(&matrix, row, column)?; matrix.try_set(index, value).map(|()| value) };
    Aref3 (array, i, j, k) => { let (array, index) = cell_of_three(&array, [i, j, k])?; array.try_get(index) };
    SetAref3 (array, i, j, k, value) => { let (array, index) = cell_of_three(&array, [i, j, k])?; array.try_set(index, value).map(|()| value) };
    Bit (vector, index) => of_rank(&vector, 1)?.bit(position(index)?);
    SetBit (vector, index, bit) => of_rank(&vector, 1)?.set_bit(position(index)?, bit).map(|()| bit);
    Elt (vector, index) => { let (vector, index) = (of_rank(&vector, 1)?, position(index)?); if index < vector.length() { vector.try_get(index) } else { None } };
    VectorPush (new, vector) => quick::vector_push(new, vector);
    SameString (a, b) => quick::same_string(a, b);

    Nth (index, list) => quick::nth(index, list);
    Member (item, list) => quick::member(m, item, list);
    Assoc (item, alist) => quick::assoc(m, item, alist);
    Getf (plist, indicator) => quick::getf(m, plist, indicator);
    Get (symbol, indicator) => quick::get(m, symbol, indicator);
    SetGet (symbol, indicator, value) => quick::set_get(m, symbol, indicator, value);
    Gethash (key, table, default) => quick::gethash(m, key, table, default);
    SetGethash (key, table, value) => quick::set_gethash(m, key, table, value);

    Slot (object, name, index) => Some(of_type(object, name, m)?.fields().get(position(index)?)?.get());
    SetSlot (object, name, index, value) => of_type(object, name, m)?.fields().get(position(index)?).map(|slot| slot.set(value)).map(|()| value);
    SlotValue (object, name) => slot_value(object, name);
    SetSlotValue (object, name, value) => with_slot(object, name, |slot| slot.set(value)).map(|()| value);
    InstanceOf (object, class) => Some(is_instance_of(object, class).into());
    StructureTypep (object, name) => match object.as_structure() {
        Some(structure) if name != structure.name().into() => m.symbols.inherits_nearly(structure.name(), name).map(Value::from),
        found => Some(found.is_some().into()),
    };
}

#[inline(always)]
fn half(list: Value, take: impl Fn(crate::runtime::Cons) -> Value) -> Option<Value> {
    if let Some(cons) = list.as_cons() {
        return Some(take(cons));
    }
    std::hint::cold_path();
    list.is_nil().then_some(list)
}

#[inline(always)]
fn compare(
    a: Value,
    b: Value,
    words: impl Fn(i64, i64) -> bool,
    floats: impl Fn(f64, f64) -> bool,
) -> Option<Value> {
    Some(Value::from(match a.fixnum_words(b) {
        Some((a, b)) => words(a, b),
        None => {
            std::hint::cold_path();
            floats(a.as_float()?.0, b.as_float()?.0)
        }
    }))
}

#[inline(always)]
fn divide(a: Value, b: Value, operation: impl Fn(i64, i64) -> i64) -> Option<Value> {
    let divisor = b.as_fixnum().filter(|&divisor| divisor > 0)?;
    Some(Value::fixnum(operation(a.as_fixnum()?, divisor)))
}

#[inline(always)]
fn ascii(c: Value) -> Option<char> {
    c.as_character().filter(char::is_ascii)
}

/// For a positive number.
#[inline(always)]
fn is_power_of_two(n: i64) -> bool {
    n & (n - 1) == 0
}

/// A negative index becomes too large, and fails the bounds check like any other.
#[inline(always)]
fn position(index: Value) -> Option<usize> {
    index.as_fixnum().map(|index| index as usize)
}

#[inline(always)]
fn of_rank(array: &Value, rank: usize) -> Option<&Array> {
    array.as_array().filter(|array| array.rank() == rank)
}

#[inline(always)]
fn cell(matrix: &Value, row: Value, column: Value) -> Option<(&Array, usize)> {
    let matrix = matrix.as_array()?;
    Some((matrix, matrix.cell(position(row)?, position(column)?)?))
}

#[inline(always)]
fn cell_of_three(array: &Value, [i, j, k]: [Value; 3]) -> Option<(&Array, usize)> {
    let array = array.as_array()?;
    Some((array, array.cell_of_three([position(i)?, position(j)?, position(k)?])?))
}

/// A structure of this type, or of one that includes it within a few steps.
#[inline(always)]
fn of_type(object: Value, name: Value, m: &Machine) -> Option<Record> {
    let structure = object.as_structure()?;
    if name == structure.name().into() {
        return Some(structure);
    }
    std::hint::cold_path();
    m.symbols.inherits_nearly(structure.name(), name)?.then_some(structure)
}

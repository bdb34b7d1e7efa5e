//! Conses: making them, telling them from atoms, and the fixed paths through them.

use crate::eval::builtins;
use crate::runtime::{Result, Value};

builtins! {
    /// A new cons of CAR and CDR.
    Pure "CONS" (m, car, cdr) => Ok(m.cons(car, cdr));
    /// True if OBJECT is a cons.
    Pure "CONSP" (_m, object) => Ok(object.as_cons().is_some().into());
    /// True if OBJECT is not a cons.
    Pure "ATOM" (_m, object) => Ok(object.as_cons().is_none().into());
    /// True if OBJECT is a cons or NIL.
    Pure "LISTP" (_m, object) => Ok(object.is_list().into());
    /// True if OBJECT is the empty list.
    Pure "NULL" (_m, object) => Ok(object.is_nil().into());
    /// True if OBJECT is false.
    Pure "NOT" (_m, object) => Ok(object.is_nil().into());
    /// True if LIST is empty; an error if it is no list.
    Pure "ENDP" (_m, list) => Ok(list.to_list()?.is_none().into());

    /// Replaces the car of CONS, and returns CONS.
    Writes "RPLACA" (_m, cons, object) => {
        cons.to_cons()?.set_car(object);
        Ok(cons)
    };
    /// Replaces the cdr of CONS, and returns CONS.
    Writes "RPLACD" (_m, cons, object) => {
        cons.to_cons()?.set_cdr(object);
        Ok(cons)
    };
    /// Replaces the car of CONS, and returns NEW.
    Writes "%SET-CAR" (_m, cons, new) => {
        cons.to_cons()?.set_car(new);
        Ok(new)
    };
    /// Replaces the cdr of CONS, and returns NEW.
    Writes "%SET-CDR" (_m, cons, new) => {
        cons.to_cons()?.set_cdr(new);
        Ok(new)
    };

    /// The first half of a cons, or NIL for NIL.
    Reads "CAR" (_m, list) => list.car();
    /// The second half of a cons, or NIL for NIL.
    Reads "CDR" (_m, list) => list.cdr();
    /// LIST without its first element.
    Reads "REST" (_m, list) => list.cdr();
    /// The first element of LIST, or NIL.
    Reads "FIRST" (_m, list) => follow(list, "A");
    /// The second element of LIST, or NIL.
    Reads "SECOND" (_m, list) => follow(list, "AD");
    /// The third element of LIST, or NIL.
    Reads "THIRD" (_m, list) => follow(list, "ADD");
    /// The fourth element of LIST, or NIL.
    Reads "FOURTH" (_m, list) => follow(list, "ADDD");
    /// The fifth element of LIST, or NIL.
    Reads "FIFTH" (_m, list) => follow(list, "ADDDD");
    /// The sixth element of LIST, or NIL.
    Reads "SIXTH" (_m, list) => follow(list, "ADDDDD");
    /// The seventh element of LIST, or NIL.
    Reads "SEVENTH" (_m, list) => follow(list, "ADDDDDD");
    /// The eighth element of LIST, or NIL.
    Reads "EIGHTH" (_m, list) => follow(list, "ADDDDDDD");
    /// The ninth element of LIST, or NIL.
    Reads "NINTH" (_m, list) => follow(list, "ADDDDDDDD");
    /// The tenth element of LIST, or NIL.
    Reads "TENTH" (_m, list) => follow(list, "ADDDDDDDDD");

    /// The car of the car of LIST.
    Reads "CAAR" (_m, list) => follow(list, "AA");
    /// The car of the cdr of LIST.
    Reads "CADR" (_m, list) => follow(list, "AD");
    /// The cdr of the car of LIST.
    Reads "CDAR" (_m, list) => follow(list, "DA");
    /// The cdr of the cdr of LIST.
    Reads "CDDR" (_m, list) => follow(list, "DD");
    /// The car of the caar of LIST.
    Reads "CAAAR" (_m, list) => follow(list, "AAA");
    /// The car of the cadr of LIST.
    Reads "CAADR" (_m, list) => follow(list, "AAD");
    /// The car of the cdar of LIST.
    Reads "CADAR" (_m, list) => follow(list, "ADA");
    /// The car of the cddr of LIST.
    Reads "CADDR" (_m, list) => follow(list, "ADD");
    /// The cdr of the caar of LIST.
    Reads "CDAAR" (_m, list) => follow(list, "DAA");
    /// The cdr of the cadr of LIST.
    Reads "CDADR" (_m, list) => follow(list, "DAD");
    /// The cdr of the cdar of LIST.
    Reads "CDDAR" (_m, list) => follow(list, "DDA");
    /// The cdr of the cddr of LIST.
    Reads "CDDDR" (_m, list) => follow(list, "DDD");
    /// The car of the caaar of LIST.
    Reads "CAAAAR" (_m, list) => follow(list, "AAAA");
    /// The car of the caadr of LIST.
    Reads "CAAADR" (_m, list) => follow(list, "AAAD");
    /// The car of the cadar of LIST.
    Reads "CAADAR" (_m, list) => follow(list, "AADA");
    /// The car of the caddr of LIST.
    Reads "CAADDR" (_m, list) => follow(list, "AADD");
    /// The car of the cdaar of LIST.
    Reads "CADAAR" (_m, list) => follow(list, "ADAA");
    /// The car of the cdadr of LIST.
    Reads "CADADR" (_m, list) => follow(list, "ADAD");
    /// The car of the cddar of LIST.
    Reads "CADDAR" (_m, list) => follow(list, "ADDA");
    /// The car of the cdddr of LIST.
    Reads "CADDDR" (_m, list) => follow(list, "ADDD");
    /// The cdr of the caaar of LIST.
    Reads "CDAAAR" (_m, list) => follow(list, "DAAA");
    /// The cdr of the caadr of LIST.
    Reads "CDAADR" (_m, list) => follow(list, "DAAD");
    /// The cdr of the cadar of LIST.
    Reads "CDADAR" (_m, list) => follow(list, "DADA");
    /// The cdr of the caddr of LIST.
    Reads "CDADDR" (_m, list) => follow(list, "DADD");
    /// The cdr of the cdaar of LIST.
    Reads "CDDAAR" (_m, list) => follow(list, "DDAA");
    /// The cdr of the cdadr of LIST.
    Reads "CDDADR" (_m, list) => follow(list, "DDAD");
    /// The cdr of the cddar of LIST.
    Reads "CDDDAR" (_m, list) => follow(list, "DDDA");
    /// The cdr of the cdddr of LIST.
    Reads "CDDDDR" (_m, list) => follow(list, "DDDD");
}

/// Takes the car for each `A` of `path` and the cdr for each `D`, from right to left.
#[inline]
fn follow(list: Value, path: &str) -> Result<Value> {
    path.bytes()
        .rev()
        .try_fold(list, |here, step| if step == b'A' { here.car() } else { here.cdr() })
}

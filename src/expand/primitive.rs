//! The operations that a tree names directly. Each is a call of a builtin with so many arguments.

macro_rules! primitives {
    ($($name:ident $builtin:literal $arity:literal,)*) => {
        #[derive(Clone, Copy, PartialEq)]
        pub enum Primitive {
            $($name),*
        }

        impl Primitive {
            pub const ALL: &[Primitive] = &[$(Primitive::$name),*];

            pub fn builtin(self) -> &'static str {
                [$($builtin),*][self as usize]
            }

            pub const fn arity(self) -> usize {
                [$($arity),*][self as usize]
            }

            /// The one that stands for a call of this builtin.
            pub fn named(name: &str, arity: usize) -> Option<Primitive> {
                match (name, arity) {
                    $(($builtin, $arity) => Some(Primitive::$name),)*
                    _ => None,
                }
            }
        }
    };
}

primitives! {
    Add "+" 2, Subtract "-" 2, Multiply "*" 2, Divide "/" 2, Less "<" 2, Greater ">" 2,
    NumberEqual "=" 2, Floor "FLOOR" 2, Truncate "TRUNCATE" 2, Mod "MOD" 2, Rem "REM" 2,
    Logand "LOGAND" 2, Logior "LOGIOR" 2, Logxor "LOGXOR" 2, Ash "ASH" 2, Min "MIN" 2, Max "MAX" 2,
    MaskedProduct "%MASKED-PRODUCT" 3,
    Abs "ABS" 1, Evenp "EVENP" 1,

    Eq "EQ" 2, Eql "EQL" 2, Equal "EQUAL" 2, Consp "CONSP" 1, Listp "LISTP" 1, Symbolp "SYMBOLP" 1,
    Numberp "NUMBERP" 1, Fixnump "%FIXNUMP" 1, Integerp "INTEGERP" 1, Floatp "FLOATP" 1,
    Characterp "CHARACTERP" 1, Stringp "STRINGP" 1, Endp "ENDP" 1,

    CharEqual "CHAR=" 2, CharLess "CHAR<" 2, CharGreater "CHAR>" 2, CodeChar "CODE-CHAR" 1,
    CharCode "CHAR-CODE" 1, AlphaCharP "ALPHA-CHAR-P" 1, Alphanumericp "ALPHANUMERICP" 1,
    DigitCharP "DIGIT-CHAR-P" 1, SameLetter "CHAR-EQUAL" 2, CharUpcase "CHAR-UPCASE" 1,
    CharDowncase "CHAR-DOWNCASE" 1,

    Cons "CONS" 2, MakeBox "%MAKE-BOX" 1, Car "CAR" 1, Cdr "CDR" 1, SetCar "%SET-CAR" 2,
    SetCdr "%SET-CDR" 2,

    Length "LENGTH" 1, Aref "AREF" 2, SetAref "%SET-AREF" 3, Aref2 "AREF" 3,
    SetAref2 "%SET-AREF" 4, Aref3 "AREF" 4, SetAref3 "%SET-AREF" 5, Bit "BIT" 2,
    SetBit "%SET-BIT" 3, Elt "ELT" 2, VectorPush "VECTOR-PUSH-EXTEND" 2, SameString "STRING=" 2,

    Nth "NTH" 2, Member "MEMBER" 2, Assoc "ASSOC" 2, Getf "GETF" 2, Get "GET" 2,
    SetGet "%SET-GET" 3, Gethash "GETHASH" 3, SetGethash "%SET-GETHASH" 3,

    Slot "%SLOT" 3, SetSlot "%SET-SLOT" 4, SlotValue "SLOT-VALUE" 2,
    SetSlotValue "%SET-SLOT-VALUE" 3, InstanceOf "%INSTANCE-OF-P" 2,
    StructureTypep "%STRUCTURE-TYPEP" 2,
}

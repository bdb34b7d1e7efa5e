//! The forms that bind no visible name, as templates.
//!
//! A hole such as `<int>` is filled with an expression of that type, and `<same>` with one of the
//! type that is wanted. `<int!>` is a variable that may be assigned. A template that starts with
//! `!` has an effect. No template can fail, whatever fills it. `library.lisp` defines the functions
//! that they call.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub enum Type {
    /// An integer. Any further values are integers too.
    Int,
    /// A float between -1000 and 1000, so that no arithmetic on a few of them overflows.
    Float,
    /// A small number of any type. No variable has this type, or denominators would explode.
    Real,
    /// A list of integers that is not empty.
    List,
    /// A vector of three integers.
    Vector,
    /// Anything that can be printed, or no value. Often nil.
    Any,
    /// A function from an integer to an integer, which may outlive the form that made it.
    Closure,
    /// Such a function that is only passed inwards, and so may exit to the forms around it.
    Callback,
}

impl Type {
    pub fn named(name: &str) -> Type {
        match name {
            "int" => Type::Int,
            "float" => Type::Float,
            "real" => Type::Real,
            "list" => Type::List,
            "vector" => Type::Vector,
            "any" => Type::Any,
            "closure" => Type::Closure,
            "callback" => Type::Callback,
            _ => panic!("no hole is named {name}"),
        }
    }

    pub fn literals(self) -> &'static [&'static str] {
        match self {
            Type::Int => &["<small>", "<small>", "<small>", "<edge>"],
            Type::Float => {
                &["0.0", "1.0", "-2.5", "0.1", "7.25", "0.0d0", "1.5d0", "-0.3d0", "100d0"]
            }
            Type::Real => &["<small>", "1/2", "-7/3", "<float>", "<float>"],
            Type::List => &["(list <small>)", "(list <small> <edge> <small>)"],
            Type::Vector => &["(vector <small> <edge> <small>)"],
            Type::Any => {
                &["nil", "t", "'a", "(< <int> <int>)", "(evenp <int>)", "(> <int> <small>)"]
            }
            Type::Closure | Type::Callback => &["#'1+", "#'-", "#'abs", "'1-"],
        }
    }

    pub fn operations(self) -> &'static [&'static str] {
        match self {
            Type::Int => INT,
            Type::Float => FLOAT,
            Type::Real => REAL,
            Type::List => LIST,
            Type::Vector => VECTOR,
            Type::Any => ANY,
            Type::Closure | Type::Callback => CLOSURE,
        }
    }
}

/// The holes that are filled with one of a few words.
pub fn words(hole: &str) -> Option<&'static [&'static str]> {
    Some(match hole {
        "small" => &["0", "1", "2", "3", "-1", "-2", "5", "7", "10", "-13", "100"],
        "edge" => &[
            "4611686018427387903",
            "4611686018427387902",
            "4611686018427387904",
            "-4611686018427387904",
            "-4611686018427387903",
            "-4611686018427387905",
            "2305843009213693952",
            "9223372036854775807",
            "-9223372036854775808",
            "18446744073709551616",
            "2147483647",
            "-2147483648",
            "4294967296",
            "1073741824",
        ],
        "divisor" => &[
            "1",
            "-1",
            "2",
            "3",
            "-4",
            "7",
            "8",
            "1000003",
            "-4611686018427387904",
            "18446744073709551629",
        ],
        "shift" => &["0", "1", "-1", "3", "-5", "31", "61", "62", "-62", "-63", "64", "-64", "-70"],
        "index" => &["0", "1", "2", "(mod <int> 3)"],
        "compare" => &["<", ">", "<=", ">=", "=", "/="],
        "sum" => &["+", "-"],
        "ring" => &["+", "-", "*"],
        "binary" => &["+", "-", "min", "max", "logand", "logior", "logxor", "gcd"],
        "unary" => &["1+", "1-", "-", "abs", "lognot", "integer-length", "signum"],
        "rounding" => &["floor", "ceiling", "truncate", "round"],
        "remainder" => &["mod", "rem"],
        "sign" => &["zerop", "plusp", "minusp"],
        "kind" => &["not", "null", "atom", "consp", "listp", "symbolp", "numberp"],
        "shape" => &[
            "*shape*",
            "<int>",
            "(make-instance 'shape :size <int>)",
            "(make-instance 'square :size <small>)",
        ],
        "few" => &["(copy-list (last <list> 3))"],
        "special" => &["*a*", "*b*"],
        _ => return None,
    })
}

/// Forms that give whatever type `<same>` has.
pub const CONTROL: &[&str] = &[
    "(if <any> <same> <same>)",
    "(if (<compare> <int> <int>) <same> <same>)",
    "(cond (<any> <same>) (<any> <any> <same>) (t <same>))",
    "(case (mod <int> 4) (0 <same>) ((1 2) <same>) (t <same>))",
    "(or (and <any> <same>) <same>)",
    "(cond ((when <any> <same>)) (t <same>))",
    "(or (unless <any> <same>) <same>)",
    "(progn <any> <same>)",
    "(prog1 <same> <any>)",
    "(multiple-value-prog1 <same> <any>)",
    "(values <same> <int>)",
    "(values <same> <int> <int>)",
    "(values <same>)",
    "(the t <same>)",
    "(unwind-protect <same> <any>)",
    "(funcall (lambda () <same>))",
    "(car (cons <same> <any>))",
    "(macrolet ((second-of (a b) `(progn ,a ,b))) (second-of <any> <same>))",
    "(first-of <same> <any>)",
    "(choose <any> <same> <same>)",
    "(funcall (keep <same>))",
    "(funcall (identity #'first-of) <same> <int>)",
    "(destructuring-bind (&key ((:it k)) other) (list :other <int> :it <same>) other k)",
    "!(let ((k <same>)) <effect> k)",
    "!(let ((k (keep <same>))) <effect> (funcall k))",
    "!(handler-case (first-of <same> (floor 1 (mod <int> 2))) (division-by-zero () <same>))",
    "!(progn <effect> <same>)",
    "!(progn <effect> <effect> <same>)",
    "!(multiple-value-prog1 <same> <effect>)",
    "!(unwind-protect <same> <effect>)",
    "!(let ((<special> <int>)) <same>)",
    "!(progv '(<special>) (list <int>) <same>)",
    "!(let ((s <int>)) (declare (special s)) <same>)",
];

pub const EFFECTS: &[&str] = &[
    "(print <int>)",
    "(print <any>)",
    "(setq <int!> <int>)",
    "(setq <int!> <int> <list!> <list>)",
    "(setq <float!> <float>)",
    "(setq <vector!> <vector>)",
    "(setq <any!> <any>)",
    "(incf <int!>)",
    "(push <int> <list!>)",
    "(rotatef <int!> (car <list>))",
    "(setf (car <list>) <int>)",
    "(rplacd <list> (list <int>))",
    "(setf (aref <vector> <index>) <int>)",
    "(multiple-value-setq (<int!> <any!>) <int>)",
    "(when <any> <effect>)",
    "(setf (pair-left *pair*) <int> (pair-right *pair*) <list>)",
    "(setf (aref *grid* <index> <index>) <int>)",
    "(shiftf <int!> (gethash <edge> *table* 0) <int>)",
    "(spoil <list> <int>)",
    "(fill <list> <int>)",
    "(replace <vector> <list>)",
    "(mapc #'rplaca (list <list>) (list <int>))",
    "(apply 'rplaca <list> (list <int>))",
    "(map-into <vector> #'1+ <list>)",
    "(setf (get 's 'weight) <int>)",
    "(setf (gethash <index> *table*) <int>)",
    "(setq *kept* (keep <int>))",
    "(setf (size *shape*) <int>)",
    "(defun hook (n) (<sum> n <small>))",
    "(defun hook (n) (print n))",
    "(let ((k <list>)) (setf (fdefinition 'hook) (lambda (n) (+ n (car k)))) nil)",
    "(progn (defmethod area ((shape square)) (<sum> <small> (call-next-method))) nil)",
];

const CLOSURE: &[&str] = &[
    "(let ((k <closure>)) (lambda (j) (funcall k (1+ j))))",
    "(compose <closure> <closure>)",
    "(keep <int>)",
    "(constantly <int>)",
    "(let ((k <list>)) (lambda (j) (+ j (head k))))",
    "'hook",
    "*kept*",
    "!(counter <int>)",
    "!#'print",
];

const INT: &[&str] = &[
    "(<sum> <same> <same>)",
    "(<sum> <same> <small>)",
    "(<sum> <same> <edge>)",
    "(<binary> <int> <same>)",
    "(<binary> <int> <int> <int>)",
    "(<unary> <same>)",
    "(* <same> <small>)",
    "(rem (* <int> <int>) 340282366920938463463374607431768211507)",
    "(<remainder> <int> <divisor>)",
    "(<rounding> <int> <divisor>)",
    "(<rounding> <int> (logior 1 <int>))",
    "(ash <int> <shift>)",
    "(numerator (<sum> (/ <int> <divisor>) (/ <int> <divisor>)))",
    "(values (<rounding> <real>))",
    "(car <list>)",
    "(or (cadr <list>) <same>)",
    "(length <list>)",
    "(pair-left (make-pair :right <list> :left <int>))",
    "(char-code (char \"abc\" <index>))",
    "(<sum> <int> <int> <same>)",
    "(<sum> <edge> <same>)",
    "(- <int> (<sum> <int> <small>))",
    "(aref <vector> <index>)",
    "(svref <vector> <index>)",
    "(apply #'+ <int> <list>)",
    "(values-list (last <list> 3))",
    "(multiple-value-call #'+ <same> <int>)",
    "(funcall <callback> <int>)",
    "(funcall <callback> <same>)",
    "(apply <callback> (list <int>))",
    "(reduce #'+ (copy-list (last <list> 3)) :key <callback>)",
    "(twice <callback> <int>)",
    "(foldr (lambda (j k) (if (evenp j) j (+ j k))) <int> <few>)",
    "(reduce #'<sum> <few> :from-end t :initial-value <int>)",
    "(count <int> <few> :key <callback> :test #'<compare>)",
    "(apply #'count 0 <few> (list :key <callback>))",
    "(search-with <small> <few> :key <callback>)",
    "(destructuring-bind ((j . more) &optional (k j)) (list <list>) (+ k (length more)))",
    "(head <list>)",
    "(total <list>)",
    "(total <vector>)",
    "(let ((k <int>)) (hook k))",
    "(area <shape>)",
    "(measured <shape>)",
    "(get 's 'weight)",
    "(values (gethash <index> *table* 0))",
    "(pair-left *pair*)",
    "!(setq <int!> <same>)",
    "!(<sum> <int!> (setq <int!> <int>))",
    "!(<sum> (incf <int!>) <int!>)",
    "!(incf <int!> <int>)",
    "!(decf (car <list>) <int>)",
    "!(incf (svref <vector> <index>) <int>)",
    "!(incf (pair-left *pair*) <int>)",
    "(aref *grid* <index> <index>)",
    "!(incf (gethash (mod <int> 3) *table* 0))",
    "!(print <same>)",
    "(locally (declare (special s)) s)",
    "(symbol-value '<special>)",
    "!(set '<special> <int>)",
];

const FLOAT: &[&str] = &[
    "(max -1000.0 (min (<ring> <float> <real>) 1000d0))",
    "(max -1000d0 (min (<ring> <float> <same>) 1000.0))",
    "(/ <same> (+ 1 (abs <real>)))",
    "(- <same>)",
    "(sqrt (abs <float>))",
    "(float (rem <int> 1000))",
    "(float (rem <int> 1000) 1d0)",
    "!(setq <float!> <same>)",
];

const REAL: &[&str] = &[
    "(rem <int> 100)",
    "(/ (rem <int> 100) 12)",
    "(<sum> <real> <real>)",
    "(* <float> <float>)",
    "(/ <real> 3)",
    "(1+ <real>)",
    "(<remainder> <real> 3/2)",
];

const LIST: &[&str] = &[
    "(cons <int> <same>)",
    "(list <int> <int>)",
    "`(,<int> ,@(last <list> 2) ,<int>)",
    "(or (cdr <same>) <list>)",
    "(reverse <same>)",
    "(multiple-value-list <int>)",
    "(multiple-value-call #'list <int> <int>)",
    "(mapcar <callback> (copy-list (last <list> 3)))",
    "(coerce <vector> 'list)",
    "(tail <same>)",
    "(fresh <index>)",
    "(prefixed <small> <same>)",
    "(doubled <list>)",
    "(append <few> <same>)",
    "(sort <few> #'<)",
    "(cons <int> (remove-if #'evenp <few> :key <callback>))",
    "(mapcar #'<sum> <few> <few>)",
    "!(push <int> <list!>)",
    "!(rplaca <same> <int>)",
    "(pair-right *pair*)",
];

const VECTOR: &[&str] = &[
    "(vector <int> <int> <int>)",
    "(make-array 3 :initial-element <int>)",
    "(copy-seq <same>)",
    "!(setq <vector!> <same>)",
];

const ANY: &[&str] = &[
    "(<compare> <int> <int>)",
    "(<compare> <int> <small>)",
    "(<compare> <edge> <int>)",
    "(<compare> <int> <int> <int>)",
    "(<compare> <real> <real>)",
    "(<compare> <int> <float>)",
    "(<sign> <int>)",
    "(<sign> <real>)",
    "(oddp <int>)",
    "(<kind> <any>)",
    "(not <same>)",
    "(eql <int> <int>)",
    "(<compare> (<sum> <int> <small>) <int>)",
    "(<compare> <float> <float>)",
    "(eql <float> <float>)",
    "(eq <any> 'a)",
    "(same-p <list> <list>)",
    "(let ((k <list>)) (list (eq k k) (same-p k (copy-list k)) (eq (tail k) (cdr k))))",
    "(eq (fresh <index>) (fresh 1))",
    "(some #'<sign> <list>)",
    "(member <int> <list> :test #'<compare>)",
    "!(eq <list> (rplaca <list> <int>))",
    "(equal <list> <list>)",
    "(cddr <list>)",
    "(and <any> <same>)",
    "(or <any> <any> <same>)",
    "(when <any> <same>)",
    "(unless <any> <same>)",
    "(nth-value 1 <int>)",
    "(values)",
    "<int>",
    "<real>",
    "<list>",
    "<vector>",
    "!<effect>",
    "!<effect>",
];

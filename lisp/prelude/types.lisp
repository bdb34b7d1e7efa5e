;;;; Type specifiers: DEFTYPE, TYPEP and TYPE-OF.
;;;; The :TYPE fact of a name is its DEFTYPE expander, :STRUCTURE or :CLASS.

;;; The types that a predicate decides, the commonest first.
(defvar %*basic-types*
  '((list . listp) (cons . consp) (null . null) (symbol . symbolp) (integer . integerp)
    (string . stringp) (number . numberp) (atom . atom) (character . characterp)
    (function . functionp) (fixnum . %fixnump) (float . floatp) (rational . rationalp)
    (real . realp) (vector . vectorp) (array . arrayp) (hash-table . hash-table-p)
    (keyword . keywordp) (sequence . %sequencep) (boolean . %booleanp) (bignum . %bignump)
    (ratio . %ratiop) (single-float . %single-float-p) (double-float . %double-float-p)
    (complex . complexp) (simple-vector . simple-vector-p) (simple-array . %simple-array-p)
    (simple-string . simple-string-p) (bit-vector . bit-vector-p)
    (simple-bit-vector . simple-bit-vector-p) (standard-char . %standard-char-p)
    (base-char . %base-char-p) (stream . streamp) (random-state . random-state-p)
    (package . packagep) (readtable . readtablep) (pathname . pathnamep) (restart . %restartp)
    (generic-function . %generic-function-p) (standard-generic-function . %generic-function-p)
    (structure-object . %structure-object-p)))

(defun %basic-predicate (type)
  (cdr (assoc type %*basic-types*)))

(defun %sequencep (object) (declare (%purity :pure)) (or (listp object) (vectorp object)))
(defun %booleanp (object) (declare (%purity :pure)) (or (null object) (eq object t)))

(defun %bignump (object)
  (declare (%purity :pure))
  (and (integerp object) (not (%fixnump object))))

(defun %ratiop (object)
  (declare (%purity :pure))
  (and (rationalp object) (not (integerp object))))

(defun %base-char-p (object)
  (declare (%purity :pure))
  (and (characterp object) (< (char-code object) 128)))

(defun %standard-char-p (object)
  (declare (%purity :pure))
  (and (characterp object) (standard-char-p object)))

(defun %simple-array-p (object)
  (declare (%purity :pure))
  (and (arrayp object) (not (adjustable-array-p object))))

(defun %defined-structure-p (object)
  ;; Not true of the records that the prelude makes for itself.
  (declare (%purity :pure))
  (let ((name (%structure-name object)))
    (and name (not (eq name '%instance)) (%info name :slots) t)))

(defun %structure-object-p (object)
  (declare (%purity :pure))
  (or (hash-table-p object) (%defined-structure-p object)))

;;; Defining types

;;; The predicate of each name that TYPEP has been asked about, and the answers of SUBTYPEP.
(defvar %*type-predicates* (make-hash-table :test 'eq))
(defvar %*subtype-answers* nil)

(defun %define-type (name meaning)
  (when (%info name :declaration)
    (%refuse-declared-type name))
  (when (or (%info name :type) (gethash name %*type-predicates*))
    (%types-changed))
  (setq %*subtype-answers* nil)
  (remhash name %*found-classes*)
  (when (and (%info name :class) (not (eq meaning (%info name :type))))
    (when (%info name :type)
      (setq %*classes-renamed* t))
    (%set-info name :class nil))
  (%set-info name :type meaning))

(defun %types-changed ()
  (clrhash %*type-predicates*)
  (setq %*subtype-answers* nil
        %*classes-of* (%new-branch 0 nil))
  (%forget-open-code))

(defun %starred-defaults (lambda-list)
  ;; In DEFTYPE an optional or keyword parameter defaults to *.
  (labels ((starred (tail section)
             (if (atom tail)
                 tail
                 (let* ((parameter (car tail))
                        (is-marker (member parameter lambda-list-keywords)))
                   (cons (cond (is-marker parameter)
                               ((and (member section '(&optional &key))
                                     (null (cdr (%as-list parameter))))
                                (list (car (%as-list parameter)) ''*))
                               ((consp parameter)
                                (if section parameter (%starred-defaults parameter)))
                               (t parameter))
                         (starred (cdr tail) (if is-marker parameter section)))))))
    (starred lambda-list nil)))

(defmacro deftype (name lambda-list &body body)
  "Define NAME as an abbreviation for the type specifier that BODY returns."
  (unless (symbolp name)
    (%syntax-error "the name of a type must be a symbol, not ~S" name))
  `(progn (%define-type ',name ,(%expander-function name (%starred-defaults lambda-list) body))
          (%set-info ',name 'type ,(nth-value 1 (%split-documented-body body)))
          ',name))

(defun %byte-size (type &optional (size '*))
  (cond ((eq size '*) nil)
        ((and (integerp size) (> size 0)) size)
        (t (error "the size in the type ~S must be a positive integer" type))))

(defun %expand-standard-type (type)
  (let ((arguments (and (consp type) (cdr type))))
    (case (if (consp type) (car type) type)
      (bit '(integer 0 1))
      (mod `(integer 0 ,(1- (or (%byte-size type (car arguments)) (%byte-size type nil)))))
      (unsigned-byte (let ((size (apply #'%byte-size type arguments)))
                       `(integer 0 ,(if size (1- (ash 1 size)) '*))))
      (signed-byte (let ((size (apply #'%byte-size type arguments)))
                     (if size `(integer ,(- (ash 1 (1- size))) ,(1- (ash 1 (1- size)))) 'integer)))
      (short-float `(single-float ,@arguments))
      (long-float `(double-float ,@arguments))
      (base-string `(vector base-char ,@arguments))
      (simple-base-string `(simple-array base-char ,(or arguments '(*))))
      (extended-char '(and character (not base-char)))
      (compiled-function 'function)
      (eql (if (and arguments (null (cdr arguments))) `(member ,@arguments) (%unknown-type type)))
      (t type))))

(defun %expand-type (type &optional (expansions 0))
  ;; TYPE with the abbreviations at its head, standard or from DEFTYPE, written out.
  (let* ((type (%expand-standard-type type))
         (name (if (consp type) (car type) type))
         (expander (and (symbolp name) (not (%basic-predicate name)) (%info name :type))))
    (cond ((functionp expander)
           (%check-expansions type expansions)
           (%expand-type (funcall expander (if (consp type) type (list type)) nil) (1+ expansions)))
          ((and (%classp type) (%standard-class-p type)) (%class type :name))
          (t type))))

(defun %unknown-type (type)
  (error "~S is not a known type" type))

;;; TYPEP of a type that is not known until the call

(defun %within-bounds-p (number &optional (low '*) (high '*))
  (and (cond ((eq low '*)) ((consp low) (> number (car low))) (t (>= number low)))
       (cond ((eq high '*)) ((consp high) (< number (car high))) (t (<= number high)))))

(defun %dimensions-match-p (array pattern)
  (declare (%purity :reads))
  (cond ((eq pattern '*))
        ((integerp pattern) (= pattern (array-rank array)))
        (t (and (= (length pattern) (array-rank array))
                (do ((sizes pattern (cdr sizes))
                     (axis 0 (1+ axis)))
                    ((null sizes) t)
                  (unless (or (eq (car sizes) '*) (eql (car sizes) (array-dimension array axis)))
                    (return nil)))))))

(defun %array-parameters (name &optional (first '*) (second '*))
  ;; Two values: the upgraded element type, or *, and the dimensions of an array type.
  (if (member name '(array simple-array vector))
      (values (if (eq first '*) first (upgraded-array-element-type first))
              (if (eq name 'vector) (list second) second))
      (values '* (list first))))

(defun %parameter-kind (name)
  (case name
    ((integer rational real float single-float double-float) :range)
    ((array simple-array vector string simple-string simple-vector bit-vector simple-bit-vector)
     :array)
    ((cons complex) name)
    (t (error "the type ~S takes no parameters in a type test" name))))

(defun %parameters-match-p (object name &optional (first '*) (second '*))
  ;; OBJECT is known to be of the basic type NAME.
  (case (%parameter-kind name)
    (:range (%within-bounds-p object first second))
    (cons (and (typep (car object) first) (typep (cdr object) second)))
    (complex (and (typep (realpart object) first) (typep (imagpart object) first)))
    (t (multiple-value-bind (element-type dimensions) (%array-parameters name first second)
         (and (or (eq element-type '*) (equal (array-element-type object) element-type))
              (%dimensions-match-p object dimensions))))))

(defun %compound-typep (object type)
  (let ((arguments (cdr type)))
    (case (car type)
      (or (dolist (type arguments nil) (when (typep object type) (return t))))
      (and (dolist (type arguments t) (unless (typep object type) (return nil))))
      (not (destructuring-bind (type) arguments (not (typep object type))))
      (member (and (member object arguments) t))
      (satisfies (destructuring-bind (name) arguments
                   (and (funcall (symbol-function name) object) t)))
      (t (let ((predicate (%basic-predicate (car type))))
           (cond (predicate (when arguments (%parameter-kind (car type)))
                            (and (funcall (%standard-definition predicate) object)
                                 (or (null arguments)
                                     (apply #'%parameters-match-p object type))))
                 ((eq (%expand-type type) type)
                  (if (and (symbolp (car type)) (null arguments))
                      (typep object (car type))
                      (%unknown-type type)))
                 (t (typep object (%expand-type type)))))))))

(defun %stream-type-p (name)
  (member name '(file-stream string-stream broadcast-stream two-way-stream echo-stream
                 synonym-stream concatenated-stream)))

(defun %class-typep (object class)
  (declare (%purity :reads))
  (cond ((%instancep object) (%instance-of-p object class))
        ((member class (%precedence (class-of object))) t)
        ;; A simple vector of numbers has no class below both VECTOR and SIMPLE-ARRAY.
        (t (and (arrayp object) (eq class (%standard-class 'simple-array))
                (typep object 'simple-array)))))

(defun %type-predicate (name)
  (let* ((type (%expand-type name))
         (meaning (and (symbolp type) (%info type :type))))
    (cond ((member name '(t * nil)) (lambda (object) (declare (ignore object)) (and name t)))
          ((%basic-predicate name) (%standard-definition (%basic-predicate name)))
          ((not (eq type name)) (lambda (object) (typep object type)))
          ((%stream-type-p name) (lambda (object) (eq (%stream-type object) name)))
          ;; A program may have a structure called CONDITION or WARNING.
          ((eq meaning :structure)
           (lambda (object)
             (or (%structure-typep object name)
                 (and (%instancep object) (%instance-of-p object (%standard-class name))))))
          (t (let ((class (or (find-class name nil) (%unknown-type name))))
               (if (%instances-only-p class)
                   (lambda (object) (%instance-of-p object class))
                   (lambda (object) (%class-typep object class))))))))

(defun %instances-only-p (class)
  (and (eq (%class class :kind) 'standard-class)
       (not (member (%standard-class 'function) (%ancestors class)))))

(defun typep (object type &optional environment)
  "True if OBJECT is of the type that the specifier TYPE describes."
  (declare (ignore environment) (%purity :reads))
  (cond ((eq type t))
        ((symbolp type)
         (funcall (or (gethash type %*type-predicates*)
                      (%quietly (%set-gethash type %*type-predicates* (%type-predicate type))))
                  object))
        ((consp type) (%compound-typep object type))
        ((%classp type) (%class-typep object type))
        (t (%unknown-type type))))

;;; TYPE-OF

(defun %built-in-class-name (object)
  (declare (%purity :reads))
  (typecase object
    (fixnum 'fixnum)
    (cons 'cons)
    (symbol (if object 'symbol 'null))
    (character 'character)
    (string (if (simple-string-p object) 'simple-string 'string))
    (bit-vector (if (simple-bit-vector-p object) 'simple-bit-vector 'bit-vector))
    (vector (if (simple-vector-p object) 'simple-vector 'vector))
    (array (if (%simple-array-p object) 'simple-array 'array))
    (single-float 'single-float)
    (double-float 'double-float)
    (number (cond ((integerp object) 'bignum) ((rationalp object) 'ratio) (t 'complex)))
    (function (if (%generic-of object) 'standard-generic-function 'function))
    (stream (%stream-type object))
    (t (or (find object '(hash-table random-state restart package pathname readtable) :test #'typep)
           t))))

(defun %array-type (array)
  (let ((element-type (array-element-type array))
        (is-simple (not (adjustable-array-p array))))
    (if (vectorp array)
        (let ((size (array-total-size array)))
          (case element-type
            ((t) (if is-simple (list 'simple-vector size) (list 'vector t size)))
            (bit (list (if is-simple 'simple-bit-vector 'bit-vector) size))
            (base-char (list (if is-simple 'simple-base-string 'base-string) size))
            (t (if is-simple
                   (list 'simple-array element-type (list size))
                   (list 'vector element-type size)))))
        (list (if is-simple 'simple-array 'array) element-type (array-dimensions array)))))

(defun type-of (object)
  "Return a specifier of a narrow type that OBJECT belongs to."
  (declare (%purity :reads))
  (typecase object
    (fixnum (cond ((< object 0) 'fixnum) ((< object 2) 'bit) (t '(integer 0 4611686018427387903))))
    (cons 'cons)
    (symbol (cond ((null object) 'null) ((eq object t) 'boolean) ((keywordp object) 'keyword)
                  (t 'symbol)))
    (character (cond ((standard-char-p object) 'standard-char)
                     ((%base-char-p object) 'base-char)
                     (t 'extended-char)))
    (array (%array-type object))
    (integer (if (< object 0) 'bignum '(integer 4611686018427387904)))
    (float (if (%single-float-p object) 'single-float 'double-float))
    (t (let ((name (%structure-name object)))
         (case name
           (%instance (%proper-name (%layout (%instance object :layout) :class)))
           ((nil %restart %readtable)
            (case (setq name (%built-in-class-name object))
              (function 'compiled-function)
              (complex
               (list name (if (floatp (realpart object)) (type-of (realpart object)) 'rational)))
              (t name)))
           (t name))))))

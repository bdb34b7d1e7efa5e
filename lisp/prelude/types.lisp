;;;; Type specifiers: TYPEP, DEFTYPE, TYPE-OF and COERCE.
;;;; The :TYPE fact of a name is its DEFTYPE expander, or :STRUCTURE.

;;; Each entry is (type predicate supertype...).
(defvar %*basic-types*
  '((list listp sequence) (cons consp list) (null null boolean list) (symbol symbolp atom)
    (integer integerp rational) (string stringp vector) (number numberp atom) (atom atom)
    (character characterp atom) (function functionp atom) (float floatp real)
    (rational rationalp real) (real realp number) (vector vectorp array sequence)
    (array arrayp atom) (hash-table hash-table-p structure-object) (keyword keywordp symbol)
    (sequence %sequencep) (boolean %booleanp symbol) (fixnum %fixnump integer)
    (bignum %bignump integer) (ratio %ratiop rational)
    (single-float %single-float-p float) (double-float %double-float-p float)
    (simple-vector simple-vector-p vector simple-array) (simple-array %simple-array-p array)
    (simple-string simple-string-p string simple-array) (bit-vector bit-vector-p vector)
    (simple-bit-vector simple-bit-vector-p bit-vector simple-array)
    (standard-char %standard-char-p base-char) (base-char %base-char-p character)
    (stream streamp atom) (random-state random-state-p atom) (complex complexp number)
    (file-stream %file-stream-p stream) (string-stream %string-stream-p stream)
    (structure-object %structure-object-p atom)))

(defun %sequencep (object) (declare (%purity :pure)) (or (listp object) (vectorp object)))
(defun %booleanp (object) (declare (%purity :pure)) (or (null object) (eq object t)))
(defun %file-stream-p (object) (declare (%purity :pure)) (eq (%stream-type object) 'file-stream))
(defun %string-stream-p (object) (declare (%purity :pure)) (eq (%stream-type object) 'string-stream))

(defun %fixnump (object)
  (declare (%purity :pure))
  (and (integerp object) (<= most-negative-fixnum object) (<= object most-positive-fixnum)))

(defun %bignump (object)
  (declare (%purity :pure))
  (and (integerp object) (not (%fixnump object))))

(defun %ratiop (object)
  (declare (%purity :pure))
  (and (rationalp object) (not (integerp object))))

(defun %single-float-p (object)
  (declare (%purity :pure))
  (and (floatp object) (eql (float 1 object) 1f0)))

(defun %double-float-p (object)
  (declare (%purity :pure))
  (and (floatp object) (eql (float 1 object) 1d0)))

(defun %base-char-p (object)
  (declare (%purity :pure))
  (and (characterp object) (< (char-code object) 128)))

(defun %standard-char-p (object)
  (declare (%purity :pure))
  (and (characterp object) (standard-char-p object)))

(defun %simple-array-p (object)
  (declare (%purity :pure))
  (and (arrayp object) (not (adjustable-array-p object)) (not (array-has-fill-pointer-p object))))

(defun %structure-object-p (object)
  (declare (%purity :pure))
  (or (hash-table-p object) (and (%structure-name object) (not (%conditionp object)))))

(defun %starred-defaults (lambda-list)
  ;; In DEFTYPE an optional or keyword parameter defaults to *.
  (let ((section nil))
    (mapcar (lambda (parameter)
              (cond ((member parameter lambda-list-keywords) (setq section parameter))
                    ((and (member section '(&optional &key)) (null (cdr (%as-list parameter))))
                     (list (car (%as-list parameter)) ''*))
                    (t parameter)))
            lambda-list)))

(defmacro deftype (name lambda-list &body body)
  "Define NAME as an abbreviation for the type specifier that BODY returns."
  `(progn (%set-info ',name :type ,(%expander-function name (%starred-defaults lambda-list) body))
          (%set-info ',name 'type ,(and (cdr body) (stringp (car body)) (car body)))
          ',name))

(defun %expand-type (type &optional (expansions 0))
  ;; TYPE with the abbreviations at its head, standard or from DEFTYPE, written out.
  (let* ((form (if (consp type) type (list type)))
         (arguments (cdr form))
         (size (and arguments (integerp (car arguments)) (car arguments))))
    (case (car form)
      (bit '(integer 0 1))
      (mod `(integer 0 ,(1- size)))
      (unsigned-byte `(integer 0 ,(if size (1- (ash 1 size)) '*)))
      (signed-byte (if size `(integer ,(- (ash 1 (1- size))) ,(1- (ash 1 (1- size)))) 'integer))
      (short-float `(single-float ,@arguments))
      (long-float `(double-float ,@arguments))
      (base-string `(string ,@arguments))
      (simple-base-string `(simple-string ,@arguments))
      (extended-char '(and character (not base-char)))
      (compiled-function 'function)
      (eql `(member ,@arguments))
      (t (let ((expander (and (symbolp (car form)) (%info (car form) :type))))
           (cond ((functionp expander)
                  (%check-expansions type expansions)
                  (%expand-type (funcall expander form nil) (1+ expansions)))
                 (t type)))))))

(defun %within-bounds-p (number &optional (low '*) (high '*))
  (and (cond ((eq low '*)) ((consp low) (> number (car low))) (t (>= number low)))
       (cond ((eq high '*)) ((consp high) (< number (car high))) (t (<= number high)))))

(defun %dimensions-match-p (dimensions pattern)
  (cond ((eq pattern '*))
        ((integerp pattern) (= pattern (length dimensions)))
        (t (and (= (length pattern) (length dimensions))
                (every (lambda (size wanted) (or (eq wanted '*) (eql size wanted)))
                       dimensions pattern)))))

(defun %array-matches-p (array element-type dimensions)
  (and (or (eq element-type '*)
           (equal (array-element-type array) (upgraded-array-element-type element-type)))
       (%dimensions-match-p (array-dimensions array) dimensions)))

(defun %parameters-match-p (object name &optional (first '*) (second '*) &rest more)
  ;; OBJECT is known to be of the basic type NAME.
  (declare (ignore more))
  (case name
    ((integer rational real float single-float double-float) (%within-bounds-p object first second))
    (cons (and (typep (car object) first) (typep (cdr object) second)))
    ((array simple-array) (%array-matches-p object first second))
    (vector (%array-matches-p object first (list second)))
    ((string simple-string simple-vector bit-vector simple-bit-vector)
     (%array-matches-p object '* (list first)))
    (t (error "the type ~S takes no parameters in a type test" name))))

(defun %compound-typep (object name arguments)
  (case name
    (or (dolist (type arguments nil) (when (typep object type) (return t))))
    (and (dolist (type arguments t) (unless (typep object type) (return nil))))
    (not (not (typep object (car arguments))))
    (member (and (member object arguments) t))
    (satisfies (and (funcall (car arguments) object) t))
    (t (and (typep object name)
            (or (null arguments) (apply #'%parameters-match-p object name arguments))))))

(defun typep (object type &optional environment)
  "True if OBJECT is of the type that the specifier TYPE describes."
  (declare (ignore environment) (%purity :reads))
  (let ((basic (assoc type %*basic-types*)))
    (if basic
        (and (funcall (cadr basic) object) t)
        (let ((type (%expand-type type)))
          (cond ((and (consp type) (symbolp (car type)))
                 (%compound-typep object (car type) (cdr type)))
                ((member type '(t * nil)) (and type t))
                ((assoc type %*basic-types*) (typep object type))
                ;; A program may have a structure called CONDITION or WARNING.
                ((and (symbolp type) (%info type :type))
                 (or (%structure-typep object type) (%condition-typep object type)))
                ((%condition-definition type) (%condition-typep object type))
                (t (error "~S is not a known type" type)))))))

(defun %type-test (variable type)
  ;; Code that tests the type of VARIABLE: a plain predicate where there is one.
  (let ((basic (assoc type %*basic-types*)))
    (cond (basic `(,(cadr basic) ,variable))
          ((and (consp type) (member (car type) '(and or not)))
           (cons (car type) (mapcar (lambda (part) (%type-test variable part)) (cdr type))))
          ((and (consp type) (member (car type) '(member eql))) (%keys-test variable (cdr type)))
          ((and (symbolp type) (eq (%info type :type) :structure))
           `(%structure-typep ,variable ',type))
          (t `(typep ,variable ',type)))))

(defun %array-type (array)
  (let ((element-type (array-element-type array))
        (dimensions (array-dimensions array)))
    (typecase array
      (simple-vector `(simple-vector ,@dimensions))
      (simple-bit-vector `(simple-bit-vector ,@dimensions))
      (bit-vector `(bit-vector ,@dimensions))
      (simple-array `(simple-array ,element-type ,dimensions))
      (vector `(vector ,element-type ,@dimensions))
      (t `(array ,element-type ,dimensions)))))

(defun type-of (object)
  "Return a specifier of a narrow type that OBJECT belongs to."
  (declare (%purity :reads))
  (typecase object
    ((member 0 1) 'bit)
    (fixnum (if (< object 0) 'fixnum `(integer 0 ,most-positive-fixnum)))
    (integer (if (< object 0) 'bignum `(integer ,(1+ most-positive-fixnum))))
    (array (%array-type object))
    (function 'compiled-function)
    (t (or (%structure-name object)
           (dolist (type '(cons null boolean keyword symbol single-float double-float ratio
                           standard-char base-char extended-char hash-table stream random-state)
                         t)
             (when (typep object type)
               (return type)))))))

(defun %coerce-to-vector (sequence element-type)
  (make-array (length sequence) :element-type (if (eq element-type '*) t element-type)
                                :initial-contents sequence))

(defun %convert (object name arguments)
  ;; OBJECT as the basic type NAME if there is a conversion, and else unchanged.
  (typecase object
    (real (case name
            ((float single-float) (float object 1f0))
            (double-float (float object 1d0))
            (t object)))
    (t (case name
         (function (cond ((symbolp object) (fdefinition object))
                         ((and (consp object) (member (car object) '(lambda setf)))
                          (eval `(function ,object)))
                         (t object)))
         (character (if (and (typep object '(or symbol string)) (= (length (string object)) 1))
                        (char (string object) 0)
                        object))
         (t (if (%sequencep object) (%convert-sequence object name arguments) object))))))

(defun %convert-sequence (sequence name arguments)
  (case name
    ((list cons null) (concatenate 'list sequence))
    ((string simple-string) (%coerce-to-vector sequence 'character))
    ((bit-vector simple-bit-vector) (%coerce-to-vector sequence 'bit))
    (simple-vector (%coerce-to-vector sequence t))
    ((vector array simple-array) (%coerce-to-vector sequence (if arguments (car arguments) t)))
    (t sequence)))

(defun coerce (object type)
  "Convert OBJECT to TYPE: a kind of sequence, a float, a character or a function."
  (declare (%purity :reads))
  (if (typep object type)
      object
      (let* ((form (%as-list (%expand-type type)))
             (result (%convert object (car form) (cdr form))))
        (cond ((typep result type) result)
              ((eq (car form) 'complex) (%omitted 'complex "complex numbers"))
              (t (%error 'type-error (list :datum object :expected-type type)
                         "~S cannot be converted to the type ~S" (list object type)))))))

;;;; SUBTYPEP, and constant types, which are tested in line.

(defmacro relate (&rest pairs)
  `(dolist (pair ',pairs)
     (show-outcome pair `(list (multiple-value-list (subtypep ',(first pair) ',(second pair)))
                               (multiple-value-list (subtypep ',(second pair) ',(first pair)))))))

(deftype small (&optional (limit 9)) `(integer 0 ,limit))
(defstruct animal)
(defstruct (dog (:include animal)))
(defclass shape () ())

(relate ((integer 3 3) (real (5/2) 4)) ((integer (0) (4)) (member 1 2 3)) ((integer 5 4) nil)
        ((or (integer 0 5) (integer 6 9)) small) ((and integer (not (integer * -1))) unsigned-byte)
        (integer (or fixnum bignum)) (rational (or integer ratio)) ((rational 0 1) (integer 0 1))
        ((rational (0) (1)) ratio) ((rational 1/2 1/2) (eql 1/2)) (real (or rational float))
        ((real 0 1) (or (real 0 (1/2)) (real 1/2 1))) ((single-float (0.0) 1.0) (float 0.0 1.0))
        ((double-float 0d0 0d0) (member 0d0 -0d0)) ((single-float 0.0 0.0) (eql 0.0))
        ((float 1.0) (real 1)) (complex number) (bit (unsigned-byte 1))
        ((signed-byte 8) (integer -128 127)) ((mod 4) (small 3))
        ((complex single-float) (complex float)) ((complex integer) complex)
        ((eql #c(1 2)) (complex rational))
        (standard-char base-char) (character (or base-char extended-char))
        ((member #\a #\b) standard-char) ((and character (not standard-char)) extended-char)
        (list (or null cons)) (atom (not cons)) (null (and symbol list)) (boolean symbol)
        (keyword symbol) ((and keyword null) nil) (sequence (or list vector)) (t (or atom list))
        ((not integer) (not fixnum)) ((not (member 1 2)) (not (eql 1))) ((and symbol number) nil)
        ((cons integer t) cons) ((cons nil t) nil) ((cons * *) cons)
        ((cons (or integer symbol) t) (or (cons integer t) (cons symbol t)))
        ((cons bit bit) (or (cons (eql 0) bit) (cons bit (eql 0)) (cons (eql 1) (eql 1))))
        ((and (cons integer t) (cons t symbol)) (cons integer symbol))
        ((cons t (cons t null)) (not (cons t null)))
        (string base-string) (simple-string string) (simple-base-string (simple-array base-char (*)))
        (vector (array * (*))) (vector (array * 1)) (simple-vector (simple-array t (*)))
        ((simple-vector 3) (vector t)) ((array t (2 3)) (array t (* 3))) ((array t 2) (array t (* *)))
        ((array bit) (array t)) (bit-vector (vector bit)) ((and simple-array string) simple-string)
        ((array character (3)) string) ((and (array t (2 *)) (array t (* 3))) (array t (2 3)))
        (dog animal) (animal structure-object) ((and animal shape) nil) (shape (not number))
        (hash-table (not function)) (generic-function function) (file-stream stream)
        (simple-error (or warning error)) (condition (not symbol)) (package (not pathname))
        (standard-class class) (restart atom))

(show (subtypep '(satisfies evenp) '(satisfies evenp))
      (subtypep '(and integer (satisfies evenp)) 'number)
      (subtypep 'integer '(satisfies evenp))
      (subtypep '(function (t) t) 'function))

;;; A constant type gives what the same type gives as a variable.

(defvar *objects*
  (list 0 9 10 -1 (expt 2 64) 1/2 0.5 1d0 #c(1 2) #c(1.0 2.0) #\a 'a :a nil '(1) '(1 . a) "ab" #*10
        (vector 1 2) (make-array '(2 2)) (make-array 2 :adjustable t) #'car (make-dog)
        (make-instance 'shape) (make-condition 'simple-error) (make-string-output-stream)))

(defun positive-integer-p (x) (and (integerp x) (plusp x) :yes))

(dolist (type '(small (small 0) (integer (0) (10)) (unsigned-byte 65) (real 0 (1)) (float * 0.5)
                fixnum bignum ratio double-float (complex float) (member a 1/2) (eql 0) keyword
                (cons small null) (cons * symbol) (or string null) (not (or number array))
                (satisfies positive-integer-p) (simple-array t (2 *)) (array * 2) (vector t 2)
                (string 2) simple-bit-vector sequence animal shape standard-object error
                string-stream compiled-function t nil))
  (let ((test (coerce `(lambda (x) (list (typep x ',type) (typecase x (,type t)))) 'function)))
    (show-outcome type `',(loop for object in *objects*
                                for position from 0
                                for answer = (typep object type)
                                unless (equal (funcall test object) (list answer answer))
                                  collect :differs
                                when answer collect position))))

(show (coerce 1 'complex)
      (coerce 1.0 'complex)
      (coerce 1 '(complex double-float))
      (coerce #c(1 2) '(complex single-float))
      (coerce 1/2 '(double-float 0d0 1d0))
      (coerce 2 '(double-float 0d0 1d0))
      (coerce 1.5 'integer)
      (coerce 1 nil)
      (coerce '(1 0) '(simple-array bit (*)))
      (coerce '(1 2) '(vector t 3))
      (coerce #(1) 'cons)
      (coerce #() 'cons)
      (coerce '(#\a) 'simple-base-string)
      (funcall (coerce 'car 'function) '(1))
      (typep 1 '(function (t) t))
      (typep 1 'values))

(relate ((and keyword sequence) nil) (sequence (not keyword)))
(show (typep (make-array 1 :element-type 'fixnum) (find-class 'simple-array)))

;;;; TYPEP, TYPE-OF, SUBTYPEP, COERCE and DEFTYPE.

(defstruct thing)
(deftype digit () '(integer 0 9))
(deftype square (&optional element size) "A matrix." `(array ,element (,size ,size)))
(deftype even () '(and integer (satisfies evenp)))

(defun types-of (object)
  (remove-if-not (lambda (type) (typep object type))
                 '(atom list cons null symbol keyword boolean number real rational integer fixnum bignum
                   bit ratio float single-float double-float character standard-char base-char sequence
                   array simple-array vector simple-vector string simple-string bit-vector function
                   hash-table stream thing condition t nil)))

(show (types-of nil) (types-of t) (types-of :a) (types-of '(1)) (types-of 1) (types-of (expt 2 62))
      (types-of (- (expt 2 62))) (types-of 1/2) (types-of 1.0) (types-of 1d0) (types-of #\a) (types-of "a")
      (types-of #(1)) (types-of (make-array 1 :fill-pointer 0)) (types-of (make-array '(1 1)))
      (types-of (make-array 1 :element-type 'bit)) (types-of #'car) (types-of (make-hash-table))
      (types-of (make-string-output-stream)) (types-of (make-thing)) (types-of (make-condition 'error)))

(show (typep 5 '(integer 0 5)) (typep 5 '(integer 0 (5))) (typep 5 '(integer * 4)) (typep 5.0 '(integer 0))
      (typep 0.5 '(float 0.0 1.0)) (typep 1/2 '(real (0))) (typep 7 '(mod 8)) (typep 8 '(mod 8))
      (typep 255 '(unsigned-byte 8)) (typep 128 '(signed-byte 8)) (typep -1 'unsigned-byte)
      (typep 'a '(member a b)) (typep 2 '(eql 2)) (typep 2 '(not symbol)) (typep 2 '(or)) (typep 2 '(and))
      (typep '(1 . a) '(cons integer symbol)) (typep '(1) '(cons * cons))
      (typep "abc" '(string 3)) (typep "abc" '(vector character)) (typep "abc" '(vector t))
      (typep #(1 2) '(simple-array t (2))) (typep #(1 2) '(array * 2)) (typep #(1 2) '(simple-vector 3))
      (typep 9 'digit) (typep 10 '(digit)) (typep 4 'even) (typep 'a 'even)
      (typep (make-array '(2 2)) '(square t 2)) (typep (make-array '(2 2)) 'square)
      (typep 1 'no-such-type))

(show (mapcar #'type-of (list 0 5 -5 (expt 2 70) (- (expt 2 70)) 1/2 1.0 1d0))
      (mapcar #'type-of (list nil t :a 'a '(1) #\a #\Tab (make-hash-table) (make-thing) #'car))
      (mapcar #'type-of (list "ab" #(1) (make-array '(2 3)) (make-array 2 :adjustable t)))
      (type-of (make-condition 'type-error)))

(show (subtypep 'integer 'number) (subtypep 'number 'integer) (subtypep 'fixnum 'integer)
      (subtypep 'integer 'fixnum) (subtypep 'bit 'fixnum) (subtypep 'digit '(unsigned-byte 4))
      (subtypep '(integer 0 16) '(mod 16)) (subtypep '(integer (0) (5)) '(integer 1 4))
      (subtypep 'null 'list) (subtypep 'list 'sequence) (subtypep 'sequence 'list) (subtypep 'string 'sequence)
      (subtypep 'symbol 'list) (subtypep 'string 'array) (subtypep 'keyword 'symbol) (subtypep 'symbol 'null)
      (subtypep nil 'cons) (subtypep 'cons t) (subtypep t 'cons) (subtypep 'cons nil)
      (subtypep '(or integer float) 'real) (subtypep 'float '(or string number))
      (subtypep 'float '(or string symbol)) (subtypep '(member 1 2) 'integer) (subtypep 'even 'number)
      (subtypep 'double-float 'float) (subtypep 'single-float 'double-float) (subtypep 'thing 'structure-object)
      (subtypep 'division-by-zero 'error) (subtypep 'warning 'error))

(show (coerce '(1 2) 'vector) (coerce #(1 2) 'list) (coerce "ab" 'list) (coerce '(#\a #\b) 'string)
      (coerce nil 'string) (coerce "ab" 'simple-vector) (coerce '(1 0) 'bit-vector) (coerce '(#\a) '(vector character))
      (coerce '(1 2) '(simple-array fixnum (*))) (coerce '(1 2) '(vector t 3)) (coerce '(1) 'string)
      (coerce 1 'float) (coerce 1/4 'double-float) (coerce 1d0 'single-float) (coerce 1d0 'float)
      (coerce 1 'short-float) (coerce 1 t) (coerce 1.5 'integer) (coerce 'a 'list)
      (coerce "a" 'character) (coerce 'a 'character) (coerce "ab" 'character)
      (funcall (coerce 'car 'function) '(1)) (funcall (coerce '(lambda (x) (* x x)) 'function) 3)
      (let ((l (list 1))) (eq l (coerce l 'list))))

(show (subtypep '(array t (3)) 'sequence) (subtypep '(simple-array t 1) 'vector)
      (subtypep '(array t (2 2)) 'sequence) (subtypep '(array t (3)) 'list)
      (subtypep '(simple-array character (*)) '(or string null))
      (subtypep '(integer 5 3) 'string) (subtypep '(real (1) (1)) nil) (subtypep '(cons nil t) 'atom)
      (subtypep '(rational 1 1) 'integer) (subtypep '(rational (0) (1)) 'ratio)
      (subtypep '(rational 0 1) 'ratio) (subtypep '(satisfies evenp) 'list))

;;;; Structures, types and conditions.

(defstruct point (x 0) (y 0))
(defstruct (pixel (:include point)) (colour :black))

(defvar *things* (list 7 250 -3 2.5 "text" 'name #\a '(1 2) nil (vector 1) (make-point) 1/2))

;;; benchmark: structure-slots
;;; call: (idiom-structure-slots 50000)
;;; expect: (1249975000 100000)
;;; group: idioms
;;; about: making structures by keywords, and reading and writing their slots

(defun idiom-structure-slots (n)
  (let ((sum (make-point)))
    (dotimes (i n (list (point-x sum) (point-y sum)))
      (let ((step (make-point :x i :y 2)))
        (incf (point-x sum) (point-x step))
        (setf (point-y sum) (+ (point-y sum) (point-y step)))))))

;;; benchmark: structure-include
;;; call: (idiom-structure-include 50000)
;;; expect: 16667
;;; group: idioms
;;; about: an included structure, its copier and predicate, and equalp

(defun idiom-structure-include (n)
  (let ((pixel (make-pixel :x 1 :y 2 :colour :red)))
    (loop for i below n
          count (let ((copy (copy-pixel pixel)))
                  (setf (point-x copy) (mod i 3))
                  (and (point-p copy) (equalp copy pixel))))))

;;; benchmark: type-typecase
;;; call: (idiom-type-typecase 20000)
;;; expect: 920000
;;; group: idioms
;;; about: typecase on named types

(defun idiom-type-typecase (n)
  (loop repeat n
        sum (loop for thing in *things*
                  sum (typecase thing
                        (null 0) (integer 1) (float 2) (string 3) (symbol 4) (cons 5)
                        (point 6) (vector 7) (t 8)))))

;;; benchmark: type-compound
;;; call: (idiom-type-compound 20000)
;;; expect: 820000
;;; group: idioms
;;; about: typep and typecase with compound types and deftype

(deftype percentage () '(integer 0 100))

(defun idiom-type-compound (n)
  (loop repeat n
        sum (loop for thing in *things*
                  count (typep thing 'percentage)
                  sum (typecase thing
                        ((unsigned-byte 8) 1) ((or string character) 2) ((member nil name) 3)
                        ((and number (not integer)) 4) (t 5)))))

;;; benchmark: type-checks
;;; call: (idiom-type-checks 10000)
;;; expect: 24997500
;;; group: idioms
;;; about: check-type, assert, the and coerce

(defun checked-half (x)
  (check-type x (integer 0))
  (assert (< x most-positive-fixnum))
  (/ (coerce (the integer x) 'double-float) 2))

(defun idiom-type-checks (n)
  (round (loop for i below n sum (checked-half i))))

;;; benchmark: type-of
;;; call: (idiom-type-of 10000)
;;; expect: 110000
;;; group: idioms
;;; about: type-of, and typep of a type that is known only at run time

(defun idiom-type-of (n)
  (loop repeat n
        sum (loop for thing in *things*
                  for type in '(integer number symbol float string list character cons null t t t)
                  count (typep thing type)
                  count (eq (type-of thing) 'point))))

;;; benchmark: condition-unused
;;; call: (idiom-condition-unused 50000)
;;; expect: 7069
;;; group: idioms
;;; about: handler-case and ignore-errors when nothing goes wrong

(defun idiom-condition-unused (n)
  (loop for i from 1 to n
        sum (handler-case (ignore-errors (floor 1000 i))
              (arithmetic-error () 0))))

;;; benchmark: condition-error
;;; call: (idiom-condition-error 2000)
;;; expect: 1000000
;;; group: idioms
;;; about: signalling errors, and catching them with handler-case

(define-condition too-large (error)
  ((amount :initarg :amount :reader too-large-amount)))

(defun idiom-condition-error (n)
  (loop for i below n
        sum (handler-case (if (evenp i) (error 'too-large :amount i) (error "odd: ~D" i))
              (too-large (condition) (too-large-amount condition))
              (error () 1))))

;;; benchmark: condition-signal
;;; call: (idiom-condition-signal 2000)
;;; expect: 2000
;;; group: idioms
;;; about: signal with handler-bind

(define-condition progress () ())

(defun idiom-condition-signal (n)
  (let ((seen 0))
    (handler-bind ((progress (lambda (condition) (declare (ignore condition)) (incf seen))))
      (dotimes (i n seen)
        (signal 'progress)))))

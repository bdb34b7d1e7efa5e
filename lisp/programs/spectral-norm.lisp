;;;; The largest singular value of a corner of an infinite matrix, by the power method.
;;;; Fully declared, with type abbreviations, inline functions and a macro.

;;; benchmark: spectral-norm
;;; call: (spectral-norm 80)
;;; expect: 1274216230
;;; group: programs
;;; about: declared: vectors of double-floats, and a small inline function

(declaim (optimize (speed 3) (safety 1)))

(deftype index () '(integer 0 100000))
(deftype column () '(simple-array double-float (*)))

(declaim (inline entry)
         (ftype (function (index index) double-float) entry))
(defun entry (i j)
  "One over the number of the cell, where cells are counted along the antidiagonals."
  (declare (type index i j))
  (let ((diagonal (+ i j)))
    (/ 1d0 (coerce (+ (ash (* diagonal (1+ diagonal)) -1) i 1) 'double-float))))

(declaim (ftype (function (index double-float) column) make-column))
(defun make-column (size value)
  (make-array size :element-type 'double-float :initial-element value))

(defmacro define-product (name (row column) element)
  "Define NAME to multiply a vector by the matrix whose cells ELEMENT gives."
  `(defun ,name (source target)
     (declare (type column source target))
     (let ((size (length source)))
       (declare (type index size))
       (dotimes (,row size target)
         (setf (aref target ,row)
               (loop for ,column of-type index from 0 below size
                     summing (* ,element (aref source ,column)) of-type double-float))))))

(define-product times-matrix (i j) (entry i j))
(define-product times-transpose (i j) (entry j i))

(defun times-both (source target scratch)
  (declare (type column source target scratch))
  (times-transpose (times-matrix source scratch) target))

(declaim (ftype (function (column column) double-float) dot))
(defun dot (u v)
  (declare (type column u v))
  (loop for a of-type double-float across u
        for b of-type double-float across v
        sum (* a b) of-type double-float))

(defun spectral-norm (size)
  "The norm, in units of 1e-9."
  (declare (type index size))
  (let ((u (make-column size 1d0))
        (v (make-column size 0d0))
        (scratch (make-column size 0d0)))
    (declare (type column u v scratch))
    (loop repeat 10
          do (times-both u v scratch)
             (times-both v u scratch))
    (values (round (* 1d9 (sqrt (the (double-float 0d0) (/ (dot u v) (dot v v)))))))))

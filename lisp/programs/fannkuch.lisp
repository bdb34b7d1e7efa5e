;;;; Pancake flipping: for each order of a stack, reverse as many as the top one says, until the
;;;; first is on top. Fully declared, in the style of a program translated from C.

;;; benchmark: fannkuch
;;; call: (fannkuch 8)
;;; expect: (22 -4720)
;;; group: programs
;;; about: declared: vectors of fixnums, do loops, rotatef and replace

(declaim (optimize (speed 3) (safety 1)))

(deftype stack () '(simple-array fixnum (*)))

(defmacro fx (operator &rest operands)
  `(the fixnum (,operator ,@(mapcar (lambda (operand) `(the fixnum ,operand)) operands))))

(declaim (inline flip))
(defun flip (stack last)
  (declare (type stack stack) (fixnum last))
  (do ((low 0 (fx + low 1))
       (high last (fx - high 1)))
      ((>= low high))
    (declare (fixnum low high))
    (rotatef (aref stack low) (aref stack high))))

(defun count-flips (order scratch)
  (declare (type stack order scratch))
  (replace scratch order)
  (do ((flips 0 (fx + flips 1))
       (top (aref scratch 0) (aref scratch 0)))
      ((zerop top) flips)
    (declare (fixnum flips top))
    (flip scratch top)))

(defun next-order (order)
  "Step ORDER to the next in lexicographic order. False after the last."
  (declare (type stack order))
  (let* ((last (fx - (length order) 1))
         (i (fx - last 1))
         (j last))
    (declare (fixnum last i j))
    (loop while (and (>= i 0) (> (aref order i) (aref order (fx + i 1))))
          do (decf i))
    (when (minusp i)
      (return-from next-order nil))
    (loop while (< (aref order j) (aref order i))
          do (decf j))
    (rotatef (aref order i) (aref order j))
    (do ((low (fx + i 1) (fx + low 1))
         (high last (fx - high 1)))
        ((>= low high) t)
      (declare (fixnum low high))
      (let ((held (aref order low)))
        (declare (fixnum held))
        (setf (aref order low) (aref order high)
              (aref order high) held)))))

(defun fannkuch (n)
  "The most flips that any order takes, and their sum with alternating signs."
  (declare (type (integer 1 12) n))
  (let ((order (make-array n :element-type 'fixnum))
        (scratch (make-array n :element-type 'fixnum))
        (most 0)
        (checksum 0)
        (sign 1))
    (declare (type stack order scratch) (fixnum most checksum sign))
    (dotimes (i n)
      (setf (aref order i) i))
    (loop (let ((flips (count-flips order scratch)))
            (declare (fixnum flips))
            (setq most (max most flips)
                  checksum (fx + checksum (fx * sign flips))
                  sign (fx - sign)))
          (unless (next-order order)
            (return (list most checksum))))))

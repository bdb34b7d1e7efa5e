;;;; The search of gabriel/triangle, on vectors whose types are declared.

;;; benchmark: triangle-declared
;;; requires: gabriel/triangle
;;; setup: (triangle-declared-learn *triangle-jumps*)
;;; call: (triangle-declared (position '(12 8 5) *triangle-jumps* :test #'equal))
;;; check: triangle-summary
;;; expect: (775 (13))
;;; group: gabriel-declared
;;; about: triangle with fixnum declarations and typed vectors

(declaim (type (simple-array fixnum (36)) *declared-from* *declared-over* *declared-to*)
         (type (simple-vector 16) *declared-pegs*)
         (type (simple-vector 13) *declared-path*))

(defvar *declared-from* (make-array 36 :element-type 'fixnum :initial-element 0))
(defvar *declared-over* (make-array 36 :element-type 'fixnum :initial-element 0))
(defvar *declared-to* (make-array 36 :element-type 'fixnum :initial-element 0))
(defvar *declared-pegs* (make-array 16 :initial-element t))
(defvar *declared-path* (make-array 13 :initial-element 0))
(defvar *declared-solutions*)

(defun triangle-declared-learn (jumps)
  (replace *declared-from* (mapcar #'first jumps))
  (replace *declared-over* (mapcar #'second jumps))
  (replace *declared-to* (mapcar #'third jumps)))

(defun triangle-declared-mark (jump made)
  (declare (fixnum jump))
  (setf (svref *declared-pegs* (aref *declared-from* jump)) (not made)
        (svref *declared-pegs* (aref *declared-over* jump)) (not made)
        (svref *declared-pegs* (aref *declared-to* jump)) made))

(defun triangle-declared-try (jump depth)
  (declare (fixnum jump depth))
  (when (and (svref *declared-pegs* (aref *declared-from* jump))
             (svref *declared-pegs* (aref *declared-over* jump))
             (not (svref *declared-pegs* (aref *declared-to* jump))))
    (triangle-declared-mark jump t)
    (setf (svref *declared-path* depth) jump)
    (if (= depth 12)
        (push (coerce *declared-path* 'list) *declared-solutions*)
        (dotimes (next 36)
          (declare (fixnum next))
          (triangle-declared-try next (the fixnum (1+ depth)))))
    (triangle-declared-mark jump nil)))

(defun triangle-declared (first-jump)
  (let ((*declared-pegs* (make-array 16 :initial-element t))
        (*declared-solutions* '()))
    (setf (svref *declared-pegs* (aref *declared-to* first-jump)) nil)
    (triangle-declared-try first-jump 0)
    *declared-solutions*))

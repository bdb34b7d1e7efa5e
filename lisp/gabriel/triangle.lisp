;;;; Peg solitaire on a triangle of fifteen holes, by exhaustive search.
;;;;
;;;;          1
;;;;        2   3
;;;;      4   5   6
;;;;    7   8   9  10
;;;;  11  12  13  14  15

;;; benchmark: triangle
;;; call: (triangle 12 8 5)
;;; check: triangle-summary
;;; expect: (775 (13))
;;; group: gabriel
;;; history: triangle
;;; about: backtracking over small vectors: all solutions of a peg puzzle

(defparameter *triangle-lines*
  '((1 2 4) (2 4 7) (4 7 11) (3 5 8) (5 8 12) (6 9 13)
    (1 3 6) (3 6 10) (6 10 15) (2 5 9) (5 9 14) (4 8 13)
    (4 5 6) (7 8 9) (8 9 10) (11 12 13) (12 13 14) (13 14 15))
  "Every three holes in a line.")

(defparameter *triangle-jumps*
  (append *triangle-lines* (mapcar #'reverse *triangle-lines*))
  "Each jump as (from over to). A jump is known by its position in this list.")

(defparameter *triangle-from* (map 'vector #'first *triangle-jumps*))
(defparameter *triangle-over* (map 'vector #'second *triangle-jumps*))
(defparameter *triangle-to* (map 'vector #'third *triangle-jumps*))

(defvar *triangle-pegs*)
(defvar *triangle-path*)
(defvar *triangle-solutions*)

(defun triangle-mark (jump made)
  "Set the three holes of JUMP as they are after it if MADE, else as they are before it."
  (setf (aref *triangle-pegs* (aref *triangle-from* jump)) (not made)
        (aref *triangle-pegs* (aref *triangle-over* jump)) (not made)
        (aref *triangle-pegs* (aref *triangle-to* jump)) made))

(defun triangle-try (jump depth)
  "If JUMP is legal, make it after DEPTH others, and search on from there."
  (when (and (aref *triangle-pegs* (aref *triangle-from* jump))
             (aref *triangle-pegs* (aref *triangle-over* jump))
             (not (aref *triangle-pegs* (aref *triangle-to* jump))))
    (triangle-mark jump t)
    (setf (aref *triangle-path* depth) jump)
    (if (= depth 12)
        (push (coerce *triangle-path* 'list) *triangle-solutions*)
        (dotimes (next 36)
          (triangle-try next (1+ depth))))
    (triangle-mark jump nil)))

(defun triangle (from over to)
  "Every list of thirteen jumps that starts with this one, when only hole TO is empty."
  (let ((*triangle-pegs* (make-array 16 :initial-element t))
        (*triangle-path* (make-array 13 :initial-element 0))
        (*triangle-solutions* '()))
    (setf (aref *triangle-pegs* to) nil)
    (triangle-try (position (list from over to) *triangle-jumps* :test #'equal) 0)
    *triangle-solutions*))

(defun triangle-summary (solutions)
  "How many SOLUTIONS there are, and the holes they end in."
  (list (length solutions)
        (remove-duplicates
         (mapcar (lambda (jumps) (aref *triangle-to* (car (last jumps)))) solutions))))

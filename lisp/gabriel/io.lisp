;;;; Printing and reading a nested list of some 17,000 characters.

;;; benchmark: fprint
;;; call: (fprint "fprint.tmp")
;;; check: (lambda (file) (equal (fread file) *io-tree*))
;;; expect: T
;;; group: gabriel-style
;;; about: printing a nested list to a file

;;; benchmark: fread
;;; setup: (fprint "fread.tmp")
;;; call: (fread "fread.tmp")
;;; check: (lambda (tree) (equal tree *io-tree*))
;;; expect: T
;;; group: gabriel-style
;;; about: reading that list from a file

;;; benchmark: tprint
;;; call: (tprint)
;;; check: (lambda (text) (list (length text) (equal (read-from-string text) *io-tree*)))
;;; expect: (16895 T)
;;; group: gabriel-style
;;; about: printing that list to a string stream

(defparameter *io-atoms*
  #(recursion tarai 1991 knuth lattice 63609 catalan thunk -91 fixpoint lemma))

(defun io-make-tree (depth seed)
  (if (zerop depth)
      (aref *io-atoms* (mod seed (length *io-atoms*)))
      (loop for branch below 3
            collect (io-make-tree (1- depth) (+ (* seed 5) branch)))))

(defparameter *io-tree* (io-make-tree 7 1))

(defun io-print-tree (stream)
  (let ((*print-pretty* nil))
    (prin1 *io-tree* stream)))

(defun fprint (file)
  (with-open-file (stream file :direction :output :if-exists :supersede)
    (io-print-tree stream))
  file)

(defun fread (file)
  (with-open-file (stream file)
    (read stream)))

(defun tprint ()
  (with-output-to-string (stream)
    (io-print-tree stream)))

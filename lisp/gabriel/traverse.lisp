;;;; Building and walking a cyclic graph of structures.

;;; benchmark: traverse-init
;;; call: (traverse-make-graph 100 12000)
;;; check: traverse-summary
;;; expect: (100 12100 29607964)
;;; group: gabriel-style
;;; about: building a random graph of 100 ten-slot structures

;;; benchmark: traverse
;;; setup: (setq *traverse-graph* (traverse-make-graph 100 12000))
;;; call: (traverse-repeatedly (first *traverse-graph*) 250)
;;; expect: 25000
;;; group: gabriel-style
;;; about: structure access: 250 walks of that graph, flipping marks

(defstruct vertex
  number (successors '()) (predecessors '())
  mark flag-1 flag-2 flag-3 flag-4 flag-5 flag-6)

(defvar *traverse-graph*)

(defun traverse-link (from to)
  (push to (vertex-successors from))
  (push from (vertex-predecessors to)))

(defun traverse-make-graph (size edges)
  "A list of SIZE vertices, joined in a ring and by EDGES more edges chosen at random."
  (let ((vertices (loop for number below size collect (make-vertex :number number)))
        (seed 1))
    (flet ((choose ()
             (setq seed (mod (* seed 75) 65537))
             (do ((tail vertices (cdr tail))
                  (steps (mod seed size) (1- steps)))
                 ((zerop steps) (car tail)))))
      (mapc #'traverse-link vertices (append (cdr vertices) (list (car vertices))))
      (dotimes (i edges vertices)
        (traverse-link (choose) (choose))))))

(defun traverse-summary (vertices)
  "The numbers of vertices and edges, and a sum that depends on where each edge goes."
  (let ((edges 0) (sum 0))
    (dolist (from vertices (list (length vertices) edges sum))
      (dolist (to (vertex-successors from))
        (incf edges)
        (incf sum (* (vertex-number from) (vertex-number to)))))))

(defun traverse-visit (vertex mark)
  "Give MARK to all that can be reached from VERTEX, and count those that lacked it."
  (if (eq (vertex-mark vertex) mark)
      0
      (let ((visited 1))
        (setf (vertex-mark vertex) mark
              (vertex-flag-1 vertex) (not (vertex-flag-1 vertex))
              (vertex-flag-2 vertex) (not (vertex-flag-2 vertex))
              (vertex-flag-3 vertex) (not (vertex-flag-3 vertex))
              (vertex-flag-4 vertex) (not (vertex-flag-4 vertex))
              (vertex-flag-5 vertex) (not (vertex-flag-5 vertex))
              (vertex-flag-6 vertex) (not (vertex-flag-6 vertex)))
        (dolist (next (vertex-successors vertex) visited)
          (incf visited (traverse-visit next mark))))))

(defun traverse-repeatedly (root times)
  (let ((visited 0))
    (dotimes (i times visited)
      (incf visited (traverse-visit root (not (vertex-mark root)))))))

;;;; Many short-lived binary trees beside a long-lived one: work for the collector.

;;; benchmark: binary-trees
;;; call: (binary-trees 12)
;;; expect: (649904 8191)
;;; group: extra
;;; about: allocating, walking and collecting trees of structures

(defstruct (fork (:constructor make-fork (left right)))
  left right)

(defun binary-trees-grow (depth)
  (if (zerop depth)
      (make-fork nil nil)
      (make-fork (binary-trees-grow (1- depth))
                 (binary-trees-grow (1- depth)))))

(defun binary-trees-size (tree)
  (if (null tree)
      0
      (+ 1
         (binary-trees-size (fork-left tree))
         (binary-trees-size (fork-right tree)))))

(defun binary-trees (max-depth)
  "The nodes in all the short-lived trees, and in the one that outlives them."
  (let ((long-lived (binary-trees-grow max-depth)))
    (list (loop for depth from 4 to max-depth by 2
                sum (loop repeat (expt 2 (+ 4 (- max-depth depth)))
                          sum (binary-trees-size (binary-trees-grow depth))))
          (binary-trees-size long-lived))))

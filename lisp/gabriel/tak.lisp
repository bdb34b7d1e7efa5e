;;;; Gabriel's variant of Takeuchi's function: nothing but calls and small integers.
;;;; The test is spelt as in 1985, which matters to some compilers.

;;; benchmark: tak
;;; call: (tak 18 12 6)
;;; expect: 7
;;; group: gabriel
;;; history: tak
;;; about: function calls and small-integer arithmetic

(defun tak (x y z)
  (if (not (< y x))
      z
      (tak (tak (1- x) y z)
           (tak (1- y) z x)
           (tak (1- z) x y))))

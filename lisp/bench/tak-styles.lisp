;;;; TAK in three other styles. Each makes the same calls, so each should take about as long.

;;; benchmark: tak-cond
;;; call: (tak-cond 18 12 6)
;;; expect: 7
;;; group: extra
;;; about: tak written with cond and a negated test

(defun tak-cond (x y z)
  (cond ((not (< y x)) z)
        (t (tak-cond (tak-cond (- x 1) y z)
                     (tak-cond (- y 1) z x)
                     (tak-cond (- z 1) x y)))))

;;; benchmark: tak-labels
;;; call: (tak-labels 18 12 6)
;;; expect: 7
;;; group: extra
;;; about: tak written as a local function

(defun tak-labels (x y z)
  (labels ((recur (x y z)
             (if (<= x y)
                 z
                 (recur (recur (1- x) y z)
                        (recur (1- y) z x)
                        (recur (1- z) x y)))))
    (recur x y z)))

;;; benchmark: tak-five
;;; call: (tak-five 18 12 6 1 2)
;;; expect: 7
;;; group: extra
;;; about: tak with two more arguments passed along

(defun tak-five (x y z a b)
  (if (<= x y)
      z
      (tak-five (tak-five (1- x) y z a b)
                (tak-five (1- y) z x a b)
                (tak-five (1- z) x y a b)
                a b)))

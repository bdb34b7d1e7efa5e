;;;; Section 2: V and T by way of lattice paths and binomial sums.

(require "knuth/takeuchi-numbers")

(defun confined-paths (a b)
  "How many lattice paths start at (A, B) and stay within a > b > 0."
  (if (> a b 0)
      (+ 1 (confined-paths (1- a) b) (confined-paths a (1- b)))
      0))

(defun v-by-reflection (x y)
  "V(x,y,0) for x > y > 0, as the first binomial sum: by the row in which the path ends."
  (loop for row from 1 to y
        sum (- (binomial (- (+ x y 1) (* 2 row)) (- x row))
               (binomial (- (+ x y 1) (* 2 row)) (- y row)))))

(defun v-by-binomials (x y)
  "V(x,y,0) for x > y > 0, as the second binomial sum."
  (loop for k from 1 to y
        sum (- (binomial (+ (- x y 1) (* 2 k)) k)
               (binomial (+ (- x y 1) (* 2 k)) (1- k)))))

(defun paths-to-row-1 (a b a1)
  "How many confined lattice paths lead from (A, B) to (A1 + 1, 1), where 0 < A1 < A."
  (- (binomial (- (+ a b) a1 2) (1- b))
     (binomial (- (+ a b) a1 2) (1- a))))

(defun t-at-b-node (a b)
  "T(b,0,a) for a > b > 0."
  (+ (v-by-binomials a b)
     (loop for a1 from 2 to (1- a)
           sum (* (paths-to-row-1 a b a1) (t-n (1- a1))))))

(defun t-at-a-node (a b)
  "T(a,b,0) for a > b > 0."
  (+ (t-at-b-node a b)
     (if (= b 1) (t-n (1- a)) 0)))

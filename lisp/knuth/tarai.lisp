;;;; Section 2: Takeuchi's function and the recurrences that count its cost.
;;;;
;;;; T is a constant in Lisp, and Lisp ignores case. So the paper's t is TARAI, the
;;;; name Takeuchi gave it, and its capitals T, V and K are BIG-T, BIG-V and BIG-K.

(defun tarai (x y z)
  "Takeuchi's function t."
  (if (<= x y)
      y
      (tarai (tarai (1- x) y z)
             (tarai (1- y) z x)
             (tarai (1- z) x y))))

(defun tarai-closed (x y z)
  "McCarthy's closed form of t."
  (cond ((<= x y) y)
        ((<= y z) z)
        (t x)))

(defun big-t (x y z)
  "T(x,y,z): how many times t takes the else branch, by value."
  (if (<= x y)
      0
      (+ 1
         (big-t (1- x) y z)
         (big-t (1- y) z x)
         (big-t (1- z) x y)
         (big-t (tarai-closed (1- x) y z)
                (tarai-closed (1- y) z x)
                (tarai-closed (1- z) x y)))))

(defun big-v (x y z)
  "V(x,y,z): T without the outer call."
  (if (<= x y)
      0
      (+ 1
         (big-v (1- x) y z)
         (big-v (1- y) z x)
         (big-v (1- z) x y))))

(defun big-k (x y z)
  "K(x,y,z): how many times t takes the else branch, by need. The draft misprints the test."
  (if (<= x y)
      0
      (+ 1
         (big-k (1- x) y z)
         (big-k (1- y) z x)
         (if (<= (tarai-closed (1- x) y z) (tarai-closed (1- y) z x))
             0
             (+ (big-k (1- z) x y)
                (big-k (tarai-closed (1- x) y z)
                       (tarai-closed (1- y) z x)
                       (tarai-closed (1- z) x y)))))))

(defun big-k-closed (x y z)
  "The three closed forms of K."
  (cond ((<= x y) 0)
        ((<= y z) (- x y))
        ((> y (1+ z)) (* (- x y) (- y z)))
        (t (/ (* (- x y) (+ (- x y) 3)) 2))))

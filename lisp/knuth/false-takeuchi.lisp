;;;; Section 3: Vardi's scheme v_h, which is Takeuchi's recursion with h(x,y,z) in place of y.

(defun v-h (h x y z)
  "v_h for any function H. To run it by need or with memory, use DEFINE-V-H."
  (if (<= x y)
      (funcall h x y z)
      (v-h h (v-h h (1- x) y z)
             (v-h h (1- y) z x)
             (v-h h (1- z) x y))))

(defmacro define-v-h (name (x y z &rest parameters) h)
  "Define NAME as v_h, where H is a form in X, Y, Z and any PARAMETERS, which are passed along."
  `(defun ,name (,x ,y ,z ,@parameters)
     (if (<= ,x ,y)
         ,h
         (,name (,name (1- ,x) ,y ,z ,@parameters)
                (,name (1- ,y) ,z ,x ,@parameters)
                (,name (1- ,z) ,x ,y ,@parameters)
                ,@parameters))))

(defun v-h-right-side (v h x y z)
  "The right side of the recurrence for v_h, with the function V in the place of v_h."
  (if (<= x y)
      (funcall h x y z)
      (funcall v (funcall v (1- x) y z)
                 (funcall v (1- y) z x)
                 (funcall v (1- z) x y))))

(define-v-h v-zero (x y z) 0)

;;; Gabriel's function: h = z

(defun tak (x y z)
  (if (<= x y)
      z
      (tak (tak (1- x) y z)
           (tak (1- y) z x)
           (tak (1- z) x y))))

(defun tak-closed (x y z)
  "Vardi's closed form of Gabriel's g."
  (cond ((<= x y) z)
        ((>= y z) (if (or (= y z) (oddp (- x y))) y (1+ z)))
        ((and (<= z (1+ x)) (or (<= z x) (> x (1+ y)))) y)
        ((evenp (- z x)) x)
        (t (1+ y))))

(defun big-g (x y z)
  "G(x,y,z): how many times Gabriel's g takes the else branch."
  (if (<= x y)
      0
      (+ 1
         (big-g (1- x) y z)
         (big-g (1- y) z x)
         (big-g (1- z) x y)
         (big-g (tak-closed (1- x) y z)
                (tak-closed (1- y) z x)
                (tak-closed (1- z) x y)))))

;;; The boolean function b

(define-v-h boolean-b (x y z) (if (= x y z) 0 1))

(defun boolean-b-closed (x y z)
  (cond ((<= x y) (if (= x y z) 0 1))
        ((> z (1+ y)) (if (oddp (- x z)) 0 1))
        ((= y z) (if (evenp (- x y)) 0 1))
        (t (if (oddp (- x y)) 0 1))))

;;; Two auxiliary functions for which no total function satisfies the recurrence

(defun h-contrived (x y z)
  (+ (* 2 x y) (* -4 x) y z -1))

(define-v-h v-contrived (x y z) (h-contrived x y z))

(defun h-bounded (x y z)
  "An h that is never more than max(x,y,z)."
  (cond ((and (= x 1) (= y 1) (= z 4)) 4)
        ((= x y z 3) 2)
        ((and (= x 2) (= y 3)) 1)
        ((>= (max x y z) 3) 3)
        (t (max x y z))))

(define-v-h v-bounded (x y z) (h-bounded x y z))

;;; The function k: h = x

(define-v-h partial-k (x y z) x)

(defun k-c (c x y z)
  "Theorem 3: for each integer C, a total function that satisfies the recurrence for k."
  (cond ((<= x y) x)
        ((<= y (1+ z)) c)
        (t (min y c))))

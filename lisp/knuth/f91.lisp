;;;; Section 1: McCarthy's 91 function, Knuth's variant, and the general scheme.

(defun f91 (x)
  "McCarthy's 91 function."
  (if (> x 100)
      (- x 10)
      (f91 (f91 (+ x 11)))))

(defun f91-closed (x)
  "The value of F91, and of F901."
  (if (> x 100) (- x 10) 91))

;;; The variant that applies itself 91 times

(defun f901 (x)
  "The variant whose else branch is f^91(x + 901)."
  (if (> x 100)
      (- x 10)
      (f901-power 91 (+ x 901))))

(defun f901-power (n x)
  "F901 applied N times to X."
  (if (= n 0)
      x
      (f901-power (1- n) (f901 x))))

(defun big-f (x)
  "F(x): how many times F901 tests whether x > 100."
  (if (> x 100)
      1
      (+ 1 (loop for k from 0 to 90
                 for y = (+ x 901) then (f91-closed y)
                 sum (big-f y)))))

(defun big-f-closed (x)
  "Lemma 1."
  (if (> x 100) 1 (- 9192 (* 91 x))))

;;; The general scheme: A is real, B and D are positive reals, C is a positive integer.

(defun general-91 (a b c d x)
  "The generalized 91 recursion. McCarthy's has (a b c d) = (100 10 2 11)."
  (if (> x a)
      (- x b)
      (general-91-power a b c d c (+ x d))))

(defun general-91-power (a b c d n x)
  "GENERAL-91 applied N times to X."
  (if (= n 0)
      x
      (general-91-power a b c d (1- n) (general-91 a b c d x))))

(defun general-91-total-p (b c d)
  "Theorem 1: whether GENERAL-91 is total."
  (< (* (1- c) b) d))

(defun general-91-simple (a b c d x)
  "Theorem 1: the simpler recurrence that a total GENERAL-91 obeys."
  (if (> x a)
      (- x b)
      (general-91-simple a b c d (- (+ x d) (* (1- c) b)))))

(defun general-91-closed (a b c d x)
  "The closed form of a total GENERAL-91."
  (if (> x a)
      (- x b)
      (- (+ a d) (* c b) (mod (- a x) (- d (* (1- c) b))))))

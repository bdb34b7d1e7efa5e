;;;; Section 2: how fast V_n and T_n grow. The numbers outgrow floats, so these work in logarithms.

(defun ln (n)
  "The natural logarithm of a positive integer of any size, as a double-float."
  (let ((shift (max 0 (- (integer-length n) 64))))
    (+ (log (coerce (ash n (- shift)) 'double-float))
       (* shift (log 2d0)))))

(defun growth-exponent (n t-n)
  "ln T_n / (n ln n). Lemma 2 says that it ends up above every number less than 1."
  (/ (ln t-n) (* n (ln n))))

(defun ln-lower-bound (n)
  "Theorem 2: n ln n - n ln ln n - n."
  (- (* n (ln n)) (* n (log (ln n))) n))

(defun ln-upper-bound (n)
  "Theorem 2: n ln n - n + ln n."
  (+ (- (* n (ln n)) n) (ln n)))

(defun darboux-ratio (n v-n)
  "V_n over Darboux's estimate of it, 4^n 4 n^(-3/2) / (3 sqrt(pi))."
  (/ (/ v-n (expt 4 n))
     (/ (* 4 (expt n -1.5d0)) (* 3 (sqrt pi)))))

(defun lambert-w (x)
  "The w for which w e^w = X, where X >= 1, by Newton's method."
  (let ((w (log (+ x 1d0))))
    (dotimes (i 12 w)
      (decf w (/ (- (* w (exp w)) x)
                 (* (1+ w) (exp w)))))))

(defparameter +prellberg+ 2.2394331040d0
  "The limit of PRELLBERG-RATIO according to arXiv math/0005008 (OEIS A143307).")

(defun prellberg-ratio (n t-n bell-n)
  "T_n / (B_n exp(W(n)^2 / 2))."
  (exp (- (ln t-n) (ln bell-n) (/ (expt (lambert-w n) 2) 2))))

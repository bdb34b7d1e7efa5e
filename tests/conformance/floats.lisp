;;;; Powers, logarithms, trigonometry, and the conversions and parts of floats.

(show (expt 2 10) (expt 2 100) (expt -3 3) (expt 2 -2) (expt -2/3 3) (expt -2/3 -3) (expt 0 0) (expt 0 5)
      (expt 1 (expt 10 30)) (expt -1 (expt 10 30)) (expt -1 (- 1 (expt 10 30))) (expt 0 (expt 10 30))
      (expt 2.0 3) (expt 1.1d0 100) (expt 1.1 -7) (expt 4 1/2) (expt 2 0.5d0) (expt -8 2.0) (expt 2.5 0)
      (expt 0 1/2) (expt 0 -1) (expt 0.0 -1) (expt 0 0.0) (expt 10.0 50) (expt 'a 2)
      (isqrt 0) (isqrt 24) (isqrt 25) (isqrt (expt 10 41)) (isqrt -1) (isqrt 4.0)
      (sqrt 4) (sqrt 2) (sqrt 2d0) (sqrt 1/4) (sqrt (expt 10 60)) (sqrt -0.0) (sqrt 'a)
      (exp 0) (exp 1) (exp 1d0) (exp -1/2) (exp 100) (exp 710d0) (exp -200))

(show (log 1) (log 10) (log 10d0) (log 0.5) (log 1/3) (log 101/100) (log (expt 10 400))
      (log (/ (expt 10 400) 7)) (log (/ 3 (expt 10 400))) (log 0) (log 0.0)
      (log 8 2) (log 1000 10) (log 100.0 10) (log 1000d0 10) (log 1000 10d0) (log 8d0 2d0)
      (log 1/8 2) (log (expt 2 1000) 2) (log (expt 7 500) 10d0) (log 5 0) (log 5 1))

(show pi (sin 0) (sin 1) (cos pi) (tan 1/2) (sin 1d0) (cos 100.0) (asin 1) (acos 0.5d0) (atan 1)
      (* 4 (atan 1d0)) (atan 1 2) (atan 0 -1) (atan -1d0 0) (atan 0 0)
      (sinh 1) (cosh 1d0) (tanh 0.5) (asinh 1) (acosh 2) (atanh 0.5) (atanh 1))

(show (float 1) (float 1/3) (float 1/3 1d0) (float 0.1d0) (float 0.1d0 1.0) (float 0.1 1d0)
      (float (expt 10 30)) (float 16777217) (float (/ (expt 10 400) (1+ (expt 10 399))) 1d0)
      (float (expt 10 50)) (float 1d300 1.0) (float 1 1) (float 'a)
      (rational 0.5) (rational 0.1) (rational -1d20) (rational 2/3) (rational 0.0)
      (rationalize 0.1) (rationalize -0.333d0) (rationalize 3.1415927) (rationalize pi)
      (rationalize 2.0) (rationalize 1e10) (rationalize 0.0) (rationalize 1e-10) (rationalize 5)
      (decode-float 8.0) (decode-float -0.3d0) (decode-float 0.0)
      (integer-decode-float 1.0) (integer-decode-float -0.1d0) (integer-decode-float 0d0)
      (scale-float 1.5 4) (scale-float -1d0 -10) (scale-float 1.0 200) (scale-float 1.0 -200)
      (float-sign -2.0) (float-sign 0d0) (float-sign -0.0 5.0) (float-digits 1.0) (float-digits 1d0)
      (float-precision 1.0) (float-precision 0.0) (float-radix 1.0) (float-digits 1))

(show most-positive-single-float most-negative-short-float most-positive-double-float
      most-negative-long-float least-positive-normalized-single-float
      least-negative-normalized-double-float (rational least-positive-single-float)
      (integer-decode-float least-negative-double-float)
      single-float-epsilon single-float-negative-epsilon double-float-epsilon
      double-float-negative-epsilon)

;; Operands in variables, in each pair of formats, and results at the edges.
(defun compared (a b) (list (< a b) (> a b) (= a b)))
(defun combined (a b) (list (+ a b) (- a b) (* a b)))
(defun divided (a b) (/ a b))
(show (combined 0.1d0 0.3d0) (combined 0.1 0.1d0) (combined -0d0 2d0) (combined 3 0.5d0)
      (combined 1.7d308 1.7d308) (combined 1d200 1d200)
      (compared 0.1d0 0.3d0) (compared 0.1 0.1d0) (compared 0.5d0 0.5) (compared -0d0 0d0)
      (divided 0.1d0 0.3d0) (divided 0.1 0.3) (divided 6 4) (divided 1d200 1d-200)
      (divided 1d0 0d0) (divided 1.0 0.0) (divided 1e30 1e-30)
      (let ((sum 0d0)) (dotimes (i 30000 sum) (setq sum (+ sum 0.25d0)))))

;;;; Complex numbers. SQRT and its kin come here when their argument or their result is complex.
;;;; The formulas are those of Kahan, "Branch Cuts for Complex Elementary Functions": on a cut, the
;;;; sign of a zero part chooses the side, except for the inverse sines and cosines, where the
;;;; standard does. All is computed in doubles, and then rounded.

(defun phase (number)
  "The angle of NUMBER from the positive real axis, from -pi to pi."
  (declare (%purity :pure))
  (if (complexp number)
      (atan (imagpart number) (realpart number))
      (atan 0 (signum number))))

(defun cis (radians)
  "The point on the unit circle at this angle."
  (declare (%purity :pure))
  (unless (realp radians)
    (%type-error radians 'real))
  (complex (cos radians) (sin radians)))

(defun upgraded-complex-part-type (type &optional environment)
  "The type of the parts of the complex numbers that can have parts of TYPE: TYPE itself."
  (declare (ignore environment))
  (if (subtypep type 'real) type (error "the parts of a complex number are real, not ~S" type)))

(defun %widened (number)
  (declare (%purity :pure))
  (complex (float (realpart number) 1d0) (if (complexp number) (float (imagpart number) 1d0) 0d0)))

(defun %narrowed (z number &optional (other number))
  ;; Z in the wider float format of the two numbers.
  (declare (%purity :pure))
  (let ((one (* (float 1 (%float-of number)) (float 1 (%float-of other)))))
    (complex (float (realpart z) one) (float (imagpart z) one))))

(defun %float-of (number)
  (declare (%purity :pure))
  (if (floatp (realpart number)) (realpart number) 1f0))

(defmacro defcomplex (name (x y) &body body)
  ;; A function of a number whose parts, as doubles, are X and Y.
  `(defun ,name (number)
     (declare (%purity :pure))
     (let ((,x (float (realpart number) 1d0))
           (,y (if (complexp number) (float (imagpart number) 1d0) 0d0)))
       (%narrowed (progn ,@body) number))))

(defun %turned (function x y)
  ;; -i f(iz) makes a circular function of a hyperbolic one, and the other way round.
  (declare (%purity :calls))
  (let ((z (funcall function (complex (- y) x))))
    (complex (imagpart z) (- (realpart z)))))

(defun %log-of-one-plus (x)
  (declare (%purity :pure))
  (if (< -0.5d0 x 1) (* 2 (atanh (/ x (+ 2 x)))) (log (+ 1 x))))

(defcomplex %complex-sqrt (x y)
  (let* ((scale (if (> (max (abs x) (abs y)) 1d300) 0.25d0 4d0))
         (larger (/ (sqrt (/ (+ (abs (* x scale)) (abs (complex (* x scale) (* y scale)))) 2))
                    (sqrt scale))))
    (cond ((zerop larger) (complex 0d0 y))
          ((minusp x) (complex (/ (abs y) larger 2) (float-sign y larger)))
          (t (complex larger (/ y larger 2))))))

(defcomplex %complex-exp (x y)
  (* (exp x) (cis y)))

(defun %complex-log (number)
  (declare (%purity :pure))
  (if (complexp number)
      (%log-of-parts number)
      (%narrowed (complex (log (- number)) pi) number)))

(defun %complex-log-in-base (number base)
  (declare (%purity :pure))
  (let ((one (* (float 1 (%float-of number)) (float 1 (%float-of base)))))
    (flet ((logarithm (z) (log (if (eql one 1d0) (* one z) z))))
      (if (zerop base) (* 0 one) (/ (logarithm number) (logarithm base))))))

(defcomplex %log-of-parts (x y)
  (let ((large (max (abs x) (abs y)))
        (small (min (abs x) (abs y))))
    (complex (cond ((< 0.7d0 large 1.25d0)
                    (/ (%log-of-one-plus (+ (* (- large 1) (+ large 1)) (* small small))) 2))
                   ((> large 1d300) (+ (log (abs (complex (/ x 2) (/ y 2)))) (log 2d0)))
                   (t (log (abs (complex x y)))))
             (atan y x))))

(defun %complex-expt (base power)
  (declare (%purity :pure))
  (cond ((eql power 0) (if (floatp (realpart base)) (%narrowed 1 base) 1))
        ((integerp power)
         (let ((result nil))
           (do ((count (abs power) (ash count -1))
                (square base (if (> count 1) (* square square) square)))
               ((zerop count) (if (minusp power) (/ result) result))
             (when (oddp count)
               (setq result (if result (* result square) square))))))
        ((and (zerop base) (plusp (realpart power))) (* base power))
        ((and (zerop power) (not (zerop base))) (%narrowed 1 base power))
        (t (%narrowed (exp (* (if (complexp power) (%widened power) power) (log (%widened base))))
                      base power))))

(defcomplex %complex-sinh (x y)
  (complex (* (sinh x) (cos y)) (* (cosh x) (sin y))))

(defcomplex %complex-cosh (x y)
  (complex (* (cosh x) (cos y)) (* (sinh x) (sin y))))

(defcomplex %complex-tanh (x y)
  (if (> (abs x) 177)
      (complex (float-sign x) (float-sign y 0d0))
      (let* ((tangent (tan y))
             (secant-squared (+ 1 (* tangent tangent)))
             (sine (sinh x))
             (divisor (+ 1 (* secant-squared sine sine))))
        (complex (/ (* secant-squared (sqrt (+ 1 (* sine sine))) sine) divisor)
                 (/ tangent divisor)))))

(defcomplex %complex-sin (x y)
  (complex (* (sin x) (cosh y)) (* (cos x) (sinh y))))

(defcomplex %complex-cos (x y)
  (complex (* (cos x) (cosh y)) (- (* (sin x) (sinh y)))))

(defcomplex %complex-tan (x y)
  (%turned #'%complex-tanh x y))

(defcomplex %complex-asin (x y)
  (let ((below (sqrt (- 1 (complex x y))))
        (above (sqrt (+ 1 (complex x y)))))
    (complex (atan x (realpart (* below above)))
             (asinh (imagpart (* (conjugate below) above))))))

(defcomplex %complex-acos (x y)
  (let ((below (sqrt (- 1 (complex x y))))
        (above (sqrt (+ 1 (complex x y)))))
    (complex (* 2 (atan (realpart below) (realpart above)))
             (asinh (imagpart (* (conjugate above) below))))))

(defcomplex %complex-atan (x y)
  (%turned #'%complex-atanh x y))

(defcomplex %complex-asinh (x y)
  (%turned #'%complex-asin x y))

(defcomplex %complex-acosh (x y)
  (let ((below (sqrt (+ -1 (complex x y))))
        (above (sqrt (+ 1 (complex x y)))))
    (complex (asinh (realpart (* (conjugate below) above)))
             (* 2 (atan (imagpart below) (realpart above))))))

(defcomplex %complex-atanh (x y)
  (let ((size (abs x)))
    (if (> (max size (abs y)) 1d150)
        (complex (realpart (/ (complex x y))) (float-sign y (/ pi 2)))
        (complex (float-sign x (/ (%log-of-one-plus (/ (* 4 size) (+ (expt (- 1 size) 2) (* y y)))) 4))
                 (/ (atan (* 2 y) (- (* (- 1 x) (+ 1 x)) (* y y))) 2)))))

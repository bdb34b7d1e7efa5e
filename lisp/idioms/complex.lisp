;;;; Complex numbers.

;;; benchmark: complex-double
;;; call: (idiom-complex-double 500)
;;; expect: 6200
;;; group: idioms
;;; about: iterating a complex square, with abs

(defun idiom-complex-double (n)
  (loop for i below n
        sum (loop with c = (complex (- (/ (mod i 20) 10d0) 1.55d0) 0.45d0)
                  for z = c then (+ (* z z) c)
                  repeat 20
                  while (< (abs z) 2)
                  count t)))

;;; benchmark: complex-integer
;;; call: (idiom-complex-integer 20000)
;;; expect: 2667266950000
;;; group: idioms
;;; about: Gaussian integers, with conjugate and realpart

(defun idiom-complex-integer (n)
  (loop for i from 1 to n
        sum (let ((z (+ (complex i 2) #c(1 1))))
              (+ (realpart (* z (conjugate z))) (imagpart z)))))

;;;; Integers, ratios, floats and bits.

;;; benchmark: number-division
;;; call: (idiom-number-division 50000)
;;; expect: 219525
;;; group: idioms
;;; about: floor, ceiling, round, mod and rem

(defun idiom-number-division (n)
  (loop for i from (- n) below n by 2
        sum (+ (floor i 3) (ceiling i 5) (round i 7) (mod i 11) (rem i 13))))

;;; benchmark: number-gcd
;;; call: (idiom-number-gcd 50000)
;;; expect: 8031844241
;;; group: idioms
;;; about: gcd, lcm and isqrt

(defun idiom-number-gcd (n)
  (loop for i from 1 to n sum (+ (gcd i 360360) (lcm i 12) (isqrt i))))

;;; benchmark: number-modular
;;; call: (idiom-number-modular 2000)
;;; expect: 994146960016
;;; group: idioms
;;; about: a modular power by squaring

(defun power-mod (base exponent modulus)
  (loop with result = 1
        while (plusp exponent)
        do (when (oddp exponent) (setf result (mod (* result base) modulus)))
           (setf base (mod (* base base) modulus) exponent (ash exponent -1))
        finally (return result)))

(defun idiom-number-modular (n)
  (loop for i from 2 to n sum (power-mod i 65537 1000000007)))

;;; benchmark: number-bytes
;;; call: (idiom-number-bytes 100000)
;;; expect: 5003433825
;;; group: idioms
;;; about: ldb, dpb, logcount, logbitp and integer-length

(defun idiom-number-bytes (n)
  (loop for i below n
        sum (+ (ldb (byte 4 2) i) (dpb 5 (byte 3 1) i) (logcount i) (integer-length i)
               (if (logbitp 3 i) 1 0))))

;;; benchmark: number-mask-32
;;; call: (idiom-number-mask-32 100000)
;;; expect: 196514455
;;; group: idioms
;;; about: a xorshift generator on 32 bits

(defun idiom-number-mask-32 (n)
  (let ((x 2463534242))
    (dotimes (i n x)
      (setf x (logxor x (logand (ash x 13) #xFFFFFFFF))
            x (logxor x (ash x -17))
            x (logxor x (logand (ash x 5) #xFFFFFFFF))))))

;;; benchmark: number-mask-64
;;; call: (idiom-number-mask-64 20000)
;;; expect: 9709372217700209861
;;; group: idioms
;;; about: the FNV hash, masked to 64 bits

(defun idiom-number-mask-64 (n)
  (let ((hash 14695981039346656037))
    (dotimes (i n hash)
      (setf hash (ldb (byte 64 0) (* (logxor hash (logand i 255)) 1099511628211))))))

;;; benchmark: number-bignum
;;; call: (idiom-number-bignum 500)
;;; expect: 144000
;;; group: idioms
;;; about: factorials, and their digits

(defun idiom-number-bignum (n)
  (loop repeat n
        sum (loop with rest = (loop with product = 1
                                    for k from 2 to 60 do (setq product (* product k))
                                    finally (return product))
                  until (zerop rest)
                  sum (multiple-value-bind (quotient digit) (floor rest 10)
                        (setq rest quotient)
                        digit))))

;;; benchmark: number-ratio
;;; call: (idiom-number-ratio 5000)
;;; expect: 430105000
;;; group: idioms
;;; about: sums of ratios

(defun idiom-number-ratio (n)
  (loop for i from 1 to n
        sum (numerator (loop for k from 1 to 12 sum (/ (1+ (mod i 5)) k)))))

;;; benchmark: number-double
;;; call: (idiom-number-double 20000)
;;; expect: 3141593
;;; group: idioms
;;; about: double-float arithmetic: an integral by the midpoint rule

(defun idiom-number-double (n)
  (let ((step (/ 1d0 n)) (area 0d0))
    (dotimes (i n (round (* area step 1d6)))
      (let ((x (* (+ i 0.5d0) step)))
        (incf area (/ 4d0 (+ 1d0 (* x x))))))))

;;; benchmark: number-single
;;; call: (idiom-number-single 20000)
;;; expect: 527143
;;; group: idioms
;;; about: single-floats mixed with integers, float and truncate

(defun idiom-number-single (n)
  (loop for i below n
        sum (truncate (+ (* 0.5 (float (mod i 100))) (/ (mod i 7) 4.0) (abs (- 2.25 (mod i 3)))))))

;;; benchmark: number-transcendental
;;; call: (idiom-number-transcendental 200)
;;; expect: 3861
;;; group: idioms
;;; about: sqrt, sin, exp, log, atan and expt

(defun idiom-number-transcendental (n)
  (round (loop for i from 1 to n
               sum (let ((x (coerce i 'double-float)))
                     (+ (sqrt x) (sin x) (exp (- (/ x n))) (log x) (atan x 2d0) (expt 1.5d0 3))))))

;;; benchmark: number-random
;;; call: (idiom-number-random 50000)
;;; expect: 50000
;;; group: idioms
;;; about: random of integers and floats

(defun idiom-number-random (n)
  (loop repeat n count (and (< -1 (random 100) 100) (<= 0.0 (random 1.0) 1.0))))

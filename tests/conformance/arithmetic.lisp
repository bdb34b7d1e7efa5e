;;;; The four operations, comparison and rounding, across the types of numbers.

(show (+) (*) (+ 1) (- 5) (/ 5) (+ 1 2 3 4) (- 10 1 2) (* 2 3 4) (/ 12 2 3) (/ 6 -4) (/ 0 5)
      (+ 1/2 1/3) (+ 1/2 1/2) (- 1 1/3) (* 2/3 3) (/ 2/3 4/9) (1+ 1/2) (1- 0.5) (abs -7/2)
      (+ 1 2.5) (+ 1/4 0.5) (+ 0.1 0.1d0) (* 1/3 3d0) (/ 1 3.0) (/ 1 3d0) (* 0 1.5)
      (- 0.0) (+ -0.0) (* -1 0d0) (abs -0.0) (- 0.1 0.3) (+ 16777217 0.0) (* 1e-30 1e-30)
      (+ 'a) (+ 1 "2") (* 2 nil) (- 'a) (/ 1 'a) (abs #\a) (1+ nil))

;;; Across the boundary between small and big integers.
(show most-positive-fixnum most-negative-fixnum
      (1+ most-positive-fixnum) (1- most-negative-fixnum) (- most-negative-fixnum)
      (abs most-negative-fixnum) (/ most-negative-fixnum -1) (truncate most-negative-fixnum -1)
      (floor most-negative-fixnum -1) (* most-negative-fixnum -1) (gcd most-negative-fixnum 0)
      (* most-positive-fixnum most-positive-fixnum) (* 4294967296 4294967296)
      (eql (1- (1+ most-positive-fixnum)) most-positive-fixnum)
      (typep (- (- most-negative-fixnum)) 'fixnum) (- (expt 2 100) (expt 2 100))
      (/ (expt 6 30) (expt 4 30)) (+ (expt 2 70) 0.5) (* (expt 10 30) 1d0))

(show (/ 1 0) (/ 0) (/ 0 0) (/ 1/2 0) (/ (expt 2 70) 0) (/ 1.0 0) (/ 1 0d0) (/ 0.0 0.0)
      (mod 1 0) (rem (expt 2 70) 0) (floor 1 0) (round 1/2 0) (truncate 1.5 0.0)
      (* 1e38 10) (+ 3e38 3e38) (* 1d308 10) (/ 1d308 1d-10) (+ 1.0 (expt 10 50)))

;;; Comparison is exact.
(show (= 1) (= 1 1.0 1d0) (= 1/2 0.5) (= 1/10 0.1) (= 0.1 0.1d0) (= 0.0 -0.0) (/= 1 2 3) (/= 1 2 1)
      (< 1 2 3) (< 1 3 2) (<= 1 1 2) (> 3 5/2 2.0) (>= 2 2.0 2) (< 1/3 0.33333334)
      (= 16777217 16777216.0) (> 9007199254740993 9007199254740992d0) (< 1d308 (expt 10 400))
      (< (- (expt 2 70)) -1 (expt 2 70)) (< 1 'a) (= 'a)
      (max 3) (max 1 5 2) (min 1/2 0.25 1) (max 1 1.0) (min 1.0 1) (max 2 1.5) (max 'a)
      (zerop 0) (zerop -0.0) (zerop 1/2) (plusp 1/2) (plusp 0.0) (minusp -0.0) (minusp (- (expt 2 70)))
      (evenp 0) (oddp -3) (evenp (expt 2 70)) (oddp (- 1 (expt 2 70))) (evenp 2.0) (zerop nil)
      (signum -5) (signum 0) (signum 2/3) (signum -2.5) (signum 0d0) (signum (expt 2 70)))

(dolist (object (list 1 (expt 2 70) 1/2 1.0 1d0 'a "1"))
  (print (list object (numberp object) (realp object) (rationalp object) (integerp object)
               (floatp object) (complexp object))))

(dolist (number (list 7 -7 6 0 5/2 -7/2 2.5 -3.5 0.3d0 1e20 (+ (expt 2 64) 1) (- (expt 10 20))))
  (dolist (divisor (list 1 2 -2 3/4 1.5 -0.5d0 (expt 2 65)))
    (print (list number divisor (mod number divisor) (rem number divisor)))
    (dolist (rounding (list #'floor #'ceiling #'truncate #'round))
      (princ (multiple-value-list (funcall rounding number divisor))))))

(show (floor 2.7) (ceiling -2.7) (round 0.5) (round 1.5) (round -5/2) (truncate -0.0) (floor 5)
      (ffloor 5 2) (ffloor -0.5) (fceiling -0.5) (fceiling 2.1d0) (ftruncate 7 2d0) (ftruncate 7/2)
      (fround 2.5d0) (fround 7 2) (floor 'a) (mod 1 'a)
      (gcd) (gcd -4) (gcd 0 0) (gcd 12 -18 27) (gcd (expt 6 40) (expt 10 30)) (gcd 1.0 2)
      (lcm) (lcm -4) (lcm 4 6 10) (lcm 0 5) (lcm 0 0) (lcm (expt 2 70) 3)
      (numerator -6/4) (denominator -6/4) (numerator 5) (denominator 5) (numerator 0.5)
      (realpart 2) (imagpart 2.5) (conjugate 1/2) (phase -2) (phase 2d0))

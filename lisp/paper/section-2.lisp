;;;; The claims of section 2, The Takeuchi function.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

;;; The numbers in which the results are stated

(defclaim binomials (:section 2 :place "the notation")
  "Factorials are products, binomial coefficients obey Pascal's rule, and b_n is the Bell number."
  (for-all ((n :from 0 :to (deep 300 1000)))
    (= (factorial n) (reduce #'* (loop for k from 1 to n collect k))))
  (for-all ((n :from 0 :to (deep 40 120)) (k :from -2 :to (+ n 3)))
    (= (binomial 0 k) (if (= k 0) 1 0))
    (= (binomial (1+ n) k) (+ (binomial n k) (binomial n (1- k)))))
  ;; Each row of Bell's triangle starts with the end of the last, and adds up that row.
  (let ((triangle (loop repeat (deep 301 1001)
                        for row = '(1) then (loop for above in (cons (car (last row)) row)
                                                  sum above into total
                                                  collect total)
                        collect (first row))))
    (for-all ((n :in (list 0 1 2 (deep 300 1000))))
      (equal (coerce (bell-numbers n) 'list) (subseq triangle 0 (1+ n))))))

(defclaim logarithms (:section 2 :place "the notation")
  "ln is the natural logarithm, also beyond the range of floats, and W(x)·e^W(x) = x."
  (for-all ((n :from 1 :to (deep 60 1000)) (power :in '(1 20 300)))
    (close-p (ln (expt n power)) (* power (log (coerce n 'double-float)))))
  (for-all ((x :from 1 :to (deep 600 5000)))
    (close-p (* (lambert-w x) (exp (lambert-w x))) x)))

;;; By value

(defclaim tarai-closed-form (:section 2 :place "McCarthy's closed form")
  "t(x,y,z) is y if x ≤ y, else z if y ≤ z, else x."
  (for-all (((x y z) :from (deep -4 -6) :to (deep 4 6)))
    (= (tarai x y z) (tarai-closed x y z)))
  (for-all (((x y z) :in (far-tuples 3)))
    (eql (by :memo (tarai x y z)) (tarai-closed x y z))))

(defclaim tarai-expansions (:section 2 :place "the definition of T")
  "By value, t is expanded 1 + 4T(x,y,z) times, T of them through the else branch."
  (for-all (((x y z) :from (deep -3 -5) :to (deep 4 6)))
    (= (calls (tarai x y z)) (+ 1 (* 4 (big-t x y z))))
    (= (else-branches (tarai x y z)) (big-t x y z)))
  (for-all (((x y z calls) :in '((10 5 0 343073) (9 0 10 663437) (12 6 0 12604861))))
    (= (calls (tarai x y z)) calls)))

(defclaim erratum-2 (:section 2 :group errata :place "the simple case of V")
  "V(x,y,z) = 1 + x − z + V(z−1,y,z) is stated for x > y and x ≥ z ≥ y. It needs z > y."
  (misprint
    (for-all (((x y z) :from 0 :to 6) (:when (and (> x y) (>= x z y))))
      (= (big-v x y z) (+ 1 (- x z) (big-v (1- z) y z)))))
  (for-all (((x y z) :from -4 :to (deep 5 11)) (:when (and (>= x z) (> z y))))
    (= (big-v x y z) (+ 1 (big-v (1- x) y z)) (+ 1 (- x z) (big-v (1- z) y z)))))

(defclaim v-translation (:section 2 :place "the analysis of V")
  "V(x+1,y+1,z+1) = V(x,y,z)."
  (for-all (((x y z) :from -4 :to (deep 4 10)))
    (= (big-v (1+ x) (1+ y) (1+ z)) (big-v (+ x 1000) (+ y 1000) (+ z 1000)) (big-v x y z))))

(defclaim v-symmetry (:section 2 :place "the analysis of V")
  "V(x,y,0) = V(y,0,x) for x > y > 0."
  (for-all ((x :from 2 :to (deep 11 15)) (y :from 1 :to (1- x)))
    (= (big-v x y 0) (big-v y 0 x))))

(defclaim v-lattice-paths (:section 2 :place "confined lattice paths")
  "V(x,y,0) counts the lattice paths from (x,y) that stay within a > b > 0."
  (for-all ((x :from 2 :to (deep 11 15)) (y :from 1 :to (1- x)))
    (= (big-v x y 0) (confined-paths x y)))
  (for-all ((y :in '(1 2 20 39)))
    (eql (by :memo (big-v 40 y 0)) (by :memo (confined-paths 40 y)))))

(defclaim v-binomial-sums (:section 2 :place "the reflection principle")
  "Both binomial sums give V(x,y,0)."
  (for-all ((x :from 2 :to (deep 33 70)) (y :from 1 :to (1- x)))
    (= (by :memo (big-v x y 0)) (v-by-reflection x y) (v-by-binomials x y))))

(defclaim v-catalan (:section 2 :place "the reflection principle")
  "V_n = V(n+1,n,0) is the sum of the first n Catalan numbers."
  (for-all ((n :from 1 :to (deep 40 150)))
    (= (by :memo (big-v (1+ n) n 0)) (v-n n) (loop for k from 1 to n sum (catalan k)))))

(defun paths-between (a b a-end b-end)
  "How many confined lattice paths lead from (A, B) to (A-END, B-END), counted step by step."
  (cond ((not (and (> a b 0) (>= a a-end))) 0)
        ((and (= a a-end) (= b b-end)) 1)
        (t (+ (paths-between (1- a) b a-end b-end) (paths-between a (1- b) a-end b-end)))))

(defun nodes-below (x y z a)
  "How many nodes below [X, Y, Z] in the tree of V are of type A(A, 1), once translated."
  (if (<= x y)
      0
      (flet ((at-or-below (x y z)
               (+ (if (and (= (- x z) a) (= (- y z) 1)) 1 0) (nodes-below x y z a))))
        (+ (at-or-below (1- x) y z) (at-or-below (1- y) z x) (at-or-below (1- z) x y)))))

(defclaim paths-to-row-1 (:section 2 :place "the formula for T(b,0,a)")
  "Below A(a,b) or B(a,b) are as many nodes A(a′,1) as there are confined paths to (a′+1,1)."
  (for-all ((a :in (deep '(3 4 5 6 7 32) '(3 4 5 6 7 8 9 10 20 32 50)))
            (b :from 1 :to (min (1- a) (deep 6 20)))
            (a1 :from 2 :to (1- a)))
    (eql (paths-to-row-1 a b a1) (by :memo (paths-between a b (1+ a1) 1))))
  (for-all ((a :from 3 :to (deep 7 11)) (b :from 1 :to (1- a)) (a1 :from 2 :to (1- a)))
    (= (paths-to-row-1 a b a1) (nodes-below a b 0 a1) (nodes-below b 0 a a1))))

(defclaim t-formulas (:section 2 :place "the formula for T(b,0,a)")
  "The sums for T(b,0,a) and T(a,b,0) count the else branches, for a > b > 0."
  (for-all ((a :from 2 :to (deep 9 12)) (b :from 1 :to (1- a)))
    (= (else-branches (tarai b 0 a)) (t-at-b-node a b))
    (= (else-branches (tarai a b 0)) (t-at-a-node a b)))
  (for-all ((b :in '(1 2 17 32)))
    (eql (by :memo (big-t b 0 33)) (t-at-b-node 33 b))
    (eql (by :memo (big-t 33 b 0)) (t-at-a-node 33 b))))

(defclaim t-recurrence (:section 2 :place "the recurrence for T_n")
  "The recurrence gives T_n = T(n,0,n+1)."
  (for-all ((n :from 0 :to (deep 9 12)))
    (= (else-branches (tarai n 0 (1+ n))) (t-n n)))
  (for-all ((n :from 10 :to (deep 50 150)))
    (= (by :memo (big-t n 0 (1+ n))) (t-n n)))
  (for-all ((n :in (deep '(10 30) '(10 30 100 300))))
    (= (measured-count (measure (tarai n 0 (1+ n)) :derive t) 'tarai :else) (t-n n))))

(defun paper-table ()
  "The rows (n V_n T_n) of the paper's table, computed."
  (loop for n from 1 to 9
        collect (list n (v-n n) (t-n n))))

(defclaim table (:section 2 :place "the table")
  "The table of V_n and T_n is right."
  (let ((printed-v #(0 1 3 8 22 64 196 625 2055 6917))
        (printed-t #(0 1 4 14 53 223 1034 5221 28437 165859)))
    (for-all ((n :from 1 :to 9))
      (= (big-v (1+ n) n 0) (v-n n) (aref printed-v n))
      (= (big-t n 0 (1+ n)) (t-n n) (aref printed-t n))))
  ;; From OEIS A000651.
  (check (= (t-n 30) 39155939708520014976550217)))

;;; Growth

(defclaim lemma-2 (:section 2 :place "Lemma 2")
  "T_n > n^((1−ε)n) in the end: ln T_n / (n ln n) rises from n = 28 on, and falls short of 1 by about ln ln n / ln n."
  (let ((numbers (takeuchi-numbers (deep 300 1000))))
    (flet ((exponent (n) (growth-exponent n (aref numbers n))))
      (for-all ((n :from 28 :to (deep 299 999)))
        (< (exponent n) (exponent (1+ n)))
        (< 0.2 (- (* (- 1 (exponent n)) (ln n)) (log (ln n))) 0.6))
      (for-all ((n :from 2 :to 100))
        (close-p (/ (expt n (* n (exponent n))) (aref numbers n)) 1))
      (note "The ratio is ~{~,4F at n = ~D~^, ~}."
            (loop for n in (list 28 100 (deep 300 1000)) collect (exponent n) collect n)))))

(defclaim lemma-2-step (:section 2 :place "the proof of Lemma 2")
  "T_(n+1) > (n+k)…(n+2)(n+1−k) / k! · T_(n−k) for n > k > 0."
  (let ((numbers (takeuchi-numbers (deep 31 101))))
    (for-all ((n :from 2 :to (deep 30 100)) (k :from 1 :to (1- n)))
      (= (- (binomial (+ n k) n) (binomial (+ n k) (1+ n)))
         (/ (* (factorial (+ n k)) (- (1+ n) k)) (factorial (1+ n)) (factorial k)))
      (> (aref numbers (1+ n))
         (* (- (binomial (+ n k) n) (binomial (+ n k) (1+ n))) (aref numbers (- n k)))))))

(defclaim vardi-inequality (:section 2 :place "the proof of Lemma 2")
  "Vardi's inequality: T_(n+1) > n·T_(n−1)."
  (let ((numbers (takeuchi-numbers (deep 151 1001))))
    (for-all ((n :from 1 :to (deep 150 1000)))
      (> (aref numbers (1+ n)) (* n (aref numbers (1- n)))))))

(defclaim t-bounds (:section 2 :place "before Theorem 2")
  "b_n ≤ T_n < 3·n!, where b_n is the Bell number."
  (let ((numbers (takeuchi-numbers (deep 299 999)))
        (bell (bell-numbers (deep 299 999))))
    (for-all ((n :from 1 :to (deep 299 999)))
      (<= (aref bell n) (aref numbers n))
      (< (aref numbers n) (* 3 (factorial n))))))

(defclaim erratum-3 (:section 2 :group errata :place "before Theorem 2")
  "V_(n+1) < 3·n! is stated for n ≥ 3. It needs n ≥ 4; the bound on T_n survives."
  (misprint
    (for-all ((n :from 3 :to 30))
      (< (v-n (1+ n)) (* 3 (factorial n)))))
  (for-all ((n :from 4 :to (deep 100 1000)))
    (< (v-n (1+ n)) (* 3 (factorial n)))
    (<= (v-n (1+ n)) (* 4 (v-n n)))))

(defclaim theorem-2 (:section 2 :place "Theorem 2")
  "n ln n − n ln ln n − n < ln T_n < n ln n − n + ln n for large n."
  (let ((numbers (takeuchi-numbers (deep 299 999))))
    (for-all ((n :from 7 :to (deep 299 999)))
      (< (ln-lower-bound n) (ln (aref numbers n)) (ln-upper-bound n))))
  ;; The bounds are (n / (e ln n))^n and n (n/e)^n.
  (for-all ((n :from 2 :to (deep 299 999)))
    (close-p (ln-lower-bound n) (* n (log (/ n (exp 1d0) (log (* 1d0 n))))))
    (close-p (ln-upper-bound n) (+ (log (* 1d0 n)) (* n (log (/ n (exp 1d0))))))))

(defclaim tarai-with-memory (:section 2 :place "after Theorem 2")
  "With memory, O(n²) evaluations suffice: t(n,0,n+1) takes the else branch n² times."
  (for-all ((n :from 1 :to (deep 40 200)))
    (= (else-branches (tarai n 0 (1+ n)) :memo) (* n n)))
  (for-all (((n else distinct) :in '((10 100 202) (80 6400 10037))))
    (= (else-branches (tarai n 0 (1+ n)) :memo) else)
    (= (distinct-calls (tarai n 0 (1+ n))) distinct)))

(defclaim v-generating-function (:section 2 :place "the generating function V(z)")
  "V_n is the coefficient of z^n in (C(z) − 1) / (1 − z), where C(z) = (1 − √(1 − 4z)) / 2z."
  (for-all ((terms :in (list 5 (deep 61 501))))
    (let ((coefficients (v-series terms))
          (catalans (catalan-series terms)))
      (for-all ((n :from 0 :to (1- terms)))
        (= (length coefficients) (length catalans) terms)
        (= (aref catalans n) (catalan n))
        (= (aref coefficients n) (v-n n))))))

(defclaim darboux (:section 2 :place "Darboux's lemma")
  "V_n / 4^n = 4n^(−3/2) / 3√π + O(n^(−5/2)): the ratio of the two is 1 − 5/8n, to within 2/n²."
  (for-all ((n :from 1 :to (deep 200 1000)))
    (< (abs (- (darboux-ratio n (v-n n)) (- 1 (/ 5 8 n)))) (/ 2 n n)))
  (for-all (((n ratio) :in '((10 0.9507) (100 0.9939))))
    (rounds-to-p (darboux-ratio n (v-n n)) ratio)))

(defclaim t-functional-equation (:section 2 :place "the functional equation")
  "T(z) = V(z) + z(2 − C(z)) / √(1 − 4z) · T(zC(z)), coefficient by coefficient."
  (for-all ((terms :in (list 5 (deep 41 201))))
    (let ((left (t-series terms))
          (right (t-series-right-side terms)))
      (for-all ((n :from 0 :to (1- terms)))
        (= (length left) (length right) terms)
        (= (aref left n) (aref right n))))))

(defun catalan-power-term (exponent k)
  "The coefficient of z^K in C(z)^EXPONENT / √(1 − 4z)."
  (let ((product (series/ (series (1+ k) 1) (series-sqrt (series (1+ k) 1 -4))))
        (c (catalan-series (1+ k))))
    (dotimes (i exponent (aref product k))
      (setq product (series* product c)))))

(defclaim erratum-6 (:section 2 :group errata :place "after the functional equation")
  "The sum over k of (n+2k choose k)·z^k is given as C(z)^k / √(1 − 4z). The exponent must be n."
  (misprint
    (for-all (((n k) :from 0 :to 4))
      (= (binomial (+ n (* 2 k)) k) (catalan-power-term k k))))
  (for-all (((n k) :from 0 :to (deep 10 30)))
    (= (binomial (+ n (* 2 k)) k) (catalan-power-term n k))))

(defun binomial-convolution (n lowering)
  "The sum over k of (N+k choose k − LOWERING) T_(N−k)."
  (loop with numbers = (takeuchi-numbers n)
        for k from 0 to n
        sum (* (binomial (+ n k) (- k lowering)) (aref numbers (- n k)))))

(defclaim erratum-7 (:section 2 :group errata :place "the derivation of T(z)")
  "In the second line, the = after the sum of V_(n+1)·z^(n+1) must be +."
  ;; These are the coefficients of z^(n+1).
  (misprint
    (for-all ((n :from 0 :to 10))
      (= (t-n (1+ n)) (v-n (1+ n)) (- (binomial-convolution n 0) (binomial-convolution n 1)))))
  (for-all ((n :from 0 :to (deep 30 100)))
    (= (t-n (1+ n)) (+ (v-n (1+ n)) (- (binomial-convolution n 0) (binomial-convolution n 1))))))

(defclaim open-problem-2 (:section 2 :group open-problems :place "Open Problem 2")
  "T_n / (B_n exp(W(n)²/2)) rises towards Prellberg's constant, 2.2394331040…, and falls short by a part of about 0.9·W(n)/n."
  (let ((numbers (takeuchi-numbers (deep 500 1200)))
        (bell (bell-numbers (deep 500 1200))))
    (labels ((ratio-at (n) (prellberg-ratio n (aref numbers n) (aref bell n)))
             (shortfall (n) (/ (log (/ +prellberg+ (ratio-at n))) (/ (lambert-w n) n))))
      (for-all ((n :from 2 :to (deep 500 1200)))
        (< (ratio-at (1- n)) (ratio-at n) +prellberg+))
      ;; With any other limit, this quotient would grow like n / W(n), up or down.
      (for-all ((n :from 30 :to (deep 500 1200)))
        (< 0.84 (shortfall (1- n)) (shortfall n) (+ (shortfall (1- n)) (/ 0.02 n)) 0.92))
      (for-all (((n ratio) :in '((10 1.9354) (100 2.1743) (500 2.2207))))
        (rounds-to-p (ratio-at n) ratio))))
  (note "Prellberg (arXiv math/0005008) gives this limit on numerical and heuristic grounds."))

;;; By need

(defun big-k-as-printed (x y z)
  "K with the test that the draft prints."
  (if (>= x y)
      0
      (+ 1
         (big-k-as-printed (1- x) y z)
         (big-k-as-printed (1- y) z x)
         (if (<= (tarai-closed (1- x) y z) (tarai-closed (1- y) z x))
             0
             (+ (big-k-as-printed (1- z) x y)
                (big-k-as-printed (tarai-closed (1- x) y z)
                                  (tarai-closed (1- y) z x)
                                  (tarai-closed (1- z) x y)))))))

(defclaim erratum-1 (:section 2 :group errata :place "the definition of K")
  "K's first line reads x ≥ y. It must be x ≤ y."
  (misprint
    ;; Where x < y, the printed K has no value at all.
    (for-all (((x y z) :from 0 :to 4) (:when (>= x y)))
      (= (big-k-as-printed x y z) (else-branches (tarai x y z) :need))))
  (for-all (((x y z) :from 0 :to (deep 4 12)))
    (= (big-k x y z) (else-branches (tarai x y z) :need))))

(defclaim tarai-by-need (:section 2 :place "the definition of K")
  "By need, t has the same value and takes the else branch K(x,y,z) times."
  (for-all (((x y z) :from (deep -5 -25) :to (deep 5 25)))
    (eql (by :need (tarai x y z)) (tarai-closed x y z))
    (= (else-branches (tarai x y z) :need) (big-k x y z)))
  (for-all (((x y z else calls)
             :in '((12 6 0 36 109) (10 5 4 20 66) (9 0 10 9 28) (192 96 0 9216 27649))))
    (= (else-branches (tarai x y z) :need) else)
    (= (calls (tarai x y z) :need) calls)))

(defclaim k-closed-forms (:section 2 :place "the analysis of K")
  "For x > y, K is x − y if y ≤ z, (x − y)(y − z) if y > z + 1, and else (x − y)(x − y + 3)/2."
  (for-all (((x y z) :from (deep -6 -25) :to (deep 6 25)))
    (= (else-branches (tarai x y z) :need) (big-k-closed x y z)))
  (for-all (((x y z) :in (far-tuples 3)))
    (= (else-branches (tarai x y z) :need) (big-k x y z) (big-k-closed x y z))))

(defun tarai-avoiding (x y z a b c)
  "Takeuchi's function, except that it is an error to take the else branch at (A, B, C)."
  (cond ((<= x y) y)
        ((and (= x a) (= y b) (= z c)) (error "The else branch was taken."))
        (t (tarai-avoiding (tarai-avoiding (1- x) y z a b c)
                           (tarai-avoiding (1- y) z x a b c)
                           (tarai-avoiding (1- z) x y a b c)
                           a b c))))

(defclaim expanded-by-need (:section 2 :place "after the analysis of K")
  "By need, for x > y > z, the else branches are at (ξ,y,z) and (η,z,ξ), with x ≥ ξ > y and y > η > z, or ξ > η ≥ y if y = z + 1."
  (flet ((listed-p (x y z a b c)
           (or (and (>= x a) (> a y) (= b y) (= c z))
               (and (= b z) (>= x c) (> c y) (if (> y (1+ z)) (> y a z) (and (> c a) (>= a y)))))))
    (for-all ((x :from 2 :to (deep 5 9)) (y :from 1 :to (1- x)) ((a b c) :from -1 :to x) (:when (> a b)))
      (eq (listed-p x y 0 a b c)
          (not (ignore-errors (by :need (tarai-avoiding x y 0 a b c))))))))

(defclaim need-with-memory (:section 2 :place "after the analysis of K")
  "By need, no else branch is taken twice on the same arguments, so memory would save none."
  ;; K takes its else branch on the arguments on which t does by need; with memory, once on each.
  (for-all (((x y z) :from (deep -5 -20) :to (deep 5 20)))
    (= (else-branches (big-k x y z) :memo) (else-branches (tarai x y z) :need))))

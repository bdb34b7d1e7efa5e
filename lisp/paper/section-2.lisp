;;;; The claims of section 2, The Takeuchi function.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

;;; By value

(defclaim tarai-closed-form (:section 2 :place "McCarthy's closed form")
  "t(x,y,z) is y if x ≤ y, else z if y ≤ z, else x."
  (for-all (((x y z) :from (deep -4 -6) :to (deep 4 6)))
    (= (tarai x y z) (tarai-closed x y z))))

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
    (= (big-v (1+ x) (1+ y) (1+ z)) (big-v x y z))))

(defclaim v-symmetry (:section 2 :place "the analysis of V")
  "V(x,y,0) = V(y,0,x) for x > y > 0."
  (for-all ((x :from 2 :to (deep 11 15)) (y :from 1 :to (1- x)))
    (= (big-v x y 0) (big-v y 0 x))))

(defclaim v-lattice-paths (:section 2 :place "confined lattice paths")
  "V(x,y,0) counts the lattice paths from (x,y) that stay within a > b > 0."
  (for-all ((x :from 2 :to (deep 11 15)) (y :from 1 :to (1- x)))
    (= (big-v x y 0) (confined-paths x y))))

(defclaim v-binomial-sums (:section 2 :place "the reflection principle")
  "Both binomial sums give V(x,y,0)."
  (for-all ((x :from 2 :to (deep 25 70)) (y :from 1 :to (1- x)))
    (= (by :memo (big-v x y 0)) (v-by-reflection x y) (v-by-binomials x y))))

(defclaim v-catalan (:section 2 :place "the reflection principle")
  "V_n = V(n+1,n,0) is the sum of the first n Catalan numbers."
  (for-all ((n :from 1 :to (deep 40 150)))
    (= (by :memo (big-v (1+ n) n 0)) (v-n n) (loop for k from 1 to n sum (catalan k)))))

(defclaim t-formulas (:section 2 :place "the formula for T(b,0,a)")
  "The sums for T(b,0,a) and T(a,b,0) count the else branches, for a > b > 0."
  (for-all ((a :from 2 :to (deep 9 12)) (b :from 1 :to (1- a)))
    (= (else-branches (tarai b 0 a)) (t-at-b-node a b))
    (= (else-branches (tarai a b 0)) (t-at-a-node a b))))

(defclaim t-recurrence (:section 2 :place "the recurrence for T_n")
  "The recurrence gives T_n = T(n,0,n+1)."
  (for-all ((n :from 0 :to (deep 9 12)))
    (= (else-branches (tarai n 0 (1+ n))) (t-n n)))
  (for-all ((n :from 10 :to (deep 50 150)))
    (= (by :memo (big-t n 0 (1+ n))) (t-n n))))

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
  "T_n > n^((1−ε)n) in the end: ln T_n / (n ln n) rises from n = 28 on. No finite range can show its limit."
  (let ((numbers (takeuchi-numbers (deep 300 1000))))
    (flet ((exponent (n) (growth-exponent n (aref numbers n))))
      (for-all ((n :from 28 :to (deep 299 999)))
        (< (exponent n) (exponent (1+ n)) 1))
      (note "The ratio is ~{~,4F at n = ~D~^, ~}."
            (loop for n in (list 28 100 (deep 300 1000)) collect (exponent n) collect n)))))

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
      (< (ln-lower-bound n) (ln (aref numbers n)) (ln-upper-bound n)))))

(defclaim tarai-with-memory (:section 2 :place "after Theorem 2")
  "With memory, O(n²) evaluations suffice: t(n,0,n+1) takes the else branch n² times."
  (for-all ((n :from 1 :to (deep 40 200)))
    (= (else-branches (tarai n 0 (1+ n)) :memo) (* n n)))
  (for-all (((n else distinct) :in '((10 100 202) (80 6400 10037))))
    (= (else-branches (tarai n 0 (1+ n)) :memo) else)
    (= (distinct-calls (tarai n 0 (1+ n))) distinct)))

(defclaim v-generating-function (:section 2 :place "the generating function V(z)")
  "V_n is the coefficient of z^n in (C(z) − 1) / (1 − z), where C(z) = (1 − √(1 − 4z)) / 2z."
  (let ((coefficients (v-series (deep 61 501))))
    (for-all ((n :from 0 :to (deep 60 500)))
      (= (aref coefficients n) (v-n n)))))

(defclaim darboux (:section 2 :place "Darboux's lemma")
  "V_n / 4^n = 4n^(−3/2) / 3√π + O(n^(−5/2)): the ratio of the two is within 1/n of 1."
  (for-all ((n :from 1 :to (deep 200 1000)))
    (< (abs (- (darboux-ratio n (v-n n)) 1)) (/ 1 n)))
  (for-all (((n ratio) :in '((10 0.9507) (100 0.9939))))
    (rounds-to-p (darboux-ratio n (v-n n)) ratio)))

(defclaim t-functional-equation (:section 2 :place "the functional equation")
  "T(z) = V(z) + z(2 − C(z)) / √(1 − 4z) · T(zC(z)), coefficient by coefficient."
  (let ((left (t-series (deep 41 201)))
        (right (t-series-right-side (deep 41 201))))
    (for-all ((n :from 0 :to (deep 40 200)))
      (= (aref left n) (aref right n)))))

(defclaim open-problem-2 (:section 2 :group open-problems :place "Open Problem 2")
  "T_n / (B_n exp(W(n)²/2)) rises towards Prellberg's constant, 2.2394331040…"
  (let ((numbers (takeuchi-numbers (deep 500 1200)))
        (bell (bell-numbers (deep 500 1200))))
    (flet ((ratio-at (n) (prellberg-ratio n (aref numbers n) (aref bell n))))
      (for-all ((n :from 2 :to (deep 500 1200)))
        (< (ratio-at (1- n)) (ratio-at n) +prellberg+))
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
    (= (else-branches (tarai x y z) :need) (big-k-closed x y z))))

(defclaim need-with-memory (:section 2 :place "after the analysis of K")
  "By need, no else branch is taken twice on the same arguments, so memory would save none."
  ;; K takes its else branch on the arguments on which t does by need; with memory, once on each.
  (for-all (((x y z) :from (deep -5 -20) :to (deep 5 20)))
    (= (else-branches (big-k x y z) :memo) (else-branches (tarai x y z) :need))))

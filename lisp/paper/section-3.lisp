;;;; The claims of section 3, False Takeuchi functions.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

(defclaim v-zero (:section 3 :place "Vardi's scheme")
  "With h = 0, v_h is 0 and is expanded 1 + 4V(x,y,z) times."
  (for-all (((x y z) :from -4 :to (deep 4 10)))
    (= (v-zero x y z) (v-h (constantly 0) x y z) 0)
    (= (calls (v-zero x y z)) (+ 1 (* 4 (big-v x y z))))))

(defclaim v-h (:section 3 :place "Vardi's scheme")
  "With h = y, v_h is Takeuchi's function, with h = z it is Gabriel's, and it satisfies its recurrence."
  (flet ((h-y (x y z) (declare (ignore x z)) y)
         (h-z (x y z) (declare (ignore x y)) z)
         (h-mixed (x y z) (mod (+ x (* 2 y) (* 4 z)) 7))
         (triple (&rest arguments) arguments))
    (for-all (((x y z) :in (append (tuples 3 -2 (deep 3 6)) '((1003 1001 1000) (1002 1000 1003)))))
      (= (v-h #'h-y x y z) (tarai x y z) (v-h-right-side #'tarai #'h-y x y z))
      (= (v-h #'h-z x y z) (tak x y z) (v-h-right-side #'tak #'h-z x y z))
      (or (> x y) (= (v-h #'h-mixed x y z) (v-h-right-side #'tak #'h-mixed x y z) (h-mixed x y z))))
    (check (equal (v-h-right-side #'triple #'h-y 30 20 10) '((29 20 10) (19 10 30) (9 30 20))))))

(defclaim fewest-expansions (:section 3 :place "Vardi's scheme")
  "By value, no h makes fewer expansions than h = 0."
  (for-all (((x y z) :from -1 :to (deep 3 6)))
    (<= (calls (v-zero x y z))
        (min (calls (tarai x y z)) (calls (tak x y z)) (calls (boolean-b x y z)))))
  (for-all ((bits :from 0 :to 1023) (:when (not (lemma-4-partial-p bits)))
            ((x y z) :in (deep '((1 0 0) (1 0 1) (3 1 0)) (tuples 3 -1 3))))
    (<= (calls (v-zero x y z)) (calls (v-boolean x y z bits)))))

;;; Gabriel's function

(defclaim gabriel-benchmark (:section 3 :place "Gabriel's function")
  "g(18,12,6) = 7, in 63,609 calls with 47,706 decrements."
  (check (= (tak 18 12 6) 7)
         (= (calls (tak 18 12 6)) 63609)
         (= (uses 1- (tak 18 12 6)) 47706)))

(defclaim gabriel-closed-form (:section 3 :place "Vardi's closed form")
  "Vardi's pattern gives the values of g."
  (for-all (((x y z) :from (deep -4 -6) :to (deep 5 7)))
    (= (tak x y z) (tak-closed x y z)))
  (for-all (((x y z) :in (far-tuples 3)))
    (eql (by :memo (tak x y z)) (tak-closed x y z))))

(defclaim gabriel-growth (:section 3 :place "Gabriel's function")
  "g takes the else branch G times, and G(n,0,n+1) grows more slowly than (3 + √8)^n."
  (for-all (((n else) :in '((1 2) (2 5) (3 13) (4 37) (5 112) (6 353) (7 1149) (8 3835))))
    (= (else-branches (tak n 0 (1+ n))) (big-g n 0 (1+ n)) else))
  (for-all (((x y z) :from -2 :to (deep 3 7)))
    (= (else-branches (tak x y z)) (big-g x y z) (big-g (+ x 1000) (+ y 1000) (+ z 1000))))
  (flet ((cost (n) (by :memo (big-g n 0 (1+ n)))))
    (for-all ((n :from 1 :to (deep 30 80)))
      (< (/ (cost n) (max 1 (cost (1- n)))) (+ 3 (sqrt 8d0))))))

(defclaim gabriel-by-need (:section 3 :place "Gabriel's function")
  "Call-by-need saves g no call."
  (for-all (((x y z) :from -3 :to (deep 4 8)))
    (= (calls (tak x y z) :need) (calls (tak x y z))))
  (check (= (calls (tak 18 12 6) :need) 63609)))

;;; Boolean auxiliary functions

(defclaim boolean-b (:section 3 :place "the function b")
  "The boolean function b has the closed form given."
  (for-all (((x y z) :from -4 :to (deep 5 11)))
    (= (boolean-b x y z) (boolean-b-closed x y z)))
  (for-all (((x y z) :in (far-tuples 3)))
    (eql (by :memo (boolean-b x y z)) (boolean-b-closed x y z))))

(defclaim v-e-loops (:section 3 :place "before Lemma 4")
  "v_e(1,0,0) needs its own value."
  (check (equal (cycle (v-e 1 0 0)) '((v-e 1 0 0) (v-e 1 0 0)))))

(defmacro ending-in-cube (low high call &rest limits)
  "How it ends to evaluate CALL, with memory, for every x, y and z from LOW to HIGH."
  `(by :memo
       (loop for x from ,low to ,high
             do (loop for y from ,low to ,high
                      do (loop for z from ,low to ,high do ,call))
             finally (return :terminates))
       ,@limits))

(defclaim lemma-4 (:section 3 :place "Lemma 4")
  "A boolean h gives a total v_h except in cases (i) to (iii): 128 of the 512 that differ."
  (for-all ((bits :from 0 :to 1023))
    (eq (ending-in-cube (deep -1 -5) (deep 2 6) (v-boolean x y z bits))
        (if (lemma-4-partial-p bits) :needs-its-own-value :terminates)))
  ;; Each of the nine points has a bit of its own, and all the others share the tenth.
  (let ((points '((0 0 0) (0 0 1) (0 1 0) (0 1 1) (1 1 0) (1 1 1) (-1 0 1) (-1 1 0) (-1 1 1))))
    (for-all (((x y z) :in (cons '(40 50 60) (tuples 3 -2 2))) (bit :from 0 :to 10))
      (= (h-boolean x y z (ash 1 bit))
         (if (= bit (or (position (list x y z) points :test #'equal) 9)) 1 0))))
  (check (= (loop for bits below 512 count (lemma-4-partial-p bits)) 128))
  (note "Nine bits are the values of h that matter, and the tenth is its value elsewhere.")
  (note "The draft then calls this lemma Lemma 3."))

(defclaim v-e-completions (:section 3 :place "after Lemma 4")
  "v_e^00, v_e^01 and v_e^10 satisfy the recurrence for v_e, and are different."
  (for-all ((v :in '(v-e-00 v-e-01 v-e-10)) ((x y z) :from (deep -6 -40) :to (deep 6 40)))
    (= (funcall v x y z) (v-h-right-side v #'h-e x y z)))
  (for-all ((v :in '(v-e-00 v-e-01 v-e-10 v-e-11)) ((x y z) :in (far-tuples 3)))
    (= (funcall v x y z) (v-h-right-side v #'h-e x y z)))
  (for-all (((v first second) :in '((v-e-00 0 0) (v-e-01 0 1) (v-e-10 1 0))))
    (= (funcall v 1 0 0) first)
    (= (funcall v 1 0 1) second))
  (note "The draft writes v_k^00 for v_e^00."))

(defun v-e-11-as-printed (x y z)
  (cond ((<= x y) (if (oddp x) 0 1))
        ((evenp x) 1)
        ((oddp y) 0)
        ((<= z y) 1)
        (t (if (oddp z) 1 0))))

(defclaim erratum-4 (:section 3 :group errata :place "after Lemma 4")
  "v_e^11 does not satisfy the recurrence. Its test z ≤ y must be z ≥ y."
  (misprint
    (for-all (((x y z) :from 0 :to 6))
      (= (v-e-11-as-printed x y z) (v-h-right-side #'v-e-11-as-printed #'h-e x y z))))
  (for-all (((x y z) :from (deep -6 -40) :to (deep 6 40)))
    (= (v-e-11 x y z) (v-h-right-side #'v-e-11 #'h-e x y z)))
  (check (= (v-e-11 1 0 0) (v-e-11 1 0 1) 1)))

;;; Recurrences that no total function satisfies

(defclaim contrived-h (:section 3 :place "the contrived h")
  "With h = 2xy − 4x + y + z − 1, v_h(2,1,4) would have to be 16 more than itself."
  (check (equal (cycle (v-contrived 2 1 4))
                '((v-contrived 2 1 4) (v-contrived 3 2 1) (v-contrived 2 1 4))))
  (for-all (((x y z h) :in '((1 1 4 2) (0 4 2 5) (2 2 1 2) (1 1 3 1) (0 3 2 4) (40 50 60 3949))))
    (= (h-contrived x y z) h))
  ;; So the third inner call, v(3,2,1), is v(2,1,4). Suppose that this is W.
  (for-all ((w :from (deep -100 -100000) :to (deep 100 100000)))
    (= (v-contrived (v-contrived 1 1 4) (v-contrived 0 4 2) w) (+ 16 w))))

(defclaim bounded-h (:section 3 :place "the bounded h")
  "With the h ≤ max(x,y,z) given, v_h(4,3,1) would have to be a y with y = v_h(3,y,3). There is none."
  (for-all (((x y z) :from -3 :to (deep 6 30)))
    (<= (h-bounded x y z) (max x y z)))
  (check (equal (cycle (v-bounded 4 3 1))
                '((v-bounded 4 3 1) (v-bounded 2 1 4) (v-bounded 4 3 1)))
         (= (v-bounded 3 3 1) (v-bounded 0 4 3) 3))
  (for-all ((y :from (deep -20 -150) :to (deep 20 150)))
    (eql (by :memo (v-bounded 3 y 3)) (if (= y 3) 2 3))))

(defclaim bounded-h-at-3 (:section 3 :place "the bounded h")
  "That h is min(3, max(x,y,z)) but for three cases, and v_h(x,y,3) = 3 whenever 3 > x ≥ y."
  (for-all (((x y z) :in (append (tuples 3 -1 (deep 5 12)) (far-tuples 3))))
    (= (h-bounded x y z)
       (or (cdr (assoc (list x y z) `(((1 1 4) . 4) ((3 3 3) . 2) ((2 3 ,z) . 1)) :test #'equal))
           (min 3 (max x y z)))))
  (for-all ((x :from (deep -12 -60) :to 2) (y :from (deep -12 -60) :to x))
    (eql (by :memo (v-bounded x y 3)) 3)))

(defun h-lowered (x y z code least-drop)
  "An h that is at most max(x,y,z) − LEAST-DROP. CODE has a digit in base 6 for each of the places
that z can have beside x <= y. Below 216 it picks one of x, y and z, lowered by LEAST-DROP or one
more. From 216 to 431 it picks a function that is not invariant under translation."
  (let ((digit (mod (floor code (cond ((<= z x) 1) ((<= z y) 6) (t 36))) 6)))
    (if (< code 216)
        (- (case (mod digit 3) (0 x) (1 y) (t z)) least-drop (floor digit 3))
        (min (- (max x y z) least-drop)
             (case digit (0 0) (1 (- x)) (2 (mod (1+ x) 2)) (3 (floor z 2)) (4 (+ x y)) (t (* y z)))))))

(define-v-h v-lowered (x y z code least-drop) (h-lowered x y z code least-drop))

(defun lowered-endings (code least-drop)
  "For each point of a cube that has x > y, and with memory: the value of v_h less max(x,y,z), or
the reason that it has none. A point that diverges does not hide the next."
  (loop for (x y z) in (tuples 3 (deep 0 -2) (deep 2 4))
        when (> x y)
          collect (by :memo (- (v-lowered x y z code least-drop) (max x y z))
                      :max-steps (deep 500 5000))))

(defclaim open-problem-3 (:section 3 :group open-problems :place "Open Problem 3")
  "In a search among 432 functions h < max(x,y,z), v_h < max(x,y,z) too, and no call needs its own value."
  (let ((endings (coerce (loop for code below 432 collect (lowered-endings code 1)) 'vector)))
    (for-all ((code :from 0 :to 431) (ending :in (aref endings code)))
      (if (integerp ending) (< ending 0) (eq ending :ran-out-of-steps)))
    (loop for (start kind) in '((0 "that are") (216 "that are not"))
          for some = (subseq endings start (+ start 216))
          do (note "Of the 216 ~A invariant under translation, ~D ended at every point; ~
                    ~D of their ~D points ran out of steps."
                   kind (count-if (lambda (list) (every #'integerp list)) some)
                   (loop for list across some sum (count :ran-out-of-steps list))
                   (loop for list across some sum (length list)))))
  (for-all ((code :from 216 :to 431))
    (loop for (x y z) in (tuples 3 -2 2)
          thereis (/= (h-lowered (1+ x) (1+ y) (1+ z) code 1) (1+ (h-lowered x y z code 1)))))
  (note "Both of the paper's incompletable functions rest on a call that needs its own value.")
  (note "The same search does meet one when h may equal max(x,y,z):")
  (there-is ((code :from 0 :to 215))
    (member :needs-its-own-value (lowered-endings code 0)))
  (note "Below the maximum, each outer call has a smaller one, so v_h can fail only by descending ~
         for ever. Whether it can then be completed is open."))

;;; The function k

(defclaim k-is-partial (:section 3 :place "before Theorem 3")
  "k(x+1,x,x) = k(x,x−1,x−1) = …: it descends without repeating, and only a limit stops it."
  (for-all ((x :from -5 :to 5))
    (equal (list (partial-k x x x) (partial-k (1- x) x (1+ x)) (partial-k (1- x) (1+ x) x))
           (list x (1- x) (1- x)))
    (eq (by :memo (partial-k (1+ x) x x) :max-steps (deep 10000 500000)) :ran-out-of-steps)))

(defclaim theorem-3 (:section 3 :place "Theorem 3")
  "Every k_c satisfies the recurrence for k."
  (flet ((right-side (c x y z)
           (v-h-right-side (lambda (x y z) (k-c c x y z))
                           (lambda (x y z) (declare (ignore y z)) x)
                           x y z)))
    (for-all (((c x y z) :from (deep -5 -20) :to (deep 5 20)))
      (= (k-c c x y z) (right-side c x y z)))
    (for-all (((c x y z) :in (far-tuples 4)))
      (= (k-c c x y z) (right-side c x y z)))))

(defclaim k-c-special-values (:section 3 :place "the proof of Theorem 3")
  "k_c(x,c,z) = min(x,c), and k_c(x,y,c) = c if x > y."
  (for-all (((c x z) :from (deep -5 -30) :to (deep 5 30)))
    (= (k-c c x c z) (min x c)))
  (for-all (((c x y) :from (deep -5 -30) :to (deep 5 30)) (:when (> x y)))
    (= (k-c c x y c) c)))

(defclaim corollary (:section 3 :place "the corollary to Theorem 3")
  "The least fixed point of k is x if x ≤ y, and else undefined, for there the k_c disagree."
  (for-all (((x y z) :from (deep -2 -6) :to (deep 3 6)) (:when (<= x y)))
    (eql (by :need (partial-k x y z) :max-steps 2000) x))
  (for-all (((x y z) :from (deep -2 -6) :to (deep 3 6)) (:when (> x y)))
    (/= (k-c y x y z) (k-c (1- y) x y z))
    (eq (by :need (partial-k x y z) :max-steps (deep 2000 20000)) :ran-out-of-steps)))

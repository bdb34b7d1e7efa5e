;;;; The claims of section 3, False Takeuchi functions.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

(defclaim v-zero (:section 3 :place "Vardi's scheme")
  "With h = 0, v_h is 0 and is expanded 1 + 4V(x,y,z) times."
  (for-all (((x y z) :from -4 :to (deep 4 10)))
    (= (v-zero x y z) (v-h (constantly 0) x y z) 0)
    (= (calls (v-zero x y z)) (+ 1 (* 4 (big-v x y z))))))

;;; Gabriel's function

(defclaim gabriel-benchmark (:section 3 :place "Gabriel's function")
  "g(18,12,6) = 7, in 63,609 calls with 47,706 decrements."
  (check (= (tak 18 12 6) 7)
         (= (calls (tak 18 12 6)) 63609)
         (= (uses 1- (tak 18 12 6)) 47706)))

(defclaim gabriel-closed-form (:section 3 :place "Vardi's closed form")
  "Vardi's pattern gives the values of g."
  (for-all (((x y z) :from (deep -4 -6) :to (deep 5 7)))
    (= (tak x y z) (tak-closed x y z))))

(defclaim gabriel-growth (:section 3 :place "Gabriel's function")
  "g takes the else branch G times, and G(n,0,n+1) grows more slowly than (3 + √8)^n."
  (for-all (((n else) :in '((1 2) (2 5) (3 13) (4 37) (5 112) (6 353) (7 1149) (8 3835))))
    (= (else-branches (tak n 0 (1+ n))) (big-g n 0 (1+ n)) else))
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
    (= (boolean-b x y z) (boolean-b-closed x y z))))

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
  (check (= (loop for bits below 512 count (lemma-4-partial-p bits)) 128))
  (note "Nine bits are the values of h that matter, and the tenth is its value elsewhere.")
  (note "The draft then calls this lemma Lemma 3."))

(defclaim v-e-completions (:section 3 :place "after Lemma 4")
  "v_e^00, v_e^01 and v_e^10 satisfy the recurrence for v_e, and are different."
  (for-all ((v :in '(v-e-00 v-e-01 v-e-10)) ((x y z) :from (deep -6 -40) :to (deep 6 40)))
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

(defun h-lowered (x y z code least-drop)
  "One of x, y and z, less LEAST-DROP or one more than that. CODE has a digit in base 6 to
say which, for each of the places that z can have beside x <= y."
  (let ((digit (mod (floor code (cond ((<= z x) 1) ((<= z y) 6) (t 36))) 6)))
    (- (case (mod digit 3) (0 x) (1 y) (t z))
       least-drop
       (floor digit 3))))

(define-v-h v-lowered (x y z code least-drop) (h-lowered x y z code least-drop))

(defclaim open-problem-3 (:section 3 :group open-problems :place "Open Problem 3")
  "A search among 216 functions h < max(x,y,z) meets no call that needs its own value."
  (flet ((ending (code least-drop)
           (ending-in-cube 0 (deep 3 7) (v-lowered x y z code least-drop)
                           :max-steps (deep 5000 50000))))
    (let ((endings (coerce (loop for code below 216 collect (ending code 1)) 'vector)))
      (for-all ((code :from 0 :to 215))
        (member (aref endings code) '(:terminates :ran-out-of-steps)))
      (note "With x, y, z from 0 to ~D, ~D of them terminated and ~D ran out of steps."
            (deep 3 7) (count :terminates endings) (count :ran-out-of-steps endings)))
    (note "Both of the paper's incompletable functions rest on such a call.")
    (note "The same search does meet one when h may equal max(x,y,z):")
    (there-is ((code :from 0 :to 215))
      (eq (ending code 0) :needs-its-own-value)))
  (note "This is evidence only. Whether those that ran out of steps can be completed is open."))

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
      (= (k-c c x y z) (right-side c x y z)))))

(defclaim corollary (:section 3 :place "the corollary to Theorem 3")
  "The least fixed point of k is x if x ≤ y, and else undefined, for there the k_c disagree."
  (for-all (((x y z) :from (deep -2 -6) :to (deep 3 6)) (:when (<= x y)))
    (eql (by :need (partial-k x y z) :max-steps 2000) x))
  (for-all (((x y z) :from (deep -2 -6) :to (deep 3 6)) (:when (> x y)))
    (/= (k-c y x y z) (k-c (1- y) x y z))
    (eq (by :need (partial-k x y z) :max-steps (deep 2000 20000)) :ran-out-of-steps)))

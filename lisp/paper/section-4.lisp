;;;; The claims of section 4, The Takeuchi recurrence in higher dimensions.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

(defclaim four-dimensions (:section 4 :place "the case m = 4")
  "The closed form for m = 4 satisfies the recurrence, and is the value of t by need."
  (flet ((closed (xs) (apply #'t4-closed xs)))
    (for-all ((xs :in (tuples 4 -3 (deep 4 16))))
      (= (closed xs) (first-rise xs) (takeuchi-right-side #'closed xs))
      (eql (by :need (takeuchi xs)) (closed xs)))))

(defclaim first-rise (:section 4 :place "the first-rise function")
  "The first-rise function u is not t when m = 5."
  (check (eql (by :need (t5 5 3 2 0 1)) 2)
         (= (first-rise '(5 3 2 0 1)) 1))
  (there-is ((xs :in (tuples 5 0 5)))
    (/= (first-rise xs) (takeuchi-right-side #'first-rise xs))))

(defclaim theorem-4 (:section 4 :place "Theorem 4")
  "For m ≤ 5, the f of Theorem 4 satisfies the recurrence."
  (for-all ((m :from 3 :to 5) (xs :in (tuples m 0 (deep 7 14))))
    (= (theorem-4-f xs) (takeuchi-right-side #'theorem-4-f xs))))

(defclaim erratum-5 (:section 4 :group errata :place "Theorem 4")
  "Theorem 4 is false for m = 6. It holds with Bailey's g in place of the printed one."
  (misprint
    (for-all ((xs :in (arrangements 6 0 7)))
      (= (theorem-4-f xs) (takeuchi-right-side #'theorem-4-f xs))))
  (misprint
    (check (eql (theorem-4-f '(8 6 4 3 1 2)) (by :need (t6 8 6 4 3 1 2)))))
  (for-all ((xs :in (arrangements 6 0 (deep 7 11))))
    (= (bailey-f xs) (takeuchi-right-side #'bailey-f xs)))
  (for-all ((m :from 3 :to 7) (xs :in (tuples m 0 (deep 2 6))))
    (= (bailey-f xs) (takeuchi-right-side #'bailey-f xs)))
  (check (eql (bailey-f '(8 6 4 3 1 2)) (by :need (t6 8 6 4 3 1 2))))
  (note "The correction is from Cowles's ACL2 books (books/workshops/2000/cowles)."))

(defclaim terminates-by-need (:section 4 :place "after Open Problem 4")
  "By need, t terminates in every dimension, with the value of the corrected f."
  (for-all ((m :from 3 :to 7) (xs :in (tuples m 0 (deep 2 5))))
    (eql (by :need (takeuchi xs) :max-steps 10000000) (bailey-f xs)))
  (for-all ((m :from 3 :to 7) (xs :in (arrangements m 0 (deep 6 8))))
    (eql (by :need (takeuchi xs) :max-steps 10000000) (bailey-f xs)))
  (note "Ishiu (arXiv 1007.0467) shows this for every m ≥ 3."))

(defclaim cost-in-m-dimensions (:section 4 :place "Open Problem 4")
  "Where t terminates by value, the recurrence for T counts its else branches."
  (for-all (((w x y z) :from 0 :to (deep 3 4)) (:when (not (cycle (t4 w x y z)))))
    (= (else-branches (t4 w x y z)) (big-t-m (list w x y z)))))

(defclaim open-problem-4 (:section 4 :group open-problems :place "Open Problem 4")
  "The answer is no: by value, with m = 4 or 5, a search finds calls that need their own values."
  (for-all ((xs :in (tuples 3 0 (deep 8 20))))
    (eql (by :memo (takeuchi xs)) (bailey-f xs)))
  (there-is ((xs :in (tuples 4 0 5)))
    (eq (by :memo (takeuchi xs) :max-steps 1000000) :needs-its-own-value))
  (there-is ((xs :in (tuples 5 0 4)))
    (eq (by :memo (takeuchi xs) :max-steps 1000000) :needs-its-own-value))
  (check (equal (cycle (t4 3 2 1 5)) '((t4 3 2 1 5) (t4 2 1 5 4) (t4 3 2 1 5)))
         (eq (by :value (t4 3 2 1 5) :max-depth 10000) :ran-out-of-depth)
         (eql (by :need (t4 3 2 1 5)) 5))
  (note "A cycle: ~A." (show-cycle (cycle (t4 3 2 1 5)))))

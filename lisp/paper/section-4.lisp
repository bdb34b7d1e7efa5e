;;;; The claims of section 4, The Takeuchi recurrence in higher dimensions.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

(defclaim four-dimensions (:section 4 :place "the case m = 4")
  "The closed form for m = 4 satisfies the recurrence, and is the value of t by need."
  (flet ((closed (xs) (apply #'t4-closed xs)))
    (for-all ((xs :in (append (tuples 4 -3 (deep 4 16)) (far-tuples 4))))
      (= (closed xs) (first-rise xs) (takeuchi-right-side #'closed xs))
      (eql (by :need (takeuchi xs)) (closed xs)))))

(defclaim first-rise (:section 4 :place "the first-rise function")
  "The first-rise function u is not t when m = 5."
  (check (eql (by :need (t5 5 3 2 0 1)) 2)
         (= (first-rise '(5 3 2 0 1)) 1))
  (check (equal (up-to-first-rise '(5 3 2 0 1 7)) '(5 3 2 0 1)))
  (there-is ((xs :in (tuples 5 0 5)))
    (/= (first-rise xs) (takeuchi-right-side #'first-rise xs))))

(defclaim theorem-4 (:section 4 :place "Theorem 4")
  "For m ≤ 5, the f of Theorem 4 satisfies the recurrence."
  (for-all ((m :from 3 :to 5) (xs :in (tuples m 0 (deep 7 14))))
    (= (theorem-4-f xs) (takeuchi-right-side #'theorem-4-f xs)))
  (for-all ((xs :in (far-tuples 5)))
    (= (theorem-4-f xs) (takeuchi-right-side #'theorem-4-f xs))))

(defun falling-runs (m)
  "The lists of M integers that fall by steps of 1, 2 or 3 to 0, and end with one from -1 to 4.
The functions g tell such steps apart."
  (loop for steps in (tuples (- m 2) 1 3)
        nconc (loop for last from -1 to 4
                    collect (append (maplist (lambda (tail) (reduce #'+ tail)) steps) (list 0 last)))))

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
  (for-all ((m :from 3 :to (deep 8 11)) (xs :in (falling-runs m)))
    (= (bailey-f xs) (takeuchi-right-side #'bailey-f xs)))
  (for-all (((xs printed value) :in '(((8 6 4 3 1 2) 2 3) ((8 6 4 3 1 0 2) 2 3)
                                       ((9 8 6 4 3 1 2) 2 3))))
    (= (theorem-4-f xs) printed)
    (= (bailey-f xs) (by :need (takeuchi xs)) value))
  (note "The correction is from Cowles's ACL2 books (books/workshops/2000/cowles)."))

(defclaim terminates-by-need (:section 4 :place "after Open Problem 4")
  "By need, t terminates in every dimension, with the value of the corrected f."
  (for-all ((m :from 3 :to 7) (xs :in (tuples m 0 (deep 2 5))))
    (eql (by :need (takeuchi xs) :max-steps 10000000) (bailey-f xs)))
  (for-all ((m :from 3 :to 7) (xs :in (arrangements m 0 (deep 6 8))))
    (eql (by :need (takeuchi xs) :max-steps 10000000) (bailey-f xs)))
  (for-all ((m :from 3 :to (deep 6 7)) (xs :in (append (falling-runs m) (far-tuples m))))
    (eql (by :need (takeuchi xs) :max-steps 10000000) (bailey-f xs)))
  (note "Ishiu (arXiv 1007.0467) shows this for every m ≥ 3."))

(defun t6-with-first (count x1 x2 x3 x4 x5 x6)
  "The else branch of T6, except that it is an error to expand any y_i beyond the first COUNT."
  (macrolet ((y (i &rest xs) `(if (<= ,i count) (t6 ,@xs) (error "y_~D was expanded." ,i))))
    (t6 (y 1 (1- x1) x2 x3 x4 x5 x6) (y 2 (1- x2) x3 x4 x5 x6 x1) (y 3 (1- x3) x4 x5 x6 x1 x2)
        (y 4 (1- x4) x5 x6 x1 x2 x3) (y 5 (1- x5) x6 x1 x2 x3 x4) (y 6 (1- x6) x1 x2 x3 x4 x5))))

(defclaim arguments-needed (:section 4 :place "after Open Problem 4")
  "If x_1 > … > x_k ≤ x_(k+1), then by need only y_1 to y_(k+1) are expanded."
  (for-all (((a b c d e f) :in (append (tuples 6 0 (deep 2 6)) (falling-runs 6)))
            (run :in (list (up-to-first-rise (list a b c d e f))))
            (:when (> (length run) 2)))
    (eql (by :need (t6-with-first (length run) a b c d e f)) (bailey-f (list a b c d e f)))))

(defclaim cost-in-m-dimensions (:section 4 :place "Open Problem 4")
  "Where t terminates by value, the recurrence for T counts its else branches."
  (for-all (((w x y z) :from 0 :to (deep 3 4)) (:when (not (cycle (t4 w x y z)))))
    (= (else-branches (t4 w x y z)) (big-t-m (list w x y z))))
  (for-all (((a b c d e) :in (list* '(5 2 1 0 0) '(1002 1001 1000 1000 1000) (tuples 5 0 (deep 2 3))))
            (:when (not (cycle (t5 a b c d e)))))
    (= (else-branches (t5 a b c d e)) (big-t-m (list a b c d e))))
  ;; Only from m = 6 on does the count depend on which f is used.
  (for-all (((a b c d e f) :in '((6 4 2 1 0 0) (7 4 3 1 0 1) (7 5 3 2 0 1) (8 5 3 2 0 1))))
    (= (else-branches (t6 a b c d e f)) (big-t-m (list a b c d e f))))
  (check (= (else-branches (t7 2 1 0 0 0 0 0)) (big-t-m '(2 1 0 0 0 0 0)))))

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

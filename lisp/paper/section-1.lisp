;;;; The claims of section 1, The 91 function.

(require "knuth")
(require "paper/claim")
(require "paper/measuring")

(defclaim mccarthy-91 (:section 1 :place "McCarthy's definition")
  "McCarthy's f(x) is 91 for x ≤ 101, and takes 203 − 2x calls to say so. Above that it is x − 10."
  (for-all ((x :from (deep -300 -5000) :to 101))
    (= (f91 x) 91)
    (= (calls (f91 x)) (- 203 (* 2 x))))
  (for-all (((x calls) :in '((0 203) (-1000000 2000203))))
    (= (f91 x) 91)
    (= (calls (f91 x)) calls))
  (for-all ((x :from 101 :to (deep 1200 100000)))
    (= (f91 x) (f901 x) (f91-closed x) (- x 10))
    (= (calls (f91 x)) (calls (f901 x)) (big-f x) (big-f-closed x) 1)))

(defclaim variant-91 (:section 1 :place "the variant")
  "With f^91(x + 901) as its else branch, f(x) is still 91 for x ≤ 100."
  (for-all ((x :from (deep -50 -1000) :to 120))
    (= (f901 x) (f91-closed x)))
  (check (eql (by :memo (f901 -1000000)) 91)
         (= (f901-power 90 992) 92)))

(defclaim lemma-1 (:section 1 :place "Lemma 1")
  "The variant makes F(x) = 9192 − 91x tests when x ≤ 100."
  (for-all ((x :from (deep -20 -1000) :to 120))
    (= (calls (f901 x)) (big-f x) (big-f-closed x)))
  (for-all (((x tests) :in (deep '((100 92) (-2000 191192)) '((100 92) (-1000000 91009192)))))
    (= (calls (f901 x)) (big-f-closed x) tests))
  (check (eql (by :memo (big-f -1000000)) 91009192)))

(defmacro for-all-total-91 (clauses &body tests)
  "FOR-ALL, for many a, b, c, d and x with (c − 1)b < d, some just inside that boundary."
  `(for-all ((a :in '(-1/3 0 7/2))
             (b :in '(1/3 1 2 7/2))
             (c :from 1 :to (deep 4 8))
             (d :in '(1/3 1/2 1 7/6 2 7/2 4 11))
             (:when (general-91-total-p b c d))
             (x :from (deep -8 -80) :to 6)
             ,@clauses)
     ,@tests))

(defclaim general-91 (:section 1 :place "the general scheme")
  "The generalized recursion has McCarthy's function and the variant as cases."
  (check (general-91-total-p 1000 3 2001) (not (general-91-total-p 1000 3 2000)))
  (for-all (((b c d f) :in '((10 2 11 f91) (10 91 901 f901))) (x :from (deep 80 -200) :to 140))
    (general-91-total-p b c d)
    (= (general-91 100 b c d x) (general-91-simple 100 b c d x) (general-91-closed 100 b c d x)
       (funcall f x))))

(defclaim theorem-1 (:section 1 :place "Theorem 1")
  "The generalized 91 recursion is total if and only if (c − 1)b < d."
  (for-all ((a :in '(-1/3 0 7/2))
            (b :in '(1/3 1 2 7/2))
            (c :from 1 :to (deep 4 8))
            (d :in '(1/3 1/2 1 7/6 2 7/2 4 11))
            (x :from (deep -5 -50) :to -1))
    (if (general-91-total-p b c d)
        (realp (by :memo (general-91 a b c d x) :max-steps 1000000))
        (eq (by :memo (general-91 a b c d x) :max-steps 1000000) :needs-its-own-value))))

(defclaim theorem-1-recurrence (:section 1 :place "Theorem 1")
  "When it is total, it obeys the simpler recurrence f(x) = f(x + d − (c − 1)b) for x ≤ a."
  (for-all-total-91 ()
    (= (general-91 a b c d x) (general-91-simple a b c d x))))

(defclaim theorem-1-closed-form (:section 1 :place "after Theorem 1")
  "When it is total, f(x) = a + d − cb − ((a − x) mod (d − (c − 1)b)) for x ≤ a."
  (for-all-total-91 ()
    (= (general-91 a b c d x) (general-91-closed a b c d x))))

(defclaim open-problem-1 (:section 1 :group open-problems :place "Open Problem 1")
  "The step on which Theorem 1 rests: f^c(x + d) = f^(c−1)(x + d − b) for x ≤ a and c > 1."
  (for-all-total-91 ((:when (and (<= x a) (> c 1))))
    (= (general-91-power a b c d c (+ x d))
       (general-91-power a b c d (1- c) (- (+ x d) b))))
  (note "The problem asks for a proof by computer. John Cowles has given one in ACL2 ~
         (books/workshops/1999/knuth-91)."))

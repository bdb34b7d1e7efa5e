;;;; A small theorem prover in the manner of Boyer and Moore: rewrite a term by
;;;; lemmas until only IF is left of its logic, then check that it is a tautology.
;;;;
;;;; A term is a variable (a symbol) or a list of an operator and its arguments,
;;;; so constants are written (true), (zero), (empty).

;;; benchmark: boyer
;;; call: (boyer)
;;; expect: (:TAUTOLOGY 1003)
;;; group: gabriel-style
;;; about: term rewriting and tautology checking: consing, calls, property lists

(defparameter *boyer-lemmas*
  '(;; Logic
    ((not p) (if p (false) (true)))
    ((and p q) (if p (if q (true) (false)) (false)))
    ((or p q) (if p (true) (if q (true) (false))))
    ((implies p q) (if p (if q (true) (false)) (true)))
    ((iff p q) (and (implies p q) (implies q p)))
    ((if (if p q r) a b) (if p (if q a b) (if r a b)))
    ;; Arithmetic
    ((plus (zero) a) a)
    ((plus (next a) b) (next (plus a b)))
    ((plus (plus a b) c) (plus a (plus b c)))
    ((times (zero) a) (zero))
    ((times (next a) b) (plus b (times a b)))
    ((times (times a b) c) (times a (times b c)))
    ((times a (plus b c)) (plus (times a b) (times a c)))
    ((minus a a) (zero))
    ((minus (plus a b) a) b)
    ((minus (next a) (next b)) (minus a b))
    ((twice a) (plus a a))
    ((square a) (times a a))
    ((power a (zero)) (next (zero)))
    ((power a (next b)) (times a (power a b)))
    ((power a (plus b c)) (times (power a b) (power a c)))
    ;; Order
    ((above a b) (below b a))
    ((at-most a b) (not (below b a)))
    ((below a a) (false))
    ((below (next a) (next b)) (below a b))
    ((below (plus a b) (plus a c)) (below b c))
    ((same a a) (true))
    ((same (next a) (next b)) (same a b))
    ((same (plus a b) (plus a c)) (same b c))
    ;; Lists
    ((join (empty) a) a)
    ((join (pair a b) c) (pair a (join b c)))
    ((join (join a b) c) (join a (join b c)))
    ((mirror (empty)) (empty))
    ((mirror (mirror a)) a)
    ((mirror (pair a b)) (join (mirror b) (pair a (empty))))
    ((mirror (join a b)) (join (mirror b) (mirror a)))
    ((size (empty)) (zero))
    ((size (pair a b)) (next (size b)))
    ((size (join a b)) (plus (size a) (size b)))
    ((size (mirror a)) (size a))
    ((among a (empty)) (false))
    ((among a (mirror b)) (among a b))
    ((among a (join b c)) (or (among a b) (among a c))))
  "Each lemma is (pattern replacement).")

(dolist (lemma *boyer-lemmas*)
  (setf (get (caar lemma) 'boyer-lemmas)
        (remove (caar lemma) *boyer-lemmas* :key #'caar :test-not #'eq)))

(defparameter *boyer-theorem*
  '(implies (and (implies p q) (and (implies q r) (implies r s)))
            (implies p s)))

(defparameter *boyer-instance*
  '((p . (below (square a) (times c (plus a (next (zero))))))
    (q . (same (size (mirror (join u (pair a v)))) (power b (plus c d))))
    (r . (among (minus (plus a b) a) (mirror (join u v))))
    (s . (above (plus a (twice c)) (plus a (size u)))))
  "The terms that stand for the variables of the theorem.")

(defvar *boyer-rewrites*)

(defun boyer-match (pattern term bindings)
  "BINDINGS extended so that PATTERN becomes TERM, or :FAIL."
  (cond ((atom pattern)
         (let ((binding (assoc pattern bindings)))
           (cond ((null binding) (cons (cons pattern term) bindings))
                 ((equal (cdr binding) term) bindings)
                 (t :fail))))
        ((and (consp term) (eq (car pattern) (car term)))
         (boyer-match-all (cdr pattern) (cdr term) bindings))
        (t :fail)))

(defun boyer-match-all (patterns terms bindings)
  (if (or (null patterns) (eq bindings :fail))
      bindings
      (boyer-match-all (cdr patterns) (cdr terms)
                       (boyer-match (car patterns) (car terms) bindings))))

(defun boyer-substitute (term bindings)
  (if (atom term)
      (cdr (assoc term bindings))
      (cons (car term)
            (mapcar (lambda (argument) (boyer-substitute argument bindings))
                    (cdr term)))))

(defun boyer-rewrite (term)
  "Rewrite the arguments of TERM, then TERM itself by the first lemma that matches."
  (if (atom term)
      term
      (let ((term (cons (car term) (mapcar #'boyer-rewrite (cdr term)))))
        (dolist (lemma (get (car term) 'boyer-lemmas) term)
          (let ((bindings (boyer-match (first lemma) term '())))
            (unless (eq bindings :fail)
              (incf *boyer-rewrites*)
              (return (boyer-rewrite (boyer-substitute (second lemma) bindings)))))))))

(defun boyer-tautology-p (term truths falsehoods)
  "Whether TERM is true whenever the terms in TRUTHS are and those in FALSEHOODS are not."
  (if (and (consp term) (eq (car term) 'if))
      (let ((test (second term)))
        (cond ((member test truths :test #'equal)
               (boyer-tautology-p (third term) truths falsehoods))
              ((member test falsehoods :test #'equal)
               (boyer-tautology-p (fourth term) truths falsehoods))
              (t (and (boyer-tautology-p (third term) (cons test truths) falsehoods)
                      (boyer-tautology-p (fourth term) truths (cons test falsehoods))))))
      (member term truths :test #'equal)))

(defun boyer ()
  "The verdict on the theorem, and how many times a lemma was applied."
  (let* ((*boyer-rewrites* 0)
         (term (boyer-rewrite (boyer-substitute *boyer-theorem* *boyer-instance*))))
    (list (if (boyer-tautology-p term '((true)) '((false))) :tautology :not-a-tautology)
          *boyer-rewrites*)))

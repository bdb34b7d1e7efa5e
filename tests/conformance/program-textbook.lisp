;;;; A whole program in the manner of a textbook on symbolic computing: a pattern matcher,
;;;; a rule-based algebra system, a unifier with a small Prolog, and lazy streams.

;;; Pattern matching

(defconstant fail 'fail)

(defun variablep (x)
  "Is X a symbol whose name begins with a question mark?"
  (and (symbolp x) (char= (char (symbol-name x) 0) #\?)))

(defun headed-by (x head)
  (and (consp x) (eq (first x) head)))

(defun match (pattern datum &optional bindings)
  "Extend BINDINGS so that PATTERN equals DATUM, or return FAIL."
  (cond ((eq bindings fail) fail)
        ((variablep pattern)
         (let ((known (assoc pattern bindings)))
           (cond ((null known) (acons pattern datum bindings))
                 ((equal (cdr known) datum) bindings)
                 (t fail))))
        ((headed-by pattern :if)
         (if (funcall (third pattern) datum) (match (second pattern) datum bindings) fail))
        ((atom pattern) (if (eql pattern datum) bindings fail))
        ((and (headed-by (first pattern) :run) (listp datum))
         (match-run (second (first pattern)) (rest pattern) datum bindings 0))
        ((atom datum) fail)
        (t (match (rest pattern) (rest datum) (match (first pattern) (first datum) bindings)))))

(defun match-run (variable pattern data bindings n)
  "Let VARIABLE take N elements of DATA, or as few more as will do."
  (if (> n (length data))
      fail
      (let ((result (match pattern (nthcdr n data) (match variable (subseq data 0 n) bindings))))
        (if (eq result fail)
            (match-run variable pattern data bindings (+ n 1))
            result))))

(print (match '(?x likes ?y) '(kim likes tea)))
(print (match '(?x likes ?x) '(kim likes tea)))
(print (match '((:run ?a) ?x (:run ?b) ?x (:run ?c)) '(1 2 3 4 2 5)))

;;; Algebra by rewriting

(defparameter *rules* '())

(defmacro defrules (&body rules)
  `(setf *rules* (append *rules* ',(mapcar #'(lambda (rule) (remove '-> rule)) rules))))

(defun compoundp (x) (not (numberp x)))

(defrules
  ((+ 0 ?x) -> ?x)
  ((+ ?x ?x) -> (* 2 ?x))
  ((+ (:if ?x compoundp) (:if ?n numberp)) -> (+ ?n ?x))
  ((- ?x 0) -> ?x)
  ((- ?x ?x) -> 0)
  ((* 0 ?x) -> 0)
  ((* 1 ?x) -> ?x)
  ((* ?x ?x) -> (expt ?x 2))
  ((* (:if ?x compoundp) (:if ?n numberp)) -> (* ?n ?x))
  ((* (:if ?m numberp) (* (:if ?n numberp) ?x)) -> (* (* ?m ?n) ?x))
  ((/ ?x 1) -> ?x)
  ((/ ?x ?x) -> 1)
  ((expt ?x 0) -> 1)
  ((expt ?x 1) -> ?x))

(defrules
  ((d ?x ?x) -> 1)
  ((d (:if ?c atom) ?x) -> 0)
  ((d (+ ?u ?v) ?x) -> (+ (d ?u ?x) (d ?v ?x)))
  ((d (- ?u ?v) ?x) -> (- (d ?u ?x) (d ?v ?x)))
  ((d (* ?u ?v) ?x) -> (+ (* ?u (d ?v ?x)) (* ?v (d ?u ?x))))
  ((d (/ ?u ?v) ?x) -> (/ (- (* ?v (d ?u ?x)) (* ?u (d ?v ?x))) (* ?v ?v)))
  ((d (expt ?u (:if ?n numberp)) ?x) -> (* (* ?n (expt ?u (- ?n 1))) (d ?u ?x)))
  ((d (sin ?u) ?x) -> (* (cos ?u) (d ?u ?x)))
  ((d (cos ?u) ?x) -> (* (* -1 (sin ?u)) (d ?u ?x)))
  ((d (log ?u) ?x) -> (/ (d ?u ?x) ?u)))

(defun simplify (expression)
  (if (atom expression)
      expression
      (rewrite (cons (first expression) (mapcar #'simplify (rest expression))))))

(defun rewrite (expression)
  (if (and (member (first expression) '(+ - * / expt)) (every #'numberp (rest expression)))
      (eval expression)
      (or (some #'(lambda (rule)
                    (let ((bindings (match (first rule) expression)))
                      (unless (eq bindings fail)
                        (simplify (sublis bindings (second rule))))))
                *rules*)
          expression)))

(defun memoize (name)
  "Replace the function NAME by one that remembers its results."
  (let ((function (symbol-function name))
        (table (make-hash-table :test #'equal)))
    (setf (symbol-function name)
          #'(lambda (x)
              (multiple-value-bind (value found) (gethash x table)
                (if found value (setf (gethash x table) (funcall function x))))))))

(memoize 'simplify)

(defun infix (expression)
  (cond ((atom expression) expression)
        ((= (length expression) 2) (mapcar #'infix expression))
        (t (destructuring-bind (operator left right) expression
             (list (infix left) (if (eq operator 'expt) '^ operator) (infix right))))))

(defun factorial (n) (if (<= n 1) 1 (* n (factorial (- n 1)))))

(defun taylor (expression terms &optional (n 0))
  "The first TERMS coefficients of the series of EXPRESSION in X about 0."
  (when (< n terms)
    (cons (/ (simplify (subst 0 'x expression)) (factorial n))
          (taylor (simplify `(d ,expression x)) terms (1+ n)))))

(dolist (expression '((+ (* 3 (expt x 4)) (* a x)) (* x x) (sin (* 2 x)) (log (cos x)) (/ x (+ x 1))))
  (format t "~&d/dx ~(~A = ~A~)~%" (infix expression) (infix (simplify `(d ,expression x)))))
(print (taylor '(expt (+ 1 x) -2) 6))
(print (taylor '(/ 1 (- 2 x)) 4))

;;; Unification and Prolog, with success continuations

(defun walk (term bindings)
  (let ((known (and (variablep term) (assoc term bindings))))
    (if known (walk (cdr known) bindings) term)))

(defun unify (x y bindings)
  (if (eq bindings fail)
      fail
      (let ((x (walk x bindings)) (y (walk y bindings)))
        (cond ((eql x y) bindings)
              ((variablep x) (acons x y bindings))
              ((variablep y) (acons y x bindings))
              ((and (consp x) (consp y)) (unify (cdr x) (cdr y) (unify (car x) (car y) bindings)))
              (t fail)))))

(defun instantiate (term bindings)
  (let ((term (walk term bindings)))
    (if (atom term)
        term
        (cons (instantiate (car term) bindings) (instantiate (cdr term) bindings)))))

(defun variables-in (term)
  (cond ((variablep term) (list term))
        ((atom term) '())
        (t (union (variables-in (car term)) (variables-in (cdr term))))))

(defun fresh-copy (clause)
  (sublis (mapcar #'(lambda (v) (cons v (gensym "?"))) (variables-in clause)) clause))

(defmacro <- (head &rest goals)
  `(setf (get ',(first head) 'clauses)
         (nconc (get ',(first head) 'clauses) (list '(,head ,@goals)))))

(defun provablep (goal bindings)
  (prove (list goal) bindings #'(lambda (b) (declare (ignore b)) (return-from provablep t)))
  nil)

(defun prove (goals bindings succeed)
  (cond ((eq bindings fail))
        ((endp goals) (funcall succeed bindings))
        ((headed-by (first goals) 'not)
         (unless (provablep (second (first goals)) bindings)
           (prove (rest goals) bindings succeed)))
        (t (dolist (clause (mapcar #'fresh-copy (get (caar goals) 'clauses)))
             (prove (append (rest clause) (rest goals))
                    (unify (first clause) (first goals) bindings)
                    succeed)))))

(defmacro ?- (template &rest goals)
  `(let ((answers '()))
     (prove ',goals '() #'(lambda (b) (pushnew (instantiate ',template b) answers :test #'equal)))
     (format t "~&~S~%~:[  no~%~;~:*~{  ~S~%~}~]" ',goals (reverse answers))))

(<- (same ?x ?x))
(<- (join () ?y ?y))
(<- (join (?h . ?t) ?y (?h . ?z)) (join ?t ?y ?z))
(<- (pick ?x (?x . ?r) ?r))
(<- (pick ?x (?h . ?t) (?h . ?r)) (pick ?x ?t ?r))
(<- (shuffle () ()))
(<- (shuffle ?l (?x . ?p)) (pick ?x ?l ?r) (shuffle ?r ?p))
(<- (parent uranus cronus))
(<- (parent cronus zeus))
(<- (parent cronus hera))
(<- (parent zeus ares))
(<- (ancestor ?a ?d) (parent ?a ?d))
(<- (ancestor ?a ?d) (parent ?a ?p) (ancestor ?p ?d))
(<- (sibling ?x ?y) (parent ?p ?x) (parent ?p ?y) (not (same ?x ?y)))

(?- (?x ?y) (join ?x ?y (a b c)))
(?- ?p (shuffle (1 2 3) ?p))
(?- ?who (ancestor ?who ares))
(?- (?x ?y) (sibling ?x ?y))
(?- ?who (parent ares ?who))

;;; Streams. The names DELAY and FORCE are the textbook's own.

(defstruct (promise (:constructor promise (thunk))) thunk value)

(defmacro delay (form) `(promise #'(lambda () ,form)))

(defun force (promise)
  (when (promise-thunk promise)
    (setf (promise-value promise) (funcall (promise-thunk promise))
          (promise-thunk promise) nil))
  (promise-value promise))

(defmacro lazy-cons (head tail) `(cons ,head (delay ,tail)))
(defun tail (stream) (force (cdr stream)))
(defun take (n stream) (if (zerop n) '() (cons (car stream) (take (- n 1) (tail stream)))))
(defun from (n) (lazy-cons n (from (+ n 1))))

(defun lazy-map (function &rest streams)
  (lazy-cons (apply function (mapcar #'car streams))
             (apply #'lazy-map function (mapcar #'tail streams))))

(defun lazy-remove (test stream)
  (if (funcall test (car stream))
      (lazy-remove test (tail stream))
      (lazy-cons (car stream) (lazy-remove test (tail stream)))))

(defun sieve (stream)
  (lazy-cons (car stream)
             (sieve (lazy-remove #'(lambda (n) (zerop (mod n (car stream)))) (tail stream)))))

(defvar *fibonacci* (lazy-cons 0 (lazy-cons 1 (lazy-map #'+ *fibonacci* (tail *fibonacci*)))))

(print (take 20 (sieve (from 2))))
(print (last (take 120 *fibonacci*)))
(print (reduce #'+ (take 20 (lazy-map #'/ (from 1)))))
(terpri)

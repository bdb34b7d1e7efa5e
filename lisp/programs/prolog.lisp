;;;; A Prolog interpreter in textbook style: clauses on property lists, bindings in an association
;;;; list, and success continuations.

;;; benchmark: prolog
;;; call: (prolog-queries)
;;; expect: (4 (5 3 1 6 4 2) (15) 3115)
;;; group: programs
;;; about: unification on lists, with assoc, sublis, get and closures

(defun variablep (term)
  (and (symbolp term) (char= (char (symbol-name term) 0) #\?)))

(defun variables-of (term &optional found)
  (cond ((variablep term) (adjoin term found))
        ((atom term) found)
        (t (variables-of (rest term) (variables-of (first term) found)))))

(defmacro defpredicate (name &body clauses)
  "Each clause is the arguments of its head, and then its goals."
  `(setf (get ',name 'clauses)
         (mapcar #'(lambda (clause) (cons (variables-of clause) clause)) ',clauses)))

(defun fresh-copy (entry)
  (destructuring-bind (variables . clause) entry
    (sublis (mapcar #'(lambda (variable) (cons variable (make-symbol (string variable)))) variables)
            clause)))

(defun walk (term bindings)
  (let ((binding (and (variablep term) (assoc term bindings))))
    (if binding (walk (cdr binding) bindings) term)))

(defun unify (a b bindings)
  "The bindings that make A and B the same, or :FAIL."
  (if (eq bindings :fail)
      :fail
      (let ((a (walk a bindings)) (b (walk b bindings)))
        (cond ((eql a b) bindings)
              ((variablep a) (acons a b bindings))
              ((variablep b) (acons b a bindings))
              ((and (consp a) (consp b))
               (unify (cdr a) (cdr b) (unify (car a) (car b) bindings)))
              (t :fail)))))

(defun resolve (term bindings)
  (let ((term (walk term bindings)))
    (if (atom term)
        term
        (cons (resolve (car term) bindings) (resolve (cdr term) bindings)))))

(defun calculate (term)
  (if (atom term) term (apply (first term) (mapcar #'calculate (rest term)))))

(defvar *inferences*)

(defun solve (goals bindings succeed)
  (cond ((eq bindings :fail) nil)
        ((endp goals) (funcall succeed bindings))
        (t (solve-goal (first goals) bindings
                       #'(lambda (bindings) (solve (rest goals) bindings succeed))))))

(defun solve-goal (goal bindings succeed)
  (incf *inferences*)
  (case (first goal)
    (is (solve '() (unify (second goal) (calculate (resolve (third goal) bindings)) bindings)
               succeed))
    (test (when (calculate (resolve (second goal) bindings))
            (funcall succeed bindings)))
    (otherwise (dolist (entry (get (first goal) 'clauses))
                 (let ((clause (fresh-copy entry)))
                   (solve (rest clause) (unify (first clause) (rest goal) bindings) succeed))))))

(defun find-all (template &rest goals)
  (let ((answers '()))
    (solve goals '() #'(lambda (bindings) (push (resolve template bindings) answers)))
    (nreverse answers)))

(defpredicate join
  ((() ?ys ?ys))
  (((?x . ?xs) ?ys (?x . ?zs)) (join ?xs ?ys ?zs)))

(defpredicate backwards
  ((() ()))
  (((?x . ?xs) ?ys) (backwards ?xs ?zs) (join ?zs (?x) ?ys)))

(defpredicate pick
  ((?x (?x . ?xs) ?xs))
  ((?x (?y . ?ys) (?y . ?zs)) (pick ?x ?ys ?zs)))

(defpredicate safe
  ((?q ?d ()))
  ((?q ?d (?r . ?rs)) (test (/= (abs (- ?q ?r)) ?d)) (is ?e (+ ?d 1)) (safe ?q ?e ?rs)))

(defpredicate queens
  ((() ?placed ?placed))
  ((?rows ?placed ?board)
   (pick ?q ?rows ?others) (safe ?q 1 ?placed) (queens ?others (?q . ?placed) ?board)))

(defun prolog-queries ()
  "The boards of six queens, the head of a reversed list, and the inferences that they took."
  (let* ((*inferences* 0)
         (boards (find-all '?board '(queens (1 2 3 4 5 6) () ?board)))
         (reversed (find-all '?x `(backwards ,(loop for i below 16 collect i) (?x . ?rest)))))
    (list (length boards) (first boards) reversed *inferences*)))

;;;; Sequencing, iteration and selection.
;;;; The rest of the prelude is written with these macros, so they use none themselves.

(defmacro return (&optional value)
  "Leave the innermost block named NIL with VALUE."
  `(return-from nil ,value))

(defmacro prog1 (first &body forms)
  "Evaluate FIRST and then FORMS; return the value of FIRST."
  (let ((value (gensym)))
    `(let ((,value ,first)) ,@forms ,value)))

(defmacro prog2 (first second &body forms)
  "Evaluate FIRST, SECOND and then FORMS; return the value of SECOND."
  `(progn ,first (prog1 ,second ,@forms)))

(defun %expand-prog (binder bindings body)
  (multiple-value-bind (declarations statements) (%split-body body)
    `(block nil (,binder ,bindings ,@declarations (tagbody ,@statements)))))

(defmacro prog (bindings &body body)
  "Bind variables as LET does, and run BODY as a TAGBODY in a block named NIL."
  (%expand-prog 'let bindings body))

(defmacro prog* (bindings &body body)
  "As PROG, but bind the variables one after another."
  (%expand-prog 'let* bindings body))

(defun %assign-in-sequence (pairs)
  (mapcar (lambda (pair) `(setq ,@pair)) pairs))

(defun %assign-in-parallel (pairs environment)
  ;; Forms that assign PAIRS, each (variable form). A value waits in a temporary only if a
  ;; later form might notice the assignment.
  (when pairs
    (let ((variable (car (car pairs)))
          (later (%assign-in-parallel (cdr pairs) environment)))
      (if (%all-inert-p (mapcar #'cadr (cdr pairs)) environment (list variable))
          (cons `(setq ,@(car pairs)) later)
          (let ((value (gensym)))
            `((let ((,value ,(cadr (car pairs)))) ,@later (setq ,variable ,value))))))))

(defmacro psetq (&rest variables-and-values &environment environment)
  "Evaluate all the values, then assign them to the variables."
  (let ((pairs (%pairs 'psetq variables-and-values)))
    (if (member nil (mapcar (lambda (pair) (%variable-p (car pair) environment)) pairs))
        `(psetf ,@variables-and-values)
        `(progn ,@(%assign-in-parallel pairs environment) nil))))

(defun %do-binding (specification)
  (cond ((atom specification) specification)
        ((cdr (cddr specification))
         (%syntax-error "a DO variable is (name initial step), not ~S" specification))
        (t (list (car specification) (cadr specification)))))

(defun %do-steps (specifications)
  (when specifications
    (let ((specification (car specifications))
          (later (%do-steps (cdr specifications))))
      (if (and (consp specification) (cddr specification))
          (cons (cons (car specification) (cddr specification)) later)
          later))))

(defun %expand-do (binder specifications end-clause body steps)
  (unless (listp end-clause)
    (%syntax-error "the end clause of DO is (test result...), not ~S" end-clause))
  (multiple-value-bind (declarations statements) (%split-body body)
    (let ((next (gensym)) (end (gensym)))
      `(block nil
         (,binder ,(mapcar #'%do-binding specifications)
           ,@declarations
           (tagbody ,next
              (if ,(car end-clause) (go ,end))
              ,@statements
              ,@steps
              (go ,next)
              ,end)
           ,@(cdr end-clause))))))

(defmacro do (variables end-clause &body body &environment environment)
  "Repeat BODY, stepping VARIABLES in parallel, until the test of END-CLAUSE is true."
  (%expand-do 'let variables end-clause body
              (%assign-in-parallel (%do-steps variables) environment)))

(defmacro do* (variables end-clause &body body)
  "As DO, but bind and step VARIABLES one after another."
  (%expand-do 'let* variables end-clause body (%assign-in-sequence (%do-steps variables))))

(defmacro dotimes ((variable count &optional result) &body body)
  "Run BODY with VARIABLE counting from 0 to below COUNT; return RESULT."
  (let ((limit (if (integerp count) count (gensym))))
    (%expand-do 'let
                `((,variable 0) ,@(when (symbolp limit) `((,limit ,count))))
                `((>= ,variable ,limit) ,result)
                body
                `((setq ,variable (1+ ,variable))))))

(defmacro dolist ((variable list &optional result) &body body)
  "Run BODY with VARIABLE bound to each element of LIST; return RESULT."
  (multiple-value-bind (declarations statements) (%split-body body)
    (let ((tail (gensym)))
      (%expand-do 'let
                  `((,tail ,list))
                  `((null ,tail) ,(when result `(let ((,variable nil)) ,@declarations ,result)))
                  `((let ((,variable (car ,tail)))
                      ,@declarations
                      (setq ,tail (cdr ,tail))
                      (tagbody ,@statements)))
                  nil))))

(defun %expand-selection (form clauses environment test-of &optional expected-type)
  ;; CASE and its kin. TEST-OF makes a clause's test from a variable and the clause's head.
  ;; Given an EXPECTED-TYPE, there is no default clause, and it is an error that none applies.
  (%with-value
   form environment
   (lambda (value)
     `(cond ,@(mapcar (lambda (clause)
                        (unless (consp clause)
                          (%syntax-error "a clause must be a list, not ~S" clause))
                        (cons (or (and (not expected-type) (member (car clause) '(t otherwise)) t)
                                  (funcall test-of value (car clause)))
                              (or (cdr clause) '(nil))))
                      clauses)
            ,@(when expected-type `((t (%type-error ,value ',expected-type))))))))

(defun %keys-test (variable keys)
  (if (listp keys)
      `(or ,@(mapcar (lambda (key) (%key-test variable key))
                     (copy-list keys))) ; which refuses a circular list
      (%key-test variable keys)))

(defun %key-test (variable key)
  `(,(if (symbolp key) 'eq 'eql) ,variable ',key))

(defmacro case (key &body clauses &environment environment)
  "Run the first clause that lists the value of KEY, or the one headed T or OTHERWISE."
  (%expand-selection key clauses environment #'%keys-test))

(defmacro ecase (key &body clauses &environment environment)
  "As CASE, but it is a type error if no clause lists the value of KEY."
  (let ((keys (mapcar (lambda (clause) (%as-list (car clause))) clauses)))
    (%expand-selection key clauses environment #'%keys-test `(member ,@(apply #'append keys)))))

(defun %expand-correctable (place clauses environment test-of expected-type)
  ;; CCASE and CTYPECASE: if no clause applies, a handler may store another value in PLACE.
  (multiple-value-bind (temporaries forms stores writer reader) (get-setf-expansion place environment)
    (let ((done (gensym)) (again (gensym)) (value (gensym)))
      `(block ,done
         (let* (,@(mapcar #'list temporaries forms) (,value ,reader))
           (tagbody ,again
              (cond ,@(mapcar (lambda (clause)
                                `(,(funcall test-of value (car clause))
                                  (return-from ,done (progn ,@(cdr clause)))))
                              clauses))
              (multiple-value-bind ,stores (setq ,value (%correct-value ',place ,value ',expected-type))
                ,writer)
              (go ,again)))))))

(defmacro ccase (place &body clauses &environment environment)
  "As ECASE, but a handler may store another value in PLACE."
  (let ((keys (mapcar (lambda (clause) (%as-list (car clause))) clauses)))
    (%expand-correctable place clauses environment #'%keys-test `(member ,@(apply #'append keys)))))

(defmacro typecase (object &body clauses &environment environment)
  "Run the first clause headed by a type of OBJECT, or by OTHERWISE."
  (%expand-selection object clauses environment #'%type-test))

(defmacro etypecase (object &body clauses &environment environment)
  "As TYPECASE, but it is a type error if no clause applies."
  (%expand-selection object clauses environment #'%type-test `(or ,@(mapcar #'car clauses))))

(defmacro ctypecase (place &body clauses &environment environment)
  "As ETYPECASE, but a handler may store another value in PLACE."
  (%expand-correctable place clauses environment #'%type-test `(or ,@(mapcar #'car clauses))))

(defmacro multiple-value-list (form)
  "Return a list of the values of FORM."
  `(multiple-value-bind (&rest %values) ,form %values))

(defmacro multiple-value-setq (variables form &environment environment)
  "Assign the values of FORM to VARIABLES; return the first."
  (if (member nil (mapcar (lambda (variable) (%variable-p variable environment)) variables))
      `(values (setf (values ,@variables) ,form))
      (let ((values (mapcar #'%temporary (or variables '(nil)))))
        `(multiple-value-bind ,values ,form
           ,@(%assign-in-sequence (mapcar #'list variables values))
           ,(car values)))))

(defmacro nth-value (n form)
  "Return the Nth value of FORM, counting from 0."
  (if (member n '(0 1 2))
      (let ((values (list (gensym) (gensym) (gensym))))
        `(multiple-value-bind ,values ,form ,(nth n values)))
      `(nth ,n (multiple-value-list ,form))))

(defun identity (object)
  "Return OBJECT."
  (declare (%purity :pure))
  object)

(defun complement (function)
  "Return a function that is true where FUNCTION is false."
  (declare (%purity :reads))
  (lambda (&rest arguments)
    (declare (%purity :calls))
    (not (apply function arguments))))

(defun constantly (value)
  "Return a function that takes any arguments and returns VALUE."
  (declare (%purity :reads))
  (lambda (&rest arguments)
    (declare (ignore arguments) (%purity :pure))
    value))

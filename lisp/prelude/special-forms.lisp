;;;; Some of the standard's macros are special forms here. These are the expansions that
;;;; MACROEXPAND shows for them, so that a program can walk code.

(defun %special-form-macro (name)
  (lambda (form environment)
    (declare (ignore environment))
    (apply (ecase name
             (when (lambda (test &rest forms) `(if ,test ,(%one-form forms))))
             (unless (lambda (test &rest forms) `(if ,test nil ,(%one-form forms))))
             (and #'%expand-and)
             (or #'%expand-or)
             (cond #'%expand-cond)
             (lambda (lambda (&rest parts) `#'(lambda ,@parts)))
             (defun #'%expand-defun)
             (defmacro #'%expand-defmacro)
             (multiple-value-bind #'%expand-multiple-value-bind)
             (destructuring-bind #'%expand-destructuring-bind)
             (quasiquote #'%backquote))
           (cdr form))))

(defun %one-form (forms)
  (if (cdr forms) `(progn ,@forms) (car forms)))

(defun %expand-and (&optional (form t) &rest more)
  (if more `(if ,form (and ,@more) nil) `(progn ,form)))

(defun %expand-or (&optional form &rest more)
  (let ((value (gensym)))
    (if more `(let ((,value ,form)) (if ,value ,value (or ,@more))) `(progn ,form))))

(defun %expand-cond (&rest clauses)
  (and clauses
       (destructuring-bind ((test &rest forms) &rest more) clauses
         (if forms `(if ,test (progn ,@forms) (cond ,@more)) `(or ,test (cond ,@more))))))

(defun %expand-defun (name lambda-list &rest body)
  (multiple-value-bind (declarations forms) (%split-body (%undocumented body))
    `(progn (%set-fdefinition ',name
                              #'(lambda ,lambda-list
                                  ,@(%as-list (%body-documentation body))
                                  ,@declarations
                                  (block ,(if (consp name) (cadr name) name) ,@forms)))
            ',name)))

(defun %expand-defmacro (name lambda-list &rest body)
  `(progn (%set-macro-function ',name ,(%expander-function name lambda-list body))
          ',name))

(defun %expand-multiple-value-bind (variables form &rest body)
  `(multiple-value-call #'(lambda (&optional ,@variables
                                   ,@(and (not (member '&rest variables)) `(&rest ,(gensym))))
                            ,@body)
     ,form))

(defun %pattern-bindings (pattern form)
  ;; Bindings for LET*. The real DESTRUCTURING-BIND checks the list first, with a pattern that has
  ;; no variables or defaults of its own.
  (if (not (listp pattern))
      `((,pattern ,form))
      (let* ((list (gensym)) (section nil) (checks nil) (bindings `((,list ,form))) (tail list))
        (flet ((bind (pattern form)
                 (setq bindings (append bindings (%pattern-bindings pattern form))))
               (check (part) (push part checks)))
          (when (eq (car pattern) '&whole)
            (bind (cadr pattern) list)
            (setq pattern (cddr pattern)))
          (let ((checked (list (gensym) nil)))
            (setq bindings (append bindings (list checked)))
            (loop for item in (if (cdr (last pattern))
                                  `(,@(ldiff pattern (cdr (last pattern))) &rest ,(cdr (last pattern)))
                                  pattern)
                  do (destructuring-bind (&optional target default supplied &rest more)
                         (if (member section '(&optional &key &aux)) (%as-list item) (list item))
                       (declare (ignore more))
                       (case (if (member item lambda-list-keywords) :marker section)
                         (:marker (check (setq section item)))
                         ((nil &optional)
                          (check (gensym))
                          (bind target (if section `(if ,tail (car ,tail) ,default) `(car ,tail)))
                          (when supplied (bind supplied `(consp ,tail)))
                          (setq tail `(cdr ,tail)))
                         ((&rest &body) (check (gensym)) (bind target tail))
                         (&key (let ((key (if (consp target) (car target) (intern (string target) :keyword)))
                                     (found (gensym)))
                                 (check `((,key ,(gensym))))
                                 (bind found `(nth-value 2 (get-properties ,tail '(,key))))
                                 (bind (if (consp target) (cadr target) target)
                                       `(if ,found (cadr ,found) ,default))
                                 (when supplied (bind supplied `(consp ,found)))))
                         (t (bind target default)))))
            (setf (cadr checked) `(%check-pattern ',(reverse checks) ,list)))
          bindings))))

(defvar %*pattern-checks* (make-hash-table))

(defun %check-pattern (pattern list)
  (funcall (or (gethash pattern %*pattern-checks*)
               (setf (gethash pattern %*pattern-checks*)
                     (eval `(lambda (list) (destructuring-bind ,pattern list)))))
           list))

(defun %expand-destructuring-bind (pattern form &rest body)
  `(let* ,(%pattern-bindings pattern form) ,@body))

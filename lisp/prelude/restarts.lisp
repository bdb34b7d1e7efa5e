;;;; Restarts: the ways to go on that a program offers to its handlers.

;;; One of RESTART-CASE throws to its TAG, and has the number of its clause in place of a FUNCTION.
(defrecord %restart () :name :function :tag :report :interactive :test)

;;; The restarts in force, innermost first.
(defvar %*restarts* nil)

;;; An alist of each condition with the restarts that are tied to it.
(defvar %*condition-restarts* nil)

(defun %restartp (object)
  (declare (%purity :pure))
  (%structure-typep object '%restart))

(defun %print-restart (restart stream)
  (let ((report (%restart restart :report)))
    (cond ((or *print-escape* *print-readably*)
           (%print-bracketed restart stream "RESTART ~S" (%restart restart :name)))
          ((stringp report) (write-string report stream))
          (report (funcall report stream))
          (t (prin1 (%restart restart :name) stream)))))

(defun restart-name (restart)
  "Return the name of RESTART, which may be NIL."
  (declare (%purity :reads))
  (if (%restartp restart) (%restart restart :name) (%type-error restart 'restart)))

(defun %restart-applies-p (restart condition)
  (and (or (null condition)
           (let ((is-tied nil))
             (dolist (entry %*condition-restarts* (not is-tied))
               (when (member restart (cdr entry))
                 (if (eq (car entry) condition) (return t) (setq is-tied t))))))
       (or (null (%restart restart :test)) (funcall (%restart restart :test) condition))))

(defun %restarts-in-force ()
  ;; No restart reaches a program but through here, so this is the time to say how they print.
  (%set-get '%restart '%printer #'%print-restart)
  %*restarts*)

(defun compute-restarts (&optional condition)
  "Return the restarts in force, innermost first, but for those tied only to other conditions."
  (remove-if-not (lambda (restart) (%restart-applies-p restart condition))
                 (copy-list (%restarts-in-force))))

(defun find-restart (name &optional condition)
  "Return the innermost restart called NAME that applies to CONDITION, or NIL."
  (dolist (restart (%restarts-in-force))
    (when (and (or (eq restart name) (eq (%restart restart :name) name))
               (%restart-applies-p restart condition))
      (return restart))))

(defun %required-restart (name condition)
  (or (if (%restartp name) (car (member name %*restarts*)) (find-restart name condition))
      (%error 'control-error nil "there is no restart ~S in force" (list name))))

(defun %invoke-restart (restart arguments)
  (if (%restart restart :tag)
      (throw (%restart restart :tag) (cons (%restart restart :function) arguments))
      (apply (%restart restart :function) arguments)))

(defun invoke-restart (restart &rest arguments)
  "Call RESTART, or the innermost one of that name, with ARGUMENTS."
  (%invoke-restart (%required-restart restart nil) arguments))

(defun invoke-restart-interactively (restart)
  "Call RESTART with the arguments that its interactive function returns."
  (let* ((restart (%required-restart restart nil))
         (interactive (%restart restart :interactive)))
    (%invoke-restart restart (and interactive (funcall interactive)))))

(defun abort (&optional condition)
  "Invoke the restart ABORT; it is a control error if there is none, or if it returns."
  (%invoke-restart (%required-restart 'abort condition) nil)
  (%error 'control-error nil "the restart ABORT has returned" nil))

(defun muffle-warning (&optional condition)
  "From a handler, make the WARN in progress return without printing."
  (%invoke-restart (%required-restart 'muffle-warning condition) nil))

(defun %try-restart (name condition &rest arguments)
  (let ((restart (find-restart name condition)))
    (and restart (%invoke-restart restart arguments))))

(defun continue (&optional condition)
  "Invoke the restart CONTINUE, or return NIL if there is none."
  (%try-restart 'continue condition))

(defun use-value (value &optional condition)
  "Invoke the restart USE-VALUE with VALUE, or return NIL if there is none."
  (%try-restart 'use-value condition value))

(defun store-value (value &optional condition)
  "Invoke the restart STORE-VALUE with VALUE, or return NIL if there is none."
  (%try-restart 'store-value condition value))

(defmacro restart-bind (bindings &body body)
  "Run BODY with a restart for each (name function option...), which is called without unwinding."
  `(let ((%*restarts*
           (list* ,@(mapcar (lambda (binding)
                              (destructuring-bind (name function &rest options) binding
                                `(%bound-restart ',name ,function ,@options)))
                            bindings)
                  %*restarts*)))
     (progn ,@body)))

(defun %bound-restart (name function &key report-function interactive-function test-function)
  (%restart :new :name name :function function :report report-function
                 :interactive interactive-function :test test-function))

(defmacro with-condition-restarts (condition restarts &body body)
  "Run BODY with the list RESTARTS tied to CONDITION."
  `(let ((%*condition-restarts* (cons (cons ,condition ,restarts) %*condition-restarts*)))
     (progn ,@body)))

(defun %parse-restart-clause (clause tag index)
  ;; Two values: code that makes the restart, and the clause as a lambda expression.
  (destructuring-bind (name lambda-list &rest body) clause
    (let ((options nil))
      (do () ((not (and (member (car body) '(:report :interactive :test)) (cdr body))))
        (setq options (list* (car body) (if (stringp (cadr body)) (cadr body) `#',(cadr body))
                             options)
              body (cddr body)))
      (values `(%restart :new :name ',name :function ,index :tag ,tag ,@options)
              `(lambda ,lambda-list ,@body)))))

(defun %tying-restarts (form count environment)
  ;; If FORM signals a condition, the COUNT newest restarts are tied to that.
  (let* ((call (macroexpand form environment))
         (operator (and (consp call) (car call)))
         (type (case operator
                 (signal 'simple-condition)
                 (warn 'simple-warning)
                 ((error cerror) 'simple-error))))
    (if (and type (cdr call) (%predefined-p (fdefinition operator)))
        `(%signal-with-restarts #',operator ',type ,count (list ,@(cdr call)))
        form)))

(defun %signal-with-restarts (function type count arguments)
  (let* ((is-cerror (eq function #'cerror))
         (designator (if is-cerror (cdr arguments) arguments))
         (condition (if (and is-cerror (%conditionp (car designator)))
                        (car designator)
                        (%condition-from (car designator) (cdr designator) type))))
    (with-condition-restarts condition (subseq %*restarts* 0 count)
      (if is-cerror
          (apply function (car arguments) condition (cdr designator))
          (funcall function condition)))))

(defmacro restart-case (form &rest clauses &environment environment)
  "Evaluate FORM with a restart for each clause (name lambda-list ...), which unwinds and runs it."
  (let ((tag (gensym)) (caught (gensym)) (restarts nil) (calls nil))
    (dolist (clause clauses)
      (multiple-value-bind (restart function) (%parse-restart-clause clause tag (length calls))
        (push restart restarts)
        (push `(apply ,function (cdr ,caught)) calls)))
    `(let ((,tag (list nil)))
       ,(%attempt tag
                  `(let ((%*restarts* (list* ,@(reverse restarts) %*restarts*)))
                     (progn ,(%tying-restarts form (length clauses) environment)))
                  caught (reverse calls)))))

(defmacro with-simple-restart ((name control &rest arguments) &body body)
  "Run BODY with a restart NAME, which makes this return NIL and T."
  `(restart-case (progn ,@body)
     (,name () :report (lambda (%stream) (format %stream ,control ,@arguments))
       (values nil t))))

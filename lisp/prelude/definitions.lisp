;;;; Global definitions and declarations.

(defun %variable-definition (name documentation &rest forms)
  (unless (symbolp name)
    (%syntax-error "the name of a variable must be a symbol, not ~S" name))
  `(progn ,@forms
          ,@(when documentation `((%set-info ',name 'variable ,documentation)))
          ',name))

(defmacro defvar (name &optional (value nil value-p) documentation)
  "Proclaim NAME special, and give it VALUE unless it has one already."
  (%variable-definition name documentation
                        `(%proclaim-special ',name)
                        (when value-p `(unless (boundp ',name) (set ',name ,value)))))

(defmacro defparameter (name value &optional documentation)
  "Proclaim NAME special, and give it VALUE."
  (%variable-definition name documentation `(%proclaim-special ',name) `(set ',name ,value)))

(defmacro defconstant (name value &optional documentation)
  "Make NAME a constant with VALUE."
  (%variable-definition name documentation `(%define-constant ',name ,value)))

(defmacro define-symbol-macro (name expansion)
  "Make the variable NAME stand for the form EXPANSION."
  (%variable-definition name nil `(%define-symbol-macro ',name ',expansion)))

(defun proclaim (declaration)
  "Put DECLARATION in force globally; only SPECIAL has an effect."
  (when (eq (car declaration) 'special)
    (mapc #'%proclaim-special (cdr declaration)))
  nil)

(defmacro declaim (&rest declarations)
  "Proclaim each of DECLARATIONS, which are not evaluated."
  `(progn ,@(mapcar (lambda (declaration) `(proclaim ',declaration)) declarations)))

(defmacro define-compiler-macro (name lambda-list &body body)
  "Accept a compiler macro, which is never used."
  (declare (ignore lambda-list body))
  `',name)

(defun compiler-macro-function (name &optional environment)
  "Return NIL: compiler macros are not kept."
  (declare (ignore name environment) (%purity :pure))
  nil)

(defun compile (name &optional (definition (fdefinition name) definition-p))
  "Make DEFINITION a function, and the definition of NAME unless that is NIL."
  (let ((function (coerce definition 'function)))
    (when (and name definition-p)
      (%set-fdefinition name function))
    (values (or name function) nil nil)))

(defun compiled-function-p (object)
  "True of every function."
  (declare (%purity :pure))
  (functionp object))

(defmacro with-compilation-unit (options &body body)
  "Evaluate BODY; OPTIONS are ignored."
  (declare (ignore options))
  `(progn ,@body))

(defun documentation (name kind)
  "Return the documentation string of NAME as a FUNCTION, VARIABLE, TYPE or STRUCTURE."
  (or (and (symbolp name) (%info name kind))
      (and (or (eq kind 'function) (functionp name))
           (%function-documentation name))))

(defun %set-documentation (name kind string)
  (%set-info name kind string))

(defconstant lambda-list-keywords
  '(&allow-other-keys &aux &body &environment &key &optional &rest &whole)
  "The symbols that divide a lambda list.")

(defconstant lambda-parameters-limit 8192 "A function has fewer parameters than this.")

(defconstant call-arguments-limit most-positive-fixnum "Only memory limits a call's arguments.")

(defconstant multiple-values-limit most-positive-fixnum "Only memory limits a form's values.")

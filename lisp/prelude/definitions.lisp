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
  (when (and (symbolp name) (constantp name))
    (%syntax-error "~S is a constant, so it cannot be a symbol macro" name))
  (%variable-definition name nil `(%define-symbol-macro ',name ',expansion)))

(defun proclaim (declaration)
  "Put DECLARATION in force globally; only SPECIAL has an effect."
  (dolist (argument (cdr declaration))
    (case (car declaration)
      (special (%proclaim-special argument))
      (declaration (%proclaim-declaration argument))))
  nil)

(defun %proclaim-declaration (name)
  (when (%info name :type)
    (%refuse-declared-type name))
  (%set-info name :declaration t))

(defun %refuse-declared-type (name)
  ;; (DECLARE (name x)) would have two meanings.
  (error "~S cannot name both a type and a declaration" name))

(defmacro declaim (&rest declarations)
  "Proclaim each of DECLARATIONS, which are not evaluated."
  `(progn ,@(mapcar (lambda (declaration) `(proclaim ',declaration)) declarations)))

(defmacro define-compiler-macro (name lambda-list &body body)
  "Define a compiler macro. Only a program that asks for it uses it."
  (let ((form (gensym)) (environment (gensym)) (whole (gensym)))
    `(progn (%set-compiler-macro-function
             ',name
             (lambda (,form ,environment)
               (let ((,whole (if (eq (car ,form) 'funcall) (cons ',name (cddr ,form)) ,form)))
                 ,(if (and (consp lambda-list) (eq (car lambda-list) '&whole))
                      `(destructuring-bind (,(cadr lambda-list)) (list ,form)
                         (funcall ,(%expander-function name (cddr lambda-list) body)
                                  ,whole ,environment))
                      `(funcall ,(%expander-function name lambda-list body) ,whole ,environment)))))
            ,@(and (%body-documentation body)
                   `((%store-documentation ',name 'compiler-macro ,(%body-documentation body))))
            ',name)))

(defun compiler-macro-function (name &optional environment)
  "Return the compiler macro of NAME, unless a local function or macro hides it."
  (and (not (%local-operator-p name environment))
       (if (consp name) (%info (cadr name) :setf-compiler-macro) (%info name :compiler-macro))))

(defun %set-compiler-macro-function (name function &optional (after-environment function))
  (if (consp name)
      (%set-info (cadr name) :setf-compiler-macro after-environment)
      (%set-info name :compiler-macro after-environment)))

(defun compile (name &optional (definition nil definition-p))
  "Make DEFINITION a function, and the definition of NAME unless that is NIL."
  (multiple-value-bind (function warnings-p failure-p)
      (%noting-warnings
       (lambda () (coerce (if definition-p definition (fdefinition name)) 'function)))
    (when (and name definition-p)
      (if (and (symbolp name) (macro-function name))
          (%set-macro-function name function)
          (%set-fdefinition name function)))
    (values (or name function) warnings-p failure-p)))

(defun %noting-warnings (function)
  ;; Three values: that of FUNCTION, whether it warned, and whether of more than style.
  (let ((warnings-p nil) (failure-p nil))
    (values (handler-bind ((warning (lambda (warning)
                                      (setq warnings-p t)
                                      (unless (typep warning 'style-warning)
                                        (setq failure-p t)))))
              (funcall function))
            warnings-p failure-p)))

(defun function-lambda-expression (function)
  "Return NIL, as source is not kept; T, as FUNCTION may be a closure; and its name."
  (unless (functionp function)
    (%type-error function 'function))
  (values nil t (%function-name function)))

(defun %no-function (name)
  ;; What FDEFINITION gives for a macro or a special operator.
  (lambda (&rest arguments) (apply name arguments)))

(defvar *macroexpand-hook* 'funcall "Called with a macro's function, a form and an environment.")

(defun compiled-function-p (object)
  "True of every function."
  (declare (%purity :pure))
  (functionp object))

(defmacro with-compilation-unit (options &body body)
  "Evaluate BODY; OPTIONS are ignored."
  (declare (ignore options))
  `(progn ,@body))

(defconstant lambda-list-keywords
  '(&allow-other-keys &aux &body &environment &key &optional &rest &whole)
  "The symbols that divide a lambda list.")

(defconstant lambda-parameters-limit 8192 "A function has fewer parameters than this.")

(defconstant call-arguments-limit most-positive-fixnum "Only memory limits a call's arguments.")

(defconstant multiple-values-limit most-positive-fixnum "Only memory limits a form's values.")

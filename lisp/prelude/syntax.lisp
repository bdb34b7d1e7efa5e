;;;; What the prelude's macros share.
;;;; Every macro rests on this file, so it uses special forms and builtins only.

(defun %syntax-error (control &rest arguments)
  (declare (%purity :pure))
  (%error 'program-error nil control arguments))

(defun %malformed (message)
  ;; What the expander puts in place of a form that it refuses.
  (%syntax-error "~A" message))

(defun %check-expansions (form count)
  (when (> count 10000)
    (%syntax-error "the expansion of ~S never ends" form)))

(defun %split-body (body)
  ;; Two values: the declarations that begin BODY, and the rest of it.
  (if (and (consp (car body)) (eq (car (car body)) 'declare))
      (multiple-value-bind (declarations forms) (%split-body (cdr body))
        (values (cons (car body) declarations) forms))
      (values nil body)))

(defun %body-documentation (body)
  (multiple-value-bind (declarations forms) (%split-body body)
    (declare (ignore declarations))
    (and (stringp (car forms)) (cdr forms) (car forms))))

(defun %undocumented (body)
  (if (%body-documentation body) (remove (%body-documentation body) body :count 1) body))

(defun %local-operator-p (name environment)
  ;; An environment is a list of (namespace name . meaning).
  (and environment
       (or (and (eq (car (car environment)) 'function) (eq (cadr (car environment)) name))
           (%local-operator-p name (cdr environment)))))

(defun %as-list (object)
  (if (listp object) object (list object)))

(defun %temporary (form)
  (declare (ignore form))
  (gensym))

(defun %symbol (&rest parts)
  (intern (apply #'concatenate 'string (mapcar #'string parts))))

(defun %literal-p (form)
  (cond ((consp form) (eq (car form) 'quote))
        ((symbolp form) (constantp form))
        (t t)))

(defun %variable-p (form environment)
  ;; A symbol macro looks like a variable, but may do anything.
  (and (symbolp form) (eq (macroexpand-1 form environment) form)))

(defun %inert-p (form environment &optional variables)
  ;; True if FORM surely changes nothing and reads none of VARIABLES. Moving the read of a
  ;; variable past such a form cannot be seen, which saves expansions a temporary.
  (cond ((symbolp form) (and (%variable-p form environment) (not (member form variables))))
        ((%literal-p form) t)
        (t (and (member (car form) '(1+ 1- + - * car cdr cddr cadr cons aref svref list
                                     first rest second length mod rem ash logand min max))
                (%all-inert-p (cdr form) environment variables)))))

(defun %all-inert-p (forms environment &optional variables)
  (or (null forms)
      (and (%inert-p (car forms) environment variables)
           (%all-inert-p (cdr forms) environment variables))))

(defun %pairs (operator arguments)
  ;; (a 1 b 2) becomes ((a 1) (b 2)).
  (cond ((null arguments) nil)
        ((null (cdr arguments))
         (%syntax-error "~S has no value for ~S" operator (car arguments)))
        (t (cons (list (car arguments) (car (cdr arguments)))
                 (%pairs operator (cdr (cdr arguments)))))))

(defun %with-value (form environment expander)
  ;; EXPANDER gets a variable that holds the value of FORM; its code must not assign it.
  (if (%variable-p form environment)
      (funcall expander form)
      (let ((value (gensym)))
        `(let ((,value ,form)) ,(funcall expander value)))))

;;; Facts about names (a type's expansion, a place's setter) live here and not on property
;;; lists, which belong to the program.

(defvar %*info* nil)

(defun %info (name kind)
  (%autoload name)
  (and %*info* (cdr (assoc kind (gethash name %*info*)))))

(defun %set-info (name kind value)
  (unless %*info*
    (setq %*info* (make-hash-table)))
  (%set-gethash name %*info* (cons (cons kind value) (gethash name %*info*)))
  value)

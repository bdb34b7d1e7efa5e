;;;; Places: how a form such as (aref a i) is read and written, and how to define new ones.
;;;; An expansion is five values, as the standard has it: temporaries, the forms that they
;;;; hold, the variables for the new value, a form that writes, and a form that reads.

(defun get-setf-expansion (place &optional environment)
  "Return the temporaries, their forms, the store variables, the writer and the reader of PLACE."
  (%expand-place place environment nil))

(defun %resolve-place (place environment &optional (expansions 0))
  ;; PLACE with its macros and abbreviations expanded. A second value names the function that
  ;; writes it, if there is one that takes the same arguments and then the new value.
  (let* ((name (and (consp place) (symbolp (car place)) (car place)))
         (defined (and name (%place-definition name environment))))
    (%check-expansions place expansions)
    (multiple-value-bind (expansion expanded) (if defined place (macroexpand-1 place environment))
      (cond (expanded (%resolve-place expansion environment (1+ expansions)))
            ((symbolp place) place)
            ((null name) (%syntax-error "~S is not a place that can be assigned" place))
            (defined (values place (and (symbolp defined)
                                        (not (macro-function defined environment))
                                        defined)))
            ((%program-defines-p `(setf ,name)) place)
            ((eq name 'the) (%resolve-place (caddr place) environment))
            (t (let ((path (%list-path name)))
                 (cond ((null path) (values place (%builtin-setter name)))
                       ((cdr path)
                        (%resolve-place `(,(car path) (,(cadr path) ,@(cdr place))) environment))
                       (t (%resolve-place (cons (car path) (cdr place)) environment)))))))))

(defun %place-definition (name environment)
  ;; A local function or macro hides it.
  (and (not (%local-operator-p name environment)) (%info name :place)))

(defun %expand-place (place environment keep-variables)
  ;; With KEEP-VARIABLES the caller promises to assign no variable before it writes the place,
  ;; so that an argument that is a variable may need no temporary.
  (multiple-value-bind (place setter) (%resolve-place place environment)
    (let ((defined (and (consp place) (or (%place-definition (car place) environment) setter)))
          (new (gensym)))
      (cond ((symbolp place) (values nil nil (list new) `(setq ,place ,new) place))
            ((functionp defined) (funcall defined place environment))
            ((%standard-expander (car place))
             (funcall (%standard-expander (car place)) place environment))
            (t (multiple-value-bind (temporaries forms arguments)
                   (%name-arguments (cdr place) environment keep-variables)
                 (values temporaries forms (list new)
                         (if defined
                             `(,defined ,@arguments ,new)
                             `(funcall #'(setf ,(car place)) ,new ,@arguments))
                         `(,(car place) ,@arguments))))))))

(defun %name-arguments (forms environment keep-variables)
  ;; Three values: temporaries, the FORMS that need one, and what stands for each of FORMS.
  (when forms
    (multiple-value-bind (temporaries held arguments)
        (%name-arguments (cdr forms) environment keep-variables)
      (let ((form (car forms)))
        (if (or (%literal-p form)
                (and keep-variables (%variable-p form environment) (%all-inert-p held environment)))
            (values temporaries held (cons form arguments))
            (let ((temporary (gensym)))
              (values (cons temporary temporaries) (cons form held)
                      (cons temporary arguments))))))))

(defun %builtin-setter (name)
  ;; The setter of a standard accessor FOO is the function %SET-FOO.
  (when (eq (find-symbol (symbol-name name) :tarai) name)
    (let ((setter (intern (concatenate 'string "%SET-" (symbol-name name)) :tarai)))
      (and (fboundp setter) setter))))

(defun %derive-setf-function (name)
  ;; Called when (SETF NAME) is first looked for, if NAME is the language's.
  (let ((setter (%builtin-setter name))
        (path (%list-path name)))
    (when (or setter path)
      (%set-fdefinition
       `(setf ,name)
       (lambda (new &rest arguments)
         (cond (setter (apply setter (append arguments (list new))))
               ((cdr path) (funcall (fdefinition `(setf ,(car path))) new (apply (cadr path) arguments)))
               (t (apply (fdefinition `(setf ,(car path))) new arguments))))))))

(defun %list-path (name)
  ;; A list accessor in terms of simpler ones: (cadr x) is (car (cdr x)).
  (cdr (assoc name '((first car) (rest cdr) (second car cdr) (third car cddr)
                     (fourth car cdddr) (fifth car cddddr) (sixth second cddddr)
                     (seventh third cddddr) (eighth fourth cddddr) (ninth fifth cddddr)
                     (tenth sixth cddddr)
                     (caar car car) (cadr car cdr) (cdar cdr car) (cddr cdr cdr)
                     (caaar car caar) (caadr car cadr) (cadar car cdar) (caddr car cddr)
                     (cdaar cdr caar) (cdadr cdr cadr) (cddar cdr cdar) (cdddr cdr cddr)
                     (caaaar car caaar) (caaadr car caadr) (caadar car cadar) (caaddr car caddr)
                     (cadaar car cdaar) (cadadr car cdadr) (caddar car cddar) (cadddr car cdddr)
                     (cdaaar cdr caaar) (cdaadr cdr caadr) (cdadar cdr cadar) (cdaddr cdr caddr)
                     (cddaar cdr cdaar) (cddadr cdr cdadr) (cdddar cdr cddar) (cddddr cdr cdddr)))))

;;; The standard places that are more than a call of a setter.

(defun %standard-expander (name)
  (cdr (assoc name '((values . %expand-values-place)
                     (getf . %expand-getf-place) (apply . %expand-apply-place)
                     (ldb . %expand-byte-place) (mask-field . %expand-byte-place)))))

(defun %expand-values-place (place environment)
  (let ((all-temporaries nil) (all-forms nil) (firsts nil) (writers nil) (readers nil))
    (dolist (part (reverse (cdr place)))
      (multiple-value-bind (temporaries forms stores writer reader)
          (get-setf-expansion part environment)
        (setq all-temporaries (append temporaries all-temporaries)
              all-forms (append forms all-forms)
              firsts (cons (car stores) firsts)
              writers (cons `(let ,(cdr stores) ,writer) writers)
              readers (cons reader readers))))
    (values all-temporaries all-forms firsts `(values ,@writers) `(values ,@readers))))

(defun %expand-getf-place (place environment)
  (multiple-value-bind (temporaries forms stores writer reader)
      (get-setf-expansion (cadr place) environment)
    (let ((arguments (mapcar #'%temporary (cddr place)))
          (new (gensym)))
      (values (append temporaries arguments) (append forms (cddr place)) (list new)
              `(multiple-value-bind ,stores (%plist-with ,reader ,(car arguments) ,new)
                 ,writer
                 ,new)
              `(getf ,reader ,@arguments)))))

(defun %plist-with (plist key value)
  (declare (%purity :writes))
  (do ((tail plist (cddr tail)))
      ((null tail) (list* key value plist))
    (when (eq (car tail) key)
      (%set-car (cdr tail) value)
      (return plist))))

(defun %expand-byte-place (place environment)
  (destructuring-bind (name specifier integer) place
    (multiple-value-bind (temporaries forms stores writer reader)
        (get-setf-expansion integer environment)
      (let ((byte (gensym)) (new (gensym)))
        (values (cons byte temporaries) (cons specifier forms) (list new)
                `(multiple-value-bind ,stores
                     (,(if (eq name 'ldb) 'dpb 'deposit-field) ,new ,byte ,reader)
                   ,writer
                   ,new)
                `(,name ,byte ,reader))))))

(defun %expand-apply-place (place environment)
  (declare (ignore environment))
  (destructuring-bind (function &rest forms) (cdr place)
    (unless (and (consp function) (member (car function) '(function quote)))
      (%syntax-error "APPLY is a place only with a named function, not ~S" function))
    (let ((temporaries (mapcar #'%temporary forms))
          (setter (%builtin-setter (cadr function)))
          (new (gensym)))
      (values temporaries forms (list new)
              (if setter
                  `(apply #',setter (append (list* ,@temporaries) (list ,new)))
                  `(apply #'(setf ,(cadr function)) ,new ,@temporaries))
              `(apply ,function ,@temporaries)))))

;;; Defining places. The :PLACE fact of a name is an expander function or the name of a setter.

(defun %extract-environment (lambda-list)
  ;; Two values: the &environment variable (a new one if there is none), and the other parameters.
  (cond ((atom lambda-list) (values (gensym) lambda-list))
        ((eq (car lambda-list) '&environment) (values (cadr lambda-list) (cddr lambda-list)))
        (t (multiple-value-bind (variable others) (%extract-environment (cdr lambda-list))
             (values variable (cons (car lambda-list) others))))))

(defun %expander-function (name lambda-list body)
  ;; Code for a function of a form and an environment that binds LAMBDA-LIST as a macro does.
  (multiple-value-bind (environment parameters) (%extract-environment lambda-list)
    (multiple-value-bind (declarations forms)
        (%split-body (%undocumented body))
      (let ((form (gensym)))
        `(lambda (,form ,environment)
           (destructuring-bind ,(if (and (consp parameters) (eq (car parameters) '&whole))
                                    `(&whole ,(cadr parameters) ,(gensym) ,@(cddr parameters))
                                    (cons (gensym) parameters))
               ,form
             ,@declarations
             (block ,(if (consp name) (cadr name) name) ,@forms)))))))

(defmacro define-setf-expander (name lambda-list &body body)
  "Make (NAME ...) a place; BODY returns the five values of GET-SETF-EXPANSION."
  `(progn (%set-info ',name :place ,(%expander-function name lambda-list body))
          (%set-info ',name 'setf ,(%body-documentation body))
          ',name))

(defun %defsetf-expander (store-count writer-maker)
  (lambda (place environment)
    (multiple-value-bind (temporaries forms arguments) (%name-arguments (cdr place) environment nil)
      (let ((stores (mapcar #'%temporary (make-list store-count))))
        (values temporaries forms stores
                (funcall writer-maker `(,(car place) ,@stores ,@arguments) environment)
                `(,(car place) ,@arguments))))))

(defmacro defsetf (name setter-or-lambda-list &rest more)
  "Make (NAME ...) a place, written by a named setter or by the code that a body returns."
  `(progn (%set-info ',name :place
                     ,(if (listp setter-or-lambda-list)
                          `(%defsetf-expander
                            ,(length (car more))
                            ,(%expander-function name (append (car more) setter-or-lambda-list)
                                                 (cdr more)))
                          `',setter-or-lambda-list))
          (%set-info ',name 'setf ,(if (listp setter-or-lambda-list)
                                       (%body-documentation (cdr more))
                                       (car more)))
          ',name))

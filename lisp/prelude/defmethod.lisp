;;;; DEFGENERIC and DEFMETHOD. A method's body becomes an ordinary function of the method's own
;;;; parameters, named as in (METHOD AREA :AROUND (CIRCLE)) for the counters and traces.

(defun %next-method-use (form environment)
  ;; NIL if FORM surely has no use for the next method, :PLAIN if it has only (CALL-NEXT-METHOD),
  ;; and else :ANY. One of the program's macros may expand into anything.
  (cond ((symbolp form)
         (and (or (member form '(call-next-method next-method-p macrolet symbol-macrolet))
                  (not (%variable-p form environment)))
              :any))
        ((or (atom form) (eq (car form) 'quote)) nil)
        ((and (eq (car form) 'call-next-method) (null (cdr form))) :plain)
        ((and (symbolp (car form)) (%programs-macro-p (car form) environment)) :any)
        (t (do ((tail (copy-list form) (cdr tail)) ; which refuses a circular list
                (use nil (or (%next-method-use (car tail) environment) use)))
               ((or (atom tail) (eq use :any)) use)))))

(defun %programs-macro-p (name environment)
  (let ((function (macro-function name environment)))
    (and function (not (%predefined-p function)))))

(defun %split-documented-body (body)
  ;; Three values: the declarations, the documentation string, and the forms.
  (multiple-value-bind (declarations forms) (%split-body body)
    (if (and (stringp (car forms)) (cdr forms))
        (multiple-value-bind (later rest) (%split-body (cdr forms))
          (values (append declarations later) (car forms) rest))
        (values declarations nil forms))))

(defun %allowing-other-keys (lambda-list)
  ;; The generic function checks the keywords, as another method may accept them.
  (if (and (member '&key lambda-list) (not (member '&allow-other-keys lambda-list)))
      (let ((aux (member '&aux lambda-list)))
        (append (ldiff lambda-list aux) '(&allow-other-keys) aux))
      lambda-list))

(defun %next-method-functions (use same-call checked-name arguments)
  (if (eq use :plain)
      `((call-next-method () ,same-call))
      `((call-next-method (&rest %new)
          ,@(and checked-name `((%check-same-methods #',checked-name ,arguments %new)))
          (if %new (apply %next (%discount %new)) ,same-call))
        (next-method-p () %has-next))))

(defun %safe-code-p (declarations)
  (dolist (declaration declarations)
    (dolist (specifier (cdr declaration))
      (when (and (consp specifier) (eq (car specifier) 'optimize)
                 (intersection '(safety (safety 3)) (cdr specifier) :test #'equal))
        (return-from %safe-code-p t)))))

(defun %check-same-methods (function old new)
  (let ((generic (%generic-of function)))
    (when (and generic new
               (not (equal (%applicable-methods generic old) (%applicable-methods generic new))))
      (error "CALL-NEXT-METHOD was given ~S, to which other methods apply than to ~S" new old))))

(defun %method-maker-code (name label lambda-list declarations body use)
  (let ((head `(%named-lambda ,label ,(%allowing-other-keys lambda-list) ,@declarations))
        ;; The check of new arguments is slow, so only a method that asks for safety has it.
        (checked-name (and (eq use :any) (%safe-code-p declarations) name)))
    `(lambda (%next %has-next)
       ,(cond ((null use) `(,@head ,body))
              ((%fixed-parameters-p lambda-list)
               ;; The next method gets the arguments as they came, whatever the body assigns.
               (let ((copies (mapcar #'%temporary lambda-list)))
                 `(,@head (let ,(mapcar #'list copies lambda-list)
                            (flet ,(%next-method-functions use `(funcall %next ,@copies)
                                                           checked-name `(list ,@copies))
                              ,body)))))
              (t `(lambda (&rest %arguments)
                    (flet ,(%next-method-functions use `(apply %next %arguments)
                                                   checked-name '%arguments)
                      (apply (,@head ,body) (%discount %arguments)))))))))

(defun %fixed-parameters-p (lambda-list)
  (dolist (parameter lambda-list t)
    (when (member parameter lambda-list-keywords)
      (return nil))))

(defun %specializer-code (parameter class-finder)
  (let ((specializer (if (and (consp parameter) (cdr parameter)) (cadr parameter) t)))
    (cond ((and (consp parameter) (cddr parameter))
           (%syntax-error "~S is not a variable and its specializer" parameter))
          ((symbolp specializer) `(,class-finder ',specializer))
          ((%classp specializer) `',specializer)
          ((and (consp specializer) (eq (car specializer) 'eql) (= (length specializer) 2))
           `(list 'eql ,(cadr specializer)))
          (t (%syntax-error "a specializer is a class's name or (EQL form), not ~S" specializer)))))

(defun %specializer-class (name)
  (or (%named-class name) (find-class name)))

(defun %method-label (name qualifiers parameters)
  (let ((*print-case* :upcase) (*print-length* 12) (*print-level* 4) (*print-readably* nil))
    (make-symbol
     (format nil "(METHOD ~S ~{~S ~}~:S)" name qualifiers
             (mapcar (lambda (parameter) (or (cadr (%as-list parameter)) t)) parameters)))))

(defun %method-code (name description environment &optional is-standard)
  ;; Code that makes a method, from what follows the name in a DEFMETHOD.
  (let* ((tail (member-if #'listp description))
         (qualifiers (ldiff description tail))
         (others (progn (%check-list (car tail) "a lambda list")
                        (member-if (lambda (item) (member item lambda-list-keywords)) (car tail))))
         (required (ldiff (car tail) others))
         (lambda-list (append (mapcar (lambda (item) (if (consp item) (car item) item)) required)
                              others)))
    (unless tail
      (%syntax-error "a method of ~S has no lambda list" name))
    (%check-distinct (ldiff lambda-list others) "a method has two parameters named ~S")
    (multiple-value-bind (declarations documentation forms) (%split-documented-body (cdr tail))
      (let ((code
              `(%new-method
                ',qualifiers
                (list ,@(mapcar (lambda (parameter)
                                  (%specializer-code parameter (if is-standard
                                                                   '%standard-class
                                                                   '%specializer-class)))
                                required))
                ',lambda-list
                ,(%method-maker-code
                  name (if is-standard name (%method-label name qualifiers required))
                  lambda-list declarations
                  `(block ,(if (consp name) (cadr name) name)
                     ,@(and is-standard (member '&rest others)
                            `((%discount ,(cadr (member '&rest others)))))
                     ,@forms)
                  (and (not is-standard) (%next-method-use `(,others ,@forms) environment))))))
        (if documentation `(%documented ,code ,documentation) code)))))

(defun %documented (object documentation)
  (%store-documentation object t documentation)
  object)

(defun %define-method (name method)
  (%add-method (%generic-named name nil) method))

(defmacro defmethod (name &rest description &environment environment)
  "Add a method to the generic function NAME: qualifiers, a specialized lambda list, and a body."
  (unless (%function-name-p name)
    (%syntax-error "~S is not a function name" name))
  `(%define-method ',name ,(%method-code name description environment)))

(defun %check-generic-options (options)
  (dolist (option options)
    (unless (and (consp option)
                 (member (car option) '(:method declare :argument-precedence-order :documentation
                                        :method-combination :generic-function-class :method-class)))
      (%syntax-error "~S is not an option of DEFGENERIC" option))
    (when (and (eq (car option) :documentation) (cddr option))
      (%syntax-error "~S has more than one string" option))
    (when (eq (car option) 'declare)
      (dolist (declaration (cdr option))
        (when (member (car declaration) '(special ftype function inline notinline declaration))
          (%syntax-error "DEFGENERIC cannot declare ~S" declaration)))))
  (%check-distinct (remove :method (remove 'declare (mapcar #'car options)))
                   "the option ~S is given twice"))

(defun %define-generic-function (name lambda-list options methods)
  (%check-generic-lambda-list lambda-list)
  (let ((generic (%generic-named name nil)))
    (dolist (method (%generic generic :initial-methods))
      (%remove-method generic method)))
  (flet ((option (key) (cdr (assoc key options))))
    (let* ((function (ensure-generic-function
                      name :lambda-list lambda-list
                           :argument-precedence-order (option :argument-precedence-order)
                           :method-combination (option :method-combination)
                           :documentation (car (option :documentation))
                           :generic-function-class (car (option :generic-function-class))
                           :method-class (car (option :method-class))))
           (generic (%generic-of function)))
      (setf (%generic generic :initial-methods) methods)
      (dolist (method methods function)
        (%add-method generic method)))))

(defmacro defgeneric (name lambda-list &rest options &environment environment)
  "Define the generic function NAME; among its OPTIONS may be methods and a method combination."
  (unless (%function-name-p name)
    (%syntax-error "~S is not a function name" name))
  (%check-generic-options options)
  `(%define-generic-function
    ',name ',lambda-list ',(remove :method options :key #'car)
    (list ,@(mapcar (lambda (option) (%method-code name (cdr option) environment))
                    (remove :method options :key #'car :test-not #'eq)))))

(defmacro defprotocol (name lambda-list documentation &rest methods)
  ;; One of the language's own generic functions, whole.
  `(%define-protocol ',name ',lambda-list ,documentation
                     (list ,@(mapcar (lambda (method) (%method-code name method nil t)) methods))))

(defun %define-protocol (name lambda-list documentation methods)
  (let ((generic (%define-generic name t)))
    (%set-lambda-list generic lambda-list)
    (%store-documentation (%generic generic :function) t documentation)
    (dolist (method methods)
      (setf (%method method :standard) t)
      (%add-method generic method))))

(defun call-next-method (&rest arguments)
  "Within a method, call the next one, with the same arguments unless others are given."
  (declare (ignore arguments))
  (error "CALL-NEXT-METHOD may be used only within a method"))

(defun next-method-p ()
  "Within a method, say whether there is a next one."
  (error "NEXT-METHOD-P may be used only within a method"))

;;;; Generic functions and their methods: how they are made, added and found.

;;; src/eval/dispatch.rs knows the first four fields. ARITY is the number of arguments if that is
;;; fixed. The calls of a STANDARD one are counted among those of the language's own functions.
(defrecord %generic () :cache :arity :standard :name :function :lambda-list :signature :order
  :methods :initial-methods :combination)

;;; MAKER takes the function for CALL-NEXT-METHOD and the answer for NEXT-METHOD-P, and gives the
;;; method's function. A specializer is a class or (EQL object). ACCESSED lists an accessor's slot.
(defrecord %method (:wrapped) :qualifiers :specializers :lambda-list :signature :maker :generic
  :accessed :standard)

;;; What a lambda list accepts. KEYS is NIL without &KEY, and else (&KEY keyword...).
(defrecord %signature () :required :optional :rest :keys :other-keys)

(defun %parse-signature (lambda-list)
  (%check-list lambda-list "a lambda list")
  (let ((signature (%signature :new :optional 0))
        (section nil))
    (dolist (parameter lambda-list signature)
      (if (member parameter lambda-list-keywords)
          (case (setq section parameter)
            (&rest (setf (%signature signature :rest) t))
            (&key (setf (%signature signature :keys) (list '&key)))
            (&allow-other-keys (setf (%signature signature :other-keys) t)))
          (case section
            ((nil) (setf (%signature signature :required)
                         (append (%signature signature :required) (list parameter))))
            (&optional (incf (%signature signature :optional)))
            (&key (let ((name (car (%as-list parameter))))
                    (push (if (consp name) (car name) (intern (symbol-name name) :keyword))
                          (cdr (%signature signature :keys))))))))))

(defun %positional-count (signature)
  (+ (length (%signature signature :required)) (%signature signature :optional)))

(defun %open-ended-p (signature)
  (and (or (%signature signature :rest) (%signature signature :keys)) t))

(defun %accepted-keywords (signatures)
  ;; T stands for any.
  (let ((keys nil))
    (dolist (signature signatures keys)
      (when (%signature signature :other-keys)
        (return t))
      (setq keys (append (cdr (%signature signature :keys)) keys)))))

(defun %unknown-keyword (arguments accepted)
  ;; The tail of ARGUMENTS that begins with a keyword that may not be given.
  (unless (eq accepted t)
    (do ((tail arguments (cddr tail)))
        ((null tail))
      (unless (or (member (car tail) accepted) (eq (car tail) :allow-other-keys))
        (return (and (not (getf arguments :allow-other-keys)) tail))))))

(defun %incongruence (generic method)
  ;; How the signatures differ, or NIL if the method fits.
  (cond ((/= (length (%signature generic :required)) (length (%signature method :required)))
         "in the number of required parameters")
        ((/= (%signature generic :optional) (%signature method :optional))
         "in the number of optional parameters")
        ((not (eq (%open-ended-p generic) (%open-ended-p method)))
         "in whether they have &REST or &KEY")
        ((and (%signature method :keys) (not (%signature method :other-keys))
              (dolist (key (%signature generic :keys))
                (unless (member key (%signature method :keys)) (return t))))
         "in that the method does not accept all the keywords")))

(defun %check-congruence (generic lambda-list signature method)
  (let ((difference (%incongruence signature (%method method :signature))))
    (when difference
      (%syntax-error "the generic function ~S takes ~:S and a method ~:S, which differ ~A"
                     (%generic generic :name) lambda-list (%method method :lambda-list)
                     difference))))

(defun %set-lambda-list (generic lambda-list &optional order)
  (let* ((signature (%parse-signature lambda-list))
         (required (%signature signature :required)))
    (dolist (method (%generic generic :methods))
      (%check-congruence generic lambda-list signature method))
    (when (and order (not (and (= (length order) (length required)) (subsetp required order))))
      (%syntax-error "the precedence order ~S must have each of ~S once" order required))
    (setf (%generic generic :lambda-list) lambda-list
          (%generic generic :signature) signature
          (%generic generic :order) (mapcar (lambda (name) (position name required))
                                            (or order required))
          (%generic generic :arity) (and (zerop (%signature signature :optional))
                                         (not (%open-ended-p signature))
                                         (length required))
          (%generic generic :cache) nil)))

;;; Generic functions

(defun %generic-closure (generic)
  ;; The evaluator knows this closure by its name, and runs it only if the cache has no answer.
  (flet ((%generic-function (&rest arguments) (%call-generic generic (%discount arguments))))
    #'%generic-function))

(defun %generic-function-p (object)
  (declare (%purity :pure))
  (and (%generic-of object) t))

(defun %to-generic (function)
  (or (%generic-of function) (%type-error function 'generic-function)))

(defun %find-generic (name)
  ;; NIL if NAME may be given one: like any other definition, it may replace the language's own.
  (unless (%function-name-p name)
    (%syntax-error "~S is not a function name" name))
  (when (fboundp name)
    (let* ((syntax (and (symbolp name) (or (special-operator-p name) (macro-function name))))
           (definition (or syntax (%untraced-definition name))))
      (or (%generic-of definition)
          (unless (%predefined-p definition)
            (%syntax-error "~S already names ~A, so it cannot be generic"
                           name (if syntax "a macro or a special form" "an ordinary function")))))))

(defun %define-generic (name is-standard)
  (let ((generic (%generic :new :name name :standard is-standard)))
    (%set-fdefinition name (setf (%generic generic :function) (%generic-closure generic)))
    generic))

(defun %generic-named (name is-standard)
  (or (%find-generic name) (%define-generic name is-standard)))

(defun %check-generic-lambda-list (lambda-list)
  (%check-list lambda-list "a lambda list")
  (%check-distinct lambda-list "the lambda list of a generic function has ~S twice")
  (let ((section nil))
    (dolist (parameter lambda-list)
      (when (member parameter lambda-list-keywords)
        (setq section parameter))
      (unless (and (member section '(nil &optional &rest &key &allow-other-keys))
                   (or (symbolp parameter)
                       (and (member section '(&optional &key))
                            (consp parameter) (null (cdr parameter)))))
        (%syntax-error "~S may not be in the lambda list of a generic function" parameter)))))

(defun ensure-generic-function (name &key (lambda-list nil lambda-list-p) argument-precedence-order
                                       declare documentation environment generic-function-class
                                       method-class (method-combination nil combination-p))
  "Return the generic function NAME with these options, and define it if there is none."
  (declare (ignore declare environment))
  (when (and (not (%find-generic name)) (fboundp name))
    (%syntax-error "~S is part of the language, and not a generic function" name))
  (loop for class in (list generic-function-class method-class)
        for standard in '(standard-generic-function standard-method)
        unless (or (null class) (eq class standard) (eq class (%standard-class standard)))
          do (%omitted class "the metaobject protocol"))
  (%check-generic-lambda-list lambda-list)
  (let ((generic (%generic-named name nil)))
    (when (or lambda-list-p argument-precedence-order)
      (%set-lambda-list generic (if lambda-list-p lambda-list (%generic generic :lambda-list))
                        argument-precedence-order))
    (when combination-p
      (setf (%generic generic :combination) (%find-combination (%as-list method-combination))
            (%generic generic :cache) nil))
    (when documentation
      (%store-documentation (%generic generic :function) t documentation))
    (%generic generic :function)))

;;; Methods

(defun %new-method (qualifiers specializers lambda-list maker)
  (%metaobject 'standard-method
               (%method :new :qualifiers qualifiers :specializers specializers
                             :lambda-list lambda-list :signature (%parse-signature lambda-list)
                             :maker maker)))

(defun %same-specializers-p (some others)
  (or (null some)
      (and (if (and (consp (car some)) (consp (car others)))
               (eql (cadr (car some)) (cadr (car others)))
               (eq (car some) (car others)))
           (%same-specializers-p (cdr some) (cdr others)))))

(defun %find-method (generic qualifiers specializers)
  (dolist (method (%generic generic :methods))
    (when (and (equal qualifiers (%method method :qualifiers))
               (%same-specializers-p specializers (%method method :specializers)))
      (return method))))

(defun %derived-lambda-list (lambda-list)
  ;; That of a generic function whose first method has this one.
  (let ((keys (member '&key lambda-list)))
    (append (mapcar (lambda (parameter) (car (%as-list parameter)))
                    (ldiff lambda-list (or keys (member '&aux lambda-list))))
            (and keys '(&key)))))

(defun %add-method (generic method)
  (unless (%generic generic :signature)
    (%set-lambda-list generic (%derived-lambda-list (%method method :lambda-list))))
  (%check-congruence generic (%generic generic :lambda-list) (%generic generic :signature) method)
  (let ((old (%find-method generic (%method method :qualifiers) (%method method :specializers))))
    (when old
      (%remove-method generic old)))
  (setf (%method method :generic) generic)
  (push method (%generic generic :methods))
  (%methods-changed generic method))

(defun %remove-method (generic method)
  (when (eq (%method method :generic) generic)
    (setf (%method method :generic) nil
          (%generic generic :methods) (remove method (%generic generic :methods)))
    (%methods-changed generic method)))

(defun %methods-changed (generic method)
  (setf (%generic generic :cache) nil)
  (unless (%method method :standard)
    (case (%generic generic :name)
      ((make-instance allocate-instance initialize-instance shared-initialize) (%forget-plans))
      (print-object (%print-methods-changed generic))))
  method)

(defprotocol add-method (generic-function method)
  "Add METHOD to GENERIC-FUNCTION, in place of one with the same qualifiers and specializers."
  (((function standard-generic-function) (method method))
   (let ((owner (%method method :generic)))
     (when (and owner (not (eq owner (%generic-of function))))
       (error "~S already belongs to another generic function" method)))
   (%add-method (%generic-of function) method)
   function))

(defprotocol remove-method (generic-function method)
  "Take METHOD out of GENERIC-FUNCTION, if it is there."
  (((function standard-generic-function) (method method))
   (%remove-method (%generic-of function) method)
   function))

(defprotocol find-method (generic-function qualifiers specializers &optional errorp)
  "Return the method with these QUALIFIERS and SPECIALIZERS, each a class or (EQL object)."
  (((function standard-generic-function) qualifiers specializers &optional (errorp t))
   (let* ((generic (%generic-of function))
          (signature (%generic generic :signature)))
     (when (and signature (/= (length specializers) (length (%signature signature :required))))
       (error "~S does not have a required parameter for each of ~:S" function specializers))
     (or (%find-method generic qualifiers
                       (mapcar (lambda (name) (if (symbolp name) (find-class name) name))
                               specializers))
         (when errorp
           (error "~S has no method with the qualifiers ~:S and the specializers ~:S"
                  function qualifiers specializers))))))

(defprotocol compute-applicable-methods (generic-function arguments)
  "Return the methods of GENERIC-FUNCTION that apply to ARGUMENTS, the most specific first."
  (((function standard-generic-function) arguments)
   (%applicable-methods (%generic-of function) arguments)))

(defprotocol method-qualifiers (method)
  "Return the list of the qualifiers of METHOD."
  (((method standard-method)) (%method method :qualifiers)))

(defprotocol function-keywords (method)
  "Return the keywords that METHOD names, and whether it allows others."
  (((method standard-method))
   (let ((signature (%method method :signature)))
     (values (reverse (cdr (%signature signature :keys))) (%signature signature :other-keys)))))

(defprotocol no-applicable-method (generic-function &rest arguments)
  "Called when no method of GENERIC-FUNCTION applies to ARGUMENTS; signals an error."
  ((function &rest arguments)
   (%error 'simple-error nil "there is no method of ~S for the arguments ~:S"
           (list (%generic (%to-generic function) :name) arguments))))

(defprotocol no-next-method (generic-function method &rest arguments)
  "Called by CALL-NEXT-METHOD in METHOD when there is no next one; signals an error."
  ((function method &rest arguments)
   (%error 'simple-error nil "there is no next method after ~S for the arguments ~:S"
           (list method arguments))))

;;;; Calling a generic function: which methods apply, how they combine, and the cache that lets
;;;; src/eval/dispatch.rs go straight to the result the next time.

(defun %call-generic (generic arguments)
  (%check-argument-count generic arguments)
  (dolist (argument arguments)
    (%up-to-date argument))
  (let ((leaf (or (%cached-leaf generic arguments)
                  (%quietly (%remember generic arguments (%new-leaf generic arguments))))))
    (cond ((integerp leaf)
           (let* ((instance (car (last arguments)))
                  (name (%slot (%instance instance :names) '%values leaf)))
             (if (cdr arguments)
                 (%set-slot-value instance name (car arguments))
                 (slot-value instance name))))
          ((consp leaf)
           (%check-keywords generic (nthcdr (cadr leaf) arguments) (cddr leaf))
           (apply (car leaf) arguments))
          (t (apply leaf arguments)))))

(defun %new-leaf (generic arguments)
  (let ((methods (%applicable-methods generic arguments)))
    (cond ((null methods)
           (lambda (&rest arguments)
             (apply #'no-applicable-method (%generic generic :function) (%discount arguments))))
          ((%accessor-leaf generic methods (car (last arguments))))
          (t (let ((function (%combine-methods generic methods))
                   (signatures (cons (%generic generic :signature)
                                     (%signatures methods))))
               (if (find-if (lambda (signature) (%signature signature :keys)) signatures)
                   (list* function (%positional-count (car signatures))
                          (%accepted-keywords signatures))
                   function))))))

(defun %signatures (methods)
  (mapcar (lambda (method) (%method method :signature)) methods))

(defun %check-argument-count (generic arguments)
  (let ((signature (%generic generic :signature))
        (count (length arguments)))
    (when (and signature
               (or (< count (length (%signature signature :required)))
                   (and (not (%open-ended-p signature)) (> count (%positional-count signature)))))
      (%syntax-error "~S takes the arguments ~:S, but was given ~D"
                     (%generic generic :name) (%generic generic :lambda-list) count))))

(defun %check-keywords (generic options keywords)
  (when (oddp (length options))
    (%syntax-error "the keyword arguments ~S of ~S are not in pairs"
                   options (%generic generic :name)))
  (let ((unknown (%unknown-keyword options keywords)))
    (when unknown
      (%syntax-error "no applicable method of ~S takes the keyword ~S"
                     (%generic generic :name) (car unknown)))))

(defun %accessor-leaf (generic methods instance)
  ;; NIL unless all that the call does is to read or write a slot.
  (let* ((accessed (%method (car methods) :accessed))
         (location (and accessed (%slot-location instance (car accessed)))))
    (cond ((or (%generic generic :combination)
               (find-if (lambda (method) (%method method :qualifiers)) methods))
           nil)
          ((atom location) location)
          ((eql (%generic generic :arity) 2)
           (lambda (new object) (declare (ignore object)) (%set-cdr location new)))
          (t (lambda (object)
               (if (eq (cdr location) '%unbound)
                   (slot-value object (car accessed))
                   (cdr location)))))))

;;; Which methods apply

(defun %specializer-rank (specializer argument precedence)
  ;; The lower, the more specific; NIL if it does not apply.
  (if (consp specializer)
      (and (eql (cadr specializer) argument) -1)
      (position specializer precedence)))

(defun %ranks-before-p (some others)
  (and some
       (if (eql (car some) (car others))
           (%ranks-before-p (cdr some) (cdr others))
           (< (car some) (car others)))))

(defun %applicable-methods (generic arguments)
  (let* ((order (%generic generic :order))
         (precedences (mapcar (lambda (index) (%precedence (class-of (nth index arguments)))) order))
         (ranked nil))
    (dolist (method (%generic generic :methods))
      (let ((ranks (mapcar (lambda (index precedence)
                             (%specializer-rank (nth index (%method method :specializers))
                                                (nth index arguments) precedence))
                           order precedences)))
        (unless (member nil ranks)
          (push (cons ranks method) ranked))))
    (mapcar #'cdr (stable-sort ranked #'%ranks-before-p :key #'car))))

;;; The cache is a tree. A branch looks at one argument, by its class or else by its identity. A
;;; leaf is a function, (function start . keywords) if the arguments from START on must be checked,
;;; or the index of a slot.

(defvar %*cached-generics* nil)

(defun %forget-dispatch ()
  (dolist (generic %*cached-generics*)
    (setf (%generic generic :cache) nil))
  (setq %*cached-generics* nil))

(defun %dispatch-levels (generic)
  ;; (index) for an argument whose class matters, and (index object...) where those objects do.
  (let ((levels nil) (top (%standard-class t)))
    (dolist (index (%generic generic :order) levels)
      (let ((objects nil) (by-class nil))
        (dolist (method (%generic generic :methods))
          (let ((specializer (nth index (%method method :specializers))))
            (cond ((consp specializer) (push (cadr specializer) objects))
                  ((not (eq specializer top)) (setq by-class t)))))
        (when by-class (push (list index) levels))
        (do ((tail objects (nthcdr 1024 tail))) ; as many as a branch has room for
            ((null tail))
          (push (cons index (ldiff tail (nthcdr 1024 tail))) levels))))))

(defun %cached-leaf (generic arguments)
  (do ((node (%generic generic :cache) (%branch-child node (nth (%slot node t 0) arguments))))
      ((not (%structure-name node)) node)))

(defun %remember (generic arguments leaf)
  (labels ((with-leaf (branch levels)
             (if levels
                 (let ((branch (or branch (%new-branch (caar levels) (cdar levels))))
                       (argument (nth (caar levels) arguments)))
                   (%branch-with branch argument
                                 (with-leaf (%branch-child branch argument) (cdr levels))))
                 leaf)))
    (unless (%generic generic :cache)
      (pushnew generic %*cached-generics*))
    (setf (%generic generic :cache)
          (with-leaf (%generic generic :cache) (%dispatch-levels generic)))
    leaf))

;;; Method combination

(defmacro %forwarding-lambda (arity form)
  ;; A function of ARITY arguments that evaluates FORM, where (%FORWARD f) passes them on to F.
  (flet ((version (parameters &rest call)
           `(lambda ,parameters
              ,@(and (eq (car parameters) '&rest) '((%discount arguments)))
              (macrolet ((%forward (function) (list* ',(car call) function ',(cdr call))))
                ,form))))
    `(case ,arity
       (1 ,(version '(a) 'funcall 'a))
       (2 ,(version '(a b) 'funcall 'a 'b))
       (3 ,(version '(a b c) 'funcall 'a 'b 'c))
       (t ,(version '(&rest arguments) 'apply 'arguments)))))

(defun %method-function (method next)
  (funcall (%method method :maker)
           (or next
               (let ((function (%generic (%method method :generic) :function)))
                 (lambda (&rest arguments) (apply #'no-next-method function method arguments))))
           (and next t)))

(defun %method-functions (methods)
  (mapcar (lambda (method) (%method-function method nil)) methods))

(defun %chain-methods (methods last)
  ;; The function of the first of METHODS, each of which has the following one as its next.
  (if methods (%method-function (car methods) (%chain-methods (cdr methods) last)) last))

(defun %with-befores (arity befores main)
  (%forwarding-lambda arity (progn (dolist (before befores) (%forward before))
                                   (%forward main))))

(defun %with-afters (arity afters main)
  (%forwarding-lambda arity (multiple-value-bind (&rest values) (%forward main)
                              (dolist (after afters) (%forward after))
                              (if (and (%discount values) (null (cdr values)))
                                  (car values)
                                  (values-list values)))))

(defun %combine-methods (generic methods)
  (let* ((combination (%generic generic :combination))
         (roles (if combination
                    `((,(car combination)) (:around))
                    '(() (:around) (:before) (:after))))
         (arity (%generic generic :arity)))
    (dolist (method methods)
      (unless (member (%method method :qualifiers) roles :test #'equal)
        (invalid-method-error method "its qualifiers mean nothing to the ~S method combination"
                              (if combination (car combination) 'standard))))
    (destructuring-bind (primaries arounds &optional befores afters)
        (mapcar (lambda (role)
                  (remove-if-not (lambda (method) (equal (%method method :qualifiers) role))
                                 methods))
                roles)
      (unless primaries
        (method-combination-error "there is no primary method of ~S among ~S"
                                  (%generic generic :name) methods))
      (let ((main (if combination
                      (%operator-function combination arity primaries)
                      (%chain-methods primaries nil))))
        (when afters
          (setq main (%with-afters arity (%method-functions (reverse afters)) main)))
        (when befores
          (setq main (%with-befores arity (%method-functions befores) main)))
        (%chain-methods arounds main)))))

;;; A generic function's combination is NIL for the standard one, and else (name order). The
;;; :COMBINATION fact of that name is (operator identity-with-one-argument).

(defun %combination-definition (name)
  (or (%info name :combination)
      (and (member name '(+ and append list max min nconc or progn))
           (list name (not (eq name 'list))))))

(defun %find-combination (designator)
  (destructuring-bind (&optional (name 'standard) (order :most-specific-first)) designator
    (cond ((eq name 'standard) nil)
          ((not (%combination-definition name))
           (error "there is no method combination named ~S" name))
          ((member order '(:most-specific-first :most-specific-last)) (list name order))
          (t (%syntax-error "~S is not an order of methods" order)))))

(defun %operator-function (combination arity methods)
  ;; The operator may be a macro or a special form, so this writes code.
  (destructuring-bind (operator identity) (%combination-definition (car combination))
    (let ((functions (%method-functions
                      (if (eq (cadr combination) :most-specific-last) (reverse methods) methods)))
          (parameters (mapcar #'%temporary (make-list (or arity 1)))))
      (if (and identity (null (cdr functions)))
          (car functions)
          (eval `(lambda ,(if arity parameters (cons '&rest parameters))
                   (declare (%standard))
                   ,@(and (not arity) `((%discount ,@parameters)))
                   (,operator ,@(mapcar (lambda (function)
                                          `(,(if arity 'funcall 'apply) ',function ,@parameters))
                                        functions))))))))

(defmacro define-method-combination (name &rest options)
  "Define a method combination in the short form: it applies :OPERATOR to the methods' values."
  (when (and options (listp (car options)))
    (%omitted 'define-method-combination "the long form of method combination"))
  (destructuring-bind (&key (operator name) identity-with-one-argument documentation) options
    `(progn (%set-info ',name :combination '(,operator ,identity-with-one-argument))
            (%set-info ',name 'method-combination ',documentation)
            (%forget-dispatch)
            ',name)))

(defun invalid-method-error (method control &rest arguments)
  "Signal that METHOD cannot be combined with the others, for the reason that CONTROL gives."
  (error "~S is not a valid method: ~?" method control arguments))

(defun method-combination-error (control &rest arguments)
  "Signal that methods cannot be combined, for the reason that CONTROL gives."
  (apply #'error control arguments))

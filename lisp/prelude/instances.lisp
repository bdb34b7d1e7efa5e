;;;; Making instances, initialising them again, and moving them to another class or layout.

(defun %initarg-tail (keys initargs)
  (do ((tail initargs (cddr tail)))
      ((null tail) nil)
    (dolist (key keys)
      (when (eq key (car tail))
        (return-from %initarg-tail tail)))))

(defun %default-initargs (class)
  ;; An alist of each initarg with its most specific default.
  (let ((defaults nil))
    (dolist (ancestor (%precedence class) (nreverse defaults))
      (dolist (default (%class ancestor :direct-defaults))
        (unless (assoc (car default) defaults)
          (push default defaults))))))

(defun %with-defaults (initargs defaults)
  (do ((tail initargs (cddr tail)))
      ((null tail))
    (unless (and (symbolp (car tail)) (cdr tail))
      (%syntax-error "the initargs ~S are not pairs of a symbol and a value" initargs)))
  (dolist (default defaults initargs)
    (unless (%initarg-tail (list (car default)) initargs)
      (setq initargs (append initargs (list (car default) (%initial-value (cdr default))))))))

(defun %fill-slots (instance names initargs)
  ;; From INITARGS; then those of NAMES that have no value, or all for T, from their initforms.
  (dolist (slot (%slot-definitions instance) instance)
    (let ((given (and (%slot-definition slot :initargs)
                      (%initarg-tail (%slot-definition slot :initargs) initargs)))
          (initial (%slot-definition slot :initial))
          (location (%slot-definition slot :location)))
      (cond (given (%set-located instance location (cadr given)))
            ((and initial
                  names (or (eq names t) (member (%slot-definition slot :name) names))
                  (eq (%located instance location) '%unbound))
             (%set-located instance location (%initial-value initial)))))))

(defun %valid-initargs (instance &rest calls)
  ;; Those of the slots, and the keywords of the methods that apply to CALLS, each of which is
  ;; (generic-function argument...). T stands for any.
  (%quietly
    (let ((keys (%accepted-keywords
                 (mapcan (lambda (call)
                           (mapcar (lambda (method) (%method method :signature))
                                   (%applicable-methods (%generic-of (car call)) (cdr call))))
                         calls))))
      (dolist (slot (%slot-definitions instance) keys)
        (unless (eq keys t)
          (setq keys (append (%slot-definition slot :initargs) keys)))))))

(defun %check-initargs (class initargs valid)
  (let ((unknown (%unknown-keyword initargs valid)))
    (when unknown
      (%syntax-error "~S is not an initarg of the class ~S" (car unknown) (%class class :name)))))

;;; A plan says how MAKE-INSTANCE makes the instances of one class. Its STYLE is :DIRECT if the
;;; program has given the initialisation only :AFTER methods, :INITIALIZE if it has at least left
;;; the allocation alone, and else NIL. SHARED-AFTERS and AFTERS are the functions of those methods.
(defrecord %plan () :valid :class :layout :defaults :initargs :style :shared-afters :afters)

(defvar %*plans* nil)

(defun %forget-plans ()
  (when %*plans*
    (dolist (plan %*plans*)
      (setf (%plan plan :valid) nil
            (%class (%plan plan :class) :plan) nil))
    (setq %*plans* nil)
    (%forget-open-code)))

(defun %class-plan (class)
  (or (%class class :plan)
      (%quietly (car (push (setf (%class class :plan) (%make-plan class)) %*plans*)))))

(defun %make-plan (class)
  (let* ((layout (%current-layout class))
         (sample (%allocate layout))
         (calls (list (list #'make-instance class) (list #'allocate-instance class)
                      (list #'shared-initialize sample t) (list #'initialize-instance sample))))
    (destructuring-bind (making allocating sharing initializing)
        (mapcar (lambda (call) (%programs-methods (car call) (cdr call))) calls)
      (flet ((after-p (method) (equal (%method method :qualifiers) '(:after))))
        (%plan :new :valid t :class class :layout layout :defaults (%default-initargs class)
                    :initargs (apply #'%valid-initargs sample calls)
                    :style (cond ((or making allocating
                                      (%programs-methods #'make-instance
                                                         (list (%class class :name))))
                                  nil)
                                 ((every #'after-p (append sharing initializing)) :direct)
                                 (t :initialize))
                    :shared-afters (%method-functions (reverse sharing))
                    :afters (%method-functions (reverse initializing)))))))

(defun %programs-methods (function arguments)
  (remove-if (lambda (method) (%method method :standard))
             (%applicable-methods (%generic-of function) arguments)))

(defun %check-instantiable (class)
  (when (%metaobject-class-p class)
    (%omitted (%class class :name) "the metaobject protocol")))

(defun %make-instance (class initargs)
  (unless (%class class :plan)
    (%check-instantiable class))
  (let* ((plan (%class-plan class))
         (initargs (%with-defaults initargs (%plan plan :defaults))))
    (%check-initargs class initargs (%plan plan :initargs))
    (if (eq (%plan plan :style) :direct)
        (let ((instance (%fill-slots (%allocate (%plan plan :layout)) t initargs)))
          (dolist (after (%plan plan :shared-afters))
            (apply after instance t initargs))
          (dolist (after (%plan plan :afters) instance)
            (apply after instance initargs)))
        (let ((instance (apply #'allocate-instance class initargs)))
          (apply #'initialize-instance instance initargs)
          instance))))

(defprotocol make-instance (class &rest initargs &key &allow-other-keys)
  "Make and initialise an instance of CLASS, which is a class or the name of one."
  (((name symbol) &rest initargs)
   (let* ((class (find-class name))
          (plan (%class class :plan)))
     (if (and plan (%plan plan :style))
         (%make-instance class initargs)
         (apply #'make-instance class initargs))))
  (((class standard-class) &rest initargs) (%make-instance class initargs))
  (((class structure-class) &rest initargs)
   (apply (or (%info (%class class :name) :keyword-constructor)
              (error "~S has no constructor that takes keywords" class))
          initargs))
  (((class class) &rest initargs)
   (error "MAKE-INSTANCE cannot make an instance of ~S" class)))

(defprotocol allocate-instance (class &rest initargs &key &allow-other-keys)
  "Make an instance of CLASS whose slots have no values."
  (((class standard-class) &rest initargs)
   (%check-instantiable class)
   (%allocate (%current-layout class)))
  (((class structure-class) &rest initargs)
   (apply #'%make-structure (%class class :name)
          (make-list (length (%structure-slot-definitions class))))))

(defprotocol initialize-instance (instance &rest initargs &key &allow-other-keys)
  "Fill the slots of a new INSTANCE, by calling SHARED-INITIALIZE."
  ((instance &rest initargs) (apply #'shared-initialize instance t initargs)))

(defprotocol shared-initialize (instance slot-names &rest initargs &key &allow-other-keys)
  "Fill slots from INITARGS, and then the unbound ones of SLOT-NAMES from their initforms."
  (((instance standard-object) slot-names &rest initargs)
   (%fill-slots instance slot-names (%with-defaults initargs nil)))
  (((instance condition) slot-names &rest initargs)
   (%fill-slots instance slot-names (%with-defaults initargs nil))))

(defun %all-fill-slots-p (instance initargs)
  (or (null initargs)
      (dolist (slot (%slot-definitions instance))
        (when (member (car initargs) (%slot-definition slot :initargs))
          (return (%all-fill-slots-p instance (cddr initargs)))))))

(defun %initialize-again (instance slot-names initargs call)
  ;; The methods are asked only about an initarg that fills no slot.
  (unless (%all-fill-slots-p instance initargs)
    (%check-initargs (class-of instance) initargs
                     (%valid-initargs instance call (list #'shared-initialize instance slot-names))))
  (apply #'shared-initialize instance slot-names initargs)
  instance)

(defprotocol reinitialize-instance (instance &rest initargs &key &allow-other-keys)
  "Change the slots of INSTANCE that INITARGS name, by calling SHARED-INITIALIZE."
  ((instance &rest initargs)
   (%initialize-again instance nil initargs (list #'reinitialize-instance instance))))

;;; Another class, or another layout of the same class

(defun %move-instance (instance layout)
  ;; Gives INSTANCE this LAYOUT and the values of the slots that it had. Returns it as it was.
  (let* ((old (copy-structure instance))
         (old-slots (%layout (%instance old :layout) :slots)))
    (setf (%instance instance :layout) layout
          (%instance instance :names) (%layout layout :names)
          (%instance instance :values) (copy-structure (%layout layout :blank)))
    (dolist (slot (%layout layout :slots) old)
      (let ((location (%slot-definition slot :location))
            (old-slot (%find-slot-definition (%slot-definition slot :name) old-slots)))
        (when (and old-slot (integerp location))
          (%set-located instance location (%located old (%slot-definition old-slot :location))))))))

(defun %added-slot-names (old new)
  (let ((old-slots (%layout (%instance old :layout) :slots)))
    (remove-if (lambda (name) (%find-slot-definition name old-slots))
               (%local-slot-names (%layout (%instance new :layout) :slots)))))

(defun %update-instance (instance)
  (let* ((layout (%current-layout (class-of instance)))
         (old (%move-instance instance layout))
         (kept (%local-slot-names (%layout layout :slots)))
         (discarded nil)
         (plist nil))
    (dolist (slot (reverse (%layout (%instance old :layout) :slots)))
      (let ((name (%slot-definition slot :name))
            (location (%slot-definition slot :location)))
        (when (and (integerp location) (not (member name kept)))
          (push name discarded)
          (unless (eq (%located old location) '%unbound)
            (setq plist (list* name (%located old location) plist))))))
    (update-instance-for-redefined-class instance (%added-slot-names old instance)
                                         discarded plist)))

(defprotocol update-instance-for-redefined-class (instance added-slots discarded-slots plist
                                                  &rest initargs &key &allow-other-keys)
  "Initialise the slots that INSTANCE has gained because its class was defined again."
  ((instance added-slots discarded-slots plist &rest initargs)
   (%initialize-again instance added-slots initargs
                      (list #'update-instance-for-redefined-class
                            instance added-slots discarded-slots plist))))

(defprotocol make-instances-obsolete (class)
  "Have each instance of CLASS updated, as for a redefinition, before it is next used."
  (((class symbol)) (make-instances-obsolete (find-class class)) class)
  (((class standard-class)) (%retire-layout class) class))

(defprotocol change-class (instance new-class &rest initargs &key &allow-other-keys)
  "Make INSTANCE an instance of NEW-CLASS, keeping the slots that the two classes share."
  ((instance (new-class symbol) &rest initargs)
   (apply #'change-class instance (find-class new-class) initargs))
  (((instance standard-object) (new-class standard-class) &rest initargs)
   (%check-instantiable (class-of instance))
   (%check-instantiable new-class)
   (apply #'update-instance-for-different-class
          (%move-instance (%up-to-date instance) (%current-layout new-class)) instance initargs)
   instance))

(defprotocol update-instance-for-different-class (previous current
                                                  &rest initargs &key &allow-other-keys)
  "Initialise the slots that CURRENT has gained by CHANGE-CLASS; PREVIOUS is what it was."
  (((previous standard-object) (current standard-object) &rest initargs)
   (%initialize-again current (%added-slot-names previous current) initargs
                      (list #'update-instance-for-different-class previous current))))

;;; A call of MAKE-INSTANCE whose class and initargs are constants follows the plan in line.

(defun %open-code-make-instance (&optional class-form &rest forms)
  (let* ((name (and (consp class-form) (cadr class-form)))
         (class (and name (symbolp name) (find-class name nil)))
         (initargs nil))
    (do ((tail forms (cddr tail)))
        ((not (and (consp (car tail)) (symbolp (cadr (car tail))) (cdr tail)))
         (when tail (setq class nil)))
      (setq initargs (append initargs (list (cadr (car tail)) (cadr tail)))))
    (when (and class (eq (%class class :kind) 'standard-class)
               (not (%metaobject-class-p class)) (%class class :precedence))
      (let* ((plan (%class-plan class))
             (code (and (%plan plan :style) (%plan-code plan initargs))))
        (and code
             `(if (%plan ',plan :valid)
                  ,code
                  (apply #'make-instance ,class-form (list ,@forms))))))))

(defun %plan-code (plan initargs)
  ;; INITARGS has a variable or a constant for each value. NIL if one needs a check at run time.
  (let ((bindings nil) (instance (gensym)) (arguments nil))
    (dolist (default (%plan plan :defaults))
      (unless (%initarg-tail (list (car default)) initargs)
        (push (list (gensym) (%initial-value-code (cdr default))) bindings)
        (setq initargs (append initargs (list (car default) (caar bindings))))))
    (dolist (pair (reverse (%pairs 'make-instance initargs)))
      (setq arguments (list* `',(car pair) (cadr pair) arguments)))
    (unless (or (%initarg-tail '(:allow-other-keys) initargs)
                (%unknown-keyword initargs (%plan plan :initargs)))
      `(let* ,(reverse bindings)
         ,(if (eq (%plan plan :style) :direct)
              `(let ((,instance ,(%filled-instance-code (%plan plan :layout) initargs)))
                 ,@(mapcar (lambda (after) `(funcall ',after ,instance t ,@arguments))
                           (%plan plan :shared-afters))
                 ,@(mapcar (lambda (after) `(funcall ',after ,instance ,@arguments))
                           (%plan plan :afters))
                 ,instance)
              `(let ((,instance (%allocate ',(%plan plan :layout))))
                 (initialize-instance ,instance ,@arguments)
                 ,instance))))))

(defun %initial-value-code (initial)
  (if (consp initial) `',(car initial) `(funcall ',initial)))

(defun %filled-instance-code (layout initargs)
  (let ((locals nil) (shared nil))
    (dolist (slot (reverse (%layout layout :slots)))
      (let* ((location (%slot-definition slot :location))
             (initial (%slot-definition slot :initial))
             (given (%initarg-tail (%slot-definition slot :initargs) initargs))
             (value (cond (given (cadr given))
                          (initial (%initial-value-code initial))
                          (t ''%unbound))))
        (cond ((integerp location) (push value locals))
              (given (push `(%set-cdr ',location ,value) shared))
              (initial (push `(when (eq (cdr ',location) '%unbound) (%set-cdr ',location ,value))
                             shared)))))
    `(progn ,@shared
            (%instance :new :layout ',layout :names ',(%layout layout :names)
                            :values (%make-structure '%values ,@locals)))))

;;; Load forms

(defprotocol make-load-form (object &optional environment)
  "Return a form that makes an object like OBJECT, and perhaps one that initialises it."
  ((object &optional environment)
   (error "there is no MAKE-LOAD-FORM method for ~S" object))
  (((class class) &optional environment)
   (when (eq (%proper-name class) class)
     (error "~S has no name by which to find it again" class))
   `(find-class ',(%class class :name))))

(defun make-load-form-saving-slots (object &key (slot-names nil named) environment)
  "Return a form that allocates an object like OBJECT, and one that gives it the same slots."
  (declare (ignore environment))
  (values `(allocate-instance (find-class ',(%class (class-of object) :name)))
          `(progn ,@(mapcar (lambda (name)
                              (if (slot-boundp object name)
                                  `(setf (slot-value ',object ',name) ',(slot-value object name))
                                  `(slot-makunbound ',object ',name)))
                            (if named slot-names (%local-slot-names (%slot-definitions object)))))))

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
                           (%signatures (%applicable-methods (%generic-of (car call)) (cdr call))))
                         calls))))
      (dolist (slot (%slot-definitions instance) keys)
        (unless (eq keys t)
          (setq keys (append (%slot-definition slot :initargs) keys)))))))

(defun %check-initargs (class initargs valid)
  (let ((unknown (%unknown-keyword initargs valid)))
    (when unknown
      (%syntax-error "~S is not an initarg of the class ~S" (car unknown) (%class class :name)))))

(defun %check-instantiable (class)
  (when (%metaobject-class-p class)
    (%omitted (%class class :name) "the metaobject protocol")))

(defun %make-instance (class initargs)
  (unless (%class class :plan)
    (%check-instantiable class))
  (let* ((plan (%class-plan class))
         (constructor (%constructor plan initargs)))
    (if constructor
        (funcall constructor initargs)
        (let ((initargs (%with-defaults initargs (%plan plan :defaults))))
          (%check-initargs class initargs (%plan plan :initargs))
          (let ((instance (apply #'allocate-instance class initargs)))
            (apply #'initialize-instance instance initargs)
            instance)))))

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
   (let ((old (%move-instance (%up-to-date instance) (%current-layout new-class))))
     ;; An instance that could not be initialised goes back to what it was.
     (unwind-protect (progn (apply #'update-instance-for-different-class old instance initargs)
                            (setq old nil))
       (when old
         (setf (%instance instance :layout) (%instance old :layout)
               (%instance instance :names) (%instance old :names)
               (%instance instance :values) (%instance old :values)))))
   instance))

(defprotocol update-instance-for-different-class (previous current
                                                  &rest initargs &key &allow-other-keys)
  "Initialise the slots that CURRENT has gained by CHANGE-CLASS; PREVIOUS is what it was."
  (((previous standard-object) (current standard-object) &rest initargs)
   (%initialize-again current (%added-slot-names previous current) initargs
                      (list #'update-instance-for-different-class previous current))))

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

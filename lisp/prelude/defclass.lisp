;;;; DEFCLASS, and the parsing of slots and options that DEFINE-CONDITION shares with it.

(defun %check-list (object what)
  (unless (and (listp object) (null (cdr (last object))))
    (%syntax-error "~A must be a list, not ~S" what object)))

(defun %check-distinct (items control)
  ;; CONTROL describes an item that comes twice.
  (do ((tail items (cdr tail)))
      ((null tail))
    (when (member (car tail) (cdr tail))
      (%syntax-error control (car tail)))))

(defun %initial-code (form)
  (if (%literal-p form) `(list ,form) `(lambda () (progn ,form))))

(defun %parse-class-slot (class description)
  ;; Two values: code for the slot's definition, and for its accessors.
  (%check-list (%as-list description) "the description of a slot")
  (let ((name (car (%as-list description)))
        (initargs nil) (initial nil) (shared nil) (accessors nil) (single-options nil))
    (unless (and (symbolp name) (or name (consp description)))
      (%syntax-error "the name of a slot must be a symbol, not ~S" name))
    (flet ((accessor (function kind)
             (push `(%define-accessor ',function ',class ',name ,kind) accessors)))
      (dolist (option (%pairs name (cdr (%as-list description))))
        (let ((key (car option)) (value (cadr option)))
          (unless (case key
                    ((:reader :accessor) (and value (symbolp value)))
                    (:writer (%function-name-p value))
                    (:initarg (symbolp value))
                    (:allocation (member value '(:instance :class)))
                    (:documentation (stringp value))
                    ((:initform :type) t))
            (%syntax-error "the slot ~S cannot have the option ~S ~S" name key value))
          (case key
            (:initarg (push value initargs))
            (:reader (accessor value :reader))
            (:writer (accessor value :writer))
            (:accessor (accessor value :reader) (accessor `(setf ,value) :writer))
            (t (push key single-options)
               (case key
                 (:initform (setq initial (%initial-code value)))
                 (:allocation (setq shared (eq value :class)))))))))
    (%check-distinct single-options "a slot has the option ~S twice")
    (values `(%slot-definition :new :name ',name :initargs ',initargs :initial ,initial
                                    :location ,shared)
            (nreverse accessors))))

(defun %function-name-p (name)
  (or (symbolp name)
      (and (consp name) (eq (car name) 'setf)
           (consp (cdr name)) (symbolp (cadr name)) (null (cddr name)))))

(defun %check-class-options (operator options allowed)
  (dolist (option options)
    (unless (and (consp option) (member (car option) allowed))
      (%syntax-error "~S is not an option of ~S" option operator)))
  (%check-distinct (mapcar #'car options) "the option ~S is given twice"))

(defun %class-definition-code (name supers slots options report)
  (unless (and name (symbolp name))
    (%syntax-error "the name of a class must be a symbol, not ~S" name))
  (%check-list supers "the superclasses")
  (%check-list slots "the slots")
  (dolist (super supers)
    (unless (and super (symbolp super))
      (%syntax-error "~S is not the name of a class" super)))
  (%check-distinct (mapcar (lambda (slot) (car (%as-list slot))) slots)
                   "there are two slots named ~S")
  (let ((defaults (%pairs :default-initargs (cdr (assoc :default-initargs options))))
        (definitions nil)
        (accessors nil))
    (%check-distinct (mapcar #'car defaults) "the initarg ~S has two defaults")
    (dolist (slot (reverse slots))
      (multiple-value-bind (definition its-accessors) (%parse-class-slot name slot)
        (setq definitions (cons definition definitions)
              accessors (append its-accessors accessors))))
    `((%define-class ',name ',supers (list ,@definitions)
                     (list ,@(mapcar (lambda (pair) `(cons ',(car pair) ,(%initial-code (cadr pair))))
                                     defaults))
                     ,report)
      (%set-info ',name 'type ',(cadr (assoc :documentation options)))
      (%remove-accessors ',name)
      ,@accessors)))

(defmacro defclass (name superclasses slots &rest options)
  "Define the class NAME, with SLOTS and the options :DEFAULT-INITARGS and :DOCUMENTATION."
  (let ((metaclass (and (every #'consp options) (assoc :metaclass options))))
    (when (and metaclass (not (eq (cadr metaclass) 'standard-class)))
      (%omitted metaclass "the metaobject protocol")))
  (%check-class-options 'defclass options '(:default-initargs :documentation :metaclass))
  `(progn ,@(%class-definition-code name (or superclasses '(standard-object)) slots options nil)
          (%named-class ',name)))

(defun %define-accessor (name class-name slot kind)
  (let* ((class (%named-class class-name))
         (is-reader (eq kind :reader))
         (lambda-list (if is-reader '(object) '(new object)))
         (method (%new-method nil (if is-reader (list class) (list (%standard-class t) class))
                              lambda-list
                              (constantly (if is-reader
                                              (lambda (object) (slot-value object slot))
                                              (lambda (new object)
                                                (%set-slot-value object slot new)))))))
    (setf (%method method :accessed) (list slot))
    ;; Like those of a structure, its calls are counted among the language's own.
    (%add-method (%generic-named name t) method)
    (%set-info class-name :accessors (cons method (%info class-name :accessors)))))

(defun %remove-accessors (class-name)
  ;; Those of an earlier definition, unless the name has since gone to another class.
  (dolist (method (%info class-name :accessors))
    (%remove-accessor method (%named-class class-name)))
  (%set-info class-name :accessors nil))

(defun %remove-accessor (method class)
  (when (and (%method method :generic) (member class (%method method :specializers)))
    (%remove-method (%method method :generic) method)))

;;;; The slots of instances, conditions and structures, by name. SLOT-VALUE and its setter are
;;;; builtins for a local slot that has a value, and leave all else to this file.

(defun %up-to-date (object)
  (when (and (%instancep object) (%layout (%instance object :layout) :obsolete))
    (%update-instance object))
  object)

(defun %slot-definitions (object)
  (cond ((%instancep object) (%layout (%instance (%up-to-date object) :layout) :slots))
        ((%structure-name object) (%structure-slot-definitions (class-of object)))))

(defun %structure-slot-definitions (class)
  ;; All of them, and not only the direct ones. They are made when they are first needed.
  (or (%class class :direct-slots)
      (let ((index -1))
        (setf (%class class :direct-slots)
              (%quietly (mapcar (lambda (slot)
                                  (%slot-definition :new :name (car slot) :location (incf index)))
                                (cdr (%info (%class class :name) :slots))))))))

(defun %slot-names (slots)
  (remove '%message (mapcar (lambda (slot) (%slot-definition slot :name)) slots)))

(defun %slot-location (object name)
  (let ((slot (%find-slot-definition name (%slot-definitions object))))
    (and slot (%slot-definition slot :location))))

(defun %located (object location)
  ;; The value at LOCATION, which is %UNBOUND if there is none.
  (cond ((consp location) (cdr location))
        ((%instancep object) (%slot (%instance object :values) '%values location))
        (t (%slot object (%structure-name object) location))))

(defun %set-located (object location value)
  (cond ((consp location) (%set-cdr location value))
        ((%instancep object) (%set-slot (%instance object :values) '%values location value))
        (t (%set-slot object (%structure-name object) location value))))

(defun %slot-value (object name)
  (let* ((location (%slot-location object name))
         (value (and location (%located object location))))
    (values (cond ((null location) (slot-missing (class-of object) object name 'slot-value))
                  ((eq value '%unbound) (slot-unbound (class-of object) object name))
                  (t value)))))

(defun %store-slot-value (object name value)
  (let ((location (%slot-location object name)))
    (if location
        (%set-located object location value)
        (slot-missing (class-of object) object name 'setf value))
    value))

(defun (setf slot-value) (value object name)
  (%set-slot-value object name value))

(defun slot-boundp (object name)
  "True if the slot NAME of OBJECT has a value."
  (or (%local-slot-boundp object name)
      (let ((location (%slot-location object name)))
        (if location
            (not (eq (%located object location) '%unbound))
            (and (slot-missing (class-of object) object name 'slot-boundp) t)))))

(defun slot-makunbound (object name)
  "Take away the value of the slot NAME of OBJECT, and return OBJECT."
  (let ((location (%slot-location object name)))
    (cond ((null location) (slot-missing (class-of object) object name 'slot-makunbound))
          ((%instancep object) (%set-located object location '%unbound))
          (t (error "the slot ~S of the structure ~S cannot be unbound" name object)))
    object))

(defun slot-exists-p (object name)
  "True if OBJECT has a slot called NAME."
  (and (%slot-location object name) t))

(defprotocol slot-missing (class object name operation &optional new-value)
  "Called when OBJECT has no slot NAME; signals an error."
  ((class object name operation &optional new-value)
   (%error 'simple-type-error
           (list :datum name :expected-type (cons 'member (%slot-names (%slot-definitions object))))
           "~S has no slot named ~S" (list object name))))

(defprotocol slot-unbound (class instance name)
  "Called when the slot NAME is read and has no value; signals an UNBOUND-SLOT error."
  ((class instance name)
   (restart-case (error 'unbound-slot :name name :instance instance)
     (use-value (value) :report "Use a value this once." value)
     (store-value (value) :report "Store a value in the slot."
       (%set-slot-value instance name value)))))

(defun %with-places (entries instance body place-of)
  (let ((variable (gensym)))
    `(let ((,variable ,instance))
       (symbol-macrolet ,(mapcar (lambda (entry)
                                   (unless (and (consp entry) (consp (cdr entry)) (null (cddr entry))
                                                (symbolp (car entry)) (symbolp (cadr entry)))
                                     (%syntax-error "~S is not a variable and a name" entry))
                                   (list (car entry) (funcall place-of variable (cadr entry))))
                                 entries)
         ,@body))))

(defmacro with-slots (slots instance &body body)
  "Run BODY with each of SLOTS, a name or (variable name), standing for that slot of INSTANCE."
  (%with-places (mapcar (lambda (slot) (if (symbolp slot) (list slot slot) slot)) slots)
                instance body
                (lambda (variable name) `(slot-value ,variable ',name))))

(defmacro with-accessors (accessors instance &body body)
  "Run BODY with the variable of each (variable accessor) standing for that place of INSTANCE."
  (%with-places accessors instance body (lambda (variable name) (list name variable))))

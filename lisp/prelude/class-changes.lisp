;;;; Defining a class, and what defining it again does to its subclasses and instances.

(defun %superclass (name)
  (or (%named-class name) (%set-info name :class (%new-class name nil nil))))

(defun %check-superclasses (class supers)
  (do ((tail supers (cdr tail)))
      ((null tail))
    (let* ((super (car tail))
           (names (list (%class class :name) (%class super :name))))
      (cond ((member class (%ancestors super))
             (error "the class ~S cannot inherit from itself" (car names)))
            ((member super (cdr tail))
             (error "the class ~{~S has the superclass ~S~} twice" names))
            ((eq (%class super :name) t))
            ((member (%class super :kind) '(built-in-class structure-class))
             (error "the class ~{~S cannot inherit from ~S~}, a ~S" names (%class super :kind)))
            ((%metaobject-class-p super) (%omitted (cadr names) "the metaobject protocol"))))))

(defun %metaobject-class-p (class)
  (and (%standard-class-p class)
       (assoc (%class class :name) %*built-in-classes*)
       (not (eq (%class class :name) 'standard-object))))

(defun %class-to-define (name)
  ;; The class that a definition of NAME changes: a new one, unless NAME is its proper name.
  (let ((class (%named-class name)))
    (if (and class
             (eq (%class class :name) name)
             (member (%class class :kind) '(nil standard-class))
             (not (and (%standard-class-p class) (assoc name %*built-in-classes*))))
        class
        (%new-class name nil nil))))

(defun %define-class (name super-names slots defaults report)
  (let* ((class (%class-to-define name))
         (supers (mapcar (lambda (super) (if (eq super name) class (%superclass super)))
                         super-names))
         (old-slots (%class class :direct-slots))
         (is-new (null (%class class :kind))))
    (%check-superclasses class supers)
    (dolist (slot slots)
      (when (%slot-definition slot :location)
        (%share-slot slot (%find-slot-definition (%slot-definition slot :name) old-slots))))
    (%set-superclasses class (if (equal super-names '(t))
                                 (list (%standard-class 'standard-object))
                                 supers))
    (setf (%class class :kind) 'standard-class
          (%class class :direct-slots) slots
          (%class class :direct-defaults) defaults
          (%class class :report) report)
    (%define-type name :class)
    (%set-info name :class class)
    (when (or (not is-new) (%class class :subclasses))
      (%class-changed class))
    (unless (%undefined-ancestor class)
      (%precedence class))
    class))

(defun %initial-value (initial)
  (if (consp initial) (car initial) (funcall initial)))

(defun %share-slot (slot old)
  ;; A slot that was shared before a redefinition keeps its value.
  (let ((initial (%slot-definition slot :initial)))
    (setf (%slot-definition slot :location)
          (or (and old (%slot-definition old :location))
              (cons nil (if initial (%initial-value initial) '%unbound))))))

(defun %class-changed (class)
  (let ((classes (%descendants class)))
    (dolist (class classes)
      (setf (%class class :precedence) nil))
    (%forget-dispatch)
    (%forget-plans)
    (%types-changed)
    (dolist (class classes)
      (when (%class class :layouts)
        (%renew-layouts class)))))

(defun %structure-class-changed (class)
  (%set-superclasses class (%structure-supers (%class class :name)))
  (setf (%class class :direct-slots) nil)
  (%class-changed class))

(defun %renew-layouts (class)
  (let* ((layout (%class class :layout))
         (is-complete (not (%undefined-ancestor class)))
         (slots (and is-complete (%effective-slots class))))
    (dolist (layout (%class class :layouts))
      (setf (%layout layout :precedence) (if is-complete (%precedence class) (%ancestors class))))
    (cond ((null layout))
          ((and is-complete
                (equal (%local-slot-names slots) (%local-slot-names (%layout layout :slots))))
           (setf (%layout layout :slots) slots))
          (t (make-instances-obsolete class)))))

(defun %retire-layout (class)
  ;; With its names wiped out, no quick path finds a slot of an old instance.
  (let ((layout (%class class :layout)))
    (when layout
      (dotimes (index (length (%local-slot-names (%layout layout :slots))))
        (%set-slot (%layout layout :names) '%values index 0))
      (setf (%layout layout :obsolete) t
            (%class class :layout) nil)
      (%forget-dispatch)
      (%forget-plans))))

;;;; Classes, and the layout of their instances. Nothing here needs a generic function.
;;;;
;;;; An instance is a record named %INSTANCE with three fields, which src/eval/dispatch.rs knows:
;;;; its layout, a record of its slots' names, and a record of their values. A class or a method
;;;; is an instance too, with a record of its own kind in place of the values.

(defmacro defrecord (name options &rest fields)
  ;; (NAME object :field) is a place, and (NAME :new :field value ...) makes a record. With the
  ;; option :WRAPPED, the object is an instance that holds the record.
  `(defmacro ,name (object &rest arguments)
     (%record-code ',name ',fields ',options object arguments)))

(defun %record-code (name fields options object arguments)
  (if (eq object :new)
      `(%make-structure ',name ,@(mapcar (lambda (field) (getf arguments field)) fields))
      `(%slot ,(if (member :wrapped options) `(%slot ,object '%instance 2) object)
              ',name ,(position (car arguments) fields))))

(defmacro %quietly (&body body)
  ;; Work that is done once and then kept is left out of the counts, or they would vary with it.
  `(%uncounted (lambda () ,@body)))

(defsetf %slot %set-slot)

(defrecord %instance () :layout :names :values)

;;; A class gets a new layout when its slots change; an instance follows when it is next used.
;;; Rust reads the name and the precedence.
(defrecord %layout () :name :class :precedence :slots :names :blank :obsolete)

;;; KIND names the metaclass. It is NIL while the class has only been named as a superclass.
(defrecord %class (:wrapped) :name :kind :supers :subclasses :direct-slots :direct-defaults
  :report :precedence :layout :layouts :plan)

;;; INITIAL is NIL, a list of a constant, or a function. LOCATION is an index into an instance's
;;; values, or the cons whose cdr holds a shared slot.
(defrecord %slot-definition () :name :initargs :initial :location)

;;; The classes that the language has from the start, but for conditions.
;;; Each entry is (name superclass...).
(defvar %*built-in-classes*
  '((t) (symbol t) (character t) (function t) (sequence t) (array t) (number t) (stream t)
    (package t) (readtable t) (pathname t) (logical-pathname pathname) (random-state t)
    (restart t) (method t) (method-combination t) (structure-object t) (standard-object t)
    (hash-table structure-object) (list sequence) (cons list) (null symbol list)
    (real number) (complex number) (float real) (single-float float) (double-float float)
    (rational real) (ratio rational) (integer rational) (fixnum integer) (bignum integer)
    (vector array sequence) (string vector) (bit-vector vector) (simple-array array)
    (simple-vector vector simple-array) (simple-string string simple-array)
    (simple-bit-vector bit-vector simple-array)
    (file-stream stream) (string-stream stream) (broadcast-stream stream) (echo-stream stream)
    (two-way-stream stream) (synonym-stream stream) (concatenated-stream stream)
    (generic-function function) (standard-generic-function generic-function)
    (standard-method method standard-object) (class standard-object)
    (standard-class class) (built-in-class class) (structure-class class)))

(defmacro %instancep (object)
  `(%structure-typep ,object '%instance))

(defun %classp (object)
  (declare (%purity :pure))
  (and (%instancep object) (%structure-typep (%instance object :values) '%class)))

;;; Metaobjects. The layouts come first and are filled in afterwards, as a class is an instance
;;; of a class.

(defvar %*metaobject-layouts* nil)

(defun %metaobject-layout (kind)
  (unless %*metaobject-layouts*
    (let ((kinds '(standard-class built-in-class structure-class standard-method
                   method-combination)))
      (setq %*metaobject-layouts*
            (mapcar (lambda (name) (cons name (%layout :new :name name))) kinds))
      (%set-get '%instance '%printer (lambda (object stream) (%print-instance object stream)))
      (dolist (entry %*metaobject-layouts*)
        (let ((class (%standard-class (car entry))))
          (setf (%layout (cdr entry) :class) class
                (%layout (cdr entry) :precedence) (%precedence class))))))
  (cdr (assoc kind %*metaobject-layouts*)))

(defun %metaobject (kind record)
  (%instance :new :layout (%metaobject-layout kind) :values record))

(defun %new-class (name kind supers)
  (let ((class (%metaobject (or kind 'standard-class) (%class :new :name name :kind kind))))
    (%set-superclasses class supers)
    class))

(defun %set-superclasses (class supers)
  (dolist (super (%class class :supers))
    (setf (%class super :subclasses) (remove class (%class super :subclasses))))
  (dolist (super supers)
    (push class (%class super :subclasses)))
  (setf (%class class :supers) supers))

(defun %standard-class (name)
  ;; The language's own class of this name, whatever a program has defined; or NIL.
  (or (%info name :standard-class) (%quietly (%make-standard-class name))))

(defun %make-standard-class (name)
  (%metaobject-layout nil)
  (let ((supers (assoc name %*built-in-classes*)))
    (cond ((%info name :standard-class))
          (supers (%set-info name :standard-class
                             (%new-class name (%built-in-kind name (cdr supers))
                                         (mapcar #'%standard-class (cdr supers)))))
          ((assoc name %*standard-conditions*)
           (%set-info name :standard-class (%standard-condition-class name))))))

(defun %built-in-kind (name supers)
  (cond ((eq name 'structure-object) 'structure-class)
        ((or (member name '(standard-object class method method-combination standard-method))
             (member (car supers) '(class function generic-function)))
         'standard-class)
        (t 'built-in-class)))

(defun %named-class (name)
  ;; A structure gets its class when that is first asked for.
  (or (%info name :class)
      (and (eq (%info name :type) :structure)
           (%quietly
             (%set-info name :class (%new-class name 'structure-class (%structure-supers name)))))
      (%standard-class name)))

(defun %structure-supers (name)
  (let ((parent (%structure-parent name)))
    (list (if parent (%named-class parent) (%standard-class 'structure-object)))))

;;; What FIND-CLASS has found, and a branch of a dispatch cache that does the same for CLASS-OF.
(defvar %*found-classes* (make-hash-table :test 'eq))
(defvar %*classes-of* (%new-branch 0 nil))

(defun find-class (name &optional (errorp t) environment)
  "Return the class called NAME. If there is none, signal an error or, without ERRORP, give NIL."
  (declare (ignore environment) (%purity :outside))
  (or (gethash name %*found-classes*)
      (let ((class (if (symbolp name) (%named-class name) (%type-error name 'symbol))))
        (cond ((and class (%class class :kind)) (%set-gethash name %*found-classes* class))
              (errorp (error "there is no class named ~S" name))))))

(defun (setf find-class) (class name &optional errorp environment)
  (declare (ignore errorp environment))
  (unless (or (null class) (%classp class))
    (%type-error class '(or class null)))
  (setq %*classes-renamed* t)
  (%define-type name (and class :class))
  (%set-info name :class class))

;;; Whether any class may have parted from its name.
(defvar %*classes-renamed* nil)

(defun %proper-name (class)
  ;; What stands for CLASS as a type: its name if that still leads to it.
  (let ((name (%class class :name)))
    (if (or (not %*classes-renamed*)
            (and name (symbolp name) (or (eq class (%named-class name)) (%standard-class-p class))))
        name
        class)))

(defun %standard-class-p (class)
  (let ((name (%class class :name)))
    (and (symbolp name) (eq class (%info name :standard-class)))))

(defun class-of (object)
  "Return the class that OBJECT is a direct instance of."
  (declare (%purity :reads))
  (cond ((%instancep object) (%layout (%instance object :layout) :class))
        ((%branch-child %*classes-of* object))
        (t (let ((class (if (%defined-structure-p object)
                            (%named-class (%structure-name object))
                            (%standard-class (%built-in-class-name object)))))
             (setq %*classes-of* (%branch-with %*classes-of* object class))
             class))))

;;; Inheritance

(defun %ancestors (class &optional found)
  ;; CLASS and all that it inherits from, in no useful order.
  (if (member class found)
      found
      (let ((found (cons class found)))
        (dolist (super (%class class :supers) found)
          (setq found (%ancestors super found))))))

(defun %descendants (class &optional found)
  (if (member class found)
      found
      (let ((found (cons class found)))
        (dolist (subclass (%class class :subclasses) found)
          (setq found (%descendants subclass found))))))

(defun %undefined-ancestor (class)
  (dolist (ancestor (%ancestors class))
    (unless (%class ancestor :kind)
      (return ancestor))))

(defun %precedence (class)
  (or (%class class :precedence)
      (let ((undefined (%quietly (%undefined-ancestor class)))
            (supers (%class class :supers)))
        (when undefined
          (error "the class ~S needs its superclass ~S, which is not defined"
                 (%class class :name) (%class undefined :name)))
        (setf (%class class :precedence)
              (%quietly (if (cdr supers)
                            (%sort-ancestors class)
                            (cons class (and supers (%precedence (car supers))))))))))

(defun %sort-ancestors (class)
  ;; Each class comes before its direct superclasses, and those keep their order. Of the classes
  ;; that may come next, the one chosen has the direct subclass that was placed last.
  (let* ((remaining (%ancestors class))
         (orders (mapcar (lambda (class) (cons class (%class class :supers))) remaining))
         (placed nil))
    (flet ((free-p (class)
             (and (member class remaining)
                  (dolist (order orders t)
                    (when (member class (cdr order)) (return nil))))))
      (do ((next class (dolist (subclass placed)
                         (let ((super (find-if #'free-p (%class subclass :supers))))
                           (when super (return super))))))
          ((null next))
        (setq placed (cons next placed)
              remaining (remove next remaining)
              orders (mapcar (lambda (order) (if (eq (car order) next) (cdr order) order))
                             orders))))
    (when remaining
      (error "the superclasses of ~S cannot be put in order: they disagree about ~{~S~^, ~}"
             (%class class :name) (mapcar (lambda (class) (%class class :name)) remaining)))
    (nreverse placed)))

(defun %find-slot-definition (name slots)
  (dolist (slot slots)
    (when (eq (%slot-definition slot :name) name)
      (return slot))))

(defun %effective-slots (class)
  ;; One definition for each name, those of the most general classes first.
  (let ((slots nil) (count 0))
    (dolist (ancestor (reverse (%precedence class)))
      (dolist (direct (%class ancestor :direct-slots))
        (let ((slot (%find-slot-definition (%slot-definition direct :name) slots)))
          (if slot
              (%override-slot slot direct)
              (push (copy-structure direct) slots)))))
    (setq slots (nreverse slots))
    (dolist (slot slots slots)
      (unless (%slot-definition slot :location)
        (setf (%slot-definition slot :location) count)
        (setq count (1+ count))))))

(defun %override-slot (slot direct)
  (setf (%slot-definition slot :initargs)
        (append (%slot-definition direct :initargs) (%slot-definition slot :initargs))
        (%slot-definition slot :initial)
        (or (%slot-definition direct :initial) (%slot-definition slot :initial))
        (%slot-definition slot :location)
        (%slot-definition direct :location)))

(defun %local-slot-names (slots)
  (let ((names nil))
    (dolist (slot slots (nreverse names))
      (when (integerp (%slot-definition slot :location))
        (push (%slot-definition slot :name) names)))))

(defun %current-layout (class)
  (or (%class class :layout)
      (%quietly (car (push (setf (%class class :layout) (%make-layout class))
                           (%class class :layouts))))))

(defun %make-layout (class)
  (let* ((slots (%effective-slots class))
         (names (%local-slot-names slots)))
    (%layout :new :name (%class class :name) :class class :precedence (%precedence class)
                  :slots slots :names (apply #'%make-structure '%values names)
                  :blank (apply #'%make-structure '%values
                                (make-list (length names) :initial-element '%unbound)))))

(defun %allocate (layout)
  (%instance :new :layout layout :names (%layout layout :names)
                  :values (copy-structure (%layout layout :blank))))

(defprotocol class-name (class)
  "Return the name of CLASS."
  (((class class)) (%class class :name)))

(defprotocol (setf class-name) (name class)
  "Change the name of CLASS; FIND-CLASS is not affected."
  ((name (class class))
   (setq %*classes-renamed* t)
   (dolist (layout (%class class :layouts))
     (setf (%layout layout :name) name))
   (setf (%class class :name) name)))

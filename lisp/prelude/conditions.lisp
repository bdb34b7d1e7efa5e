;;;; Condition types, which are classes that inherit from CONDITION.

;;; Each entry is (name parents report slot...), and a slot is (name initarg [initial-value]).
(defvar %*standard-conditions*
  '((condition (t) nil (%message %message nil))
    (serious-condition (condition))
    (error (serious-condition))
    (storage-condition (serious-condition))
    (warning (condition))
    (style-warning (warning))
    (simple-condition (condition) %report-simple-condition
     (%format-control :format-control nil) (%format-arguments :format-arguments nil))
    (simple-error (simple-condition error))
    (simple-warning (simple-condition warning))
    (type-error (error) %report-type-error (%datum :datum) (%expected-type :expected-type))
    (simple-type-error (simple-condition type-error))
    (program-error (error))
    (control-error (error))
    (package-error (error) nil (%package :package))
    (parse-error (error))
    (print-not-readable (error) %report-not-readable (%object :object))
    (cell-error (error) nil (%name :name))
    (unbound-variable (cell-error) %report-unbound-variable)
    (undefined-function (cell-error) %report-undefined-function)
    (unbound-slot (cell-error) %report-unbound-slot (%instance :instance))
    (arithmetic-error (error) %report-arithmetic-error
     (%operation :operation nil) (%operands :operands nil))
    (division-by-zero (arithmetic-error))
    (floating-point-overflow (arithmetic-error))
    (floating-point-underflow (arithmetic-error))
    (floating-point-inexact (arithmetic-error))
    (floating-point-invalid-operation (arithmetic-error))
    (file-error (error) nil (%pathname :pathname))
    (stream-error (error) nil (%stream :stream))
    (end-of-file (stream-error))
    (reader-error (parse-error stream-error))))

(defun %standard-condition-class (name)
  (destructuring-bind (parents &optional report &rest slots)
      (cdr (assoc name %*standard-conditions*))
    (let ((class (%new-class name 'standard-class (mapcar #'%standard-class parents))))
      (setf (%class class :report) report
            (%class class :direct-slots)
            (mapcar (lambda (slot)
                      (%slot-definition :new :name (car slot) :initargs (list (cadr slot))
                                             :initial (cddr slot)))
                    slots))
      class)))

(defun %conditionp (object)
  (declare (%purity :pure))
  (and (%instancep object) (%instance-of-p object (load-time-value (%standard-class 'condition)))))

(defun %find-condition-class (type)
  ;; A program may have a structure called CONDITION or WARNING.
  (flet ((checked (class)
           (and class (%class class :kind)
                (member (load-time-value (%standard-class 'condition)) (%precedence class))
                class)))
    (cond ((symbolp type) (or (checked (%info type :class)) (checked (%standard-class type))))
          ((%classp type) (checked type)))))

(defun %condition-class (type)
  (or (%find-condition-class type)
      (%error 'simple-type-error
              (list :datum type :expected-type '(satisfies %find-condition-class))
              "~S is not a condition type" (list type))))

(defun %make-condition (type initargs message)
  (let* ((class (%condition-class type))
         (condition (%fill-slots (%allocate (%current-layout class)) t
                                 (%with-defaults initargs (%default-initargs class)))))
    (%set-slot-value condition '%message message)
    condition))

(defun make-condition (type &rest initargs)
  "Make a condition of TYPE, with its slots filled from INITARGS."
  (%make-condition type initargs nil))

(defun %report-condition (condition stream)
  (let* ((layout (%instance condition :layout))
         (report (or (and (slot-boundp condition '%message) (slot-value condition '%message))
                     (dolist (class (%layout layout :precedence))
                       (when (%class class :report)
                         (return (%class class :report)))))))
    (cond ((stringp report) (write-string report stream))
          (report (funcall report condition stream))
          (t (let ((*package* (find-package :keyword)))
               (format stream "Condition ~S was signalled." (%layout layout :name)))))))

(defun %report-simple-condition (condition stream)
  (apply #'format stream (or (simple-condition-format-control condition) "")
         (simple-condition-format-arguments condition)))

(defun %report-type-error (condition stream)
  (format stream "The value ~S is not of type ~S"
          (type-error-datum condition) (type-error-expected-type condition)))

(defun %report-not-readable (condition stream)
  (let ((*print-readably* nil))
    (format stream "~S cannot be printed readably." (print-not-readable-object condition))))

(defun %report-unbound-variable (condition stream)
  (format stream "The variable ~S is unbound." (cell-error-name condition)))

(defun %report-undefined-function (condition stream)
  (format stream "The function ~S is undefined." (cell-error-name condition)))

(defun %report-unbound-slot (condition stream)
  ;; Printing the instance might need this very slot.
  (format stream "The slot ~S is unbound in an instance of ~S."
          (cell-error-name condition) (type-of (unbound-slot-instance condition))))

(defun %report-arithmetic-error (condition stream)
  (format stream "arithmetic error ~S signalled~@[~%Operation was ~S.~]" (type-of condition)
          (and (arithmetic-error-operation condition)
               (cons (arithmetic-error-operation condition) (arithmetic-error-operands condition)))))

(defmacro define-condition (name parents &optional slots &rest options)
  "Define the condition type NAME, with SLOTS and the options :REPORT and :DEFAULT-INITARGS."
  (%check-class-options 'define-condition options '(:report :default-initargs :documentation))
  (let ((report (cadr (assoc :report options)))
        (parents (or parents '(condition))))
    `(progn (mapc #'%condition-class ',parents)
            ,@(%class-definition-code
               name parents slots options
               (if (or (null report) (stringp report))
                   report
                   `(lambda (%condition %stream) (funcall #',report %condition %stream))))
            ',name)))

(defun %condition-slot (condition type name)
  (declare (%purity :reads))
  (unless (%instance-of-p condition (%standard-class type))
    (%type-error condition type))
  (slot-value condition name))

(defun simple-condition-format-control (condition)
  "Return the format control string of a SIMPLE-CONDITION."
  (declare (%purity :reads))
  (%condition-slot condition 'simple-condition '%format-control))

(defun simple-condition-format-arguments (condition)
  "Return the format arguments of a SIMPLE-CONDITION."
  (declare (%purity :reads))
  (%condition-slot condition 'simple-condition '%format-arguments))

(defun type-error-datum (condition)
  "Return the object that caused a TYPE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'type-error '%datum))

(defun type-error-expected-type (condition)
  "Return the type that was wanted in a TYPE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'type-error '%expected-type))

(defun cell-error-name (condition)
  "Return the name of the variable, function or slot in a CELL-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'cell-error '%name))

(defun unbound-slot-instance (condition)
  "Return the instance in an UNBOUND-SLOT error."
  (declare (%purity :reads))
  (%condition-slot condition 'unbound-slot '%instance))

(defun arithmetic-error-operation (condition)
  "Return the operation that caused an ARITHMETIC-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'arithmetic-error '%operation))

(defun arithmetic-error-operands (condition)
  "Return the operands that caused an ARITHMETIC-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'arithmetic-error '%operands))

(defun file-error-pathname (condition)
  "Return the name of the file in a FILE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'file-error '%pathname))

(defun stream-error-stream (condition)
  "Return the stream in a STREAM-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'stream-error '%stream))

(defun package-error-package (condition)
  "Return the package, or its name, in a PACKAGE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'package-error '%package))

(defun print-not-readable-object (condition)
  "Return the object in a PRINT-NOT-READABLE error."
  (declare (%purity :reads))
  (%condition-slot condition 'print-not-readable '%object))

;;;; Condition types. A condition is a structure named after its type, with three slots: the
;;;; names of all its types, an alist of its slots' values, and a message or NIL.
;;;; A type's definition is a list (parents slots default-initargs report), where a slot is
;;;; (name initargs initial-value-function) and a default initarg is (initarg . function).

(defvar %*standard-conditions*
  '((condition ())
    (serious-condition (condition))
    (error (serious-condition))
    (storage-condition (serious-condition))
    (warning (condition))
    (style-warning (warning))
    (simple-condition (condition) ((format-control (:format-control))
                                   (format-arguments (:format-arguments) list))
     () %report-simple-condition)
    (simple-error (simple-condition error))
    (simple-warning (simple-condition warning))
    (type-error (error) ((datum (:datum)) (expected-type (:expected-type))) () %report-type-error)
    (simple-type-error (simple-condition type-error))
    (program-error (error))
    (control-error (error))
    (package-error (error) ((package (:package))))
    (parse-error (error))
    (print-not-readable (error) ((object (:object))))
    (cell-error (error) ((name (:name))))
    (unbound-variable (cell-error) () () %report-unbound-variable)
    (undefined-function (cell-error) () () %report-undefined-function)
    (unbound-slot (cell-error))
    (arithmetic-error (error) ((operation (:operation) list) (operands (:operands) list)))
    (division-by-zero (arithmetic-error))
    (floating-point-overflow (arithmetic-error))
    (floating-point-underflow (arithmetic-error))
    (floating-point-inexact (arithmetic-error))
    (floating-point-invalid-operation (arithmetic-error))
    (file-error (error) ((pathname (:pathname))))
    (stream-error (error) ((stream (:stream))))
    (end-of-file (stream-error))
    (reader-error (parse-error stream-error))))

(defun %condition-definition (name)
  (and (symbolp name)
       (or (%info name :condition) (cdr (assoc name %*standard-conditions*)))))

(defun %condition-precedence (name)
  ;; NAME and its ancestors, each before its own parents.
  (let ((definition (or (%condition-definition name) (error "~S is not a condition type" name)))
        (precedence nil))
    (dolist (parent (reverse (car definition)) (cons name precedence))
      (dolist (type (reverse (%condition-precedence parent)))
        (unless (member type precedence)
          (push type precedence))))))

(defun %conditionp (object)
  (declare (%purity :pure))
  (let ((name (%structure-name object)))
    (and name (eq (%structure-parent name) '%condition))))

(defun %condition-typep (object type)
  (declare (%purity :pure))
  (and (%conditionp object) (member type (%slot object '%condition 0)) t))

(defun %initarg-tail (keys initargs)
  (do ((tail initargs (cddr tail)))
      ((or (null tail) (member (car tail) keys)) tail)))

(defun %condition-slot-values (precedence initargs)
  (let ((definitions (mapcar #'%condition-definition precedence))
        (values nil))
    (dolist (definition definitions)
      (dolist (default (third definition))
        (unless (%initarg-tail (list (car default)) initargs)
          (setq initargs (append initargs (list (car default) (funcall (cdr default))))))))
    ;; Several types may describe one slot; an initarg of any beats an initial value of any.
    (dolist (from-initargs '(t nil) values)
      (dolist (definition definitions)
        (dolist (slot (second definition))
          (let ((given (%initarg-tail (second slot) initargs)))
            (cond ((assoc (car slot) values))
                  (given (push (cons (car slot) (cadr given)) values))
                  ((and (third slot) (not from-initargs))
                   (push (cons (car slot) (funcall (third slot))) values)))))))))

(defun %make-condition (type initargs message)
  (let ((precedence (%condition-precedence type)))
    (unless (get type '%printer)
      (dolist (name (list '%condition type))
        (unless (get name '%printer)
          (%define-structure name (and (eq name type) '%condition) '(types slots message))
          (%set-get name '%printer #'%print-condition))))
    (%make-structure type precedence (%condition-slot-values precedence initargs) message)))

(defun make-condition (type &rest initargs)
  "Make a condition of TYPE, with its slots filled from INITARGS."
  (%make-condition type initargs nil))

(defun %condition-slot (condition type name)
  (declare (%purity :reads))
  (unless (%condition-typep condition type)
    (%type-error condition type))
  (cdr (or (assoc name (%slot condition '%condition 1))
           (%error 'unbound-slot (list :name name)
                   "the slot ~S of this ~S has no value" (list name (type-of condition))))))

(defun %set-condition-slot (condition type name value)
  (declare (%purity :writes))
  (unless (%condition-typep condition type)
    (%type-error condition type))
  (%set-slot condition '%condition 1 (acons name value (%slot condition '%condition 1)))
  value)

(defun %print-condition (condition stream)
  (let ((type (%structure-name condition))
        (report (or (%slot condition '%condition 2)
                    (dolist (type (%slot condition '%condition 0))
                      (let ((report (fourth (%condition-definition type))))
                        (when report (return report)))))))
    (cond (*print-escape* (format stream "#<~S>" type))
          ((stringp report) (write-string report stream))
          (report (funcall report condition stream))
          (t (format stream "Condition ~S was signalled." type)))))

(defun %report-simple-condition (condition stream)
  (apply #'format stream (simple-condition-format-control condition)
         (simple-condition-format-arguments condition)))

(defun %report-type-error (condition stream)
  (format stream "The value ~S is not of type ~S"
          (type-error-datum condition) (type-error-expected-type condition)))

(defun %report-unbound-variable (condition stream)
  (format stream "The variable ~S is unbound." (cell-error-name condition)))

(defun %report-undefined-function (condition stream)
  (format stream "The function ~S is undefined." (cell-error-name condition)))

(defun %parse-condition-slot (type description)
  ;; Two values: code for the slot's description, and the definitions of its accessors.
  (let ((name (car (%as-list description)))
        (initargs nil) (initial nil) (definitions nil))
    (flet ((reader (function)
             (push (%standard-function function '(object) :reads
                                      `(%condition-slot object ',type ',name))
                   definitions))
           (writer (function)
             (push (%standard-function function '(new object) :writes
                                      `(%set-condition-slot object ',type ',name new))
                   definitions)))
      (dolist (option (%pairs 'define-condition (cdr (%as-list description))))
        (destructuring-bind (key value) option
          (case key
            (:initarg (push value initargs))
            (:initform (setq initial `(lambda () ,value)))
            (:reader (reader value))
            (:writer (writer value))
            (:accessor (reader value) (writer `(setf ,value)))
            ((:type :documentation :allocation))
            (t (%syntax-error "~S is not an option of a condition's slot" key))))))
    (values `(list ',name ',initargs ,initial) definitions)))

(defun %define-condition (name parents slots defaults report)
  (dolist (parent parents)
    (when (member name (%condition-precedence parent))
      (error "the condition type ~S cannot inherit from itself" name)))
  (%set-info name :condition (list parents slots defaults report)))

(defmacro define-condition (name parents &optional slots &rest options)
  "Define the condition type NAME, with SLOTS and the options :REPORT and :DEFAULT-INITARGS."
  (let ((report (cadr (assoc :report options)))
        (defaults (%pairs :default-initargs (cdr (assoc :default-initargs options))))
        (descriptions nil)
        (accessors nil))
    (dolist (option options)
      (unless (member (car option) '(:report :default-initargs :documentation))
        (%syntax-error "~S is not an option of DEFINE-CONDITION" option)))
    (dolist (slot (reverse slots))
      (multiple-value-bind (description definitions) (%parse-condition-slot name slot)
        (push description descriptions)
        (setq accessors (append definitions accessors))))
    `(progn (%define-condition
             ',name ',(or parents '(condition)) (list ,@descriptions)
             (list ,@(mapcar (lambda (pair) `(cons ',(car pair) (lambda () ,(cadr pair))))
                             defaults))
             ,(if (consp report) `#',report `',report))
            (%set-info ',name 'type ,(cadr (assoc :documentation options)))
            ,@accessors
            ',name)))

(defun simple-condition-format-control (condition)
  "Return the format control string of a SIMPLE-CONDITION."
  (declare (%purity :reads))
  (%condition-slot condition 'simple-condition 'format-control))

(defun simple-condition-format-arguments (condition)
  "Return the format arguments of a SIMPLE-CONDITION."
  (declare (%purity :reads))
  (%condition-slot condition 'simple-condition 'format-arguments))

(defun type-error-datum (condition)
  "Return the object that caused a TYPE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'type-error 'datum))

(defun type-error-expected-type (condition)
  "Return the type that was wanted in a TYPE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'type-error 'expected-type))

(defun cell-error-name (condition)
  "Return the name of the variable or function in a CELL-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'cell-error 'name))

(defun arithmetic-error-operation (condition)
  "Return the operation that caused an ARITHMETIC-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'arithmetic-error 'operation))

(defun arithmetic-error-operands (condition)
  "Return the operands that caused an ARITHMETIC-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'arithmetic-error 'operands))

(defun file-error-pathname (condition)
  "Return the name of the file in a FILE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'file-error 'pathname))

(defun stream-error-stream (condition)
  "Return the stream in a STREAM-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'stream-error 'stream))

(defun package-error-package (condition)
  "Return the package, or its name, in a PACKAGE-ERROR."
  (declare (%purity :reads))
  (%condition-slot condition 'package-error 'package))

(defun print-not-readable-object (condition)
  "Return the object in a PRINT-NOT-READABLE error."
  (declare (%purity :reads))
  (%condition-slot condition 'print-not-readable 'object))

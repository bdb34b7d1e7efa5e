;;;; Signalling and handling conditions. Handlers run before anything unwinds.

;;; A list with one alist of (type . handler) for each HANDLER-BIND, innermost first.
(defvar %*handlers* nil)
(defvar %*handlers-running* 0)

(defun %condition-from (datum arguments simple-type)
  (cond ((%conditionp datum) datum)
        ((symbolp datum) (%make-condition datum arguments nil))
        ((or (stringp datum) (functionp datum))
         (%make-condition simple-type (list :format-control datum :format-arguments arguments) nil))
        (t (%type-error datum '(or string symbol condition)))))

(defun %run-handlers (condition)
  (do ((clusters %*handlers* (cdr clusters)))
      ((null clusters) nil)
    ;; A handler sees only the handlers outside its own HANDLER-BIND.
    (let ((%*handlers* (cdr clusters))
          (%*handlers-running* (%handler-depth (1+ %*handlers-running*))))
      (dolist (binding (car clusters))
        (when (typep condition (car binding))
          (funcall (cdr binding) condition))))))

(defun signal (datum &rest arguments)
  "Offer a condition to the handlers; return NIL if none takes control."
  (%run-handlers (%condition-from datum arguments 'simple-condition)))

(defun error (datum &rest arguments)
  "Signal an error: a format string, a type or a condition. Unhandled, it ends the program."
  (declare (%purity :pure))
  (let ((condition (%condition-from datum arguments 'simple-error)))
    (%run-handlers condition)
    (%fail (princ-to-string condition))))

(defun cerror (continue-message datum &rest arguments)
  "The same as ERROR, as there are no restarts to continue with."
  (declare (ignore continue-message) (%purity :pure))
  (apply #'error datum arguments))

(defun %error (type initargs control arguments)
  ;; An error of a standard TYPE with a message of its own. It may quote data of any size.
  (declare (%purity :pure))
  (error (%make-condition type initargs
                          (lambda (condition stream)
                            (declare (ignore condition))
                            (let ((*print-length* 20) (*print-level* 6))
                              (apply #'format stream control arguments))))))

(defun %type-error (datum type)
  (declare (%purity :pure))
  (%error 'type-error (list :datum datum :expected-type type)
          "the value ~S is not of type ~S" (list datum type)))

(defun %implied-initargs (type &key operands type-text limit &allow-other-keys)
  ;; The slots that follow from what a builtin said of its error, and from its arguments.
  (case type
    (type-error (list :expected-type
                      (if limit `(integer 0 (,limit)) (%read-standard-type type-text))))
    (file-error (list :pathname (car operands)))
    ((stream-error end-of-file reader-error)
     (list :stream (cond ((find-if #'streamp operands))
                         ((stringp (car operands)) (make-string-input-stream (car operands)))
                         (t *standard-input*))))))

(defun %read-standard-type (text)
  (with-standard-io-syntax (values (read-from-string text))))

(defun %signal-builtin-error (type message &rest initargs)
  ;; Called by the interpreter, which ends the program if this returns.
  (%run-handlers
   (%make-condition type
                    (append initargs (apply #'%implied-initargs type initargs)
                            (list :format-control "~A" :format-arguments (list message)))
                    message)))

(defvar %*warning* nil)

(defun warn (datum &rest arguments)
  "Signal a warning, and print it on *ERROR-OUTPUT* unless a handler muffles it."
  (let ((condition (%condition-from datum arguments 'simple-warning)))
    (unless (typep condition 'warning)
      (%type-error condition 'warning))
    (catch '%muffle-warning
      (let ((%*warning* condition))
        (%run-handlers condition))
      (format *error-output* "~&WARNING: ~A~%" condition))
    nil))

(defun muffle-warning (&optional condition)
  "From a handler, make the WARN in progress return without printing."
  (declare (ignore condition))
  (if %*warning*
      (throw '%muffle-warning nil)
      (%error 'control-error nil "there is no warning to muffle" nil)))

(defmacro assert (test &optional places datum &rest arguments)
  "Signal an error, described by DATUM and ARGUMENTS if given, unless TEST is true."
  (declare (ignore places))
  `(unless ,test
     ,(if datum
          `(error ,datum ,@arguments)
          `(error "The assertion ~S failed." ',test))))

(defun %check-type-failed (place value type description)
  (declare (%purity :pure))
  (%error 'simple-type-error (list :datum value :expected-type type)
          "The value of ~S is ~S, which is not ~A."
          (list place value (or description (format nil "of type ~S" type)))))

(defmacro check-type (place type &optional description &environment environment)
  "Signal a type error unless the value of PLACE is of TYPE."
  (%with-value place environment
               (lambda (value)
                 `(unless ,(%type-test value type)
                    (%check-type-failed ',place ,value ',type ,description)))))

(defmacro handler-bind (bindings &body body)
  "Run BODY; for each (type handler), call the handler on conditions of that type."
  `(let ((%*handlers*
           (cons (list ,@(mapcar (lambda (binding)
                                   (destructuring-bind (type handler) binding
                                     `(cons ',type ,handler)))
                                 bindings))
                 %*handlers*)))
     ,@body))

(defun %expand-handler-case (form clauses no-error)
  (let ((done (gensym))
        (caught (gensym))
        (tags (mapcar #'%temporary clauses)))
    (flet ((binding (clause tag)
             `(,(car clause) (lambda (%condition) (setq ,caught %condition) (go ,tag))))
           (statements (clause tag)
             (destructuring-bind (type (&optional (variable (gensym))) &body body) clause
               (declare (ignore type))
               `(,tag (return-from ,done (let ((,variable ,caught)) ,@body))))))
      (let ((guarded `(handler-bind ,(mapcar #'binding clauses tags) ,form)))
        `(block ,done
           (let ((,caught nil))
             (tagbody
                (return-from ,done
                  ,(if no-error `(multiple-value-call (lambda ,@(cdr no-error)) ,guarded) guarded))
                ,@(apply #'append (mapcar #'statements clauses tags)))))))))

(defmacro handler-case (form &rest clauses)
  "Evaluate FORM; on a condition, unwind and run the first clause (type ([variable]) ...) for it."
  (let ((no-error (assoc :no-error clauses)))
    (%expand-handler-case form (if no-error (remove no-error clauses) clauses) no-error)))

(defmacro ignore-errors (&body body)
  "Evaluate BODY; on an error return NIL and the condition."
  `(handler-case (progn ,@body)
     (error (%condition) (values nil %condition))))

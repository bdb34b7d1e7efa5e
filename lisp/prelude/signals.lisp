;;;; Signalling and handling conditions. Handlers run before anything unwinds.

;;; A cluster for each form in progress, innermost first: an alist of (type . handler) for a
;;; HANDLER-BIND, and (:CASE type...) for a HANDLER-CASE, whose catch tag is its tail of this list.
(defvar %*handlers* nil)
(defvar %*handlers-running* 0)

(defvar *break-on-signals* nil
  "A type. Signalling a condition of it calls BREAK, which says that there is no debugger.")

(defvar *debugger-hook* nil
  "A function that gets an error that no handler took, and itself, before the program ends.")

(defun %condition-from (datum arguments simple-type)
  (cond ((or (stringp datum) (functionp datum))
         (%make-condition simple-type (list :format-control datum :format-arguments arguments) nil))
        ((%conditionp datum)
         (when arguments
           (%error 'simple-type-error (list :datum arguments :expected-type 'null)
                   "the condition ~S takes no further arguments, but has ~S" (list datum arguments)))
         datum)
        ((or (symbolp datum) (%classp datum)) (%make-condition datum arguments nil))
        (t (%type-error datum '(or string symbol condition)))))

(defun %run-handlers (condition)
  (when (and (boundp '*break-on-signals*) *break-on-signals*)
    (let ((type *break-on-signals*) (*break-on-signals* nil))
      (when (typep condition type)
        (break "~A" condition))))
  (do ((clusters %*handlers* (cdr clusters)))
      ((null clusters) nil)
    ;; A handler sees only the handlers outside its own form.
    (let ((%*handlers* (cdr clusters))
          (%*handlers-running* (%handler-depth (1+ %*handlers-running*))))
      (if (eq (caar clusters) :case)
          (do ((types (cdar clusters) (cdr types))
               (index 0 (1+ index)))
              ((null types))
            (when (typep condition (car types))
              (throw clusters (cons index condition))))
          (dolist (binding (car clusters))
            (when (typep condition (car binding))
              (funcall (cdr binding) condition)))))))

(defun signal (datum &rest arguments)
  "Offer a condition to the handlers; return NIL if none takes control."
  (%run-handlers (%condition-from datum arguments 'simple-condition)))

(defun %run-debugger-hook (condition)
  (let ((hook (and (boundp '*debugger-hook*) *debugger-hook*))
        (*debugger-hook* nil))
    (when hook
      (funcall hook condition hook))))

(defun invoke-debugger (condition)
  "Call *DEBUGGER-HOOK*, and then end the program with CONDITION, as there is no debugger."
  (%run-debugger-hook condition)
  (%fail (let ((*print-readably* nil)) (princ-to-string condition))))

(defun error (datum &rest arguments)
  "Signal an error: a format string, a type or a condition. Unhandled, it ends the program."
  (declare (%purity :pure))
  (let ((condition (%condition-from datum arguments 'simple-error)))
    (%run-handlers condition)
    (invoke-debugger condition)))

(defun cerror (continue-control datum &rest arguments)
  "Signal an error as ERROR does, with a CONTINUE restart that makes this return NIL."
  (declare (%purity :pure))
  (restart-case (error (%condition-from datum (and (not (%conditionp datum)) arguments)
                                        'simple-error))
    (continue () :report (lambda (stream) (apply #'format stream continue-control arguments))
      nil)))

(defun %described-condition (type initargs control arguments)
  ;; One of a standard TYPE with a message of its own. It may quote data of any size.
  (%make-condition type (list* :format-control control :format-arguments arguments initargs)
                   (lambda (condition stream)
                     (declare (ignore condition))
                     (let ((*print-length* 20) (*print-level* 6))
                       (apply #'format stream control arguments)))))

(defun %error (type initargs control arguments)
  (declare (%purity :pure))
  (error (%described-condition type initargs control arguments)))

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

(defvar %*types-read* (make-hash-table :test 'equal))

(defun %read-standard-type (text)
  (or (gethash text %*types-read*)
      (%quietly
        (%set-gethash text %*types-read* (with-standard-io-syntax (read-from-string text))))))

(defun %signal-builtin-error (type message &rest initargs)
  ;; Called by the interpreter, which ends the program if this returns.
  (let ((condition (%make-condition
                    type
                    (append initargs (apply #'%implied-initargs type initargs)
                            (list :format-control "~A" :format-arguments (list message)))
                    message)))
    (%run-handlers condition)
    (%run-debugger-hook condition)))

(defun warn (datum &rest arguments)
  "Signal a warning, and print it on *ERROR-OUTPUT* unless a handler muffles it."
  (let ((condition (%condition-from datum arguments 'simple-warning)))
    (unless (%instance-of-p condition (%standard-class 'warning))
      (%type-error condition 'warning))
    (restart-case (signal condition)
      (muffle-warning () :report "Skip the warning." (return-from warn nil)))
    (format *error-output* "~&WARNING: ~A~%" condition)
    nil))

(defun %assertion-failed (datum &rest arguments)
  (declare (%purity :pure))
  (restart-case (error (%condition-from datum arguments 'simple-error))
    (continue () :report "Test the assertion again." nil)))

(defun %call-failed (test &rest forms-and-values)
  (declare (%purity :pure))
  (%assertion-failed (%described-condition 'simple-error nil
                                           "The assertion ~S failed with ~{~S = ~S~^, ~}."
                                           (list test forms-and-values))))

(defun %shown-variables (test environment)
  ;; The variables of a call that has only those and constants. To keep the value of any other
  ;; argument the call would have to be written anew, and would no longer count as the program's.
  (and (consp test) (symbolp (car test)) (fboundp (car test)) (null (cdr (last test)))
       (not (special-operator-p (car test))) (not (macro-function (car test) environment))
       (let ((forms (remove-if #'%literal-p (cdr test))))
         (and (every (lambda (form) (%variable-p form environment)) forms) forms))))

(defmacro assert (test &optional places datum &rest arguments &environment environment)
  "Signal an error, described by DATUM and ARGUMENTS if given, until TEST is true."
  (declare (ignore places))
  (let ((again (gensym))
        (shown (mapcan (lambda (variable) (list `',variable variable))
                       (%shown-variables test environment))))
    `(tagbody ,again
        (unless ,test
          ,(cond (datum `(%assertion-failed ,datum ,@arguments))
                 (shown `(%call-failed ',test ,@shown))
                 (t `(%assertion-failed "The assertion ~S failed." ',test)))
          (go ,again)))))

(defun %correct-value (place value type &optional description)
  ;; Signals that VALUE is not of TYPE. Returns the one that a handler gives to STORE-VALUE.
  (declare (%purity :pure))
  (restart-case (error (%described-condition
                        'simple-type-error (list :datum value :expected-type type)
                        "The value of ~S is ~S, which is not ~:[of type ~S~;~:*~A~]."
                        (list place value description type)))
    (store-value (new)
      :report (lambda (stream) (format stream "Supply a new value for ~S." place))
      :interactive %ask-for-value
      new)))

(defun %ask-for-value ()
  (format *query-io* "~&Type a form to be evaluated: ")
  (force-output *query-io*)
  (list (eval (read *query-io*))))

(defun %check-type-failed (place value type description)
  (declare (%purity :pure))
  (let ((new (%correct-value place value type description)))
    (if (typep new type) new (%check-type-failed place new type description))))

(defmacro check-type (place type &optional description &environment environment)
  "Signal a type error, with a STORE-VALUE restart, unless the value of PLACE is of TYPE."
  (%with-value place environment
               (lambda (value)
                 (let ((correction `(%check-type-failed ',place ,value ',type ,description)))
                   `(unless ,(%type-test value type)
                      ,(if (%literal-p place) correction `(setf ,place ,correction))
                      nil)))))

(defmacro handler-bind (bindings &body body)
  "Run BODY; for each (type handler), call the handler on conditions of that type."
  `(let ((%*handlers*
           (cons (list ,@(mapcar (lambda (binding)
                                   (destructuring-bind (type handler) binding
                                     `(cons ',type ,handler)))
                                 bindings))
                 %*handlers*)))
     (progn ,@body)))

(defun %attempt (tag form caught alternatives)
  ;; Code for the values of FORM. If (index . datum) is thrown to the variable TAG instead, that is
  ;; the value of CAUGHT for one of ALTERNATIVES. The evaluator has a node for just this shape.
  (labels ((select (forms index)
             (if (cdr forms)
                 `(if (eq (car ,caught) ,index) ,(car forms) ,(select (cdr forms) (1+ index)))
                 (car forms))))
    (let ((done (gensym)))
      `(block ,done
         (let ((,caught (catch ,tag (return-from ,done ,form))))
           ,(select alternatives 0))))))

(defun %expand-handler-case (form clauses)
  (let ((tag (gensym)) (caught (gensym)))
    `(let ((,tag (cons '(:case ,@(mapcar #'car clauses)) %*handlers*)))
       ,(%attempt tag `(let ((%*handlers* ,tag)) (progn ,form)) caught
                  (mapcar (lambda (clause)
                            (destructuring-bind ((&optional (variable (gensym))) &body body)
                                (cdr clause)
                              `(let ((,variable (cdr ,caught))) ,@body)))
                          clauses)))))

(defmacro handler-case (form &rest clauses)
  "Evaluate FORM; on a condition, unwind and run the first clause (type ([variable]) ...) for it."
  (let ((no-error (assoc :no-error clauses)))
    (if no-error
        (let ((failed (gensym)) (succeeded (gensym)))
          `(block ,failed
             (multiple-value-call (lambda ,@(cdr no-error))
               (block ,succeeded
                 (return-from ,failed
                   ,(%expand-handler-case `(return-from ,succeeded ,form)
                                          (remove no-error clauses)))))))
        (%expand-handler-case form clauses))))

(defmacro ignore-errors (&body body)
  "Evaluate BODY; on an error return NIL and the condition."
  `(handler-case (progn ,@body)
     (error (%condition) (values nil %condition))))

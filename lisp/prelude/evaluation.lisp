;;;; Multiple values, dynamic bindings, streams of promises, and measuring.

(defmacro multiple-value-call (function &rest forms)
  "Calls a function on all the values of the forms."
  `(apply ,function
          (nconc ,@(mapcar (lambda (form) `(multiple-value-bind (&rest %values) ,form %values))
                           forms))))

(defmacro multiple-value-prog1 (form &body forms)
  "Evaluates the forms in order, and returns all the values of the first."
  (let ((values (gensym)))
    `(multiple-value-bind (&rest ,values) ,form
       (progn ,@forms)
       (values-list ,values))))

(defmacro progv (symbols values &body forms)
  "Evaluates the forms with a computed list of symbols dynamically bound."
  `(%progv ,symbols ,values (lambda () (progn ,@forms))))

(defmacro delay (form)
  "A promise to evaluate the form when it is first forced."
  `(%promise (lambda () (progn ,form))))

(defun %promise (function)
  (declare (%purity :pure))
  (%autoload 'promise)
  (%make-structure 'promise function nil))

(defmacro defpromise (name)
  `(progn (%define-structure ',name nil '(function value))
          (%set-get ',name '%printer
                    (lambda (promise stream)
                      (write-string (if (%slot promise ',name 0) "#<PROMISE>" "#<PROMISE kept>")
                                    stream)))))

(defpromise promise)

(defun force (object)
  "The value of a promise, worked out at most once; any other object is its own value."
  (cond ((not (%structure-typep object 'promise)) object)
        ((%slot object 'promise 0)
         (let ((value (funcall (%slot object 'promise 0))))
           ;; Evaluating it may have forced it; the first value stands.
           (when (%slot object 'promise 0)
             (%set-slot object 'promise 0 nil)
             (%set-slot object 'promise 1 value))
           (%slot object 'promise 1)))
        (t (%slot object 'promise 1))))

(defmacro measure (form &key strategy derive max-steps max-depth)
  "Evaluates a form under a strategy and limits, and returns its outcome and counts as a plist."
  `(%measure (lambda () (progn ,form)) ,strategy ,derive ,max-steps ,max-depth))

(defvar * nil "At the REPL, the last result.")

(defvar ** nil "At the REPL, the result before the last.")

(defvar *** nil "At the REPL, the third last result.")

(defvar + nil "At the REPL, the last form.")

(defvar ++ nil "At the REPL, the form before the last.")

(defvar +++ nil "At the REPL, the third last form.")

(defvar / nil "At the REPL, a list of the values of the last form.")

(defvar // nil "At the REPL, the values of the form before the last.")

(defvar /// nil "At the REPL, the values of the third last form.")

(defvar - nil "At the REPL, the form that is being evaluated.")

;;;; The parts of Common Lisp that are left out. Using one is an error that says so by name.

(defun %omitted (name feature)
  (declare (%purity :pure))
  (error "~S is not available: tarai leaves out ~A" name feature))

(defmacro defomitted (name feature &optional kind)
  ;; A function where that will do, since a program may call its own STEP before defining it.
  (if (eq kind :macro)
      `(defmacro ,name (&rest arguments)
         (declare (ignore arguments))
         '(%omitted ',name ,feature))
      `(defun ,name (&rest arguments)
         (declare (ignore arguments))
         (%omitted ',name ,feature))))

(defomitted call-method "the long form of method combination" :macro)
(defomitted make-method "the long form of method combination" :macro)

(defomitted step "the debugger")
(defomitted break "the debugger")
(defomitted ed "an editor")

(defomitted logical-pathname "logical pathnames")
(defomitted logical-pathname-translations "logical pathnames")
(defomitted (setf logical-pathname-translations) "logical pathnames")
(defomitted load-logical-pathname-translations "logical pathnames")

(defomitted pprint-logical-block "the pretty printer" :macro)
(defomitted pprint-exit-if-list-exhausted "the pretty printer" :macro)
(defomitted pprint-pop "the pretty printer" :macro)
(defomitted pprint-dispatch "the pretty printer")
(defomitted pprint-newline "the pretty printer")
(defomitted pprint-indent "the pretty printer")
(defomitted pprint-tab "the pretty printer")
(defomitted pprint-fill "the pretty printer")
(defomitted pprint-linear "the pretty printer")
(defomitted pprint-tabular "the pretty printer")
(defomitted set-pprint-dispatch "the pretty printer")
(defomitted copy-pprint-dispatch "the pretty printer")

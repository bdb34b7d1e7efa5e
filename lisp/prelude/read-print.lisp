;;;; Reading and printing: what is built on READ, PRIN1 and FORMAT.

(defvar *print-pretty* nil "Accepted and ignored: there is no pretty printer.")

(defvar *print-right-margin* nil "Accepted and ignored: there is no pretty printer.")

(defvar *print-lines* nil "Accepted and ignored: there is no pretty printer.")

(defvar *print-miser-width* nil "Accepted and ignored: there is no pretty printer.")

(defvar *print-pprint-dispatch* nil "Accepted and ignored: there is no pretty printer.")

(defun write (object &key stream
                       ((:escape *print-escape*) *print-escape*)
                       ((:readably *print-readably*) *print-readably*)
                       ((:base *print-base*) *print-base*)
                       ((:radix *print-radix*) *print-radix*)
                       ((:case *print-case*) *print-case*)
                       ((:circle *print-circle*) *print-circle*)
                       ((:gensym *print-gensym*) *print-gensym*)
                       ((:length *print-length*) *print-length*)
                       ((:level *print-level*) *print-level*)
                       ((:array *print-array*) *print-array*)
                       ((:pretty *print-pretty*) *print-pretty*)
                       right-margin lines miser-width pprint-dispatch)
  "Print an object; each keyword stands in for the *PRINT-...* variable of its name."
  (declare (ignore right-margin lines miser-width pprint-dispatch))
  (%write object stream))

(defun write-to-string (object &rest options)
  "Return what WRITE would print, as a string."
  (with-output-to-string (stream)
    (apply #'write object :stream stream options)))

(defun pprint (object &optional stream)
  "Print a newline and then the object as PRIN1 does, and return no values."
  (terpri stream)
  (prin1 object stream)
  (values))

(defmacro print-unreadable-object ((object stream &key type identity) &body body)
  "Print #<, the object's type if TYPE is true, whatever BODY prints, a number if IDENTITY is, and >."
  `(%print-unreadable ,object ,stream ,type ,identity ,(and body `(lambda () ,@body))))

(defun %print-unreadable (object stream type identity body)
  (when *print-readably*
    (%refuse-unreadable object))
  (write-string "#<" stream)
  (when type
    (write (type-of object) :stream stream :escape t :level nil :length nil :circle nil)
    (write-char #\Space stream))
  (when body
    (funcall body))
  (when identity
    (format stream "~:[~; ~]{~X}" (or body (not type)) (%identity object)))
  (write-char #\> stream)
  nil)

(defun %refuse-unreadable (object)
  (let ((*print-readably* nil))
    (%error 'print-not-readable (list :object object) "~A cannot be printed readably"
            (list (prin1-to-string object)))))

;;; The printer calls this for an array whose contents it may not show, and for an object without
;;; a syntax when *PRINT-READABLY* is true.
(defun %print-opaque (object stream)
  (cond ((not *print-readably*) (%print-unreadable object stream t nil nil))
        ((and (arrayp object) (array-element-type object))
         (format stream "#A~S" (%array-description object)))
        ((and *read-eval* (hash-table-p object))
         (format stream "#.~S"
                 `(let ((table (make-hash-table :test ',(hash-table-test object))))
                    (dolist (entry ',(%hash-table-entries object) table)
                      (setf (gethash (car entry) table) (cdr entry))))))
        (t (%refuse-unreadable object))))

(defun %array-description (array)
  ;; (dimensions element-type . contents), which is what SBCL writes after #A.
  (let ((dimensions (if (vectorp array) (list (length array)) (array-dimensions array)))
        (index -1))
    (labels ((contents (dimensions)
               (if dimensions
                   (loop repeat (car dimensions) collect (contents (cdr dimensions)))
                   (row-major-aref array (incf index)))))
      (list* dimensions (array-element-type array) (contents dimensions)))))

(defun %described-array (description)
  (unless (typep description '(cons list cons))
    (%reader-error (format nil "#A needs a rank, or dimensions and a type, not ~S" description)))
  (make-array (car description) :element-type (cadr description)
                                :initial-contents (cddr description)))

(defmacro formatter (control)
  "Return a function of a stream and arguments that formats them by CONTROL."
  `(lambda (stream &rest arguments)
     (apply #'%format-some stream ,control arguments)))

(defmacro with-standard-io-syntax (&body body)
  "Run BODY with the variables of the reader and the printer at their standard values."
  `(let ((*print-escape* t) (*print-readably* t) (*print-base* 10) (*print-radix* nil)
         (*print-case* :upcase) (*print-circle* nil) (*print-gensym* t)
         (*print-length* nil) (*print-level* nil) (*print-pretty* nil) (*print-array* t)
         (*print-lines* nil) (*print-miser-width* nil) (*print-right-margin* nil)
         (*read-base* 10) (*read-eval* t) (*read-default-float-format* 'single-float)
         (*read-suppress* nil) (*readtable* (copy-readtable nil))
         (*package* (%package :cl-user)))
     ,@body))

;;; The reader calls this for #S(name :slot value ...), #P"name", #C(real imaginary) and #A(...).
(defun %read-object (letter form)
  (case (char-upcase letter)
    (#\A (%described-array form))
    (#\S (%read-structure form))
    (#\P (if (typep form '(or string (satisfies pathnamep)))
             (values (parse-namestring form))
             (%reader-error (format nil "#P needs a string after it, not ~S" form))))
    (t (if (typep form '(cons real (cons real null)))
           (complex (car form) (cadr form))
           (%reader-error (format nil "#C needs two real numbers after it, not ~S" form))))))

(defun %read-structure (form)
  (let* ((name (and (consp form) (car form)))
         (constructor (and (symbolp name) (%info name :keyword-constructor))))
    (unless (and constructor (oddp (length form)))
      (%reader-error
       (format nil "#S needs a structure that has a keyword constructor, and its slots, not ~S" form)))
    (apply constructor (loop for (slot value) on (cdr form) by #'cddr
                             collect (intern (string slot) :keyword)
                             collect value))))

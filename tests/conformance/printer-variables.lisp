;;;; Printing readably, arrays that are not shown, and unreadable objects.

(defun readably (object)
  (handler-case (with-standard-io-syntax (prin1-to-string object))
    (print-not-readable (condition) (eq (print-not-readable-object condition) object))))

(defun start (text) (subseq text 0 2))

(defmacro unreadable (options &body body)
  `(with-output-to-string (out) (print-unreadable-object ('(1) out ,@options) ,@body)))

(show (readably #'car) (readably *package*) (readably *readtable*) (readably *standard-output*)
      (let ((text (readably (make-array '(0 2)))))
        (or (eq text t) (equal (array-dimensions (read-from-string text)) '(0 2))))
      (readably '(a :b #:c 1.5 1/2 #(1)))
      (let ((table (make-hash-table :test 'equal)))
        (setf (gethash '(1) table) 2)
        (gethash '(1) (read-from-string (readably table))))
      (let ((*print-readably* t) (*read-eval* nil))
        (handler-case (prin1-to-string (make-hash-table)) (print-not-readable () :refused)))
      (write-to-string '(1 (2 (3)) #:g #(4)) :readably t :length 1 :level 1 :gensym nil :escape nil :array nil)
      (let ((*print-readably* t)) (list (princ-to-string '|a|) (start (princ-to-string #'car))))
      (start (write-to-string #(1) :array nil)) (start (write-to-string #*1 :array nil))
      (start (write-to-string #2a((1)) :array nil)) (write-to-string "a" :array nil)
      (write-to-string '(1 2) :length (expt 10 30)) (write-to-string 1 :base 1) (write-to-string 1 :bad 1)
      (write-to-string 'a :lines 1 :miser-width 1 :right-margin 80 :pretty nil :allow-other-keys t :bad 1)
      (unreadable ()) (unreadable () (princ "a" out)) (unreadable (:type t)) (unreadable (:type t) (princ "a" out))
      (subseq (unreadable (:type t :identity t) (princ "a" out)) 0 10) (subseq (unreadable (:identity t)) 0 3)
      (subseq (unreadable (:type t :identity t)) 0 8)
      (let ((*print-readably* t)) (handler-case (unreadable ()) (print-not-readable () :refused)))
      (let ((*print-base* 16) (*package* (find-package :keyword)) (*read-suppress* t) (*print-array* nil))
        (with-standard-io-syntax
          (list *print-base* (package-name *package*) *read-suppress* *print-array* *print-readably*
                *print-lines* *print-miser-width* *print-right-margin* (readtable-case *readtable*))))
      (with-standard-io-syntax) (with-standard-io-syntax (values 1 2)))

;;; An array that is printed readably keeps its element type and its dimensions.
(defun read-back (array)
  (let ((copy (read-from-string (write-to-string array :readably t))))
    (list (array-element-type copy) (array-dimensions copy) copy)))

(show (read-back (make-array 2 :element-type '(unsigned-byte 8) :initial-element 7))
      (read-back (make-array '(1 2) :element-type 'bit :initial-element 1))
      (read-back (make-array nil :element-type 'single-float :initial-element 1.5))
      (read-back (make-array '(0 2)))
      (write-to-string (make-array '(2 1) :element-type 'fixnum :initial-element 3) :readably t)
      (read-from-string "#A((2) BASE-CHAR . \"ab\")"))

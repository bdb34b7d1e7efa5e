;;;; Loads a program into another Common Lisp with the meaning of LOAD and the speed of COMPILE-FILE.
;;;;
;;;; A program that tarai runs may rely on each form being evaluated, once, before the next is read.
;;;; So forms are taken one at a time. Definitions of functions gather in a batch, which is compiled
;;;; as one file, so that the compiler may link them, and loaded before anything could miss them.

(defpackage :tarai-driver (:use :common-lisp))
(in-package :tarai-driver)

(defvar *compile* t "Whether to compile at all.")
(defvar *batch* '() "The forms that wait for the compiler, last first.")
(defvar *source* nil "The file whose forms they are.")
(defvar *scratch* *load-truename*)
(defvar *batches* 0)
(defvar *original-load* #'load)

;;; Looking at a form

(defun mentions-p (form test)
  "Whether TEST is true of an atom in FORM, which may be circular."
  (let ((seen (make-hash-table :test 'eq)))
    (labels ((walk (part)
               (loop while (and (consp part) (not (gethash part seen)))
                     do (setf (gethash part seen) t)
                        (walk (pop part)))
               (when (and (atom part) (funcall test part))
                 (return-from mentions-p t))))
      (walk form))))

(defun own-function-p (object)
  (and (symbolp object)
       (not (eq (symbol-package object) (symbol-package 'car)))
       (fboundp object)))

(defun own-macro-p (object)
  (and (own-function-p object) (macro-function object)))

(defun makes-code-p (object)
  (or (member object '(lambda flet labels defun defmethod defgeneric
                       defstruct defclass define-condition))
      (own-macro-p object)))

(defun uninterned-p (object)
  (and (symbolp object) (null (symbol-package object))))

(defun unfit-for-file-p (object)
  "Whether OBJECT is a literal that a compiled file would refuse, or replace by a copy."
  (not (typep object '(or symbol number character array pathname #+sbcl sb-impl::comma))))

(defun independent-p (form)
  "Whether FORM neither needs the batch nor changes its meaning."
  (case (first form)
    (declaim (subsetp (mapcar #'first (rest form)) '(inline notinline ftype)))
    ((defmacro defvar defparameter defconstant)
     (and (not (boundp (second form)))
          (not (fboundp (second form)))
          (not (mentions-p *batch* (lambda (atom) (eq atom (second form)))))
          (or (eq (first form) 'defmacro)
              (not (or (mentions-p form #'own-function-p) (mentions-p form #'makes-code-p))))))))

;;; Compiling

(defmacro batch ()
  `(progn (setq *load-pathname* *source* *load-truename* *source*)
          ,@(reverse *batch*)))

(defmacro with-plain-printer (&body body)
  "ECL's compiler prints C, whatever the program has done to the printer."
  `(let ((*print-base* 10) (*print-case* :upcase) (*print-length* nil) (*print-level* nil)
         (*print-radix* nil) (*read-base* 10))
     ,@body))

(defun try-to-compile ()
  "The batch as a compiled file, or NIL and the compiler's complaints."
  (let* ((file (merge-pathnames (format nil "batch-~D.lisp" (incf *batches*)) *scratch*))
         (*error-output* (make-string-output-stream))
         (*standard-output* *error-output*)
         (*compile-verbose* nil)
         (*compile-print* nil))
    (with-open-file (out file :direction :output)
      (write-line "(TARAI-DRIVER::BATCH)" out))
    (multiple-value-bind (output condition)
        (ignore-errors (values (with-plain-printer (compile-file file))))
      (values output (or condition (get-output-stream-string *error-output*))))))

(defun load-batch ()
  (when *batch*
    (multiple-value-bind (output complaints) (try-to-compile)
      (unless output
        (error "The compiler refused ~A. ~A" (file-namestring *source*) complaints))
      (setf *batch* '())
      (let (#+clisp (custom:*suppress-check-redefinition* t))
        (funcall *original-load* output)))))

(defun choose-compiler ()
  "Returns a mode to report instead of the usual one, or an empty string."
  #+ecl (unless (try-to-compile)
          (ext:install-bytecodes-compiler)
          (return-from choose-compiler "bytecode, for lack of a C compiler"))
  "")

(defun defer-function (form)
  "Adds a DEFUN to the batch. Should a macro call the function meanwhile, it is defined then."
  (let ((name (second form))
        (stand-in nil))
    (when (fboundp name)
      (load-batch))
    (push form *batch*)
    (setf stand-in (lambda (&rest arguments)
                     (when (eq (fdefinition name) stand-in)
                       (eval form))
                     (apply (fdefinition name) arguments))
          (fdefinition name) stand-in)))

(defun take-form (form)
  (let ((head (and (consp form) (first form))))
    ;; A method may be called without being named, as by MAKE-INSTANCE.
    (when (and (eq (caar *batch*) 'defmethod) (not (eq head 'defmethod)))
      (load-batch))
    (cond ((own-macro-p head) (take-form (macroexpand-1 form)))
          ((eq head 'eval-when)
           (when (intersection '(:execute eval) (second form))
             (take-form `(progn ,@(cddr form)))))
          ;; An uninterned symbol is the same one only within one compiled file.
          ((and (eq head 'progn) (not (mentions-p form #'uninterned-p)))
           (mapc #'take-form (rest form)))
          ((and head (independent-p form)) (eval form))
          ((or (eq head 'defmacro) (not (mentions-p form #'makes-code-p)))
           (load-batch)
           (eval form))
          ((mentions-p form #'unfit-for-file-p)
           (load-batch)
           (funcall (with-plain-printer (compile nil `(lambda () ,form)))))
          ((eq head 'defun) (defer-function form))
          ((eq head 'defmethod) (push form *batch*))
          (t (push form *batch*)
             (load-batch)))))

;;; Files

(defun program-text (file)
  "The text of FILE, without a byte-order mark or a #! line."
  (with-open-file (in file :external-format #+clisp charset:utf-8 #-clisp :utf-8)
    (let* ((text (make-string (file-length in)))
           (text (string-left-trim (list (code-char #xFEFF))
                                   (subseq text 0 (read-sequence text in)))))
      (if (eql (mismatch "#!" text) 2)
          (subseq text (or (position #\Newline text) (length text)))
          text))))

(defun load-source (file source &optional (package *package*))
  "Loads the text in FILE as if it were in SOURCE. Returns the package that it ends in."
  (let ((*package* package)
        (*readtable* *readtable*)
        (*load-pathname* source)
        (*load-truename* source)
        (*source* source)
        (*batch* '())
        #+sbcl (sb-c::*policy* sb-c::*policy*)
        #+sbcl (sb-ext:*evaluator-mode* (if *compile* :compile :interpret)))
    (with-input-from-string (in (program-text file))
      (loop for form = (read in nil in)
            until (eq form in)
            do (if *compile* (take-form form) (eval form))))
    (load-batch)
    *package*))

(defun find-source (name)
  "Looks where tarai does: in the working folder, then beside the file being loaded."
  (loop for folder in (list *default-pathname-defaults* (or *load-truename* ""))
        thereis (loop for type in '(nil "lisp" "lsp")
                      for file = (merge-pathnames name (make-pathname :type type :defaults folder))
                      thereis (ignore-errors (and (pathname-name (probe-file file))
                                                  (probe-file file))))))

(defun load-compiled (name &rest keys)
  "Stands in for LOAD, which would interpret a source file in most Lisps."
  (let ((file (and (not (streamp name)) (find-source name))))
    (if (and file (not (equal (pathname-type file) (pathname-type (compile-file-pathname "a")))))
        (and (load-source file file) t)
        (apply *original-load* name keys))))

(defun replace-load ()
  (flet ((replace-it ()
           (proclaim '(notinline load))
           (setf (fdefinition 'load) #'load-compiled)))
    #+sbcl (sb-ext:without-package-locks (replace-it))
    #+clisp (ext:without-package-lock ("COMMON-LISP" "SYSTEM") (replace-it))
    #+ecl (let ((si:*ignore-package-locks* t)) (replace-it))
    #-(or sbcl clisp ecl) (handler-bind ((error #'continue)) (replace-it))))

(defun plain-user-package ()
  "CL-USER, without the extensions whose names a program may want for itself."
  (let ((user (find-package :cl-user)))
    (unuse-package (remove (symbol-package 'car) (package-use-list user)) user)
    user))

(defun native-pathname (name)
  #+sbcl (sb-ext:parse-native-namestring name)
  #-sbcl (pathname name))

(defun load-program (files)
  "FILES are pairs of a copy and its source. The last is read in the package of the one before."
  (replace-load)
  (loop with package = *package*
        for ((file source) . more) on files
        do (setf package (load-source (native-pathname file)
                                      (or (ignore-errors (native-pathname source)) (pathname file))
                                      (if more *package* package)))
        finally (setf *package* package)))

;;;; Loads a program into another Common Lisp with the meaning of LOAD and the speed of COMPILE-FILE.
;;;;
;;;; A program that tarai runs may rely on each form being evaluated, once, before the next is read.
;;;; So forms are taken one at a time. Definitions of functions gather in a batch, which is compiled
;;;; as one file, so that the compiler may link them, and loaded before anything could miss them.

(defpackage :tarai-driver (:use :common-lisp))
(in-package :tarai-driver)

(defvar *compile* t "Whether to compile at all.")
(defvar *batch* '() "The forms that wait for the compiler, last first.")
(defvar *compiled* '() "The forms that are being compiled and loaded, in order.")
(defvar *source* nil "The file whose forms they are.")
(defvar *scratch* *load-truename*)
(defvar *batches* 0)
(defvar *original-load* #'load)
(defvar *original-require* #'require)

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

;;; Functions that get another definition
;;;
;;; CLISP and ECL link a call to the definition beside it, and would miss a later one, such as a
;;; memoised one. By then it is too late to tell them, so the texts are searched beforehand.

(defvar *surveyed* '() "The texts that have been searched.")
(defvar *definitions* (make-hash-table :test 'equal) "How often each name follows DEFUN.")
(defvar *sets-functions* nil "Whether the program may replace any function.")
(defvar *inline* '() "The names that the program has declared inline.")

(defun survey (text)
  (unless (member text *surveyed* :test #'string=)
    (push text *surveyed*)
    (let ((text (string-upcase text)))
      (when (or (search "(SETF (SYMBOL-FUNCTION" text) (search "(SETF (FDEFINITION" text))
        (setf *sets-functions* t))
      (loop with end = 0
            for start = (search "(DEFUN " text :start2 end)
            while start
            do (incf start 7)
               (setf end (or (position-if (lambda (char) (char<= char #\()) text :start start) start))
               (incf (gethash (subseq text start end) *definitions* 0))))))

(defun keep-replaceable (form)
  "Keeps the compiler from linking calls to those functions of FORM that may be replaced."
  (let ((previous nil))
    (mentions-p form
                (lambda (atom)
                  (when (and (eq (shiftf previous atom) 'defun)
                             (symbolp atom)
                             (not (eq (symbol-package atom) (symbol-package 'car)))
                             (not (member atom *inline*))
                             (or *sets-functions* (> (gethash (string atom) *definitions* 0) 1)))
                    (proclaim `(notinline ,atom)))
                  nil))))

;;; Compiling

(defmacro batch ()
  "Tarai, whose compiled files are source, expands this again as it loads."
  (when *compile-file-pathname*
    (setq *compile-file-pathname* *source* *compile-file-truename* *source*))
  `(progn (setq *load-pathname* *source* *load-truename* *source*)
          ,@*compiled*))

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
      (write-line "(|TARAI-DRIVER|::|BATCH|)" out))
    (multiple-value-bind (output condition)
        (ignore-errors
         ;; Warnings would bury the cause of a refusal.
         (handler-bind ((warning #'muffle-warning))
           (values (with-plain-printer (compile-file file)))))
      (values output (or condition (get-output-stream-string *error-output*))))))

(defun load-batch ()
  (when *batch*
    (let ((*compiled* (reverse *batch*)))
      #-sbcl (keep-replaceable *compiled*)
      (multiple-value-bind (output complaints) (try-to-compile)
        (unless output
          (error "The compiler refused ~A. ~A" (file-namestring *source*) complaints))
        (setf *batch* '())
        (let (#+clisp (custom:*suppress-check-redefinition* t))
          (funcall *original-load* output))))))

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

(defun chosen-branch (form)
  (destructuring-bind (operator test &rest body) form
    (ecase operator
      (if (if (eval test) (first body) (second body)))
      (when (and (eval test) `(progn ,@body)))
      (unless (and (not (eval test)) `(progn ,@body))))))

(defun take-form (form)
  (let ((head (and (consp form) (first form))))
    ;; A method may be called without being named, as by MAKE-INSTANCE.
    (when (and (eq (caar *batch*) 'defmethod) (not (eq head 'defmethod)))
      (load-batch))
    (when (and (eq head 'declaim) (mentions-p form (lambda (atom) (eq atom 'inline))))
      (setf *inline* (append (rest (assoc 'inline (rest form))) *inline*)))
    (cond ((own-macro-p head) (take-form (macroexpand-1 form)))
          ((eq head 'eval-when)
           (when (intersection '(:execute eval) (second form))
             (take-form `(progn ,@(cddr form)))))
          ;; An uninterned symbol is the same one only within one compiled file.
          ((and (eq head 'progn) (not (mentions-p form #'uninterned-p)))
           (mapc #'take-form (rest form)))
          ((and head (independent-p form)) (eval form))
          ;; A branch may define a macro and use it.
          ((and (member head '(if when unless))
                (not (mentions-p (second form) #'makes-code-p))
                (not (mentions-p form #'uninterned-p)))
           (load-batch)
           (take-form (chosen-branch form)))
          ((or (eq head 'defmacro) (not (mentions-p form #'makes-code-p)))
           (load-batch)
           (eval form))
          ;; COMPILE-FILE may compute a constant a second time.
          ((or (eq head 'defconstant) (mentions-p form #'unfit-for-file-p))
           (load-batch)
           (funcall (with-plain-printer (compile nil `(lambda () ,form)))))
          ((eq head 'defun) (defer-function form))
          ((eq head 'defmethod) (push form *batch*))
          (t (push form *batch*)
             (load-batch)))))

;;; Files

(defun text-in (file encoding)
  (with-open-file (in file :external-format
                      #+clisp (find-symbol (string encoding) :charset) #-clisp encoding)
    (let ((text (make-string (file-length in))))
      (subseq text 0 (read-sequence text in)))))

(defun decoded-text (file)
  "Only what the program itself loads can be in another encoding than UTF-8."
  (let* ((bytes (text-in file :iso-8859-1))
         (mark (map 'list #'char-code (subseq bytes 0 (min 2 (length bytes))))))
    (cond ((equal mark '(#xFF #xFE)) (text-in file #+clisp :unicode-16-little-endian
                                                   #+ecl :ucs-2le #-(or clisp ecl) :utf-16le))
          ((equal mark '(#xFE #xFF)) (text-in file #+clisp :unicode-16-big-endian
                                                   #+ecl :ucs-2be #-(or clisp ecl) :utf-16be))
          (t (let ((text (ignore-errors (text-in file :utf-8))))
               ;; Tarai replaces bad bytes where others signal.
               (if (and text #+tarai (not (find (code-char #xFFFD) text))) text bytes))))))

(defun program-text (file)
  "The text of FILE, without a byte-order mark, a #! line, or the line and file ends of DOS."
  (let* ((text (string-trim (list (code-char #xFEFF) (code-char 26)) (decoded-text file)))
         (text (if (find #\Newline text)
                   (remove #\Return text)
                   (substitute #\Newline #\Return text))))
    (if (eql (mismatch "#!" text) 2)
        (subseq text (or (position #\Newline text) (length text)))
        text)))

(defun load-source (file source &optional (package *package*))
  "Loads the text in FILE as if it were in SOURCE. Returns the package that it ends in."
  (let ((text (program-text file))
        (*package* package)
        (*readtable* *readtable*)
        (*load-pathname* source)
        (*load-truename* source)
        (*source* source)
        (*batch* '())
        #+sbcl (sb-c::*policy* sb-c::*policy*)
        #+sbcl (sb-ext:*evaluator-mode* (if *compile* :compile :interpret)))
    #-sbcl (survey text)
    (with-input-from-string (in text)
      (loop for form = (read in nil in)
            until (eq form in)
            do (if *compile* (take-form form) (eval form))))
    (load-batch)
    *package*))

(defun find-source (name)
  "Looks where tarai does: in the working folder, then beside the file being loaded."
  (loop for folder in (list *default-pathname-defaults* (or *load-truename* ""))
        thereis (loop for type in '(nil "lisp" "lsp" "cl")
                      for file = (merge-pathnames name (make-pathname :type type :defaults folder))
                      thereis (ignore-errors (and (pathname-name (probe-file file))
                                                  (probe-file file))))))

(defun load-compiled (name &rest keys)
  "Stands in for LOAD, which would interpret a source file in most Lisps."
  (let ((file (and (not (streamp name)) (find-source name))))
    (if (and file (not (equal (pathname-type file) (pathname-type (compile-file-pathname "a")))))
        (and (load-source file file) t)
        (apply *original-load* name keys))))

(defun require-compiled (module &optional files)
  "Stands in for REQUIRE, which does not go through LOAD in every Lisp, nor look where tarai does."
  (let* ((name (if (stringp module) module (string-downcase module)))
         (files (or files (find-source name))))
    (cond ((member name *modules* :test #'string-equal) nil)
          (files (mapc #'load-compiled (if (listp files) files (list files)))
                 (provide module))
          (t (funcall *original-require* module)))))

(defun replace-load ()
  (flet ((replace-it ()
           (proclaim '(notinline load require))
           (setf (fdefinition 'load) #'load-compiled
                 (fdefinition 'require) #'require-compiled)))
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
  #-sbcl (loop for (file) in files do (survey (program-text (native-pathname file))))
  (loop with package = *package*
        for ((file source) . more) on files
        do (setf package (load-source (native-pathname file)
                                      (or (ignore-errors (native-pathname source)) (pathname file))
                                      (if more *package* package)))
        finally (setf *package* package)))

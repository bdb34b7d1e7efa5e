;;;; Loading files and modules. A compiled file is a copy of its source: there is no compiler.

(defvar *load-verbose* nil "Whether LOAD names each file, unless it is told.")

(defvar *load-print* nil "Whether LOAD prints the values of each form, unless it is told.")

(defvar *modules* nil "The names of the modules that have been loaded.")

(defun %source-named (name)
  (dolist (type '("" ".lisp" ".lsp" ".cl" ".fasl"))
    (let ((candidate (concatenate 'string name type)))
      (when (member (%file-status candidate) '(:file :special))
        (return candidate)))))

(defun %find-source (filespec)
  ;; A relative name is looked for in the working folder, then beside the file being loaded.
  (or (%source-named (%file-name filespec))
      (and *load-pathname*
           (let ((*default-pathname-defaults*
                   (pathname (enough-namestring (directory-namestring *load-pathname*)
                                                (%working-folder)))))
             (%source-named (%file-name filespec))))))

(defun %load-stream (stream print)
  (let* ((*load-pathname* (and (eq (%stream-type stream) 'file-stream) (pathname stream)))
         (*load-truename* (and *load-pathname* (probe-file stream)))
         (*package* *package*)
         (*readtable* *readtable*))
    (do ((form (read stream nil stream) (read stream nil stream)))
        ((eq form stream) t)
      (if print
          (format t "~&; ~{~S~^, ~}~%" (multiple-value-list (eval form)))
          (eval form)))))

(defun %load-by-stream (name external-format print)
  (with-open-file (stream (merge-pathnames (%native-pathname name) %*working-folder*)
                          :external-format external-format)
    (%load-stream stream print)))

(defun load (filespec &key (verbose *load-verbose*) (print *load-print*) (if-does-not-exist t)
                        (external-format :default))
  "Evaluate the forms in a file or a stream. A type such as .lisp may be left off a file's name."
  (let ((source (if (and (streamp filespec) (input-stream-p filespec))
                    filespec
                    (%find-source filespec))))
    (when (and source verbose)
      (format t "~&; loading ~S~%" (if (stringp source) (%native-pathname source) source)))
    (cond ((streamp source) (%load-stream source print))
          ((null source)
           (and if-does-not-exist
                (%refused filespec "read" (%file-name filespec)
                          (if (probe-file filespec) "it is a folder" "there is no such file"))))
          ((or print (not (member external-format '(:default :utf-8 :utf8))))
           (%load-by-stream source external-format print))
          (t (%load-file source)))))

(defun provide (module)
  "Note that a module has been loaded."
  (setq *modules* (adjoin (string module) *modules* :test #'string=))
  t)

(defun require (module &optional pathnames)
  "Load a module once: from PATHNAMES, or else an embedded library or a file of that name."
  (let ((name (if (stringp module) module (string-downcase module))))
    (unless (or (member name *modules* :test #'string-equal)
                (and (null pathnames) (%load-library name)))
      (unless (or pathnames (%find-source name))
        (%file-error name "there is no library or file for the module ~A" name))
      (mapc #'load (%as-list (or pathnames name)))
      (provide module))))

(defvar *compile-file-pathname* nil "The pathname of the file that COMPILE-FILE is reading.")

(defvar *compile-file-truename* nil "The truename of the file that COMPILE-FILE is reading.")

(defvar *compile-verbose* nil "Whether COMPILE-FILE names each file, unless it is told.")

(defvar *compile-print* nil "Whether COMPILE-FILE names each top-level form, unless it is told.")

;;; Whether the form in hand does not mean the same in a compiled file as in its source.
(defvar %*needs-staging* nil)

(defun %staged-eval-when (situations forms stage)
  (flet ((during (&rest names)
           (dolist (name names)
             (when (member name situations)
               (return t))))
         (staged (stage)
           `(progn ,@(mapcar (lambda (form) `(%staged ,stage ,form)) forms))))
    (let ((now (or (during :compile-toplevel 'compile)
                   (and (eq stage :compile-too) (during :execute 'eval))))
          (later (during :load-toplevel 'load)))
      (unless (eq later (during :execute 'eval))
        (setq %*needs-staging* t))
      (cond (later (staged (cond ((eq stage :load) :load) (now :compile-too) (t :compile))))
            ((and now (not (eq stage :load))) `(progn ,@forms))))))

(defmacro %staged (stage form &environment environment)
  ;; What a top-level FORM of a compiled file does at a STAGE: :COMPILE, :COMPILE-TOO or :LOAD.
  (flet ((stage (form)
           (if (and (consp form) (eq (car form) 'declare)) form `(%staged ,stage ,form))))
    (let ((operator (and (consp form) (car form))))
      (case operator
        ((progn locally) (cons operator (mapcar #'stage (cdr form))))
        ((macrolet symbol-macrolet) (list* operator (cadr form) (mapcar #'stage (cddr form))))
        (eval-when (%staged-eval-when (cadr form) (cddr form) stage))
        ((in-package defpackage declaim defmacro define-symbol-macro define-compiler-macro deftype
          defsetf define-setf-expander define-modify-macro)
         form)
        (t (cond ((and operator (symbolp operator) (macro-function operator environment)
                       (not (eq (symbol-package operator) (symbol-package 'car))))
                  (stage (macroexpand-1 form environment)))
                 ((not (eq stage :compile)) form)
                 ((member operator '(defvar defparameter)) `(defvar ,(cadr form)))
                 ;; Its value may need functions that only loading defines.
                 ((eq operator 'defconstant) `(ignore-errors ,form))))))))

(defun %compile-text (text print)
  ;; Does what the forms do at compile time, and returns the text to load. Lines keep their numbers.
  (with-output-to-string (out)
    (with-input-from-string (in text)
      (when (eql (search "#!" text) 0)
        (write-line (read-line in) out))
      (loop for start = (file-position in)
            for form = (read-preserving-whitespace in nil in)
            until (eq form in)
            do (let ((%*needs-staging* nil))
                 (when print
                   (let ((*print-length* 2) (*print-level* 2))
                     (format t "~&; processing ~S~%" form)))
                 (eval `(%staged :compile ,form))
                 (format out (if %*needs-staging* "(tarai::%staged :load ~A)" "~A")
                         (subseq text start (file-position in))))))))

(defun compile-file-pathname (input-file &key output-file &allow-other-keys)
  "The file that COMPILE-FILE would write."
  (let ((default (make-pathname :type "fasl" :defaults (merge-pathnames (%file-pathname input-file)))))
    (if output-file (merge-pathnames (%file-pathname output-file) default) default)))

(defun compile-file (input-file &key output-file (verbose *compile-verbose*) (print *compile-print*)
                                  (external-format :default))
  "Do what a file's forms do at compile time, and write a file for LOAD; return its truename."
  (let* ((source (or (%find-source input-file) (%file-name (truename input-file))))
         (*compile-file-pathname* (merge-pathnames (%native-pathname source) %*working-folder*))
         (*compile-file-truename* (truename *compile-file-pathname*))
         (output (compile-file-pathname *compile-file-pathname* :output-file output-file))
         (*package* *package*)
         (*readtable* *readtable*))
    (when (equal (probe-file output) *compile-file-truename*)
      (%refused output "write" (%file-name output) "it is the file being compiled"))
    (when verbose
      (format t "~&; compiling file ~S~%" (namestring *compile-file-truename*)))
    (let ((text (with-open-file (in *compile-file-truename* :external-format external-format)
                  (let ((text (make-string (file-length in))))
                    (subseq text 0 (read-sequence text in))))))
      (multiple-value-bind (text warnings-p failure-p)
          (%noting-warnings (lambda () (%compile-text text print)))
        (with-open-file (out output :direction :output :if-exists :supersede)
          (write-string text out))
        (values (truename output) warnings-p failure-p)))))

;;;; The computer, the REPL's variables, and the extensions of SBCL that scripts use.

(defun machine-version ()
  "The model of the processor, or NIL if that is not known."
  (%find-line "/proc/cpuinfo"
              (lambda (line)
                (and (eql (search "model name" line) 0)
                     (string-left-trim ": " (subseq line (position #\: line)))))))

(defun short-site-name ()
  "NIL: where the computer stands is not known."
  (declare (%purity :pure))
  nil)

(defun long-site-name ()
  "NIL: where the computer stands is not known."
  (declare (%purity :pure))
  nil)

(defvar ++ nil "In the REPL, the form before last.")

(defvar +++ nil "In the REPL, the form before ++.")

(defvar ** nil "In the REPL, the result before last.")

(defvar *** nil "In the REPL, the result before **.")

(defvar // nil "In the REPL, the list of the values before last.")

(defvar /// nil "In the REPL, the list of the values before //.")

(defvar sb-ext:*posix-argv* (cons "tarai" (%script-arguments))
  "The name of the interpreter, and then the arguments that follow FILE in --script FILE.")

(defun sb-ext:posix-getenv (name)
  "The value of an environment variable, or NIL."
  (%getenv name))

(defun sb-ext:get-bytes-consed ()
  "The number of bytes that have been allocated."
  (%bytes-allocated))

(defvar %*bytes-between-collections* (* 2 1024 1024))

(defun sb-ext:bytes-consed-between-gcs ()
  "A place that scripts set to tune the collector, which ignores it and tunes itself."
  %*bytes-between-collections*)

(defun (setf sb-ext:bytes-consed-between-gcs) (bytes)
  "Set what BYTES-CONSED-BETWEEN-GCS returns."
  (setq %*bytes-between-collections* bytes))

(defun sb-ext:lock-package (package)
  "Do nothing: no package is locked."
  (declare (ignore package))
  t)

(defun sb-ext:unlock-package (package)
  "Do nothing: no package is locked."
  (declare (ignore package))
  t)

(defun sb-ext:package-locked-p (package)
  "NIL: no package is locked."
  (declare (ignore package))
  nil)

(defmacro sb-ext:without-package-locks (&body body)
  "Evaluate BODY: no package is locked."
  `(progn ,@body))

(defmacro sb-ext:with-unlocked-packages (packages &body body)
  "Evaluate BODY: no package is locked."
  (declare (ignore packages))
  `(progn ,@body))

(defun sb-ext:disable-debugger ()
  "Do nothing: there is no debugger."
  nil)

(defmacro sb-ext:truly-the (type form)
  "The same as THE."
  `(the ,type ,form))

(defmacro sb-ext:defglobal (name value &optional documentation)
  "The same as DEFVAR."
  `(defvar ,name ,value ,@(and documentation (list documentation))))

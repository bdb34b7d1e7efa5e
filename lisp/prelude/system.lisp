;;;; The computer, and the extensions of SBCL that scripts use.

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

(defun sb-ext:restrict-compiler-policy (&optional quality least most)
  "Do nothing: there is no compiler."
  (declare (ignore quality least most))
  nil)

(defmacro sb-ext:with-float-traps-masked (traps &body body)
  "Evaluate BODY. An overflow or a division by zero is still an error."
  (declare (ignore traps))
  `(progn ,@body))

(defun sb-ext:seed-random-state (&optional seed)
  "A random state that starts from an integer. Any other SEED is as for MAKE-RANDOM-STATE."
  (if (integerp seed)
      (%seeded-state (mod seed (expt 2 32)))
      (make-random-state seed)))

(deftype sb-ext:word ()
  "An unsigned integer of 64 bits."
  '(unsigned-byte 64))

(defun sb-ext:make-fd-stream (descriptor &key &allow-other-keys)
  "Standard input, output or error, for the DESCRIPTOR 0, 1 or 2. Each takes characters and bytes."
  ;; Each is wrapped, so that closing it leaves the console open.
  (ecase descriptor
    (0 (make-concatenated-stream (two-way-stream-input-stream *terminal-io*)))
    (1 (make-broadcast-stream (two-way-stream-output-stream *terminal-io*)))
    (2 (make-broadcast-stream *error-output*))))

(defmacro sb-ext:truly-the (type form)
  "The same as THE."
  `(the ,type ,form))

(defmacro sb-ext:defglobal (name value &optional documentation)
  "The same as DEFVAR."
  `(defvar ,name ,value ,@(and documentation (list documentation))))

;;; Scripts name these conditions in their handlers. None is ever signalled here.

(deftype sb-ext:interactive-interrupt () nil)

(deftype sb-ext:control-stack-exhausted () nil)

(deftype sb-ext:broken-pipe () nil)

(deftype sb-ext:compiler-note () nil)

(deftype sb-ext:redefinition-warning () nil)

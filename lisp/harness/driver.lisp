;;;; Makes another Common Lisp a worker for `tarai bench --peers`.
;;;; The harness adds a call to SERVE at the end. src/tools/harness/protocol.rs has the protocol.

(defpackage :tarai-driver (:use :common-lisp))
(defpackage :tarai-benchmark (:use :common-lisp))
(in-package :tarai-driver)

;;; Clocks, in nanoseconds

(defun nanoseconds (ticks)
  (round (* ticks 1000000000) internal-time-units-per-second))

(defun cpu-clock ()
  (nanoseconds (get-internal-run-time)))

(defun real-clock ()
  ;; SBCL's GET-INTERNAL-REAL-TIME counts microseconds but moves only once a kernel tick.
  #+sbcl (multiple-value-bind (seconds microseconds) (sb-ext:get-time-of-day)
           (* 1000 (+ (* seconds 1000000) microseconds)))
  #-sbcl (nanoseconds (get-internal-real-time)))

(defun gc-clock ()
  "The time spent collecting, or NIL if this Lisp does not say."
  #+sbcl (nanoseconds sb-ext:*gc-run-time*)
  #+clisp (let ((times (multiple-value-list (system::%%time))))
            (* 1000 (+ (* (fifth times) 1000000) (sixth times))))
  #-(or sbcl clisp) nil)

(defun resolution (clock)
  "The smallest step that CLOCK is seen to take."
  (loop repeat 3
        minimize (loop with start = (funcall clock)
                       for step = (- (funcall clock) start)
                       when (plusp step) return step)))

;;; Replies

(defvar *marker*)
(defvar *replies* *error-output*)

(defun json-seconds (nanoseconds)
  (if nanoseconds (format nil "~De-9" (max nanoseconds 0)) "null"))

(defun json-string (text)
  (with-output-to-string (out)
    (write-char #\" out)
    (loop for char across text
          do (if (or (< (char-code char) 32) (find char "\"\\"))
                 (format out "\\u~4,'0X" (char-code char))
                 (write-char char out)))
    (write-char #\" out)))

(defun reply (kind &rest keys-and-values)
  (format *replies* "~%~A{~S:{~{~S:~A~^,~}}}~%" *marker* kind keys-and-values)
  (finish-output *replies*))

;;; Loading

(defun try-to-compile (file)
  "The compiled file or NIL, and whether the compiler found fault with FILE."
  (let ((*error-output* (make-broadcast-stream)))
    (multiple-value-bind (output warned failed) (ignore-errors (compile-file file))
      (declare (ignore warned))
      (values output (or failed (null output))))))

(defun compile-and-load (file)
  (multiple-value-bind (output failed) (try-to-compile file)
    (when failed
      ;; A macro may need a function of the same file, which loading the source defines.
      (load file)
      (setf output (try-to-compile file)))
    (load (or output (error "The compiler refused ~A." (file-namestring file))))))

(defun load-source (file)
  (let (#+sbcl (sb-ext:*evaluator-mode* :interpret))
    (load file)))

(defun choose-compiler ()
  "Returns a mode to report instead of the usual one, or an empty string."
  #+ecl (let ((trial (merge-pathnames "trial.lisp" *load-truename*)))
          (close (open trial :direction :output))
          (unless (try-to-compile trial)
            (ext:install-bytecodes-compiler)
            (return-from choose-compiler "bytecode, for lack of a C compiler")))
  "")

;;; Serving

(defun repeat-call (function times)
  (dotimes (i times)
    (funcall function)))

;; An interpreted loop would add to the time of a short call.
(unless (compiled-function-p #'repeat-call)
  (compile 'repeat-call))

(defun time-calls (call result times)
  (let ((gc (gc-clock)) (real (real-clock)) (cpu (cpu-clock)))
    (repeat-call call times)
    (setf cpu (- (cpu-clock) cpu)
          real (- (real-clock) real)
          gc (and gc (- (gc-clock) gc)))
    (reply "timed"
           "cpu_seconds" (json-seconds cpu)
           "real_seconds" (json-seconds real)
           "gc_seconds" (json-seconds gc)
           "value" (json-string (prin1-to-string (funcall result))))))

(defun serve (&key files compile marker call result)
  (let ((*marker* marker)
        (*package* (find-package :tarai-benchmark))
        (*print-pretty* nil)
        (requests *standard-input*))
    (flet ((benchmark-function (name)
             (symbol-function (find-symbol (string name) :tarai-benchmark))))
      (handler-case
          (let ((mode (if compile (choose-compiler) "")))
            (mapc (if compile #'compile-and-load #'load-source) files)
            (reply "ready"
                   "version" (json-string (lisp-implementation-version))
                   "mode" (json-string mode)
                   "clock_seconds" (json-seconds (max (resolution #'cpu-clock)
                                                      (resolution #'real-clock))))
            (loop for request = (read-line requests nil)
                  while request
                  do (time-calls (benchmark-function call)
                                 (benchmark-function result)
                                 (parse-integer request))))
        (serious-condition (condition)
          (reply "failed" "message" (json-string (princ-to-string condition))))))))

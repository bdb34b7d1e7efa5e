;;;; Makes another Common Lisp a worker for `tarai bench --peers`.
;;;; The harness puts loader.lisp before it and a call to SERVE after it.
;;;; src/tools/harness/protocol.rs has the protocol.

(in-package :tarai-driver)

;; ECL ends the process when one of these stacks is full, and they start small.
#+ecl (ext:set-limit 'ext:frame-stack 200000)
#+ecl (ext:set-limit 'ext:binding-stack 400000)

;;; Clocks, in nanoseconds

(defun nanoseconds (ticks)
  (round (* ticks 1000000000) internal-time-units-per-second))

#+ecl
(defvar *c-clock*
  (or #+dffi (ignore-errors (si:find-foreign-symbol "clock" :default :pointer-void 0)))
  "C's clock(), in microseconds. ECL's own clock leaves out system time.")

(defun cpu-clock ()
  (or #+(and ecl dffi) (and *c-clock* (* 1000 (si:call-cfun *c-clock* :long '() '())))
      (nanoseconds (get-internal-run-time))))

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
  (let ((*print-circle* nil) (*print-pretty* nil))
    (format *replies* "~%~A{\"~A\":{~{\"~A\":~A~^,~}}}~%" *marker* kind keys-and-values))
  (finish-output *replies*))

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
           "value" (json-string (let ((text (funcall result)))
                                  (write-to-string text :escape t :readably nil :pretty nil))))))

(defun serve (&key files compile marker call idle result)
  (let* ((*marker* marker)
         (*compile* compile)
         (*package* (plain-user-package))
         (*print-pretty* nil)
         (requests *standard-input*)
         (*standard-input* (make-string-input-stream ""))
         (*terminal-io* (make-two-way-stream *standard-input* (make-broadcast-stream)))
         (*query-io* *terminal-io*)
         (*debug-io* *terminal-io*))
    (handler-case
        (let ((mode (if compile (choose-compiler) "")))
          (load-program files)
          (reply "ready"
                 "version" (json-string (lisp-implementation-version))
                 "mode" (json-string mode)
                 "caveat" (json-string (or #+ecl (unless *c-clock* "Its clock leaves out system time.")
                                           ""))
                 "clock_seconds" (json-seconds (max (resolution #'cpu-clock)
                                                    (resolution #'real-clock))))
          (loop for request = (read-line requests nil)
                while request
                do (time-calls (symbol-function (if (find #\Space request) idle call))
                               (if (find #\Space request) (constantly "") (symbol-function result))
                               (parse-integer request :junk-allowed t))))
      (serious-condition (condition)
        (reply "failed" "message" (json-string (princ-to-string condition)))))))

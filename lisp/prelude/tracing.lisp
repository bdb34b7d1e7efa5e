;;;; TIME, TRACE, ROOM and DRIBBLE: watching a program from inside it.

(defun %seconds-since (start now)
  (/ (float (- now start) 1d0) internal-time-units-per-second))

(defun %time (function)
  (let ((bytes (%bytes-allocated))
        (collecting (%gc-seconds))
        (run (get-internal-run-time))
        (real (get-internal-real-time)))
    (multiple-value-prog1 (funcall function)
      (let ((real-end (get-internal-real-time))
            (run-end (get-internal-run-time))
            (collecting (- (%gc-seconds) collecting))
            (bytes (- (%bytes-allocated) bytes)))
        (format *trace-output*
                "~&Evaluation took:~%  ~,3F seconds of real time~%  ~
                 ~,6F seconds of total run time (~,3F collecting garbage)~%  ~:D bytes consed~%~%"
                (%seconds-since real real-end) (%seconds-since run run-end) collecting bytes)))))

(defmacro time (form)
  "Evaluate FORM, and report the time and memory it took on *TRACE-OUTPUT*."
  `(%time (lambda () ,form)))

;;; Each element is (name original wrapper).
(defvar %*traced* nil)

(defvar %*trace-depth* 0)

(defun %trace-line (control &rest arguments)
  (fresh-line *trace-output*)
  ;; Indentation wraps, as SBCL's does, so that a deep recursion still fits a terminal.
  (dotimes (level (1+ (mod %*trace-depth* 19)))
    (write-string "  " *trace-output*))
  (format *trace-output* "~D: " %*trace-depth*)
  (apply #'format *trace-output* control arguments)
  (terpri *trace-output*))

(defun %tracing-wrapper (name function)
  (lambda (&rest arguments)
    (%trace-line "~S" (cons name arguments))
    (let ((results (let ((%*trace-depth* (1+ %*trace-depth*)))
                     (multiple-value-list (apply function arguments)))))
      (%trace-line "~S returned~{ ~S~}" name results)
      (values-list results))))

(defun %untraced-definition (name)
  (let ((entry (assoc name %*traced* :test #'equal))
        (function (fdefinition name)))
    (if (eq function (third entry)) (second entry) function)))

(defun %trace (names)
  (dolist (name names (or names (reverse (mapcar #'car %*traced*))))
    (when (and (symbolp name) (or (macro-function name) (special-operator-p name)))
      (error "~S cannot be traced: it is not a function" name))
    (%untrace (list name))
    (let* ((original (fdefinition name))
           (wrapper (%tracing-wrapper name original)))
      (push (list name original wrapper) %*traced*)
      (%set-fdefinition name wrapper))))

(defun %untrace (names)
  (dolist (name (or names (mapcar #'car %*traced*)) t)
    (let ((entry (assoc name %*traced* :test #'equal)))
      (setq %*traced* (remove entry %*traced*))
      ;; A function that was redefined while traced keeps its new definition.
      (when (and entry (fboundp name) (eq (fdefinition name) (third entry)))
        (%set-fdefinition name (second entry))))))

(defmacro trace (&rest names)
  "Print each call of the functions NAMES, and its values; with no NAMES, list those traced."
  `(%trace ',names))

(defmacro untrace (&rest names)
  "Stop tracing the functions NAMES, or all functions."
  `(%untrace ',names))

(defun room (&optional (detail :default))
  "Print how much memory has been allocated, and unless DETAIL is NIL the time spent collecting."
  (format t "~&~:D bytes have been allocated.~%" (%bytes-allocated))
  (when detail
    (format t "Collecting garbage has taken ~,3F seconds.~%" (%gc-seconds)))
  (values))

;;; While there is a transcript: its stream, and the standard input and output from before.
(defvar %*dribble* nil)

(defun dribble (&optional file)
  "Add a transcript of standard input and output to FILE; with no FILE, end the transcript."
  (when %*dribble*
    (close (first %*dribble*))
    (setq *standard-input* (second %*dribble*)
          *standard-output* (third %*dribble*)
          %*dribble* nil))
  (when file
    (let ((transcript (open file :direction :output :if-exists :append :if-does-not-exist :create)))
      (setq %*dribble* (list transcript *standard-input* *standard-output*)
            *standard-input* (make-echo-stream *standard-input* transcript)
            *standard-output* (make-broadcast-stream *standard-output* transcript))))
  (values))

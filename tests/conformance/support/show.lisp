;;;; Loaded before every conformance program, by tarai and by SBCL alike.

(setq *print-pretty* nil)

(defun show-error-type (condition)
  "The most specific standard type of CONDITION; implementations add subtypes of their own."
  (dolist (type '(division-by-zero floating-point-overflow arithmetic-error
                  unbound-variable undefined-function
                  end-of-file reader-error parse-error file-error stream-error
                  type-error program-error control-error)
                'error)
    (when (typep condition type)
      (return type))))

(defun show-outcome (label form)
  "Evaluate FORM; print LABEL and the values, or the type of the error, on a line."
  (let* ((failure nil)
         (results (handler-case (multiple-value-list (eval form))
                    (error (condition)
                      (setq failure (show-error-type condition))
                      nil))))
    (fresh-line)
    (prin1 label)
    (princ (if failure " signals" " =>"))
    (dolist (result (if failure (list failure) results))
      (princ " ")
      (prin1 result))
    (terpri)))

(defmacro show (&rest forms)
  "Evaluate each form at top level, and print it with its outcome."
  `(dolist (form ',forms)
     (show-outcome form form)))

(defmacro show-as (label form)
  "As SHOW, for a form that has no portable printed form (a backquote, circular data)."
  `(show-outcome ',label ',form))

;;;; Restarts.

(defun parse-entry (entry)
  (restart-case (if (integerp entry) entry (error "not a number: ~S" entry))
    (use-value (value) value)
    (skip-entry () 0)))

;;; benchmark: restart-unused
;;; call: (idiom-restart-unused 5000)
;;; expect: 12497500
;;; group: idioms
;;; about: restart-case when nothing goes wrong

(defun idiom-restart-unused (n)
  (loop for i below n sum (parse-entry i)))

;;; benchmark: restart-invoke
;;; call: (idiom-restart-invoke 1000)
;;; expect: 2000
;;; group: idioms
;;; about: a handler that calls invoke-restart

(defun idiom-restart-invoke (n)
  (handler-bind ((error (lambda (condition)
                          (declare (ignore condition))
                          (invoke-restart 'use-value 2))))
    (loop repeat n sum (parse-entry 'two))))

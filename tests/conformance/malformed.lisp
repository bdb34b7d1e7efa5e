;;;; A malformed form is an error when it runs, so the code around it loads and works.

(defmacro refusing (x) (error "no expansion for ~S" x))

(defun binds-a-number (flag)
  (flet ((outer () flag))
    (if flag
        (let ((inner (lambda () (outer))) (1 2)) inner)
        (list (outer) (funcall (lambda () (outer)))))))

(defun bad-local (x)
  (labels ((a () (b)) (b (1) x)) (a)))

(defun bad-macro (flag) (if flag (refusing 3) :fine))
(defun bad-loop (flag) (or (not flag) (loop for x frm 1)))
(defun bad-call (flag) (when flag ((list) 1)))
(defun bad-exit (flag) (when flag (return 1)))

(show (binds-a-number nil) (binds-a-number t) (bad-local 1) (bad-macro nil) (bad-macro t)
      (bad-loop nil) (bad-loop t) (bad-call nil) (bad-call t) (bad-exit nil) (bad-exit t))

(print (handler-case (if) (program-error () :caught)))
(print (ignore-errors (print :first) (refusing 4)))
(terpri)

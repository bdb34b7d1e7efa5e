;;;; An evaluator for a tiny functional language that turns each expression into a closure.
;;;;
;;;; The closure takes a list of the values of the variables in scope, innermost first.

;;; benchmark: evaluator
;;; call: (evaluator-run *evaluator-fibonacci*)
;;; expect: 75025
;;; group: extra
;;; about: closures and funcall: Fibonacci in a language compiled to closures

(defparameter *evaluator-fibonacci*
  '(letrec fib (fn n (if (< n 2)
                         n
                         (+ (call fib (- n 1)) (call fib (- n 2)))))
     (call fib 25)))

(defun evaluator-compile (expression scope)
  (cond ((numberp expression)
         (constantly expression))
        ((symbolp expression)
         (let ((index (position expression scope)))
           (lambda (env) (nth index env))))
        ((eq (first expression) 'fn)
         (let ((body (evaluator-compile (third expression) (cons (second expression) scope))))
           (lambda (env)
             (lambda (argument) (funcall body (cons argument env))))))
        ((eq (first expression) 'letrec)
         (apply #'evaluator-letrec
                (evaluator-compile-all (cddr expression) (cons (second expression) scope))))
        (t (apply #'evaluator-operation
                  (first expression)
                  (evaluator-compile-all (rest expression) scope)))))

(defun evaluator-compile-all (expressions scope)
  (mapcar (lambda (expression) (evaluator-compile expression scope)) expressions))

(defun evaluator-letrec (value body)
  (lambda (env)
    (let ((inner (cons nil env)))
      (setf (car inner) (funcall value inner))
      (funcall body inner))))

(defun evaluator-operation (operator a b &optional c)
  (ecase operator
    (if (lambda (env) (if (funcall a env) (funcall b env) (funcall c env))))
    (call (lambda (env) (funcall (funcall a env) (funcall b env))))
    (+ (lambda (env) (+ (funcall a env) (funcall b env))))
    (- (lambda (env) (- (funcall a env) (funcall b env))))
    (< (lambda (env) (< (funcall a env) (funcall b env))))))

(defun evaluator-run (program)
  (funcall (evaluator-compile program '()) '()))

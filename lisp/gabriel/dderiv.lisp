;;;; DERIV driven by data: each operator keeps its rule on its property list.

;;; benchmark: dderiv
;;; call: (dderiv-repeatedly '(+ (* 3 x x) (* a x x) (* b x) 5) 5000)
;;; expect: (+ (* (* 3 X X) (+ (/ 0 3) (/ 1 X) (/ 1 X))) (* (* A X X) (+ (/ 0 A) (/ 1 X) (/ 1 X))) (* (* B X) (+ (/ 0 B) (/ 1 X))) 0)
;;; group: gabriel
;;; history: dderiv
;;; about: deriv, with rules found on property lists and called by funcall

(defun dderiv (expression)
  (if (atom expression)
      (if (eq expression 'x) 1 0)
      (let ((rule (get (car expression) 'dderiv-rule)))
        (if rule
            (funcall rule (cdr expression))
            (error "No rule differentiates ~S." (car expression))))))

(defun dderiv-of-logarithm (factor)
  (list '/ (dderiv factor) factor))

(defun dderiv-sum (terms)
  (cons '+ (mapcar #'dderiv terms)))

(defun dderiv-difference (terms)
  (cons '- (mapcar #'dderiv terms)))

(defun dderiv-product (factors)
  (list '* (cons '* factors) (cons '+ (mapcar #'dderiv-of-logarithm factors))))

(setf (get '+ 'dderiv-rule) #'dderiv-sum
      (get '- 'dderiv-rule) #'dderiv-difference
      (get '* 'dderiv-rule) #'dderiv-product)

(defun dderiv-repeatedly (expression times)
  (let ((derivative nil))
    (dotimes (i times derivative)
      (setq derivative (dderiv expression)))))

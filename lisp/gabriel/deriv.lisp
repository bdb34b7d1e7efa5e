;;;; Symbolic differentiation by x, without simplifying: 49 conses a derivative.

;;; benchmark: deriv
;;; call: (deriv-repeatedly '(+ (* 3 x x) (* a x x) (* b x) 5) 5000)
;;; expect: (+ (* (* 3 X X) (+ (/ 0 3) (/ 1 X) (/ 1 X))) (* (* A X X) (+ (/ 0 A) (/ 1 X) (/ 1 X))) (* (* B X) (+ (/ 0 B) (/ 1 X))) 0)
;;; group: gabriel
;;; history: deriv
;;; about: symbolic differentiation: consing and mapcar

(defun deriv (expression)
  (if (atom expression)
      (if (eq expression 'x) 1 0)
      (let ((operator (car expression))
            (operands (cdr expression)))
        (case operator
          ((+ -) (cons operator (mapcar #'deriv operands)))
          ((*) (list '* expression (cons '+ (mapcar #'deriv-of-logarithm operands))))
          (t (error "No rule differentiates ~S." operator))))))

(defun deriv-of-logarithm (factor)
  "f'/f. The derivative of a product is the product times the sum of these."
  (list '/ (deriv factor) factor))

(defun deriv-repeatedly (expression times)
  (let ((derivative nil))
    (dotimes (i times derivative)
      (setq derivative (deriv expression)))))

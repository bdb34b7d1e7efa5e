;;;; Lambda lists, closures, multiple values and evaluation.

;;; benchmark: call-optional
;;; call: (idiom-call-optional 50000)
;;; expect: 2500949900
;;; group: idioms
;;; about: &optional with defaults

(defun clamp (x &optional (low 0) (high 100 high-p))
  (max low (if high-p (min x high) x)))

(defun idiom-call-optional (n)
  (loop for i below n sum (+ (clamp i) (clamp i 10) (clamp i 10 20))))

;;; benchmark: call-keywords
;;; call: (idiom-call-keywords 50000)
;;; expect: 2500100000
;;; group: idioms
;;; about: &key

(defun box-volume (&key (width 1) (height 1) (depth 1))
  (* width height depth))

(defun idiom-call-keywords (n)
  (loop for i below n sum (+ (box-volume :depth i :width 2) (box-volume :height 3))))

;;; benchmark: call-rest
;;; call: (idiom-call-rest 20000)
;;; expect: 200190000
;;; group: idioms
;;; about: &rest with apply

(defun sum-all (&rest numbers) (apply #'+ numbers))
(defun sum-with (first &rest others) (apply #'sum-all first 1 others))

(defun idiom-call-rest (n)
  (loop for i below n sum (sum-with i 2 3 4)))

;;; benchmark: call-closures
;;; call: (idiom-call-closures 10000)
;;; expect: 100010000
;;; group: idioms
;;; about: making closures, composing them and calling them with funcall

(defun adder (amount) (lambda (x) (+ x amount)))
(defun compose-two (f g) (lambda (x) (funcall f (funcall g x))))

(defun idiom-call-closures (n)
  (let* ((count 0) (counter (lambda () (incf count))))
    (loop for i below n
          sum (funcall (compose-two (adder i) #'1+) (funcall counter)))))

;;; benchmark: call-local
;;; call: (idiom-call-local 20000)
;;; expect: 300000
;;; group: idioms
;;; about: flet and labels over the variables around them

(defun idiom-call-local (n)
  (let ((visits 0))
    (flet ((visit (x) (incf visits x)))
      (labels ((walk (tree)
                 (cond ((consp tree) (walk (car tree)) (walk (cdr tree)))
                       (tree (visit tree)))))
        (dotimes (i n visits)
          (walk '(1 (2 3) ((4) 5))))))))

;;; benchmark: call-values
;;; call: (idiom-call-values 100000)
;;; expect: 714035831
;;; group: idioms
;;; about: values, multiple-value-bind and nth-value

(defun low-and-high (a b) (if (< a b) (values a b) (values b a)))

(defun idiom-call-values (n)
  (loop for i below n
        sum (multiple-value-bind (quotient remainder) (floor i 7)
              (multiple-value-bind (low high) (low-and-high quotient remainder)
                (+ (- high low) (nth-value 1 (truncate i 3)))))))

;;; benchmark: call-value-lists
;;; call: (idiom-call-value-lists 50000)
;;; expect: 562568750
;;; group: idioms
;;; about: multiple-value-list, multiple-value-call and values-list

(defun idiom-call-value-lists (n)
  (loop for i below n
        sum (multiple-value-call #'+ (values-list (multiple-value-list (floor i 5))) (round i 4))))

;;; benchmark: call-destructuring
;;; call: (idiom-call-destructuring 50000)
;;; expect: 1450000
;;; group: idioms
;;; about: destructuring-bind

(defun order-total (order)
  (destructuring-bind (id (price count) &optional (discount 0) &rest notes) order
    (+ id (- (* price count) discount) (length notes))))

(defun idiom-call-destructuring (n)
  (loop repeat n sum (+ (order-total '(1 (5 3))) (order-total '(2 (7 2) 4 gift)))))

;;; benchmark: call-designators
;;; call: (idiom-call-designators 50000)
;;; expect: 125001
;;; group: idioms
;;; about: funcall of a symbol, complement, constantly and identity

(defun idiom-call-designators (n)
  (let ((tests (list 'evenp (complement #'plusp) (constantly t) #'identity)))
    (loop for i below n
          sum (loop for test in tests count (funcall test i)))))

;;; benchmark: eval-form
;;; call: (idiom-eval-form 10000)
;;; expect: 50055012
;;; group: idioms
;;; about: eval of a small form

(defun idiom-eval-form (n)
  (loop for i below n sum (eval `(+ ,i (* 2 (if (> ,i 5) 3 4))))))

;;; benchmark: eval-macroexpand
;;; call: (idiom-eval-macroexpand 5000)
;;; expect: 20000
;;; group: idioms
;;; about: macroexpand and backquote

(defmacro swap-unless (test a b)
  (let ((temporary (gensym)))
    `(if ,test nil (let ((,temporary ,a)) (setq ,a ,b ,b ,temporary)))))

(defun idiom-eval-macroexpand (n)
  (loop for i below n sum (length (macroexpand-1 `(swap-unless (> x ,i) x y)))))

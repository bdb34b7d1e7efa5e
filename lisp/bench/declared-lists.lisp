;;;; The list programs of the Gabriel suite, with the type declarations that a compiler wants.

(defmacro declared-repeatedly (times form)
  `(let ((result nil))
     (dotimes (i (the fixnum ,times) result)
       (declare (fixnum i))
       (setq result ,form))))

;;; benchmark: deriv-declared
;;; call: (deriv-declared-repeatedly '(+ (* 3 x x) (* a x x) (* b x) 5) 5000)
;;; expect: (+ (* (* 3 X X) (+ (/ 0 3) (/ 1 X) (/ 1 X))) (* (* A X X) (+ (/ 0 A) (/ 1 X) (/ 1 X))) (* (* B X) (+ (/ 0 B) (/ 1 X))) 0)
;;; group: gabriel-declared
;;; about: deriv with declarations, and its helper inline

(declaim (inline deriv-declared-of-logarithm))
(defun deriv-declared-of-logarithm (factor)
  (list '/ (deriv-declared factor) factor))

(defun deriv-declared (expression)
  (if (atom expression)
      (if (eq expression 'x) 1 0)
      (let ((operator (car expression))
            (operands (cdr expression)))
        (declare (symbol operator) (list operands))
        (cond ((eq operator '+) (cons '+ (mapcar #'deriv-declared operands)))
              ((eq operator '-) (cons '- (mapcar #'deriv-declared operands)))
              ((eq operator '*)
               (list '* expression (cons '+ (mapcar #'deriv-declared-of-logarithm operands))))
              (t (error "No rule differentiates ~S." operator))))))

(defun deriv-declared-repeatedly (expression times)
  (declared-repeatedly times (deriv-declared expression)))

;;; benchmark: dderiv-declared
;;; call: (dderiv-declared-repeatedly '(+ (* 3 x x) (* a x x) (* b x) 5) 5000)
;;; expect: (+ (* (* 3 X X) (+ (/ 0 3) (/ 1 X) (/ 1 X))) (* (* A X X) (+ (/ 0 A) (/ 1 X) (/ 1 X))) (* (* B X) (+ (/ 0 B) (/ 1 X))) 0)
;;; group: gabriel-declared
;;; about: dderiv with declarations, and its helper inline

(defun dderiv-declared (expression)
  (if (atom expression)
      (if (eq expression 'x) 1 0)
      (let ((rule (get (the symbol (car expression)) 'dderiv-declared-rule)))
        (if rule
            (funcall (the function rule) (cdr expression))
            (error "No rule differentiates ~S." (car expression))))))

(declaim (inline dderiv-declared-of-logarithm))
(defun dderiv-declared-of-logarithm (factor)
  (list '/ (dderiv-declared factor) factor))

(defun dderiv-declared-sum (terms)
  (declare (list terms))
  (cons '+ (mapcar #'dderiv-declared terms)))

(defun dderiv-declared-difference (terms)
  (declare (list terms))
  (cons '- (mapcar #'dderiv-declared terms)))

(defun dderiv-declared-product (factors)
  (declare (list factors))
  (list '* (cons '* factors) (cons '+ (mapcar #'dderiv-declared-of-logarithm factors))))

(setf (get '+ 'dderiv-declared-rule) #'dderiv-declared-sum
      (get '- 'dderiv-declared-rule) #'dderiv-declared-difference
      (get '* 'dderiv-declared-rule) #'dderiv-declared-product)

(defun dderiv-declared-repeatedly (expression times)
  (declared-repeatedly times (dderiv-declared expression)))

;;; benchmark: div2-iterative-declared
;;; requires: gabriel/div2
;;; call: (declared-repeatedly 1200 (div2-iterative-declared *div2-list*))
;;; check: length
;;; expect: 100
;;; group: gabriel-declared
;;; about: div2-iterative with list declarations

(defun div2-iterative-declared (list)
  (do ((tail list (cddr tail))
       (half '() (cons (car tail) half)))
      ((null tail) half)
    (declare (list tail half))))

;;; benchmark: div2-recursive-declared
;;; requires: gabriel/div2
;;; call: (declared-repeatedly 1200 (div2-recursive-declared *div2-list*))
;;; check: length
;;; expect: 100
;;; group: gabriel-declared
;;; about: div2-recursive with list declarations

(defun div2-recursive-declared (list)
  (declare (list list))
  (if (null list)
      '()
      (cons (car list) (div2-recursive-declared (cddr list)))))

;;; benchmark: destructive-declared
;;; call: (destructive-declared 600 50)
;;; check: (lambda (rows) (list (mapcar #'length rows) (first rows)))
;;; expect: ((3 3 4 4 5 5 5 5 5 21) (1 1 2))
;;; group: gabriel-declared
;;; about: destructive with fixnum and list declarations

(defmacro declared-fresh-cells (count)
  `(do ((left ,count (the fixnum (1- left)))
        (cells '() (cons nil cells)))
       ((zerop left) cells)
     (declare (fixnum left) (list cells))))

(defmacro declared-stamp (cells count value)
  `(do ((left ,count (the fixnum (1- left)))
        (cells ,cells (cdr cells)))
       ((zerop left) cells)
     (declare (fixnum left) (list cells))
     (rplaca cells ,value)))

(defmacro declared-half-length (list)
  `(the fixnum (floor (the fixnum (length (the list ,list))) 2)))

(defun destructive-declared (rounds refill)
  (declare (fixnum rounds refill))
  (do ((rows (declared-fresh-cells 10))
       (i rounds (the fixnum (1- i))))
      ((zerop i) rows)
    (declare (fixnum i) (list rows))
    (if (null (car rows))
        (do ((tail rows (cdr tail)))
            ((null tail))
          (when (null (car tail))
            (rplaca tail (list nil)))
          (nconc (car tail) (declared-fresh-cells refill)))
        (do ((tail rows (cdr tail)))
            ((null (cdr tail)))
          (let ((middle (declared-stamp (cadr tail) (declared-half-length (cadr tail)) i))
                (half (declared-half-length (car tail))))
            (declare (fixnum half))
            (cond ((zerop half)
                   (rplaca tail '())
                   (rplacd middle '()))
                  (t (let ((last-kept (declared-stamp (car tail) (the fixnum (1- half)) i)))
                       (rplacd middle (cdr last-kept))
                       (rplacd last-kept '())))))))))

;;;; Powers of x + y + z + 1, as sparse recursive polynomials.
;;;;
;;;; A polynomial is a number, or (variable . terms). The terms are pairs
;;;; (exponent . coefficient), highest first, and each coefficient is a polynomial
;;;; in later variables. The variables x, y and z are numbered 1, 2 and 3.

;;; benchmark: frpoly
;;; call: (frpoly-power (frpoly-base 1) 15)
;;; check: (lambda (p) (frpoly-tally p 1 15))
;;; expect: (:RIGHT 816 :WRONG 0)
;;; group: gabriel-style
;;; about: (x + y + z + 1)^15 with small integer coefficients

;;; benchmark: frpoly-big
;;; call: (frpoly-power (frpoly-base 100000) 15)
;;; check: (lambda (p) (frpoly-tally p 100000 15))
;;; expect: (:RIGHT 816 :WRONG 0)
;;; group: gabriel-style
;;; about: frpoly with big integer coefficients

;;; benchmark: frpoly-float
;;; call: (frpoly-power (frpoly-base 1.0) 15)
;;; check: (lambda (p) (frpoly-tally p 1.0 15))
;;; expect: (:RIGHT 816 :WRONG 0)
;;; group: gabriel-style
;;; about: frpoly with single-float coefficients

(defun frpoly-base (scale)
  "SCALE times x + y + z + 1."
  (let ((sum scale))
    (dolist (variable '(1 2 3) sum)
      (setq sum (frpoly-add sum (list variable (cons 1 scale)))))))

(defun frpoly-outer-p (p q)
  "Whether the main variable of P comes before every variable of Q."
  (and (consp p)
       (or (atom q) (< (car p) (car q)))))

(defun frpoly-add (p q)
  (cond ((frpoly-outer-p p q) (cons (car p) (frpoly-add-terms (cdr p) (list (cons 0 q)))))
        ((frpoly-outer-p q p) (frpoly-add q p))
        ((atom p) (+ p q))
        (t (cons (car p) (frpoly-add-terms (cdr p) (cdr q))))))

(defun frpoly-add-terms (a b)
  (cond ((null a) b)
        ((null b) a)
        ((> (caar a) (caar b)) (cons (car a) (frpoly-add-terms (cdr a) b)))
        ((< (caar a) (caar b)) (cons (car b) (frpoly-add-terms a (cdr b))))
        (t (cons (cons (caar a) (frpoly-add (cdar a) (cdar b)))
                 (frpoly-add-terms (cdr a) (cdr b))))))

(defun frpoly-multiply (p q)
  (cond ((frpoly-outer-p p q) (cons (car p) (frpoly-scale-terms (cdr p) 0 q)))
        ((frpoly-outer-p q p) (frpoly-multiply q p))
        ((atom p) (* p q))
        (t (let ((product '()))
             (dolist (term (cdr q) (cons (car p) product))
               (setq product
                     (frpoly-add-terms product
                                       (frpoly-scale-terms (cdr p) (car term) (cdr term)))))))))

(defun frpoly-scale-terms (terms exponent coefficient)
  "TERMS times the one term of this EXPONENT and COEFFICIENT."
  (if (null terms)
      '()
      (cons (cons (+ (caar terms) exponent) (frpoly-multiply (cdar terms) coefficient))
            (frpoly-scale-terms (cdr terms) exponent coefficient))))

(defun frpoly-power (p n)
  "P to the positive power N, by repeated squaring."
  (cond ((= n 1) p)
        ((evenp n) (frpoly-power (frpoly-multiply p p) (floor n 2)))
        (t (frpoly-multiply p (frpoly-power (frpoly-multiply p p) (floor n 2))))))

(defun frpoly-tally (p scale n)
  "How many coefficients of P are, and are not, SCALE^N times their multinomial coefficient."
  (let ((right 0) (wrong 0))
    (labels ((factorial (k)
               (if (<= k 1) 1 (* k (factorial (1- k)))))
             (walk (p degree divisor)
               (cond ((consp p)
                      (dolist (term (cdr p))
                        (walk (cdr term)
                              (+ degree (car term))
                              (* divisor (factorial (car term))))))
                     ((eql p (* (expt scale n)
                                (/ (factorial n) divisor (factorial (- n degree)))))
                      (incf right))
                     (t (incf wrong)))))
      (walk p 0 1))
    (list :right right :wrong wrong)))

;;;; Section 2: the generating functions, as power series in exact arithmetic.
;;;;
;;;; A series is the vector of its first coefficients. Operands have the same length.

(require "knuth/takeuchi-numbers")

(defun series (terms &rest coefficients)
  "The polynomial with these COEFFICIENTS, lowest first, as a series of so many TERMS."
  (replace (make-array terms :initial-element 0) coefficients))

(defun series+ (f g)
  (map 'vector #'+ f g))

(defun series- (f g)
  (map 'vector #'- f g))

(defun product-coefficient (f g n)
  "[z^n] F(z) G(z)."
  (loop for k from 0 to n
        sum (* (aref f k) (aref g (- n k)))))

(defun series* (f g)
  (let ((product (series (length f))))
    (dotimes (n (length f) product)
      (setf (aref product n) (product-coefficient f g n)))))

(defun series/ (f g)
  "F(z) / G(z), where G(0) is not 0."
  (let ((quotient (series (length f))))
    (dotimes (n (length f) quotient)
      (setf (aref quotient n)
            (/ (- (aref f n) (product-coefficient quotient g n)) (aref g 0))))))

(defun series-sqrt (f)
  "The square root of F(z), where F(0) is 1."
  (let ((root (series (length f) 1)))
    (loop for n from 1 below (length f)
          do (setf (aref root n) (/ (- (aref f n) (product-coefficient root root n)) 2)))
    root))

(defun series-compose (f g)
  "F(G(z)), where G(0) is 0, by Horner's rule."
  (let ((result (series (length f))))
    (loop for n from (1- (length f)) downto 0
          do (setq result (series+ (series (length f) (aref f n)) (series* g result))))
    result))

(defun catalan-series (terms)
  "C(z) = (1 - sqrt(1 - 4z)) / 2z."
  (let ((numerator (series- (series (1+ terms) 1) (series-sqrt (series (1+ terms) 1 -4)))))
    (series/ (subseq numerator 1) (series terms 2))))

(defun v-series (terms)
  "V(z) = (C(z) - 1) / (1 - z)."
  (series/ (series- (catalan-series terms) (series terms 1))
           (series terms 1 -1)))

(defun t-series (terms)
  "T(z), the sum of T_n z^n."
  (takeuchi-numbers (1- terms)))

(defun t-series-right-side (terms)
  "The right side of the functional equation: V(z) + z (2 - C(z)) / sqrt(1 - 4z) T(z C(z))."
  (let ((z (series terms 0 1))
        (c (catalan-series terms)))
    (series+ (v-series terms)
             (series* (series/ (series* z (series- (series terms 2) c))
                               (series-sqrt (series terms 1 -4)))
                      (series-compose (t-series terms) (series* z c))))))

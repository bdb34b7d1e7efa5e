;;;; TAK with each number n represented by a list of n elements.

;;; benchmark: takl
;;; call: (takl *takl-18* *takl-12* *takl-6*)
;;; expect: (7 6 5 4 3 2 1)
;;; group: gabriel
;;; history: takl
;;; about: tak on lists, comparing lengths by walking them

(defun takl-countdown (n)
  (if (zerop n)
      '()
      (cons n (takl-countdown (1- n)))))

(defparameter *takl-18* (takl-countdown 18))
(defparameter *takl-12* (takl-countdown 12))
(defparameter *takl-6* (takl-countdown 6))

(defun takl-longer-p (a b)
  (cond ((null a) nil)
        ((null b) t)
        (t (takl-longer-p (cdr a) (cdr b)))))

(defun takl (x y z)
  (if (takl-longer-p x y)
      (takl (takl (cdr x) y z)
            (takl (cdr y) z x)
            (takl (cdr z) x y))
      z))

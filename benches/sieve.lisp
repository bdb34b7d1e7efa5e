;;;; The 1,000th prime, by a sieve of infinite lists: tarai --strategy lazy benches/sieve.lisp

(defun from (n)
  (cons n (from (+ n 1))))

(defun sieve (list)
  (let ((p (car list)))
    (cons p (sieve (remove-if-not (lambda (n) (/= (mod n p) 0)) (cdr list))))))

(format t "~D~%" (nth 999 (sieve (from 2))))

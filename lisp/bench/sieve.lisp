;;;; The sieve of Eratosthenes.

;;; benchmark: sieve
;;; call: (sieve 1000000)
;;; check: (lambda (primes) (list (length primes) (car (last primes))))
;;; expect: (78498 999983)
;;; group: extra
;;; about: the primes below a million: loops over a large vector

(defun sieve (limit)
  "The primes below LIMIT."
  (let ((composite (make-array limit :initial-element nil)))
    (loop for n from 2 below limit
          unless (aref composite n)
            collect n
            and do (loop for multiple from (* n n) below limit by n
                         do (setf (aref composite multiple) t)))))

;;;; Section 2: the sequences V_n = V(n+1,n,0) and T_n = T(n,0,n+1), in exact arithmetic.

(defun factorial (n)
  (if (= n 0) 1 (* n (factorial (1- n)))))

(defun binomial (n k)
  "N choose K for a natural number N: zero unless 0 <= K <= N."
  (cond ((not (<= 0 k n)) 0)
        ((= k 0) 1)
        (t (/ (* n (binomial (1- n) (1- k))) k))))

(defun catalan (n)
  "The Catalan number C_n."
  (/ (binomial (* 2 n) n) (1+ n)))

(defun v-n (n)
  "V_n: the sum of the Catalan numbers C_1 to C_n."
  (loop for k from 1 to n
        for c-k = 1 then (/ (* c-k (- (* 4 k) 2)) (1+ k))
        sum c-k))

(defun takeuchi-numbers (limit)
  "The vector of T_0 to T_limit, by the recurrence
T_{n+1} = V_{n+1} + the sum over k < n of ((n+k choose n) - (n+k choose n+1)) T_{n-k}."
  (let ((numbers (make-array (1+ limit) :initial-element 0)))
    (dotimes (n limit numbers)
      (setf (aref numbers (1+ n))
            (+ (v-n (1+ n))
               ;; Each binomial coefficient comes from the last by one multiplication.
               (loop for k below n
                     for choose-n = 1 then (/ (* choose-n (+ n k)) k)
                     for choose-n+1 = (/ (* choose-n k) (1+ n))
                     sum (* (- choose-n choose-n+1) (aref numbers (- n k)))))))))

(defun t-n (n)
  "The Takeuchi number T_n."
  (aref (takeuchi-numbers n) n))

(defun bell-numbers (limit)
  "The vector of b_0 to b_limit, by b_{n+1} = 1 + the sum over k < n of (n choose k) b_{n-k}."
  (let ((numbers (make-array (1+ limit) :initial-element 1)))
    (dotimes (n limit numbers)
      (setf (aref numbers (1+ n))
            (+ 1 (loop for k below n
                       for choose-k = 1 then (/ (* choose-k (- (1+ n) k)) k)
                       sum (* choose-k (aref numbers (- n k)))))))))

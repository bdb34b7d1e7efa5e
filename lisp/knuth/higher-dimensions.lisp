;;;; Section 4: Takeuchi's recurrence in m dimensions. XS is the list of x_1 to x_m.

(defun rotations (xs)
  "The lists (x_i ... x_m x_1 ... x_{i-1}), for i from 1 to m."
  (loop for tail on xs
        collect (append tail (ldiff xs tail))))

(defmacro define-takeuchi (name m)
  "Define NAME as the Takeuchi function of M arguments."
  (let ((xs (loop for i from 1 to m collect (intern (format nil "X~D" i)))))
    `(defun ,name ,xs
       (if (<= ,(first xs) ,(second xs))
           ,(second xs)
           (,name ,@(loop for (x . others) in (rotations xs)
                          collect `(,name (1- ,x) ,@others)))))))

(define-takeuchi t3 3)
(define-takeuchi t4 4)
(define-takeuchi t5 5)
(define-takeuchi t6 6)
(define-takeuchi t7 7)

(defun takeuchi (xs)
  "t(x_1, ..., x_m), for m from 3 to 7."
  (apply (ecase (length xs) (3 #'t3) (4 #'t4) (5 #'t5) (6 #'t6) (7 #'t7))
         xs))

(defun takeuchi-right-side (f xs)
  "The right side of the recurrence, with the function F of a list in the place of t."
  (if (<= (first xs) (second xs))
      (second xs)
      (funcall f (loop for (x . others) in (rotations xs)
                       collect (funcall f (cons (1- x) others))))))

(defun t4-closed (w x y z)
  (cond ((<= w x) x)
        ((<= x y) y)
        ((<= y z) z)
        (t w)))

(defun up-to-first-rise (xs)
  "(x_1 ... x_{k+1}) where x_1 > ... > x_k <= x_{k+1}, or NIL if XS falls all the way."
  (cond ((null (rest xs)) nil)
        ((<= (first xs) (second xs)) (list (first xs) (second xs)))
        (t (let ((others (up-to-first-rise (rest xs))))
             (and others (cons (first xs) others))))))

(defun first-rise (xs)
  "The paper's u."
  (let ((run (up-to-first-rise xs)))
    (if run (car (last run)) (first xs))))

;;; Theorem 4 as printed. It is right for m <= 5 only.

(defun theorem-4-g (xs)
  (let ((x-j (car (last xs))))
    (cond ((= (length xs) 2) x-j)
          ((= (first xs) (1+ (second xs))) (theorem-4-g (rest xs)))
          ((= (second xs) (1+ (third xs))) (max (third xs) x-j))
          (t x-j))))

(defun theorem-4-f (xs)
  (let ((run (up-to-first-rise xs)))
    (if run (theorem-4-g run) (first xs))))

;;; Bailey's correction, from books/workshops/2000/cowles in the ACL2 repository

(defun bailey-g (xs)
  (let ((x-j (car (last xs))))
    (cond ((<= (length xs) 3) x-j)
          ((or (= (first xs) (1+ (second xs))) (> (second xs) (1+ (third xs))))
           (bailey-g (rest xs)))
          (t (max (third xs) x-j)))))

(defun bailey-f (xs)
  (let ((run (up-to-first-rise xs)))
    (if run (bailey-g run) (first xs))))

(defun big-t-m (xs)
  "Open problem 4: T(x_1, ..., x_m), how many times t takes the else branch by value."
  (if (<= (first xs) (second xs))
      0
      (let ((calls (loop for (x . others) in (rotations xs)
                         collect (cons (1- x) others))))
        (+ 1
           (loop for call in calls sum (big-t-m call))
           (big-t-m (mapcar #'bailey-f calls))))))

;;;; TAK spread over a hundred functions, so that no small cache holds the code.

;;; benchmark: takr
;;; call: (takr-0 18 12 6)
;;; expect: 7
;;; group: gabriel
;;; history: takr
;;; about: tak over 100 functions that call one another

(defmacro define-takr-functions (count)
  "Define TAKR-0, TAKR-1 and so on: COUNT copies of TAK that call one another."
  (flet ((name (i)
           (intern (format nil "TAKR-~D" (mod i count)))))
    `(progn
       ,@(loop for k from 1 to count
               collect `(defun ,(name (1- k)) (x y z)
                          (if (not (< y x))
                              z
                              (,(name k) (,(name (* 37 k)) (1- x) y z)
                                         (,(name (* 11 k)) (1- y) z x)
                                         (,(name (* 17 k)) (1- z) x y))))))))

(define-takr-functions 100)

;;;; Halving a list, by a loop and by recursion: 100 conses a time.

;;; benchmark: div2-iterative
;;; call: (div2-repeatedly #'div2-iterative 1200)
;;; check: length
;;; expect: 100
;;; group: gabriel
;;; history: div2-iterative
;;; about: every second element of a list, by a loop

;;; benchmark: div2-recursive
;;; call: (div2-repeatedly #'div2-recursive 1200)
;;; check: length
;;; expect: 100
;;; group: gabriel
;;; history: div2-recursive
;;; about: every second element of a list, by recursion

(defparameter *div2-list* (loop for i below 200 collect i))

(defun div2-iterative (list)
  "Every second element of LIST, last first."
  (let ((half '()))
    (do ((tail list (cddr tail)))
        ((null tail) half)
      (push (car tail) half))))

(defun div2-recursive (list)
  "Every second element of LIST."
  (if (null list)
      '()
      (cons (car list) (div2-recursive (cddr list)))))

(defun div2-repeatedly (halve times)
  (let ((half nil))
    (dotimes (i times half)
      (setq half (funcall halve *div2-list*)))))

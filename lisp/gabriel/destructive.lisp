;;;; Cutting and splicing ten lists in place. The helpers are macros: as in 1985, this is one function.

;;; benchmark: destructive
;;; call: (destructive 600 50)
;;; check: (lambda (rows) (list (mapcar #'length rows) (first rows)))
;;; expect: ((3 3 4 4 5 5 5 5 5 21) (1 1 2))
;;; group: gabriel
;;; history: destructive
;;; about: list surgery with rplaca, rplacd and nconc

(defmacro destructive-fresh-cells (count)
  `(do ((left ,count (1- left))
        (cells '() (cons nil cells)))
       ((zerop left) cells)))

(defmacro destructive-stamp (cells count value)
  "Store VALUE in the first COUNT of CELLS and return the cells that follow."
  `(do ((left ,count (1- left))
        (cells ,cells (cdr cells)))
       ((zerop left) cells)
     (rplaca cells ,value)))

(defun destructive (rounds refill)
  (do ((rows (destructive-fresh-cells 10))
       (i rounds (1- i)))
      ((zerop i) rows)
    (if (null (car rows))
        (do ((tail rows (cdr tail)))
            ((null tail))
          (when (null (car tail))
            (rplaca tail (list nil)))
          (nconc (car tail) (destructive-fresh-cells refill)))
        ;; Move the back half of each row to the middle of the next.
        (do ((tail rows (cdr tail)))
            ((null (cdr tail)))
          (let ((middle (destructive-stamp (cadr tail) (floor (length (cadr tail)) 2) i))
                (half (floor (length (car tail)) 2)))
            (cond ((zerop half)
                   (rplaca tail '())
                   (rplacd middle '()))
                  (t (let ((last-kept (destructive-stamp (car tail) (1- half) i)))
                       (rplacd middle (cdr last-kept))
                       (rplacd last-kept '())))))))))

;;;; Cutting and splicing ten lists in place.

;;; benchmark: destructive
;;; call: (destructive 600 50)
;;; check: (lambda (rows) (list (mapcar #'length rows) (first rows)))
;;; expect: ((3 3 4 4 5 5 5 5 5 21) (1 1 2))
;;; group: gabriel
;;; history: destructive
;;; about: list surgery with rplaca, rplacd and nconc

(defun destructive-fresh-cells (count)
  (let ((cells '()))
    (dotimes (i count cells)
      (push nil cells))))

(defun destructive-refill (rows count)
  (do ((tail rows (cdr tail)))
      ((null tail))
    (when (null (car tail))
      (setf (car tail) (list nil)))
    (nconc (car tail) (destructive-fresh-cells count))))

(defun destructive-stamp (cells count value)
  "Store VALUE in the first COUNT of CELLS and return the cells that follow."
  (dotimes (i count cells)
    (setf (car cells) value)
    (setq cells (cdr cells))))

(defun destructive-cut (rows value)
  "Cut the first of ROWS in half and return the back half. A row too short to cut is emptied."
  (let ((half (floor (length (car rows)) 2)))
    (if (zerop half)
        (setf (car rows) '())
        (let* ((last-kept (destructive-stamp (car rows) (1- half) value))
               (back (cdr last-kept)))
          (setf (cdr last-kept) '())
          back))))

(defun destructive-pass-along (rows value)
  "Move the back half of each row to the middle of the next."
  (do ((tail rows (cdr tail)))
      ((null (cdr tail)))
    (let* ((next (cadr tail))
           (middle (destructive-stamp next (floor (length next) 2) value)))
      (setf (cdr middle) (destructive-cut tail value)))))

(defun destructive (rounds refill)
  (let ((rows (destructive-fresh-cells 10)))
    (do ((i rounds (1- i)))
        ((zerop i) rows)
      (if (null (car rows))
          (destructive-refill rows refill)
          (destructive-pass-along rows i)))))

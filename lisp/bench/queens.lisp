;;;; Counting the ways to place n queens so that none attacks another.

;;; benchmark: queens
;;; call: (queens 10)
;;; expect: 724
;;; group: extra
;;; about: ten queens, by backtracking with loop over lists

(defun queens-safe-p (column placed)
  "Whether a queen may stand in COLUMN. PLACED has the columns of the rows above, nearest first."
  (loop for other in placed
        for distance from 1
        never (or (= column other)
                  (= (abs (- column other)) distance))))

(defun queens (size &optional (row 0) (placed '()))
  (if (= row size)
      1
      (loop for column below size
            when (queens-safe-p column placed)
              sum (queens size (1+ row) (cons column placed)))))

;;;; A sudoku solver in a beginner's style: a two-dimensional array, lists of candidates, and
;;;; backtracking from the cell that has the fewest.

;;; benchmark: sudoku
;;; call: (solve-all-puzzles)
;;; expect: (4 204)
;;; group: programs
;;; about: a matrix, nested dotimes, member and multiple values

(defvar *guesses* 0)

;; A full grid is made by shifting its rows, and a puzzle by keeping some of its cells.
(defun make-puzzle (seed)
  (let ((board (make-array '(9 9) :initial-element 0)))
    (dotimes (row 9)
      (dotimes (col 9)
        (setq seed (mod (+ (* seed 421) 1663) 7875))
        (if (< (mod (floor seed 7) 100) 31)
            (setf (aref board row col)
                  (+ 1 (mod (+ (* 3 (mod row 3)) (floor row 3) col) 9))))))
    board))

(defun get-row (board row)
  (loop for col from 0 to 8 collect (aref board row col)))

(defun get-column (board col)
  (loop for row from 0 to 8 collect (aref board row col)))

(defun get-box (board row col)
  (let ((top (* 3 (truncate row 3)))
        (left (* 3 (truncate col 3)))
        (result nil))
    (dotimes (i 3)
      (dotimes (j 3)
        (push (aref board (+ top i) (+ left j)) result)))
    result))

(defun candidates (board row col)
  (let ((used (append (get-row board row) (get-column board col) (get-box board row col))))
    (remove-if (lambda (digit) (member digit used)) '(1 2 3 4 5 6 7 8 9))))

(defun best-cell (board)
  (let ((best-row nil) (best-col nil) (best-digits nil))
    (dotimes (row 9)
      (dotimes (col 9)
        (when (= (aref board row col) 0)
          (let ((digits (candidates board row col)))
            (when (or (null best-row) (< (length digits) (length best-digits)))
              (setf best-row row)
              (setf best-col col)
              (setf best-digits digits))
            (when (<= (length digits) 1)
              (return-from best-cell (values row col digits)))))))
    (values best-row best-col best-digits)))

(defun solve (board)
  (multiple-value-bind (row col digits) (best-cell board)
    (cond ((null row) t)
          (t (dolist (digit digits)
               (setq *guesses* (+ *guesses* 1))
               (setf (aref board row col) digit)
               (if (solve board)
                   (return-from solve t)))
             (setf (aref board row col) 0)
             nil))))

(defun complete-group-p (group)
  (equal (sort (copy-list group) #'<) '(1 2 3 4 5 6 7 8 9)))

(defun solved-p (board)
  (loop for i from 0 to 8
        always (and (complete-group-p (get-row board i))
                    (complete-group-p (get-column board i))
                    (complete-group-p (get-box board i (* 3 (mod i 3)))))))

(defun solve-all-puzzles ()
  "How many puzzles came out right, and the digits that were tried."
  (setq *guesses* 0)
  (let ((solved 0))
    (loop for seed from 1 to 4
          do (let ((board (make-puzzle seed)))
               (when (and (solve board) (solved-p board))
                 (incf solved))))
    (list solved *guesses*)))

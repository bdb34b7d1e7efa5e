;;;; Forest Baskett's puzzle: pack a 5x5x5 cube with eighteen blocks.
;;;;
;;;; The cube lies inside a flat 8x8x8 array whose other cells count as filled, so
;;;; a block that sticks out collides with the border. A shape is a block in one
;;;; orientation: a mask over the cells from its first corner to its last.

;;; benchmark: puzzle
;;; call: (puzzle)
;;; expect: (:SOLVED 2005)
;;; group: gabriel
;;; history: puzzle
;;; about: backtracking over arrays: packing blocks into a cube

(defparameter *puzzle-blocks*
  '((13 (4 2 1) (2 1 4) (1 4 2) (2 4 1) (4 1 2) (1 2 4))
    (3 (3 1 1) (1 3 1) (1 1 3))
    (1 (2 2 1) (2 1 2) (1 2 2))
    (1 (2 2 2)))
  "For each kind of block, how many there are and its orientations.")

(defconstant +puzzle-cells+ 512)
(defconstant +puzzle-shapes+ 13)

(defvar *puzzle-filled*)                ; by cell
(defvar *puzzle-masks*)                 ; by shape and offset
(defvar *puzzle-spans*)                 ; by shape: how many offsets its mask covers
(defvar *puzzle-kinds*)                 ; by shape
(defvar *puzzle-stock*)                 ; by kind: how many blocks are left
(defvar *puzzle-trials*)

(defun puzzle-cell (x y z)
  (+ x (* 8 (+ y (* 8 z)))))

(defun puzzle-define-shape (shape kind width height depth)
  (dotimes (x width)
    (dotimes (y height)
      (dotimes (z depth)
        (setf (aref *puzzle-masks* shape (puzzle-cell x y z)) t))))
  (setf (aref *puzzle-kinds* shape) kind
        (aref *puzzle-spans* shape) (1+ (puzzle-cell (1- width) (1- height) (1- depth)))))

(defun puzzle-set-up ()
  (dotimes (x 5)
    (dotimes (y 5)
      (dotimes (z 5)
        (setf (aref *puzzle-filled* (puzzle-cell (1+ x) (1+ y) (1+ z))) nil))))
  (let ((shape 0) (kind 0))
    (dolist (entry *puzzle-blocks*)
      (setf (aref *puzzle-stock* kind) (car entry))
      (dolist (sides (cdr entry))
        (apply #'puzzle-define-shape shape kind sides)
        (incf shape))
      (incf kind))))

(defun puzzle-fits-p (shape cell)
  (dotimes (offset (aref *puzzle-spans* shape) t)
    (when (and (aref *puzzle-masks* shape offset)
               (aref *puzzle-filled* (+ cell offset)))
      (return nil))))

(defun puzzle-mark (shape cell filled)
  "Put SHAPE at CELL if FILLED, else take it away."
  (dotimes (offset (aref *puzzle-spans* shape))
    (when (aref *puzzle-masks* shape offset)
      (setf (aref *puzzle-filled* (+ cell offset)) filled)))
  (incf (aref *puzzle-stock* (aref *puzzle-kinds* shape)) (if filled -1 1)))

(defun puzzle-first-empty (start)
  (do ((cell start (1+ cell)))
      ((= cell +puzzle-cells+) nil)
    (unless (aref *puzzle-filled* cell)
      (return cell))))

(defun puzzle-trial (cell)
  "Fill the cube from CELL, its first empty cell, which is NIL once it is full."
  (incf *puzzle-trials*)
  (or (null cell)
      (dotimes (shape +puzzle-shapes+ nil)
        (when (and (plusp (aref *puzzle-stock* (aref *puzzle-kinds* shape)))
                   (puzzle-fits-p shape cell))
          (puzzle-mark shape cell t)
          (when (puzzle-trial (puzzle-first-empty cell))
            (return t))
          (puzzle-mark shape cell nil)))))

(defun puzzle ()
  (let ((*puzzle-filled* (make-array +puzzle-cells+ :initial-element t))
        (*puzzle-masks* (make-array (list +puzzle-shapes+ +puzzle-cells+) :initial-element nil))
        (*puzzle-spans* (make-array +puzzle-shapes+))
        (*puzzle-kinds* (make-array +puzzle-shapes+))
        (*puzzle-stock* (make-array (length *puzzle-blocks*)))
        (*puzzle-trials* 0)
        (corner (puzzle-cell 1 1 1)))
    (puzzle-set-up)
    (puzzle-mark 0 corner t)
    (list (if (puzzle-trial (puzzle-first-empty corner)) :solved :unsolved)
          *puzzle-trials*)))

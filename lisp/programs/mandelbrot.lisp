;;;; The Mandelbrot set as a bitmap of eight pixels a byte, and a histogram of escape times.
;;;; Fully declared, with local functions.

;;; benchmark: mandelbrot
;;; call: (mandelbrot 96)
;;; expect: (3670 224642)
;;; group: programs
;;; about: declared: a double-float loop, and bits packed into a matrix of bytes

(declaim (optimize (speed 3) (safety 1)))

(defconstant +most-turns+ 50)

(deftype side () '(integer 0 4096))
(deftype octet () '(unsigned-byte 8))
(deftype bitmap () '(simple-array octet (* *)))

(declaim (ftype (function (double-float double-float) fixnum) escape-time))
(defun escape-time (cr ci)
  (declare (double-float cr ci))
  (let ((zr 0d0) (zi 0d0))
    (declare (double-float zr zi))
    (dotimes (turn +most-turns+ +most-turns+)
      (let ((rr (* zr zr)) (ii (* zi zi)))
        (declare (double-float rr ii))
        (when (> (+ rr ii) 4d0)
          (return turn))
        (psetq zr (+ (- rr ii) cr)
               zi (+ (* 2d0 zr zi) ci))))))

(defun render (side histogram)
  (declare (type side side) (type (simple-array (unsigned-byte 32) (*)) histogram))
  (let ((bitmap (make-array (list side (ceiling side 8)) :element-type 'octet :initial-element 0))
        (scale (/ 2d0 (float side 1d0))))
    (declare (type bitmap bitmap) (double-float scale))
    (flet ((coordinate (pixel origin)
             (declare (type side pixel) (double-float origin))
             (+ (* scale pixel) origin))
           (plot (row column)
             (declare (type side row column))
             (multiple-value-bind (cell bit) (floor column 8)
               (setf (ldb (byte 1 (- 7 bit)) (aref bitmap row cell)) 1))))
      (declare (inline coordinate plot))
      (loop for row of-type side below side
            for ci of-type double-float = (coordinate row -1d0)
            do (loop for column of-type side below side
                     for turns of-type fixnum = (escape-time (coordinate column -1.5d0) ci)
                     do (incf (aref histogram turns))
                     when (= turns +most-turns+)
                       do (plot row column))))
    bitmap))

(defun mandelbrot (side)
  "The pixels in the set, and the sum of all the escape times."
  (declare (type side side))
  (let* ((histogram (make-array (1+ +most-turns+) :element-type '(unsigned-byte 32)
                                                  :initial-element 0))
         (bitmap (render side histogram)))
    (declare (type bitmap bitmap))
    (list (loop for i of-type fixnum below (array-total-size bitmap)
                sum (logcount (row-major-aref bitmap i)) of-type fixnum)
          (loop for pixels across histogram
                for turns of-type (integer 0 100) from 0
                sum (* turns pixels) of-type fixnum))))

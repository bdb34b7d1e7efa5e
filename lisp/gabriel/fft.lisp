;;;; The fast Fourier transform, in place, on single-float vectors of real and imaginary parts.
;;;;
;;;; The signal is 3 cos(5u) + 2 sin(40u) + i cos(300u). Its spectrum has six
;;;; peaks, and every other bin must round to zero.

;;; benchmark: fft
;;; call: (fft-repeatedly 10)
;;; check: fft-peaks
;;; expect: ((5 1536 0) (40 0 -1024) (300 0 512) (724 0 512) (984 0 1024) (1019 1536 0))
;;; group: gabriel
;;; history: fft
;;; about: single-float arithmetic and vectors: ten 1,024-point transforms

(defconstant +fft-size+ 1024)

(defun fft-sample (wave)
  "One period of the function WAVE, as a vector of single-floats."
  (let ((samples (make-array +fft-size+ :element-type 'single-float :initial-element 0.0)))
    (dotimes (i +fft-size+ samples)
      (setf (aref samples i)
            (coerce (funcall wave (/ (* 2 pi i) +fft-size+)) 'single-float)))))

(defparameter *fft-real* (fft-sample (lambda (u) (+ (* 3 (cos (* 5 u))) (* 2 (sin (* 40 u)))))))
(defparameter *fft-imaginary* (fft-sample (lambda (u) (cos (* 300 u)))))

(defun fft-reorder (re im)
  "Swap each element with the one whose index has the same bits in reverse."
  (let ((size (length re))
        (j 0))
    (dotimes (i (1- size))
      (when (< i j)
        (rotatef (aref re i) (aref re j))
        (rotatef (aref im i) (aref im j)))
      (do ((weight (floor size 2) (floor weight 2)))
          ((< j weight) (incf j weight))
        (decf j weight)))))

(defun fft-combine (re im half)
  "Join neighbouring transforms of HALF points into transforms of twice as many."
  (let* ((size (length re))
         (angle (/ -3.1415927 half))
         (turn-re (cos angle))
         (turn-im (sin angle))
         (w-re 1.0)
         (w-im 0.0))
    (dotimes (start half)
      (do ((i start (+ i half half)))
          ((>= i size))
        (let* ((j (+ i half))
               (odd-re (- (* w-re (aref re j)) (* w-im (aref im j))))
               (odd-im (+ (* w-re (aref im j)) (* w-im (aref re j)))))
          (setf (aref re j) (- (aref re i) odd-re)
                (aref im j) (- (aref im i) odd-im))
          (incf (aref re i) odd-re)
          (incf (aref im i) odd-im)))
      (psetq w-re (- (* w-re turn-re) (* w-im turn-im))
             w-im (+ (* w-re turn-im) (* w-im turn-re))))))

(defun fft (re im)
  (fft-reorder re im)
  (do ((half 1 (* 2 half)))
      ((>= half (length re)) (list re im))
    (fft-combine re im half)))

(defun fft-repeatedly (times)
  (let ((spectrum nil))
    (dotimes (i times spectrum)
      (setq spectrum (fft (copy-seq *fft-real*) (copy-seq *fft-imaginary*))))))

(defun fft-peaks (spectrum)
  "(bin real imaginary), rounded, for each bin of SPECTRUM that does not round to zero."
  (loop for bin below +fft-size+
        for re = (round (aref (first spectrum) bin))
        for im = (round (aref (second spectrum) bin))
        unless (= 0 re im)
          collect (list bin re im)))

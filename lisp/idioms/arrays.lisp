;;;; Arrays of every rank and element type.

;;; benchmark: array-vector
;;; call: (idiom-array-vector 2000)
;;; expect: 48992
;;; group: idioms
;;; about: svref and aref on a general vector: prefix sums

(defun idiom-array-vector (n)
  (let ((sums (make-array 100 :initial-element 1)))
    (dotimes (round n (svref sums 99))
      (loop for i from 1 below (length sums)
            do (setf (aref sums i) (logand (+ (svref sums (1- i)) (aref sums i)) 65535))))))

;;; benchmark: array-matrix
;;; call: (idiom-array-matrix 200)
;;; expect: 8200
;;; group: idioms
;;; about: a product of matrices, with array-dimension

(defun matrix-product (a b)
  (let ((product (make-array (list (array-dimension a 0) (array-dimension b 1)) :initial-element 0)))
    (dotimes (i (array-dimension a 0) product)
      (dotimes (j (array-dimension b 1))
        (dotimes (k (array-dimension a 1))
          (incf (aref product i j) (* (aref a i k) (aref b k j))))))))

(defun idiom-array-matrix (n)
  (let ((matrix (make-array '(8 8))))
    (dotimes (i 64) (setf (row-major-aref matrix i) (mod i 5)))
    (loop repeat n sum (aref (matrix-product matrix matrix) 3 4))))

;;; benchmark: array-rank-3
;;; call: (idiom-array-rank-3 500)
;;; expect: 521
;;; group: idioms
;;; about: an array of rank 3

(defun idiom-array-rank-3 (n)
  (let ((cube (make-array '(6 6 6) :initial-element 1)))
    (dotimes (round n (aref cube 5 5 5))
      (loop for x from 1 below 6
            do (dotimes (y 6)
                 (dotimes (z 6)
                   (setf (aref cube x y z) (mod (+ (aref cube (1- x) z y) round z) 1000))))))))

;;; benchmark: array-bytes
;;; call: (idiom-array-bytes 500)
;;; expect: 1926960280
;;; group: idioms
;;; about: an Adler checksum over a vector of bytes

(defun idiom-array-bytes (n)
  (let ((bytes (make-array 256 :element-type '(unsigned-byte 8) :initial-element 0)) (a 1) (b 0))
    (dotimes (round n (+ (* b 65536) a))
      (dotimes (i 256)
        (setf (aref bytes i) (logand (+ i round) 255)))
      (loop for byte across bytes
            do (setf a (mod (+ a byte) 65521) b (mod (+ a b) 65521))))))

;;; benchmark: array-fixnums
;;; call: (idiom-array-fixnums 200)
;;; expect: 58400
;;; group: idioms
;;; about: a table of fixnums, with declarations: counting change

(defun idiom-array-fixnums (n)
  (loop repeat n
        sum (let ((ways (make-array 101 :element-type 'fixnum :initial-element 0)))
              (declare (type (simple-array fixnum (*)) ways))
              (setf (aref ways 0) 1)
              (dolist (coin '(1 5 10 25 50) (aref ways 100))
                (loop for amount of-type fixnum from coin to 100
                      do (incf (aref ways amount) (aref ways (- amount coin))))))))

;;; benchmark: array-doubles
;;; call: (idiom-array-doubles 200)
;;; expect: 135625
;;; group: idioms
;;; about: a scaled sum and a dot product of double-float vectors

(defun idiom-array-doubles (n)
  (let ((x (make-array 100 :element-type 'double-float :initial-element 0.5d0))
        (y (make-array 100 :element-type 'double-float :initial-element 1d0))
        (dot 0d0))
    (dotimes (round n (round dot))
      (dotimes (i 100)
        (setf (aref y i) (+ (* 0.25d0 (aref x i)) (aref y i)))
        (incf dot (* (aref x i) (aref y i)))))))

;;; benchmark: array-sieve
;;; call: (idiom-array-sieve 100000)
;;; expect: 9592
;;; group: idioms
;;; about: a sieve on a bit vector, with sbit and count

(defun idiom-array-sieve (n)
  (let ((sieve (make-array n :element-type 'bit :initial-element 1)))
    (loop for i from 2 to (isqrt n)
          when (= (sbit sieve i) 1)
            do (loop for j from (* i i) below n by i do (setf (sbit sieve j) 0)))
    (count 1 sieve :start 2)))

;;; benchmark: array-bit-logic
;;; call: (idiom-array-bit-logic 1000)
;;; expect: 9999
;;; group: idioms
;;; about: bit-xor, bit-and and bit-not on long bit vectors

(defun idiom-array-bit-logic (n)
  (let ((a (make-array 10000 :element-type 'bit :initial-element 0))
        (b (make-array 10000 :element-type 'bit :initial-element 1)))
    (dotimes (i n (count 1 a))
      (setf (bit b (mod (* i 7) 10000)) 0)
      (bit-xor a (bit-and b (bit-not a)) a))))

;;; benchmark: array-stack
;;; call: (idiom-array-stack 2000)
;;; expect: 2360000
;;; group: idioms
;;; about: vector-push-extend, vector-pop and fill-pointer

(defun idiom-array-stack (n)
  (loop repeat n
        sum (let ((stack (make-array 4 :adjustable t :fill-pointer 0)))
              (dotimes (i 50) (vector-push-extend i stack))
              (loop while (> (fill-pointer stack) 10) sum (vector-pop stack)))))

;;; benchmark: array-make
;;; call: (idiom-array-make 2000)
;;; expect: 2037000
;;; group: idioms
;;; about: make-array, vector and adjust-array of small arrays

(defun idiom-array-make (n)
  (loop for i below n
        sum (+ (length (vector i i i))
               (aref (make-array '(2 2) :initial-contents `((1 2) (3 ,i))) 1 1)
               (length (adjust-array (make-array 8 :initial-element i) 16 :initial-element 0)))))

;;;; Element types, and arrays of bits.

(defconstant array-rank-limit 129 "The rank of an array is below this.")
(defconstant array-dimension-limit 4611686018427387901 "Each dimension of an array is below this.")
(defconstant array-total-size-limit 4611686018427387901 "The size of an array is below this.")

(defun %plain-element-type (type)
  ;; A specifier that is upgraded as TYPE is, in one of the spellings that MAKE-ARRAY knows.
  (declare (%purity :reads))
  (let ((form (%as-list (%expand-type type))))
    (flet ((bound (bound step) (if (consp bound) (+ (car bound) step) bound)))
      (case (car form)
        ((nil character base-char fixnum single-float double-float) (car form))
        (standard-char 'base-char)
        (integer (list 'integer (bound (cadr form) 1) (bound (caddr form) -1)))
        (complex (if (cdr form) (list 'complex (%plain-element-type (cadr form))) t))
        ((and or not member eql)
         (dolist (plain '(nil bit (unsigned-byte 2) (unsigned-byte 4) (unsigned-byte 7)
                          (unsigned-byte 8) (signed-byte 8) (unsigned-byte 15) (unsigned-byte 16)
                          (signed-byte 16) (unsigned-byte 31) (unsigned-byte 32) (signed-byte 32)
                          (unsigned-byte 62) fixnum (unsigned-byte 63) (unsigned-byte 64)
                          (signed-byte 64) base-char character single-float double-float)
                        t)
           (when (subtypep type plain) (return plain))))
        (t t)))))

;;; Arrays of bits.

(defun simple-bit-vector-p (object)
  "True if OBJECT is a vector of bits that is not adjustable and has no fill pointer."
  (declare (%purity :pure))
  (and (bit-vector-p object) (not (adjustable-array-p object))))

(defun bit-not (array &optional result)
  "The complement of each bit of ARRAY; RESULT is an array to store it in, or T for ARRAY."
  (declare (%purity :writes))
  (%combine-bits #b0111 array array result))

(defun bit-and (array1 array2 &optional result)
  "LOGAND of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b1000 array1 array2 result))

(defun bit-ior (array1 array2 &optional result)
  "LOGIOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b1110 array1 array2 result))

(defun bit-xor (array1 array2 &optional result)
  "LOGXOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b0110 array1 array2 result))

(defun bit-eqv (array1 array2 &optional result)
  "LOGEQV of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b1001 array1 array2 result))

(defun bit-nand (array1 array2 &optional result)
  "LOGNAND of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b0111 array1 array2 result))

(defun bit-nor (array1 array2 &optional result)
  "LOGNOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b0001 array1 array2 result))

(defun bit-andc1 (array1 array2 &optional result)
  "LOGANDC1 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b0010 array1 array2 result))

(defun bit-andc2 (array1 array2 &optional result)
  "LOGANDC2 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b0100 array1 array2 result))

(defun bit-orc1 (array1 array2 &optional result)
  "LOGORC1 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b1011 array1 array2 result))

(defun bit-orc2 (array1 array2 &optional result)
  "LOGORC2 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #b1101 array1 array2 result))

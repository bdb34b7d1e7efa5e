;;;; Element types, adjusting arrays, and arrays of bits.

(defconstant array-rank-limit 129 "The rank of an array is below this.")
(defconstant array-dimension-limit 4611686018427387901 "Each dimension of an array is below this.")
(defconstant array-total-size-limit 4611686018427387901 "The size of an array is below this.")

(defun %basic-element-type (type)
  ;; CHARACTER or BIT, which have arrays of their own; a float type, which has a zero of its
  ;; own; or T.
  (declare (%purity :reads))
  (let ((form (%as-list (%expand-type type))))
    (case (car form)
      ((character base-char standard-char) 'character)
      ((single-float double-float) (car form))
      (integer (if (equal (cdr form) '(0 1)) 'bit t))
      (t t))))

(defun upgraded-array-element-type (type &optional environment)
  "What an array made for elements of TYPE may hold: CHARACTER, BIT or T."
  (declare (ignore environment) (%purity :reads))
  (or (car (member (%basic-element-type type) '(character bit))) t))

(defun array-in-bounds-p (array &rest subscripts)
  "True if the SUBSCRIPTS name an element of ARRAY."
  (declare (%purity :reads))
  (unless (= (length subscripts) (array-rank array))
    (error "an array of rank ~D cannot take the subscripts ~S" (array-rank array) subscripts))
  (every (lambda (subscript size) (< -1 subscript size)) subscripts (array-dimensions array)))

(defun array-displacement (array)
  "NIL and 0, as no array is displaced."
  (declare (%purity :pure))
  (array-rank array)
  (values nil 0))

(defun %copy-common-part (new new-index new-sizes old old-index old-sizes)
  ;; The indices are row-major over the axes that come before those of the SIZES.
  (declare (%purity :writes))
  (if new-sizes
      (dotimes (i (min (car new-sizes) (car old-sizes)))
        (%copy-common-part new (+ (* new-index (car new-sizes)) i) (cdr new-sizes)
                           old (+ (* old-index (car old-sizes)) i) (cdr old-sizes)))
      (%set-row-major-aref new new-index (row-major-aref old old-index))))

(defun adjust-array (array dimensions &rest options
                     &key (element-type (array-element-type array)) fill-pointer
                       (initial-contents nil replaced) &allow-other-keys)
  "ARRAY with new DIMENSIONS, keeping the elements that fit; takes the keywords of MAKE-ARRAY."
  (declare (ignore initial-contents) (%purity :writes))
  (unless (= (length (%as-list dimensions)) (array-rank array))
    (error "an array of rank ~D cannot be given the dimensions ~S" (array-rank array) dimensions))
  (when (and fill-pointer (not (array-has-fill-pointer-p array)))
    (%type-error array '(satisfies array-has-fill-pointer-p)))
  (let ((new (apply #'make-array dimensions
                    :element-type element-type
                    :fill-pointer (or fill-pointer
                                      (and (array-has-fill-pointer-p array) (fill-pointer array)))
                    options)))
    (unless replaced
      (%copy-common-part new 0 (array-dimensions new) array 0 (array-dimensions array)))
    (if (adjustable-array-p array) (%reshape-array array new) new)))

;;; Arrays of bits.

(defun simple-bit-vector-p (object)
  "True if OBJECT is a vector of bits that is not adjustable and has no fill pointer."
  (declare (%purity :pure))
  (and (bit-vector-p object) (not (adjustable-array-p object))))

(defun %bit-array (array)
  (declare (%purity :pure))
  (if (eq (array-element-type array) 'bit) array (%type-error array '(array bit))))

(defun %combine-bits (function array1 array2 result)
  (declare (%purity :writes))
  (let* ((dimensions (array-dimensions array1))
         (result (case result
                   ((nil) (make-array dimensions :element-type 'bit))
                   ((t) array1)
                   (t result))))
    (dolist (array (list array1 array2 result))
      (unless (equal (array-dimensions (%bit-array array)) dimensions)
        (error "the bit arrays have different dimensions, ~S and ~S"
               dimensions (array-dimensions array))))
    (dotimes (i (array-total-size result) result)
      (let ((bits (funcall function (row-major-aref array1 i) (row-major-aref array2 i))))
        (%set-row-major-aref result i (logand bits 1))))))

(defun bit-not (array &optional result)
  "The complement of each bit of ARRAY; RESULT is an array to store it in, or T for ARRAY."
  (declare (%purity :writes))
  (%combine-bits #'lognand array array result))

(defun bit-and (array1 array2 &optional result)
  "LOGAND of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logand array1 array2 result))

(defun bit-ior (array1 array2 &optional result)
  "LOGIOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logior array1 array2 result))

(defun bit-xor (array1 array2 &optional result)
  "LOGXOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logxor array1 array2 result))

(defun bit-eqv (array1 array2 &optional result)
  "LOGEQV of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logeqv array1 array2 result))

(defun bit-nand (array1 array2 &optional result)
  "LOGNAND of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'lognand array1 array2 result))

(defun bit-nor (array1 array2 &optional result)
  "LOGNOR of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'lognor array1 array2 result))

(defun bit-andc1 (array1 array2 &optional result)
  "LOGANDC1 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logandc1 array1 array2 result))

(defun bit-andc2 (array1 array2 &optional result)
  "LOGANDC2 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logandc2 array1 array2 result))

(defun bit-orc1 (array1 array2 &optional result)
  "LOGORC1 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logorc1 array1 array2 result))

(defun bit-orc2 (array1 array2 &optional result)
  "LOGORC2 of each pair of bits; RESULT is an array to store them in, or T for ARRAY1."
  (declare (%purity :writes))
  (%combine-bits #'logorc2 array1 array2 result))

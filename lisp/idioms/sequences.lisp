;;;; The functions that take a list or a vector.

(defvar *list* (loop for i below 100 collect (mod (* i 37) 101)))
(defvar *vector* (coerce *list* 'vector))
(defvar *records* (loop for x in *list* for id from 0 collect (list id x)))

;;; benchmark: sequence-reduce
;;; call: (idiom-sequence-reduce 1000)
;;; expect: 5086000
;;; group: idioms
;;; about: reduce with a standard function, over a list and a vector

(defun idiom-sequence-reduce (n)
  (loop repeat n sum (+ (reduce #'+ *list*) (reduce #'max *vector*))))

;;; benchmark: sequence-reduce-keywords
;;; call: (idiom-sequence-reduce-keywords 500)
;;; expect: 167301750
;;; group: idioms
;;; about: reduce with a lambda, :key, :initial-value and :from-end

(defun idiom-sequence-reduce-keywords (n)
  (loop for i below n
        sum (+ (reduce (lambda (sum x) (+ sum (* x x))) *records* :key #'second :initial-value i)
               (length (reduce #'cons *list* :from-end t :initial-value '())))))

;;; benchmark: sequence-map
;;; call: (idiom-sequence-map 200)
;;; expect: 22400
;;; group: idioms
;;; about: map and map-into

(defun idiom-sequence-map (n)
  (let ((sums (make-array 100)))
    (loop repeat n
          do (map-into sums #'+ *vector* (map 'vector (lambda (x) (* 2 x)) *list*))
          sum (second (map 'list #'1+ sums)))))

;;; benchmark: sequence-every
;;; call: (idiom-sequence-every 500)
;;; expect: 500
;;; group: idioms
;;; about: every, some and notany

(defun idiom-sequence-every (n)
  (loop repeat n
        count (and (every #'integerp *list*) (some (lambda (x) (> x 99)) *vector*)
                   (notany #'minusp *vector*) (every #'= *list* *vector*))))

;;; benchmark: sequence-find
;;; call: (idiom-sequence-find 1000)
;;; expect: 98866
;;; group: idioms
;;; about: find, position and count of an item

(defun idiom-sequence-find (n)
  (loop for i below n
        sum (+ (or (find (mod i 101) *list*) 0) (or (position (mod i 101) *vector*) 0)
               (count 7 *vector*))))

;;; benchmark: sequence-find-if
;;; call: (idiom-sequence-find-if 1000)
;;; expect: 215000
;;; group: idioms
;;; about: find-if, position-if, count-if and find with :key

(defun idiom-sequence-find-if (n)
  (loop repeat n
        sum (+ (find-if (lambda (x) (> x 98)) *list*) (position-if #'zerop *vector* :from-end t)
               (count-if #'evenp *list*) (second (find 70 *records* :key #'first)))))

;;; benchmark: sequence-remove
;;; call: (idiom-sequence-remove 500)
;;; expect: 124500
;;; group: idioms
;;; about: remove, remove-if, remove-if-not and delete-if

(defun idiom-sequence-remove (n)
  (loop repeat n
        sum (+ (length (remove 37 *list*)) (length (delete-if #'oddp (copy-list *list*)))
               (length (remove-if-not (lambda (x) (< x 50)) *list*))
               (length (remove-if #'evenp *vector*)))))

;;; benchmark: sequence-substitute
;;; call: (idiom-sequence-substitute 1000)
;;; expect: 573500
;;; group: idioms
;;; about: substitute and nsubstitute-if

(defun idiom-sequence-substitute (n)
  (loop for i below n
        sum (+ (second (substitute i 37 *list*))
               (aref (nsubstitute-if 0 #'oddp (copy-seq *vector*)) 2))))

;;; benchmark: sequence-duplicates
;;; call: (idiom-sequence-duplicates 1000)
;;; expect: 29000
;;; group: idioms
;;; about: remove-duplicates

(defun idiom-sequence-duplicates (n)
  (let ((digits (mapcar (lambda (x) (mod x 17)) *list*))
        (pairs (loop for x in *list* repeat 30 collect (list (mod x 3) (mod x 4)))))
    (loop repeat n
          sum (+ (length (remove-duplicates digits))
                 (length (remove-duplicates pairs :test #'equal :from-end t))))))

;;; benchmark: sequence-sort
;;; call: (idiom-sequence-sort 100)
;;; expect: 10100
;;; group: idioms
;;; about: sort of numbers in a list and in a vector

(defun idiom-sequence-sort (n)
  (loop repeat n
        sum (+ (second (sort (copy-list *list*) #'<)) (aref (sort (copy-seq *vector*) #'>) 0))))

;;; benchmark: sequence-sort-key
;;; call: (idiom-sequence-sort-key 50)
;;; expect: 10000
;;; group: idioms
;;; about: stable-sort with :key and with a lambda, and merge

(defun idiom-sequence-sort-key (n)
  (loop repeat n
        sum (length (merge 'list
                           (stable-sort (copy-list *records*) #'< :key #'second)
                           (sort (copy-list *records*) (lambda (a b) (< (second a) (second b))))
                           #'< :key #'second))))

;;; benchmark: sequence-copy
;;; call: (idiom-sequence-copy 500)
;;; expect: 140000
;;; group: idioms
;;; about: subseq, reverse, concatenate and coerce

(defun idiom-sequence-copy (n)
  (loop repeat n
        sum (+ (length (concatenate 'vector (subseq *vector* 10 60) (reverse *vector*)))
               (length (coerce (subseq *list* 20 50) 'vector))
               (length (coerce *vector* 'list)))))

;;; benchmark: sequence-fill
;;; call: (idiom-sequence-fill 2000)
;;; expect: 2059000
;;; group: idioms
;;; about: fill, replace and make-sequence

(defun idiom-sequence-fill (n)
  (let ((buffer (make-sequence 'vector 300 :initial-element 0)))
    (loop for i below n
          do (fill buffer i)
             (replace buffer *vector* :start1 50)
             (replace buffer buffer :start1 1 :end2 200)
          sum (+ (elt buffer 0) (elt buffer 60)))))

;;; benchmark: sequence-search
;;; call: (idiom-sequence-search 2000)
;;; expect: 340000
;;; group: idioms
;;; about: search and mismatch

(defun idiom-sequence-search (n)
  (let ((part (subseq *list* 80 85)) (other (substitute -1 (nth 90 *list*) *vector*)))
    (loop repeat n sum (+ (search part *list*) (mismatch *vector* other)))))

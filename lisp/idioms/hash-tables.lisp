;;;; Hash tables, with each kind of key.

(defvar *keys* (loop for i below 100 collect (format nil "key-~D" (mod (* i i) 61))))

(defun table-of-squares (size)
  (let ((table (make-hash-table)))
    (dotimes (i size table)
      (setf (gethash i table) (* i i)))))

;;; benchmark: hash-integers
;;; call: (idiom-hash-integers 10000)
;;; expect: 10000
;;; group: idioms
;;; about: filling a table with integer keys, and looking them up

(defun idiom-hash-integers (n)
  (let ((table (table-of-squares n)))
    (loop for i below (* 2 n) count (gethash i table))))

;;; benchmark: hash-symbols
;;; call: (idiom-hash-symbols 20000)
;;; expect: 40000
;;; group: idioms
;;; about: counting symbols with incf of gethash

(defun idiom-hash-symbols (n)
  (let ((counts (make-hash-table :test #'eq)))
    (dotimes (i n (gethash 'be counts))
      (dolist (word '(to be or not to be that is the question))
        (incf (gethash word counts 0))))))

;;; benchmark: hash-strings
;;; call: (idiom-hash-strings 500)
;;; expect: 15500
;;; group: idioms
;;; about: grouping under string keys

(defun idiom-hash-strings (n)
  (loop repeat n
        sum (let ((groups (make-hash-table :test 'equal)))
              (dolist (key *keys* (hash-table-count groups))
                (push key (gethash key groups))))))

;;; benchmark: hash-lists
;;; call: (idiom-hash-lists 100)
;;; expect: 18475600
;;; group: idioms
;;; about: a memo table with lists as keys

(defun lattice-paths (x y memo)
  (multiple-value-bind (known found) (gethash (list x y) memo)
    (cond (found known)
          ((or (zerop x) (zerop y)) 1)
          (t (setf (gethash (list x y) memo)
                   (+ (lattice-paths (1- x) y memo) (lattice-paths x (1- y) memo)))))))

(defun idiom-hash-lists (n)
  (loop repeat n sum (lattice-paths 10 10 (make-hash-table :test #'equal))))

;;; benchmark: hash-equalp
;;; call: (idiom-hash-equalp 2000)
;;; expect: 200000
;;; group: idioms
;;; about: string keys that ignore case

(defun idiom-hash-equalp (n)
  (let ((table (make-hash-table :test #'equalp)))
    (dolist (key *keys*) (setf (gethash (string-upcase key) table) 1))
    (loop repeat n sum (loop for key in *keys* sum (gethash key table)))))

;;; benchmark: hash-iterate
;;; call: (idiom-hash-iterate 2000)
;;; expect: 970200000
;;; group: idioms
;;; about: maphash, and loop over keys and values

(defun idiom-hash-iterate (n)
  (let ((table (table-of-squares 100)) (total 0))
    (dotimes (i n total)
      (maphash (lambda (key value) (incf total (- value key))) table)
      (incf total (loop for key being the hash-keys of table using (hash-value value)
                        when (evenp key) sum value)))))

;;; benchmark: hash-remove
;;; call: (idiom-hash-remove 50000)
;;; expect: 989500
;;; group: idioms
;;; about: a sliding window with remhash and clrhash

(defun idiom-hash-remove (n)
  (let ((window (make-hash-table)))
    (loop for i below n
          do (setf (gethash i window) t)
             (remhash (- i 20) window)
             (when (zerop (mod i 1000)) (clrhash window))
          sum (hash-table-count window))))
